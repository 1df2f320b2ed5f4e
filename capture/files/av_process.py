"""Running `decoder.py`, `encoder.py` or `minari_reader.py` in a process of its own.

Each uses a library that must not share the bot's process, and `decoder.py` says why PyAV is one.
"""

import os
import signal
import subprocess
import sys
import threading
from collections import deque
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import IO, Any, cast

from mspacbot.errors import last_words

_PIPE_BYTES = 2**20
"""The most that Linux allows by default. With so much, the two sides seldom wait for each other."""
_LINES_KEPT = 5
"""The last lines of the program's standard error: enough to have one that is not blank."""
_CRASH_SIGNALS = signal.SIGSEGV, signal.SIGABRT, signal.SIGFPE, signal.SIGILL


class AvProcess:
    """One of those programs, running. One end of it is a file, and the other is `pipe`."""

    def __init__(
        self,
        program: Path,
        arguments: list[str],
        reads: IO[bytes] | None = None,
        writes: IO[bytes] | None = None,
        shares: Sequence[int] = (),
    ) -> None:
        """Start the program. Give either `reads` or `writes`.

        Args:
            program: The path of its source file.
            arguments: Its command line.
            reads: The file that is its standard input. `pipe` is then its standard output.
            writes: The file that is its standard output. `pipe` is then its standard input.
            shares: Descriptors that it inherits, which Windows does not allow.
        """
        detached: dict[str, Any] = {"start_new_session": True}  # Ctrl-C is for the bot to act on.
        if sys.platform == "win32":
            detached = {"creationflags": subprocess.CREATE_NO_WINDOW}
        self._process = subprocess.Popen(
            [sys.executable, "-P", str(program), *arguments],
            stdin=reads or subprocess.PIPE,
            stdout=writes or subprocess.PIPE,
            stderr=subprocess.PIPE,
            pass_fds=shares,
            env={**os.environ, "OPENBLAS_NUM_THREADS": "1"},
            **detached,
        )
        self.pipe = cast(Any, self._process.stdin or self._process.stdout)
        if sys.platform == "linux":
            import fcntl

            with suppress(OSError):
                fcntl.fcntl(self.pipe, fcntl.F_SETPIPE_SZ, _PIPE_BYTES)
        # Its standard error is read as it comes, or a full pipe would hold it up.
        self._errors: Any = self._process.stderr
        self._last_lines: deque[bytes] = deque(maxlen=_LINES_KEPT)
        self._listener = threading.Thread(target=self._last_lines.extend, args=[self._errors])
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

    def abort(self) -> None:
        """End the process at once. Any thread may call this, and a read of `pipe` then ends."""
        self._process.kill()

    def kill(self) -> None:
        """End the process at once, and wait until it has gone."""
        self.abort()
        self.wait()

    @property
    def cause_of_death(self) -> str:
        """The signal or the exit code that ended it, in words. Call `wait` first."""
        code = self._process.returncode
        return str(signal.strsignal(-code)) if code < 0 else f"exit code {code}"

    @property
    def crashed(self) -> bool:
        """Whether FFmpeg's own code failed, and not Python's, the disk or a `kill`. Call `wait`
        first."""
        return -self._process.returncode in _CRASH_SIGNALS

    @property
    def last_words(self) -> str:
        """The end of its standard error, to be added to a message. Call `wait` first."""
        return last_words(b"".join(self._last_lines).decode(errors="replace"))
