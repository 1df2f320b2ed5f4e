"""How far a state is from a picture."""

from mspacbot.model.atari.grid import LEAST_X
from mspacbot.model.atari.mazes import PILL_Y, WIDTH
from mspacbot.model.atari.state import RETURNING, GhostState, State, signed
from mspacbot.model.codes import DX, DY, GHOST_EATEN, LOOKS_BLUE, LOOKS_EYES, LOOKS_NORMAL
from mspacbot.model.estimator.measurement import FRUIT, HER, Measurement, Sprite
from mspacbot.model.jit import kernel, routine
from mspacbot.model.records import Record

WORST = 3
"""The most that one sprite adds to a misfit."""

_SAME_GHOST = 12  # pixels
_STEP = 2  # the most pixels that an actor goes in a frame
_FRUIT_STEP = _MERGED = 4
_LOWEST_Y = PILL_Y[-1] + 6


@kernel
def keep_on_screen(sprite: Sprite) -> None:
    sprite.x = (sprite.x - LEAST_X) % WIDTH + LEAST_X
    sprite.seen &= 0 <= sprite.y <= _LOWEST_Y


@kernel
def across(a: int, b: int) -> int:
    """From x `b` to x `a`, through a tunnel if that is shorter."""
    return (a - b + WIDTH + WIDTH // 2) % WIDTH - WIDTH // 2


@kernel
def pixels_apart(a: Record, b: Record) -> int:
    return abs(across(a.x, b.x)) + abs(signed(a.y) - signed(b.y))


@kernel
def _off_by(actor: Record, sprite: Sprite, has_just_moved: bool) -> int:
    """In pixels. A sprite that may lag can also be a step behind."""
    dx, dy = across(actor.x, sprite.x), signed(actor.y) - sprite.y
    pixels, behind = abs(dx) + abs(dy), dx * DX[actor.dir] + dy * DY[actor.dir] >= 0
    lags = sprite.lag and has_just_moved and behind and pixels <= _STEP
    return 0 if lags or pixels <= sprite.leeway else pixels


@kernel
def looks(ghost: GhostState) -> int:
    return LOOKS_EYES if ghost.status >= RETURNING else LOOKS_BLUE if ghost.blue else LOOKS_NORMAL


@kernel
def identify(state: State, measurement: Measurement, slot: int) -> int:
    """Which ghost a sprite is. One without its colour is the nearest that has lost its own."""
    sprite, best, least = measurement[slot], slot, _SAME_GHOST
    if sprite.look != LOOKS_NORMAL:
        for turn in range(4):
            ghost = state.ghosts[(slot + turn) & 3]
            if looks(ghost) != LOOKS_NORMAL and pixels_apart(ghost, sprite) < least:
                best, least = (slot + turn) & 3, pixels_apart(ghost, sprite)
    return best


@kernel
def _fruit_misfit(state: State, sprite: Sprite) -> int:
    """One that may lag can also be a step behind, or show when it has just been eaten."""
    fruit, off = state.fruit, pixels_apart(state.fruit, sprite)
    changed = state.clock & 3 == 0 if fruit.active else state.phase == GHOST_EATEN
    if fruit.kind == sprite.look and sprite.lag and changed and off <= _FRUIT_STEP:
        return 0
    return min(off, WORST) if fruit.active and fruit.kind == sprite.look else WORST


@kernel
def is_merged(state: State, actor: Record, sprite: Sprite) -> bool:
    """Two actors that lie on one another can make a doubtful sprite a little off either."""
    if sprite.weight == 1:
        return False
    near = int(pixels_apart(state.pac, actor) <= _SAME_GHOST)
    for who in range(4):
        near += pixels_apart(state.ghosts[who], actor) <= _SAME_GHOST
    return near > 1


@routine
def sprite_misfit(state: State, measurement: Measurement, slot: int) -> int:
    sprite = measurement[slot]
    if not sprite.seen:
        return 0
    if slot == HER:
        return min(_off_by(state.pac, sprite, state.clock & 1 == 0), WORST)
    if slot == FRUIT:
        return _fruit_misfit(state, sprite)
    ghost = state.ghosts[identify(state, measurement, slot)]
    off = _off_by(ghost, sprite, state.clock & 1 == 1)
    if 0 < off <= _MERGED and is_merged(state, ghost, sprite):
        off = 0
    return min(off + (looks(ghost) != sprite.look), WORST)


@routine
def misfit(state: State, measurement: Measurement) -> int:
    total = 0
    for slot in range(len(measurement)):
        total += sprite_misfit(state, measurement, slot)
    return total
