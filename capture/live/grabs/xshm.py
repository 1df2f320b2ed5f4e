"""X11's MIT-SHM extension, which Xlib lacks: images come through memory and not the socket.

This process makes a System V shared memory segment, and asks the server to attach it. Each grab
then asks the server to copy an image into it. The requests below are those of the extension's
protocol: ShmAttach, ShmDetach and ShmGetImage.
"""

import ctypes
from typing import Any

import numpy as np
from Xlib import X, error
from Xlib.protocol import rq

from mspacbot.capture.live.box import Box
from mspacbot.capture.live.xserver import ALL_PLANES

IPC_PRIVATE, IPC_RMID, IPC_CREAT = 0, 0, 0o1000
"""From <sys/ipc.h>."""

_NOT_ATTACHED = -1
"""The address that `shmat` returns when it fails."""


def _layout(number: int, *fields: Any) -> Any:
    """The bytes of the extension's request with this number: the common header, and then
    `fields`."""
    return rq.Struct(rq.Card8("opcode"), rq.Opcode(number), rq.RequestLength(), *fields)


class _Attach(rq.Request):
    _request = _layout(1, rq.Card32("segment"), rq.Card32("id"), rq.Bool("read_only"), rq.Pad(3))


class _Detach(rq.Request):
    _request = _layout(2, rq.Card32("segment"))


class _GetImage(rq.ReplyRequest):
    _request = _layout(
        4,
        *(rq.Card32("drawable"), rq.Int16("x"), rq.Int16("y")),
        *(rq.Card16("width"), rq.Card16("height"), rq.Card32("plane_mask")),
        *(rq.Card8("format"), rq.Pad(3), rq.Card32("segment"), rq.Card32("offset")),
    )
    _reply = rq.Struct(
        *(rq.ReplyCode(), rq.Card8("depth"), rq.Card16("sequence_number"), rq.ReplyLength()),
        *(rq.Card32("visual"), rq.Card32("size"), rq.Pad(16)),
    )


class SharedImage:
    """Memory that the server copies images into. `usable` is False where it cannot share any."""

    def __init__(self, server: Any, size: int) -> None:
        """Share `size` bytes with the server behind an Xlib connection, if it is on this
        machine."""
        self.size, self.usable = size, False
        self._libc = libc = ctypes.CDLL(None)
        libc.shmat.restype = ctypes.c_ssize_t
        self._address = _NOT_ATTACHED
        extension = server.query_extension("MIT-SHM")
        if not extension or not server.get_display_name().startswith(":"):
            return
        memory = libc.shmget(IPC_PRIVATE, ctypes.c_size_t(size), IPC_CREAT | 0o600)
        if memory < 0:
            return
        self._address = libc.shmat(memory, None, 0)
        # Marked for removal, the segment goes with its last user, even after a kill. Linux lets
        # the server attach it all the same.
        libc.shmctl(memory, IPC_RMID, None)
        if self._address == _NOT_ATTACHED:
            return
        self._bytes = np.ctypeslib.as_array((ctypes.c_uint8 * size).from_address(self._address))
        self._header = {
            "display": server.display,
            "opcode": extension.major_opcode,
            "segment": server.display.allocate_resource_id(),
        }
        refusal = error.CatchError()
        _Attach(onerror=refusal, id=memory, read_only=False, **self._header)
        server.sync()
        self.usable = not refusal.get_error()

    def get(self, drawable: int, box: Box) -> tuple[np.ndarray, int]:
        """A copy of the bytes of a box in the window with this id, and the id of their pixel
        format."""
        reply = _GetImage(
            drawable=drawable,
            plane_mask=ALL_PLANES,
            format=X.ZPixmap,
            offset=0,
            **box._asdict(),
            **self._header,
        )
        return self._bytes[: reply.size].copy(), reply.visual

    def close(self) -> None:
        if self._address != _NOT_ATTACHED:
            self._libc.shmdt(ctypes.c_void_p(self._address))
            self._address = _NOT_ATTACHED
        if self.usable:
            self.usable = False
            _Detach(**self._header)
