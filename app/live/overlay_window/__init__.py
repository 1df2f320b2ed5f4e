"""The window of `--overlay`, which shows what the bot sees and thinks while it plays.

Three processes are joined by pipes, so that neither drawing nor a slow window can delay a key:

    the bot (`feed`)  --Scene-->  `painter_process`  --Painting-->  `window_process`

The painter and the window are apart because one needs OpenCV and the other pygame. Each of those
brings its own SDL, and on macOS the two clash. This module holds the messages, which travel as
pickles, and imports neither library.
"""

import contextlib
import pickle
import sys
from collections.abc import Iterator
from types import SimpleNamespace
from typing import IO, TYPE_CHECKING, Any, NamedTuple

if TYPE_CHECKING:
    from mspacbot.advice import Advice
    from mspacbot.capture.live.box import Box
    from mspacbot.capture.live.windows import Window
    from mspacbot.capture.source import Picture
    from mspacbot.model.observation import Observation

TITLE = "mspacbot overlay"

# The window's process takes one of these as its argument.
BESIDE_THE_GAME = "beside"
BY_ITSELF = "alone"


class Scene(NamedTuple):
    """What the bot sends to the painter."""

    game_window: "Window"
    place: "Box | None"
    """Where on the screen the overlay is to be. None hides it."""
    state: "Observation"
    thoughts: "SimpleNamespace | Advice"
    """The advice while a person plays, and otherwise the fields of `Bot.thoughts()`.

    To unpickle that method's own type, the painter would load the Bot.
    """
    frame_ms: float
    game_picture: "Picture | None"
    """The grab, if the game is on another display and so is to be shown beside the diagram."""
    game_box: tuple[float, float, float, float] | None
    """Where the game is in that grab: x, y, width and height."""


class Painting(NamedTuple):
    """What the window gets. One that stands by itself uses only the picture."""

    picture: "Picture | None"
    """It is BGR, or None while the overlay is hidden."""
    game_window: "Window | None" = None
    place: "Box | None" = None


def send(message: Scene | Painting, pipe: IO[bytes]) -> None:
    """Write a message for the next process. This blocks while that is behind."""
    pipe.write(pickle.dumps(message))
    pipe.flush()


def received_messages() -> Iterator[Any]:
    """Yield the messages on standard input, until the process before this one has gone."""
    with contextlib.suppress(EOFError, pickle.UnpicklingError):
        while True:
            yield pickle.load(sys.stdin.buffer)
