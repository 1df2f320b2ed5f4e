"""Grabs with Windows' Desktop Duplication, through dxcam. They do not wait for the compositor."""

import contextlib
import functools
import logging
from typing import Any

from mspacbot.capture.live.box import Box
from mspacbot.capture.live.grabs.base import Screen
from mspacbot.capture.live.windows.base import Window
from mspacbot.capture.source import Picture


@functools.cache
def load_dxcam() -> Any:
    """Import dxcam, and mend it with `balance_release`, once."""
    import dxcam
    from dxcam.core import StageSurface
    from dxcam.core.dxgi_duplicator import DXGIDuplicator

    balance_release(StageSurface, "texture")
    balance_release(DXGIDuplicator, "duplicator")
    return dxcam


def balance_release(owner: Any, name: str) -> None:
    """Patch a class of dxcam so that its `release` takes a reference to a COM pointer first.

    dxcam 0.3 releases the pointer, and comtypes then releases it again, which touches freed memory.

    Args:
        owner: The class.
        name: The attribute that holds the pointer.
    """
    release = owner.release

    def balanced(self: Any) -> None:
        if pointer := getattr(self, name):
            pointer.AddRef()
        release(self)

    owner.release = balanced


class DuplicatedScreen(Screen):
    """Grabs from the primary monitor by Desktop Duplication.

    A box that reaches beyond that monitor is left to the fallback, as is every box after a failure.
    """

    def __init__(self, fallback: Screen) -> None:
        self._fallback = fallback
        self.bounds = fallback.bounds
        self.monitors = fallback.monitors
        self.method = fallback.method
        self._camera: Any = None
        self._last: tuple[Box, Picture] | None = None
        """The last grab. dxcam gives no picture while nothing has been drawn, so this is
        repeated."""
        logging.getLogger("dxcam").setLevel(logging.ERROR)
        # Even the import fails without a suitable graphics device, with errors of COM's own.
        with contextlib.suppress(Exception):
            self._camera = load_dxcam().create(output_color="BGRA", max_buffer_len=2)

    def grab(self, box: Box, window: Window | None = None) -> Picture:
        picture = self._duplicate(box)
        self.method = self._fallback.method if picture is None else "Desktop Duplication"
        if picture is None:
            picture = self._fallback.grab(box)
        self._last = box, picture
        return picture

    def _duplicate(self, box: Box) -> Picture | None:
        """The pixels in a box, or None if the fallback must grab them."""
        camera = self._camera
        # The primary monitor's corner is the origin of screen coordinates.
        if camera is None or box.overlap(Box(0, 0, camera.width, camera.height)) != box:
            return None
        try:
            picture = camera.grab((box.x, box.y, box.x + box.width, box.y + box.height))
        except Exception:
            self._release()
            return None
        if picture is None and self._last and self._last[0] == box:  # Nothing has been drawn.
            return self._last[1]
        return picture

    def _release(self) -> None:
        camera, self._camera = self._camera, None
        if camera is not None:
            with contextlib.suppress(Exception):
                camera.release()

    def close(self) -> None:
        self._release()
        self._fallback.close()
