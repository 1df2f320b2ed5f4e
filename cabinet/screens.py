"""The screens without a maze: the title, the invitation to start, and the intermissions."""

from mspacbot.cabinet import colours, hud, sprites
from mspacbot.cabinet.art import BLUE_GHOST, CAPTION, GHOST, PAC
from mspacbot.cabinet.scene import Scene, put
from mspacbot.cabinet.stamp import TILE, WIDTH, Image, blank_screen
from mspacbot.model.codes import LEFT, RIGHT
from mspacbot.model.jit import kernel
from mspacbot.model.observation import GHOST_NAMES, Direction

# The layout and the timing of these screens are our own, and were chosen by eye.
_CAPTION_FRAMES = 100
_PIXELS_A_FRAME = 2  # Everything on these screens moves so fast.

_LINE_UP_X = 72  # The title's ghosts stop here.
_PIXELS_BETWEEN_ARRIVALS = 60

_CHASE_Y = 136
_LAP_PIXELS = WIDTH + 128  # This lets the last of the five leave the screen.
_GHOST_SPACING = 18
_CHASE_GAP = 40  # So many pixels lie between Ms. Pac-Man and the nearest ghost.
_CHEWING = (sprites.SHUT, sprites.HALF_OPEN, sprites.WIDE_OPEN, sprites.HALF_OPEN)
_CHEWING_FRAMES = 3


def title(age: int) -> Image:
    """Draw attract mode's first screen at an age in frames. The ghosts come in one by one."""
    screen = blank_screen()
    hud.write(screen, "MSPACBOT CABINET", colours.ORANGE, row=7)
    ripple = age // sprites.RIPPLE_FRAMES % 2
    for who, (name, colour) in enumerate(zip(GHOST_NAMES, colours.GHOSTS, strict=True)):
        row = 12 + 3 * who
        x = max(WIDTH + _PIXELS_BETWEEN_ARRIVALS * who - _PIXELS_A_FRAME * age, _LINE_UP_X)
        has_arrived = x == _LINE_UP_X
        looking = Direction.RIGHT if has_arrived else Direction.LEFT
        sprites.ghost(colour, looking, ripple).press(screen, x, row * TILE - TILE // 2)
        if has_arrived:
            hud.write(screen, name.upper(), colour, row=row, column=13)
    hud.write(screen, "PRESS 5 FOR A COIN", colours.YELLOW, row=26)
    hud.write(screen, "THE ARROW KEYS STEER", colours.RED, row=29)
    return screen


def invitation(credits: int) -> Image:
    """Draw the screen that a coin brings up, which asks for the start button."""
    screen = blank_screen()
    hud.write(screen, "PRESS 1 TO START", colours.ORANGE, row=16)
    hud.write(screen, "ONE MORE   AT 10000", colours.ORANGE, row=24, column=4)
    sprites.pac(Direction.RIGHT, sprites.HALF_OPEN).press(screen, 100, 188)
    hud.write(screen, f"CREDIT {credits}", colours.WHITE, row=35, column=2)
    return screen


@kernel
def put_intermission(scene: Scene, age: int, level: int) -> None:
    """Add the intermission after a level, at an age in frames, to a scene.

    It shows a caption, and then a chase to and fro for as long as it lasts.
    """
    if age < _CAPTION_FRAMES:
        act = 0 if level <= 3 else 1 if level <= 6 else 2
        put(scene, CAPTION[act], 0, 12 * TILE)
        return
    lap, pixels = divmod(_PIXELS_A_FRAME * (age - _CAPTION_FRAMES), _LAP_PIXELS)
    ripple = age // sprites.RIPPLE_FRAMES % 2
    mouth = _CHEWING[age // _CHEWING_FRAMES % len(_CHEWING)]
    if lap % 2 == 0:  # The ghosts chase Ms. Pac-Man to the right.
        pac_x = pixels - sprites.SIZE
        put(scene, PAC[RIGHT, mouth], pac_x, _CHASE_Y)
        for who in range(4):
            x = pac_x - _CHASE_GAP - _GHOST_SPACING * who
            put(scene, GHOST[who, RIGHT, ripple], x, _CHASE_Y)
    else:  # She chases them back.
        first_x = WIDTH - pixels
        for who in range(4):
            put(scene, BLUE_GHOST[ripple], first_x + _GHOST_SPACING * who, _CHASE_Y)
        put(scene, PAC[LEFT, mouth], first_x + 3 * _GHOST_SPACING + _CHASE_GAP, _CHASE_Y)
