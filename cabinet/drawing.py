"""Draws the picture of a game's `Display`."""

import numpy as np

from mspacbot.cabinet import art as stamps
from mspacbot.cabinet.art import Art, press
from mspacbot.cabinet.colours import FLASH, SCHEMES, scheme_number
from mspacbot.cabinet.display import Display
from mspacbot.cabinet.hud import LABEL_BLINK, press_footer, press_scores
from mspacbot.cabinet.screens import press_intermission
from mspacbot.cabinet.stamp import TILE, Image
from mspacbot.cabinet.view import MENU, Figure, View, holds_pill
from mspacbot.model.arcade.grid import PILL_COUNT, PILL_KIND, PILL_TILE, col_of, row_of
from mspacbot.model.arcade.summary import LOOKS_BLUE, LOOKS_EYES
from mspacbot.model.codes import (
    BLINKY,
    DOWN,
    DYING,
    GAME_OVER,
    GHOST_EATEN,
    INKY,
    INTERMISSION,
    LEFT,
    LEVEL_CLEAR,
    NONE,
    PINKY,
    READY,
    RIGHT,
    SUE,
    UP,
)
from mspacbot.model.jit import kernel, routine

NO_DEMO = -1

# Lengths of time, in frames.
POWER_PILL_BLINK = 10
RIPPLE = 8
DEATH_GHOSTS_LEAVE, DEATH_SPIN_STARTS, DEATH_SPIN_STEP, DEATH_PAC_LEAVES = 60, 90, 7.5, 212
CLEAR_FLASH_STARTS, CLEAR_FLASH, CLEAR_MAZE_LEAVES = 116, 12, 212

_FLASH = SCHEMES.index(FLASH)
_SPIN = np.array([DOWN, LEFT, UP, RIGHT])
_SPIN_STEPS = 10
_CHEW = np.array([1, 1, 0, 0, 1, 1, 2, 2])  # her mouth by her place in a tile, going right or down


@routine
def draw(screen: Image, art: Art, display: Display, high_score: int, demo_score: int) -> None:
    """Fill a flat screen. A `demo_score` other than `NO_DEMO` makes it attract mode's demo game."""
    now, demo = display.now, demo_score != NO_DEMO
    cleared = now.phase == LEVEL_CLEAR and display.age >= CLEAR_MAZE_LEAVES
    if cleared or now.phase == INTERMISSION:
        for index in range(len(screen)):
            screen[index] = 0
    else:
        _draw_maze(screen, art, display)
        if demo or now.phase == GAME_OVER:
            press(screen, art, stamps.SAY_GAME_OVER, 9 * TILE, 20 * TILE)
        elif now.phase == READY or now.phase == MENU:
            press(screen, art, stamps.SAY_READY, 11 * TILE, 20 * TILE)
        if now.phase == MENU:
            press(screen, art, stamps.SAY_PLAYER_ONE, 9 * TILE, 14 * TILE)
        _draw_actors(screen, art, display)
    if now.phase == INTERMISSION:
        press_intermission(screen, art, display.age, now.level)
    else:
        label = demo or display.clock // LABEL_BLINK % 2 == 0
        press_scores(screen, art, demo_score if demo else now.score, high_score, label)
    if not demo:
        press_footer(screen, art, now.spare_lives, now.level)


@kernel
def _draw_maze(screen: Image, art: Art, display: Display) -> None:
    now, flashes = display.now, (display.age - CLEAR_FLASH_STARTS) // CLEAR_FLASH
    flash = now.phase == LEVEL_CLEAR and flashes >= 0 and flashes % 2 == 0
    scheme = _FLASH if flash else scheme_number(now.level)
    walls = art.walls[now.maze, scheme]
    for index in range(len(screen)):
        screen[index] = walls[index]
    lit = now.phase == READY or now.phase == MENU or display.clock // POWER_PILL_BLINK % 2 == 0
    for number in range(PILL_COUNT[now.maze]):
        tile = PILL_TILE[now.maze, number]
        small = PILL_KIND[now.maze, tile] > 0
        if holds_pill(now, number) and (small or lit):
            stamp = stamps.PILL[scheme] if small else stamps.POWER_PILL[scheme]
            press(screen, art, stamp, col_of(tile) * TILE, row_of(tile) * TILE)


