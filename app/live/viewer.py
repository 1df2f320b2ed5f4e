"""A window that shows a game which is played in memory, at the game's own speed."""

import contextlib
import pickle
import subprocess
import time

from mspacbot.capture import Picture
from mspacbot.control.detached import detached, end_process, module_command
from mspacbot.editions import Edition
from mspacbot.live.watchers import Background


class Viewer:
    def __init__(self, edition: Edition) -> None:
        self._window = subprocess.Popen(
            module_command("mspacbot.live.overlay.window", "alone"),
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            **detached(),
        )
        self._background = Background(self._send, depth=1)
        self._period, self._due = 1 / edition.frames_per_second, 0.0

    @property
    def closed(self) -> bool:
        return self._window.poll() is not None

    def show(self, picture: Picture) -> None:
        """Wait for the next frame's time. A picture that the window is too slow for is left out."""
        now = time.perf_counter()
        self._due = max(self._due + self._period, now)
        time.sleep(self._due - now)
        self._background.offer(picture)

    def _send(self, picture: Picture) -> None:
        assert self._window.stdin is not None
        self._window.stdin.write(pickle.dumps((None, None, picture)))
        self._window.stdin.flush()

    def close(self) -> None:
        self._window.terminate()
        end_process(self._window, 1)
        self._background.close()
        assert self._window.stdin is not None
        with contextlib.suppress(OSError):
            self._window.stdin.close()
