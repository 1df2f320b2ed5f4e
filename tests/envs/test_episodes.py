"""How episodes begin and end, and what their `info` tells."""

from collections import Counter

import gymnasium as gym
import numpy as np
import pytest

from mspacbot import Error, Game
from mspacbot.envs import EVENTS, PHASES
from mspacbot.envs.settings import MOST_IDLE_FRAMES, MOVES
from mspacbot.planner import make_planner

ID = "mspacbot/MsPacmanObjects-v0"
UP, RIGHT, LEFT = 1, 2, 3


def episode(env, seed=0, **reset):
    """Play random actions to the end of an episode, and return each step's results."""
    env.reset(seed=seed, **reset)
    chance, steps = np.random.default_rng(seed), []
    while not steps or not (steps[-1][2] or steps[-1][3]):
        steps.append(env.step(int(chance.integers(5))))
    return steps


def test_reset_takes_a_level_for_this_episode_alone():
    env, fixed = gym.make(ID, level=2), gym.make(ID, level=5)
    observation, info = env.reset(seed=1, options={"level": 5})
    assert info["level"] == 5 and np.array_equal(observation, fixed.reset(seed=1)[0])
    assert env.reset()[1]["level"] == 2


def test_each_game_of_a_batch_can_have_its_own_level():
    envs = gym.make_vec(ID, 3)
    assert envs.reset(options={"level": 7})[1]["level"].tolist() == [7, 7, 7]
    assert envs.reset(options={"level": np.array([1, 9, 21])})[1]["level"].tolist() == [1, 9, 21]
    envs.reset(options={"level": [2, 3, 4], "reset_mask": np.array([False, True, False])})
    assert envs.step([0, 0, 0])[4]["level"].tolist() == [1, 3, 21]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"levels": 5}, "'levels'.*'level'"),
        ({"level": 0}, "from 1 to 141"),
        ({"level": 2.5}, "whole"),
        ({"level": "5"}, "whole"),
        ({"level": [1, 2, 3]}, "level"),
        (5, "dict"),
    ],
)
def test_a_bad_option_is_refused_and_the_game_goes_on(options, message):
    for env, action in (gym.make(ID).unwrapped, 0), (gym.make_vec(ID, 2), [0, 0]):
        env.reset(seed=0)
        env.step(action)
        with pytest.raises(Error, match=message):
            env.reset(seed=1, options=options)
        assert np.all(env.step(action)[4]["episode_frame_number"] == 8)


@pytest.mark.parametrize("lives", [1, 5])
def test_a_game_has_the_lives_that_were_asked_for(lives):
    env = gym.make(ID, lives=lives, frameskip=8)
    assert env.reset()[1]["lives"] == lives
    assert sum(step[4]["events"][EVENTS.index("died")] for step in episode(env)) == lives


def test_idle_starts_differ_in_play_and_repeat_with_the_seed():
    envs = gym.make_vec(ID, 300, noop_max=30)
    observations, info = envs.reset(seed=0)
    assert set(info["episode_frame_number"].tolist()) == set(range(120, 151))
    assert len(np.unique(observations, axis=0)) > 20 and not info["events"].any()
    assert np.array_equal(envs.reset(seed=0)[0], observations)


@pytest.mark.parametrize("machine", [{}, {"fast": True, "hard": True}])
def test_she_is_never_caught_in_an_idle_start(machine):
    envs = gym.make_vec(ID, 2000, noop_max=MOST_IDLE_FRAMES, **machine)
    _, info = envs.reset(seed=0, options={"level": 1 + np.arange(2000) % 25})
    assert {PHASES[phase] for phase in info["phase"]} == {"playing"}


def test_skipping_pauses_leaves_only_play_and_loses_no_point():
    env = gym.make(ID, skip_pauses=True)
    assert PHASES[env.reset(seed=0)[1]["phase"]] == "playing"
    *steps, last = episode(env)
    assert {PHASES[step[4]["phase"]] for step in steps} == {"playing"}
    assert (PHASES[last[4]["phase"]], last[4]["lives"]) == ("dying", 0)
    assert sum(step[1] for step in (*steps, last)) == last[4]["score"]
    assert [step[4]["lives"] for step in steps if step[4]["events"][EVENTS.index("died")]] == [2, 1]


