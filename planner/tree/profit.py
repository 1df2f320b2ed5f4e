"""Section VI-B: the profit function. `weights` is a record of `Params`; distances are pixels."""

from mspacbot.model.arcade.ghosts import is_dangerous, is_edible
from mspacbot.model.arcade.grid import FAR, PILL_KIND, distance
from mspacbot.model.arcade.state import ROAMING, State
from mspacbot.model.foderaro import stepping as paper
from mspacbot.model.foderaro.laws import SCATTER
from mspacbot.model.jit import kernel
from mspacbot.model.records import Record
from mspacbot.planner.common.arcade.tiles import fruit_tile

INFINITE = 8 * FAR


@kernel
def total_reward(weights: Record, pill: float, power: float, ghost: float, bonus: float) -> float:
    """Equation 32, V."""
    return (
        weights.omega_d * pill
        + weights.omega_p * power
        + weights.omega_f * ghost
        + weights.omega_b * bonus
    )


@kernel
def pill_reward(entry: int) -> float:
    """Equation 33, d, for the entry of the pill matrix that she reaches."""
    return 1.0 if entry == 1 else 0.0


@kernel
def ghost_distance(state: State, who: int, tile: int) -> int:
    """Equation 34, rho, along the corridors. It is infinite for a ghost in the pen or eaten."""
    ghost = state.ghosts[who]
    return 8 * distance(state.maze, tile, ghost.tile) if ghost.status == ROAMING else INFINITE


@kernel
def power_pill_reward(weights: Record, state: State, entry: int) -> float:
    """Equation 35, p."""
    reward = 0.0
    if entry == -1:
        for who in range(4):
            reward += ambush_reward(weights, ghost_distance(state, who, state.pac.tile))
    return reward


@kernel
def ambush_reward(weights: Record, rho: float) -> float:
    """Equation 36, g."""
    return weights.theta_minus * (rho >= weights.rho_d) + weights.theta_plus * (
        weights.rho_d >= rho
    )


@kernel
def ghost_reward(evading: int) -> float:
    """Equation 37, f, for reaching a ghost while `evading` of them, itself included, evade.

    Its factor P is not here: the ghost's course is drawn by P, so she meets it that often.
    """
    return chain_factor(evading)


@kernel
def chain_factor(evading: int) -> float:
    """Equation 38, zeta."""
    return (5.0 - evading) ** 2


@kernel
def bonus_potential(weights: Record, rho: float) -> float:
    """Equation 39, U_b."""
    return rho * rho if rho <= weights.rho_b else 0.0


@kernel
def bonus_force(weights: Record, rho: float, rho_next: float) -> float:
    """Equation 40, F_b, along her move: the fall of the potential, within its reach."""
    if max(rho, rho_next) > weights.rho_b:
        return 0.0
    return bonus_potential(weights, rho) - bonus_potential(weights, rho_next)


@kernel
def _sign(value: float) -> float:
    return 1.0 if value > 0 else -1.0 if value < 0 else 0.0


@kernel
def bonus_reward(weights: Record, state: State, came_from: int) -> float:
    """Equation 41, b."""
    if not state.fruit.active:
        return 0.0
    fruit = fruit_tile(state)
    rho = 8 * distance(state.maze, came_from, fruit)
    return _sign(bonus_force(weights, rho, 8 * distance(state.maze, state.pac.tile, fruit)))


@kernel
def total_risk(weights: Record, state: State, came_from: int) -> float:
    """Equation 42, R, short of capture."""
    risk = 0.0
    for who in range(4):
        if is_dangerous(state.ghosts[who]):
            rho = ghost_distance(state, who, state.pac.tile)
            if paper.mode(state, who) == SCATTER:
                risk += scatter_risk(weights, ghost_distance(state, who, came_from), rho)
            else:
                risk += pursuit_risk(weights, rho)
    return risk


@kernel
def ghost_potential(weights: Record, rho: float) -> float:
    """Equation 43, U_G. A ghost on her own tile counts as half a tile away."""
    if rho > weights.rho_0:
        return 0.0
    return (1 / max(rho, 4.0) - 1 / weights.rho_0) ** 2


@kernel
def ghost_force(weights: Record, rho: float, rho_next: float) -> float:
    """Equation 44, F_G, along her move: the fall of the potential."""
    return ghost_potential(weights, rho) - ghost_potential(weights, rho_next)


@kernel
def scatter_risk(weights: Record, rho: float, rho_next: float) -> float:
    """Equation 45: 1 for a move against the force, which is towards the ghost."""
    return -_sign(ghost_force(weights, rho, rho_next))


@kernel
def pursuit_risk(weights: Record, rho: float) -> float:
    """Equation 46."""
    return ghost_potential(weights, rho)


@kernel
def capture_risk(weights: Record) -> float:
    """Equation 47."""
    return weights.chi


@kernel
def profit(weights: Record, reward: float, risk: float) -> float:
    """Equations 3 and 48. They are printed with a plus, but risk must lower the profit."""
    return weights.omega_v * reward - weights.omega_r * risk


@kernel
def count_evading(state: State) -> int:
    count = 0
    for who in range(4):
        count += is_edible(state.ghosts[who])
    return count


@kernel
def tile_profit(weights: Record, state: State, came_from: int, ate: bool, frames: int) -> float:
    """The profit of the frames that brought her to a new tile, meetings with ghosts apart."""
    entry = PILL_KIND[state.maze, state.pac.tile] if ate else 0
    power = power_pill_reward(weights, state, entry)
    bonus = frames * bonus_reward(weights, state, came_from)
    reward = total_reward(weights, pill_reward(entry), power, 0.0, bonus)
    return profit(weights, reward, frames * total_risk(weights, state, came_from))
