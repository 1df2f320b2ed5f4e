"""Where matches are played: on this machine, or on a Dask cluster. Both use a `WorkerPool`."""

import os
import uuid
from collections.abc import Callable, Iterator, Sequence
from concurrent import futures
from contextlib import AbstractContextManager, contextmanager, suppress

from mspacbot.extras import require
from mspacbot.lab.tournament.match import Match, Result
from mspacbot.lab.tournament.worker_pool import WorkerPool

CONNECT_SECONDS = 10

Runner = Callable[[Sequence[Match]], Iterator[Result]]
"""Plays matches and yields each result as it comes."""

_pools: dict[str, WorkerPool] = {}  # on a Dask worker, one for each run in progress


def open_runner(
    jobs: int | None = None, scheduler: str | None = None, say: Callable[[str], None] = print
) -> AbstractContextManager[Runner]:
    """`jobs` local processes (by default one a core), or the cluster at `scheduler`."""
    return _on_cluster(scheduler, say) if scheduler else _on_this_machine(jobs or _cores())


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextmanager
def _on_this_machine(jobs: int) -> Iterator[Runner]:
    pool, threads = WorkerPool(), futures.ThreadPoolExecutor(jobs)

    def run(matches: Sequence[Match]) -> Iterator[Result]:
        for future in futures.as_completed([threads.submit(pool.play, m) for m in matches]):
            yield future.result()

    try:
        yield run
    finally:
        pool.close()
        threads.shutdown(cancel_futures=True)


@contextmanager
def _on_cluster(address: str, say: Callable[[str], None]) -> Iterator[Runner]:
    require("distributed", "cluster", "--scheduler")
    import distributed

    try:
        client = distributed.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise ConnectionError(
            f"No Dask scheduler answers at {address}. "
            "Start one with `dask scheduler`, and give the tcp://HOST:PORT that it prints."
        ) from error
    name = uuid.uuid4().hex
    pending: dict[distributed.Future, Match] = {}

    def run(matches: Sequence[Match]) -> Iterator[Result]:
        if matches and not client.nthreads():
            say("Waiting for a worker to join the scheduler: start one with `dask worker`.")
        for match in matches:
            pending[client.submit(_play_on_worker, name, match, pure=False)] = match
        for future in distributed.as_completed(list(pending), loop=client.loop):
            match = pending.pop(future)
            try:
                yield future.result()
            except (futures.CancelledError, distributed.comm.CommClosedError):
                raise ConnectionError(
                    f"Lost the Dask scheduler at {address}. Start it and run this again."
                ) from None
            except Exception as error:  # such as a worker that lacks mspacbot
                yield Result.crashed(match, f"on its Dask worker, {type(error).__name__}: {error}")

    with client:
        try:
            yield run
        finally:
            with suppress(Exception):  # the cluster may be gone
                client.cancel(list(pending))
                client.run(_dismiss, name, on_error="ignore")


def _play_on_worker(run: str, match: Match) -> Result:
    return _pools.setdefault(run, WorkerPool()).play(match)


def _dismiss(run: str) -> None:
    _pools.setdefault(run, WorkerPool()).close()  # it stays listed, to turn away a late match
