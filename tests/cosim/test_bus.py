from datetime import date
from typing import NamedTuple
from zoneinfo import ZoneInfo

import numpy as np
import pytest

from cosim.agent import Agent, World
from cosim.bus import Link, Phase
from cosim.clock import Calendar
from cosim.recorder import Recorder
from cosim.streams import Streams


class Ping(NamedTuple):
    sent_ms: int


class Sender(Agent):
    phase = Phase.CONTROL

    def __init__(self, world, times_ms):
        super().__init__(world)
        self.times_ms = times_ms

    def run(self):
        for time_ms in self.times_ms:
            yield self.until(time_ms)
            self.publish(Ping(time_ms))


class Listener(Sender):
    def __init__(self, world, times_ms, phase, link=None):
        super().__init__(world, times_ms)
        self.phase = phase
        self.inbox = self.subscribe(Ping, link)
        self.log = []

    def run(self):
        for time_ms in self.times_ms:
            yield self.until(time_ms)
            self.log += [(ping.sent_ms, time_ms) for ping in self.inbox.drain()]


def heard(phase, link=None, sender_first=True, times_ms=range(0, 12_000, 4000)):
    world = World(Calendar(date(1970, 1, 1), 1, ZoneInfo("UTC")), Recorder({}, {}))
    listener = Listener(world, times_ms, phase, link)
    world.run([Sender(world, times_ms), listener][:: 1 if sender_first else -1])
    return listener.log


@pytest.mark.parametrize("sender_first", [True, False])
def test_phase_and_not_creation_orders_an_instant(sender_first):
    assert heard(Phase.ACT, None, sender_first) == [(0, 0), (4000, 4000), (8000, 8000)]
    assert heard(Phase.CONTROL, None, sender_first) == [(0, 4000), (4000, 8000)]
    assert heard(Phase.MEASURE, None, sender_first) == [(0, 4000), (4000, 8000)]


def test_latency_holds_a_message_back():
    assert heard(Phase.ACT, Link("test", 4001, 0.0, Streams(0))) == [(0, 8000)]


def test_a_lossy_link_drops_its_share_and_the_same_messages_again():
    first, again = (
        heard(Phase.ACT, Link("test", 0, 0.3, Streams(0)), times_ms=range(0, 8_000_000, 4000))
        for _ in range(2)
    )
    assert first == again
    assert len(first) / 2000 == pytest.approx(0.7, abs=0.04)


def test_a_published_array_cannot_be_changed():
    class Values(NamedTuple):
        values: np.ndarray

    message = Values(np.zeros(2))
    World(Calendar(date(2019, 1, 1), 1, ZoneInfo("UTC")), Recorder({}, {})).bus.publish(message)
    with pytest.raises(ValueError, match="read-only"):
        message.values[0] = 1


def test_market_days_have_23_and_25_hours():
    days = Calendar(date(2019, 1, 1), 365, ZoneInfo("America/Chicago")).days
    odd = {str(day.date): day.hours for day in days if day.hours != 24}
    assert odd == {"2019-03-10": 23, "2019-11-03": 25}
