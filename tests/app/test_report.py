"""`replay --report`: what it counts, its ways out, and its page."""

import base64
import re
from dataclasses import replace
from html.parser import HTMLParser

import numpy as np
import pytest
from chronicles import Storyteller

from mspacbot.cabinet import Cabinet
from mspacbot.capture import CaptureError
from mspacbot.editions import DEFAULT
from mspacbot.lab.tournament.match import Match
from mspacbot.lab.tournament.tally import keep_score, new_tally, to_result
from mspacbot.model.arcade.game import Game
from mspacbot.model.arcade.readout import readout_of
from mspacbot.model.observation import Ghost, Mode, Observation, Pac, Phase
from mspacbot.planner import make_planner
from mspacbot.replay.chart import clock
from mspacbot.replay.hindsight import Hindsight
from mspacbot.replay.report import Report
from mspacbot.replay.way_out import gap

PERIOD = 1 / DEFAULT.frames_per_second
BLACK = np.zeros((288, 224, 3), np.uint8)


@pytest.mark.parametrize("every", [1, 2, 16])
def test_the_story_that_the_screen_tells_is_the_score_keepers(every):
    for seed in range(20):
        game, planner, story = Game(seed), make_planner("reactive"), Storyteller()
        tallies = new_tally(match := Match("reactive", seed))
        while keep_score(tallies, readout_of(game.state)):
            if (frame := int(game.state["frame"])) % every == 0:
                story.watch(game.observe(), frame * PERIOD)
            game.step(planner.plan(game.copy(), None) if game.in_play else None)
        story.finish()
        result, (told,) = to_result(match, tallies[0], 0, 0), story.games
        levels = told.levels
        assert [level.number for level in levels] == list(range(1, result.level + 1))
        assert [level.cleared for level in levels] == [True] * (result.level - 1) + [False]
        assert sum(level.points for level in levels) == told.score == result.score
        assert sum(level.ghost_points for level in levels) == result.counts.ghost_points
        assert sum(len(level.fruit_eaten) for level in levels) == result.counts.fruit_eaten
        assert sum(level.fruit_shown for level in levels) == result.counts.fruit_shown
        assert [level.number for level in levels for _ in range(level.deaths)] == [
            death.level for death in result.deaths
        ]
        if result.level > 1 and result.counts.fruit_eaten and result.counts.ghost_points:
            return
    pytest.fail("no game had all that there is to count")


def story_of(*scenes, every=1):
    """Each scene is a phase, its frames, the spare lives and the score. Half the pills are left."""
    story, pills = Storyteller(), DEFAULT.pills(1)
    pills[:18] = 0
    states = [
        Observation(Phase(phase), 1, None, score, spare, Pac(100, 100), pills=pills)
        for phase, frames, spare, score in scenes
        for _ in range(frames)
    ]
    for frame in range(0, len(states), every):
        story.watch(states[frame], frame * PERIOD)
    story.finish()
    return [(game.score, game.level, game.deaths) for game in story.games]


PLAY = "playing", 200, 2, 500


@pytest.mark.parametrize("every", [1, 20])
@pytest.mark.parametrize(
    ("scenes", "deaths"),
    [
        ([("dying", 40, 2, 500), PLAY], 0),  # a pause that was misread
        ([("playing", 100, 0, 500), PLAY], 0),  # the lives were covered
        ([("ready", 60, 2, 500), PLAY], 0),
        ([("dying", 80, 2, 500), ("ready", 120, 1, 500), ("playing", 99, 1, 500)], 1),
        ([("dying", 80, 2, 500), ("ready", 120, None, 500), PLAY], 1),
        ([("ready", 120, 1, 500), ("playing", 99, 1, 500)], 1),
        ([("dying", 20, 2, 500), ("playing", 99, 1, 500)], 1),
        ([("dying", 40, 2, 500)], 1),
    ],
)
def test_a_death_takes_evidence(scenes, deaths, every):
    assert story_of(PLAY, *scenes, every=every) == [(500, None, deaths)]


def test_the_last_pictures_score_counts_unless_it_is_absurd_and_none_is_made_up():
    assert story_of(PLAY, ("playing", 1, 2, 510)) == [(510, None, 0)]
    assert story_of(PLAY, ("playing", 1, 2, 80_500)) == [(500, None, 0)]
    assert story_of(("playing", 1, 2, 780)) == [(780, None, 0)]
    assert story_of(("playing", 99, 2, None)) == [(None, None, 0)]


