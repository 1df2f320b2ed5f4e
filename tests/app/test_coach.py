"""The advice for a person: that it can be followed late, is steady, and tells the truth."""

import pickle
import random
from collections import deque
from functools import cache
from itertools import groupby
from types import SimpleNamespace

import numpy as np
import pytest
from numba.core import event
from x_desktop import until

from mspacbot import overlay
from mspacbot.advice import PATH_FRAMES, Advice
from mspacbot.bot import Bot, Thoughts
from mspacbot.capture import Frame, open_dump
from mspacbot.editions import edition_named
from mspacbot.live.advising import STALE_FRAMES, Adviser
from mspacbot.live.loop import AnsweredFrame
from mspacbot.live.recorders import VideoRecorder
from mspacbot.model.observation import Direction, Mode, Phase

both_editions = pytest.mark.parametrize("name", ["arcade", "atari"])


def game_in_play(name):
    game = edition_named(name).new_game()
    while not game.in_play:
        game.step()
    return game


@cache
def followed(name):
    """The state and the advice on each frame, as a person answers 14 to 23 frames late."""
    game, coach, chance = game_in_play(name), edition_named(name).new_coach(), random.Random(0)
    history, presses, arrow, stick = [], deque(), None, None
    for frame in range(2000):
        coach.watch(game.copy(), frame)
        advice = coach.advice()
        history.append((game.observe(), advice))
        if advice.arrow != arrow:
            arrow = advice.arrow
            presses.append((frame + chance.randint(14, 23), arrow))
        if presses and presses[0][0] <= frame:
            _, stick = presses.popleft()
        game.step(stick)
    return history


@cache
def ignored(name):
    """The same, for a person who holds left and then down whatever is shown, until caught."""
    game, coach, history = game_in_play(name), edition_named(name).new_coach(), []
    while game.in_play:
        coach.watch(game.copy(), len(history))
        history.append((game.observe(), coach.advice()))
        game.step("left" if len(history) < 100 else "down")
    return history


def gap(point, actor):
    return abs(point[0] - actor.x) + abs(point[1] - actor.y)


def later_ghosts(history, frames):
    """Each advice, with the number and the state of each roaming ghost so many frames later."""
    for start in range(0, len(history) - frames, 5):
        states = [state for state, _ in history[start : start + frames + 1]]
        if all(state.phase is Phase.PLAYING for state in states):
            for who, ghost in enumerate(states[-1].ghosts):
                if ghost.mode is Mode.NORMAL and not ghost.in_pen:
                    yield history[start][1], who, ghost


@both_editions
def test_a_late_follower_lives_and_eats_where_one_who_ignores_it_is_caught(name):
    states = [state for state, _ in followed(name)]
    assert Phase.DYING not in {state.phase for state in states}
    assert np.count_nonzero(states[-1].pills) < np.count_nonzero(states[0].pills) / 2
    assert len(ignored(name)) < len(states)
    assert not ignored(name)[-1][1].is_safe, "she is told that she is trapped"


@both_editions
@pytest.mark.parametrize("history", [followed, ignored])
def test_an_arrow_stays_until_it_could_be_answered(name, history):
    arrows = (advice.arrow for _, advice in history(name))
    _first, *lengths, _last = (len(list(run)) for _, run in groupby(arrows))
    assert min(lengths) >= 18


@both_editions
def test_she_goes_the_way_that_was_shown_a_second_before(name):
    history = followed(name)
    is_on_way = [
        min(gap(point, later.pac) for point in advice.way) <= 8
        for (_, advice), (later, _) in zip(history, history[60:], strict=False)
    ]
    assert np.mean(is_on_way) > 0.9


