"""Starting a game: its buttons in turn, over again until one begins."""

from collections.abc import Sequence

ROUND_SECONDS = 3.0


class Starter:
    """Says which button to hold at each moment."""

    def __init__(self, buttons: Sequence[tuple[str, float, float]]) -> None:
        """Each button comes with the seconds of a round from and until which it is held."""
        self._buttons = buttons
        self._began: float | None = None
        self.seconds = 0.0
        """How long it has been trying without a break."""

    def buttons(self, now: float) -> tuple[str, ...]:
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
