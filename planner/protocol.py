"""What a planner is."""

from typing import Any, Protocol, runtime_checkable

from mspacbot.model.observation import Direction


@runtime_checkable
class Planner(Protocol):
    """Chooses the stick, once a frame during play.

    A planner with parameters has a frozen dataclass `Params` and is built as
    `Class(params, seed)`; any other is built as `Class()`. One that has a `route`, a sequence of
    (x, y) pixels, gets it drawn on the overlay.
    """

    def plan(self, game: Any, seconds: float | None) -> Direction | None:
        """The move for `game`'s next step.

        `game` is the planner's own copy of the edition's `Game`, already rolled forward over the
        input delay. `seconds` is the time left in live play; None asks for a result that does not
        depend on the clock.
        """
        ...
