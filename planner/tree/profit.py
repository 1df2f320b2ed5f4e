"""The profit function of Foderaro et al. (2016), section VI-B, with a function for each equation.

Profit is weighted reward less weighted risk. Reward comes from pills, power pills, blue ghosts and
moving towards the fruit, which the paper calls the bonus. Risk comes from the other ghosts being
near, and from capture. Throughout, `rho` is a distance from Ms. Pac-Man in pixels along the
corridors, and `rho_next` is the same distance after her move.
"""

from mspacbot.model.arcade.ghosts import is_dangerous, is_edible
from mspacbot.model.arcade.grid import FAR, PILL_KIND, distance
from mspacbot.model.arcade.state import ROAMING, State
from mspacbot.model.foderaro import stepping as paper
from mspacbot.model.foderaro.laws import SCATTER, heaviside, sign
from mspacbot.model.jit import kernel
from mspacbot.planner.common.arcade.tiles import fruit_tile

from .params import TreeParams

TILE_SIZE = 8  # pixels
INFINITE = TILE_SIZE * FAR  # pixels

PILL, POWER_PILL, EMPTY = 1, -1, 0
"""The entries of the paper's pill matrix D, which are also those of `PILL_KIND`."""

_LEAST_RHO = TILE_SIZE / 2
"""Pixels. A ghost on her own tile counts as this far away, since equation 43 divides by rho."""


@kernel
def total_reward(
    params: TreeParams, pill: float, power: float, ghost: float, bonus: float
) -> float:
    """Equation 32, V: the weighted sum of the rewards d, p, f and b."""
    return (
        params.omega_d * pill
        + params.omega_p * power
        + params.omega_f * ghost
        + params.omega_b * bonus
    )


@kernel
def pill_reward(entry: int) -> float:
    """Equation 33, d, for the entry of the pill matrix that Ms. Pac-Man reaches."""
    return 1.0 if entry == PILL else 0.0


@kernel
def ghost_distance(state: State, who: int, tile: int) -> int:
    """Equation 34, rho, from a tile to ghost `who`. It is infinite for one in the pen or eaten."""
    ghost = state.ghosts[who]
    if ghost.status != ROAMING:
        return INFINITE
    return TILE_SIZE * distance(state.maze, tile, ghost.tile)


@kernel
def power_pill_reward(params: TreeParams, state: State, entry: int) -> float:
    """Equation 35, p, for the entry of the pill matrix that Ms. Pac-Man reaches."""
    reward = 0.0
    if entry == POWER_PILL:
        for who in range(4):
            reward += ambush_reward(params, ghost_distance(state, who, state.pac.tile))
    return reward


@kernel
def ambush_reward(params: TreeParams, rho: float) -> float:
    """Equation 36, g: what one ghost adds to the reward for a power pill."""
    too_far = params.theta_minus * heaviside(rho - params.rho_d)
    near_enough = params.theta_plus * heaviside(params.rho_d - rho)
    return too_far + near_enough


@kernel
def ghost_reward(evading: int) -> float:
    """Equation 37, f, for reaching a ghost while `evading` of them, itself included, are blue.

    The equation's factor P, the chance that the ghost comes this way, is left out. The ghost's
    course is drawn with that chance, so the meeting already happens only that often.
    """
    return chain_factor(evading)


@kernel
def chain_factor(evading: int) -> float:
    """Equation 38, zeta: 1, 4, 9 and 16 for the four ghosts in turn."""
    return (5.0 - evading) ** 2


@kernel
def bonus_potential(params: TreeParams, rho: float) -> float:
    """Equation 39, U_b: the fruit's attractive potential."""
    return rho * rho if rho <= params.rho_b else 0.0


@kernel
def bonus_force(params: TreeParams, rho: float, rho_next: float) -> float:
    """Equation 40, F_b: the fall of the fruit's potential along a move within its reach."""
    if max(rho, rho_next) > params.rho_b:
        return 0.0
    return bonus_potential(params, rho) - bonus_potential(params, rho_next)


