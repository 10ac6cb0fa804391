"""Waits that speak: nothing in a cluster is waited for in silence."""

import contextlib
import logging
import threading
import time
from collections.abc import Iterator

REPEAT_SECONDS = 600.0
_log = logging.getLogger("darboux")


def as_duration(seconds: float) -> str:
    """A time in the unit that suits it.

    >>> [as_duration(s) for s in (0.0312, 12.34, 100.2, 2040, 9000)]
    ['0.03 s', '12 s', '100 s', '34 min', '2.5 h']
    """
    if seconds < 120:
        return f"{seconds:.{2 if seconds < 10 else 0}f} s"
    return f"{seconds / 60:.0f} min" if seconds < 7200 else f"{seconds / 3600:,.1f} h"


class Wait:
    """A state that should pass, such as having no worker. It is reported once it has lasted for
    `quiet_seconds`, whenever its description changes, and every ten minutes."""

    def __init__(self, quiet_seconds: float = 0.0) -> None:
        self._quiet_seconds = quiet_seconds
        self._began: float | None = None
        self._said, self._said_at = "", 0.0

    def goes_on(self, description: str) -> float:
        """Note that the wait begins or continues, and return the seconds that it has lasted."""
        now = time.monotonic()
        if self._began is None:
            self._began = now
        lasted = now - self._began
        is_news = description != self._said or now >= self._said_at + REPEAT_SECONDS
        if is_news and lasted >= self._quiet_seconds:
            self._said, self._said_at = description, now
            _log.warning("%s%s", description, f" ({lasted // 60:.0f} min)" if lasted >= 60 else "")
        return lasted

    def ends(self) -> None:
        """Note that the wait is over, if there was one."""
        self._began, self._said = None, ""


@contextlib.contextmanager
def announced(description: str, quiet_seconds: float) -> Iterator[None]:
    """Log the description if the block is still running after `quiet_seconds`."""
    timer = threading.Timer(quiet_seconds, _log.warning, ("%s", description))
    timer.daemon = True
    timer.start()
    try:
        yield
    finally:
        timer.cancel()
