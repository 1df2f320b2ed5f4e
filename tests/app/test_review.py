"""The review of a dump: its verdict, its danger, and that its better moves do what they say."""

import random
from functools import cache
from itertools import pairwise
from typing import NamedTuple

import pytest
from chronicles import Stepper

from mspacbot.editions import edition_named
from mspacbot.model.atari.game import Game as AtariGame
from mspacbot.model.observation import GHOST_NAMES, Direction, Mode, Phase
from mspacbot.planner import make_planner
from mspacbot.replay.review.findings import Cause, Mistake, MistakeKind
from mspacbot.replay.review.habits import find_habits
from mspacbot.replay.review.reviewer import Reviewer
from mspacbot.replay.story import Story

both_editions = pytest.mark.parametrize("name", ["arcade", "atari"])
# Each level's pills, sixteen ghosts and two fruits.
PERFECT = {"arcade": [14_600, 14_800, 15_600], "atari": [13_900, 14_100, 14_660]}


def played(name, player, seed=1):
    """The model's state after each frame of a whole game."""
    return _played(name, player, seed)


@cache  # It would keep a game twice if the seed could be left out.
def _played(name, player, seed):
    game, chance = edition_named(name).new_game(), random.Random(seed)
    game.reseed(seed)
    planner, games, move = make_planner("reactive", edition=name), [], None
    while not game.over:
        if player == "random" and len(games) % 20 == 0:
            move = chance.choice(list(Direction))
        elif player == "weak" and game.in_play and len(games) % 4 == 0:
            move = planner.plan(game.copy(), None)
        game.step(move)
        games.append(game.copy())
    return games


class Reviewed(NamedTuple):
    games: list
    """The model's state behind each picture."""
    told: object
    review: object

    def mistakes(self, kind):
        return [mistake for mistake in self.review.mistakes if mistake.kind is kind]


def review_of(name, games, every=1, follows_deaths=True):
    """Review the pictures that perfect vision would read of some states."""
    edition = edition_named(name)
    stepper, story = Stepper(edition), Story(edition.frames_per_second)
    reviewer, games = Reviewer(edition, story), games[::every]
    for number, game in enumerate(games):
        step = stepper.step(game.observe(), every)
        told = story.update(step, number * every / edition.frames_per_second)
        is_caught = follows_deaths and number and games[number - 1].in_play
        reviewer.watch(step, told, game if game.in_play or is_caught else None, None)
    (review,) = reviewer.finish(story.update(stepper.finish(), story.seconds))
    return Reviewed(games, story.games[0], review)


def reviewed(name, player, every=1, seed=1):
    return _reviewed(name, player, every, seed)


@cache
def _reviewed(name, player, every, seed):
    return review_of(name, played(name, player, seed), every)


def catches(games):
    """The numbers of the first pictures of each death."""
    dying = [game.observe().phase is Phase.DYING for game in games]
    return [number for number, pair in enumerate(pairwise(dying), 1) if pair == (False, True)]


