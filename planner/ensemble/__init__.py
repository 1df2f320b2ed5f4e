"""`ensemble`: the four voices and the arbiter of Rodgers and Levine (2017).

A voice rates each move for one purpose. The three Munchers (`voices.py`) want pills, fruit and blue
ghosts, and the Ghost Dodger (`dodger.py`) wants to survive. The arbiter (`arbiter.py`) combines
their ratings. docs/reference/planners.md lists where this differs from the paper.
"""

import numpy as np

from mspacbot.model.records import new_record
from mspacbot.planner.common.arcade.tile_planner import TilePlanner
from mspacbot.planner.common.params import pack

from .arbiter import Arbiter, arbitrate
from .params import EnsembleParams


class Ensemble(TilePlanner):
    """Three voices vote for food, and their sum is scaled by the odds of surviving the move."""

    Params = EnsembleParams

    def __init__(self, params: EnsembleParams | None = None, seed: int = 0) -> None:
        params = params or self.Params()
        super().__init__(params.budget, seed)
        self._params = pack(params)
        self._arbiter = new_record(Arbiter)

    def _decide(
        self, states: np.ndarray, frames_without_pill: int, seed: int, budget: int
    ) -> tuple[int, int]:
        return arbitrate(self._params, self._arbiter, states, frames_without_pill, seed, budget)
