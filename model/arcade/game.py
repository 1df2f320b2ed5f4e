"""The model for plain Python."""

from typing import Self

from mspacbot.model.base_game import BaseGame, check_level, stick_of
from mspacbot.model.codes import DIRECTIONS, FRUITS, PHASES
from mspacbot.model.observation import Direction, Fruit, Ghost, Mode, Observation, Pac

from . import flow
from . import stepping as arcade
from .pills import pill_matrix
from .state import RETURNING, ROAMING, State, copy_state, new_states
from .summary import summarise
from .targeting import target, wanders


class Game(BaseGame):
    """A whole game, from READY to game over, one frame a step.

    `state` is the record that compiled code takes; `state.py` describes its fields. `fast`
    fits the speed-up chip, and `hard` sets the difficulty switch.
    """

    def __init__(
        self, seed: int = 0, level: int = 1, fast: bool = False, hard: bool = False
    ) -> None:
        check_level(level)
        self.state: State = new_states(1)[0]
        self.state.fast, self.state.hard = fast, hard
        flow.start_game(self.state, seed % 2**63, level)

    def copy(self) -> Self:
        """A game that plays out the same from here, given the same moves."""
        return self.from_state(copy_state(self.state))

    def step(self, move: Direction | str | None = None) -> None:
        arcade.step(self.state, stick_of(move))

    def reseed(self, seed: int) -> None:
        """Make this one of the futures that the screen leaves open."""
        arcade.reseed(self.state, seed % 2**63)

    @property
    def completed(self) -> bool:
        """It is over because she has cleared the last level that the machine can draw."""
        return self.over and bool(self.state.lives)

    def observe(self) -> Observation:
        """What a perfect eye would see."""
        game, pac, ghosts, fruit = summarise(self.state)
        phase, maze, level, score, lives = game
        return Observation(
            phase=PHASES[phase],
            maze=maze + 1,
            level=level,
            score=score % 1_000_000,
            spare_lives=max(lives - 1, 0),
            pac=Pac(pac[0], pac[1], DIRECTIONS[pac[2]]),
            ghosts=tuple(
                Ghost(x, y, _MODES[mode], DIRECTIONS[way], DIRECTIONS[turn], white, in_pen)
                for x, y, mode, way, turn, white, in_pen in ghosts
            ),
            fruit=Fruit(FRUITS[fruit[1]], fruit[2], fruit[3]) if fruit[0] else None,
            pills=pill_matrix(self.state),
        )

    def targets(self) -> tuple[tuple[int, int] | None, ...]:
        """Each ghost's target in pixels, or None while it is in the pen or moves at random."""
        return tuple(self._target(who) for who in range(4))

    def _target(self, who: int) -> tuple[int, int] | None:
        ghost = self.state.ghosts[who]
        hunting = ghost.status == ROAMING and not ghost.blue and not wanders(self.state, who)
        if not hunting and ghost.status != RETURNING:
            return None
        col, row = target(self.state, who)
        return col * 8 + 3, row * 8 + 4


_MODES = tuple(Mode)
