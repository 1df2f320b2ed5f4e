"""The events on the Bot's steps are what happened in the game, each told once."""

import random
from collections import Counter
from dataclasses import replace

import pytest
from chronicles import Stepper

import mspacbot
from mspacbot import EventKind
from mspacbot.editions import DEFAULT, EDITIONS
from mspacbot.lab.tournament.match import Match
from mspacbot.lab.tournament.tally import keep_score, new_tally, to_result
from mspacbot.live.results import Scoreboard
from mspacbot.model.observation import Direction, Observation, Phase


@pytest.mark.parametrize("edition", EDITIONS)
def test_the_events_of_a_game_from_pictures_are_those_in_the_consoles_memory(edition):
    if edition == "atari":
        pytest.importorskip("ale_py")
    console, bot = EDITIONS[edition].new_console(1), mspacbot.Bot(None, edition=edition)
    dice, tallies, steps = random.Random(1), new_tally(match := Match("reactive", 1)), []
    frame = 0
    while keep_score(tallies, console.readout()):
        if frame % 4 == 0:
            steps.append(bot.step(console.picture()))
        if frame % 16 == 0:
            move = dice.choice(list(Direction))
        console.step(move)
        frame += 1
    steps.append(bot.finish())
    truth = to_result(match, tallies[0], 0, 0)

    def told(kind):
        return [event for step in steps for event in step.events if event.kind == kind]

    assert sum(step.frames for step in steps) == bot.frames == pytest.approx(frame, rel=0.03)
    assert len(told("game_began")) == 1 and len(truth.deaths) == 3
    assert [event.frame for event in told("died")] == pytest.approx(
        [death.frame for death in truth.deaths], abs=60
    )
    assert sum(event.points for event in told("scored")) == truth.score
    assert sum(event.points for event in told("ghost_eaten")) == truth.counts.ghost_points
    *_, last = (step.progress for step in steps if step.progress)
    assert (last.score, last.level) == (truth.score, 1)


def steps_of(*scenes):
    """Each scene is an observation and for how many frames it is shown."""
    stepper = Stepper()
    return [stepper.step(seen) for seen, frames in scenes for _ in range(frames)]


def kinds(steps):
    return [event.kind for step in steps for event in step.events if event.kind != "scored"]


def in_maze(phase, score, level, pills_left):
    pills = DEFAULT.pills(1)
    pills.flat[pills.ravel().nonzero()[0][pills_left:]] = 0
    return Observation(Phase(phase), maze=1, level=level, score=score, pills=pills)


OVER = Observation(Phase.GAME_OVER), 50


@pytest.mark.parametrize("flashes", [0, 120])
def test_a_level_is_cleared_once_whether_or_not_its_flashing_is_seen(flashes):
    steps = steps_of(
        (in_maze("playing", 2500, 1, 3), 50),
        (in_maze("level_clear", 2600, 1, 0), flashes),
        (in_maze("ready", 2600, 2, 224), 50),
        OVER,
    )
    assert kinds(steps) == ["game_began", "level_cleared", "level_began", "game_ended"]
    assert [step.progress.level for step in steps if step.tells(EventKind.GAME_ENDED)] == [2]


def test_a_flash_in_a_maze_with_many_pills_left_clears_no_level():
    play = in_maze("playing", 900, 1, 120)
    steps = steps_of((play, 50), (replace(play, phase=Phase.LEVEL_CLEAR), 9), (play, 50))
    assert kinds(steps) == ["game_began"]


def test_a_level_that_is_no_longer_known_is_empty_in_the_results():
    board, levels = Scoreboard(), Counter()
    known, unknown = in_maze("playing", 900, 5, 120), in_maze("playing", 950, None, 115)
    for step in steps_of((known, 50), (unknown, 1), (known, 50), (unknown, 50), OVER):
        board.update(step)
        levels[board.games[0].level if board.games else "no game"] += 1
    assert levels[5] > 90 and [(game.level, game.finished) for game in board.games] == [
        (None, True)
    ]


def test_a_game_with_no_point_is_dismissed():
    assert kinds(steps_of((in_maze("playing", 900, 1, 99), 200), OVER)) == [
        "game_began",
        "game_dismissed",
    ]


def test_a_breakdown_ends_the_game_once_and_none_begins_while_it_lasts():
    stepper = Stepper()
    steps = [stepper.step(in_maze("playing", 10 * frame, 141, 99)) for frame in range(50)]
    steps += [stepper.step(in_maze("playing", 490, 141, 99), broken=True) for _ in range(50)]
    assert kinds(steps) == ["game_began", "game_ended"] and steps[-1].progress is None
