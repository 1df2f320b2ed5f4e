"""The Bot, on the cabinet's pictures."""

from collections import deque

import cv2
import numpy as np
import pytest

import mspacbot
from mspacbot.cabinet import Cabinet


def play(bot, cabinet, frames, latency=3, look=lambda picture: picture):
    sent = deque([None] * (latency - 1))
    for _ in range(frames):
        cabinet.step(sent.popleft())
        step = bot.step(look(cabinet.picture()))
        sent.append(step.move)
    return step


@pytest.mark.parametrize("latency", [2, 6])
def test_it_plays_from_pictures(latency):
    bot, cabinet = mspacbot.Bot(latency=latency, params={"budget": 8000}), Cabinet(1, started=True)
    step = play(bot, cabinet, 1200, latency)
    assert step.state.score == cabinet.game.score > 500  # left alone, she scores 120
    assert step.state.spare_lives == 2 and step.move in ("up", "left", "down", "right")
    assert bot.keys_work and len(bot.thoughts().route) > 10


def test_it_finds_the_game_in_a_larger_picture_and_can_just_watch():
    def on_a_screen(picture):
        doubled = cv2.resize(picture, None, fx=2, fy=2, interpolation=cv2.INTER_NEAREST)
        return cv2.copyMakeBorder(doubled, 30, 10, 100, 50, cv2.BORDER_CONSTANT, value=(70, 60, 50))

    bot = mspacbot.Bot(planner=None)
    step = play(bot, Cabinet(1, level=3, started=True), 300, look=on_a_screen)
    assert (step.move, step.state.phase, step.state.level) == (None, "playing", 3)
    assert bot.box == pytest.approx((100, 30, 448, 576), abs=1)


def test_no_game_no_move():
    step = mspacbot.Bot().step(np.zeros((300, 300, 3), np.uint8))
    assert (step.move, step.state.pac) == (None, None)


@pytest.mark.parametrize("frame", [None, np.zeros((288, 224, 3)), np.zeros((288, 224), np.uint8)])
def test_what_is_no_picture_is_refused(frame):
    with pytest.raises(ValueError, match="picture"):
        mspacbot.Bot().step(frame)


@pytest.mark.parametrize("name", ["best", "no.such:Planner", "json:JSONDecoder", "a b:c"])
def test_an_unknown_planner_is_named(name):
    with pytest.raises(ValueError, match=name):
        mspacbot.Bot(planner=name)


def test_a_blend_of_frames_is_not_taken_for_other_rules():
    bot, cabinet, last = mspacbot.Bot(planner="reactive"), Cabinet(1, started=True), None
    move = None
    for _ in range(3000):
        cabinet.step(move)
        new = cabinet.picture()
        move = bot.step(cv2.addWeighted(new, 0.5, new if last is None else last, 0.5, 0)).move
        last = new
        if bot.disagreement:
            break
    assert "frames are blended" in bot.disagreement
