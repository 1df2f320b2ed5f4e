"""The screens without a maze: the title, the invitation to start, and the intermissions."""

from mspacbot.cabinet import colours, hud, sprites
from mspacbot.cabinet.art import CAPTION, FRIGHTENED, GHOST, PAC, Art, press
from mspacbot.cabinet.stamp import TILE, WIDTH, Image, blank_screen
from mspacbot.model.codes import LEFT, RIGHT
from mspacbot.model.jit import kernel
from mspacbot.model.observation import GHOST_NAMES, Direction

_CAPTION_FRAMES = 100


def title(age: int) -> Image:
    """Attract mode's first screen, on which the ghosts come in one by one."""
    screen = blank_screen()
    hud.write(screen, "MSPACBOT CABINET", colours.ORANGE, row=7)
    for place, (name, colour) in enumerate(zip(GHOST_NAMES, colours.GHOSTS, strict=True)):
        row, home = 12 + 3 * place, 72
        x = max(WIDTH + 60 * place - 2 * age, home)
        looking = Direction.RIGHT if x == home else Direction.LEFT
        sprites.ghost(colour, looking, age // 8 % 2).press(screen, x, row * 8 - 4)
        if x == home:
            hud.write(screen, name.upper(), colour, row=row, column=13)
    hud.write(screen, "PRESS 5 FOR A COIN", colours.YELLOW, row=26)
    hud.write(screen, "THE ARROW KEYS STEER", colours.RED, row=29)
    return screen


def invitation(credits: int) -> Image:
    """What a coin brings up."""
    screen = blank_screen()
    hud.write(screen, "PRESS 1 TO START", colours.ORANGE, row=16)
    hud.write(screen, "ONE MORE   AT 10000", colours.ORANGE, row=24, column=4)
    sprites.pac(Direction.RIGHT, 1).press(screen, 100, 188)
    hud.write(screen, f"CREDIT {credits}", colours.WHITE, row=35, column=2)
    return screen


@kernel
def press_intermission(screen: Image, art: Art, age: int, level: int) -> None:
    """A caption, then a chase to and fro, for as long as the intermission lasts."""
    if age < _CAPTION_FRAMES:
        press(screen, art, CAPTION[0 if level <= 3 else 1 if level <= 6 else 2], 0, 12 * TILE)
        return
    lap, run = divmod(2 * (age - _CAPTION_FRAMES), WIDTH + 128)
    ripple, mouth = age // 8 % 2, (0, 1, 2, 1)[age // 3 % 4]
    if lap % 2 == 0:
        press(screen, art, PAC[RIGHT, mouth], run - 16, 136)
        for who in range(4):
            press(screen, art, GHOST[who, RIGHT, ripple], run - 56 - 18 * who, 136)
    else:
        for who in range(4):
            press(screen, art, FRIGHTENED[0, ripple], WIDTH - run + 18 * who, 136)
        press(screen, art, PAC[LEFT, mouth], WIDTH - run + 94, 136)
