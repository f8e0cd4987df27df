"""Starts an embedded store's processes two at a time, since imports are most of a restart."""

import os

from pytest_provbench.stores.child_process import ChildProcessStore, StartUp
from pytest_provbench.stores.contract import Store, StoreError

# A store that has started this often on the same data is in a series of cold rounds.
_STARTS_WITHOUT_SPARE = 2


class ChildStarter:
    """The second process is a spare for the next restart.

    It is as new as the first: it has imported the adapter, and has not opened the store. It has
    finished doing so before `start` returns, so it takes no time from a query. A fork would be
    quicker, but would give each restart the same memory layout, and page faults in its first query.
    """

    def __init__(self) -> None:
        self._spare: ChildProcessStore | None = None
        self._starts = 0

    def start(self, store: Store) -> ChildProcessStore:
        start_up, spare = StartUp.of(store), self._spare
        self._starts += 1
        if spare and spare.start_up == start_up and spare.process.poll() is None:
            self._spare = None
            return spare
        self._stop_spare()
        child = ChildProcessStore(start_up)
        is_worth_it = self._starts > _STARTS_WITHOUT_SPARE and (os.cpu_count() or 1) > 1
        if is_worth_it and store.disposable and not start_up.prefix:
            try:
                self._spare = ChildProcessStore(start_up)
                self._spare.wait_until_started()
            except StoreError:  # If the first has the same fault, opening it will say so.
                self._stop_spare()
            except BaseException:
                child.stop()
                raise
        return child

    def reset(self) -> None:
        """The store's data is gone, so no restart may follow."""
        self._starts = 0
        self._stop_spare()

    def _stop_spare(self) -> None:
        spare, self._spare = self._spare, None
        if spare:
            spare.stop()
