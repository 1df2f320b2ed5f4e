"""Whether the review's advice on deaths holds in a real emulator.

A poor player plays whole games, and the review watches their pictures, as `replay --report` does.
For each death, the ghost that the review names is compared with the one in the emulator's memory.
The emulator is then wound back, and given the better moves. They have saved her if she is still
alive `--outlive` seconds after the real death. A death with no better moves counts as a failure.

    python benchmarks/advice.py ale --player random --deaths 100
    python benchmarks/advice.py ale --player weak --sticky 0.25 --every 4
    python benchmarks/advice.py my_emulator.py:Machine

Another emulator needs a class like `Machine`, whose one argument is a seed.
"""

import argparse
import json
import random
import runpy
from collections import Counter, deque
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any, NamedTuple, Protocol

from mspacbot.bot import Bot
from mspacbot.capture import Picture
from mspacbot.editions import ale_memory
from mspacbot.editions.ale import ACTIONS, cartridge
from mspacbot.model.observation import GHOST_NAMES, Direction, Mode, Phase
from mspacbot.planner import make_planner
from mspacbot.replay.review.findings import Mistake, MistakeKind
from mspacbot.replay.review.reviewer import Reviewer
from mspacbot.replay.story import Story

SAVE_FRAMES = 64
"""The emulator's state is saved so often. The frames since then are played again."""
LAST_FRAMES = 240
"""So many frames are shown after the last death, for the review to be sure of it."""
SAME_DEATH_FRAMES = 60
"""The review's death is taken for the emulator's if it is dated within so many frames of it."""
WEAK_DELAY_FRAMES = 4
WEAK_LAPSES = 0.15
"""The weak player is the `reactive` planner. Its moves come late, and this share is random."""


class Machine(Protocol):
    """A game that has just been started, in an emulator that waits for each move."""

    edition: str

    def step(self, move: Direction | None, draw: bool = True) -> Picture | None:
        """Play one frame, and return its picture in BGR if asked to."""

    def save(self) -> Any: ...

    def restore(self, saved: Any) -> None: ...

    def is_dying(self) -> bool: ...

    def catcher(self) -> str:
        """The ghost that caught her, on the first frame in which she is dying."""

    def is_over(self) -> bool: ...


class Ale:
    """The Atari cartridge, as a `Machine`."""

    edition = "atari"

    def __init__(self, seed: int, sticky: float) -> None:
        from ale_py import ALEInterface, LoggerMode

        ALEInterface.setLoggerMode(LoggerMode.Error)
        self._ale = ALEInterface()
        self._ale.setInt("random_seed", seed)
        self._ale.setFloat("repeat_action_probability", sticky)
        self._ale.loadROM(str(cartridge()))

    def step(self, move: Direction | None, draw: bool = True) -> Picture | None:
        self._ale.act(ACTIONS[move])
        return self._ale.getScreenRGB()[..., ::-1].copy() if draw else None

    def save(self) -> Any:
        return self._ale.cloneState(include_rng=True)

    def restore(self, saved: Any) -> None:
        self._ale.restoreState(saved)

    def is_dying(self) -> bool:
        return ale_memory.phase(self._ale.getRAM().tobytes()) is Phase.DYING

    def catcher(self) -> str:
        seen = ale_memory.observe(self._ale.getRAM().tobytes(), level=1)
        assert seen.pac
        gaps = {
            name: abs(ghost.x - seen.pac.x) + abs(ghost.y - seen.pac.y)
            for name, ghost in zip(GHOST_NAMES, seen.ghosts, strict=True)
            if ghost and ghost.mode is Mode.NORMAL
        }
        return min(gaps, key=lambda name: gaps[name])

    def is_over(self) -> bool:
        return bool(self._ale.game_over())


class Played(NamedTuple):
    """One game, as the emulator and the review saw it."""

    moves: list[Direction | None]
    """The stick on each frame."""
    saves: list[Any]
    """The emulator's state before every `SAVE_FRAMES`th frame."""
    deaths: dict[int, str]
    """The frame of each catch, and its ghost."""
    mistakes: list[Mistake]


def moves_of(player: str, bot: Bot, seed: int) -> Iterator[Direction | None]:
    """A player's stick for each picture. The bot that watches is never told of it."""
    chance, planner = random.Random(seed), make_planner("reactive", edition=bot.edition.name)
    coming: deque[Direction | None] = deque([None] * WEAK_DELAY_FRAMES)
    while True:
        whim = chance.choice(list(Direction))
        is_lapse = player == "random" or chance.random() < WEAK_LAPSES
        for _ in range(chance.randint(4, 30)):
            game = bot.game
            is_planned = not is_lapse and game is not None and game.in_play
            coming.append(planner.plan(game.copy(), None) if game and is_planned else whim)
            yield coming.popleft()


