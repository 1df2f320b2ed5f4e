"""Makes the cabinet in this process leave the sprites out of its pictures, and list them."""

from mspacbot.cabinet import art, drawing, renderer, scene, sprites
from mspacbot.cabinet.stamp import Stamp


def is_sprite(stamp):
    return stamp.mask.shape == (sprites.SIZE, sprites.SIZE)


def all_stamps():
    return [make() for make in art._makers]


def lift_sprites(pile):
    """From now on each sprite that is drawn goes into `pile`, with its left and top."""
    stamps, press = all_stamps(), Stamp.press

    def draw(screen, packed, scenes, *what):
        listed = scenes[0]
        drawing.compose(listed, *what)
        marks, listed.count = listed.marks[: listed.count].tolist(), 0
        for index, (number, left, top) in enumerate(marks):
            # The lives and the fruit below the maze are tiles.
            if index < listed.hud_start and is_sprite(stamps[number]):
                pile.append((stamps[number], left, top))
            else:
                scene.put(listed, number, left, top)
        scene.paint(screen, packed, listed)

    def press_or_note(stamp, screen, left, top):
        if is_sprite(stamp):
            pile.append((stamp, left, top))
        else:
            press(stamp, screen, left, top)

    renderer.draw, Stamp.press = draw, press_or_note
