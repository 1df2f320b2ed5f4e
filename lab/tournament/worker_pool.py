"""Child processes that play matches, so that a crash or a hang of any kind costs one game.

Each reads matches from its standard input. It answers with lines of JSON: a `Position`, as a list,
now and then, and at last the result, as an object. They are plain subprocesses because a Dask
worker, being a daemon, may not use `multiprocessing`.
"""

import contextlib
import json
import os
import queue
import subprocess
import sys
import threading
from collections.abc import Callable

from mspacbot.lab.tournament import TIMEOUT
from mspacbot.lab.tournament.match import Match, Position, Result

POLL_SECONDS = 0.25
ONE_THREAD = dict.fromkeys(
    ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "OPENCV_FOR_THREADS_NUM"), "1"
)


class _Worker:
    def __init__(self) -> None:
        path = os.pathsep.join(map(os.path.abspath, sys.path))
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-m", "mspacbot.lab.tournament.worker"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            encoding="ascii",
            env={**ONE_THREAD, **os.environ, "PYTHONPATH": path},
        )
        self._lines: queue.SimpleQueue[str] = queue.SimpleQueue()
        threading.Thread(target=self._listen, daemon=True).start()

    def play(self, match: Match, watch: Callable[[Position], None], timeout: int) -> Result | str:
        """The result, or why this worker is of no more use."""
        with contextlib.suppress(OSError):
            print(match.to_json(), file=self.process.stdin, flush=True)
        position, silence = None, 0.0  # Waits are counted, as the clock runs on in a suspend.
        while not (position and 0 < timeout <= silence):
            try:
                line = self._lines.get(timeout=POLL_SECONDS)
            except queue.Empty:
                silence += POLL_SECONDS
                if self.process.poll() is None:
                    continue
                line = ""
            if not line.endswith("\n"):
                return f"its process died with exit status {self.end()}"
            if line.startswith("{"):
                return Result.from_json(line)
            position, silence = Position(*json.loads(line)), 0.0
            watch(position)
            position = position._replace(compiling=False)
        return (
            f"timed out: no move for {timeout} s at {position}. Raise --timeout if it is so slow."
        )

    def end(self) -> int:
        assert self.process.stdin
        self.process.kill()
        with contextlib.suppress(OSError):
            self.process.stdin.close()
        return self.process.wait()

    def _listen(self) -> None:
        assert self.process.stdout
        with contextlib.suppress(OSError), self.process.stdout as answers:
            for line in answers:
                self._lines.put(line)
        self._lines.put("")


class WorkerPool:
    """As many processes as there are threads calling `play`, each kept from game to game."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._idle: list[_Worker] = []
        self._busy: set[_Worker] = set()
        self._closed = False

    def play(
        self,
        match: Match,
        watch: Callable[[Position], None] = lambda position: None,
        timeout: int = TIMEOUT,
    ) -> Result:
        """A game that stands still for `timeout` seconds, unless that is 0, has crashed."""
        worker = self._take()
        answer = worker.play(match, watch, timeout)
        with self._lock:
            self._busy.remove(worker)
            if isinstance(answer, Result) and not self._closed:
                self._idle.append(worker)
                return answer
        worker.end()
        return answer if isinstance(answer, Result) else Result.crashed(match, answer)

    def close(self) -> None:
        """End every process, in the middle of a game too."""
        with self._lock:
            self._closed = True
            for worker in self._busy:
                worker.process.kill()
            while self._idle:
                self._idle.pop().end()

    def _take(self) -> _Worker:
        with self._lock:
            if self._closed:
                raise RuntimeError("the tournament is over")
            worker = self._idle.pop() if self._idle else _Worker()
            self._busy.add(worker)
            return worker
