"""Plays one match, with the delay from picture to move that a screen-reading bot has.

With a latency of L, the move that answers the picture after step t is the stick of step t + L - 1
in the arcade game, where that picture shows the state after step t - 1.
"""

import time
import traceback
from collections import deque
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mspacbot.lab.tournament.match import Match, Result
from mspacbot.lab.tournament.tally import Records, keep_score, new_tally, to_result
from mspacbot.model.arcade.game import Game
from mspacbot.model.arcade.readout import readout_of
from mspacbot.model.arcade.state import new_states
from mspacbot.model.arcade.stepping import reseed, step
from mspacbot.model.base_game import stick_of
from mspacbot.model.codes import GHOST_EATEN, NONE
from mspacbot.model.jit import routine
from mspacbot.planner import make_planner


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


def play(match: Match, tallies: Records | None = None) -> Result:
    """Play in this process. The result depends on the match alone.

    Another thread can follow the game in `tallies`, from `new_tally`.
    """
    tallies, watch = new_tally(match) if tallies is None else tallies, Stopwatch()
    (_play_from_pixels if match.conditions.pixels else _play_from_state)(match, tallies, watch)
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
    states = new_states(2)
    states[0] = Game(match.seed, **match.conditions.settings).state
    view = Game.from_state(states[1])
    plan = make_planner(match.planner, match.params, seed).plan
    sent, stick = np.full(match.conditions.latency - 1, NONE), NONE
    while _run_to_decision(states, tallies, sent, stick, future):
        move = watch.time(plan, view.copy(), None)
        stick = stick_of(move)


def _play_from_pixels(match: Match, tallies: Records, watch: Stopwatch) -> None:
    from mspacbot.bot import Bot
    from mspacbot.rehearsal import PARTS, rehearse

    latency, seed = match.conditions.latency, planner_seeds(match.seed)[1]
    edition = match.conditions.game_edition
    console = edition.new_console(match.seed, **match.conditions.settings)
    bot = Bot(match.planner, latency, match.params, seed, edition.name)
    for part in PARTS:  # `Bot.warm_up` would start processes, which a time-out could not end
        rehearse(part, edition, bot._new_planner)
    sent: deque[Any] = deque([None] * (latency - edition.least_latency + 1))
    while True:
        console.step(sent.popleft())
        if not keep_score(tallies, now := console.readout()):
            return
        picture, playing = console.picture(), now.phase <= GHOST_EATEN
        sent.append((watch.time(bot.step, picture) if playing else bot.step(picture)).move)


@routine
def _run_to_decision(
    states: Records, tallies: Records, sent: NDArray[np.int64], stick: int, future: int
) -> bool:
    """Send `stick`, and play on until the planner is wanted (True) or the game ends (False).

    `states[0]` is what the newest picture shows. `states[1]` becomes a guess at the state on which
    the next move will act: a copy with its chance drawn anew, rolled on with the sticks in `sent`.
    """
    state, view = states[0], states[1]
    while True:
        step(state, sent[0])
        for place in range(len(sent) - 1):
            sent[place] = sent[place + 1]
        sent[-1] = stick
        if not keep_score(tallies, readout_of(state)):
            return False
        states[1] = state
        reseed(view, future + state.frame)
        for place in range(len(sent)):
            step(view, sent[place])
        if view.phase <= GHOST_EATEN:  # as in `Bot`: she can move in the pause's last frame
            return True
        stick = NONE
