"""The parameters of the search on the arcade game, and the record that takes them to compiled code.

To add a parameter, add a field to `Params`. Compiled code can then read it as
`weights.params.NAME`. Every cost and worth is in points of the game's score.

A twin is a copy of the game in which a plan's keys land early or late. A proof is a sequence of
moves that eats a power pill and then all four ghosts. docs/design/search.md explains both.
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
    budget: int = limited(40_000, least=1, most=10**7)
    """The frames that one search may simulate. Live play uses fewer when it is short of time."""
    horizon: int = tunable(256, 96, 480, least=1, most=10_000)
    """The frames of play that a plan covers."""
    stride: int = tunable(8, 4, 12, least=1, most=10_000)
    """The frames for which the stick is held between one choice and the next."""
    renew: int = tunable(16, 4, 32, least=1, most=10_000)
    """The frames after which a plan is searched again, even if it still holds."""
    discount: float = tunable(0.998, 0.99, 0.9999, most=1)
    """The factor by which a reward shrinks for each frame that it lies ahead."""
    per_place: int = tunable(2, 1, 6, least=1, most=10_000)
    """How many nodes of a layer may have Ms. Pac-Man on the same tile, facing the same way."""
    per_region: float = tunable(0.35, 0.15, 1.0)
    """The share of a layer's nodes that may have her in the same region of 8 by 8 tiles."""

    # What she fears.
    margin: int = tunable(22, 8, 24)
    """The pixels that she should keep between herself and a ghost that can catch her."""
    closeness: float = tunable(2.0, 0.0, 40.0)
    """The cost, in points a frame, of each pixel by which a ghost is inside that margin."""
    early: int = tunable(1, 0, 2)
    """The frames by which the keys land early for the early twin."""
    late: int = tunable(3, 0, 4)
    """The frames by which the keys land late for the late twin."""
    twin_frames: int = tunable(64, 0, 160)
    """The frames at the start of a plan for which its twins are played."""
    twin_death: float = tunable(3000.0, 0.0, 10_000.0)
    """The cost, in points, of a twin in which she is caught. `stake` adds to it."""
    twin_astray: float = tunable(60.0, 0.0, 300.0)
    """The cost, in points, of a twin in which she misses a turn."""
    stall_death: float = limited(5000.0)
    """The cost, in points, of a change of stick that she would not survive if a stall held it back.
    It counts fully on a machine that stalls often, and not at all on one that never does."""
    reversal: float = tunable(300.0, 0.0, 2000.0)
    """The cost, in points, of turning back with a ghost upon her. It falls with the ghost's
    distance. Other turns can be pressed early, but here each frame of delay loses her two."""
    pursuit: float = tunable(40.0, 0.0, 200.0)
    """The cost, in points a frame, of having a ghost upon her. It falls with its distance."""
    caution: float = tunable(0.15, 0.0, 1.0)
    """The share of `reversal` and `pursuit` that counts before level 21, while she is as fast as
    the ghosts or faster."""
    doubt: float = tunable(300.0, 0.0, 2000.0)
    """The cost, in points, of being where a ghost could be if a random turn had gone otherwise."""
    doubt_frames: int = tunable(64, 16, 160, least=1, most=10_000)
    """The frames after a ghost's random turn over which `doubt` fades to nothing."""

    # What she values.
    travel: float = tunable(2.0, 0.2, 8.0)
    """The cost, in points, of each tile between her and the nearest pill."""
    stranding: float = tunable(25.0, 0.0, 100.0)
    """The cost, in points, of each separate run of pills that she leaves."""
    clear: float = tunable(200.0, 0.0, 1000.0)
    """The worth, in points, of clearing the level."""
    fruit: float = tunable(0.7, 0.0, 1.0)
    """The share of a fruit's worth that counts already when she is next to it."""
    hunt: float = tunable(0.8, 0.0, 1.0)
    """The share of their points that counts already for blue ghosts that she can reach in time."""
    greed: float = tunable(2000.0, 0.0, 2900.0)
    """The points that a power pill must bring to be worth eating without a proof, on levels where
    the ghosts stay blue for three seconds or more."""
    greed_brief: float = tunable(1300.0, 0.0, 2900.0)
    """The points that it must bring on levels where they stay blue for one second."""
    ambush: float = tunable(700.0, 0.0, 2000.0)
    """The worth, in points, of being at a power pill with all the ghosts near her."""
    patience: int = tunable(600, 100, 3000, least=1, most=10_000)
    """The frames without a pill over which `greed` falls to nothing and pills double in worth."""
    fruit_bonus: float = tunable(2000.0, 0.0, 5000.0)
    """The points that any fruit is worth beyond its score, so that she passes over no cherry."""
    stake: float = tunable(0.05, 0.0, 0.5)
    """The share of the game's remaining points that is added to `twin_death` on her last life. With
    more lives it is divided by the square of their number."""

    # The search for a proof.
    herd_patience: int = 7200
    """The frames for which each power pill is saved for a proof, after which `greed` decides. With
    0, no proof is looked for."""
    herd_width: int = limited(500, least=5, most=MOST_WIDTH)
    """The nodes in each layer of the search for a proof."""
    herd_horizon: int = limited(1200, least=8, most=10_000)
    """The frames of play that the search for a proof looks ahead."""
    herd_margin: int = limited(14, least=8, most=64)
    """The pixels that a proof must keep between her and any ghost that can catch her."""

    def __post_init__(self) -> None:
        super().__post_init__()
        check_stride(self)


class Weights(Struct):
    """The parameters, and the values that `Search` works out from them before each search."""

    params: Params
    urgency: Float  # The factor on the worth of pills: 1, and more the longer she has eaten none.
    power_price: Float  # The points that she gives up by eating a power pill now.
    ambush_worth: Float  # `Params.ambush`, or 0 while the power pills are saved for a proof.
    pursuit_cost: Float  # `Params.pursuit`, scaled by `Params.caution` where that applies.
    reversal_cost: Float  # `Params.reversal`, scaled in the same way.
    tail_cost: Float  # The points a frame for having Blinky upon her, or 0 if the bot never stalls.
