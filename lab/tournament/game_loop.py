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

from mspacbot.lab.tournament.match import Death, End, Match, Result
from mspacbot.model.arcade.game import MAX_LEVEL, Game
from mspacbot.model.arcade.state import (
    DIRECTION_CODES,
    DYING,
    GAME_OVER,
    GHOST_EATEN,
    LEVEL_CLEAR,
    NONE,
    Record,
    State,
    new_states,
    record,
)
from mspacbot.model.arcade.stepping import reseed, step
from mspacbot.model.jit import routine
from mspacbot.planner import make_planner

STALL_FRAMES = 10_000  # nearly three minutes without a pill

ENDS = (None, End.GAME_OVER, End.MAX_LEVEL, End.STALLED)
GOES_ON, IS_OVER, IS_AT_MAX_LEVEL, HAS_STALLED = range(4)

Records = NDArray[np.void]
"""Python hands compiled code an array of one record ten times as fast as the record itself."""

SHEET = record(
    ("future", "i8"),  # seeds the planner's next view of the game
    ("max_level", "i4"),
    ("last_meal", "i4"),  # the frame in which the count of pills last changed
    ("pills_left", "i4"),  # as of the last frame
    ("phase", "i4"),  # likewise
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
    sheets, watch = np.zeros(1, SHEET), Stopwatch()
    sheet = sheets[0]
    sheet.future, sheet.max_level = future, match.conditions.max_level or MAX_LEVEL
    loop = _play_from_pixels if match.conditions.pixels else _play_from_state
    game = loop(match, seed, sheets, watch)
    deaths = zip(sheet.death_levels.tolist(), sheet.death_frames.tolist(), strict=True)
    return Result(
        match,
        End(str(ENDS[sheet.end])),
        score=game.score,
        level=game.level,
        frames=int(game.state.frame),
        deaths=tuple(Death(*death) for death in deaths)[: sheet.deaths],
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


def _play_from_state(match: Match, seed: int, sheets: Records, watch: Stopwatch) -> Game:
    states = new_states(2)
    states[0] = Game(match.seed, match.conditions.first_level).state
    view = Game.from_state(states[1])
    plan = make_planner(match.planner, match.params, seed).plan
    sent, stick = np.full(match.conditions.latency - 1, NONE), NONE
    while _run_to_decision(states, sheets, sent, stick):
        move = watch.time(plan, view.copy(), None)
        try:
            stick = DIRECTION_CODES[move]
        except (KeyError, TypeError):
            raise ValueError(f"{move!r} is no move: use up, left, down, right or None") from None
    return Game.from_state(states[0])


def _play_from_pixels(match: Match, seed: int, sheets: Records, watch: Stopwatch) -> Game:
    from mspacbot import Bot
    from mspacbot.cabinet import Cabinet

    latency = match.conditions.latency
    cabinet = Cabinet(match.seed, match.conditions.first_level, started=True)
    bot = Bot(match.planner, latency, match.params, seed)
    bot.warm_up()
    sent: deque[Any] = deque([None] * (latency - 1))
    while True:
        cabinet.step(sent.popleft())
        if not _keep_score(cabinet.game.state, sheets[0]):
            return cabinet.game
        picture, playing = cabinet.picture(), cabinet.game.state["phase"] <= GHOST_EATEN
        sent.append((watch.time(bot.step, picture) if playing else bot.step(picture)).move)


@routine
def _run_to_decision(states: Records, sheets: Records, sent: NDArray[np.int64], stick: int) -> bool:
    """Send `stick`, and play on until the planner is wanted (True) or the game ends (False).

    `states[0]` is what the newest picture shows. `states[1]` becomes a guess at the state on which
    the next move will act: a copy with its chance drawn anew, rolled on with the sticks in `sent`.
    """
    state, view, sheet = states[0], states[1], sheets[0]
    while True:
        step(state, sent[0])
        for place in range(len(sent) - 1):
            sent[place] = sent[place + 1]
        sent[-1] = stick
        if not _keep_score(state, sheet):
            return False
        states[1] = state
        reseed(view, sheet.future + state.frame)
        for place in range(len(sent)):
            step(view, sent[place])
        if view.phase <= GHOST_EATEN:  # as in `Bot`: she can move in the pause's last frame
            return True
        stick = NONE


@routine
def _keep_score(state: State, sheet: Record) -> bool:
    """Note what the last frame brought. False once the game has ended."""
    if state.phase == DYING and sheet.phase != DYING and sheet.deaths < len(sheet.death_levels):
        sheet.death_levels[sheet.deaths] = state.level
        sheet.death_frames[sheet.deaths] = state.frame
        sheet.deaths += 1
    if state.pills_left != sheet.pills_left:
        sheet.last_meal = state.frame
    sheet.phase, sheet.pills_left = state.phase, state.pills_left
    if state.phase == GAME_OVER:
        sheet.end = IS_OVER
    elif state.phase == LEVEL_CLEAR and state.level >= sheet.max_level:
        sheet.end = IS_AT_MAX_LEVEL
    elif state.frame - sheet.last_meal >= STALL_FRAMES:
        sheet.end = HAS_STALLED
    return sheet.end == GOES_ON
