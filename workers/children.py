"""The children that wait between jobs: most jobs take less time than Python needs to start."""

import atexit
import contextlib
import os
import threading
from collections.abc import Iterator

from darboux.workers.supervision import Child

REST_SECONDS = 600.0  # for which a notebook keeps its children after a call
_REST_MEMORY = 1_000_000_000  # a child that rests may have grown by a tenth of this


class Children:
    """The idle children of this process. Any thread may borrow one."""

    def __init__(self) -> None:
        self._idle: list[Child] = []
        self._dismissal: threading.Timer | None = None
        atexit.register(self.dismiss)
        os.register_at_fork(after_in_child=self._idle.clear)  # they stay the parent's

    def warm_up(self) -> None:
        """Start one now if there is none, so that the first job need not wait for it."""
        with contextlib.suppress(OSError), self.borrowed():  # a job will report the fault
            pass

    @contextlib.contextmanager
    def borrowed(self, memory: int | None = None) -> Iterator[Child]:
        """A child for a job with this limit of memory."""
        child = next(self._fit(memory), None) or Child()
        try:
            yield child
        finally:
            if child.is_alive:
                self._idle.append(child)

    def _taken(self) -> Iterator[Child]:
        with contextlib.suppress(IndexError):
            while True:
                yield self._idle.pop()

    def _fit(self, memory: int | None) -> Iterator[Child]:
        """Takes the idle children in turn, the last used first, and closes those that are unfit."""
        for child in self._taken():
            if child.is_alive and not child.is_outdated and not child.has_grown(memory):
                yield child
            else:
                child.close()

    def rest(self) -> None:
        """After a run: keep the small ones, for a while."""
        self._idle += reversed(list(self._fit(_REST_MEMORY)))
        if self._dismissal is not None:
            self._dismissal.cancel()
        self._dismissal = threading.Timer(REST_SECONDS, self.dismiss)
        self._dismissal.daemon = True
        self._dismissal.start()

    def dismiss(self) -> None:
        """Close all that are idle."""
        for child in self._taken():
            child.close()