@kernel
def bonus_reward(params: TreeParams, state: State, came_from: int) -> float:
    """Equation 41, b: 1 if the move from tile `came_from` was towards the fruit, and -1 if away."""
    if not state.fruit.active:
        return 0.0
    fruit = fruit_tile(state)
    rho = TILE_SIZE * distance(state.maze, came_from, fruit)
    rho_next = TILE_SIZE * distance(state.maze, state.pac.tile, fruit)
    return sign(bonus_force(params, rho, rho_next))


@kernel
def total_risk(params: TreeParams, state: State, came_from: int) -> float:
    """Equation 42, R, after a move from tile `came_from`. Capture is counted separately."""
    risk = 0.0
    for who in range(4):
        if is_dangerous(state.ghosts[who]):
            rho_next = ghost_distance(state, who, state.pac.tile)
            if paper.mode(state, who) == SCATTER:
                risk += scatter_risk(params, ghost_distance(state, who, came_from), rho_next)
            else:
                risk += pursuit_risk(params, rho_next)
    return risk


@kernel
def ghost_potential(params: TreeParams, rho: float) -> float:
    """Equation 43, U_G: a ghost's repulsive potential."""
    if rho > params.rho_0:
        return 0.0
    return (1 / max(rho, _LEAST_RHO) - 1 / params.rho_0) ** 2


@kernel
def ghost_force(params: TreeParams, rho: float, rho_next: float) -> float:
    """Equation 44, F_G: the fall of a ghost's potential along a move."""
    return ghost_potential(params, rho) - ghost_potential(params, rho_next)


@kernel
def scatter_risk(params: TreeParams, rho: float, rho_next: float) -> float:
    """Equation 45: 1 for a move towards a ghost in scatter mode, and -1 for one away from it."""
    return -sign(ghost_force(params, rho, rho_next))


@kernel
def pursuit_risk(params: TreeParams, rho: float) -> float:
    """Equation 46: the risk of a ghost in pursuit."""
    return ghost_potential(params, rho)


@kernel
def capture_risk(params: TreeParams) -> float:
    """Equation 47: the risk of sharing a tile with a dangerous ghost."""
    return params.chi


@kernel
def profit(params: TreeParams, reward: float, risk: float) -> float:
    """Equations 3 and 48. They are printed with a plus, but risk must lower the profit."""
    return params.omega_v * reward - params.omega_r * risk


@kernel
def count_evading(state: State) -> int:
    """How many ghosts can be eaten, which is the sum in equation 38."""
    count = 0
    for who in range(4):
        if is_edible(state.ghosts[who]):
            count += 1
    return count


@kernel
def ghost_profit(params: TreeParams, evading: int) -> float:
    """The profit of eating a ghost while `evading` of them, itself included, are blue."""
    reward = total_reward(params, pill=0.0, power=0.0, ghost=ghost_reward(evading), bonus=0.0)
    return profit(params, reward, risk=0.0)


@kernel
def tile_profit(
    params: TreeParams, state: State, came_from: int, ate_pill: bool, frames: int
) -> float:
    """The profit of a move to a new tile, apart from any meeting with a ghost.

    The paper sums the terms that depend on distance on every frame. Distances here are between
    tiles, so those terms are worked out once and multiplied by the frames.

    Args:
        params: The weights.
        state: The game after the move.
        came_from: Ms. Pac-Man's tile before it.
        ate_pill: Whether she ate a pill or a power pill on arriving.
        frames: How long the move took.
    """
    entry = PILL_KIND[state.maze, state.pac.tile] if ate_pill else EMPTY
    reward = total_reward(
        params,
        pill=pill_reward(entry),
        power=power_pill_reward(params, state, entry),
        ghost=0.0,
        bonus=frames * bonus_reward(params, state, came_from),
    )
    return profit(params, reward, frames * total_risk(params, state, came_from))
