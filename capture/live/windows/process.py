"""Whether the process behind a window has ended, and how, although it is not our child."""

import contextlib
import ctypes
import os
import signal
import struct
import sys
from pathlib import Path

# These are from Linux's pidfd.h: a request, the bit that asks it for the exit status, and the start
# and the end of its answer, which are those bits and that status.
PIDFD_GET_INFO = 0xC040FF0B
PIDFD_INFO_EXIT = 8
PIDFD_INFO = struct.Struct("=Q52xi")

# These are from the Windows API.
PROCESS_QUERY_LIMITED_INFORMATION = 0x1000
STILL_ACTIVE = 259


class ProcessWatch:
    """Watches one process. Make it while that is alive, call `poll` at will, and `close` it.

    How it ended is known on Windows and on Linux from 6.15. Earlier Linuxes tell only until its
    parent has collected it, which a shell does at once. macOS does not tell.
    """

    def __init__(self, pid: int | None) -> None:
        self._pid = pid or 0
        self._handle: int | None = None
        """What the system lends to whoever wants to know more of a process than its id tells."""
        self.has_ended = False
        self.status: int | None = None
        """Its exit code, or minus the number of the signal that ended it. None if not known."""
        if self._pid:
            self._open()
            self.poll()
        self.is_known = bool(self._pid) and not self.has_ended
        """False if there was no such process. A window in a sandbox can give an id of its own."""

    @property
    def failure(self) -> str | None:
        """How it crashed, such as "by SIGSEGV". None if it was told to end, or nothing is known."""
        if not self.status or not self.is_known:
            return None
        if self.status > 0:
            return f"with status {self.status}"
        name = next((each.name for each in signal.Signals if each == -self.status), "a signal")
        return None if name in ("SIGINT", "SIGTERM", "SIGHUP") else f"by {name}"

    if sys.platform == "win32":

        def _open(self) -> None:
            self._kernel = ctypes.WinDLL("kernel32")
            self._kernel.OpenProcess.restype = ctypes.c_void_p
            self._handle = self._kernel.OpenProcess(PROCESS_QUERY_LIMITED_INFORMATION, 0, self._pid)

        def poll(self) -> None:
            """Bring `has_ended` and `status` up to date."""
            code = ctypes.c_ulong(STILL_ACTIVE)
            self._kernel.GetExitCodeProcess(ctypes.c_void_p(self._handle), ctypes.byref(code))
            if self._handle is None or code.value != STILL_ACTIVE:
                self.has_ended, self.status = True, code.value if self._handle else None

        def close(self) -> None:
            if self._handle is not None:
                self._kernel.CloseHandle(ctypes.c_void_p(self._handle))
                self._handle = None

    else:

        def _open(self) -> None:
            with contextlib.suppress(AttributeError, OSError):  # Only Linux has this.
                self._handle = os.pidfd_open(self._pid)

        def poll(self) -> None:
            """Bring `has_ended` and `status` up to date."""
            if self.has_ended or not self._pid:
                return
            wait_status = self._status_while_uncollected()
            if wait_status is None and self._exists():
                return
            if wait_status is None:
                wait_status = self._status_once_collected()
            self.has_ended = True
            self.status = None if wait_status is None else os.waitstatus_to_exitcode(wait_status)

        def _exists(self) -> bool:
            try:
                os.kill(self._pid, 0)  # Signal 0 only tests whether anybody is there.
            except ProcessLookupError:
                return False
            except PermissionError:
                pass
            return True

        def _status_while_uncollected(self) -> int | None:
            """Linux lists a process that has ended as a zombie, with its status in field 52."""
            try:
                fields = Path(f"/proc/{self._pid}/stat").read_bytes().rpartition(b")")[2].split()
            except OSError:
                return None
            first_field = 3  # The first two are its id and, in brackets, its name.
            return int(fields[52 - first_field]) if fields[:1] == [b"Z"] else None

        def _status_once_collected(self) -> int | None:
            import fcntl

            if self._handle is None:
                return None
            try:
                answer = fcntl.ioctl(
                    self._handle, PIDFD_GET_INFO, PIDFD_INFO.pack(PIDFD_INFO_EXIT, 0)
                )
            except OSError:
                return None
            bits, status = PIDFD_INFO.unpack(answer)
            return int(status) if bits & PIDFD_INFO_EXIT else None

        def close(self) -> None:
            if self._handle is not None:
                os.close(self._handle)
                self._handle = None
