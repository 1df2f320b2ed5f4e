"""The four MOCART planners as players of the game (Naveed, chapter 4)."""

from dataclasses import dataclass

import numpy as np

from mspacbot.model.arcade.game import Game
from mspacbot.model.arcade.state import State
from mspacbot.model.codes import DIRECTIONS
from mspacbot.model.observation import Direction
from mspacbot.planner.common.params import ABOVE_ZERO, Parameters, tunable
from mspacbot.planner.mocart import board, rapid_tree
from mspacbot.planner.mocart.grid import NOWHERE
from mspacbot.planner.mocart.mcrt import (
    NO_ACTION,
    Sampling,
    Settings,
    make_memory,
    mcrt,
    record_transition,
)
from mspacbot.planner.protocol import Planner


class Mocart(Planner):
    """Figure 4.1, with a new problem whenever the goal changes.

    It searches on entering a tile, and again if the goal or the applicable actions change there.
    """

    sampling = Sampling.STATES
    _layout: tuple[int, bytes] | None
    _action: int

    @dataclass(frozen=True)
    class Params(Parameters):
        """The first five are those of `mcrt.Settings`, with values from Table 5.2."""

        depth: int = tunable(3, 1, 15, least=1)
        rollouts: int = tunable(30, 10, 200, least=1)
        convergence: int = tunable(5, 1, 30, least=1)
        distance_weight: float = tunable(1.0, 0.5, 10.0, least=ABOVE_ZERO)
        execution_limit: int = tunable(1, 1, 4, least=1)
        clearance: int = tunable(8, 1, 20)
        """A ghost blocks tiles up to this far from it..."""
        margin: int = tunable(3, 0, 8)
        """...unless she is nearer to them by more than this."""
        chase: int = tunable(20, 0, 40)
        """A blue ghost or a fruit this near comes before the pills."""

    def __init__(self, params: Params | None = None, seed: int = 0) -> None:
        given = params or self.Params()
        self._rules = Settings(
            int(self.sampling),
            given.depth,
            given.rollouts,
            given.convergence,
            given.distance_weight,
            given.execution_limit,
        )
        self._caution = board.Caution(given.clearance, given.margin, given.chase)
        self._rng = np.random.default_rng(seed % 2**63)
        self._enter(0)
        self._warm = False

    def plan(self, game: Game, seconds: float | None = None) -> Direction | None:
        """The thesis's time limit is a count of rollouts, so `seconds` is not used."""
        if not self._warm:
            self._warm_up()
        layout = board.layout(game.state)
        if layout != self._layout:
            self._layout = layout
            self._update(game.state)
        return DIRECTIONS[self._action]

    def _enter(self, maze: int) -> None:
        self._maze, self._grid = maze, board.maze_grid(maze)
        self._memory = make_memory(self._grid)
        self._layout = None
        self._cell = self._goal = self._exits = NOWHERE
        self._action = NO_ACTION

    def _warm_up(self) -> None:
        """Call whatever the first move of a game would not, so that play never pauses."""
        self._warm = True
        board.last_resort(Game().state)
        record_transition(self._grid, self._memory.copy(), 0, 0, 0)

    def _update(self, state: State) -> None:
        if state["maze"] != self._maze:
            self._enter(int(state["maze"]))
        cell = int(state["pac"]["tile"])
        goal, exits = board.survey(state, self._grid, self._caution)
        if (cell, goal, exits) == (self._cell, self._goal, self._exits):
            return
        if goal != self._goal:
            self._memory.view(np.uint8).fill(0)
        elif cell != self._cell:
            record_transition(self._grid, self._memory, self._cell, self._action, cell)
        self._cell, self._goal, self._exits = cell, goal, exits
        self._action = board.last_resort(state) if goal == NOWHERE else self._search()

    def _search(self) -> int:
        return mcrt(self._grid, self._memory, self._rules, self._cell, self._goal, self._rng)


class MocartRas(Mocart):
    """MOCART whose rollouts take random actions."""

    sampling = Sampling.ACTIONS


class MocartCas(Mocart):
    """MOCART whose rollouts keep to a corridor round the best action."""

    sampling = Sampling.CORRIDOR


class MgMocart(Mocart):
    """Figure 4.2: follow the Rapid Tree to a goal that is on it, and else search and extend it."""

    @dataclass(frozen=True)
    class Params(Mocart.Params):
        """With the values of section 5.2.2.1."""

        depth: int = tunable(4, 1, 15, least=1)
        distance_weight: float = tunable(6.0, 0.5, 10.0, least=ABOVE_ZERO)

    def _enter(self, maze: int) -> None:
        super()._enter(maze)
        self._tree = rapid_tree.make_tree(self._grid)

    def _search(self) -> int:
        grid, tree, memory, cell = self._grid, self._tree, self._memory, self._cell
        action = rapid_tree.follow(grid, tree, memory, self._rules, cell, self._goal)
        if action == NO_ACTION:
            action = super()._search()
            rapid_tree.extend(grid, tree, cell, action, float(memory["value"][cell, action]))
        return action