@kernel
def _draw_actors(screen: Image, art: Art, display: Display) -> None:
    late, age = display.late, display.late_age
    pac, phase = late.pac, late.phase
    if not pac.shown or phase == MENU or phase == INTERMISSION or phase == GAME_OVER:
        return
    if phase == LEVEL_CLEAR and age >= CLEAR_FLASH_STARTS:
        if age < CLEAR_MAZE_LEAVES:
            _place(screen, art, _chewing(pac), pac, 0)
    elif phase == DYING and age >= DEATH_GHOSTS_LEAVE:
        if age < DEATH_PAC_LEAVES:
            _place(screen, art, _spinning(age), pac, 0)
    else:
        if late.fruit.shown:
            _place(screen, art, stamps.FRUIT[late.fruit.look], late.fruit, 0)
        elif display.fruit_points.shown:
            points = display.fruit_points
            _place(screen, art, stamps.FRUIT_VALUE[points.look], points, 0)
        _draw_pile(screen, art, display)


@kernel
def _draw_pile(screen: Image, art: Art, display: Display) -> None:
    """Her and the ghosts, from the bottom one up.

    The arcade draws its two topmost sprites a pixel to the left of the rest, and allows for that
    by actor. So an actor that it raises or lowers in the pile shifts by a pixel.
    """
    late, blue = display.late, _nearest_blue(display.late)
    paused = late.phase == GHOST_EATEN
    eaten, usual = blue if paused else -1, blue < 0 and not paused
    if usual:
        _place(screen, art, _chewing(late.pac), late.pac, 0)
    for who in (SUE, INKY, PINKY, BLINKY) if usual else (BLINKY, SUE, INKY, PINKY):
        if late.ghosts[who].shown:
            stamp = (
                stamps.GHOST_VALUE[display.ghost_points] if who == eaten else _ghost(display, who)
            )
            nudged = (who == BLINKY and not usual) or (who == PINKY and paused)
            _place(screen, art, stamp, late.ghosts[who], 1 if nudged else 0)
    if not usual and not paused:
        _place(screen, art, _chewing(late.pac), late.pac, -1)


@kernel
def _place(screen: Image, art: Art, stamp: int, figure: Figure, nudge: int) -> None:
    press(screen, art, stamp, figure.x - 7 + nudge, figure.y - 8)


@kernel
def _nearest_blue(view: View) -> int:
    """Or -1. In a pause it is the one being eaten, which turns to eyes only when the pause ends."""
    nearest, least = -1, 1 << 20
    for who in range(4):
        ghost = view.ghosts[who]
        gap = abs(ghost.x - view.pac.x) + abs(ghost.y - view.pac.y)
        if ghost.shown and ghost.look == LOOKS_BLUE and gap < least:
            nearest, least = who, gap
    return nearest


@kernel
def _ghost(display: Display, who: int) -> int:
    ghost, ripple = display.late.ghosts[who], display.ripple_clock // RIPPLE % 2
    if ghost.look == LOOKS_BLUE:
        return stamps.FRIGHTENED[1 if ghost.flashing else 0, ripple]
    # The arcade picks the eyes a frame before it places the sprite.
    before = display.later.ghosts[who]
    eyes = before.eyes if before.shown and display.late.phase != READY else ghost.eyes
    looking = _known(eyes, _known(ghost.dir, LEFT))
    return stamps.EYES[looking] if ghost.look == LOOKS_EYES else stamps.GHOST[who, looking, ripple]


@kernel
def _known(way: int, otherwise: int) -> int:
    return otherwise if way == NONE else way


@kernel
def _chewing(pac: Figure) -> int:
    way = _known(pac.dir, LEFT)
    along = pac.x if way == LEFT or way == RIGHT else pac.y
    return stamps.PAC[way, _CHEW[(along - 2 if way == LEFT or way == UP else along) % 8]]


@kernel
def _spinning(age: int) -> int:
    step = 0 if age < DEATH_SPIN_STARTS else 1 + int((age - DEATH_SPIN_STARTS) / DEATH_SPIN_STEP)
    return stamps.PAC[_SPIN[min(step, _SPIN_STEPS) % 4], 1]
