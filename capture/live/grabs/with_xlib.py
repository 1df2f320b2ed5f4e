"""Grabs of every frame on X11, and those that mss cannot make: under XWayland, and with 30 bits."""

import numpy as np
from Xlib import X, error

from mspacbot.capture.live.box import Box
from mspacbot.capture.live.grabs.base import Screen, WindowChangedError
from mspacbot.capture.live.grabs.xshm import BYTES_PER_PIXEL, SharedImages
from mspacbot.capture.live.windows.base import Window
from mspacbot.capture.live.xserver import ALL_PLANES, connect, connected, disconnect, is_rootless
from mspacbot.capture.source import CaptureError, Picture

BGR_MASKS = (0xFF, 0xFF00, 0xFF0000)
"""The bits of blue, green and red in a pixel that is BGRA already."""


class XlibScreen(Screen):
    """Grabs through shared memory where the server offers it, and otherwise through the socket."""

    @connected
    def __init__(self) -> None:
        self._display = connect()
        self._shared = SharedImages()
        screen = self._display.screen()
        self._root = screen.root
        self._root_visual = screen.root_visual
        self.depth = screen.root_depth
        self._masks = {
            visual.visual_id: (visual.blue_mask, visual.green_mask, visual.red_mask)
            for depth in screen.allowed_depths
            for visual in depth.visuals
        }
        """For each *visual*, which is X11's word for a pixel format: the bits of blue, green and
        red."""
        self.bounds = Box(0, 0, screen.width_in_pixels, screen.height_in_pixels)
        self.monitors = self._list_monitors() or [self.bounds]
        self.by_window = is_rootless(self._display)
        self.method = "XWayland" if self.by_window else "Xlib"
        if self.depth < 24:
            self.close()
            raise CaptureError(f"The display has {self.depth} bits of colour. Set it to 24 or 30.")

    @property
    def shares_memory(self) -> bool:
        """Whether pictures come through shared memory, which is the fastest way of all."""
        return self._shared.usable

    def _list_monitors(self) -> list[Box]:
        if not self._display.has_extension("XINERAMA"):
            return []
        screens = self._display.xinerama_query_screens().screens
        return [Box(each.x, each.y, each.width, each.height) for each in screens]

    @connected
    def grab(self, box: Box, window: Window | None = None) -> Picture:
        if self.by_window:
            if window is None:
                raise CaptureError("Wayland lets no program grab the whole screen.")
            return self._grab(window.id, box.moved(-window.box.x, -window.box.y))
        try:
            return self._grab(self._root.id, box)
        except WindowChangedError:  # Monitors may have come, gone or changed their size.
            size = self._root.get_geometry()
            self.bounds = Box(0, 0, size.width, size.height)
        if not (part := box.overlap(self.bounds)).area:
            raise CaptureError("Cannot grab the game: it is off the screen. Run `mspacbot doctor`.")
        return self._grab(self._root.id, part)

    def _grab(self, source: int, box: Box) -> Picture:
        """The pixels of a box in the window with the id `source`."""
        data, visual = self._shared.get(source, box) or self._get_through_socket(source, box)
        if data.size != BYTES_PER_PIXEL * box.area:
            raise CaptureError("Cannot read a window with fewer than 24 bits of colour.")
        pixels = data.reshape(box.height, box.width, BYTES_PER_PIXEL)
        return to_bgra(pixels, self._masks[visual or self._root_visual])

    def _get_through_socket(self, source: int, box: Box) -> tuple[np.ndarray, int]:
        """The bytes of a box in the window with the id `source`, and the id of their visual."""
        drawable = self._display.create_resource_object("drawable", source)
        try:
            reply = drawable.get_image(*box, X.ZPixmap, ALL_PLANES)
        except error.XError as cause:
            raise WindowChangedError("The window changed during a grab.") from cause
        return np.frombuffer(bytearray(reply.data), np.uint8), reply.visual

    def close(self) -> None:
        self._shared.close()
        disconnect(self._display)


def to_bgra(pixels: np.ndarray, masks: tuple[int, int, int]) -> Picture:
    """Convert X11's pixels to BGRA, keeping the top eight bits of each colour.

    Args:
        pixels: Shape (height, width, 4): the bytes of each.
        masks: The bits that hold blue, green and red.
    """
    if masks == BGR_MASKS:
        return pixels
    words = pixels.view(np.uint32)
    blue, green, red = ((words >> (mask.bit_length() - 8)) & 0xFF for mask in masks)
    return (blue | green << 8 | red << 16).view(np.uint8)
