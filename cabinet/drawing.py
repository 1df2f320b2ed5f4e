"""What the picture of a game holds, and where: from its `Display` to a `Scene`.

The maze and the pills are drawn first, then any message across them, then the sprites, and last the
rows above and below the maze. Vision reads these pictures with the same code as the real game's, so
the timing of the animations and the order of the sprites are as in recordings of the arcade.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from mspacbot.cabinet import art as stamps
from mspacbot.cabinet.art import Art
from mspacbot.cabinet.colours import FLASH, SCHEMES, scheme_number
from mspacbot.cabinet.display import Display
from mspacbot.cabinet.hud import LABEL_BLINK, put_footer, put_scores
from mspacbot.cabinet.scene import Scene, paint, put
from mspacbot.cabinet.screens import put_intermission
from mspacbot.cabinet.sprites import HALF_OPEN, RIPPLE_FRAMES, SHUT, WIDE_OPEN
from mspacbot.cabinet.stamp import TILE, Image
from mspacbot.cabinet.view import MENU, PILL_WORDS, Figure, View
from mspacbot.model.arcade.grid import PILL_INDEX, POWER_TILES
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
_POWER_PILLS = np.take_along_axis(PILL_INDEX, POWER_TILES, axis=1)
"""[maze, 0 to 3]: the numbers of its power pills."""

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
def draw(
    screen: Image,
    art: Art,
    scenes: NDArray[Any],
    display: Display,
    high_score: int,
    demo_score: int,
) -> None:
    """Overwrite a flat screen with a whole picture.

    `scenes` is room to work in, from `new_scenes(1)`. The last arguments are those of `compose`.
    """
    compose(scenes[0], display, high_score, demo_score)
    paint(screen, art, scenes[0])


@routine
def compose(scene: Scene, display: Display, high_score: int, demo_score: int) -> None:
    """List all that a picture holds.

    Args:
        scene: The list, which is begun afresh.
        display: The game to draw.
        high_score: The high score to show, or 0 for none.
        demo_score: `NO_DEMO`, or else the score to show while the game is drawn as attract mode's
            demo, which is marked GAME OVER and has no lives or fruit below it.
    """
    now = display.now
    is_demo = demo_score != NO_DEMO
    maze_has_left = now.phase == LEVEL_CLEAR and display.age >= CLEAR_MAZE_LEAVES
    scene.count = 0
    scene.has_maze = not maze_has_left and now.phase != INTERMISSION
    if scene.has_maze:
        _put_maze(scene, display)
        if is_demo or now.phase == GAME_OVER:
            put(scene, stamps.SAY_GAME_OVER, 9 * TILE, 20 * TILE)
        elif now.phase == READY or now.phase == MENU:
            put(scene, stamps.SAY_READY, 11 * TILE, 20 * TILE)
        if now.phase == MENU:
            put(scene, stamps.SAY_PLAYER_ONE, 9 * TILE, 14 * TILE)
        _put_sprites(scene, display)
    if now.phase == INTERMISSION:
        put_intermission(scene, display.age, now.level)
    scene.hud_start = scene.count
    if now.phase != INTERMISSION:
        label_shows = is_demo or display.clock // LABEL_BLINK % 2 == 0
        put_scores(scene, demo_score if is_demo else now.score, high_score, label_shows)
    if not is_demo:
        put_footer(scene, now.spare_lives, now.level)


@kernel
def _put_maze(scene: Scene, display: Display) -> None:
    """Choose the walls, their colours, and the pills that show."""
    now = display.now
    flashes = (display.age - CLEAR_FLASH_STARTS) // _FRAMES_PER_FLASH
    is_flashing = now.phase == LEVEL_CLEAR and flashes >= 0 and flashes % 2 == 0
    scene.maze = now.maze
    scene.scheme = _FLASH_SCHEME if is_flashing else scheme_number(now.level)

    for word in range(PILL_WORDS):
        scene.pills[word] = now.pills[word]
    is_waiting = now.phase == READY or now.phase == MENU
    if not is_waiting and display.clock // POWER_PILL_BLINK % 2 == 1:
        for number in _POWER_PILLS[now.maze]:
            scene.pills[number >> 6] &= ~(np.uint64(1) << np.uint64(number & 63))


@kernel
def _put_sprites(scene: Scene, display: Display) -> None:
    """Add the actors and the fruit as they were a frame ago, or those that the phase leaves."""
    late, age = display.late, display.late_age
    pac, phase = late.pac, late.phase
    if not pac.shown or phase == MENU or phase == INTERMISSION or phase == GAME_OVER:
        return
    if phase == LEVEL_CLEAR and age >= CLEAR_FLASH_STARTS:
        if age < CLEAR_MAZE_LEAVES:
            _place(scene, _chewing_stamp(pac), pac, 0)
    elif phase == DYING and age >= DEATH_GHOSTS_LEAVE:
        if age < DEATH_PAC_LEAVES:
            _place(scene, _dying_stamp(age), pac, 0)
    else:
        if late.fruit.shown:
            _place(scene, stamps.FRUIT[late.fruit.look], late.fruit, 0)
        elif display.fruit_points.shown:
            points = display.fruit_points
            _place(scene, stamps.FRUIT_VALUE[points.look], points, 0)
        _put_actors(scene, display)


@kernel
def _put_actors(scene: Scene, display: Display) -> None:
    """Add Ms. Pac-Man and the ghosts in the arcade's order, from the bottom one up.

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
        _place(scene, _chewing_stamp(late.pac), late.pac, 0)
    for who in (SUE, INKY, PINKY, BLINKY) if in_usual_order else (BLINKY, SUE, INKY, PINKY):
        if not late.ghosts[who].shown:
            continue
        if who == eaten:
            stamp = stamps.GHOST_VALUE[display.ghost_points]
        else:
            stamp = _ghost_stamp(display, who)
        is_lowered = (who == BLINKY and not in_usual_order) or (who == PINKY and is_paused)
        _place(scene, stamp, late.ghosts[who], 1 if is_lowered else 0)
    if not in_usual_order and not is_paused:
        _place(scene, _chewing_stamp(late.pac), late.pac, -1)


@kernel
def _place(scene: Scene, stamp: int, figure: Figure, shift: int) -> None:
    """Add a sprite's stamp at a figure's position, moved `shift` pixels to the right."""
    put(scene, stamp, figure.x + _SPRITE_LEFT + shift, figure.y + _SPRITE_TOP)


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
