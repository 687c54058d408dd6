"""Handle the operating system's signals that ask a run to stop."""

import signal
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from typing import Any

_STOPS = [
    getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGHUP") if hasattr(signal, name)
]


@contextmanager
def stops_as_exceptions() -> Iterator[None]:
    """Raise KeyboardInterrupt on a stop signal, so that `kill` cleans up as Ctrl-C does.

    The exception's argument is the signal's number. Signals that are already handled or ignored are
    left alone.
    """

    def stop(number: int, _frame: Any) -> None:
        raise KeyboardInterrupt(number)

    with _handled(stop, lambda handler: handler == signal.SIG_DFL):
        yield


@contextmanager
def uninterrupted() -> Iterator[None]:
    """Defer stop signals until the block ends.

    xarray deadlocks if it is interrupted while it holds its lock.
    """
    waiting: list[int] = []
    try:
        with _handled(lambda number, _: waiting.append(number), callable):
            yield
    finally:
        for number in waiting[:1]:
            signal.raise_signal(number)


def _handled(handler: Callable[[int, Any], None], replaces: Callable[[Any], bool]) -> ExitStack:
    """Install `handler` for each stop signal whose current handler satisfies `replaces`.

    Closing the returned stack restores the earlier handlers.
    """
    earlier = ExitStack()
    with suppress(ValueError):  # only the main thread has signals
        for number in _STOPS:
            if replaces(signal.getsignal(number)):
                earlier.callback(signal.signal, number, signal.signal(number, handler))
    return earlier
