"""How many frames a dump has, which is wanted long before all of them have been read."""

from dataclasses import dataclass

_TRUSTED_SHARE = 0.02
"""An estimate is made once this share of a file is read. Its start is mostly headers, and the one
picture that is stored whole."""


@dataclass(slots=True)
class Total:
    """A dump's number of frames, as well as it is known so far. Its reader keeps it up to date."""

    frames: int | None = None
    is_exact: bool = False
    """Whether the dump itself gives the number. A damaged one may still yield fewer."""

    def know(self, frames: int) -> None:
        self.frames, self.is_exact = frames, True

    def estimate(self, frames_read: int, share_read: float) -> None:
        """Take it that the rest of the dump has as many frames for its size as what was read."""
        if not self.is_exact and share_read >= _TRUSTED_SHARE:
            self.frames = round(frames_read / min(share_read, 1))
