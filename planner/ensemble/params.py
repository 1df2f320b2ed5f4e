"""The parameters of `ensemble`."""

from dataclasses import dataclass

from mspacbot.planner.common.params import Parameters, limited, tunable


@dataclass(frozen=True)
class EnsembleParams(Parameters):
    """Compiled code gets these as a record with the same fields.

    `depth` and `look_ahead` have the values of Rodgers and Levine (2017). The weights are ours.
    """

    budget: int = limited(8_000, least=1)
    """Frames of random walks allowed for a decision, when there is no time limit."""
    depth: int = tunable(8, 3, 16, least=1, most=100)
    """Straight moves, each to the next corner or junction, in one of the Ghost Dodger's walks."""
    safe_share: float = tunable(1.0, 0.02, 1.0, most=1)
    """The share of a move's walks that must survive for a full rating. Less is cheaper."""
    look_ahead: int = tunable(8, 0, 16, most=100)
    """Frames for which the pre-filter tries each move."""
    memory: int = 4
    """Frames for which the pre-filter drops a move that no walk survived."""
    pill_weight: float = 1.0
    """The factor on the Pill Muncher's rating."""
    fruit_weight: float = tunable(10.0, 0.0, 50.0)
    """The factor on the Fruit Muncher's rating."""
    ghost_weight: float = tunable(20.0, 0.0, 50.0)
    """The factor on the Ghost Muncher's rating."""
    shy_within: int = tunable(4, 0, 12)
    """Tiles from a dangerous ghost within which a pill counts as farther away than it is."""
    shyness: float = tunable(1.0, 0.0, 4.0)
    """Tiles added to such a pill's distance for each tile that it lies inside `shy_within`."""
    patience: int = 600
    """Frames without a pill after which power pills are no longer saved."""
