"""Reading the cartridge's variants with fewer ghosts."""

from functools import cache

import atari_looks
import cv2
import pytest

from mspacbot.editions import edition_named
from mspacbot.model.observation import Direction, FruitKind, Phase

pytest.importorskip("ale_py", reason="needs the atari extra")

ATARI = edition_named("atari")
PANEL, PILLS_EATEN = 123, 119  # These are addresses in the console's memory.
PILL_COUNTS = 154, 150, 158, 154


def jpeg():
    def look(picture):
        _, data = cv2.imencode(
            ".jpg", cv2.resize(picture, (400, 300)), [cv2.IMWRITE_JPEG_QUALITY, 50]
        )
        return cv2.imdecode(data, cv2.IMREAD_COLOR)

    return look


def console_at(level, mode):
    console = ATARI.new_console(0, sticky=0, mode=mode)
    while (label := console.label()).level < level or label.phase is not Phase.PLAYING:
        if label.phase is Phase.PLAYING:  # Make the next pill the last.
            console._ale.setRAM(PILLS_EATEN, PILL_COUNTS[label.maze - 1] - 1)
        console.step(None)
    return console


@cache
def screenshot(mode):
    console = console_at(1, mode)
    for _ in range(100):
        console.step(None)
    return console.picture()


@pytest.mark.parametrize("look", [atari_looks.ale, atari_looks.stella, atari_looks.mame, jpeg])
@pytest.mark.parametrize(("mode", "count"), [(0, 4), (1, 1), (2, 2), (3, 3)])
def test_one_picture_tells_the_variant_whichever_ghosts_flicker_hides(mode, count, look):
    seen = ATARI.new_vision().read(look()(screenshot(mode)))
    assert (seen.ghost_count, seen.problem) == (count, None)
    assert seen.score > 0
    assert not any(seen.ghosts[: 4 - count])


def test_a_bear_is_not_taken_for_the_levels_fruit():
    assert {ATARI.new_vision().read(screenshot(mode)).level for mode in (1, 2, 3)} == {None}


@pytest.mark.parametrize("colour", [(255, 255, 255), (200, 80, 40), (40, 120, 180)])
def test_a_box_over_the_panel_is_no_bear(colour):
    picture = screenshot(0).copy()
    picture[173:184, 100:] = colour
    assert ATARI.new_vision().read(picture).ghost_count == 4


def test_the_variant_follows_the_panel_from_game_to_game():
    vision = ATARI.new_vision()
    for mode, count in (0, 4), (2, 2), (1, 1), (0, 4), (3, 3):
        seen = vision.read(screenshot(mode))
        assert seen.ghost_count == count and not any(seen.ghosts[: 4 - count])


def test_every_fruit_is_read_with_no_help_from_the_panel():
    console = console_at(5, mode=2)  # A level in the third maze can have any fruit.
    console._ale.setRAM(PILLS_EATEN, 49)
    for _ in range(100):
        console.step(Direction.RIGHT)
    for index, kind in enumerate(FruitKind):
        console._ale.setRAM(PANEL, index << 4 | 2)
        vision, readings = ATARI.new_vision(), []
        console.step(None)
        for _ in range(8):
            truth = console.label().fruit
            console.step(None)
            if fruit := vision.read(console.picture()).fruit:
                readings.append(fruit == truth and fruit.kind is kind)
        assert readings and all(readings), kind
