"""`mcts`: the real-time Monte-Carlo tree search of Pepels, Winands and Lanctot (2014).

Begin with `search.py`, which holds the algorithm. Its tree (`nodes.py`) is built on the maze's
junctions (`junctions.py`) and carried over from one decision to the next (`reuse.py`). A
simulation (`simulation.py`) is played by the rules in `pac_strategy.py` and, if asked for, those
in `ghost_strategy.py`. docs/reference/planners.md lists where this differs from the paper.
"""

import numpy as np

from mspacbot.model.records import dtype_of, new_record
from mspacbot.planner.common.arcade.tile_planner import TilePlanner
from mspacbot.planner.common.params import pack

from .nodes import new_tree
from .params import MctsParams
from .reuse import LastSearch
from .search import decide
from .simulation import Simulation


class Mcts(TilePlanner):
    """Samples futures through a tree of junctions, for ghosts, for pills or for survival."""

    Params = MctsParams

    def __init__(self, params: MctsParams | None = None, seed: int = 0) -> None:
        params = params or self.Params()
        super().__init__(params.budget, seed)
        self._params = pack(params)
        self._last_search = new_record(LastSearch)
        self._tree, self._old_tree = new_tree(), new_tree()
        self._simulations = np.zeros(2, dtype_of(Simulation))

    def _decide(
        self, states: np.ndarray, frames_without_pill: int, seed: int, budget: int
    ) -> tuple[int, int]:
        self._tree, self._old_tree = self._old_tree, self._tree
        return decide(
            self._params,
            self._last_search,
            self._tree,
            self._old_tree,
            self._simulations,
            states,
            frames_without_pill,
            seed,
            budget,
        )
