"""Starting a game: a coin, then the start button, over again until one begins."""

# Each is held for several frames, since a game misses a shorter tap.
COIN_UNTIL = 0.12
START_FROM = 0.35
START_UNTIL = 0.47
ROUND_SECONDS = 3.0


class Starter:
    """Says which button to hold at each moment."""

    def __init__(self) -> None:
        self._began: float | None = None
        self.seconds = 0.0
        """How long it has been trying without a break."""

    def buttons(self, now: float) -> tuple[str, ...]:
        if self._began is None:
            self._began = now
        self.seconds = now - self._began
        moment = self.seconds % ROUND_SECONDS
        if moment < COIN_UNTIL:
            return ("coin",)
        return ("start",) if START_FROM <= moment < START_UNTIL else ()

    def rest(self) -> None:
        """Stop trying. The next try begins with a coin."""
        self._began, self.seconds = None, 0.0
