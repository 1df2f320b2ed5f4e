"""What every source of pictures has in common, be it the screen or a file."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from mspacbot.errors import Error

Picture = NDArray[np.uint8]
"""Shape (height, width, 3 or 4): BGR or BGRA. A fourth channel means nothing."""

Warn = Callable[[str], None]
"""Takes a sentence for the user about a source that is usable but not as it should be."""


class CaptureError(Error, OSError):
    """Pictures cannot be read or stored. The message names the cause and the cure."""


@dataclass(frozen=True, slots=True)
class Frame:
    """One picture and when it was taken."""

    picture: Picture
    time: float | None = None
    """Seconds on the source's own clock. None where it has none: one picture per game frame."""
    keys: tuple[str, ...] = ()
    """In a recording of the bot's play, the keys that it held in answer to this picture."""


class Source(Protocol):
    """Yields frames in order. Whoever opened it closes it."""

    def __iter__(self) -> Iterator[Frame]: ...

    def close(self) -> None: ...
