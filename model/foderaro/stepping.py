"""The model of Foderaro et al. (2016), played on the same state record as the exact arcade model.

In a frame Ms. Pac-Man moves, and then the ghosts do, a pixel at a time. Speeds, targets, turns and
capture follow the equations in `laws.py`. What the paper leaves unsaid is left to the arcade model:
the pen, eyes, fruit, timers, reversals, pauses and the course of a game.

`who` is a ghost's number, from `BLINKY` to `SUE`.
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
from mspacbot.model.codes import BLINKY, INKY, LEFT, NONE, PINKY, PLAYING, RIGHT
from mspacbot.model.jit import kernel, routine

from . import laws
from .laws import EVASION, PURSUIT, SCATTER

_TICKS_A_FRAME = 2  # The machine moves eyes and counts down fright twice in a frame.
_CLOCK_PERIOD = 6  # `State.clock` counts the frames of a tenth of a second.
_FIRST_TICK = 0


@kernel
def mode(state: State, who: int) -> int:
    """A ghost's mode, the paper's delta: `PURSUIT`, `EVASION` or `SCATTER`."""
    if state.ghosts[who].blue:
        return EVASION
    return SCATTER if state.wave_timer < laws.SCATTER_FRAMES else PURSUIT


@kernel
def target(state: State, who: int, x: int, y: int) -> tuple[int, int]:
    """The pixel that a ghost in pursuit makes for when it stands at (x, y)."""
    pac = state.pac
    if who == BLINKY:
        return laws.blinky_target(pac.x, pac.y)
    if who == PINKY:
        return laws.pinky_target(pac.x, pac.y, pac.dir)
    if who == INKY:
        blinky = state.ghosts[BLINKY]
        return laws.inky_target(pac.x, pac.y, pac.dir, blinky.x, blinky.y)
    return laws.sue_target(pac.x, pac.y, x, y)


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
    """A ghost's action space: a tile's exits, except back against `heading`.

    Returns:
        A mask in which bit `d` stands for direction `d`, as in `EXITS`.
    """
    back = heading ^ 2
    return EXITS[maze, tile] & ~(1 << back)


@routine
def junction_turn(state: State, who: int, tile: int, heading: int) -> int:
    """The direction in which a ghost in pursuit leaves a tile that it entered going `heading`."""
    x, y = centre_of(tile)
    target_x, target_y = target(state, who, x, y)
    xi_x, xi_y = laws.target_error(x, y, target_x, target_y)
    return laws.ghost_control(xi_x, xi_y, admissible(state.maze, tile, heading))


@kernel
def random_direction(state: State, directions: int) -> int:
    """Draw evenly from a mask of directions (section V-C), with the state's random generator.

    From an empty mask, it draws any of the four.
    """
    direction = random_byte(state) % 4
    while directions and not directions >> direction & 1:
        direction = random_byte(state) % 4
    return direction


@kernel
def _pixels_in_frame(speed: float, frame: int) -> int:
    """The whole pixels moved in a frame. Over many frames, they add up to the speed."""
    return int(speed * frame) - int(speed * (frame - 1))


@kernel
def _ghost_speed(state: State, who: int) -> float:
    ghost_mode, in_tunnel = mode(state, who), SLOW[state.maze, state.ghosts[who].tile]
    if who == BLINKY and ghost_mode != EVASION and not in_tunnel:
        # The machine counts down from the same number in every maze, whatever it really holds.
        return laws.blinky_speed(state.level, ELROY_FULL_MAZE - pills_eaten(state))
    return laws.ghost_speed(state.level, ghost_mode, in_tunnel)


@kernel
def _move_ghost(state: State, who: int) -> None:
    """Equation 17, a pixel at a time. A ghost chooses its turn on the centre of a junction."""
    ghost = state.ghosts[who]
    for _ in range(_pixels_in_frame(_ghost_speed(state, who), state.frame)):
        if at_centre(ghost.x, ghost.y):
            tile = tile_at(ghost.x, ghost.y)
            directions = admissible(state.maze, tile, ghost.dir)
            if is_junction(directions):
                if mode(state, who) == PURSUIT:
                    ghost.turn = junction_turn(state, who, tile, ghost.dir)
                else:
                    ghost.turn = random_direction(state, directions)
        advance(state, who, 1)


@kernel
def _move_pac(state: State, stick: int) -> None:
    """Equation 10, a pixel at a time.

    In the paper a pill slows Ms. Pac-Man for a whole tile, where on the machine it stops her for a
    moment. So `just_ate` stays set here until she leaves the tile, and `stall` is not used.
    """
    pac = state.pac
    pac.stall = 0
    speed = laws.pac_speed(state.level, state.fright > 0, pac.just_ate)
    for _ in range(_pixels_in_frame(speed, state.frame)):
        if stick != NONE and can_go(state.maze, pac.tile, stick):
            pac.dir = stick
        elif is_blocked(state):
            pac.just_ate = False
            return
        x, y = laws.next_position(pac.x, pac.y, 1, pac.dir)
        # She cuts corners (section II), by drifting to the middle of the corridor as she goes.
        centre_x, centre_y = centre_of(pac.tile)
        if pac.dir == LEFT or pac.dir == RIGHT:
            y += laws.sign(centre_y - y)
        else:
            x += laws.sign(centre_x - x)
        pac.x, pac.y = wrap(x), y
        tile = tile_at(pac.x, pac.y)
        if tile != pac.tile:
            pac.tile, pac.just_ate = tile, False
        try_eating_fruit(state)
        if has_pill(state, tile):
            eat_pill(state)


@kernel
def _meet_ghost(state: State) -> bool:
    """Equation 14: if a ghost shares Ms. Pac-Man's tile, one eats the other. Tell if one does."""
    for who in range(4):
        ghost = state.ghosts[who]
        if ghost.tile == state.pac.tile and ghost.status < RETURNING:
            collide(state, who, _FIRST_TICK)
            return True
    return False


@routine
def step(state: State, stick: int) -> None:
    """Advance one frame with the stick held one way (`codes.UP` to `codes.NONE`)."""
    if state.phase != PLAYING or state.pills_left == 0:
        arcade.step(state, stick)
        return
    state.frame += 1
    state.clock = (state.clock + 1) % _CLOCK_PERIOD
    _move_pac(state, stick)
    # Meetings are tested after each side's move, so that nobody passes through another.
    if not _meet_ghost(state):
        for who in range(4):
            if state.ghosts[who].status == ROAMING:
                _move_ghost(state, who)
        _meet_ghost(state)
    for _tick in range(_TICKS_A_FRAME):
        move_eyes(state)
        if state.fright:
            run_down_fright(state)
    release_by_count(state)
    arcade.end_frame(state)
