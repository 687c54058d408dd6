"""A log of the messages sent within a window of time: who sent what to whom, and its delay."""

from array import array
from collections.abc import Mapping
from math import nan
from numbers import Real
from typing import Any

import numpy as np

from cosim.kernel.clock import SECOND_MS
from cosim.kernel.recorder import Recorder, along


class MessageLog:
    """The route, time, delay and one value of each message sent from `start_ms` to `end_ms`."""

    def __init__(self, start_ms: int, end_ms: int, gists: Mapping[type, str]) -> None:
        """`gists` maps a topic to the field to log. Other topics log their first numeric field."""
        self.start_ms, self.end_ms, self._gists = start_ms, end_ms, gists
        self._routes: dict[tuple[str, str, str, str], int] = {}
        self._route, self._sent_ms = array("i"), array("q")
        self._delay_s, self._value = array("d"), array("d")

    def add(
        self, sender: str, receiver: str, message: Any, sent_ms: int, arrival_ms: int | None
    ) -> None:
        """Log one message to one receiver. `arrival_ms` is None if the message was lost."""
        field, value = _logged_field(message, self._gists.get(type(message)))
        route = sender, receiver, type(message).__name__, field
        self._route.append(self._routes.setdefault(route, len(self._routes)))
        self._sent_ms.append(sent_ms)
        self._delay_s.append(nan if arrival_ms is None else (arrival_ms - sent_ms) / SECOND_MS)
        self._value.append(value)

    def close(self, run: Recorder) -> None:
        """Add the log to the run's result, as the variables in `MESSAGES`."""
        texts = np.array(list(self._routes), str).reshape(-1, 4).T
        names = "route_sender", "route_receiver", "route_topic", "route_field"
        columns: dict[str, Any] = dict(zip(names, texts, strict=True)) | {
            "route": np.arange(len(self._routes), dtype="i4"),
            "message": np.arange(len(self._route), dtype="i4"),
            "message_route": self._route,
            "message_sent": self._sent_ms,
            "message_delay": self._delay_s,
            "message_value": self._value,
        }
        for name, variable in MESSAGES.items():
            run.add(name, variable, np.asarray(columns[name]))


def _logged_field(message: Any, named: str | None) -> tuple[str, float]:
    """Return the name and value of the field `named`, or by default of the first numeric field.

    The value of an array is its mean.
    """
    for field in [named] if named else message._fields:
        value = getattr(message, field)
        if isinstance(value, Real):
            return field, float(value)
        if isinstance(value, np.ndarray) and value.dtype.kind in "fib" and value.size:
            return field, float(value.mean())
    return "", nan


MESSAGES = {
    **along(
        "route",
        route=("1", "number of a route, which is one sender, receiver and topic"),
        route_sender=("1", "agent that sends the route's messages"),
        route_receiver=("1", "agent that receives the route's messages"),
        route_topic=("1", "kind of message that the route carries"),
        route_field=("1", "field of the route's messages that message_value shows"),
    ),
    **along(
        "message",
        message=("1", "number of a message to one receiver"),
        message_route=("1", "number of the message's route"),
        message_sent=("UTC", "time at which the message was sent"),
        message_delay=("s", "delay of the message; missing if it was lost"),
        message_value=("1", "the message's route_field, in its own unit; of an array, the mean"),
    ),
}
