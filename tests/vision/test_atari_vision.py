"""The Atari edition's vision, on the real cartridge, against its RAM."""

import shutil
from itertools import pairwise

import atari_looks as looks
import cv2
import numpy as np
import pytest
from atari_games import ATARI, film
from atari_wanderer import wander

from mspacbot import Bot
from mspacbot.capture import open_dump
from mspacbot.editions import DEFAULT, looks_rgb
from mspacbot.lab.accuracy.examiner import Examiner
from mspacbot.model.observation import FruitKind, Phase, Problem
from mspacbot.vision import PictureError
from mspacbot.vision.atari.palette import PALETTES
from mspacbot.vision.atari.panel import Panel

SURE = "pac", "ghosts", "modes", "lives", "maze", "playing", "no_fruit"


def shortfalls(figures, names, least):
    return {name: figures[name] for name in names if figures[name] < least}


@pytest.mark.parametrize("level", [1, 3, 5, 7])
def test_every_sprite_seen_on_ales_screen_is_exact(level):
    vision, frames, seen_ghosts = ATARI.new_vision(), film(level), 0
    for (_, drawn), (picture, now) in pairwise(frames):
        seen = vision.read(picture)
        if drawn.phase is now.phase is Phase.PLAYING:
            assert (seen.maze, seen.level, seen.score) == (now.maze, level, now.score)
            true = {(actor.x, actor.y) for actor in (drawn.pac, *drawn.ghosts)}
            shown = [actor for actor in (seen.pac, *seen.ghosts) if actor and actor.seen]
            assert {(actor.x, actor.y) for actor in shown} <= true
            seen_ghosts += len(shown) - 1
    assert seen_ghosts > len(frames)


def test_a_picture_that_jumps_by_a_line_for_one_frame_leaves_the_box_as_it_was():
    vision, shown, boxes = ATARI.new_vision(), looks.stella(), []
    for frame, (picture, _) in enumerate(film(3)[:30]):
        vision.read(shown(np.roll(picture, 1, axis=0) if frame == 20 else picture))
        boxes.append(vision.box)
    assert boxes[20] != boxes[19] == boxes[-1]


@pytest.mark.parametrize("look", [looks.ale, looks.stella, looks.mame])
def test_positions_hold_through_the_flicker(look):
    examiner, shown = Examiner(ATARI), look()
    for picture, label in film(1):
        examiner.add(shown(picture), [label])
    figures = examiner.grader.figures()
    assert not shortfalls(figures, (*SURE, "fruit", "pills"), 0.98)
    assert figures["score"] > 0.9  # a blend shows a new score a frame late


@pytest.mark.parametrize("level", [1, 3, 5, 7])
def test_each_palette_gives_the_same_reading(level):
    picture, readings = film(level)[250][0], set()
    for palette in PALETTES:
        seen = ATARI.new_vision().read(looks.recoloured(palette)(picture))
        readings.add((seen.maze, seen.level, seen.score, seen.spare_lives, seen.pac, seen.ghosts))
    assert len(readings) == 1
    assert any(seen.ghosts)


@pytest.mark.skipif(not shutil.which("ffmpeg"), reason="needs ffmpeg")
def test_a_gymnasium_video_is_read(tmp_path):
    frames, examiner = film(1)[:600], Examiner(ATARI)
    looks.write_video(tmp_path / "game.mp4", [picture for picture, _ in frames])
    with open_dump(tmp_path / "game.mp4") as dump:
        assert examiner.run(dump, (label for _, label in frames)) == 0
    assert not shortfalls(examiner.grader.figures(), (*SURE, "score", "pills"), 0.97)


@pytest.mark.parametrize("size", [(160, 210), (320, 210), (533, 401), (900, 1000)])
def test_the_screen_is_found_among_other_things_at_any_stretch(size):
    picture, label = film(3)[0]
    desktop = np.full((1100, 1200, 4), 200, np.uint8)
    desktop[:300, 1000:, :3] = 136, 28, 0  # the corridors' blue
    desktop[40 : 40 + size[1], 57 : 57 + size[0], :3] = cv2.resize(picture, size)
    vision = ATARI.new_vision()
    seen = vision.read(desktop)
    assert vision.box == pytest.approx((57, 40, *size), abs=2)
    assert (seen.maze, seen.spare_lives) == (2, label.spare_lives)
    assert (seen.pac.x, seen.pac.y) == (label.pac.x, label.pac.y)


