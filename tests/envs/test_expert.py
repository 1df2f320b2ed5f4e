"""The expert's values are true to the environment, and depend on nothing but what is on show."""

import copy
import pickle
import re
from pathlib import Path

import gymnasium as gym
import numpy as np
import pytest
from gymnasium.error import ResetNeeded

from mspacbot.envs import Expert
from mspacbot.errors import UsageError
from mspacbot.model.arcade.fruit import HIDDEN_FRAMES, ROUTES, fruit_position
from mspacbot.model.arcade.stepping import reseed
from mspacbot.model.codes import PLAYING
from mspacbot.planner.search.arcade.appraisal import CAUGHT, Appraiser

ID = "mspacbot/MsPacman-v0"
CHEAP = 1000
NOOP, UP, RIGHT, LEFT, DOWN = range(5)


def make(**settings):
    env = gym.make(ID, **{"obs_type": "objects"} | settings)
    env.reset(seed=0)
    return env


def state_of(env):
    """The live record, so that a test can change what is hidden."""
    return env.unwrapped._games.episodes[0].state


def play_until(env, expert, is_there):
    for _ in range(3000):
        if is_there(state_of(env)):
            return
        env.step(expert.actions())
    raise AssertionError("the game never got there")


@pytest.mark.parametrize(
    "settings",
    [
        {},
        {"frameskip": 8, "latency": 13, "skip_pauses": True},
        {"frameskip": 5, "full_action_space": True},
        {"frameskip": 3, "latency": 28, "fast": True, "hard": True},
    ],
    ids=str,
)
def test_it_clears_a_level_with_no_life_lost(settings):
    env = make(level=3, terminal_on_life_loss=True, **settings)
    expert, info = Expert(env, budget=CHEAP), {"level": 3, "episode_frame_number": 0}
    while info["level"] == 3:
        _, _, caught, _, info = env.step(expert.actions())
        assert not caught and info["episode_frame_number"] < 15_000
    assert info["score"] > 6000


