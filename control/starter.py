"""Start a game, by pressing its buttons in turn, round after round, until one begins."""

from collections.abc import Sequence

ROUND_SECONDS = 3.0
"""The buttons are pressed again after so long, as the machine may not have been ready for them."""


class Starter:
    """Says which button to hold at each moment."""

    def __init__(self, buttons: Sequence[tuple[str, float, float]]) -> None:
        """Each button is a control's name, and the seconds into a round at which it goes down and
        comes up."""
        self._buttons = buttons
        self._began: float | None = None
        self.seconds = 0.0
        """How long it has been trying without a break."""

    def buttons(self, now: float) -> tuple[str, ...]:
        """The controls to hold at the time `now`, in seconds. The first call begins a round."""
        if not self._buttons:  # The user starts the game, and may take their time.
            return ()
        if self._began is None:
            self._began = now
        self.seconds = now - self._began
        moment = self.seconds % ROUND_SECONDS
        return tuple(name for name, start, end in self._buttons if start <= moment < end)

    def rest(self) -> None:
        """Stop trying. The next try begins with the first button."""
        self._began, self.seconds = None, 0.0