def test_the_panel_is_read_for_every_digit_fruit_and_count_of_lives():
    console, vision = ATARI.new_console(0), ATARI.new_vision()
    for number, score in enumerate([0, 90, 1230, 45670, 891230, 999990, 705040]):
        for address, byte in zip((122, 121, 120), bytes.fromhex(f"{score:06}"), strict=True):
            console._ale.setRAM(address, byte)
        console._ale.setRAM(123, number << 4 | number % 4)
        console.step(None)
        seen = vision.read(console.picture())
        assert (seen.score, seen.spare_lives) == (score, number % 4)
        assert vision._panel.fruit == number
    assert number == len(FruitKind) - 1


def test_a_game_left_alone_goes_through_its_phases_and_stays_over():
    console, vision, phases = ATARI.new_console(0), ATARI.new_vision(), [None]
    for _ in range(2100):
        console.step(None)
        picture = console.picture()
        if (phase := vision.read(picture).phase) is not phases[-1]:
            phases.append(phase)
    assert phases[1:] == [Phase.READY, Phase.PLAYING, Phase.DYING] * 3 + [Phase.GAME_OVER]
    picture[:172] = 0
    assert vision.read(picture).phase is Phase.GAME_OVER
    assert ATARI.looks_like_start_screen(picture)


def test_pills_eaten_for_no_points_are_the_demonstration():
    """After a game it plays itself, with no spare lives, under that game's score."""
    frames, vision = film(1)[:500], ATARI.new_vision()
    panel = frames[-1][0][172:].copy()
    panel[:12, :60] = 0
    phases = [vision.read(np.vstack([picture[:172], panel])).phase for picture, _ in frames]
    assert phases[-1] is Phase.GAME_OVER


def test_channel_order_and_edition_are_told_from_the_pixels():
    picture = film(1)[0][0]
    assert (looks_rgb(picture), looks_rgb(picture[..., ::-1].copy())) == (False, True)
    assert ATARI.new_vision().read(picture[..., ::-1].copy()).phase is None
    assert DEFAULT.new_vision().read(picture).phase is None
    arcade = DEFAULT.new_console(0).picture()
    assert ATARI.new_vision().read(arcade).phase is None
    assert not ATARI.looks_like_start_screen(arcade)


def test_what_is_no_picture_of_it():
    vision, noise = ATARI.new_vision(), np.random.default_rng(0).integers(0, 256, (210, 160, 3))
    blue = np.full((400, 400, 3), (136, 28, 0), np.uint8)
    for picture in noise.astype(np.uint8), blue, blue[:1, :1], blue[:0], film(1)[0][0][:100]:
        assert vision.read(picture).phase is None
    with pytest.raises(PictureError):
        vision.read(noise)


@pytest.mark.parametrize("look", [looks.stella, looks.mame])
def test_an_emulators_afterglow_is_not_taken_for_other_rules(look):
    bot, shown = Bot(None, edition="atari"), look()
    for picture, _ in film(1):
        bot.step(shown(picture))
    assert bot.model_agreement > 0.97 and bot.disagreement is None


@pytest.mark.parametrize("height", [480, 540, 600])
def test_the_score_and_ms_pac_man_are_read_through_a_televisions_effects(height):
    examiner, shown, frames = Examiner(ATARI, every=6), looks.television(height), film(1)
    for last in range(5, 900, 6):
        examiner.add(shown(frames[last][0]), [label for _, label in frames[last - 5 : last + 1]])
    assert not shortfalls(examiner.grader.figures(), ("score", "lives", "pac"), 0.95)


def test_a_score_that_stays_unreadable_is_a_problem_until_it_is_read():
    bot, problems = Bot(None, edition="atari"), []
    for frame, (picture, _) in enumerate(film(1)[:500]):
        if 50 <= frame < 450:
            picture = picture.copy()
            picture[185:196, 50:110] = 0
        problems.append(bot.step(picture).state.problem)
    assert set(problems[:340]) == set(problems[450:]) == {None}
    assert set(problems[400:450]) == {Problem.ILLEGIBLE_SCORE}


def test_the_variant_with_one_ghost_and_no_fruit_is_no_remake():
    console = ATARI.new_console(0)
    console._ale.setMode(1)
    console._ale.reset_game()
    console.step(None)
    seen = ATARI.new_vision().read(console.picture())
    assert (seen.problem, seen.score) == (None, 0)


def test_a_score_whose_thin_strokes_have_faded_in_scaling_is_read():
    plain, _, labels = wander()
    shown = {}
    for picture, label in zip(plain[300::40], labels[300::40], strict=True):
        sharp, faded, dimmed = Panel(), Panel(), picture.copy()
        dimmed[187, ~picture[188].any(axis=1)] //= 4  # of the top line, what has nothing below it
        sharp.update(picture)
        faded.update(dimmed)
        shown[label.score] = sharp.score, faded.score
    assert any("7" in str(score) for score in shown)
    assert all(sharp == faded is not None for sharp, faded in shown.values()), shown
