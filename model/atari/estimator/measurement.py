"""The sprites of one picture, and how far a state is from them."""

from typing import Any, TypeAlias

from mspacbot.model.atari.grid import LEAST_X
from mspacbot.model.atari.mazes import PILL_Y, WIDTH
from mspacbot.model.atari.state import RETURNING, GhostState, State, signed
from mspacbot.model.codes import FRUITS
from mspacbot.model.jit import kernel, routine
from mspacbot.model.observation import Mode, Observation
from mspacbot.model.records import Record, record

SPRITE = record(
    ("x", "i2"),
    ("y", "i2"),
    ("look", "i1"),  # a ghost's `Mode` by its index, or the fruit's kind
    ("seen", "?"),
)
Measurement: TypeAlias = Any
"""`SPRITE` for each ghost, then for her, then for the fruit."""
HER, FRUIT = 4, 5
NORMAL, BLUE, EYES = range(3)
WORST = 3
"""The most that one sprite adds to a misfit."""

_LOOKS = {mode: code for code, mode in enumerate(Mode)} | {k: n for n, k in enumerate(FRUITS)}
_HIDDEN = 0, 0, 0, False
_SAME_GHOST = 12  # pixels


def _sprite(x: int, y: int, look: int) -> tuple[int, int, int, bool]:
    return (x - LEAST_X) % WIDTH + LEAST_X, y, look, 0 <= y <= PILL_Y[-1] + 6


def to_measurement(seen: Observation) -> list[tuple[int, int, int, bool]]:
    pac, fruit = seen.pac, seen.fruit
    return [
        *(_sprite(g.x, g.y, _LOOKS[g.mode]) if g and g.seen else _HIDDEN for g in seen.ghosts),
        _sprite(pac.x, pac.y, 0) if pac and pac.seen else _HIDDEN,
        _sprite(fruit.x, fruit.y, _LOOKS[fruit.kind]) if fruit else _HIDDEN,
    ]


@kernel
def across(a: int, b: int) -> int:
    """From x `b` to x `a`, through a tunnel if that is shorter."""
    return (a - b + WIDTH + WIDTH // 2) % WIDTH - WIDTH // 2


@kernel
def pixels_apart(a: Record, b: Record) -> int:
    return abs(across(a.x, b.x)) + abs(signed(a.y) - signed(b.y))


@kernel
def look_of(ghost: GhostState) -> int:
    return EYES if ghost.status >= RETURNING else BLUE if ghost.blue else NORMAL


@kernel
def identify(state: State, measurement: Measurement, slot: int) -> int:
    """Which ghost a sprite is. One without its colour is the nearest that has lost its own."""
    sprite, best, least = measurement[slot], slot, _SAME_GHOST
    if sprite.look != NORMAL:
        for turn in range(4):
            ghost = state.ghosts[(slot + turn) & 3]
            if look_of(ghost) != NORMAL and pixels_apart(ghost, sprite) < least:
                best, least = (slot + turn) & 3, pixels_apart(ghost, sprite)
    return best


@routine
def sprite_misfit(state: State, measurement: Measurement, slot: int) -> int:
    sprite = measurement[slot]
    if not sprite.seen:
        return 0
    if slot == HER:
        return min(pixels_apart(state.pac, sprite), WORST)
    if slot == FRUIT:
        fruit = state.fruit
        right = fruit.active and fruit.kind == sprite.look
        return min(pixels_apart(fruit, sprite), WORST) if right else WORST
    ghost = state.ghosts[identify(state, measurement, slot)]
    return min(pixels_apart(ghost, sprite) + (look_of(ghost) != sprite.look), WORST)


@routine
def misfit(state: State, measurement: Measurement) -> int:
    total = 0
    for slot in range(len(measurement)):
        total += sprite_misfit(state, measurement, slot)
    return total
