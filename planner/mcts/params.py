"""The parameters of `mcts`. Symbols, sections and tables are those of Pepels et al. (2014)."""

from dataclasses import dataclass

from mspacbot.planner.common.params import Parameters, limited, tunable


@dataclass(frozen=True)
class MctsParams(Parameters):
    """Compiled code gets these as a record with the same fields.

    A tile is 4 of the paper's units. Rewards and survival rates run from 0 to 1.
    """

    budget: int = limited(6_000, least=1)
    """Frames simulated for a decision, when there is no time limit."""

    # These are the enhancements that the paper's Table II turns off one by one.
    variable_depth: bool = True
    """Whether the tree's depth is limited by `path_limit`. If not, it is by `edge_limit`."""
    strategy: bool = True
    """Whether play-outs follow the simulation strategies of section IV-F, and are not random."""
    reuse: bool = True
    """Whether a search starts from the last one's tree."""
    decay: float = tunable(0.6, 0.1, 1.0, most=1)
    """Gamma: the share of the old statistics that each search keeps. At 1, nothing decays."""
    long_term: bool = True
    """Whether rewards favour whole edges, quick hunts and power pills that pay (section IV-G)."""

    maximum_backup: bool = True
    """Whether a node is worth as much as its best child. If not, it is worth its mean."""
    exact_ghosts: bool = True
    """Whether simulated ghosts choose as the arcade's do. If not, they follow the paper."""
    path_limit: int = tunable(10, 4, 24, least=1, most=1000)
    """T_path: tiles from the root beyond which a node gets no children."""
    simulation_limit: int = tunable(15, 4, 40, most=1000)
    """T_simulation: tiles by which a simulation is longer than `path_limit`."""
    edge_limit: int = limited(5, least=1, most=1000)
    """The tree's depth in edges, without `variable_depth`."""
    min_survival: float = tunable(0.6, 0.3, 0.95, most=1)
    """T_survival: the survival rate above which a move counts as safe."""
    exploration: float = tunable(1.0, 0.02, 1.5)
    """C: the weight that UCT gives to trying children with few visits."""
    min_visits: int = tunable(3, 1, 15, least=1)
    """T: the visits that every child gets in a search before UCT chooses among them."""
    edge_power: float = tunable(1.2, 1.0, 2.0, least=1, most=2)
    """The exponent p of R_edge. Clearing an edge of n pills is worth n ** p pills."""
    ghost_threshold: float = tunable(0.3, 0.0, 0.6)
    """The ghost reward that a power pill must bring, or the pill reward is 0."""

    # The paper does not have these.
    shortest_fright: int = 240
    """Ticks, of which a second has 120. Where fright is shorter, a power pill counts as a pill."""
    turn_back: float = tunable(0.8, 0.5, 1.0)
    """The factor on the value of turning back, when the move is chosen."""
    patience: int = tunable(300, 60, 900)
    """Frames without a pill after which Ms. Pac-Man takes the safe move nearest to one."""
