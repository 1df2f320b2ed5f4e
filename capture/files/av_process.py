"""Running `decoder.py` or `encoder.py`, the two programs that use PyAV, in a process of its own."""

import os
import signal
import subprocess
import sys
import threading
from collections import deque
from contextlib import suppress
from pathlib import Path
from typing import IO, Any, cast

from mspacbot.errors import last_words

_PIPE_BYTES = 2**20  # the most that Linux allows, so that the two sides seldom wait for each other
_LINES_KEPT = 5  # of its standard error: enough to have one that is not blank
_CRASH_SIGNALS = signal.SIGSEGV, signal.SIGABRT, signal.SIGFPE, signal.SIGILL


class AvProcess:
    """One end of it is a file, and the other is `pipe`."""

    def __init__(
        self,
        program: Path,
        arguments: list[str],
        reads: IO[bytes] | None = None,
        writes: IO[bytes] | None = None,
    ) -> None:
        apart: dict[str, Any] = {"start_new_session": True}  # Ctrl-C is for the bot to act on.
        if sys.platform == "win32":
            apart = {"creationflags": subprocess.CREATE_NO_WINDOW}
        self._process = subprocess.Popen(
            [sys.executable, "-P", str(program), *arguments],
            stdin=reads or subprocess.PIPE,
            stdout=writes or subprocess.PIPE,
            stderr=subprocess.PIPE,
            env={**os.environ, "OPENBLAS_NUM_THREADS": "1"},
            **apart,
        )
        self.pipe = cast(Any, self._process.stdin or self._process.stdout)
        if sys.platform == "linux":
            import fcntl

            with suppress(OSError):
                fcntl.fcntl(self.pipe, fcntl.F_SETPIPE_SZ, _PIPE_BYTES)
        # Its standard error is read as it comes, or a full pipe would hold it up.
        self._errors: Any = self._process.stderr
        self._said: deque[bytes] = deque(maxlen=_LINES_KEPT)
        self._listener = threading.Thread(target=self._said.extend, args=[self._errors])
        self._listener.daemon = True
        self._listener.start()

    def wait(self) -> int:
        """Close the pipe, which tells it to finish, and return its exit code."""
        with suppress(OSError):  # It may have gone already.
            self.pipe.close()
        code = self._process.wait()
        self._listener.join()
        self._errors.close()
        return code

    def kill(self) -> None:
        self._process.kill()
        self.wait()

    @property
    def cause_of_death(self) -> str:
        """The signal or the exit code. This and the next two are for after `wait`."""
        code = self._process.returncode
        return str(signal.strsignal(-code)) if code < 0 else f"exit code {code}"

    @property
    def crashed(self) -> bool:
        """Whether FFmpeg's own code failed, and not Python's, the disk or somebody's `kill`."""
        return -self._process.returncode in _CRASH_SIGNALS

    @property
    def last_words(self) -> str:
        return last_words(b"".join(self._said).decode(errors="replace"))
