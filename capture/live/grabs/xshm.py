"""X11's MIT-SHM extension, which Xlib lacks: images come through memory and not the socket.

This process makes System V shared memory *segments*, and asks the server to attach them. Each grab
then asks the server to copy an image into one. That segment is lent to the caller as an array, and
is used again only when nothing refers to the array any more, so the image is never copied here.
"""

import ctypes
import struct
import weakref

import numpy as np

from mspacbot.capture.live.box import Box
from mspacbot.capture.live.grabs.base import WindowChangedError
from mspacbot.capture.live.xserver import ALL_PLANES, connect
from mspacbot.capture.live.xwire import Wire, request

BYTES_PER_PIXEL = 4
"""At a depth of 24, 30 or 32 bits alike."""
MOST_SEGMENTS = 5
"""Play holds up to three pictures while the next is grabbed. A recorder may hold any number, so the
last segment is never lent, and what is grabbed into it is copied."""

IPC_PRIVATE, IPC_RMID, IPC_CREAT = 0, 0, 0o1000
"""From <sys/ipc.h>."""
_NOT_ATTACHED = -1
"""The address that `shmat` returns when it fails."""

# These are from the extension's protocol.
_ATTACH, _DETACH, _GET_IMAGE = 1, 2, 4
_ATTACH_BODY = struct.Struct("=II?3x")
"""The segment's id for the server, its id for the system, and whether it is read-only."""
_GET_IMAGE_BODY = struct.Struct("=IhhHHIB3xII")
"""The window, the box, the plane mask, the format, the segment, and the offset within that."""
_GET_IMAGE_REPLY = struct.Struct("=8xII16x")
"""The id of the image's pixel format, and its size in bytes."""
_WHOLE_PIXELS = 2
"""The format that X11 calls ZPixmap."""


class _Segment:
    """Shared memory, which stays mapped for as long as this object or an array of it lives."""

    def __init__(self, size: int, id_for_server: int) -> None:
        """Raises `MemoryError` if the system has no such memory to give."""
        libc = ctypes.CDLL(None)
        libc.shmat.restype = ctypes.c_ssize_t
        self.size, self.id_for_server = size, id_for_server
        self.id = libc.shmget(IPC_PRIVATE, ctypes.c_size_t(size), IPC_CREAT | 0o600)
        self._address = libc.shmat(self.id, None, 0)
        # Marked for removal, the segment goes with its last user, even after a kill. Linux lets
        # the server attach it all the same.
        libc.shmctl(self.id, IPC_RMID, None)
        if self._address == _NOT_ATTACHED:
            raise MemoryError("There is no shared memory.")
        unmap = weakref.finalize(self, libc.shmdt, ctypes.c_void_p(self._address))
        unmap.atexit = False  # Another thread may be reading a picture as Python exits.
        self._bytes_type = ctypes.c_uint8 * size
        self._loan: weakref.ref[ctypes.Array[ctypes.c_uint8]] | None = None

    @property
    def is_lent(self) -> bool:
        """Whether the last array from `lend`, or any view of it, is still in use."""
        return self._loan is not None and self._loan() is not None

    def lend(self, size: int) -> np.ndarray:
        """The first so many bytes, as an array."""
        memory = self._bytes_type.from_address(self._address)
        vars(memory)["segment"] = self
        self._loan = weakref.ref(memory)
        return np.frombuffer(memoryview(memory), np.uint8, size)


class SharedImages:
    """Grabs through shared memory, on a connection of its own."""

    def __init__(self) -> None:
        server = connect()
        extension = server.query_extension("MIT-SHM")
        is_local = server.get_display_name().startswith(":")
        self._opcode = extension.major_opcode if extension else 0
        self._wire = Wire(server)
        self._segments: list[_Segment] = []
        self.usable = bool(extension and is_local)
        """Whether the server can share memory with this process."""
        self._free_segment(BYTES_PER_PIXEL)  # Only trying it tells for sure.

    def get(self, drawable: int, box: Box) -> tuple[np.ndarray, int] | None:
        """The bytes of a box in the window with this id, and the id of their pixel format.

        Later grabs leave them alone. It is None if no memory can be shared.

        Raises:
            WindowChangedError: If the box is not all in the window, or that is not on show.
        """
        segment = self._free_segment(BYTES_PER_PIXEL * box.area)
        if segment is None:
            return None
        body = _GET_IMAGE_BODY.pack(
            drawable, *box, ALL_PLANES, _WHOLE_PIXELS, segment.id_for_server, 0
        )
        reply = self._wire.ask(request(self._opcode, _GET_IMAGE, body))
        if reply is None:
            raise WindowChangedError("The window changed during a grab.")
        visual, size = _GET_IMAGE_REPLY.unpack(reply)
        data = segment.lend(size)
        is_last = self._segments.index(segment) == MOST_SEGMENTS - 1
        return data.copy() if is_last else data, visual

    def _free_segment(self, size: int) -> _Segment | None:
        """A segment of so many bytes that is not lent, or None if none can be had."""
        if self._segments and self._segments[0].size != size:
            for segment in self._segments:
                body = struct.pack("=I", segment.id_for_server)
                self._wire.send(request(self._opcode, _DETACH, body))
            self._segments = []
        for segment in self._segments:
            if not segment.is_lent:
                return segment
        self.usable = self.usable and self._add_segment(size)
        return self._segments[-1] if self.usable else None

    def _add_segment(self, size: int) -> bool:
        """Make a segment and have the server attach it. Returns whether both worked."""
        try:
            segment = _Segment(size, self._wire.new_id())
        except MemoryError:
            return False
        body = _ATTACH_BODY.pack(segment.id_for_server, segment.id, False)
        if not self._wire.succeeds(request(self._opcode, _ATTACH, body)):
            return False
        self._segments.append(segment)
        return True

    def close(self) -> None:
        self._wire.close()
        self._segments = []