def play_better(games, mistake, frames, every=1):
    """Yield what shows on each frame, if the moves of `better` are made in the game itself."""
    moves, first = dict(mistake.better.moves), mistake.better.moves[0][0]
    game, move = games[first].copy(), None
    for frame in range(frames):
        game.step(move := moves.get(first + frame // every, move))
        yield game.observe()


@both_editions
@pytest.mark.parametrize("player", ["random", "weak"])
def test_the_verdict_accounts_for_all_that_perfect_play_takes(name, player):
    games, told, review = result = reviewed(name, player)
    verdict = review.verdict
    assert (verdict.score, verdict.unplayed) == (games[-1].score, 0)
    assert verdict.perfect == sum(PERFECT[name][: len(told.levels)])
    assert verdict.ghosts == sum(mistake.cost for mistake in result.mistakes(MistakeKind.GHOSTS))
    costs = [mistake.cost for mistake in review.mistakes]
    assert costs == sorted(costs, reverse=True) and costs[-1] > 0


@both_editions
def test_a_dump_that_stops_in_a_fright_blames_nothing_on_what_is_still_to_come(name):
    games = played(name, "weak")
    blue = next(n for n, g in enumerate(games) if g.observe().ghosts[0].mode is Mode.FRIGHTENED)
    result = review_of(name, games[: blue + 5])
    verdict = result.review.verdict
    assert (verdict.perfect, verdict.ghosts, verdict.deaths) == (PERFECT[name][0], 0, 0)
    assert not result.mistakes(MistakeKind.GHOSTS)


@both_editions
@pytest.mark.parametrize("every", [1, 4])
def test_each_death_is_dated_and_blamed_and_its_better_moves_save_her(name, every):
    result = reviewed(name, "random", every)
    deaths = sorted(result.mistakes(MistakeKind.DEATH), key=lambda death: death.frame)
    assert [death.frame for death in deaths] == catches(result.games)
    for death in deaths:
        caught = result.games[death.frame].observe()
        ghost = caught.ghosts[GHOST_NAMES.index(death.ghost)]
        assert abs(ghost.x - caught.pac.x) + abs(ghost.y - caught.pac.y) < 14
        pictures = [picture for picture, _ in death.better.moves]
        # The first entry may only hold the stick the way that she is going.
        assert all((b - a) * every >= 15 for a, b in pairwise(pictures[1:]))
        ahead = (death.frame - pictures[0]) * every
        assert ahead >= 15
        shown = play_better(result.games, death, ahead + 180, every)
        for state in shown:
            dangers = [ghost for ghost in state.ghosts if ghost.mode is Mode.NORMAL]
            assert state.phase is not Phase.DYING
            assert all(abs(g.x - state.pac.x) + abs(g.y - state.pac.y) > 4 for g in dangers)
        assert death.lead_up.state["frame"] <= death.better.game.state["frame"]


@both_editions
def test_the_catcher_is_found_when_the_model_was_not_caught_with_her(name):
    followed = reviewed(name, "random", 4).mistakes(MistakeKind.DEATH)
    lost = review_of(name, played(name, "random"), 4, follows_deaths=False)
    deaths = lost.mistakes(MistakeKind.DEATH)
    assert [(m.frame, m.ghost) for m in deaths] == [(m.frame, m.ghost) for m in followed]


def test_a_death_with_no_play_before_it_is_still_told():
    games = played("arcade", "random")
    caught = catches(games)[0]
    (death,) = review_of("arcade", games[caught : caught + 400]).mistakes(MistakeKind.DEATH)
    assert death.frame < 15 and death.ghost and (death.better, death.lead_up) == (None, None)


@both_editions
def test_the_better_moves_take_more_ghosts_and_the_fruit(name):
    results = (reviewed(name, "weak", seed=seed) for seed in range(1, 9))
    result = next(result for result in results if result.mistakes(MistakeKind.FRUIT))
    edition = edition_named(name)
    hunts = [mistake for mistake in result.mistakes(MistakeKind.GHOSTS) if mistake.better]
    fetches = [mistake for mistake in result.mistakes(MistakeKind.FRUIT) if mistake.better]
    assert hunts and fetches
    for mistake in hunts + fetches:
        game = mistake.better.game.copy()
        for stick in mistake.better.sticks:
            game.step(stick)
        gain = game.score - mistake.better.game.score
        if mistake.kind is MistakeKind.GHOSTS:
            assert gain > sum(edition.ghost_points) - mistake.cost + 200
        else:
            assert gain >= mistake.cost and mistake.better.game.state["fruit"]["active"]
        assert game.observe().phase is not Phase.DYING


@both_editions
def test_the_danger_is_low_as_a_life_begins_and_high_before_a_death(name):
    result = reviewed(name, "random")
    curve = result.review.danger
    assert curve[0][1] == 0 and all(0 <= danger <= 1 for _, danger in curve)
    deaths = [death.time for death in result.mistakes(MistakeKind.DEATH)]
    before = [d for time, d in curve if any(0 < death - time < 0.6 for death in deaths)]
    others = [d for time, d in curve if not any(0 <= death - time < 3 for death in deaths)]
    assert sum(before) / len(before) > 0.2 > 0.1 > sum(others) / len(others)


def test_a_narrow_escape_is_a_close_call_that_costs_less_than_a_death():
    results = (reviewed("arcade", "weak", seed=seed) for seed in range(1, 9))
    result = next(result for result in results if result.mistakes(MistakeKind.CLOSE_CALL))
    for call in result.mistakes(MistakeKind.CLOSE_CALL):
        state = result.games[call.frame].observe()
        ghost = state.ghosts[GHOST_NAMES.index(call.ghost)]
        assert abs(ghost.x - state.pac.x) + abs(ghost.y - state.pac.y) <= 40
        assert not any(0 <= caught - call.frame < 60 for caught in catches(result.games))
        assert call.better.time < call.time
        assert 0 < call.cost < result.mistakes(MistakeKind.DEATH)[0].cost


def test_habits_are_causes_that_recur_and_the_costliest_comes_first():
    def wasted(cause, cost):
        return Mistake(MistakeKind.GHOSTS, 0, 0.0, 1, "", "", cost=cost, cause=cause)

    far, slow, once = Cause.GHOSTS_FAR_AWAY, Cause.GHOSTS_LET_GO, Cause.POWER_PILLS_TOO_CLOSE
    habits = find_habits([*[wasted(slow, 1600)] * 3, *[wasted(far, 3000)] * 2, wasted(once, 9000)])
    assert [habit.cost for habit in habits] == [6000, 4800]
    assert "far away" in habits[0].title and habits[0].evidence.startswith("In 2 of 6 power pills")


def test_a_variant_is_judged_by_the_ghosts_that_it_has():
    game, planner, games = AtariGame(ghosts=2), make_planner("reactive", edition="atari"), []
    while game.level == 1 and not game.over:
        game.step(planner.plan(game.copy(), None) if game.in_play else None)
        games.append(game.copy())
    review = review_of("atari", games[:-1]).review
    assert review.verdict.perfect == PERFECT["atari"][0] - 4 * (200 + 400)
    assert review.mistakes and {m.ghost for m in review.mistakes} <= {None, "inky", "sue"}
