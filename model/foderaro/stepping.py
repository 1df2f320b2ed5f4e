"""Foderaro's model of the game, on the same state record as the arcade's.

Speeds, targets, turns and capture follow `laws`. What the paper leaves unsaid (the pen, eyes,
fruit, timers, reversals, pauses and the course of a game) is the arcade model's.
"""

from mspacbot.model.arcade import stepping as arcade
from mspacbot.model.arcade.chance import random_byte
from mspacbot.model.arcade.collisions import collide
from mspacbot.model.arcade.fruit import try_eating_fruit
from mspacbot.model.arcade.ghosts import advance, at_centre, move_eyes, run_down_fright
from mspacbot.model.arcade.grid import EXITS, SLOW, can_go, centre_of, tile_at, wrap
from mspacbot.model.arcade.levels import ELROY_FULL_MAZE
from mspacbot.model.arcade.pac import eat_pill, is_blocked
from mspacbot.model.arcade.pen import release_by_count
from mspacbot.model.arcade.pills import has_pill, pills_eaten
from mspacbot.model.arcade.state import RETURNING, ROAMING, State
from mspacbot.model.arcade.targeting import is_junction
from mspacbot.model.codes import BLINKY, INKY, NONE, PINKY, PLAYING
from mspacbot.model.jit import kernel, routine

from . import laws
from .laws import EVASION, PURSUIT, SCATTER


@kernel
def mode(state: State, who: int) -> int:
    """The paper's delta: `PURSUIT`, `EVASION` or `SCATTER`."""
    if state.ghosts[who].blue:
        return EVASION
    return SCATTER if state.wave_timer < laws.SCATTER_FRAMES else PURSUIT


@kernel
def target(state: State, who: int, x: int, y: int) -> tuple[int, int]:
    """The pixel that a ghost in pursuit makes for when it stands at (x, y)."""
    pac_x, pac_y, control = state.pac.x + 0, state.pac.y + 0, state.pac.dir
    if who == BLINKY:
        return laws.blinky_target(pac_x, pac_y)
    if who == PINKY:
        return laws.pinky_target(pac_x, pac_y, control)
    if who == INKY:
        blinky = state.ghosts[BLINKY]
        return laws.inky_target(pac_x, pac_y, control, blinky.x, blinky.y)
    return laws.sue_target(pac_x, pac_y, x, y)


def targets(state: State) -> tuple[tuple[int, int] | None, ...]:
    """Each ghost's target in pixels, or None unless it is out in the maze and in pursuit."""
    return tuple(
        target(state, who, int(ghost.x), int(ghost.y))
        if ghost.status == ROAMING and mode(state, who) == PURSUIT
        else None
        for who, ghost in enumerate(state.ghosts)
    )


@kernel
def admissible(maze: int, tile: int, heading: int) -> int:
    """A ghost's action space, as bits: a tile's exits but for the way back."""
    return EXITS[maze, tile] & ~(1 << (heading ^ 2))


@routine
def junction_turn(state: State, who: int, tile: int, heading: int) -> int:
    """The way a ghost in pursuit leaves the centre of a tile that it entered going `heading`."""
    x, y = centre_of(tile)
    target_x, target_y = target(state, who, x, y)
    xi_x, xi_y = laws.target_error(x, y, target_x, target_y)
    return laws.ghost_control(xi_x, xi_y, admissible(state.maze, tile, heading))


@kernel
def uniform_way(state: State, ways: int) -> int:
    """Any of the directions whose bits are set, each as likely (section V-C)."""
    way = random_byte(state) & 3
    while ways and not ways >> way & 1:
        way = random_byte(state) & 3
    return way


@kernel
def _pixels(speed: float, frame: int) -> int:
    """A frame's whole pixels at a speed. The frame count carries the fractions."""
    return int(speed * frame) - int(speed * (frame - 1))


@kernel
def _ghost_speed(state: State, who: int) -> float:
    delta, slowed = mode(state, who), SLOW[state.maze, state.ghosts[who].tile]
    if who == BLINKY and delta != EVASION and not slowed:
        return laws.blinky_speed(state.level, ELROY_FULL_MAZE - pills_eaten(state))
    return laws.ghost_speed(state.level, delta, slowed)


@kernel
def _move_ghost(state: State, who: int) -> None:
    """Equation 17, a pixel at a time. The choice falls on the junction's centre."""
    ghost = state.ghosts[who]
    for _ in range(_pixels(_ghost_speed(state, who), state.frame)):
        if at_centre(ghost.x, ghost.y):
            tile = tile_at(ghost.x, ghost.y)
            ways = admissible(state.maze, tile, ghost.dir)
            if is_junction(ways) and mode(state, who) == PURSUIT:
                ghost.turn = junction_turn(state, who, tile, ghost.dir)
            elif is_junction(ways):
                ghost.turn = uniform_way(state, ways)
        advance(state, who, 1)


@kernel
def _move_pac(state: State, stick: int) -> None:
    """Equation 10, a pixel at a time. Pills slow her for a whole tile and never stop her."""
    pac = state.pac
    pac.stall = 0
    for _ in range(
        _pixels(laws.pac_speed(state.level, state.fright > 0, pac.just_ate), state.frame)
    ):
        if stick != NONE and can_go(state.maze, pac.tile, stick):
            pac.dir = stick
        elif is_blocked(state):
            pac.just_ate = False
            return
        x, y = laws.next_position(pac.x, pac.y, 1, pac.dir)
        centre_x, centre_y = centre_of(pac.tile)
        if pac.dir & 1:  # she cuts corners (section II)
            y += (centre_y > y) - (centre_y < y)
        else:
            x += (centre_x > x) - (centre_x < x)
        pac.x, pac.y = wrap(x), y
        tile = tile_at(pac.x, pac.y)
        pac.just_ate &= tile == pac.tile
        pac.tile = tile
        try_eating_fruit(state)
        if has_pill(state, tile):
            eat_pill(state)


@kernel
def _capture(state: State) -> bool:
    """Equation 14: she and a ghost share a tile."""
    for who in range(4):
        ghost = state.ghosts[who]
        if ghost.tile == state.pac.tile and ghost.status < RETURNING:
            collide(state, who, 0)
            return True
    return False


@routine
def step(state: State, stick: int) -> None:
    """Advance one frame with the stick held one way, as `arcade.step` does."""
    if state.phase != PLAYING or state.pills_left == 0:
        arcade.step(state, stick)
        return
    state.frame += 1
    state.clock = (state.clock + 1) % 6
    _move_pac(state, stick)
    if not _capture(state):  # tested after each side's move, so nobody passes through
        for who in range(4):
            if state.ghosts[who].status == ROAMING:
                _move_ghost(state, who)
        _capture(state)
    for _tick in range(2):
        move_eyes(state)
        if state.fright:
            run_down_fright(state)
    release_by_count(state)
    arcade.end_frame(state)
