"""Debouncing: believing what the pictures show only once it has lasted.

Any one picture may be torn or misread. So a sign, such as the word READY, has to last for some of
the game's frames, called the *patience*, before anything is done about it. Frames are counted, and
not pictures, so that the wait is about as long at any frame skip.
"""


def counted_frames(frames: float, patience: float) -> float:
    """How many frames one picture adds to the time for which a sign has lasted.

    A repeated picture still counts as one frame. No picture counts as more than half of the
    patience, so that it always takes two pictures, however far apart they are.

    Args:
        frames: The game's frames since the picture before.
        patience: The frames for which the sign has to last.
    """
    return min(max(frames, 1), patience / 2)


class Debouncer:
    """Tells when a sign has lasted for `patience` frames.

    Use it in one of three ways:

    - If the sign has to be unbroken, call `update` with every picture.
    - If pictures without the sign should not undo those with it, call `add` for the latter only,
      and `reset` when the matter is settled.
    - If the sign is a value that has to stay the same, such as a count of lives, call `is_steady`
      with every picture.
    """

    def __init__(self, patience: float) -> None:
        self._patience = patience
        self._frames = 0.0
        self._value: object = None
        self.confirmed = False
        """Whether the sign has lasted long enough to be believed."""

    def add(self, frames: float) -> None:
        """Note a picture that shows the sign, so many frames after the picture before."""
        if not self.confirmed:
            self._frames += counted_frames(frames, self._patience)
            self.confirmed = self._frames >= self._patience

    def reset(self) -> None:
        """Forget the pictures so far."""
        self._frames, self.confirmed = 0.0, False

    def update(self, shown: bool, frames: float) -> bool:
        """Note a picture that has or has not `shown` the sign, and return `confirmed`."""
        if shown:
            self.add(frames)
        else:
            self.reset()
        return self.confirmed

    def is_steady(self, value: object, frames: float) -> bool:
        """Note the value that a picture shows, and return whether it has lasted unchanged."""
        if value != self._value:
            self._value = value
            self.reset()
        self.add(frames)
        return self.confirmed
