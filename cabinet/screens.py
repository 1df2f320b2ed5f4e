"""The screens without a maze: the title, the invitation to start, and the intermissions."""

from mspacbot.cabinet import colours, hud, sprites
from mspacbot.cabinet.stamp import WIDTH, Image, blank_screen
from mspacbot.model.observation import GHOST_NAMES, Direction

_CAPTION_FRAMES = 100
_CAPTIONS = ("A NARROW ESCAPE", "THE TABLES TURN", "A LONG NIGHT")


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


def intermission(age: int, level: int) -> Image:
    """A caption, then a chase to and fro, for as long as the intermission lasts."""
    screen = blank_screen()
    if age < _CAPTION_FRAMES:
        act = 0 if level <= 3 else 1 if level <= 6 else 2
        hud.write(screen, _CAPTIONS[act], colours.WHITE, row=12)
        return screen
    lap, run = divmod(2 * (age - _CAPTION_FRAMES), WIDTH + 128)
    ripple, mouth = age // 8 % 2, (0, 1, 2, 1)[age // 3 % 4]
    if lap % 2 == 0:
        sprites.pac(Direction.RIGHT, mouth).press(screen, run - 16, 136)
        for place, colour in enumerate(colours.GHOSTS):
            chaser = sprites.ghost(colour, Direction.RIGHT, ripple)
            chaser.press(screen, run - 56 - 18 * place, 136)
    else:
        for place in range(len(colours.GHOSTS)):
            sprites.frightened(False, ripple).press(screen, WIDTH - run + 18 * place, 136)
        sprites.pac(Direction.LEFT, mouth).press(screen, WIDTH - run + 94, 136)
    return screen
