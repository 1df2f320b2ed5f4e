"""The arcade model as an ordinary Python object, which is the public `mspacbot.Game`."""

from typing import Self

from mspacbot.model.base_game import SCORE_ROLL_OVER, BaseGame, check_level, stick_of
from mspacbot.model.codes import DIRECTIONS, FRUITS, PHASES
from mspacbot.model.maze import Maze, Tiling
from mspacbot.model.observation import Direction, Fruit, Ghost, Mode, Observation, Pac, Point

from . import flow, stepping
from .grid import CENTRE_X, CENTRE_Y, TILE_PIXELS, WIDTH
from .mazes import COLUMNS, CORRIDORS, ROWS
from .pills import pill_matrix
from .state import RETURNING, ROAMING, State, copy_state, new_states
from .summary import summarise
from .targeting import target, wanders

_MODES = tuple(Mode)
_SEEDS = 2**63  # Compiled code takes a seed as a signed 64-bit number.

_TILING = Tiling(
    column_edges=range(TILE_PIXELS, COLUMNS * TILE_PIXELS, TILE_PIXELS),
    row_edges=range(TILE_PIXELS, ROWS * TILE_PIXELS, TILE_PIXELS),
    pill_columns=range(COLUMNS),
    tunnel_steps=WIDTH - COLUMNS + 1,  # A tunnel has tiles that are off the screen.
)
_MAZES = [Maze(number, corridors, _TILING) for number, corridors in enumerate(CORRIDORS, 1)]


class Game(BaseGame[State]):
    """A whole arcade game, from READY to game over, played one frame a step.

    `state` is the record that compiled code takes, and `state.py` describes its fields.

    Args:
        seed: Decides all that is left to chance. The same seed and moves give the same game.
        level: The level at which the game begins.
        fast: Whether the machine has the speed-up chip.
        hard: Whether its difficulty switch is set to hard.
    """

    def __init__(
        self, seed: int = 0, level: int = 1, fast: bool = False, hard: bool = False
    ) -> None:
        check_level(level)
        self.state = new_states(1)[0]
        self.state.fast = fast
        self.state.hard = hard
        flow.start_game(self.state, seed % _SEEDS, level)

    def copy(self) -> Self:
        """Make a game that plays out the same from here, given the same moves."""
        return self.from_state(copy_state(self.state))

    def step(self, move: Direction | str | None = None) -> None:
        """Play one frame with the stick pushed in a direction, or with None not pushed at all."""
        stepping.step(self.state, stick_of(move))

    def reseed(self, seed: int) -> None:
        """Draw again whatever chance has not yet shown on the screen."""
        stepping.reseed(self.state, seed % _SEEDS)

    @property
    def completed(self) -> bool:
        """Whether it ended because Ms. Pac-Man cleared the last level that the machine can draw."""
        return self.over and bool(self.state.lives)

    @property
    def maze(self) -> Maze:
        """The walls, legal moves and distances of the present level."""
        return _MAZES[self.state["maze"]]

    def observe(self) -> Observation:
        """Return what perfect vision would read, with no sprite hidden or late."""
        game, pac, ghosts, fruit = summarise(self.state)
        phase, maze, level, score, lives = game
        pac_x, pac_y, pac_direction = pac
        fruit_is_out, fruit_kind, fruit_x, fruit_y = fruit
        return Observation(
            phase=PHASES[phase],
            maze=maze + 1,
            level=level,
            score=score % SCORE_ROLL_OVER,
            spare_lives=max(lives - 1, 0),
            pac=Pac(pac_x, pac_y, DIRECTIONS[pac_direction]),
            ghosts=tuple(
                Ghost(x, y, _MODES[mode], DIRECTIONS[direction], DIRECTIONS[eyes], flashing, in_pen)
                for x, y, mode, direction, eyes, flashing, in_pen in ghosts
            ),
            fruit=Fruit(FRUITS[fruit_kind], fruit_x, fruit_y) if fruit_is_out else None,
            pills=pill_matrix(self.state),
        )

    def targets(self) -> tuple[Point | None, ...]:
        """Each ghost's target in pixels, or None while it is in the pen or moves at random."""
        return tuple(self._target(who) for who in range(4))

    def _target(self, who: int) -> Point | None:
        ghost = self.state.ghosts[who]
        hunting = ghost.status == ROAMING and not ghost.blue and not wanders(self.state, who)
        if not hunting and ghost.status != RETURNING:
            return None
        col, row = target(self.state, who)
        return col * TILE_PIXELS + CENTRE_X, row * TILE_PIXELS + CENTRE_Y
