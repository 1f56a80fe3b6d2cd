"""Runs a study on threads or on a Dask cluster. The numbers do not depend on which."""

import itertools
from collections import deque
from collections.abc import Callable, Generator, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import partial
from typing import Any

import numpy as np

from isocore.kernels import threads
from isocore.simulate.results import Results
from isocore.simulate.study import Chunk, Study, Tally, replicate

_PATIENCE = 10  # seconds to wait for a scheduler, and then for its first worker

# How to start a chunk, and how many to keep under way.
_Workers = tuple[Callable[[Chunk], Any], int]


@contextmanager
def _threads() -> Iterator[_Workers]:
    pool = ThreadPoolExecutor(threads.available(), thread_name_prefix="isocore-study")
    try:
        yield lambda chunk: pool.submit(replicate, chunk), 4 * threads.available()
    finally:
        pool.shutdown(wait=False, cancel_futures=True)


@contextmanager
def _cluster(address: str) -> Iterator[_Workers]:
    try:
        from distributed import Client, KilledWorker
        from distributed.client import FutureCancelledError
    except ImportError:
        raise ValueError("a scheduler needs Dask: install isocore with its extra, [dask]") from None
    try:
        client = Client(address, timeout=_PATIENCE, set_as_default=False)
    except (OSError, ValueError) as error:
        raise ValueError(f"cannot reach a Dask scheduler at {address!r}: {error}") from None
    with client:
        try:
            client.wait_for_workers(1, timeout=_PATIENCE)
        except TimeoutError:
            raise ValueError(f"the Dask scheduler at {address!r} has no workers") from None
        try:
            # If a worker dies, Dask gives its chunks to the others.
            yield partial(client.submit, replicate, pure=False), 8 * sum(client.nthreads().values())
        except (KilledWorker, FutureCancelledError, ImportError, OSError) as error:
            cause = str(error).splitlines()[0]
            raise ValueError(f"the Dask cluster at {address!r} failed: {cause}") from None


def run(study: Study, scheduler: str | None = None) -> Generator[Results]:
    """Yield the results after each chunk. Close the generator to stop early."""
    losses = [np.empty((study.replications, len(s.columns()))) for s in study.settings]
    tallies = [Tally(table[:0], {}) for table in losses]
    with _threads() if scheduler is None else _cluster(scheduler) as (submit, window):
        started = ((chunk, submit(chunk)) for chunk in study.chunks())
        waiting = deque(itertools.islice(started, window))
        while waiting:  # in a fixed order, so that the sums round the same way
            chunk, future = waiting.popleft()
            new, old = future.result(), tallies[chunk.number].sums
            waiting.extend(itertools.islice(started, 1))
            losses[chunk.number][chunk.start : chunk.stop] = new.losses
            sums = {name: old.get(name, 0) + values for name, values in new.sums.items()}
            tallies[chunk.number] = Tally(losses[chunk.number][: chunk.stop], sums)
            yield Results(study, tuple(tallies))


def finish(study: Study, scheduler: str | None = None) -> Results:
    return deque(run(study, scheduler), maxlen=1)[0]
