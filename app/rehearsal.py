"""Calling all the compiled code that play will need, in parts that can compile side by side.

As a program, it rehearses one part and prints how far it has got, from 0 to 1, line by line.
"""

import gc
import os
import sys
from collections.abc import Callable

from numba.core import event

from mspacbot.editions import Edition, edition_named
from mspacbot.model.jit import function_count
from mspacbot.model.protocol import Game
from mspacbot.planner.protocol import Planner, as_planner

PARTS = "vision", "planner", "estimator"
"""The estimator is last so that, on two cores, it finds the rules already compiled."""

CONSOLE = "console"
"""A further part, for those who play the edition's own."""

_PLAY_FRAMES = 3


def rehearse(part: str, edition: Edition, new_planner: Callable[[], Planner | None]) -> None:
    if part == "vision":
        edition.new_vision().warm_up()
    elif part == CONSOLE:
        console = edition.new_console(0)
        console.step(None)
        console.picture()
    elif part == "estimator":
        _rehearse_estimator(edition)
    else:
        _rehearse_planner(_game_in_play(edition), new_planner())


def _game_in_play(edition: Edition) -> Game:
    game = edition.new_game()
    while not game.in_play:
        game.step()
    return game


def _rehearse_estimator(edition: Edition) -> None:
    game, estimator = _game_in_play(edition), edition.new_estimator(edition.least_latency)
    for _ in range(_PLAY_FRAMES):
        game.step()
        estimator.update(seen := game.observe())
        estimator.complete(seen)
    ahead = estimator.ahead()
    ahead.reseed(0)
    ahead.targets()
    edition.ghost_paths(ahead, ())


def _rehearse_planner(game: Game, planner: Planner | None) -> None:
    if planner is not None:
        for seconds in None, 0.005:
            planner.plan(game.copy(), seconds)
        list(planner.route)
        planner.changes(1)


class _Reporter(event.Listener):
    compiled = 0

    def on_start(self, event: event.Event) -> None:
        pass

    def on_end(self, event: event.Event) -> None:
        self.compiled += 1
        print(min(self.compiled / function_count(), 1), flush=True)


def main(part: str, edition: str, planner: str = "") -> None:
    from mspacbot.planner import make_planner

    gc.disable()  # a compiler's objects nearly all live to the end

    def new_planner() -> Planner | None:
        return as_planner(make_planner(planner, edition=edition)) if planner else None

    with event.install_listener("numba:compile", _Reporter()):
        rehearse(part, edition_named(edition), new_planner)
    os._exit(0)  # and freeing them takes a second


if __name__ == "__main__":
    main(*sys.argv[1:])
