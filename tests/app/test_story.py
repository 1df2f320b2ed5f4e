"""The story of a dump: what it counts of games, levels and deaths."""

import pytest
from chronicles import Storyteller

from mspacbot.editions import DEFAULT
from mspacbot.lab.tournament.match import Match
from mspacbot.lab.tournament.tally import keep_score, new_tally, to_result
from mspacbot.model.arcade.game import Game
from mspacbot.model.arcade.readout import readout_of
from mspacbot.model.observation import Observation, Pac, Phase
from mspacbot.planner import make_planner

PERIOD = 1 / DEFAULT.frames_per_second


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
