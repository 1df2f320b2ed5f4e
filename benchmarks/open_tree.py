"""`tree` with only the parameters that its paper leaves open, so that `tune` keeps the weights.

PYTHONPATH=benchmarks mspacbot tune --planner open_tree:OpenTree --trials 14 --games 12
"""

from dataclasses import asdict, dataclass

from mspacbot.planner.common.params import Parameters, tunable
from mspacbot.planner.tree import Tree


class OpenTree(Tree):
    @dataclass(frozen=True)
    class Params(Parameters):
        """Each has its value for the first trial, and its range. `TreeParams` explains them."""

        rho_d: float = tunable(80.0, 24.0, 160.0)
        horizon: int = tunable(160, 80, 240)
        discount: float = tunable(0.99, 0.97, 1.0)
        tolerance: int = tunable(4, 0, 8)

    def __init__(self, params: Params, seed: int = 0) -> None:
        super().__init__(Tree.Params(**asdict(params)), seed)
