"""The parameters of `tree`. Equations and sections are those of Foderaro et al. (2016)."""

from dataclasses import dataclass

from mspacbot.planner.common.params import MOST, Parameters, limited, tunable

MAX_HORIZON = 600
"""Frames. The prediction of the best branch has room for no more."""


@dataclass(frozen=True)
class TreeParams(Parameters):
    """Compiled code gets these as a record with the same fields. Weights have no unit."""

    # These weights and distances have the paper's values (section VII-B).
    omega_v: float = 1.0
    """The weight of reward in the profit."""
    omega_r: float = tunable(0.4, 0.1, 4.0)
    """The weight of risk in the profit."""
    omega_d: float = 8.0
    """The reward for a pill."""
    omega_p: float = tunable(3.0, 0.0, 30.0)
    """The weight of the reward for a power pill."""
    omega_f: float = tunable(15.0, 0.0, 100.0)
    """The weight of the reward for eating a ghost."""
    omega_b: float = tunable(0.5, 0.0, 4.0)
    """The reward for each frame of moving towards the fruit."""
    chi: float = 20_000.0
    """The risk of being caught."""
    theta_minus: float = tunable(-2.2, -10.0, 0.0, least=-MOST)
    """What each ghost beyond `rho_d` adds to the reward for a power pill."""
    theta_plus: float = 1.0
    """What each ghost within `rho_d` adds to the reward for a power pill."""
    rho_0: float = limited(150.0, least=1)
    """Pixels within which a ghost is a risk."""
    rho_b: float = 129.0
    """Pixels within which the fruit attracts Ms. Pac-Man."""

    # The paper leaves these open. They are the best of 14 trials with benchmarks/open_tree.py.
    rho_d: float = tunable(109.0, 16.0, 160.0)
    """Pixels within which a ghost makes a power pill worth eating."""
    horizon: int = tunable(153, 60, 280, least=1, most=MAX_HORIZON)
    """Frames for which each branch is played."""
    discount: float = tunable(0.992, 0.96, 1.0, most=1)
    """The factor by which profit shrinks for each frame that it lies ahead."""
    tolerance: int = tunable(0, 0, 8)
    """Pixels by which anyone may depart from the prediction before a new tree is grown."""

    # The paper does not have these.
    follow: float = tunable(1.0, 0.05, 1.0, most=1)
    """The share of the horizon after which a new tree is grown."""
    pull: float = tunable(0.3, 0.01, 2.0)
    """Profit per tile gained on the nearest pill, which may lie beyond the horizon."""
    patience: int = limited(300, least=1)
    """Frames without a pill after which `pull` has doubled. It grows with their square."""
    exact_model: bool = False
    """Whether to predict with the exact arcade model in place of the paper's."""
