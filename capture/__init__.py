"""Where pictures come from: the screen, or files. This package also records them.

`source.py` says what a frame and a source of frames are. `live/` grabs a window on the desktop, and
`files/` reads and writes *dumps*, which are stored frames in any format.
"""

from typing import TYPE_CHECKING, Any

from mspacbot.capture.source import CaptureError, Frame, Picture, Source

if TYPE_CHECKING:
    from mspacbot.capture.files.dump import open_dump
    from mspacbot.capture.files.recorder import Recorder

__all__ = ["CaptureError", "Frame", "Picture", "Recorder", "Source", "open_dump"]


def __getattr__(name: str) -> Any:
    """Load the file formats only for those who use them."""
    if name == "open_dump":
        from mspacbot.capture.files.dump import open_dump

        return open_dump
    if name == "Recorder":
        from mspacbot.capture.files.recorder import Recorder

        return Recorder
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
