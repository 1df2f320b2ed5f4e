"""The parameters of the search on the Atari, and the record that takes them to compiled code.

To add a parameter, add a field to `Params`. Compiled code can then read it as
`weights.params.NAME`. Every cost and worth is in points of the game's score.

A twin is a copy of the game in which a plan's keys land early or late. A tick is two frames, as
Ms. Pac-Man moves only on every other frame. Distances are the ticks that she takes to cover them.
"""

from dataclasses import dataclass

from mspacbot.model.records import Float, Struct
from mspacbot.planner.common.params import Parameters, limited, tunable
from mspacbot.planner.search.interface import check_stride
from mspacbot.planner.search.planner import MOST_WIDTH


@dataclass(frozen=True)
class Params(Parameters):
    """What a user can set. `tunable` gives a default and then the range that `tune` searches."""

    # The shape of the search.
    budget: int = limited(64_000, least=1, most=10**7)
    """The frames that one search may simulate. Live play uses fewer when it is short of time."""
    horizon: int = tunable(320, 96, 480, least=1, most=10_000)
    """The frames of play that a plan covers."""
    stride: int = tunable(10, 4, 12, least=1, most=10_000)
    """The frames between one choice and the next. It is rounded up to a whole number of moves."""
    renew: int = tunable(32, 4, 48, least=1, most=10_000)
    """The frames after which a plan is searched again, even if it still holds."""
    discount: float = tunable(0.996, 0.99, 0.9999, most=1)
    """The factor by which a reward shrinks for each frame that it lies ahead."""
    per_place: int = tunable(1, 1, 6, least=1, most=255)
    """How many nodes of a layer may have Ms. Pac-Man at the same point, facing the same way."""
    per_region: float = tunable(0.35, 0.15, 1.0)
    """The share of a layer's nodes that may have her in the same sixteenth of the maze."""

    # What she fears.
    margin: int = tunable(12, 6, 20)
    """The pixels that she should keep between herself and a ghost that can catch her."""
    closeness: float = tunable(1.0, 0.0, 40.0)
    """The cost, in points a tick, of each pixel by which a ghost is inside that margin."""
    early: int = tunable(2, 0, 2)
    """The frames by which the keys land early for the early twin. It counts only in live play,
    because an emulator that waits for each move can make a key late but never early."""
    late: int = tunable(2, 0, 4)
    """The frames by which the keys land late for the late twin."""
    twin_frames: int = tunable(128, 0, 160)
    """The frames at the start of a plan for which its twins are played. A key that lands late can
    take more than a second to cost her life."""
    twin_death: float = tunable(4000.0, 0.0, 10_000.0)
    """The cost, in points, of a twin in which she is caught."""
    twin_astray: float = tunable(20.0, 0.0, 300.0)
    """The cost, in points, of a twin in which she misses a turn."""
    stall_death: float = limited(3000.0)
    """The cost, in points, of a change of stick that she would not survive if it came a move late.
    It counts only when moves are held for several frames, and while keys are seen to be late."""

    # What she values.
    pill: float = tunable(90.0, 10.0, 150.0)
    """The worth, in points, of a pill. It is above its score as each level brings two fruits."""
    travel: float = tunable(4.0, 0.2, 12.0)
    """The cost, in points, of each tick between her and the nearest pill."""
    stranding: float = tunable(150.0, 0.0, 300.0)
    """The cost, in points, of each separate run of pills that she leaves."""
    clear: float = tunable(1000.0, 0.0, 2000.0)
    """The worth, in points, of clearing the level."""
    fruit: float = tunable(0.8, 0.0, 1.0)
    """The share of a fruit's points that counts already before it is eaten."""
    fruit_pull: float = tunable(0.001, 0.0, 0.006)
    """The share of a fruit's points that is lost for each tick between her and it."""
    hunt: float = tunable(0.8, 0.0, 1.0)
    """The share of their points that counts already for blue ghosts that she can reach in time."""
    greed: float = tunable(1400.0, 0.0, 2900.0)
    """The points that a power pill must bring to be worth eating, on the first level."""
    greed_brief: float = tunable(300.0, 0.0, 2900.0)
    """The points that it must bring from level 8, where the ghosts stay blue for one second."""
    plenty: int = tunable(100, 1, 150, least=1)
    """The number of pills left below which a power pill's price falls in proportion to them."""
    ambush: float = tunable(0.5, 0.0, 2.0)
    """The worth of being at a power pill with all the ghosts near her, as a share of its price."""
    patience: int = tunable(300, 100, 3000, least=1, most=10_000)
    """The frames without a pill over which a power pill's price falls to 0 and a pill's doubles."""

    # The hunt, which is the search for a proof that she can eat all four ghosts.
    herd_patience: int = 1500
    """The frames for which each power pill is saved for a proof, after which `greed` decides. With
    0, no proof is looked for."""
    herd_width: int = limited(400, least=5, most=MOST_WIDTH)
    """The nodes in each layer of the search for a proof."""
    herd_horizon: int = limited(760, least=8, most=10_000)
    """The frames of play that the search for a proof looks ahead. A longer proof seldom repays
    its time, so she does better to eat on and search again."""
    herd_margin: int = limited(8, least=8, most=64)
    """The pixels that a proof must keep between her and any ghost that can catch her."""
    herd_pull: float = tunable(3.0, 0.5, 10.0)
    """The cost, in points, of each tick until she and the ghosts can all be at a power pill."""
    herd_fragile: float = tunable(130.0, 0.0, 300.0)
    """The cost, in points, of each key of a proof that cannot be pressed early, such as turning
    back. It counts in full while keys often land late, and for little when none does."""
    frame_cost: float = tunable(5.5, 2.0, 10.0)
    """The cost, in points, of each frame that a proof takes. It is about what a frame brings."""
    herd_price: float = tunable(1800.0, 0.0, 2900.0)
    """The points that a power pill must bring to be worth eating while it is saved for a proof."""

    def __post_init__(self) -> None:
        super().__post_init__()
        check_stride(self)


class Weights(Struct):
    """The parameters, and the values that `Search` works out from them before each search."""

    params: Params
    urgency: Float  # The factor on the worth of pills: 1, and more the longer she has eaten none.
    power_price: Float  # The points that she gives up by eating a power pill now.
    ambush_worth: Float  # The worth of being at a power pill with all the ghosts upon her.
    last_pill_price: Float  # The cost of eating the last ordinary pill before a power pill.
    fragile_cost: Float  # What is left of `herd_fragile`, given how often keys have been late.
