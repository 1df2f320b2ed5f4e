"""`ensemble`: the four voices and the arbiter of Rodgers and Levine (2017)."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from mspacbot.planner.common.params import pack, tunable
from mspacbot.planner.common.tile_planner import TilePlanner

from .arbiter import DESK, arbitrate


class Ensemble(TilePlanner):
    """Three voices vote for food, and their sum is scaled by the odds of surviving the move."""

    @dataclass(frozen=True)
    class Params:
        budget: int = 8_000
        """Frames of walks allowed for a decision, when there is no clock."""
        depth: int = tunable(8, 3, 16)
        """Straight moves in one of the dodger's walks."""
        safe_share: float = tunable(1.0, 0.02, 1.0)
        """The share of walks that must survive for a full rating. Less is cheaper."""
        look_ahead: int = tunable(8, 0, 16)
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
        self._settings = pack(
            params, budget=(1, 10**9), depth=(1, 100), safe_share=(0, 1), look_ahead=(0, 100)
        )
        super().__init__(params.budget, seed)
        self._desk = np.zeros(1, DESK)[0]

    def _decide(self, states: Any, hunger: int, seed: int, budget: int) -> tuple[int, int]:
        return arbitrate(self._settings, self._desk, states, hunger, seed, budget)
