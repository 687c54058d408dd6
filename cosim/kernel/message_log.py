"""A log of who was sent what within a window, and when it arrived."""

from array import array
from collections.abc import Mapping
from math import nan
from numbers import Real
from typing import Any

import numpy as np

from cosim.kernel.clock import SECOND_MS
from cosim.kernel.recorder import Recorder, along


class MessageLog:
    def __init__(self, start_ms: int, end_ms: int, gists: Mapping[type, str]) -> None:
        """`gists` name the field to keep of some topics."""
        self.start_ms, self.end_ms, self._gists = start_ms, end_ms, gists
        self._routes: dict[tuple[str, str, str, str], int] = {}
        self._route, self._sent_ms = array("i"), array("q")
        self._delay_s, self._value = array("d"), array("d")

    def add(
        self, sender: str, receiver: str, message: Any, sent_ms: int, arrival_ms: int | None
    ) -> None:
        field, value = _gist(message, self._gists.get(type(message)))
        route = sender, receiver, type(message).__name__, field
        self._route.append(self._routes.setdefault(route, len(self._routes)))
        self._sent_ms.append(sent_ms)
        self._delay_s.append(nan if arrival_ms is None else (arrival_ms - sent_ms) / SECOND_MS)
        self._value.append(value)

    def close(self, run: Recorder) -> None:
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


def _gist(message: Any, named: str | None) -> tuple[str, float]:
    """That field, or else the first that holds numbers. Of an array, the mean."""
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
        route=("1", "number of a sender, receiver and topic"),
        route_sender=("1", "the agent that sends"),
        route_receiver=("1", "the agent that is sent to"),
        route_topic=("1", "kind of message"),
        route_field=("1", "the field that message_value shows"),
    ),
    **along(
        "message",
        message=("1", "number of a message to one receiver"),
        message_route=("1", "its route"),
        message_sent=("UTC", "when it was sent"),
        message_delay=("s", "until it arrived; missing if it was lost"),
        message_value=("1", "one of its fields, in that field's unit; of an array, the mean"),
    ),
}
