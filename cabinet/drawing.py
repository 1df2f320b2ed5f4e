"""Drawing the picture of a game from its `Display`.

The maze and the pills are drawn first, then any message across them, then the sprites, and last the
rows above and below the maze. Vision reads these pictures with the same code as the real game's, so
the timing of the animations and the order of the sprites are as in recordings of the arcade.

Every `screen` here is a 224x288 picture of three channels, flattened to one dimension.
"""

import numpy as np

from mspacbot.cabinet import art as stamps
from mspacbot.cabinet.art import Art, press
from mspacbot.cabinet.colours import FLASH, SCHEMES, scheme_number
from mspacbot.cabinet.display import Display
from mspacbot.cabinet.hud import LABEL_BLINK, press_footer, press_scores
from mspacbot.cabinet.screens import press_intermission
from mspacbot.cabinet.sprites import HALF_OPEN, RIPPLE_FRAMES, SHUT, WIDE_OPEN
from mspacbot.cabinet.stamp import TILE, Image
from mspacbot.cabinet.view import MENU, Figure, View, holds_pill
from mspacbot.model.arcade.grid import PILL_COUNT, PILL_KIND, PILL_TILE, col_of, row_of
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
    LOOKS_BLUE,
    LOOKS_EYES,
    NONE,
    PINKY,
    READY,
    RIGHT,
    SUE,
    UP,
)
from mspacbot.model.jit import kernel, routine

NO_DEMO = -1
"""The `demo_score` of a game that is really being played."""

POWER_PILL_BLINK = 10
"""The power pills show for so many frames, and are then dark for as many."""

# These are the frames, counted from the start of a death, on which each thing happens.
DEATH_GHOSTS_LEAVE = 60
DEATH_SPIN_STARTS = 90
DEATH_PAC_LEAVES = 212
_FRAMES_PER_QUARTER_TURN = 7.5
_QUARTER_TURNS = 10
_SPIN = np.array([DOWN, LEFT, UP, RIGHT])

# These are the same for a cleared level.
CLEAR_FLASH_STARTS = 116
CLEAR_MAZE_LEAVES = 212
_FRAMES_PER_FLASH = 12
_FLASH_SCHEME = SCHEMES.index(FLASH)

_MOUTHS = np.array([HALF_OPEN, HALF_OPEN, SHUT, SHUT, HALF_OPEN, HALF_OPEN, WIDE_OPEN, WIDE_OPEN])
"""[place within a tile]: Ms. Pac-Man's mouth as she goes right or down."""
_MOUTH_SHIFT = 2
"""As she goes left or up, each mouth comes so many pixels further along the axis."""

_SPRITE_LEFT, _SPRITE_TOP = -7, -8  # A sprite's corner lies so far from its actor's position.
_NOBODY = -1
_FARTHER_THAN_ANY = 1 << 20


@routine
def draw(screen: Image, art: Art, display: Display, high_score: int, demo_score: int) -> None:
    """Draw a whole picture.

    Args:
        screen: The flat screen, all of which is overwritten.
        art: The result of `art.packed`.
        display: The game to draw.
        high_score: The high score to show, or 0 for none.
        demo_score: `NO_DEMO`, or else the score to show while the game is drawn as attract mode's
            demo, which is marked GAME OVER and has no lives or fruit below it.
    """
    now = display.now
    is_demo = demo_score != NO_DEMO
    maze_has_left = now.phase == LEVEL_CLEAR and display.age >= CLEAR_MAZE_LEAVES
    if maze_has_left or now.phase == INTERMISSION:
        for index in range(len(screen)):
            screen[index] = 0
    else:
        _draw_maze(screen, art, display)
        if is_demo or now.phase == GAME_OVER:
            press(screen, art, stamps.SAY_GAME_OVER, 9 * TILE, 20 * TILE)
        elif now.phase == READY or now.phase == MENU:
            press(screen, art, stamps.SAY_READY, 11 * TILE, 20 * TILE)
        if now.phase == MENU:
            press(screen, art, stamps.SAY_PLAYER_ONE, 9 * TILE, 14 * TILE)
        _draw_sprites(screen, art, display)
    if now.phase == INTERMISSION:
        press_intermission(screen, art, display.age, now.level)
    else:
        label_shows = is_demo or display.clock // LABEL_BLINK % 2 == 0
        press_scores(screen, art, demo_score if is_demo else now.score, high_score, label_shows)
    if not is_demo:
        press_footer(screen, art, now.spare_lives, now.level)


@kernel
def _draw_maze(screen: Image, art: Art, display: Display) -> None:
    """Cover the screen with the walls, and add the pills."""
    now = display.now
    flashes = (display.age - CLEAR_FLASH_STARTS) // _FRAMES_PER_FLASH
    is_flashing = now.phase == LEVEL_CLEAR and flashes >= 0 and flashes % 2 == 0
    scheme = _FLASH_SCHEME if is_flashing else scheme_number(now.level)
    walls = art.walls[now.maze, scheme]
    for index in range(len(screen)):
        screen[index] = walls[index]

    is_waiting = now.phase == READY or now.phase == MENU
    power_pills_show = is_waiting or display.clock // POWER_PILL_BLINK % 2 == 0
    for number in range(PILL_COUNT[now.maze]):
        tile = PILL_TILE[now.maze, number]
        is_small = PILL_KIND[now.maze, tile] > 0
        if holds_pill(now, number) and (is_small or power_pills_show):
            stamp = stamps.PILL[scheme] if is_small else stamps.POWER_PILL[scheme]
            press(screen, art, stamp, col_of(tile) * TILE, row_of(tile) * TILE)


