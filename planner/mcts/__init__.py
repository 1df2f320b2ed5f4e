"""`mcts`: the real-time Monte-Carlo tree search of Pepels, Winands and Lanctot (2014)."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from mspacbot.planner.common.arcade.tile_planner import TilePlanner
from mspacbot.planner.common.params import Parameters, limited, pack, tunable

from .nodes import CAPACITY, NODE
from .reuse import MEMORY
from .search import decide
from .simulation import TRIAL


class Mcts(TilePlanner):
    """Samples futures through a tree of junctions, for ghosts, for pills or for survival."""

    @dataclass(frozen=True)
    class Params(Parameters):
        budget: int = limited(6_000, least=1)
        """Frames simulated for a decision, when there is no clock."""
        # The enhancements of the paper's Table II. Its "no decay" is `decay = 1`.
        variable_depth: bool = True
        strategy: bool = True
        reuse: bool = True
        decay: float = tunable(0.6, 0.1, 1.0, most=1)
        """Gamma, per search."""
        long_term: bool = True
        maximum_backup: bool = True
        exact_ghosts: bool = True
        """In simulations the ghosts choose as the arcade's do, not by the paper's strategy."""
        path_limit: int = tunable(10, 4, 24, least=1, most=1000)
        """T_path, in tiles."""
        simulation_limit: int = tunable(15, 4, 40, most=1000)
        """T_simulation, in tiles."""
        edge_limit: int = limited(5, least=1, most=1000)
        """The tree's depth without `variable_depth`."""
        min_survival: float = tunable(0.6, 0.3, 0.95, most=1)
        """T_survival."""
        exploration: float = tunable(1.0, 0.02, 1.5)
        """C."""
        min_visits: int = tunable(3, 1, 15, least=1)
        """T: the visits that every child gets in a search before UCT chooses among them."""
        edge_power: float = tunable(1.2, 1.0, 2.0, least=1, most=2)
        """The exponent p of R_edge."""
        ghost_threshold: float = tunable(0.3, 0.0, 0.6)
        """The R_ghost that a power pill must bring."""
        # What the paper does not have.
        shortest_fright: int = 240
        """Ticks (120 a second). Where fright is shorter, a power pill counts as a pill."""
        turn_back: float = tunable(0.8, 0.5, 1.0)
        """Scales the worth of turning back when the move is chosen."""
        patience: int = tunable(300, 60, 900)
        """Frames without a pill after which she takes the safe move nearest to one."""

    def __init__(self, params: Params | None = None, seed: int = 0) -> None:
        params = params or self.Params()
        self._settings = pack(params)
        super().__init__(params.budget, seed)
        self._memory = np.zeros(1, MEMORY)[0]
        self._trees = np.zeros(CAPACITY, NODE), np.zeros(CAPACITY, NODE)
        self._trials = np.zeros(2, TRIAL)

    def _decide(self, states: Any, hunger: int, seed: int, budget: int) -> tuple[int, int]:
        old, tree = self._trees
        self._trees = tree, old
        return decide(
            self._settings, self._memory, tree, old, self._trials, states, hunger, seed, budget
        )