@both_editions
@pytest.mark.parametrize("history", [followed, ignored])
def test_the_ghosts_paths_are_right_whether_or_not_she_follows(name, history):
    is_right = [
        gap(advice.paths[who].points[40 // PATH_FRAMES], ghost) <= 8
        for advice, who, ghost in later_ghosts(history(name), 40)
    ]
    assert np.mean(is_right) > 0.85


@both_editions
def test_no_ghost_comes_sooner_than_the_danger_says(name):
    is_foretold = [
        any(
            min(gap(stretch.start, ghost), gap(stretch.end, ghost)) <= 8
            for stretch in advice.danger
            if stretch.seconds <= 0.5
        )
        for advice, _, ghost in later_ghosts(followed(name), 30)
    ]
    assert np.mean(is_foretold) > 0.98
    for state, advice in followed(name)[::10]:
        for stretch in advice.danger:  # No ghost goes 100 pixels a second, but for tunnels.
            if stretch.seconds < 0.2 and 40 < stretch.start[0] < 120:
                assert min(gap(stretch.start, ghost) for ghost in state.ghosts) < 45


@both_editions
def test_the_arrow_and_the_danger_are_drawn_and_never_taken_for_the_game(name):
    edition = edition_named(name)
    state, advice = max(followed(name), key=lambda moment: len(moment[1].danger))
    picture = overlay.draw(state, pickle.loads(pickle.dumps(advice)), 1, edition=edition)
    for band in overlay.pen.DANGER:
        assert (picture == band).all(axis=2).sum() > 200
    assert edition.new_vision().read(picture).maze is None

    x, y = edition.pen_centre
    left, top = round(2 * x * edition.pixel_aspect) - 30, 2 * y - 30
    for direction, (dx, dy) in overlay.pen.UNIT_VECTORS.items():
        dial = overlay.draw(state, Advice(direction), edition=edition)[top:, left:][:62, :62]
        rows, columns = np.nonzero((dial == overlay.PAC).all(axis=2))
        along = (columns - 31) * dx + (rows - 31) * dy
        assert np.sum((along > 2) & (along < 8)) > 1.5 * np.sum((along < -2) & (along > -8))


def test_the_video_shows_advice_only_while_a_person_plays_and_compiles_nothing(tmp_path):
    bot = Bot(None)
    bot.warm_up(console=True)
    console, said = bot.edition.new_console(0), []
    while bot.game is None or not bot.game.in_play:
        console.step(None)
        bot.step(console.picture())
    recorder = VideoRecorder(tmp_path / "a.avi", bot, said.append)
    adviser = Adviser.shared_for(bot)
    with event.install_recorder("numba:compile") as compiler:
        for frame, steering in enumerate([True, False, False, False]):
            bot.steering = steering
            console.step(None)
            picture, time = console.picture(), 1 + frame / 30
            step = bot.step(picture)
            recorder(AnsweredFrame(Frame(picture, time), time, step, keys=(), seconds=0.001))
            assert isinstance(adviser.thoughts(), Thoughts if steering else Advice)
            if not steering:
                until(lambda: adviser.thoughts().arrow, "an arrow")
    adviser.release()
    recorder.close()
    assert not compiler.buffer and not said
    with open_dump(tmp_path / "a.avi") as video:
        first, *_, last = (frame.picture[280, 448 + 222].tolist() for frame in video)
    assert first != pytest.approx(overlay.PAC, abs=25)
    assert last == pytest.approx(overlay.PAC, abs=25)


class StandInBot(SimpleNamespace):
    __hash__ = object.__hash__


def test_old_advice_is_not_shown():
    game = game_in_play("arcade")
    bot = StandInBot(edition=edition_named("arcade"), steering=False, frames=1, game=game)
    adviser = Adviser.shared_for(bot)
    adviser.watch(print)
    assert until(lambda: adviser.thoughts().arrow, "an arrow") in list(Direction)
    bot.frames += STALE_FRAMES + 1
    assert adviser.thoughts() == Advice()
    adviser.release()


def test_a_fault_of_the_coach_is_told_at_once_and_raised_at_the_end():
    game, said = SimpleNamespace(copy=lambda: None), []
    bot = StandInBot(edition=edition_named("arcade"), steering=False, frames=1, game=game)
    adviser = Adviser.shared_for(bot)
    until(lambda: adviser.watch(said.append) or said, "the message")
    assert "Play goes on" in said[0]
    with pytest.raises(AttributeError):
        adviser.release()
