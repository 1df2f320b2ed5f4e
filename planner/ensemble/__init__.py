"""`ensemble`: the four voices and the arbiter of Rodgers and Levine (2017)."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from mspacbot.planner.common.arcade.tile_planner import TilePlanner
from mspacbot.planner.common.params import Parameters, limited, pack, tunable

from .arbiter import MEMORY, arbitrate


class Ensemble(TilePlanner):
    """Three voices vote for food, and their sum is scaled by the odds of surviving the move."""

    @dataclass(frozen=True)
    class Params(Parameters):
        budget: int = limited(8_000, least=1)
        """Frames of walks allowed for a decision, when there is no clock."""
        depth: int = tunable(8, 3, 16, least=1, most=100)
        """Straight moves in one of the dodger's walks."""
        safe_share: float = tunable(1.0, 0.02, 1.0, most=1)
        """The share of walks that must survive for a full rating. Less is cheaper."""
        look_ahead: int = tunable(8, 0, 16, most=100)
        """Frames for which the pre-filter tries each move."""
        memory: int = 4
        """Frames for which the pre-filter drops a move that no walk survived."""
        pill_weight: float = 1.0
        fruit_weight: float = tunable(10.0, 0.0, 50.0)
        ghost_weight: float = tunable(20.0, 0.0, 50.0)
        shy_within: int = tunable(4, 0, 12)
        """Tiles from a ghost within which a pill looks further away,"""
        shyness: float = tunable(1.0, 0.0, 4.0)
        """and by how many tiles for each tile nearer."""
        patience: int = 600
        """Frames without a pill after which power pills are no longer saved."""

    def __init__(self, params: Params | None = None, seed: int = 0) -> None:
        params = params or self.Params()
        self._settings = pack(params)
        super().__init__(params.budget, seed)
        self._memory = np.zeros(1, MEMORY)[0]

    def _decide(self, states: Any, hunger: int, seed: int, budget: int) -> tuple[int, int]:
        return arbitrate(self._settings, self._memory, states, hunger, seed, budget)
