"""Child processes that play matches, so that a crash of any kind costs one game.

Each reads matches from its standard input and answers with results, one JSON object a line. They
are plain subprocesses because a Dask worker, being a daemon, may not use `multiprocessing`.
"""

import contextlib
import os
import subprocess
import sys
import threading

from mspacbot.lab.tournament.match import Match, Result

ONE_THREAD = dict.fromkeys(
    ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "OPENCV_FOR_THREADS_NUM"), "1"
)


class WorkerPool:
    """As many processes as there are threads calling `play`, each kept from game to game."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._idle: list[subprocess.Popen[str]] = []
        self._busy: set[subprocess.Popen[str]] = set()
        self._closed = False

    def play(self, match: Match) -> Result:
        process = self._take()
        assert process.stdin and process.stdout
        answer = ""
        with contextlib.suppress(OSError):
            print(match.to_json(), file=process.stdin, flush=True)
            answer = process.stdout.readline()
        alive = answer.endswith("\n")
        with self._lock:
            self._busy.remove(process)
            if alive and not self._closed:
                self._idle.append(process)
                return Result.from_json(answer)
        return Result.crashed(match, f"its process died with exit status {_end(process)}")

    def close(self) -> None:
        """End every process, in the middle of a game too."""
        with self._lock:
            self._closed = True
            for process in self._busy:
                process.kill()
            while self._idle:
                _end(self._idle.pop())

    def _take(self) -> subprocess.Popen[str]:
        with self._lock:
            if self._closed:
                raise RuntimeError("the tournament is over")
            process = self._idle.pop() if self._idle else _start()
            self._busy.add(process)
            return process


def _start() -> subprocess.Popen[str]:
    path = os.pathsep.join(map(os.path.abspath, sys.path))
    return subprocess.Popen(
        [sys.executable, "-P", "-m", "mspacbot.lab.tournament.worker"],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        encoding="ascii",
        env={**ONE_THREAD, **os.environ, "PYTHONPATH": path},
    )


def _end(process: subprocess.Popen[str]) -> int:
    with contextlib.suppress(OSError), process:  # closes the pipes and waits
        process.kill()
    return process.wait()
