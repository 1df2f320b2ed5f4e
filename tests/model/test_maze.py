"""`Game.maze`, against how Ms. Pac-Man really moves in each edition's model."""

import numpy as np
import pytest

from mspacbot import Direction, Error, Game
from mspacbot.model.arcade import grid
from mspacbot.model.atari.game import Game as AtariGame

FIRST_LEVELS = [(Game, level) for level in (1, 3, 6, 10)]
FIRST_LEVELS += [(AtariGame, level) for level in (1, 3, 5, 7)]


@pytest.mark.parametrize(("new_game", "level"), FIRST_LEVELS)
def test_she_goes_only_by_legal_moves_and_eats_the_pills_of_her_tile(new_game, level):
    chance, visited = np.random.default_rng(level), set()
    for seed in range(4):
        game = new_game(seed, level)
        maze, seen = game.maze, game.observe()
        assert maze.number == seen.maze
        while seen.phase != "dying" and game.level == level:
            move = list(Direction)[chance.integers(4)]
            for _ in range(20):
                game.step(move)
                before, seen = seen, game.observe()
                start, end = maze.tile_of(before.pac), maze.tile_of(seen.pac)
                assert end == start or end in maze.moves(start).values()
                for tile in maze.tiles_with(before.pills != seen.pills):
                    assert tile == end
                visited.add(end)
    assert len(visited) > 20


@pytest.mark.parametrize(("new_game", "level"), FIRST_LEVELS)
def test_every_pill_can_be_reached_and_no_wall(new_game, level):
    game = new_game(level=level)
    maze, seen = game.maze, game.observe()
    distances = maze.distances(maze.tile_of(seen.pac))
    assert np.array_equal(np.isinf(distances), maze.walls)
    assert not any(maze.walls[tile] for tile in maze.tiles_with(seen.pills))
    assert maze.moves(maze.tile_of(seen.ghosts[1])) == {}  # Pinky begins in the pen.


@pytest.mark.parametrize("level", [1, 3, 6, 10])
def test_the_arcades_distances_are_those_of_its_compiled_code(level):
    maze = Game(level=level).maze
    rows, columns = np.nonzero(~maze.walls)
    nodes = grid.NODE[maze.number - 1, rows * grid.WIDTH + columns + 2]
    ours = [maze.distances(tile)[rows, columns] for tile in zip(rows, columns, strict=True)]
    assert np.array_equal(ours, grid.DISTANCE[maze.number - 1][np.ix_(nodes, nodes)])


@pytest.mark.parametrize("tile", [(36, 0), (-1, 3), (111, 212), (1.5, 2), None, 7])
def test_what_is_no_tile_is_refused(tile):
    with pytest.raises(Error, match="no tile"):
        Game().maze.distance((4, 1), tile)