def test_a_score_that_has_long_been_illegible_is_not_given_as_the_last():
    assert story_of(PLAY, ("playing", 20, 2, None)) == [(500, None, 0)]
    assert story_of(PLAY, ("playing", 99, 2, None)) == [(None, None, 0)]
    assert story_of(PLAY, ("playing", 99, 2, None), ("playing", 5, 2, 560)) == [(560, None, 0)]


def test_a_game_whose_ready_was_cut_out_is_still_a_new_one():
    story = Storyteller()
    pictures = [seen for seen, _, _ in idle_life() if seen.phase is Phase.PLAYING] * 2
    for frame, seen in enumerate(pictures):
        story.watch(seen, frame * PERIOD)
    story.finish()
    assert [(game.score, game.deaths) for game in story.games] == [(pictures[-1].score, 0)] * 2


def idle_life():
    """She stands against a wall until she is caught."""
    game, dying = Game(1), 0
    while dying < 5:
        game.step()
        dying += (seen := game.observe()).phase is Phase.DYING
        yield seen, int(game.state["frame"]) * PERIOD, game


def test_a_way_out_leaves_time_to_react_and_keeps_clear_of_the_ghosts():
    hindsight, games = Hindsight(DEFAULT), {}
    for seen, time, game in idle_life():
        games[time] = game.copy()
        hindsight.update(BLACK, None, seen, time, game)
    death = hindsight.explain_death(time)
    (moment, route), game = death.way_out, games[death.way_out.moment.time]
    assert 0.25 < death.time - moment.time < 3 and route.sticks[0] == moment.state.pac.direction
    for stick in np.repeat(np.array(route.sticks, object), 15):
        game.step(stick)
        seen = game.observe()
        assert all(gap(seen.pac, g, DEFAULT) >= 0 for g in seen.ghosts if g.mode is Mode.NORMAL)
    assert game.state["frame"] * PERIOD >= death.time + 1.99 and game.in_play


def test_the_catch_is_shown_in_a_picture_that_has_the_ghost():
    hindsight = Hindsight(DEFAULT)
    for frame in range(20):
        ghosts = Ghost(100, 128), None, None, Ghost(min(80 + frame, 95), 100, seen=frame % 4 == 1)
        state = Observation(Phase.PLAYING, pac=Pac(100, 100), ghosts=ghosts)
        state = replace(state, phase=Phase.DYING) if frame > 17 else state
        hindsight.update(BLACK + frame, None, state, frame * PERIOD, None)
    death = hindsight.explain_death(18 * PERIOD)
    assert (death.ghost, death.picture.max(), death.way_out) == ("sue", 17, None)


def test_a_ghost_that_flicker_hides_at_the_catch_is_shown_where_it_was_last_in_view():
    hindsight = Hindsight(DEFAULT)
    game = next(game for _, _, game in idle_life() if game.in_play)
    for frame in range(61):
        ghosts = None, None, Ghost(35 + frame, 100, seen=frame <= 12), None
        state = Observation(Phase.PLAYING, pac=Pac(100, 100), ghosts=ghosts)
        hindsight.update(BLACK + frame, None, state, frame * PERIOD, game)
    death = hindsight.explain_death(60 * PERIOD)
    assert (death.ghost, death.picture.max()) == ("inky", 12)
    assert death.early == pytest.approx(48 * PERIOD)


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
    report = Report(tmp_path / "new" / "page.html", DEFAULT)
    picture = Cabinet(started=True).picture().repeat(2, 0).repeat(2, 1)
    story = Storyteller()
    for seen, time, game in idle_life():
        story.watch(seen, time)
        report.hindsight.update(picture, (0, 0, 448, 576), seen, time, game)
    (death,) = story.finish()
    report.add_death(story, death)
    report.write(source, story, [f"{source} is <b>truncated</b>."])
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
            Report(path, DEFAULT)


def test_times_read_as_in_a_video_player():
    assert [clock(5), clock(59.96, 1), clock(3725.4)] == ["0:05", "1:00.0", "1:02:05"]
