"""`replay --report`: what it counts, its ways out, and its page."""

import base64
import re
from html.parser import HTMLParser

import numpy as np
import pytest

from mspacbot.cabinet import Cabinet
from mspacbot.capture import CaptureError
from mspacbot.editions import DEFAULT
from mspacbot.lab.tournament.match import Match
from mspacbot.lab.tournament.tally import keep_score, new_tally, to_result
from mspacbot.model.arcade.game import Game
from mspacbot.model.arcade.readout import readout_of
from mspacbot.model.observation import Phase
from mspacbot.planner import make_planner
from mspacbot.replay.chart import clock
from mspacbot.replay.deaths import Hindsight
from mspacbot.replay.report import Report
from mspacbot.replay.story import Story

PERIOD = 1 / DEFAULT.frames_per_second
BLACK = np.zeros((288, 224, 3), np.uint8)


class Idle:
    def plan(self, game, seconds):
        return None


@pytest.mark.parametrize("every", [1, 2])
def test_the_story_that_the_screen_tells_is_the_score_keepers(every):
    for seed in range(20):
        game, planner, story = Game(seed), make_planner("reactive"), Story(DEFAULT)
        tallies = new_tally(match := Match("reactive", seed))
        while keep_score(tallies, readout_of(game.state)):
            if (frame := int(game.state["frame"])) % every == 0:
                story.update(game.observe(), frame * PERIOD)
            game.step(planner.plan(game.copy(), None) if game.in_play else None)
        result, levels = to_result(match, tallies[0], 0, 0), story.levels
        assert [level.number for level in levels] == list(range(1, result.level + 1))
        assert [level.cleared for level in levels] == [True] * (result.level - 1) + [False]
        assert sum(level.points for level in levels) == story.scores[0][-1][1] == result.score
        assert sum(level.ghost_points for level in levels) == result.counts.ghost_points
        assert sum(len(level.fruit_eaten) for level in levels) == result.counts.fruit_eaten
        assert sum(level.fruit_shown for level in levels) == result.counts.fruit_shown
        assert [level.number for level in levels for _ in range(level.deaths)] == [
            death.level for death in result.deaths
        ]
        if result.level > 1 and result.counts.fruit_eaten and result.counts.ghost_points:
            return
    pytest.fail("no game had all that there is to count")


def idle_life():
    """She stands against a wall until she is caught."""
    game, dying = Game(1), 0
    while dying < 5:
        game.step()
        dying += (seen := game.observe()).phase is Phase.DYING
        yield seen, int(game.state["frame"]) * PERIOD, game


def test_a_way_out_is_one_that_she_survives_and_a_useless_planner_has_none():
    able = Hindsight(DEFAULT, lambda: make_planner("reactive"))
    useless = Hindsight(DEFAULT, Idle)
    games = {}
    for seen, time, game in idle_life():
        games[time] = game.copy()
        able.update(BLACK, None, seen, time)
        if (time > 1 and game.state["frame"] % 4 == 0) or not game.in_play:
            useless.update(BLACK, None, seen, time)
    death = able.explain_death()
    assert 0.05 < death.time - death.way_out.moment.time < 3
    game, planner = games[death.way_out.moment.time], make_planner("reactive")
    while game.state["frame"] * PERIOD < death.time + 2:
        game.step(planner.plan(game.copy(), None))
        assert game.in_play
    hopeless = useless.explain_death()
    assert hopeless.way_out is None and hopeless.looked_back > 4


class Tags(HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.tags, self.text = [], ""
        self.feed(text)

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))

    def handle_data(self, data):
        self.text += data


def test_the_page_is_self_contained_and_keeps_names_as_text(tmp_path):
    source = tmp_path / "<script>&amp;é \udcff.mkv"
    report = Report(tmp_path / "new" / "page.html", DEFAULT, "reactive", None)
    picture = Cabinet(started=True).picture().repeat(2, 0).repeat(2, 1)
    for seen, time, _ in idle_life():
        report.update(picture, (0, 0, 448, 576), seen, time)
    report.write(source, [f"{source} is <b>truncated</b>."])
    (path,) = (tmp_path / "new").iterdir()
    page = Tags(path.read_text(encoding="utf-8"))
    assert page.text.count("<script>&amp;é ?.mkv") == 3 and str(tmp_path) not in page.text
    assert not {"script", "b", "link"} & {tag for tag, _ in page.tags}
    sources = [attributes["src"] for _, attributes in page.tags if "src" in attributes]
    pictures = [base64.b64decode(text.removeprefix("data:image/png;base64,")) for text in sources]
    assert [picture[:4] for picture in pictures] == [b"\x89PNG"] * 3
    assert re.search(r"Death 1: game 1, level 1, at 0:\d\d\.\d\sThe last way out was", page.text)
    assert ("a", {"href": "#death-1"}) in page.tags


def test_a_report_that_cannot_be_written_is_refused_before_the_work(tmp_path):
    (tmp_path / "file").touch()
    for path, message in (tmp_path, "is a folder"), (tmp_path / "file" / "a.html", "Cannot write"):
        with pytest.raises(CaptureError, match=message):
            Report(path, DEFAULT, "reactive", None)


def test_times_read_as_in_a_video_player():
    assert [clock(5), clock(59.96, 1), clock(3725.4)] == ["0:05", "1:00.0", "1:02:05"]
