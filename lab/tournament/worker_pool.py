"""Child processes that play matches, so that a crash or a hang of any kind costs one game.

Each runs `worker.py`, which reads matches from its standard input. It answers with lines of JSON:
a `Position`, as a list, now and then, and at last the `Result`, as an object. A process that dies
or falls silent is ended, and the next match gets a new one. They are plain subprocesses because a
Dask worker, being a daemon, may not use `multiprocessing`.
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
"""The longest single wait. A dead process, a timeout or Ctrl-C is noticed within this time."""

ONE_THREAD = dict.fromkeys(
    ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "OPENCV_FOR_THREADS_NUM"), "1"
)
"""Each core gets a worker of its own, so the libraries in a worker should start no more threads."""

_END_OF_OUTPUT = ""


class _Worker:
    """One child process, and a thread that queues the lines that it writes."""

    def __init__(self) -> None:
        # The child must find the modules that this process finds, a user's planner among them.
        # With -P it adds no folder of its own in front of those.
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
        """Play a match, with the arguments of `WorkerPool.play`.

        Returns:
            The result, or else a message that says why this worker is of no more use.
        """
        with contextlib.suppress(OSError):  # If the process has died, the loop below finds out.
            print(match.to_json(), file=self.process.stdin, flush=True)
        # The silence is a sum of waits and not a reading of the clock, which runs on while the
        # computer is suspended. It cannot time a game out before the first position has come, so
        # a slow start of the process does not count.
        position, silence = None, 0.0
        while not (position and 0 < timeout <= silence):
            try:
                line = self._lines.get(timeout=POLL_SECONDS)
            except queue.Empty:
                silence += POLL_SECONDS
                if self.process.poll() is None:
                    continue
                line = _END_OF_OUTPUT
            if not line.endswith("\n"):  # The output has ended, perhaps in the middle of a line.
                return f"its process died with exit status {self.end()}"
            if line.startswith("{"):
                return Result.from_json(line)
            position, silence = Position(*json.loads(line)), 0.0
            watch(position)
            # A worker that is compiling keeps reporting, so one that times out is not compiling.
            position = position._replace(compiling=False)
        return (
            f"timed out: no move for {timeout} s at {position}. Raise --timeout if it is so slow."
        )

    def end(self) -> int:
        """Kill the process if it still runs, and return its exit status."""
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
        self._lines.put(_END_OF_OUTPUT)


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
        """Play a match in a child process, and wait for it. Any thread may call this.

        Args:
            match: The game to play.
            watch: Is told, in the calling thread, how far the game has got.
            timeout: The seconds for which the game may stand still. 0 stands for no limit.

        Returns:
            The result, which is a crash if the process died or timed out.
        """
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
            for worker in self._busy:  # The thread that is playing with it does the rest.
                worker.process.kill()
            while self._idle:
                self._idle.pop().end()

    def _take(self) -> _Worker:
        """An idle worker or a new one. Under the lock, none can start unseen by `close`."""
        with self._lock:
            if self._closed:
                raise RuntimeError("the tournament is over")
            worker = self._idle.pop() if self._idle else _Worker()
            self._busy.add(worker)
            return worker
