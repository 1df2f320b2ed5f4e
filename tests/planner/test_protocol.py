"""A planner's contract: the Bot uses whichever members a planner has, and needs only `plan`."""

import re
from pathlib import Path

import pytest
from model_helpers import playing

from mspacbot import Bot, Direction
from mspacbot.editions import edition_named
from mspacbot.model.codes import PLAYING
from mspacbot.planner import make_planner
from mspacbot.planner.protocol import Planner, Thinking, as_planner


class OnlyPlan:
    def plan(self, game, seconds):
        return Direction.LEFT


class SomeMembers(OnlyPlan):
    """It does not inherit from `Planner`, and lacks `branches` and `cells`."""

    thinking = Thinking.IN_PLAN

    def hold_for(self, frames):
        self.route = [(frames, 0)]

    def ponder(self, seconds):
        if self.thinking is Thinking.IN_PONDER:
            self.route.append((seconds, 0))

    def changes(self, frames):
        return [(frames, Direction.UP)]


class Inheriting(SomeMembers, Planner):
    pass


@pytest.fixture(scope="module")
def pictures():
    """The first few of play."""
    console = edition_named("arcade").new_console(0)
    while console.readout().phase != PLAYING:
        console.step(None)
    pictures = []
    for _ in range(10):
        console.step(None)
        pictures.append(console.picture().copy())
    return pictures


def bot_after(pictures, planner_class):
    bot = Bot(f"{__name__}:{planner_class.__name__}")
    bot.think_between_moves()
    moves = [bot.step(picture).move for picture in pictures]
    bot.ponder(7)
    assert moves[-1] == Direction.LEFT
    return bot


def test_a_class_with_only_plan_gets_the_defaults(pictures):
    bot = bot_after(pictures, OnlyPlan)
    thoughts = bot.thoughts()
    assert not any([bot.coming_moves(30), thoughts.route, thoughts.branches, thoughts.cells])


@pytest.mark.parametrize("planner_class", [SomeMembers, Inheriting])
def test_the_optional_members_that_a_class_has_are_used(pictures, planner_class):
    bot = bot_after(pictures, planner_class)
    assert bot.thoughts().route == [(1, 0), (7, 0)]
    assert bot.coming_moves(30) == [(30, Direction.UP)]
    assert not bot.thoughts().branches


def test_an_attribute_that_only_shares_the_name_thinking_is_left_alone():
    planner = OnlyPlan()
    planner.thinking = "hard"
    as_planner(planner).thinking = Thinking.IN_PONDER
    assert planner.thinking == "hard"


@pytest.mark.parametrize("edition", ["arcade", "atari"])
def test_the_search_needs_no_adapter(edition):
    planner = make_planner("search", edition=edition)
    assert as_planner(planner) is planner


def test_the_guides_example_of_pondering_plays(tmp_path):
    guide = (Path(__file__).parents[2] / "docs/guide/your-planner.md").read_text(encoding="utf-8")
    (tmp_path / "guide.py").write_text("".join(re.findall(r"```python\n(.*?)```", guide, re.S)))
    game, planner = playing(), make_planner(f"{tmp_path / 'guide.py'}:Prepared")
    planner.thinking = Thinking.IN_PONDER
    for _ in range(75):
        planner.hold_for(4)
        move = planner.plan(game.copy(), None)
        planner.ponder(None)
        for _ in range(4):
            game.step(move)
    assert game.score >= 150
