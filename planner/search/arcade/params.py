"""The search's parameters. Values are in points of the game's score."""

from dataclasses import dataclass

from mspacbot.planner.common.params import Parameters, limited, tunable
from mspacbot.planner.search.strides import check_stride


@dataclass(frozen=True)
class Params(Parameters):
    budget: int = limited(40_000, least=1, most=10**7)
    """Simulated frames for one search. Live play uses fewer when they do not fit the frame."""
    horizon: int = tunable(256, 96, 480, least=1, most=10_000)
    """Frames of play that a plan covers."""
    stride: int = tunable(8, 4, 12, least=1, most=10_000)
    """Frames for which the stick is held between choices."""
    renew: int = tunable(16, 4, 32, least=1, most=10_000)
    """Frames after which a plan that still holds is searched again."""
    discount: float = tunable(0.998, 0.99, 0.9999, most=1)
    """Per frame."""
    per_place: int = tunable(2, 1, 6, least=1, most=10_000)
    """Nodes of one layer that may share a tile and a facing."""
    per_region: float = tunable(0.35, 0.15, 1.0)
    """The share of a layer that may lie in one region of 8 by 8 tiles."""

    margin: int = tunable(22, 8, 24)
    """Pixels to keep from a ghost that can catch her."""
    closeness: float = tunable(2.0, 0.0, 40.0)
    """The cost of a pixel inside the margin, per frame."""
    early: int = tunable(1, 0, 2)
    """Frames by which the keys land early for one twin of each plan."""
    late: int = tunable(3, 0, 4)
    """Frames by which they land late for the other."""
    twin_frames: int = tunable(64, 0, 160)
    """How far ahead the twins are played."""
    twin_death: float = tunable(3000.0, 0.0, 10_000.0)
    twin_astray: float = tunable(60.0, 0.0, 300.0)
    """The cost of a twin that misses a turn."""
    stall_death: float = limited(5000.0)
    """On a machine that stalls often: the cost of a change of stick that she would not survive if
    a stall held it back. Less, if that would only bring a ghost nearer."""
    reversal: float = tunable(300.0, 0.0, 2000.0)
    """The cost of turning back with a ghost upon her. A turn can be pressed early, but this cannot:
    each frame that its key is late loses her two."""
    pursuit: float = tunable(40.0, 0.0, 200.0)
    """The cost, per frame, of a ghost upon her. Both fall away with its distance in the maze."""
    caution: float = tunable(0.15, 0.0, 1.0)
    """The share of those two costs that counts before level 21, while she can outrun the ghosts."""
    doubt: float = tunable(300.0, 0.0, 2000.0)
    """The cost of a place that a ghost could have reached by another random turn."""
    doubt_frames: int = tunable(64, 16, 160, least=1, most=10_000)

    travel: float = tunable(2.0, 0.2, 8.0)
    """The cost of a tile between her and the nearest pill."""
    stranding: float = tunable(25.0, 0.0, 100.0)
    """The cost of each separate run of pills that is left."""
    clear: float = tunable(200.0, 0.0, 1000.0)
    fruit: float = tunable(0.7, 0.0, 1.0)
    """The share of a fruit's value that being next to it is worth."""
    hunt: float = tunable(0.8, 0.0, 1.0)
    """The share of their value that blue ghosts within reach are worth."""
    greed: float = tunable(2000.0, 0.0, 2900.0)
    """With no proof to wait for: what a power pill must bring, when ghosts stay blue for long."""
    greed_brief: float = tunable(1300.0, 0.0, 2900.0)
    """The same, when they stay blue for one second."""
    ambush: float = tunable(700.0, 0.0, 2000.0)
    """The worth of having all the ghosts near her, and her near a power pill."""
    patience: int = tunable(600, 100, 3000, least=1, most=10_000)
    """Frames without a pill over which greed runs out and pills double in worth."""
    fruit_bonus: float = tunable(2000.0, 0.0, 5000.0)
    """What any fruit is worth beyond its points, so that not even a cherry is passed over."""
    stake: float = tunable(0.05, 0.0, 0.5)
    """The share of the rest of the game that a twin's death costs as well, on her last life. With
    n lives it costs that over n squared."""

    herd_patience: int = 7200
    """Frames for which each power pill is kept for a proof. Then `greed` decides; at once, if 0."""
    herd_width: int = limited(500, least=5, most=8000)
    """Nodes in a layer of the search for a proof."""
    herd_horizon: int = limited(1200, least=8, most=10_000)
    """Frames of herding and chasing that it covers."""
    herd_margin: int = limited(14, least=8, most=64)
    """Pixels that it keeps from a ghost that can catch her."""

    def __post_init__(self) -> None:
        super().__post_init__()
        check_stride(self)
