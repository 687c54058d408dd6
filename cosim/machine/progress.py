"""Progress bars, which are shown only when standard error is a terminal."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any


@contextmanager
def progress_bar() -> Iterator[Callable[[float, int], None]]:
    """Show a progress bar for a run, and yield a function `update(done, total)` that moves it."""
    from rich.progress import MofNCompleteColumn

    with _bar(MofNCompleteColumn()) as bar:
        task = bar.add_task("Preparing (a first run compiles)", total=None)
        yield lambda done, total: bar.update(
            task, description="Running", completed=done, total=total
        )


@contextmanager
def download_bar(name: str) -> Iterator[Callable[[float, int | None], None]]:
    """Show a progress bar for a download, and yield a function `update(done, total)`.

    Both arguments are in bytes, and `total` is None if it is unknown.
    """
    from rich.progress import DownloadColumn

    with _bar(DownloadColumn()) as bar:
        task = bar.add_task(name, total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)


def _bar(last_column: Any) -> Any:
    from rich.console import Console
    from rich.progress import Progress

    console = Console(stderr=True, force_jupyter=False)
    columns = (*Progress.get_default_columns(), last_column)
    return Progress(*columns, console=console, transient=True, disable=not console.is_terminal)
