"""`grid` and `objects`: what they say, and what they keep to themselves."""

from dataclasses import replace

import gymnasium as gym
import numpy as np
import pytest

from mspacbot import Game
from mspacbot.cabinet.display import new_displays, show
from mspacbot.cabinet.view import view_of
from mspacbot.envs import grid, objects
from mspacbot.envs.observers import Observer
from mspacbot.envs.settings import OBS_TYPES, STICKS
from mspacbot.envs.tiles import LEAST_X, SIDE, full_mazes, tiles_of
from mspacbot.model.atari import grid as atari
from mspacbot.model.observation import Direction, Fruit, FruitKind, Ghost, Mode, Pac

UP, LEFT, DOWN, RIGHT = Direction
START = Game().observe()
# In the first maze's long top corridor, on tile (row 7, column 9), which also has a way up.
SCENE = replace(
    START,
    pac=Pac(75, 60, LEFT),
    ghosts=(
        Ghost(99, 60, direction=LEFT),
        Ghost(59, 60, direction=LEFT),
        Ghost(75, 44, Mode.FRIGHTENED, UP, flashing=True),
        Ghost(67, 60, Mode.EYES, RIGHT),
    ),
    fruit=Fruit(FruitKind.PEAR, 83, 60),
)


def observe(obs_type, seen):
    displays = new_displays(1)
    show(displays[0], view_of(seen, full_mazes("arcade")), True)
    return Observer(obs_type).observe(displays)[0]


def test_the_grid_has_each_thing_on_its_tile():
    planes = observe("grid", SCENE)[:, :, 4:-4]
    assert np.array_equal(planes[grid.PILLS] == 255, START.pills > 0)
    assert np.array_equal(planes[grid.POWER_PILLS] == 255, START.pills < 0)
    assert planes[grid.WALLS, 6:9, 9].tolist() == [0, 0, 255]
    assert [np.argwhere(plane).tolist() for plane in planes[grid.PAC :]] == [
        *([[7, 9]], [[7, 8]]),
        *([[7, 12]], [[7, 7]], [], []),
        *([[5, 9]], [[5, 9]], [[7, 8]]),
        [[4, 9], [7, 6], [7, 9], [7, 11]],
        [[7, 10]],
    ]


def test_objects_tell_what_lies_each_way():
    pills = START.pills.copy()
    pills[7, 7:11] = 0
    vector = observe("objects", replace(SCENE, pills=pills))
    up, right, left, down = vector[: objects.PAC].reshape(4, -1)

    def steps(way, what):
        return round(4 / way[what] - 4)

    assert not down.any()
    assert [way[: objects.PILL].tolist() for way in (right, left)] == [[1, 0], [1, 1]]
    assert [steps(way, objects.PILL) for way in (right, left, up)] == [2, 3, 1]
    assert steps(right, objects.GHOST) == steps(right, objects.ONCOMING_GHOST) == 3
    assert steps(left, objects.GHOST) == 2 < steps(left, objects.ONCOMING_GHOST)
    assert (steps(up, objects.BLUE_GHOST), steps(right, objects.THE_FRUIT)) == (2, 1)
    assert steps(left, objects.POWER_PILL) == 10
    assert (vector[objects.PAC : objects.PAC + 2] * SIDE).astype(int).tolist() == [13, 7]
    assert vector[objects.FRUIT + 2 : objects.MAZE].tolist() == [0, 0, 0, 0, 0, 1, 0]
    assert vector[objects.PILLS :].sum() == np.count_nonzero(pills)
    assert (objects.PILLS, len(vector)) == (91, 335)


@pytest.mark.parametrize("obs_type", ["grid", "objects"])
def test_a_fruit_in_its_tunnel_and_a_level_past_the_fruit_row_do_not_show(obs_type):
    hidden = replace(START, level=19, fruit=Fruit(FruitKind.BANANA, -3, 92))
    assert np.array_equal(observe(obs_type, hidden), observe(obs_type, replace(START, level=7)))


@pytest.mark.parametrize("obs_type", OBS_TYPES)
def test_hidden_state_does_not_show(obs_type):
    env = gym.make("mspacbot/MsPacman-v0", obs_type=obs_type, frameskip=1).unwrapped
    env.reset(seed=0)
    for _ in range(200):
        env.step(3)
    saved, expected = env.clone_state(), env.step(3)[0]
    state = saved.records[0][0]["state"]
    for field in "rng", "draws", "wave_timer", "idle", "flash_timer", "pills_since_death":
        state[field] += 3
    state["ghosts"]["pills"][2:] += 1
    state["fruit"]["kind"], state["fruit"]["route"] = 6, 9
    env.restore_state(saved)
    assert np.array_equal(env.step(3)[0], expected)


def test_the_ataris_tiles_have_the_cartridges_exits():
    tiles = tiles_of("atari")
    wall_node = tiles.neighbour.shape[1] - 1
    for maze, row, column in np.ndindex(4, atari.ROWS, atari.SPAN):
        exits = atari.EXITS[maze, row * atari.SPAN + column]
        x, y = atari.GRID_X[column], atari.PILL_Y[row]
        tile = int(tiles.row_of_y[y]) * SIDE + int(tiles.column_of_x[x - LEAST_X])
        node = tiles.node[maze, tile]
        if exits:
            ways = tiles.neighbour[maze, node] != wall_node
            assert ways.tolist() == [bool(exits >> stick & 1) for stick in STICKS[1:]], (maze, x, y)
