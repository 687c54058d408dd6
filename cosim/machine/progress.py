"""Progress bars. Only terminals show them."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any


@contextmanager
def progress_bar() -> Iterator[Callable[[float, int], None]]:
    """Yields a function to be told how much is done, and of how much."""
    from rich.progress import MofNCompleteColumn

    with _bar(MofNCompleteColumn()) as bar:
        task = bar.add_task("Preparing (a first run compiles)", total=None)
        yield lambda done, total: bar.update(
            task, description="Running", completed=done, total=total
        )


@contextmanager
def download_bar(name: str) -> Iterator[Callable[[float, int | None], None]]:
    """As `progress_bar`, in bytes, whose total may be unknown."""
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
