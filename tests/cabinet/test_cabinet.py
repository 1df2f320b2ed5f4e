"""The built-in game: its round from attract mode to game over, its pictures and its controls."""

import os
from dataclasses import replace
from itertools import groupby

import numpy as np
import pygame
import pytest

from mspacbot.cabinet import Cabinet, colours, font, maze, sprites, window
from mspacbot.cabinet.renderer import Renderer
from mspacbot.cabinet.stamp import blank_screen
from mspacbot.capture import open_dump
from mspacbot.model.arcade.game import Game
from mspacbot.model.arcade.mazes import maze_of_level
from mspacbot.model.observation import Direction, Fruit, FruitKind, Mode, Phase


def run(cabinet, frames, **controls):
    for _ in range(frames):
        cabinet.step(**controls)
    return cabinet


def shows(picture, stamp, left, top):
    height, width = stamp.mask.shape
    part = picture[top : top + height, left : left + width]
    return np.array_equal(part[stamp.mask > 0], stamp.pixels[stamp.mask > 0])


def has(picture, colour):
    return (picture[24:272] == colour).all(axis=2).any()


def says_game_over(picture):
    return shows(picture, font.text("GAME  OVER", colours.RED), 72, 160)


@pytest.fixture
def state():
    return replace(Game().observe(), phase=Phase.PLAYING)


def pictures_of(first, then, frames):
    renderer = Renderer(first)
    for _ in range(frames):
        renderer.advance(then)
        yield renderer.picture()


def test_from_coin_to_game_over_and_round_again():
    cabinet, phases = Cabinet(seed=5), []
    for frame in range(6000):
        cabinet.step(coin=10 < frame < 20, start=frame % 30 < 5)
        phases.append(cabinet.truth().phase)
        assert frame % 20 or cabinet.picture().shape == (288, 224, 3)
    life = ["ready", "playing", "dying"]
    assert [phase for phase, _ in groupby(phases)] == [
        *("attract", "menu", *life * 3, "game_over", "attract")
    ]
    assert cabinet.high_score == cabinet.game.score > 0


def test_a_held_button_counts_once_and_start_needs_a_coin():
    cabinet = run(Cabinet(), 10, start=True)
    assert cabinet.truth().phase is Phase.ATTRACT
    assert run(cabinet, 10, coin=True).credits == 1
    assert run(run(cabinet, 1), 10, coin=True).credits == 2
    assert run(cabinet, 200, start=True).credits == 1
    assert cabinet.truth().phase is Phase.READY


def test_the_demo_game_is_marked_and_scores_nothing():
    cabinet = run(Cabinet(), 700)
    before = cabinet.picture()
    assert says_game_over(before)
    assert not np.array_equal(run(cabinet, 20).picture()[24:272], before[24:272])
    assert (cabinet.truth().phase, cabinet.high_score) == (Phase.ATTRACT, 0)
    assert run(cabinet, 1, coin=True).truth().phase is Phase.MENU


