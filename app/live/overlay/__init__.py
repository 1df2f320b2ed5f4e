"""The live overlay. The bot's `feed` pipes each scene to a `painter`, and that to a `window`.

Those two are processes of their own, as OpenCV and pygame each bring an SDL, and on macOS the two
clash. This module holds what they share, and imports neither library.
"""

import contextlib
import pickle
import sys
from collections.abc import Iterator
from typing import Any

TITLE = "mspacbot overlay"


def messages() -> Iterator[Any]:
    """What comes on standard input, until the process before this one has gone."""
    with contextlib.suppress(EOFError, pickle.UnpicklingError):
        while True:
            yield pickle.load(sys.stdin.buffer)
