"""The four MOCART planners as players of the game (Naveed's thesis, 2012, chapter 4).

Whenever somebody enters a tile, `board.py` places the obstacles and picks a goal. If Ms. Pac-Man's
tile, her free exits or the goal have changed, the search in `mcrt.py` chooses a direction, which is
held until the next search. A new goal is a new problem, so it clears what the search has learnt.
"""

from dataclasses import dataclass

import numpy as np

from mspacbot.model.arcade.game import Game
from mspacbot.model.arcade.state import State
from mspacbot.model.codes import DIRECTIONS, NONE
from mspacbot.model.observation import Direction
from mspacbot.planner.common.params import ABOVE_ZERO, Parameters, tunable
from mspacbot.planner.mocart import board, rapid_tree
from mspacbot.planner.mocart.grid import NO_ACTIONS, NOWHERE
from mspacbot.planner.mocart.mcrt import (
    NO_ACTION,
    Sampling,
    Settings,
    clear_memory,
    make_memory,
    mcrt,
    record_transition,
)
from mspacbot.planner.protocol import Planner


@dataclass(frozen=True)
class MocartParams(Parameters):
    """The first five are the search's `Settings`, and the rest are the board's `Caution`."""

    # These four have values from the thesis's Table 5.2.
    depth: int = tunable(3, 1, 15, least=1)
    """Steps of one tile in a rollout."""
    rollouts: int = tunable(30, 10, 200, least=1)
    """The most rollouts in a search, which the thesis calls its *timelimit*."""
    convergence: int = tunable(5, 1, 30, least=1)
    """n_c: rollouts in a row without a gain, after which an action is sampled no more."""
    distance_weight: float = tunable(1.0, 0.5, 10.0, least=ABOVE_ZERO)
    """W_d: the factor on the distance to the goal, in a step's reward."""

    # The thesis gives no values for these.
    execution_limit: int = tunable(1, 1, 4, least=1)
    """Executions of an action on a tile, after which the tile's other actions come first."""
    clearance: int = tunable(8, 1, 20)
    """Tiles from a ghost within which it can block a tile."""
    margin: int = tunable(3, 0, 8)
    """Tiles. If Ms. Pac-Man is nearer to a tile than a ghost by more than this, it is free."""
    chase: int = tunable(20, 0, 40)
    """Tiles within which a blue ghost or a fruit comes before the pills."""


@dataclass(frozen=True)
class MgMocartParams(MocartParams):
    """The same, with the two values that the thesis gives MG-MOCART in section 5.2.2.1."""

    depth: int = tunable(4, 1, 15, least=1)
    """Steps of one tile in a rollout."""
    distance_weight: float = tunable(6.0, 0.5, 10.0, least=ABOVE_ZERO)
    """W_d: the factor on the distance to the goal, in a step's reward."""


class Mocart(Planner):
    """MOCART (figure 4.1), whose rollouts head for a random tile at each step."""

    Params: type[MocartParams] = MocartParams
    sampling = Sampling.STATES

    _occupied_tiles: tuple[int, bytes] | None  # These were the actors' tiles at the last call.
    _action: int  # This is the last search's result, or `NO_ACTION`.

    def __init__(self, params: MocartParams | None = None, seed: int = 0) -> None:
        params = params or self.Params()
        self._settings = Settings(
            sampling=int(self.sampling),
            depth=params.depth,
            rollouts=params.rollouts,
            convergence=params.convergence,
            distance_weight=params.distance_weight,
            execution_limit=params.execution_limit,
        )
        self._caution = board.Caution(
            clearance=params.clearance, margin=params.margin, chase=params.chase
        )
        self._rng = np.random.default_rng(seed % 2**63)  # numpy takes no negative seed.
        self._is_warm = False
        self._enter_maze(0)

    def plan(self, game: Game, seconds: float | None = None) -> Direction | None:
        """The thesis's time limit is a count of rollouts, so `seconds` is not used."""
        if not self._is_warm:
            self._warm_up()
        occupied_tiles = board.occupied_tiles(game.state)
        if occupied_tiles != self._occupied_tiles:
            self._occupied_tiles = occupied_tiles
            self._update(game.state)
        return DIRECTIONS[NONE if self._action == NO_ACTION else self._action]

    def _enter_maze(self, maze: int) -> None:
        self._maze, self._grid = maze, board.maze_grid(maze)
        self._memory = make_memory(self._grid)
        self._occupied_tiles = None
        # The last search was from this tile, with these free exits, to this goal.
        self._cell, self._exits, self._goal = NOWHERE, NO_ACTIONS, NOWHERE
        self._action = NO_ACTION

    def _warm_up(self) -> None:
        """Call the compiled functions that a first move would not, so that play never pauses."""
        self._is_warm = True
        board.last_resort(Game().state)
        record_transition(self._grid, self._memory.copy(), 0, 0, 0)

    def _update(self, state: State) -> None:
        """Take in that somebody has entered a tile, and search again if it matters."""
        if state["maze"] != self._maze:
            self._enter_maze(int(state["maze"]))
        cell = int(state["pac"]["tile"])
        goal, exits = board.survey(state, self._grid, self._caution)
        if (cell, exits, goal) == (self._cell, self._exits, self._goal):
            return
        if goal != self._goal:
            clear_memory(self._memory)
        elif cell != self._cell:
            record_transition(self._grid, self._memory, self._cell, self._action, cell)
        self._cell, self._exits, self._goal = cell, exits, goal
        self._action = board.last_resort(state) if goal == NOWHERE else self._search()

    def _search(self) -> int:
        """The action to take from `_cell` towards `_goal`."""
        return mcrt(self._grid, self._memory, self._settings, self._cell, self._goal, self._rng)


class MocartRas(Mocart):
    """MOCART with random action sampling: its rollouts take any free direction."""

    sampling = Sampling.ACTIONS


class MocartCas(Mocart):
    """MOCART with corridor sampling: its rollouts take the best action or one beside it."""

    sampling = Sampling.CORRIDOR


class MgMocart(Mocart):
    """MOCART for multiple goals (figure 4.2).

    It follows the Rapid Tree to a goal that is on it. Otherwise it searches, and extends the tree.
    """

    Params = MgMocartParams

    def _enter_maze(self, maze: int) -> None:
        super()._enter_maze(maze)
        self._tree = rapid_tree.make_tree(self._grid)

    def _search(self) -> int:
        grid, tree, memory, cell = self._grid, self._tree, self._memory, self._cell
        action = rapid_tree.follow(grid, tree, memory, self._settings, cell, self._goal)
        if action == NO_ACTION:
            action = super()._search()
            rapid_tree.extend(grid, tree, cell, action, float(memory["value"][cell, action]))
        return action