def test_it_plays_the_models_game_whether_or_not_it_is_looked_at():
    game, watched, unwatched = Game(7, 3), Cabinet(7, 3, True), Cabinet(7, 3, True)
    for frame in range(900):
        for player in (game, watched, unwatched):
            player.step(list(Direction)[frame // 37 % 4])
        watched.picture()
    assert watched.game.state.tobytes() == game.state.tobytes()
    assert np.array_equal(watched.picture(), unwatched.picture())


def test_sprites_are_a_frame_late_but_score_and_pills_are_not(state):
    pills = state.pills.copy()
    pills[4, 1] = 0
    after = replace(state, pac=replace(state.pac, x=27), score=10, pills=pills)
    first, second = pictures_of(state, after, 2)
    y, yellow = state.pac.y + 4, list(colours.YELLOW)
    assert first[y, state.pac.x + 2].tolist() == yellow != first[y, 29].tolist()
    assert second[y, 29].tolist() == yellow != second[y, state.pac.x + 2].tolist()
    assert shows(first, font.text("10", colours.WHITE), 40, 8)
    assert not first[35, 11].any()
    assert first[35, 19].any()


def test_the_score_rolls_over_at_a_million(state):
    picture = Renderer(replace(state, score=1_000_230)).picture()
    assert shows(picture, font.text("230", colours.WHITE), 32, 8)
    assert not picture[8:16, :32].any()


def test_power_pills_blink_every_ten_frames(state):
    lit = [picture[44, 12].any() for picture in pictures_of(state, state, 60)]
    assert [len(list(run)) for _, run in groupby(lit)][1:-1] == [10] * 5


def test_a_cleared_maze_flashes_four_times(state):
    cleared = replace(state, phase=Phase.LEVEL_CLEAR, pills=state.pills * 0)
    outlines = [tuple(picture[24, 60]) for picture in pictures_of(state, cleared, 233)]
    expected = [colours.RED, *[colours.WHITE, colours.RED] * 4, colours.BLACK]
    assert [colour for colour, _ in groupby(outlines)] == expected


def test_in_a_death_the_ghosts_leave_and_then_she_does(state):
    pictures = list(pictures_of(state, replace(state, phase=Phase.DYING), 221))
    seen = [
        (has(pictures[t], colours.CYAN), has(pictures[t], colours.YELLOW)) for t in (60, 61, 213)
    ]
    assert seen == [(True, True), (False, True), (False, False)]


def test_an_eaten_ghost_and_she_give_way_to_its_value(state):
    blue = replace(state.ghosts[0], x=state.pac.x + 4, y=state.pac.y, mode=Mode.FRIGHTENED)
    before = replace(state, ghosts=(blue, *state.ghosts[1:]))
    *_, picture = pictures_of(before, replace(before, phase=Phase.GHOST_EATEN, score=810), 30)
    assert shows(picture, sprites.ghost_points(800), blue.x - 6, blue.y - 8)
    assert not has(picture, colours.YELLOW)


@pytest.mark.parametrize(("gain", "shown"), [(5010, True), (10, False)])
def test_a_fruit_leaves_its_value_only_if_eaten(state, gain, shown):
    before = replace(state, fruit=Fruit(FruitKind.BANANA, 75, 140))
    pictures = list(pictures_of(before, replace(state, score=gain), 130))
    assert shows(pictures[0], sprites.fruit(FruitKind.BANANA), 68, 132)
    assert shows(pictures[100], sprites.fruit_points(5000), 68, 132) == shown
    assert not shows(pictures[-1], sprites.fruit_points(5000), 68, 132)


@pytest.mark.parametrize(("left", "covered"), [(-40, 0), (-16, 0), (-8, 1), (216, 1), (224, 0)])
def test_a_sprite_in_a_tunnel_is_cut_at_the_edge(left, covered):
    screen, stamp = blank_screen(), sprites.frightened(False, 0)
    stamp.press(screen, left, 100)
    assert screen.any(axis=2).sum() == covered * stamp.mask.sum() / 2


@pytest.mark.parametrize(
    ("name", "level"),
    [("maze2", 3), ("maze3", 6), ("maze4", 10), ("level14", 14), ("level18", 18)],
)
def test_walls_have_the_real_games_places_and_colours(shared, name, level):
    with open_dump(shared / "recordings" / f"{name}.mkv") as dump:
        real = next(frame.picture for index, frame in enumerate(dump) if index == 1100)
    ours = maze.walls(maze_of_level(level), colours.scheme_of_level(level))
    assert (real == ours).all(axis=2)[ours.any(axis=2)].mean() > 0.98


def press(controls, *keys, kind=pygame.KEYDOWN):
    for key in keys:
        controls.handle(pygame.event.Event(kind, key=key, scancode=0))


def test_the_later_arrow_counts_and_no_tap_is_lost():
    controls = window.Controls()
    press(controls, pygame.K_LEFT, pygame.K_UP, pygame.K_5)
    press(controls, pygame.K_5, kind=pygame.KEYUP)
    assert controls.take() == (Direction.UP, True, False)
    press(controls, pygame.K_UP, kind=pygame.KEYUP)
    assert controls.take() == (Direction.LEFT, False, False)
    press(controls, pygame.K_p, pygame.K_ESCAPE)
    assert (controls.paused, controls.closed) == (True, True)


def test_the_screen_keeps_its_shape_in_any_window():
    assert window.fit((448, 576)) == (0, 0, 448, 576)
    assert window.fit((1000, 576)) == (276, 0, 448, 576)


def test_the_pace_does_not_drift_nor_race_after_a_stall(monkeypatch):
    class Clock:
        now = 0.0

        def perf_counter(self):
            return self.now

        def sleep(self, seconds):
            self.now += seconds + 0.001  # always a little late

    monkeypatch.setattr(window, "time", clock := Clock())
    pacer = window.Pacer()
    for _ in range(2000):
        pacer.wait()
    assert clock.now == pytest.approx(33, abs=0.002)
    clock.now = 100
    for _ in range(11):
        pacer.wait()
    assert clock.now == pytest.approx(100.165, abs=0.002)


@pytest.mark.skipif(not os.path.exists("/proc"), reason="only Linux runs without a display")
def test_no_display_gets_a_message(cli):
    unset = ("DISPLAY", "WAYLAND_DISPLAY", "SDL_VIDEODRIVER", "XDG_RUNTIME_DIR")
    done = cli("cabinet", env={k: v for k, v in os.environ.items() if k not in unset})
    assert done.returncode == 1
    assert done.stderr.startswith("mspacbot: There is no display")
