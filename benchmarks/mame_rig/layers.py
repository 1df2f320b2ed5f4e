"""Makes the cabinet in this process leave the sprites out of its pictures, and list them."""

from types import FunctionType

import numpy as np

from mspacbot.cabinet import art, drawing, renderer, screens, sprites
from mspacbot.cabinet.stamp import TILE, WIDTH, Stamp

FOOTER = np.s_[34 * TILE * WIDTH * 3 :]  # Its lives and fruit are tiles.


def is_sprite(stamp):
    return stamp.mask.shape == (sprites.SIZE, sprites.SIZE)


def all_stamps():
    return [make() for make in art._makers]


def interpreted(module, **stand_ins):
    """A module's compiled functions as plain ones, which call the stand-ins."""
    scope = dict(vars(module))
    for name, value in vars(module).items():
        if hasattr(value, "py_func") and value.__module__ == module.__name__:
            scope[name] = FunctionType(value.py_func.__code__, scope)
    scope.update(stand_ins)
    return scope


def lift_sprites(pile):
    """From now on each sprite that is drawn goes into `pile`, with its left and top."""
    stamps, whole, press = all_stamps(), art.packed(), Stamp.press
    sizes = np.diff(whole.starts)
    kept = ~np.array([is_sprite(stamp) for stamp in stamps])
    bare = whole._replace(
        dots=whole.dots[kept.repeat(sizes)], starts=np.r_[0, np.cumsum(sizes * kept)]
    )

    def note(screen, _, number, left, top):
        if is_sprite(stamps[number]):
            pile.append((stamps[number], int(left), int(top)))

    list_sprites = interpreted(
        drawing,
        press=note,
        press_intermission=interpreted(screens, press=note)["press_intermission"],
        **dict.fromkeys(("_draw_maze", "press_scores", "press_footer"), lambda *_: None),
    )["draw"]

    def draw(screen, _, *scene):
        drawing.draw(screen, whole, *scene)
        footer = screen[FOOTER].copy()
        drawing.draw(screen, bare, *scene)
        screen[FOOTER] = footer
        list_sprites((), None, *scene)

    def press_or_note(stamp, screen, left, top):
        if is_sprite(stamp):
            pile.append((stamp, left, top))
        else:
            press(stamp, screen, left, top)

    renderer.draw, Stamp.press = draw, press_or_note
