"""`tree`: the decision tree of Foderaro, Swingler and Ferrari (2016).

The corridors are cut into cells (`cells.py`). Every sequence of cells up to a horizon is played in
a model of the game (`growth.py`) and scored by a profit function (`profit.py`). Ms. Pac-Man follows
the best sequence until it ends or the game departs from the prediction, and then a new tree is
grown. docs/reference/planners.md lists where this differs from the paper.
"""

import numpy as np

from mspacbot.model.arcade.game import Game
from mspacbot.model.arcade.state import new_states
from mspacbot.model.codes import DIRECTIONS, NONE, PLAYING
from mspacbot.model.observation import Direction, Point
from mspacbot.model.records import dtype_of, new_record
from mspacbot.planner.common.arcade.seeds import first_decision_seed
from mspacbot.planner.common.params import pack
from mspacbot.planner.common.speed_meter import SpeedMeter
from mspacbot.planner.protocol import Planner

from . import outline
from .growth import MAX_DEPTH, Node, Strategy, follow, replan
from .params import TreeParams

_MOST_FRAMES = 2_000_000
"""Frames simulated for one tree when there is no time limit. A tree grows exponentially with its
horizon, and this keeps a very long one from hanging the game. It was chosen by judgement."""

_ROUTE_SPACING = 4  # frames between the points of the route that is drawn


class Tree(Planner):
    """Weighs every sequence of cells up to a horizon, and follows the most profitable."""

    Params = TreeParams

    def __init__(self, params: TreeParams | None = None, seed: int = 0) -> None:
        self._params = pack(params or self.Params())
        self._nodes = np.zeros(MAX_DEPTH, dtype_of(Node))
        self._strategy = new_record(Strategy)
        self._root = new_states(1)
        self._seed = first_decision_seed(seed)
        self._meter = SpeedMeter()

    def plan(self, game: Game, seconds: float | None) -> Direction | None:
        direction = follow(self._params, self._strategy, game.state)
        if direction == NONE and game.state["phase"] == PLAYING:
            self._root[0] = game.state
            self._seed += 1
            with self._meter.budget(seconds, _MOST_FRAMES) as budget:
                self._meter.spent = replan(
                    self._params, self._nodes, self._strategy, self._root, self._seed, budget
                )
            if self._strategy["length"]:
                direction = self._strategy["directions"][0]
        return DIRECTIONS[direction]

    @property
    def route(self) -> list[Point]:  # type: ignore[override]
        """Where Ms. Pac-Man is predicted to go before the next tree."""
        strategy = self._strategy
        places = strategy["prediction"]["pac"]
        return places[strategy.frame : strategy.frames_predicted : _ROUTE_SPACING].tolist()

    @property
    def cells(self) -> tuple[tuple[Point, Point], ...]:  # type: ignore[override]
        """The cells of the last tree's maze, as rectangles."""
        return outline.rectangles(int(self._root[0]["maze"])) if self._strategy["length"] else ()

    @property
    def branches(self) -> list[list[Point]]:  # type: ignore[override]
        """Every branch of the last tree."""
        return outline.branches(self._strategy["outline"])
