"""`tree`: the decision tree of Foderaro, Swingler and Ferrari (2016)."""

from dataclasses import dataclass

import numpy as np

from mspacbot.model.arcade.game import Game
from mspacbot.model.arcade.state import new_states
from mspacbot.model.codes import DIRECTIONS, NONE, PLAYING
from mspacbot.model.observation import Direction
from mspacbot.planner.common.params import MOST, Parameters, limited, pack, tunable
from mspacbot.planner.common.speed_meter import SpeedMeter
from mspacbot.planner.protocol import Planner

from . import outline
from .growth import MAX_DEPTH, MAX_HORIZON, NODE, STRATEGY, follow, replan

_MOST_FRAMES = 2_000_000  # in one tree, when there is no clock


class Tree(Planner):
    """Weighs every sequence of cells up to a horizon, and follows the most profitable."""

    @dataclass(frozen=True)
    class Params(Parameters):
        # The paper's weights and distances (section VII-B).
        omega_v: float = 1.0
        omega_r: float = tunable(0.4, 0.1, 4.0)
        omega_d: float = 8.0
        omega_p: float = tunable(3.0, 0.0, 30.0)
        omega_f: float = tunable(15.0, 0.0, 100.0)
        omega_b: float = tunable(0.5, 0.0, 4.0)
        chi: float = 20_000.0
        theta_minus: float = tunable(-2.2, -10.0, 0.0, least=-MOST)
        theta_plus: float = 1.0
        rho_0: float = limited(150.0, least=1)
        rho_b: float = 129.0
        # What the paper leaves open.
        rho_d: float = tunable(109.0, 16.0, 160.0)
        horizon: int = tunable(153, 60, 280, least=1, most=MAX_HORIZON)
        """Frames."""
        discount: float = tunable(0.992, 0.96, 1.0, most=1)
        """Per frame."""
        tolerance: int = tunable(0, 0, 8)
        """Pixels by which anyone may depart from the prediction before a new tree is grown."""
        # What it does not have.
        follow: float = tunable(1.0, 0.05, 1.0, most=1)
        """The share of the horizon after which a new tree is grown."""
        pull: float = tunable(0.3, 0.01, 2.0)
        """Profit per tile gained on the nearest pill, which may lie beyond the horizon."""
        patience: int = limited(300, least=1)
        """Frames without a pill after which `pull` has doubled. It grows with their square."""
        exact_model: bool = False
        """Predict with the arcade model, not the paper's."""

    def __init__(self, params: Params | None = None, seed: int = 0) -> None:
        self._weights = pack(params or self.Params())
        self._nodes = np.zeros(MAX_DEPTH, NODE)
        self._strategy = np.zeros(1, STRATEGY)[0]
        self._root = new_states(1)
        self._seed = seed % 2**31 << 31
        self._meter = SpeedMeter()

    def plan(self, game: Game, seconds: float | None) -> Direction | None:
        way = follow(self._weights, self._strategy, game.state)
        if way == NONE and game.state["phase"] == PLAYING:
            self._root[0] = game.state
            self._seed += 1
            with self._meter.budget(seconds, _MOST_FRAMES) as budget:
                self._meter.spent = replan(
                    self._weights, self._nodes, self._strategy, self._root, self._seed, budget
                )
            way = self._strategy["ways"][0] if self._strategy["length"] else NONE
        return DIRECTIONS[way]

    @property
    def route(self) -> list[tuple[int, int]]:  # type: ignore[override]
        """Where she is predicted to go before the next tree."""
        strategy = self._strategy
        return [(x, y) for x, y in strategy.path[strategy.frame : strategy.frames : 4, 4].tolist()]

    @property
    def cells(self) -> tuple[tuple[outline.Pixel, outline.Pixel], ...]:  # type: ignore[override]
        """The cells of the last tree's maze, as rectangles."""
        return outline.rectangles(int(self._root[0]["maze"])) if self._strategy["length"] else ()

    @property
    def branches(self) -> list[list[outline.Pixel]]:  # type: ignore[override]
        """Every branch of the last tree."""
        return outline.branches(self._strategy["outline"])
