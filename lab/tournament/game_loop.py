"""Plays one match, with the delay from picture to move that a screen-reading bot has.

With a latency of L, the picture after step t shows the state after step t - 1, and the move that
answers it is the stick of step t + L - 1.
"""

import time
import traceback
from collections import deque
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mspacbot.errors import UsageError
from mspacbot.lab.tournament.match import Death, End, Match, Result
from mspacbot.model.arcade.game import MAX_LEVEL, Game
from mspacbot.model.arcade.state import State, new_states
from mspacbot.model.arcade.stepping import reseed, step
from mspacbot.model.codes import DIRECTION_CODES, DYING, GAME_OVER, GHOST_EATEN, LEVEL_CLEAR, NONE
from mspacbot.model.jit import routine
from mspacbot.model.records import Record, record
from mspacbot.planner import make_planner
from mspacbot.planner.common.pill_timer import PILL_TIMER, run_pill_timer

STALL_FRAMES = 10_000  # nearly three minutes without a pill

ENDS = (None, End.GAME_OVER, End.MAX_LEVEL, End.STALLED)
GOES_ON, IS_OVER, IS_AT_MAX_LEVEL, HAS_STALLED = range(4)

Records = NDArray[np.void]
"""Python hands compiled code an array of one record ten times as fast as the record itself."""

TALLY = record(
    ("future", "i8"),  # seeds the planner's next view of the game
    ("max_level", "i4"),
    ("pill_timer", PILL_TIMER),
    ("phase", "i4"),  # as of the last frame
    ("deaths", "i4"),
    ("death_levels", "i4", (8,)),  # she has four lives at most
    ("death_frames", "i4", (8,)),
    ("end", "i4"),  # index into `ENDS`
)


class Stopwatch:
    """Times decisions, leaving out the first, which may compile, and other programs' share."""

    def __init__(self) -> None:
        self.count, self._spent = 0, 0.0
        self._began = time.perf_counter(), time.process_time()

    def time(self, decide: Callable[..., Any], *arguments: Any) -> Any:
        began = time.perf_counter()
        answer = decide(*arguments)
        if self.count:
            self._spent += time.perf_counter() - began
        else:
            self._began = time.perf_counter(), time.process_time()
        self.count += 1
        return answer

    def seconds(self) -> float:
        wall, cpu = time.perf_counter() - self._began[0], time.process_time() - self._began[1]
        return self._spent * min(cpu / wall, 1.0) if self._spent else 0.0


def planner_seeds(seed: int) -> tuple[int, int]:
    """Seeds for the planner's views and for its own use, unrelated to the game's."""
    future, own = np.random.default_rng(seed % 2**63).integers(2**31, size=2).tolist()
    return future << 31, own


def play(match: Match) -> Result:
    """Play in this process. The result depends on the match alone."""
    future, seed = planner_seeds(match.seed)
    tallies, watch = np.zeros(1, TALLY), Stopwatch()
    tally = tallies[0]
    tally.future, tally.max_level = future, match.conditions.max_level or MAX_LEVEL
    loop = _play_from_pixels if match.conditions.pixels else _play_from_state
    game = loop(match, seed, tallies, watch)
    deaths = zip(tally.death_levels.tolist(), tally.death_frames.tolist(), strict=True)
    return Result(
        match,
        End(str(ENDS[tally.end])),
        score=game.score,
        level=game.level,
        frames=int(game.state.frame),
        deaths=tuple(Death(*death) for death in deaths)[: tally.deaths],
        decisions=watch.count,
        seconds=watch.seconds(),
    )


def play_safely(match: Match) -> Result:
    """`play`, with any exception as a crashed game."""
    try:
        return play(match)
    except (Exception, SystemExit) as error:
        place = traceback.extract_tb(error.__traceback__)[-1]
        where = f"{place.filename}, line {place.lineno}"
        return Result.crashed(match, f"{type(error).__name__}: {error} ({where})")


def _play_from_state(match: Match, seed: int, tallies: Records, watch: Stopwatch) -> Game:
    states = new_states(2)
    states[0] = Game(match.seed, match.conditions.first_level).state
    view = Game.from_state(states[1])
    plan = make_planner(match.planner, match.params, seed).plan
    sent, stick = np.full(match.conditions.latency - 1, NONE), NONE
    while _run_to_decision(states, tallies, sent, stick):
        move = watch.time(plan, view.copy(), None)
        try:
            stick = DIRECTION_CODES[move]
        except (KeyError, TypeError):
            raise UsageError(f"{move!r} is no move: use up, left, down, right or None") from None
    return Game.from_state(states[0])


def _play_from_pixels(match: Match, seed: int, tallies: Records, watch: Stopwatch) -> Game:
    from mspacbot.bot import Bot
    from mspacbot.cabinet import Cabinet

    latency = match.conditions.latency
    cabinet = Cabinet(match.seed, match.conditions.first_level, started=True)
    bot = Bot(match.planner, latency, match.params, seed)
    bot.warm_up()
    sent: deque[Any] = deque([None] * (latency - 1))
    while True:
        cabinet.step(sent.popleft())
        if not _keep_score(cabinet.game.state, tallies[0]):
            return cabinet.game
        picture, playing = cabinet.picture(), cabinet.game.in_play
        sent.append((watch.time(bot.step, picture) if playing else bot.step(picture)).move)


@routine
def _run_to_decision(
    states: Records, tallies: Records, sent: NDArray[np.int64], stick: int
) -> bool:
    """Send `stick`, and play on until the planner is wanted (True) or the game ends (False).

    `states[0]` is what the newest picture shows. `states[1]` becomes a guess at the state on which
    the next move will act: a copy with its chance drawn anew, rolled on with the sticks in `sent`.
    """
    state, view, tally = states[0], states[1], tallies[0]
    while True:
        step(state, sent[0])
        for place in range(len(sent) - 1):
            sent[place] = sent[place + 1]
        sent[-1] = stick
        if not _keep_score(state, tally):
            return False
        states[1] = state
        reseed(view, tally.future + state.frame)
        for place in range(len(sent)):
            step(view, sent[place])
        if view.phase <= GHOST_EATEN:  # as in `Bot`: she can move in the pause's last frame
            return True
        stick = NONE


@routine
def _keep_score(state: State, tally: Record) -> bool:
    """Note what the last frame brought. False once the game has ended."""
    if state.phase == DYING and tally.phase != DYING and tally.deaths < len(tally.death_levels):
        tally.death_levels[tally.deaths] = state.level
        tally.death_frames[tally.deaths] = state.frame
        tally.deaths += 1
    run_pill_timer(tally.pill_timer, state.pills_left, 1)
    tally.phase = state.phase
    if state.phase == GAME_OVER:
        tally.end = IS_OVER
    elif state.phase == LEVEL_CLEAR and state.level >= tally.max_level:
        tally.end = IS_AT_MAX_LEVEL
    elif tally.pill_timer.frames >= STALL_FRAMES:
        tally.end = HAS_STALLED
    return tally.end == GOES_ON