def play(machine: Machine, player: str, seed: int, every: int) -> Played:
    """Play a game to its end, and review every `every`th picture of it."""
    bot = Bot(None, edition=machine.edition)
    bot.steering = False
    story = Story(bot.edition.frames_per_second)
    reviewer, sticks = Reviewer(bot.edition, story), moves_of(player, bot, seed)
    played = Played(moves=[], saves=[], deaths={}, mistakes=[])
    was_dying, frames_left, move = False, LAST_FRAMES, None
    while frames_left:
        frame = len(played.moves)
        if frame % SAVE_FRAMES == 0:
            played.saves.append(machine.save())
        played.moves.append(move)
        picture = machine.step(move, draw=frame % every == every - 1)
        if (is_dying := machine.is_dying()) and not was_dying:
            played.deaths[frame] = machine.catcher()
        was_dying = is_dying
        frames_left -= int(machine.is_over())
        if picture is not None:
            time = frame / bot.edition.frames_per_second
            step = bot.step(picture, time)
            reviewer.watch(step, story.update(step, time), bot.game, picture=None)
        if frame % every == every - 1:
            move = next(sticks)
    for review in reviewer.finish(story.update(bot.finish(), story.seconds)):
        played.mistakes.extend(m for m in review.mistakes if m.kind is MistakeKind.DEATH)
    return played


def survives(
    machine: Machine, played: Played, changes: Sequence[tuple[int, Direction]], until: int
) -> bool:
    """Whether she lives to the frame `until`, if from the first of `changes` on those are made."""
    first, sticks = changes[0][0], dict(changes)
    machine.restore(played.saves[first // SAVE_FRAMES])
    for frame in range(first - first % SAVE_FRAMES, first):
        machine.step(played.moves[frame], draw=False)
    move = None
    for frame in range(first, until):
        machine.step(move := sticks.get(frame, move), draw=False)
        if machine.is_dying():
            return False
    return True


def check(machine: Machine, played: Played, every: int, outlive: int) -> Iterator[dict[str, Any]]:
    """What the review made of each death in the emulator."""
    for frame, ghost in played.deaths.items():
        near = (m for m in played.mistakes if abs(m.frame * every - frame) <= SAME_DEATH_FRAMES)
        mistake = next(near, None)
        better = mistake.better if mistake else None
        changes = [(picture * every, move) for picture, move in better.moves] if better else []
        yield {
            "frame": frame,
            "found": mistake is not None,
            "named": mistake is not None and mistake.ghost == ghost,
            "dated": mistake is not None and abs(mistake.frame - frame // every) <= 1,
            "offered": better is not None,
            "saved": bool(changes) and survives(machine, played, changes, frame + outlive),
            "frames_before": frame - changes[0][0] if changes else None,
        }


def machine_named(name: str, sticky: float) -> Callable[[int], Machine]:
    if name == "ale":
        return partial(Ale, sticky=sticky)
    path, _, class_name = name.rpartition(":")
    return runpy.run_path(path)[class_name]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("machine", help="ale, or FILE.py:Class")
    parser.add_argument("--player", choices=["random", "weak"], default="random")
    parser.add_argument("--deaths", type=int, default=100, help="Play until there are so many.")
    parser.add_argument("--seed", type=int, default=0, help="That of the first game.")
    parser.add_argument("--every", type=int, default=1, help="Show only every Nth frame.")
    parser.add_argument("--sticky", type=float, default=0.0, help="ALE's chance of a repeat.")
    parser.add_argument("--outlive", type=float, default=3.0, help="In seconds.")
    options = parser.parse_args()
    new_machine, seed = machine_named(options.machine, options.sticky), options.seed
    totals: Counter[str] = Counter()
    while totals["deaths"] < options.deaths:
        machine = new_machine(seed)
        played = play(machine, options.player, seed, options.every)
        results = list(check(machine, played, options.every, round(options.outlive * 60)))
        for result in results:
            print(json.dumps({"seed": seed, **result}), flush=True)
            totals.update(["deaths", *(key for key, value in result.items() if value is True)])
        totals["invented"] += len(played.mistakes) - sum(result["found"] for result in results)
        seed += 1
    print(json.dumps(totals))


if __name__ == "__main__":
    main()
