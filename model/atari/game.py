"""The model for plain Python."""

from typing import Self

from mspacbot.model.base_game import BaseGame, check_level, stick_of
from mspacbot.model.codes import DIRECTIONS, FRUITS, PHASES
from mspacbot.model.observation import Direction, Fruit, Ghost, Mode, Observation, Pac, Point

from .flow import FIRST_CLOCK, start_game
from .ghosts import CORNERS, DOOR_Y
from .grid import MIDDLE
from .pills import pill_matrix
from .state import CHASING, CORNERING, RETURNING, State, copy_state, new_states
from .stepping import step

ROLL_OVER = 1_000_000


class Game(BaseGame):
    """A whole game, from the opening tune to game over, one frame a step.

    `state` is the record that compiled code takes; `model.atari.state` describes its fields.
    The seed sets the frame counter: 0 as it is when the console has just been switched on.
    """

    def __init__(self, seed: int = 0, level: int = 1) -> None:
        check_level(level)
        self.state: State = new_states(1)[0]
        start_game(self.state, level, (FIRST_CLOCK + 8 * seed) % 256)

    def copy(self) -> Self:
        """A game that plays out the same from here, given the same moves."""
        return self.from_state(copy_state(self.state))

    def step(self, move: Direction | str | None = None) -> None:
        step(self.state, stick_of(move))

    def reseed(self, seed: int) -> None:
        """The cartridge leaves nothing to chance, so there is only the one future."""

    def observe(self) -> Observation:
        """What a perfect eye would see, without the flicker."""
        state = self.state
        x, y, way, _ = state["pac"].item()
        return Observation(
            phase=PHASES[state["phase"]],
            maze=int(state["maze"]) + 1,
            level=self.level,
            score=self.score % ROLL_OVER,
            spare_lives=max(int(state["lives"]) - 1, 0),
            pac=Pac(x, y, DIRECTIONS[way]),
            ghosts=self.ghosts(),
            fruit=self.fruit(),
            pills=pill_matrix(state),
        )

    def ghosts(self, seen: int = 0b1111) -> tuple[Ghost, ...]:
        """As `observe` gives them. `seen` has a bit for each."""
        return tuple(
            Ghost(
                x,
                y,
                Mode.EYES if status >= RETURNING else Mode.FRIGHTENED if blue else Mode.NORMAL,
                DIRECTIONS[way],
                in_pen=status > CHASING and status != RETURNING,
                seen=seen >> who & 1 == 1,
            )
            for who, (x, y, way, status, _, blue, _) in enumerate(self.state["ghosts"].tolist())
        )

    def fruit(self) -> Fruit | None:
        x, y, _, active, kind, _, _ = self.state["fruit"].item()
        return Fruit(FRUITS[kind], x, y) if active else None

    def targets(self) -> tuple[Point | None, ...]:
        """Each ghost's target in pixels, or None while it wanders or is in the pen."""
        fixed = {CHASING: self.state["pac"].item()[:2], RETURNING: (MIDDLE, DOOR_Y)}
        return tuple(
            tuple(CORNERS[count].tolist()) if status == CORNERING else fixed.get(status)
            for _, _, _, status, count, _, _ in self.state["ghosts"].tolist()
        )
