"""Plays one match, from pixels or from the state.

An edition whose console runs the bot's model has a module here under its own name, with
`play_from_state`.
"""

import time
import traceback
from collections import deque
from collections.abc import Callable
from importlib import import_module
from itertools import count
from typing import Any

import numpy as np

from mspacbot.lab.tournament.match import Match, Result
from mspacbot.lab.tournament.tally import Records, keep_score, new_tally, to_result
from mspacbot.model.codes import GHOST_EATEN, PLAYING
from mspacbot.planner import make_planner


class Stopwatch:
    """Times a planner's decisions. It leaves out the first, which may have to compile."""

    def __init__(self) -> None:
        self.count, self._spent = 0, 0.0
        self._wall_began, self._cpu_began = time.perf_counter(), time.process_time()

    def time(self, decide: Callable[..., Any], *arguments: Any) -> Any:
        """Call `decide` with the arguments, and return its answer. The first call is not timed."""
        began = time.perf_counter()
        answer = decide(*arguments)
        if self.count:
            self._spent += time.perf_counter() - began
        else:
            self._wall_began, self._cpu_began = time.perf_counter(), time.process_time()
        self.count += 1
        return answer

    def seconds(self) -> float:
        """The time of all decisions, less the share for which other programs had the processor."""
        wall, cpu = time.perf_counter() - self._wall_began, time.process_time() - self._cpu_began
        return self._spent * min(cpu / wall, 1.0) if self._spent else 0.0


def planner_seeds(seed: int) -> tuple[int, int]:
    """Two seeds that are unrelated to the game's, so that a planner cannot foresee its chance.

    The first is for the copies of the game that the planner is given. It is shifted to leave room
    for the frame's number, which is added to it. The second is for the planner's own use.
    """
    future, own = np.random.default_rng(seed % 2**63).integers(2**31, size=2).tolist()
    return future << 31, own


def play(match: Match, tallies: Records | None = None) -> Result:
    """Play in this process. The result depends on the match alone.

    Another thread can follow the game in `tallies`, from `new_tally`.
    """
    tallies, watch = new_tally(match) if tallies is None else tallies, Stopwatch()
    if match.conditions.pixels:
        _play_from_pixels(match, tallies, watch)
    else:
        _play_from_state(match, tallies, watch)
    return to_result(match, tallies[0], watch.count, watch.seconds())


def play_safely(match: Match, tallies: Records | None = None) -> Result:
    """`play`, with any exception as a crashed game."""
    try:
        return play(match, tallies)
    except (Exception, SystemExit) as error:
        place = traceback.extract_tb(error.__traceback__)[-1]
        where = f"{place.filename}, line {place.lineno}"
        return Result.crashed(match, f"{type(error).__name__}: {error} ({where})")


def _play_from_state(match: Match, tallies: Records, watch: Stopwatch) -> None:
    future, seed = planner_seeds(match.seed)
    plan = make_planner(match.planner, match.params, seed, match.conditions.edition).plan
    rules = import_module(f"{__package__}.{match.conditions.edition}")
    rules.play_from_state(match, tallies, lambda game: watch.time(plan, game, None), future)


def _play_from_pixels(match: Match, tallies: Records, watch: Stopwatch) -> None:
    """The Bot gets pictures only, and no time."""
    from mspacbot.bot import Bot
    from mspacbot.rehearsal import PARTS, rehearse

    conditions, seed = match.conditions, planner_seeds(match.seed)[1]
    edition, skip = conditions.game_edition, conditions.frameskip
    console = edition.new_console(match.seed, **conditions.keywords)
    bot = Bot(match.planner, conditions.latency, match.params, seed, edition.name)
    # `Bot.warm_up` would start processes, which a time-out could not end.
    for part in PARTS:
        rehearse(part, edition, bot._new_planner)
    # These are the sticks of the coming frames, which a new move is too late for.
    sent: deque[Any] = deque([None] * (conditions.latency - edition.least_latency + skip))
    for frame in count(1):
        console.step(sent.popleft())
        if not keep_score(tallies, now := console.readout()):
            return
        if conditions.max_pool and frame % skip == skip - 1:
            before = console.picture()
        if frame % skip == 0:
            picture = console.picture()
            picture = np.maximum(before, picture) if conditions.max_pool else picture
            in_play = now.phase in (PLAYING, GHOST_EATEN)
            step = watch.time(bot.step, picture) if in_play else bot.step(picture)
            sent.extend([step.move] * skip)
