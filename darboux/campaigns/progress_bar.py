"""The progress bar, on standard error and in a terminal only."""

import contextlib
import sys
from collections.abc import Iterator

from darboux.scheduler.coordinator import Observer
from darboux.scheduler.run import Progress

# A result may open further jobs, so the share of the jobs that are done would say nothing.
MANY_PROBLEMS = 100  # beyond this, the share that is finished says how far a campaign has come


@contextlib.contextmanager
def progress_bar() -> Iterator[Observer | None]:
    if not sys.stderr.isatty():
        yield None
        return
    from rich import progress as bars
    from rich.console import Console

    columns = (
        bars.SpinnerColumn(),
        bars.BarColumn(),
        bars.TextColumn("{task.description}"),
        bars.TimeElapsedColumn(),
    )
    with bars.Progress(
        *columns, console=Console(stderr=True), transient=True, redirect_stdout=False
    ) as bar:
        task = bar.add_task("starting workers", total=None)

        def show(now: Progress) -> None:
            text = f"{now.jobs_done:,} of {now.jobs_known:,} jobs known so far"
            text += f", {now.jobs_failed:,} unfinished" if now.jobs_failed else ""
            if now.problems > 1:
                text += f"; {now.problems_done:,} of {now.problems:,} problems"
            total = now.problems if now.problems > MANY_PROBLEMS else None
            bar.update(task, description=text, completed=now.problems_done, total=total)

        yield show
