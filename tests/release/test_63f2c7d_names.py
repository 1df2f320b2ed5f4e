"""Every name that commit 63f2c7d has in its docs, used as a program would."""

import numpy as np
import pytest

import mspacbot
from mspacbot.cabinet import Cabinet

PLANNERS = "search tree ensemble mcts mocart mocart-ras mocart-cas mg-mocart reactive".split()

GREEDY = """
from dataclasses import dataclass, field

from mspacbot.model.observation import Direction, Phase


class Greedy:
    def __init__(self):
        self.move = Direction.LEFT

    def plan(self, game, seconds):
        moves = [self.move, *Direction]  # among equals, the first wins
        self.move = max(moves, key=lambda move: self.worth(game.copy(), move))
        return self.move

    def worth(self, future, move):
        start = future.observe().pac
        for _ in range(30):
            future.step(move)
        seen = future.observe()
        moved = (seen.pac.x, seen.pac.y) != (start.x, start.y)
        return seen.phase != Phase.DYING, future.score, moved


class Tunable(Greedy):
    @dataclass(frozen=True)
    class Params:
        depth: int = field(default=4, metadata={"range": (1, 15)})
        offset: float = -1.0

    def __init__(self, params, seed):
        self.params, self.seed = params, seed
"""


def game_in_play():
    game = mspacbot.Game(seed=0, level=1)
    while game.observe().phase != "playing":
        game.step()
    return game


def play(bot, frames):
    cabinet, move = Cabinet(seed=0, level=1, started=True), None
    for _ in range(frames):
        step = bot.step(cabinet.picture(), time=None, seconds=None)
        cabinet.step(move)
        move = step.move
    return step


def test_bot():
    bot = mspacbot.Bot("search", 3, {"budget": 10_000, "greed": 1500}, 0)
    assert (bot.latency, bot.keys_work, bot.box) == (3, None, None)
    bot.warm_up()
    step = play(bot, 600)
    assert isinstance(step, mspacbot.Step) and isinstance(step.move, mspacbot.Direction)
    assert step.state.score > 200 and bot.keys_work
    assert bot.box == pytest.approx((0, 0, 224, 288), abs=0.5)
    assert play(mspacbot.Bot(planner=None, latency=2, params=None, seed=1), 1).move is None
    for bad in {"latency": 1}, {"planner": "nobody"}, {"params": {"nothing": 1}}:
        with pytest.raises(ValueError):
            mspacbot.Bot(**bad)


def test_game_and_observation():
    game = game_in_play()
    twin = game.copy()
    for each in game, twin:
        each.reseed(5)
        for _ in range(60):
            each.step(move="left")
    assert (game.score, game.level, game.over) == (twin.score, 1, False)
    assert len(game.targets()) == 4
    seen = game.observe()
    assert isinstance(seen, mspacbot.Observation)
    assert (seen.phase, seen.maze, seen.level, seen.spare_lives) == ("playing", 1, 1, 2)
    assert seen.score == game.score > 0 and seen.fruit is None
    assert seen.pac.x < 111 and (seen.pac.y, seen.pac.direction, seen.pac.seen) == (212, "left", 1)
    sue = seen.ghosts[3]
    assert (sue.x, sue.mode, sue.flashing, sue.in_pen, sue.seen) == (127, "normal", 0, 1, 1)
    assert sue.y > 116 and {sue.direction, sue.eyes} <= {"up", "down"}
    assert seen.pills.shape == (36, 28) and (seen.pills == -1).sum() == 4


def test_the_models_steps():
    from mspacbot.model import arcade, paper

    exact, papers = game_in_play(), game_in_play()
    frames = arcade.leap(exact.state, 1, 4)
    paper.step(papers.state, 1)
    assert 1 <= frames <= 4 and len(paper.targets(papers.state)) == 4


def test_cabinet():
    cabinet = Cabinet(seed=0, level=1)
    for frame in range(20):
        cabinet.step(move=None, coin=frame < 5, start=False)
    assert (cabinet.credits, cabinet.high_score, cabinet.truth().phase) == (1, 0, "menu")
    assert cabinet.picture().shape == (288, 224, 3)
    assert isinstance(Cabinet(started=True).game, mspacbot.Game)


def test_vision_and_estimator():
    from mspacbot.model.estimator import Estimator
    from mspacbot.vision import PictureError, Vision, locate

    cabinet, vision, estimator = Cabinet(started=True), Vision(), Estimator(latency=3)
    vision.warm_up()
    for _ in range(200):
        cabinet.step("left")
        seen = vision.read(cabinet.picture(), elapsed=1)
        estimator.update(seen)
        estimator.send(mspacbot.Direction.LEFT)
    assert seen.phase == "playing" and estimator.complete(seen).level == 1
    assert estimator.game.observe().pac == seen.pac and estimator.ahead().level == 1
    assert vision.canvas.shape == (288, 224, 3) and vision.lowest_level == 1
    assert locate(cabinet.picture()) == pytest.approx(vision.box, abs=0.5)
    with pytest.raises(PictureError) as caught:
        vision.read(np.zeros((288, 224, 3), np.float32))
    assert isinstance(caught.value, ValueError)


def test_capture(tmp_path):
    from mspacbot.capture import CaptureError, Frame, Recorder, open_dump

    picture = Cabinet().picture()
    with Recorder(tmp_path / "out") as recorder:
        recorder.add(Frame(picture, 1.5), ["left"])
    with open_dump(tmp_path / "out") as dump:
        (frame,) = dump
    assert (frame.picture == picture).all() and (frame.time, frame.keys) == (1.5, ("left",))
    assert dump.warnings == []
    with pytest.raises(CaptureError) as caught:
        open_dump(tmp_path / "nothing")
    assert isinstance(caught.value, OSError)


def test_windows(monkeypatch):
    from mspacbot.capture.windows import Desktop, Window, open_desktop

    assert Window(1, "title", "app", None, (0, 0, 9, 9)).title == "title"
    monkeypatch.setattr("sys.platform", "linux")
    monkeypatch.delenv("DISPLAY", raising=False)
    pytest.importorskip("Xlib")
    with pytest.raises(OSError):
        open_desktop()
    assert {"windows", "exists", "has_focus", "activate", "close"} <= set(dir(Desktop))


@pytest.mark.parametrize("name", PLANNERS)
def test_a_built_in_planner(name):
    from mspacbot import planner

    assert name in planner.PLANNERS
    cls = planner.planner_class(name)
    for built in planner.make_planner(name, params=None, seed=1), cls(cls.Params(), 1):
        assert isinstance(built.plan(game_in_play(), None), mspacbot.Direction)
    assert issubclass(planner.PlannerError, ValueError)


def test_the_manuals_planner(tmp_path, monkeypatch):
    from mspacbot.planner import make_planner

    (tmp_path / "released_greedy.py").write_text(GREEDY)
    monkeypatch.syspath_prepend(tmp_path)
    assert play(mspacbot.Bot("released_greedy:Greedy"), 500).state.score > 100
    own = make_planner("released_greedy:Tunable", {"depth": 40, "offset": -3.5}, 7)
    assert (own.params.depth, own.params.offset, own.seed) == (40, -3.5, 7)
