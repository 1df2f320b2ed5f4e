"""A connection to an X server for the few requests that are made for every frame or key.

Xlib packs each request and unpacks each answer field by field in Python, which takes longer than
the server needs to copy a whole picture. So a `Wire` lets Xlib open the connection, and from then
on writes ready-made bytes to its socket. All that comes back, be it an error, a reply or an event,
is a *packet* of 32 bytes whose first byte says which it is. Only a reply can be longer. Numbers are
in this machine's byte order, which Xlib has announced.
"""

import select
import struct
from typing import Any

from mspacbot.capture.source import CaptureError

_PACKET_BYTES = 32
_ERROR, _REPLY = 0, 1
"""The first byte of such a packet. Any other is the type of an event."""
_HEADER = struct.Struct("=BxHI")
"""A packet's kind, the serial number of its request, and by how many words a reply is longer."""
_SERIALS = 2**16
_WORD_BYTES = 4
_READ_BYTES = 4096

_SEND_EVENT, _GET_INPUT_FOCUS = 25, 43
"""The opcodes of these requests in the core protocol."""
_FOCUS_REPLY = struct.Struct("=8xI")


def request(opcode: int, detail: int, body: bytes = b"") -> bytes:
    """A request's bytes. For an extension, `detail` is the number of the request within it."""
    return struct.pack("=BBH", opcode, detail, 1 + len(body) // _WORD_BYTES) + body


def event_request(event: bytes, window_id: int, mask: int, propagate: bool = False) -> bytes:
    """The request that sends an event to those who have asked a window for the kinds in `mask`."""
    return request(_SEND_EVENT, propagate, struct.pack("=II", window_id, mask) + event)


class Wire:
    """Takes an Xlib connection over for good, as Xlib would lose count of the requests on it.

    Each method raises `CaptureError` if the server has gone.
    """

    def __init__(self, server: Any) -> None:
        server.sync()
        self._connection = server.display
        self._socket = server.display.socket
        self._serial = server.display.request_serial - 1
        """That of the last request."""
        self._unread = b""

    def new_id(self) -> int:
        """An id for something that a request is to make."""
        return int(self._connection.allocate_resource_id())

    def send(self, *requests: bytes) -> None:
        """Send requests in one write, without waiting for the server. Errors in them go unheard."""
        self._serial = (self._serial + len(requests)) % _SERIALS
        try:
            self._socket.sendall(b"".join(requests))
        except OSError as cause:
            raise CaptureError(f"The display cannot be reached: {cause}") from cause

    def ask(self, *requests: bytes) -> bytes | None:
        """Send requests of which only the last has a reply. Returns that, or None if any failed."""
        self.send(*requests)
        has_failed = False
        while True:
            packet = self._next_packet()
            kind, serial, _ = _HEADER.unpack_from(packet)
            age = (self._serial - serial) % _SERIALS
            has_failed |= kind == _ERROR and age < len(requests)
            if kind in (_ERROR, _REPLY) and age == 0:
                return None if has_failed else packet

    def succeeds(self, order: bytes) -> bool:
        """Send a request that has no reply, and wait to see whether the server refuses it."""
        return self.ask(order, request(_GET_INPUT_FOCUS, 0)) is not None

    def focus(self) -> int:
        """The id of the window that has the focus, or `X.NONE` or `X.PointerRoot`."""
        reply = self.ask(request(_GET_INPUT_FOCUS, 0))
        return int(_FOCUS_REPLY.unpack_from(reply)[0]) if reply else 0

    def await_event(self, seconds: float) -> int | None:
        """Wait up to so long for the next packet, and return its first byte."""
        if self._unread or select.select([self._socket], [], [], seconds)[0]:
            return self._next_packet()[0]
        return None

    def _next_packet(self) -> bytes:
        self._fill(_PACKET_BYTES)
        kind, _, extra_words = _HEADER.unpack_from(self._unread)
        size = _PACKET_BYTES + (_WORD_BYTES * extra_words if kind == _REPLY else 0)
        self._fill(size)
        packet, self._unread = self._unread[:size], self._unread[size:]
        return packet

    def _fill(self, size: int) -> None:
        """Read until so many bytes are waiting."""
        while len(self._unread) < size:
            try:
                part = self._socket.recv(_READ_BYTES)
            except OSError:
                part = b""
            if not part:
                raise CaptureError("The display cannot be reached: it has closed the connection.")
            self._unread += part

    def close(self) -> None:
        """Close the connection. The server then frees all that was made on it."""
        self._socket.close()