@kernel
def _draw_sprites(screen: Image, art: Art, display: Display) -> None:
    """Draw the actors and the fruit as they were a frame ago, or those that the phase leaves."""
    late, age = display.late, display.late_age
    pac, phase = late.pac, late.phase
    if not pac.shown or phase == MENU or phase == INTERMISSION or phase == GAME_OVER:
        return
    if phase == LEVEL_CLEAR and age >= CLEAR_FLASH_STARTS:
        if age < CLEAR_MAZE_LEAVES:
            _place(screen, art, _chewing_stamp(pac), pac, 0)
    elif phase == DYING and age >= DEATH_GHOSTS_LEAVE:
        if age < DEATH_PAC_LEAVES:
            _place(screen, art, _dying_stamp(age), pac, 0)
    else:
        if late.fruit.shown:
            _place(screen, art, stamps.FRUIT[late.fruit.look], late.fruit, 0)
        elif display.fruit_points.shown:
            points = display.fruit_points
            _place(screen, art, stamps.FRUIT_VALUE[points.look], points, 0)
        _draw_actors(screen, art, display)


@kernel
def _draw_actors(screen: Image, art: Art, display: Display) -> None:
    """Draw Ms. Pac-Man and the ghosts in the arcade's order, from the bottom one up.

    Usually she is at the bottom and Blinky on top. While any ghost is blue the two change places.
    In the pause for an eaten ghost she is hidden, and its points stand in the ghost's place.

    The arcade's hardware draws its two topmost sprites a pixel to the left of the rest, and its
    program allows for that by actor. So an actor that moves up or down the order shifts by a pixel.
    """
    late = display.late
    nearest_blue = _nearest_blue(late)
    is_paused = late.phase == GHOST_EATEN
    eaten = nearest_blue if is_paused else _NOBODY  # It turns to eyes only when the pause ends.
    in_usual_order = nearest_blue == _NOBODY and not is_paused
    if in_usual_order:
        _place(screen, art, _chewing_stamp(late.pac), late.pac, 0)
    for who in (SUE, INKY, PINKY, BLINKY) if in_usual_order else (BLINKY, SUE, INKY, PINKY):
        if not late.ghosts[who].shown:
            continue
        if who == eaten:
            stamp = stamps.GHOST_VALUE[display.ghost_points]
        else:
            stamp = _ghost_stamp(display, who)
        is_lowered = (who == BLINKY and not in_usual_order) or (who == PINKY and is_paused)
        _place(screen, art, stamp, late.ghosts[who], 1 if is_lowered else 0)
    if not in_usual_order and not is_paused:
        _place(screen, art, _chewing_stamp(late.pac), late.pac, -1)


@kernel
def _place(screen: Image, art: Art, stamp: int, figure: Figure, shift: int) -> None:
    """Draw a sprite's stamp at a figure's position, moved `shift` pixels to the right."""
    press(screen, art, stamp, figure.x + _SPRITE_LEFT + shift, figure.y + _SPRITE_TOP)


@kernel
def _nearest_blue(view: View) -> int:
    """The frightened ghost that is nearest to Ms. Pac-Man, or `_NOBODY`."""
    nearest, least = _NOBODY, _FARTHER_THAN_ANY
    for who in range(4):
        ghost = view.ghosts[who]
        gap = abs(ghost.x - view.pac.x) + abs(ghost.y - view.pac.y)
        if ghost.shown and ghost.look == LOOKS_BLUE and gap < least:
            nearest, least = who, gap
    return nearest


@kernel
def _known_or(direction: int, otherwise: int) -> int:
    return otherwise if direction == NONE else direction


@kernel
def _ghost_stamp(display: Display, who: int) -> int:
    ghost = display.late.ghosts[who]
    ripple = display.ripple_clock // RIPPLE_FRAMES % 2
    if ghost.look == LOOKS_BLUE:
        return stamps.WHITE_GHOST[ripple] if ghost.flashing else stamps.BLUE_GHOST[ripple]
    # The arcade picks the eyes a frame before it places the sprite.
    before = display.later.ghosts[who]
    eyes = before.eyes if before.shown and display.late.phase != READY else ghost.eyes
    looking = _known_or(eyes, _known_or(ghost.dir, LEFT))
    return stamps.EYES[looking] if ghost.look == LOOKS_EYES else stamps.GHOST[who, looking, ripple]


@kernel
def _chewing_stamp(pac: Figure) -> int:
    """Her mouth depends on her position and not on time, so it stops when she does."""
    direction = _known_or(pac.dir, LEFT)
    along = pac.x if direction == LEFT or direction == RIGHT else pac.y
    if direction == LEFT or direction == UP:
        along -= _MOUTH_SHIFT
    return stamps.PAC[direction, _MOUTHS[along % TILE]]


@kernel
def _dying_stamp(age: int) -> int:
    """She faces down, and then spins clockwise. `age` is the frames since she was caught."""
    turns = 0
    if age >= DEATH_SPIN_STARTS:
        turns = min(1 + int((age - DEATH_SPIN_STARTS) / _FRAMES_PER_QUARTER_TURN), _QUARTER_TURNS)
    return stamps.PAC[_SPIN[turns % 4], HALF_OPEN]
