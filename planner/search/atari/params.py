"""The parameters of the search on the cartridge. Values are in points of the game's score."""

from dataclasses import dataclass

from mspacbot.planner.common.params import Parameters, limited, tunable
from mspacbot.planner.search.strides import check_stride


@dataclass(frozen=True)
class Params(Parameters):
    # These mean the same as in the arcade's search.
    budget: int = limited(50_000, least=1, most=10**7)
    horizon: int = tunable(320, 96, 480, least=1, most=10_000)
    stride: int = tunable(10, 4, 12, least=1, most=10_000)
    renew: int = tunable(32, 4, 48, least=1, most=10_000)
    discount: float = tunable(0.996, 0.99, 0.9999, most=1)
    per_place: int = tunable(1, 1, 6, least=1, most=255)
    per_region: float = tunable(0.35, 0.15, 1.0)
    margin: int = tunable(12, 6, 20)
    closeness: float = tunable(1.0, 0.0, 40.0)
    early: int = tunable(2, 0, 2)
    """It counts in live play only: a sticky action is never early."""
    late: int = tunable(2, 0, 4)
    twin_frames: int = tunable(64, 0, 160)
    twin_death: float = tunable(4000.0, 0.0, 10_000.0)
    twin_astray: float = tunable(20.0, 0.0, 300.0)
    stall_death: float = limited(900.0)
    """It counts for a stick that is held several frames: fully on her last life, not with four."""

    pill: float = tunable(90.0, 10.0, 150.0)
    """What a pill is worth with the time that it saves: each level brings two more fruits."""
    travel: float = tunable(4.0, 0.2, 12.0)
    """The cost of two frames' way between her and the nearest pill."""
    stranding: float = tunable(150.0, 0.0, 300.0)
    """The cost of each separate run of pills that is left."""
    clear: float = tunable(1000.0, 0.0, 2000.0)
    fruit: float = tunable(0.8, 0.0, 1.0)
    """The share of its value that a fruit is worth before it is eaten."""
    fruit_pull: float = tunable(0.001, 0.0, 0.006)
    """The share that is lost for each two frames' way between her and it."""
    hunt: float = tunable(0.8, 0.0, 1.0)
    """The share of their value that blue ghosts within reach are worth."""
    greed: float = tunable(1400.0, 0.0, 2900.0)
    """What ghosts must bring for a power pill to be eaten, on the first level."""
    greed_brief: float = tunable(300.0, 0.0, 2900.0)
    """The same, when they stay blue for one second."""
    plenty: int = tunable(100, 1, 150, least=1)
    """With fewer pills left than this, greed falls with them."""
    ambush: float = tunable(0.5, 0.0, 2.0)
    """The share of greed that having all the ghosts near her, by a power pill, is worth."""
    patience: int = tunable(300, 100, 3000, least=1, most=10_000)
    """Frames without a pill over which greed runs out and pills double in worth."""

    def __post_init__(self) -> None:
        super().__post_init__()
        check_stride(self)
