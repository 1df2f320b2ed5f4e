"""One match: the delay, what the planner may know, and how games end."""

import itertools
from types import SimpleNamespace

import numpy as np
import pytest

from mspacbot.cabinet import Cabinet
from mspacbot.lab.tournament import arcade, game_loop
from mspacbot.lab.tournament.game_loop import play
from mspacbot.lab.tournament.match import Conditions, End, Match
from mspacbot.lab.tournament.tally import STALL_FRAMES, keep_score, new_tally, to_result
from mspacbot.model.arcade.game import Game
from mspacbot.model.arcade.readout import readout_of
from mspacbot.model.codes import DYING, GHOST_EATEN
from mspacbot.model.observation import Direction


class Spy:
    """Turns every 11 frames, and keeps what it was shown."""

    def __init__(self):
        self.views, self.moves = {}, {}

    def plan(self, game, seconds):
        frame = int(game.state["frame"])
        self.views[frame] = game
        self.moves[frame + 1] = list(Direction)[frame // 11 * 7 % 13 % 4]
        return self.moves[frame + 1]


def watch(monkeypatch, latency, spy=None):
    spy = spy or Spy()
    monkeypatch.setattr(game_loop, "make_planner", lambda *_: spy)
    return spy, game_loop.play(Match("spy", 4, {}, Conditions(latency)))


def truth(moves):
    """The game's states by frame, with each move as the stick of the step it was planned for."""
    states = [Game(4)]
    while not states[-1].over:
        states.append(states[-1].copy())
        states[-1].step(moves.get(len(states) - 1))
    return states


@pytest.mark.parametrize("latency", [2, 3, 8])
def test_a_move_is_the_stick_of_the_step_it_was_planned_for(monkeypatch, latency):
    spy, result = watch(monkeypatch, latency)
    states = truth(spy.moves)
    assert (result.end, result.score) == (End.GAME_OVER, states[-1].score)
    assert (result.frames, result.decisions) == (len(states) - 1, len(spy.moves))
    dying = [game.state["phase"] == DYING for game in states]
    deaths = [frame for frame in range(1, len(states)) if dying[frame] > dying[frame - 1]]
    assert result.deaths == tuple((1, frame) for frame in deaths)
    assert len(deaths) == 3
    assert all(view.state["phase"] <= GHOST_EATEN for view in spy.views.values())


@pytest.mark.parametrize("latency", [2, 3, 8])
def test_the_planner_sees_an_old_state_rolled_forward_and_cannot_foresee_chance(
    monkeypatch, latency
):
    spy, _ = watch(monkeypatch, latency)
    states = truth(spy.moves)
    first, second = sorted(spy.views)[:2]
    base, _ = game_loop.planner_seeds(4)
    for frame in itertools.islice(spy.views, 600):
        shown = frame - (latency - 1)
        expected = states[shown].copy()
        expected.reseed(base + shown)
        for step in range(shown + 1, frame + 1):
            expected.step(spy.moves.get(step))
        assert spy.views[frame].state == expected.state
        assert spy.views[frame].state["rng"] != states[frame].state["rng"]
    assert spy.views[first].state["rng"] != spy.views[second].state["rng"]


def test_a_planner_cannot_change_the_game_through_its_copy(monkeypatch):
    class Cheat(Spy):
        def plan(self, game, seconds):
            game.state["score"] = 500_000
            return super().plan(game, seconds)

    assert watch(monkeypatch, 3, Cheat())[1] == watch(monkeypatch, 3)[1]


def test_a_level_without_progress_ends_the_game_as_stalled(monkeypatch):
    def becalmed(seed, level=1):
        game = Game(seed, level)
        game.state["timer"] = 30_000  # READY outlasts the limit, so no pill is eaten
        return game

    becalmed.from_state = Game.from_state
    monkeypatch.setattr(arcade, "Game", becalmed)
    _, result = watch(monkeypatch, 3)
    assert (result.end, result.frames) == (End.STALLED, STALL_FRAMES + 1)


def test_a_bad_move_is_a_crash_that_says_so():
    result = game_loop.play_safely(Match("lab_planners:Confused", 0))
    assert result.end == End.CRASHED
    assert "'sideways' is no move" in result.error


@pytest.mark.parametrize("latency", [2, 5])
def test_with_pixels_a_move_lands_after_the_same_delay(monkeypatch, latency):
    moves = {}

    class Blind:
        """Stands in for the Bot. Picture t is the one after step t."""

        def __init__(self, *_):
            self.pictures = itertools.count(1)

        _new_planner = None

        def step(self, picture):
            assert picture.shape == (288, 224, 3)
            step = next(self.pictures) + latency - 1
            moves[step] = list(Direction)[step // 11 * 7 % 13 % 4]
            return SimpleNamespace(move=moves[step])

    sticks, step = [], Cabinet.step
    monkeypatch.setattr("mspacbot.bot.Bot", Blind)
    monkeypatch.setattr("mspacbot.rehearsal.PARTS", ())
    monkeypatch.setattr(Cabinet, "step", lambda self, move: (sticks.append(move), step(self, move)))
    result = game_loop.play(Match("blind", 4, {}, Conditions(latency, pixels=True)))
    assert sticks == [moves.get(number) for number in range(1, result.frames + 1)]
    assert result.score == truth(moves)[-1].score


@pytest.mark.parametrize("max_pool", [False, True])
def test_frameskip_gives_the_pictures_and_the_score_of_gymnasium(monkeypatch, max_pool):
    gym = pytest.importorskip("gymnasium")
    gym.register_envs(pytest.importorskip("ale_py"))
    pictures, actions = [], [None, *map(Direction, ("up", "right", "left", "down"))]

    def action(answered):
        return answered and answered // 3 * 7 % 13 % 4 + 1

    def step(picture):
        pictures.append(picture)
        return SimpleNamespace(move=actions[action(len(pictures))])

    bot = SimpleNamespace(step=step, _new_planner=None)
    monkeypatch.setattr("mspacbot.bot.Bot", lambda *_: bot)
    monkeypatch.setattr("mspacbot.rehearsal.PARTS", ())
    options = {"frameskip": 4, "max_pool": max_pool, "sticky": 0.0, "max_frames": 481}
    result = play(Match("blind", 2, {}, Conditions.from_options("atari", **options)))

    env = gym.make("ALE/MsPacman-v5", frameskip=1, repeat_action_probability=0)
    env.reset(seed=0)
    score = sum(env.step(0)[1] for _ in range(3))  # the seed's idle frames
    assert len(pictures) == 120
    for number, picture in enumerate(pictures):
        frames, rewards, *_ = zip(*(env.step(action(number)) for _ in range(4)), strict=True)
        assert (picture[..., ::-1] == np.max(frames[3 - max_pool :], axis=0)).all()
        score += sum(rewards)
    assert result.score == score + env.step(action(120))[1] > 0


def test_the_counts_add_up_to_the_score():
    """Games that clear level 1, where a fruit is worth 100 and the pills 2,400."""
    results = [play(Match("reactive", seed, {}, Conditions(max_level=1))) for seed in range(12)]
    cleared = [result for result in results if result.end == End.MAX_LEVEL]
    for result in cleared:
        counts = result.counts
        assert result.score == 2400 + counts.ghost_points + 100 * counts.fruit_eaten
        assert counts.fruit_eaten <= counts.fruit_shown in (1, 2)
    assert any(result.counts.fruit_eaten and result.counts.ghost_points for result in cleared)
    assert {(result.end, result.counts.ghost_points_possible) for result in results} == {
        (End.MAX_LEVEL, 12_000),
        (End.GAME_OVER, 0),
    }


@pytest.mark.parametrize(
    ("level", "max_level", "cleared", "possible"),
    [(17, 18, 18, 12_000), (140, None, 141, 0), (140, 200, 141, 0), (150, None, 150, 0)],
)
def test_a_game_ends_at_its_last_level(level, max_level, cleared, possible):
    match = Match("lab_planners:Confused", 0, {}, Conditions(3, False, level, max_level))
    tallies, game = new_tally(match), Game(0, level)
    while keep_score(tallies, readout_of(game.state)):
        if game.in_play:
            game.state["pills_left"] = 0
        game.step()
    result = to_result(match, tallies[0], 0, 0.0)
    assert (result.end, result.level) == (End.MAX_LEVEL, cleared)
    assert result.counts.ghost_points_possible == possible


def test_a_game_ends_at_its_last_frame():
    result = play(Match("reactive", 0, {}, Conditions(max_frames=300)))
    assert (result.end, result.frames) == (End.MAX_FRAMES, 300) and result.score > 0


def test_the_speed_up_chip_and_the_hard_switch_reach_the_game():
    plain, fast, hard = (
        play(Match("reactive", 0, {}, Conditions(max_frames=600, settings=switch))).score
        for switch in ({}, {"fast": True}, {"hard": True})
    )
    assert plain < fast and plain != hard


def test_the_atari_cartridge_is_played_from_pixels():
    pytest.importorskip("ale_py")
    conditions = Conditions.from_options("atari", max_frames=420)
    result = play(Match("reactive", 0, {}, conditions))
    assert (result.end, result.frames, result.level) == (End.MAX_FRAMES, 420, 1)
    assert result.score > 50 and 0 < result.decisions < 420
