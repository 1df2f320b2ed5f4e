"""Finding out whether Ms. Pac-Man obeys the keys, in a way that does no harm if a menu gets them.

The *probe* is a short press of up and then one of down. In a menu that moves the selection and
moves it back, whereas left and right change settings. It is made only when she stands still, as she
soon does without keys. She then faces a wall at a corner or a junction, so one of the two ways is
open, and if she moves at all it is because she has obeyed.

Times are in seconds.
"""

from mspacbot.model.observation import Direction, Observation, Phase

PRESS_SECONDS = 0.15
"""Each key is held so long. Menus begin to repeat a held key after a quarter of a second."""

# The values below were chosen by judgement.
ANSWER_SECONDS = 0.6
"""The time from the start of a probe in which she must move: both presses, and a long delay."""
REST_SECONDS = 5.0
"""The least time from the start of one probe to the next."""
STILL_SECONDS = 0.15
"""She stands still if she has not moved for so long. On the Atari she moves every other frame."""
MOVED_PIXELS = 2
"""She has moved if she is this far from where she stood. One pixel can be a misreading."""


class Probe:
    """Makes a probe now and then, for as long as it is shown each picture."""

    def __init__(self) -> None:
        self._place: tuple[int, int] | None = None
        """Where she has been since the time `_arrived_at`."""
        self._arrived_at = 0.0
        self._began_at = float("-inf")
        """When the latest probe began."""
        self.controls: tuple[str, ...] = ()
        """What to hold now."""

    def update(self, state: Observation, now: float) -> bool:
        """Take in what a picture shows. Returns whether she has just obeyed a probe."""
        seconds = now - self._began_at
        pac = state.pac if state.phase is Phase.PLAYING else None
        has_obeyed = False
        if pac is None or not pac.seen:
            self._place = None
        elif self._place is None or self._distance_to(pac.x, pac.y) >= MOVED_PIXELS:
            has_obeyed = self._place is not None and seconds < ANSWER_SECONDS
            self._place, self._arrived_at = (pac.x, pac.y), now
        elif now - self._arrived_at >= STILL_SECONDS and seconds >= REST_SECONDS:
            self._began_at, seconds = now, 0.0

        if seconds < PRESS_SECONDS:
            self.controls = (str(Direction.UP),)
        elif seconds < 2 * PRESS_SECONDS:
            self.controls = (str(Direction.DOWN),)
        else:
            self.controls = ()
        return has_obeyed

    def rest(self) -> None:
        """There is nothing to find out for now."""
        self._place, self.controls = None, ()

    def _distance_to(self, x: int, y: int) -> int:
        assert self._place is not None
        return abs(x - self._place[0]) + abs(y - self._place[1])
