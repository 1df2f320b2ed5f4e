"""Screens and emulators that draw the game in their own way."""

from dataclasses import replace

import cv2
import numpy as np
import pytest
from vision_scenes import DOWN, START, ghost, watch, with_ghosts
from vision_support import compressed, curved, fixture, on_desktop, sideways, wide_gamut

from mspacbot.cabinet import Cabinet
from mspacbot.model.observation import Mode, Pac, Phase
from mspacbot.vision import Vision, locate


@pytest.fixture(scope="module")
def ready():
    """A picture of READY!, and the true state that it shows."""
    cabinet = Cabinet(started=True)
    for _ in range(5):
        cabinet.step()
    assert cabinet.truth().phase is Phase.READY
    return cabinet.picture(), cabinet.truth()


def places(state):
    return [(actor.x, actor.y) for actor in (state.pac, *state.ghosts)]


@pytest.mark.parametrize("turns", [1, 2, 3])
def test_turned_screen_gives_back_the_upright_picture(ready, turns):
    vision, turned = Vision(), np.rot90(ready[0], turns)
    box = (30, 20, 2 * turned.shape[1], 2 * turned.shape[0])
    vision.read(on_desktop(turned, box))
    assert vision.box == box
    assert np.array_equal(vision.canvas, ready[0])


def test_title_is_found_on_its_side():
    assert Vision().read(sideways(fixture("switch-on")[50][0])).phase is Phase.ATTRACT


@pytest.mark.parametrize("strength", [0.02, 0.06])
def test_curved_screen_is_flattened_and_its_box_holds_all_of_it(ready, strength):
    picture = curved(ready[0], strength)
    assert places(Vision().read(picture)) == places(ready[1])
    assert locate(picture) == pytest.approx((10, 13.3, 400, 533.3), abs=2)


def blurred(picture):
    return cv2.GaussianBlur(picture, (0, 0), 0.7)


def small_jpeg(picture):
    return cv2.imdecode(cv2.imencode(".jpg", picture, [cv2.IMWRITE_JPEG_QUALITY, 70])[1], 1)


@pytest.mark.parametrize("look", [wide_gamut, curved, compressed, blurred, small_jpeg])
def test_banner_score_and_lives_outlast_a_look(ready, look):
    seen = Vision().read(look(ready[0]))
    assert (seen.phase, seen.score, seen.spare_lives) == (Phase.READY, 0, ready[1].spare_lives)
    assert seen.problem is None


def test_mean_of_two_frames_is_play():
    in_play = fixture("level6")[:146]
    pictures, vision = [picture for picture, _ in in_play], Vision()
    means = (cv2.addWeighted(pictures[t], 0.5, pictures[t + 1], 0.5, 0) for t in range(0, 146, 2))
    assert {vision.read(mean, 2).phase for mean in means} == {Phase.PLAYING}


def without_shift(state):
    """What the cabinet, which has the board's shift, must be given to draw as FinalBurn Neo."""
    blinky, pinky, *others = state.ghosts
    blue = blinky.mode is Mode.FRIGHTENED
    pac = state.pac
    if blue:  # The cabinet then draws Blinky a pixel to the right, and Ms. Pac-Man to the left.
        pac = replace(pac, x=pac.x + 1)
    else:
        blinky = replace(blinky, x=blinky.x + 1)
    return replace(state, pac=pac, ghosts=(blinky, replace(pinky, x=pinky.x + 1), *others))


@pytest.mark.parametrize("draw", [without_shift, lambda state: state])
def test_sprite_shift_is_worked_out_from_a_vertical_corridor(draw):
    calm = with_ghosts(blinky=ghost(27, 100, DOWN))
    blue = replace(calm, ghosts=tuple(replace(g, mode=Mode.FRIGHTENED) for g in calm.ghosts))
    seen = watch(*map(draw, [calm, calm, blue, blue]))
    assert [places(state) for state in seen] == [places(calm)] * 4


@pytest.mark.parametrize("draw", [without_shift, lambda state: state])
def test_sprite_shift_is_worked_out_from_the_start_positions(draw):
    start = replace(with_ghosts(blinky=ghost(111, 116)), phase=Phase.READY, pac=Pac(111, 212))
    assert places(watch(draw(start))[0]) == places(start) != places(START)
