"""Spreads the writing of files over several processes."""

import multiprocessing
import os
import pickle
import signal
import threading
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager
from typing import Any, TypeVar

import cloudpickle

from pytest_provbench.support.errors import ProvbenchError

Job = TypeVar("Job")
Result = TypeVar("Result")

_BATCHES_FOR_EACH_WORKER = 100
_work_of_this_process: list[Callable[[Any], Any]] = []


@contextmanager
def results_of(
    work: Callable[[Job], Result], jobs: Sequence[Job], workers: int
) -> Iterator[Iterable[Result]]:
    """Do the jobs in several processes, and give their results in the order of the jobs.

    Enter it before `progress`, whose thread rules out forking.
    """
    if (workers := min(workers, len(jobs))) <= 1:
        yield map(work, jobs)
        return
    # A fork starts at once, but would inherit any lock that another thread holds.
    context = multiprocessing.get_context("fork" if threading.active_count() == 1 else "spawn")
    pool = ProcessPoolExecutor(workers, context, _start_worker, (cloudpickle.dumps(work),))
    try:
        yield pool.map(_do, jobs, chunksize=1 + len(jobs) // (workers * _BATCHES_FOR_EACH_WORKER))
    except BrokenProcessPool:
        raise ProvbenchError("a worker was killed. Try fewer workers.") from None
    finally:
        pool.shutdown(cancel_futures=True)


def _start_worker(work: bytes) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # The parent stops us, between jobs.
    threading.Thread(target=_end_with_parent, daemon=True).start()
    _work_of_this_process.append(pickle.loads(work))


def _end_with_parent() -> None:
    """Exit when the parent process does, or a worker would wait for jobs for ever."""
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def _do(job: Any) -> Any:
    return _work_of_this_process[0](job)
