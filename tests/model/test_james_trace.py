"""The arcade model against the real game, frame for frame.

`fixtures/james-trace.csv.xz` was read from the memory of the original program, as it ran in the
emulator James. The model starts each stretch of it afresh, is given the recorded stick, and must
then show what every row of play shows. No estimator is involved, and nothing is ever corrected.

The model is told only what no rule can foretell: the outcome of each random choice, the phase of
the machine's clock, and the frame on which READY ends, which varies by a few frames.
"""

from functools import cache
from itertools import groupby, pairwise
from pathlib import Path

import pytest

from mspacbot.formats.states import read_states, to_cells
from mspacbot.model.arcade import fruit, targeting
from mspacbot.model.arcade.collisions import CLOCK_FRAMES
from mspacbot.model.arcade.game import Game
from mspacbot.model.arcade.levels import EXTRA_LIFE_SCORE
from mspacbot.model.arcade.state import ROAMING
from mspacbot.model.codes import DIRECTION_CODES, FRUITS, PLAYING
from mspacbot.model.observation import GHOST_NAMES

TRACE = Path(__file__).parents[1] / "fixtures" / "james-trace.csv.xz"
IN_PLAY = ("playing", "ghost_eaten")
NOT_FORETOLD = ("frame", "stick", "button", "edition")
CLOCK_AT_FRAME_0 = 5
"""The machine's tenth-second clock, which runs on evenly through the whole trace."""


@cache
def rows():
    return list(read_states(TRACE))


def rows_of(*levels):
    return [row for row in rows() if int(row["level"]) in levels]


def game_at(row):
    """A game at READY on a row's level, with that row's score and lives."""
    game = Game(level=int(row["level"]))
    game.state["score"] = int(row["score"])
    game.state["lives"] = int(row["spare_lives"]) + 1
    game.state["bonus_given"] = game.score >= EXTRA_LIFE_SCORE
    return game


def take_random_turns(state, row):
    """Give a ghost that has just drawn a corner its real turn, which some corner must explain."""
    for ghost, name in zip(state.ghosts, GHOST_NAMES, strict=True):
        turn = DIRECTION_CODES[row[f"{name}_eyes"]]
        if ghost["by_chance"] and ghost["status"] == ROAMING:
            assert state["wave"] == 0 or ghost["turn"] == turn
            exits = targeting.ways_on(state, ghost)
            corners = targeting.CORNERS[state["maze"]].tolist()
            assert turn in [targeting.nearest_way(ghost, exits, *corner) for corner in corners]
            ghost["turn"], ghost["by_chance"] = turn, False


def take_random_fruit(state, row):
    """Give a fruit that has just come the route that it really took, and from level 8 its kind."""
    if not state.fruit["active"] or state.fruit["age"] > 0:
        return
    places = []
    for later in rows()[int(row["frame"]) :]:
        if not later["fruit"]:
            break
        if later["phase"] == "playing":
            places.append((int(later["fruit_x"]), int(later["fruit_y"])))

    def frames_right(route):
        ages = range(min(len(places), fruit.LIFETIME[state["maze"], route]))
        return sum(fruit.fruit_position(state["maze"], route, age) == places[age] for age in ages)

    route = max(range(fruit.ROUTES), key=frames_right)
    state.fruit["route"] = route
    state.fruit["x"], state.fruit["y"] = fruit.fruit_position(state["maze"], route, 0)
    if state["level"] > fruit.LAST_FIXED_KIND_LEVEL:
        state.fruit["kind"] = FRUITS.index(row["fruit"])


def assert_shows(game, row):
    cells = to_cells(game.observe()) | {"wave": game.state["wave"], "elroy": game.state["elroy"]}
    recorded = {name: cell for name, cell in row.items() if cell and name not in NOT_FORETOLD}
    foretold = {name: str(cell) for name, cell in cells.items() if cell is not None}
    assert foretold == recorded, f"frame {row['frame']}"


@pytest.mark.parametrize("levels", [(1, 2), (3,), (6,), (10,), (21,)], ids=str)
def test_the_model_foretells_every_frame(levels):
    game = None
    for before, row in pairwise(rows_of(*levels)):
        if before["phase"] == "ready" and row["phase"] == "playing":
            game = game or game_at(row)
            while game.state["phase"] != PLAYING:
                game.step()
            if row["score"] == "0":  # Only a game's first life plays the frame that ends READY.
                game.step(row["stick"] or None)
            game.state["clock"] = (CLOCK_AT_FRAME_0 + int(row["frame"])) % CLOCK_FRAMES
            assert_shows(game, row)
        elif before["phase"] in IN_PLAY:
            game.step(row["stick"] or None)
            if row["phase"] == "level_clear":
                assert (game.observe().phase, game.score) == ("level_clear", int(row["score"]))
                continue
            take_random_turns(game.state, row)
            take_random_fruit(game.state, row)
            assert_shows(game, row)


def test_the_trace_covers_what_its_readme_says():
    phases = [phase for phase, _ in groupby(row["phase"] for row in rows())]
    assert {"ready", "ghost_eaten", "dying", "level_clear"} < set(phases)
    assert {row["maze"] for row in rows()} == {"1", "2", "3", "4"}
    assert {"1", "2"} < {row["elroy"] for row in rows()}
    assert {"frightened", "eyes"} < {row["blinky_mode"] for row in rows()}
    assert {"-16", "239"} < {row["pac_x"] for row in rows() if row["phase"] == "playing"}
    assert any(row["fruit"] for row in rows())