@pytest.mark.parametrize(
    "settings", [{}, {"frameskip": 1}, {"frameskip": 4, "latency": 6}], ids=str
)
def test_the_values_say_what_the_environment_then_does(settings):
    """Actions with one outcome tie, and one that is fatal at once has the least value there is."""
    env, chance = make(level=5, **settings), np.random.default_rng(1)
    base, expert = env.unwrapped, Expert(env, budget=100)
    frameskip, latency = base.settings.frameskip, base.settings.latency
    # It plays single frames, so it can stop exactly where an action of the other one ends.
    probe = make(frameskip=1)
    recent, ties, deaths = [NOOP] * latency, 0, 0
    for _ in range(1600 // frameskip):
        values, outcomes = expert.values(), []
        for action in range(5):
            probe.unwrapped._games.episodes[0].state = state_of(env)
            for move in recent[len(recent) - latency :]:
                probe.unwrapped.step(move)
            was_in_play = state_of(probe).phase == PLAYING
            for _ in range(frameskip):
                probe.unwrapped.step(action)
            after = state_of(probe)
            outcomes.append((after.pac.x, after.pac.y, after.pac.dir))
            if was_in_play and after.phase != PLAYING and after.wave == 1 and not after.fright:
                assert values[action] == CAUGHT
                deaths += 1
        for action, outcome in enumerate(outcomes):
            assert values[action] == values[outcomes.index(outcome)]
        ties += 1 < len(set(values)) == len(set(outcomes))

        action = chance.integers(5)
        recent += [action] * frameskip
        env.step(action)
    assert ties > 50 and deaths > 0


def test_in_a_pause_all_values_are_zero():
    expert = Expert(make())
    assert expert.values().tolist() == [0.0] * 5
    assert type(expert.actions()) is int and expert.actions() == NOOP


def test_a_batch_has_the_values_of_its_games_whoever_steers():
    settings = {"obs_type": "objects", "latency": 5, "level": 21, "terminal_on_life_loss": True}
    native = gym.wrappers.vector.RecordEpisodeStatistics(gym.make_vec(ID, 3, **settings))
    sync = gym.make_vec(ID, 3, vectorization_mode="sync", **settings)
    threaded, plain = Expert(native, budget=100, num_threads=2), Expert(sync, budget=100)
    native.reset(seed=3)
    sync.reset(seed=3)
    chance, endings = np.random.default_rng(0), 0
    for step in range(300):
        values = threaded.values()
        assert values.shape == (3, 5) and np.isfinite(values).all()
        assert (threaded.actions() == values.argmax(axis=1)).all()
        if step % 10 == 0:  # These two have not seen the steps in between.
            assert (values == plain.values()).all()
            assert (values[1] == Expert(sync.envs[1], budget=100).values()).all()
        actions = chance.integers(5, size=3)
        endings += native.step(actions)[2].sum()
        sync.step(actions)
    assert endings >= 3


def test_asking_changes_nothing_and_searches_once(monkeypatch):
    env = make(latency=2)
    expert = Expert(env, budget=CHEAP)
    play_until(env, expert, lambda state: state.frame > 300)
    saved, before = env.unwrapped.clone_state(), env.unwrapped._games.episodes.tobytes()
    searches, appraise = [], Appraiser.appraise
    monkeypatch.setattr(Appraiser, "appraise", lambda *given: searches.append(appraise(*given)))

    values = expert.values()
    expert.values()[:] = 0
    assert expert.actions() == values.argmax() and (expert.values() == values).all()
    assert len(searches) == 1 and env.unwrapped._games.episodes.tobytes() == before

    env.step(UP)
    assert (expert.values() != values).any()
    env.unwrapped.restore_state(saved)
    assert (expert.values() == values).all()


def test_a_copy_follows_its_own_environment():
    env = make()
    expert = Expert(env, budget=CHEAP)
    play_until(env, expert, lambda state: state.frame > 200)
    for other_env, other in copy.deepcopy((env, expert)), pickle.loads(pickle.dumps((env, expert))):
        other_env.step(LEFT)
        assert (other.values() != expert.values()).any()
        assert (other.values() == Expert(other_env, budget=CHEAP).values()).all()


def test_it_knows_that_a_wrapper_repeats_each_action():
    plain, wrapped = make(), gym.wrappers.MaxAndSkipObservation(make(frameskip=1), skip=4)
    experts = [Expert(env, budget=CHEAP) for env in (plain, wrapped)]
    for _ in range(100):
        assert (experts[0].values() == experts[1].values()).all()
        action = experts[0].actions()
        plain.step(action)
        wrapped.step(action)


def test_it_does_not_see_what_chance_will_bring():
    """The ghosts wander at first, and on level 8 a fruit's kind is random as well as its route."""
    env = make(level=8, latency=9)
    expert, moments = Expert(env, budget=CHEAP), set()
    while state_of(env).fruit.age < 3 * HIDDEN_FRAMES:
        state, values = state_of(env), expert.values()
        real = state.copy()
        for seed in range(2):
            reseed(state, seed)
            assert (expert.values() == values).all()
        moments.add((state.wave, bool(state.fruit.active and state.fruit.age < HIDDEN_FRAMES)))
        env.unwrapped._games.episodes[0].state = real
        env.step(values.argmax())
    assert {(0, False), (1, True)} <= moments


def test_it_does_not_see_a_blue_ghosts_random_turn():
    env = make()
    expert, turns_changed = Expert(env, budget=CHEAP), 0
    play_until(env, expert, lambda state: state.fright > 0)
    state = state_of(env)
    state.in_sequence = False
    while state.fright > 0:
        values, turns = expert.values(), state.ghosts["turn"].copy()
        reseed(state, int(state.frame))
        turns_changed += (state.ghosts["turn"] != turns).any()
        assert (expert.values() == values).all()
        env.step(values.argmax())
    assert turns_changed > 0


def test_it_knows_of_the_fruits_route_just_what_has_been_seen():
    env = make()
    expert, state = Expert(env, budget=CHEAP), state_of(env)
    play_until(env, expert, lambda state: state.fruit.active and state.fruit.age > 40)
    fruit = state.fruit
    for age in 40, 200, 560:
        values_by_past = {}
        for route in range(ROUTES):
            past = tuple(fruit_position(0, route, then) for then in range(age + 1))
            fruit.route, fruit.age, (fruit.x, fruit.y) = route, age, past[-1]
            values_by_past.setdefault(past, set()).add(tuple(expert.values()))
        assert len(values_by_past) < ROUTES
        assert all(len(values) == 1 for values in values_by_past.values())
        assert len(set.union(*values_by_past.values())) > 1


def test_what_it_cannot_do_is_refused():
    with pytest.raises(ResetNeeded):
        Expert(gym.make(ID)).values()
    with pytest.raises(ResetNeeded):
        Expert(gym.make_vec(ID, 2)).actions()
    for other in gym.make("CartPole-v1"), gym.make_vec("CartPole-v1", 2, "sync"), ID, None, []:
        with pytest.raises(UsageError, match="use Policy"):
            Expert(other)
    with pytest.raises(UsageError, match="its own"):
        Expert(gym.vector.SyncVectorEnv([make, lambda: make(latency=1)]))
    for name, value in ("budget", 0), ("budget", 0.5), ("seed", -1), ("num_threads", "all"):
        with pytest.raises(UsageError, match=name):
            Expert(make(), **{name: value})


def test_the_guides_examples_run():
    page = (Path(__file__).parents[2] / "docs/guide/expert.md").read_text("utf-8")
    names = {}
    for example in re.findall(r"```python\n(.*?)```", page, re.DOTALL):
        exec(example, names)
    assert names["info"]["score"].min() > 0
