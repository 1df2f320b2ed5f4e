"""Where matches are played: on this machine, or on a Dask cluster. Both use a `WorkerPool`.

On this machine, each of several threads hands one match at a time to the pool and waits for it. On
a cluster, each match is a Dask task that does the same with a pool on its Dask worker. A planner
that crashes therefore takes no Dask worker with it.
"""

import queue
import time
import uuid
from collections.abc import Callable, Iterator, Sequence
from concurrent import futures
from contextlib import AbstractContextManager, contextmanager, suppress
from functools import partial
from typing import Any

from mspacbot.extras import require
from mspacbot.lab.tournament import TIMEOUT
from mspacbot.lab.tournament.match import Match, Position, Result
from mspacbot.lab.tournament.worker_pool import POLL_SECONDS, WorkerPool
from mspacbot.threads import usable_cores

CONNECT_SECONDS = 10
"""How long a Dask scheduler gets to answer, before the user is told that there is none."""
EVENT_SECONDS = 2
"""The least time between a Dask worker's reports on a game, which all go through the scheduler."""

Runner = Callable[[Sequence[Match]], Iterator[Result]]
"""Plays matches and yields each result as it comes."""
Watcher = Callable[[Match, Position], None]
"""Told, from any thread, how far a game has got."""

_pools: dict[str, WorkerPool] = {}
"""On a Dask worker, the pool of each run, by the run's id."""


def open_runner(
    jobs: int | None = None,
    scheduler: str | None = None,
    say: Callable[[str], None] = print,
    watch: Watcher = lambda match, position: None,
    timeout: int = TIMEOUT,
) -> AbstractContextManager[Runner]:
    """Get ready to play matches. Leaving the context ends any game that is still in play.

    Args:
        jobs: The number of processes on this machine. None stands for one for each core.
        scheduler: The address of a Dask scheduler, whose cluster plays the matches instead.
        say: Takes messages for the user.
        watch: Is told how far each game has got.
        timeout: The seconds for which a game may stand still. 0 stands for no limit.
    """
    if scheduler:
        return _on_cluster(scheduler, say, watch, timeout)
    return _on_this_machine(jobs or usable_cores(), watch, timeout)


@contextmanager
def _on_this_machine(jobs: int, watch: Watcher, timeout: int) -> Iterator[Runner]:
    pool, threads = WorkerPool(), futures.ThreadPoolExecutor(jobs)

    def run(matches: Sequence[Match]) -> Iterator[Result]:
        done: queue.SimpleQueue[futures.Future[Result]] = queue.SimpleQueue()
        for match in matches:
            future = threads.submit(pool.play, match, partial(watch, match), timeout)
            future.add_done_callback(done.put)
        left = len(matches)
        while left:
            try:  # The wait is short because, on Windows, Ctrl-C does not end one.
                future = done.get(timeout=POLL_SECONDS)
            except queue.Empty:
                continue
            left -= 1
            yield future.result()

    try:
        yield run
    finally:
        pool.close()
        threads.shutdown(cancel_futures=True)


@contextmanager
def _on_cluster(
    address: str, say: Callable[[str], None], watch: Watcher, timeout: int
) -> Iterator[Runner]:
    require("distributed", "cluster", "--scheduler")
    import distributed

    try:
        client = distributed.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise ConnectionError(
            f"No Dask scheduler answers at {address}. "
            "Start one with `dask scheduler`, and give the tcp://HOST:PORT that it prints."
        ) from error
    run_id = uuid.uuid4().hex  # It names this run's pools, and the topic of their reports.
    pending: dict[distributed.Future, Match] = {}

    def run(matches: Sequence[Match]) -> Iterator[Result]:
        if matches and not client.nthreads():
            say("Waiting for a worker to join the scheduler: start one with `dask worker`.")
        for match in matches:
            pending[client.submit(_play_on_worker, run_id, match, timeout, pure=False)] = match
        for future in distributed.as_completed(list(pending), loop=client.loop):
            match = pending.pop(future)
            try:
                yield future.result()
            except (futures.CancelledError, distributed.comm.CommClosedError):
                raise ConnectionError(
                    f"Lost the Dask scheduler at {address}. Start it and run this again."
                ) from None
            except Exception as error:  # The Dask worker may lack mspacbot, for example.
                yield Result.crashed(match, f"on its Dask worker, {type(error).__name__}: {error}")

    def on_event(event: tuple[float, dict[str, Any]]) -> None:
        _time, report = event
        watch(Match.from_json(report["match"]), Position(*report["position"]))

    with client:
        try:
            client.subscribe_topic(run_id, on_event)
            yield run
        finally:
            with suppress(Exception):  # The cluster may be gone.
                client.cancel(list(pending))
                client.run(_close_pool, run_id, on_error="ignore")


def _play_on_worker(run_id: str, match: Match, timeout: int) -> Result:
    """The task that a Dask worker runs for each match."""
    import distributed

    worker, due = distributed.get_worker(), 0.0

    def watch(position: Position) -> None:
        nonlocal due
        if time.monotonic() >= due:
            due = time.monotonic() + EVENT_SECONDS
            worker.log_event(run_id, {"match": match.to_json(), "position": list(position)})

    return _pools.setdefault(run_id, WorkerPool()).play(match, watch, timeout)


def _close_pool(run_id: str) -> None:
    """End a run's games on a Dask worker. Its pool stays listed, to turn away a late match."""
    _pools.setdefault(run_id, WorkerPool()).close()
