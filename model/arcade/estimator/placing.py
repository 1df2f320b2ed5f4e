"""Put an actor where it was seen, leaving a state that the rules could have reached."""

from mspacbot.model.codes import BLINKY, DOWN, DX, DY, LEFT, LOOKS_EYES, NONE, RIGHT, UP
from mspacbot.model.estimator.measurement import Sprite
from mspacbot.model.jit import kernel, routine
from mspacbot.model.records import Record

from ..grid import OPEN, TILES, can_go, tile_at, wrap
from ..pen import DOOR_X, DOOR_Y, FLOOR_Y, TOP_Y, home_x
from ..state import ENTERING, LEAVING, RETURNING, ROAMING, WAITING, State
from ..targeting import choose_turn


@kernel
def _in_pen(sprite: Sprite) -> bool:
    return abs(sprite.x - DOOR_X) <= 18 and DOOR_Y + 1 < sprite.y <= FLOOR_Y + 2


@kernel
def _in_corridor(state: State, sprite: Sprite) -> bool:
    tile = tile_at(wrap(sprite.x), sprite.y)
    return 0 <= tile < TILES and OPEN[state.maze, tile]


@kernel
def _offsets(state: State, sprite: Sprite) -> tuple[int, int]:
    """From its tile's centre, and never towards a wall."""
    tile = tile_at(wrap(sprite.x), sprite.y)
    dx, dy = (sprite.x & 7) - 3, (sprite.y & 7) - 4
    dx *= can_go(state.maze, tile, RIGHT if dx > 0 else LEFT)
    dy *= can_go(state.maze, tile, DOWN if dy > 0 else UP)
    return dx, dy


@kernel
def _put(actor: Record, sprite: Sprite, dx: int, dy: int) -> None:
    actor.x, actor.y = wrap((sprite.x & ~7) + 3 + dx), (sprite.y & ~7) + 4 + dy
    actor.tile = tile_at(actor.x, actor.y)


@kernel
def _heading(evidence: Record, sprite: Sprite, sideways: bool, believed: int) -> int:
    """The way it moves along one axis. One pixel backwards may be vision's error."""
    run = evidence.run_x if sideways else evidence.run_y
    way = (RIGHT if run > 0 else LEFT) if sideways else (DOWN if run > 0 else UP)
    if not evidence.placed and sprite.dir != NONE:
        believed = sprite.dir
    return believed if abs(run) < 2 and believed & 1 == sideways else way


@routine
def place_pac(state: State, evidence: Record, sprite: Sprite) -> None:
    if not _in_corridor(state, sprite):
        return
    pac = state.pac
    dx, dy = _offsets(state, sprite)
    _put(pac, sprite, dx, dy)
    way = (
        sprite.dir if sprite.dir != NONE else _heading(evidence, sprite, evidence.sideways, pac.dir)
    )
    if not can_go(state.maze, pac.tile, way) and not can_go(state.maze, pac.tile, way ^ 2):
        way = _heading(evidence, sprite, way & 1 == 0, pac.dir)
    pac.dir = way
    evidence.placed = True


@kernel
def _place_in_pen(state: State, who: int, evidence: Record, sprite: Sprite) -> None:
    ghost = state.ghosts[who]
    way = _heading(evidence, sprite, evidence.sideways, ghost.dir)
    at_home = who != BLINKY and abs(sprite.x - home_x(who)) <= 1 and sprite.y >= TOP_Y - 1
    if home_x(who) == DOOR_X:
        at_home &= way == DOWN or (ghost.status == WAITING and sprite.y >= TOP_Y)
    ghost.x = DOOR_X if abs(sprite.x - DOOR_X) <= 1 or sprite.y < TOP_Y - 1 else sprite.x
    ghost.y = min(sprite.y, FLOOR_Y)
    ghost.tile = tile_at(ghost.x, TOP_Y)
    if sprite.look == LOOKS_EYES:
        ghost.status = ENTERING
    elif at_home and way & 1 == 0:
        if ghost.status != WAITING and not state.died:  # only a death explains its staying in
            state.died = evidence.placed
            state.pills_since_death = 0
        ghost.status = WAITING
        ghost.x, ghost.y = home_x(who), max(ghost.y, TOP_Y)
        way = UP if ghost.y == TOP_Y else DOWN if ghost.y == FLOOR_Y else way
    else:
        ghost.status = LEAVING
    ghost.dir = ghost.turn = way


@kernel
def _place_in_maze(state: State, who: int, evidence: Record, sprite: Sprite) -> None:
    ghost = state.ghosts[who]
    dx, dy = _offsets(state, sprite)
    sideways = abs(dx) > abs(dy) if dx or dy else evidence.sideways
    _put(ghost, sprite, dx * sideways, dy * (not sideways))
    way = _heading(evidence, sprite, sideways, ghost.dir)
    past_centre = (dx * DX[way] if sideways else dy * DY[way]) > 0
    if not past_centre and not dx and not dy:
        for _ in range(4):  # it came from a corridor
            way = way if can_go(state.maze, ghost.tile, way ^ 2) else (way + 1) & 3
    col, row = (ghost.x >> 3) + DX[way] * past_centre, (ghost.y >> 3) + DY[way] * past_centre
    status = RETURNING if sprite.look == LOOKS_EYES else ROAMING
    if (way, col, row, status) != (ghost.dir, ghost.col, ghost.row, ghost.status):
        ghost.reverse &= way != ghost.dir ^ 2
        ghost.dir, ghost.col, ghost.row, ghost.status = way, col, row, status
        choose_turn(state, who, ghost.blue)


@routine
def place_ghost(state: State, who: int, evidence: Record, sprite: Sprite) -> None:
    if _in_pen(sprite):
        _place_in_pen(state, who, evidence, sprite)
    elif _in_corridor(state, sprite):
        _place_in_maze(state, who, evidence, sprite)
    else:
        return
    evidence.placed = True
