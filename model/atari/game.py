"""The Atari model as an ordinary Python object.

Reading a record's fields one by one is slow in Python, and `observe` runs on every frame. So the
methods here unpack a whole inner record at once, in the order in which `state.py` declares it.
"""

from typing import Self

from mspacbot.model.base_game import SCORE_ROLL_OVER, BaseGame, check_level, stick_of
from mspacbot.model.codes import BLINKY, DIRECTIONS, FRUITS, PHASES
from mspacbot.model.maze import Maze
from mspacbot.model.observation import Direction, Fruit, Ghost, Mode, Observation, Pac, Point

from .flow import STARTS, TIMER_FRAMES, start_game
from .ghosts import CORNERS, DOOR_Y
from .grid import MIDDLE
from .pills import pill_matrix
from .state import CHASING, CORNERING, RETURNING, State, copy_state, new_states
from .stepping import step
from .tiling import MAZES
from .variants import ALL_GHOSTS, check_ghost_count, set_ghost_count

_ALL_SEEN = 0b1111


class Game(BaseGame[State]):
    """A whole Atari 2600 game, from the opening tune to game over, played one frame a step.

    `state` is the record that compiled code takes, and `state.py` describes its fields.

    Args:
        seed: Sets the frame counter, from which all that looks random follows. With 0 it is as on
            a console that has just been switched on. Only 32 seeds differ.
        level: The level at which the game begins.
        ghosts: How many ghosts it has. With 1 to 3, it is one of the cartridge's variants.
    """

    def __init__(self, seed: int = 0, level: int = 1, ghosts: int = ALL_GHOSTS) -> None:
        check_level(level)
        check_ghost_count(ghosts)
        self.state = new_states(1)[0]
        start = STARTS[ghosts]
        start_game(self.state, level, (start.clock + TIMER_FRAMES * seed) % 256)
        set_ghost_count(self.state, ghosts)
        self.state["ghosts"]["count"][BLINKY] = start.corner

    def copy(self) -> Self:
        """Make a game that plays out the same from here, given the same moves."""
        return self.from_state(copy_state(self.state))

    def step(self, move: Direction | str | None = None) -> None:
        """Play one frame with the stick pushed in a direction, or with None not pushed at all."""
        step(self.state, stick_of(move))

    def reseed(self, seed: int) -> None:
        """Do nothing: the cartridge leaves nothing to chance, so there is only the one future."""

    @property
    def maze(self) -> Maze:
        """The walls, legal moves and distances of the present level."""
        return MAZES[self.state["maze"]]

    def observe(self) -> Observation:
        """Return what perfect vision would read, with no sprite hidden by the flicker."""
        state = self.state
        x, y, direction, _stall = state["pac"].item()
        ghosts = self.ghosts()
        return Observation(
            phase=PHASES[state["phase"]],
            maze=int(state["maze"]) + 1,
            level=self.level,
            score=self.score % SCORE_ROLL_OVER,
            spare_lives=max(int(state["lives"]) - 1, 0),
            pac=Pac(x, y, DIRECTIONS[direction]),
            ghosts=ghosts,
            ghost_count=sum(ghost is not None for ghost in ghosts),
            fruit=self.fruit(),
            pills=pill_matrix(state),
        )

    def ghosts(self, seen: int = _ALL_SEEN) -> tuple[Ghost | None, ...]:
        """The ghosts as `observe` gives them, with None for those that a variant leaves out.

        Ghost `g` is marked as seen if `seen` has bit `g`.
        """
        ghosts: list[Ghost | None] = []
        for who, fields in enumerate(self.state["ghosts"].tolist()):
            x, y, direction, status, _count, blue, _rested, absent = fields
            if absent:
                ghosts.append(None)
                continue
            if status >= RETURNING:
                mode = Mode.EYES
            else:
                mode = Mode.FRIGHTENED if blue else Mode.NORMAL
            in_pen = status > CHASING and status != RETURNING
            is_seen = seen >> who & 1 == 1
            ghosts.append(Ghost(x, y, mode, DIRECTIONS[direction], in_pen=in_pen, seen=is_seen))
        return tuple(ghosts)

    def fruit(self) -> Fruit | None:
        """The fruit as `observe` gives it, if one is out."""
        x, y, _age, active, kind, _route, _served = self.state["fruit"].item()
        return Fruit(FRUITS[kind], x, y) if active else None

    def targets(self) -> tuple[Point | None, ...]:
        """Each ghost's target in pixels, or None if it wanders, is in the pen or is absent."""
        pac_x, pac_y, *_ = self.state["pac"].item()
        target_by_status = {CHASING: (pac_x, pac_y), RETURNING: (MIDDLE, DOOR_Y)}
        targets: list[Point | None] = []
        for _x, _y, _direction, status, count, *_, absent in self.state["ghosts"].tolist():
            if absent:
                targets.append(None)
            elif status == CORNERING:
                targets.append(tuple(CORNERS[count].tolist()))
            else:
                targets.append(target_by_status.get(status))
        return tuple(targets)
