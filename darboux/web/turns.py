"""How visitors share the machine. Whatever may take long is an errand, and waits for its turn."""

import asyncio
import contextlib
import threading
import time
from collections.abc import Awaitable, Callable, Iterator

from starlette.concurrency import run_in_threadpool
from starlette.requests import Request
from starlette.responses import Response

from darboux.tasks.core.jobs import Limits
from darboux.workers.errands import Abandoned, Errands

MOST_RUNNING = 4
MOST_WAITING = 12  # each holds one of Starlette's 40 threads, and the other pages need the rest
_PATIENCE, _POLL = 30.0, 0.1  # seconds
_BUSY = "the server is busy with other searches and pictures: try again in a moment"

Handler = Callable[[Request, Errands], Response]


class Turns:
    """The errands of all visitors. One ends when its visitor leaves, or when the server stops."""

    def __init__(self, limits: Limits, is_stopping: Callable[[], bool]) -> None:
        self._limits, self._is_stopping = limits, is_stopping
        self._running = threading.Semaphore(MOST_RUNNING)
        self._waiting = threading.Semaphore(MOST_WAITING)

    def endpoint(self, handle: Handler, waits: bool) -> Callable[[Request], Awaitable[Response]]:
        """`handle` runs in a thread. Unless it `waits`, an errand that has no turn is abandoned."""

        async def answer(request: Request) -> Response:
            gone = threading.Event()
            errands = Errands(self._limits, gone.is_set, lambda: self._turn(gone, waits))
            work = asyncio.ensure_future(run_in_threadpool(handle, request, errands))
            try:
                while not (work.done() or self._is_stopping() or await request.is_disconnected()):
                    await asyncio.wait([work], timeout=_POLL)
            finally:
                gone.set()
            return await work

        return answer

    @contextlib.contextmanager
    def _turn(self, gone: threading.Event, waits: bool) -> Iterator[None]:
        if not (self._running.acquire(blocking=False) or (waits and self._wait(gone))):
            raise Abandoned(_BUSY)
        try:
            yield
        finally:
            self._running.release()

    def _wait(self, gone: threading.Event) -> bool:
        """Whether a turn came in time."""
        if not self._waiting.acquire(blocking=False):
            return False
        try:
            deadline = time.monotonic() + _PATIENCE
            while not gone.is_set() and time.monotonic() < deadline:
                if self._running.acquire(timeout=_POLL):
                    return True
            return False
        finally:
            self._waiting.release()
