"""What a planner is: the base class that declares everything the Bot may ask of one."""

from collections.abc import Sequence
from enum import Enum, auto
from typing import Any

from mspacbot.model.observation import Direction, Point


class Thinking(Enum):
    """When a planner does the thinking that its next move does not need."""

    IN_PLAN = auto()
    """Before it answers. This suits a game that waits for each move."""
    IN_PONDER = auto()
    """After it has answered, so that in live play the key goes out sooner. The caller must then
    call `ponder` after every move."""


class Planner:
    """Chooses the stick for each picture of play. Only `plan` has to be written.

    A planner with parameters has a frozen dataclass `Params`, and is built as
    `Class(params, seed)`. Any other is built as `Class()`.

    Pictures may come several frames apart, so a planner that measures time should go by the game's
    frames, and not count the calls of `plan`.
    """

    thinking = Thinking.IN_PLAN
    """The caller sets this. A planner that has no `ponder` of its own can ignore it."""

    route: Sequence[Point] = ()
    """For the overlay: where the last plan takes Ms. Pac-Man, in the game's pixels."""
    branches: Sequence[Sequence[Point]] = ()
    """For the overlay: the routes that were weighed."""
    cells: Sequence[tuple[Point, Point]] = ()
    """For the overlay: the rectangles that the maze is cut into, each by two opposite corners."""

    def plan(self, game: Any, seconds: float | None) -> Direction | None:
        """Choose the stick for `game`'s next step, or None to leave it alone.

        Args:
            game: The planner's own copy of the edition's `Game`, already played forward to the
                frame in which the move will land.
            seconds: The time left in live play. None asks for a result that does not depend on
                the clock.
        """
        raise NotImplementedError

    def hold_for(self, frames: int) -> None:
        """Learn, before a `plan`, for how many frames its move will be held.

        A caller that asks for a move on every frame may never call this, so assume 1 until then.
        """

    def hold_between(self, fewest: int, most: int) -> None:
        """Learn, in place of `hold_for`, that chance will decide for how many frames it is held."""
        self.hold_for(round((fewest + most) / 2))

    def ponder(self, seconds: float | None) -> None:
        """Think ahead, now that the last move has been sent. See `Thinking.IN_PONDER`.

        Args:
            seconds: The time that it may take, as for `plan`.
        """

    def changes(self, frames: int) -> Sequence[tuple[int, Direction | None]]:
        """Tell how the stick would change over so many frames, if all went as planned.

        In live play these keys are pressed on time even if the bot stalls.

        Returns:
            Pairs of a frame, counted from that of the last move, and the stick from then on.
        """
        return []


class _Adapted(Planner):
    """A planner that does not inherit from `Planner`, with the defaults for what it lacks."""

    def __init__(self, planner: Any) -> None:
        self._planner = planner

    def __getattribute__(self, name: str) -> Any:
        """Take each member of the contract from the wrapped planner, if that has it."""
        is_of_contract = not name.startswith("_") and name in vars(Planner)
        if is_of_contract and hasattr(self._planner, name):
            return getattr(self._planner, name)
        return super().__getattribute__(name)

    def __setattr__(self, name: str, value: Any) -> None:
        """Pass on the thinking mode, unless the planner has none or means something else by it."""
        if name == "thinking" and isinstance(getattr(self._planner, name, None), Thinking):
            self._planner.thinking = value
        else:
            super().__setattr__(name, value)


def as_planner(planner: Any) -> Planner:
    """Give any object that has a method `plan` the whole of the contract."""
    return planner if isinstance(planner, Planner) else _Adapted(planner)
