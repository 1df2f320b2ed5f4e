"""A connection to an X server for the few requests that are made on every frame.

Xlib packs each request and unpacks each answer field by field in Python, which takes longer than
the server needs to copy a whole picture. So a `Wire` lets Xlib open the connection, and from then
on writes ready-made bytes to its socket. All that comes back for these requests, be it an error, a
reply or an event, is a *packet* of 32 bytes whose first byte says which it is. Numbers are in this
machine's byte order, which Xlib has announced.
"""

import select
import struct
from typing import Any

from mspacbot.capture.source import CaptureError

_PACKET_BYTES = 32
_ERROR, _REPLY = 0, 1
"""The first byte of such a packet. Any other is the type of an event."""
_MOST_PACKETS_READ = 64
"""At once. Any more are left for the next read."""
_WORD_BYTES = 4
_GET_INPUT_FOCUS = 43
"""The opcode of the core protocol's cheapest request that has a reply."""


def request(opcode: int, detail: int, body: bytes = b"") -> bytes:
    """A request's bytes. For an extension, `detail` is the number of the request within it."""
    return struct.pack("=BBH", opcode, detail, 1 + len(body) // _WORD_BYTES) + body


class Wire:
    """Takes an Xlib connection over for good, as Xlib would lose count of the requests on it.

    Each method raises `CaptureError` if the server has gone.
    """

    def __init__(self, server: Any) -> None:
        server.sync()
        self._connection = server.display
        self._socket = server.display.socket

    def new_id(self) -> int:
        """An id for something that a request is to make."""
        return int(self._connection.allocate_resource_id())

    def send(self, requests: bytes) -> None:
        """Send requests, without waiting for the server."""
        try:
            self._socket.sendall(requests)
        except OSError as cause:
            raise CaptureError(f"The display cannot be reached: {cause}") from cause

    def ask(self, question: bytes) -> bytes | None:
        """Send a request that has a reply. Returns that, or None if the server refuses."""
        self.send(question)
        while (packet := self._read(1))[0] not in (_ERROR, _REPLY):
            pass  # Some events come to every connection, such as for a change of keyboard.
        return packet if packet[0] == _REPLY else None

    def succeeds(self, order: bytes) -> bool:
        """Send a request that has no reply, and wait to see whether the server refuses it."""
        self.send(order + request(_GET_INPUT_FOCUS, 0))
        is_refused = False
        while (kind := self._read(1)[0]) != _REPLY:
            is_refused |= kind == _ERROR
        return not is_refused

    def await_events(self, seconds: float) -> bytes:
        """The type of each event that has come, after waiting up to so long for the first."""
        is_readable = select.select([self._socket], [], [], seconds)[0]
        return self._read(_MOST_PACKETS_READ)[::_PACKET_BYTES] if is_readable else b""

    def _read(self, most_packets: int) -> bytes:
        """Wait for at least one packet, and return only whole ones."""
        data, wanted = b"", most_packets * _PACKET_BYTES
        while wanted:
            try:
                part = self._socket.recv(wanted)
            except OSError:
                part = b""
            if not part:
                raise CaptureError("The display cannot be reached: it has closed the connection.")
            data += part
            wanted = -len(data) % _PACKET_BYTES
        return data

    def close(self) -> None:
        """Close the connection. The server then frees all that was made on it."""
        self._socket.close()