@pytest.mark.parametrize("skip_pauses", [False, True])
def test_with_episodic_life_the_game_goes_on_until_it_is_over_or_seeded(skip_pauses):
    env = gym.make(ID, episodic_life=True, skip_pauses=skip_pauses)
    ends = [episode(env, seed)[-1][4] for seed in (0, None, None, None)]
    assert [info["lives"] for info in ends] == [2, 1, 0, 2]
    assert ends[0]["score"] <= ends[1]["score"] <= ends[2]["score"]
    assert env.reset(seed=0)[1]["lives"] == 3


@pytest.mark.parametrize("settings", [{}, {"skip_pauses": True}])
def test_a_game_is_truncated_on_its_last_frame(settings):
    *_, terminated, truncated, info = episode(
        gym.make(ID, max_num_frames_per_episode=203, **settings)
    )[-1]
    assert (terminated, truncated, info["episode_frame_number"]) == (False, True, 203)


def test_the_events_and_the_legal_actions_are_those_of_the_game():
    """The search plays a level, and a copy of the game is watched frame by frame."""
    env, planner = gym.make(ID, frameskip=2), make_planner("search")
    env.reset(seed=0)
    game, totals, info = Game(0), Counter(), {"level": 1}
    while info["level"] == 1:
        move = planner.plan(game.copy(), None) if game.in_play else None
        *_, info = env.step(MOVES.index(move))
        expected = Counter()
        for _ in range(2):
            before = game.observe()
            game.step(move)
            expected += events_between(before, game.observe())
        assert +Counter(dict(zip(EVENTS, info["events"], strict=True))) == expected
        totals += expected
        seen = game.observe()
        assert PHASES[info["phase"]] == seen.phase
        if 0 <= seen.pac.x < 224:
            legal = {None, *game.maze.moves(game.maze.tile_of(seen.pac))}
            assert info["action_mask"].tolist() == [move in legal for move in MOVES]
    assert (totals["pill_eaten"], totals["power_pill_eaten"]) == (220, 4)
    assert totals["ghost_eaten"] > 4 and totals["fruit_eaten"] and totals["level_cleared"] == 1


def events_between(before, after):
    eaten = before.pills[after.pills == 0]
    events = Counter(pill_eaten=np.sum(eaten == 1), power_pill_eaten=np.sum(eaten == -1))
    prize = after.score - before.score - 10 * events["pill_eaten"] - 50 * events["power_pill_eaten"]
    if prize:
        events["ghost_eaten" if after.phase == "ghost_eaten" else "fruit_eaten"] = 1
    if before.phase != after.phase:
        events.update(died=after.phase == "dying", level_cleared=after.phase == "level_clear")
    return +events


def test_sticky_actions_repeat_the_last_frames_stick_as_often_as_asked():
    def share_that_turns(chance, frameskip):
        envs = gym.make_vec(
            ID, 2000, repeat_action_probability=chance, frameskip=frameskip, skip_pauses=True
        )
        envs.reset(seed=0)
        envs.step(np.full(2000, RIGHT))
        return np.mean(envs.unwrapped._games.episodes["held"] != envs.settings.sticks[0])

    assert share_that_turns(0, 1) == 1 and share_that_turns(1, 4) == 0
    assert share_that_turns(0.25, 1) == pytest.approx(0.75, abs=0.03)
    assert share_that_turns(0.5, 3) == pytest.approx(1 - 0.5**3, abs=0.03)


def test_a_sticky_action_delays_her_turn():
    plain, sticky = (gym.make(ID, repeat_action_probability=chance) for chance in (0, 1))
    for env, direction in (plain, "right"), (sticky, "left"):
        env.reset(seed=0)
        for _ in range(33):
            env.step(RIGHT)
        assert env.unwrapped.get_game().observe().pac.direction == direction


def test_a_pair_of_frame_skips_is_a_range_to_draw_from():
    frames = [step[4]["episode_frame_number"] for step in episode(gym.make(ID, frameskip=(2, 5)))]
    shares = np.bincount(np.diff(frames)) / len(frames)
    assert shares == pytest.approx([0, 0, 1 / 3, 1 / 3, 1 / 3], abs=0.07)


def test_clipped_rewards_leave_the_score():
    plain, clipped = (episode(gym.make(ID, reward_clipping=clip)) for clip in (False, True))
    assert [step[1] for step in clipped] == [min(step[1], 1) for step in plain]
    assert clipped[-1][4]["score"] == plain[-1][4]["score"] > 0
