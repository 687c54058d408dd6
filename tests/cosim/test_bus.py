from datetime import date
from typing import NamedTuple
from zoneinfo import ZoneInfo

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from cosim.errors import InputError
from cosim.kernel.agent import Agent, World
from cosim.kernel.bus import Phase
from cosim.kernel.clock import Calendar
from cosim.kernel.links import Faults, LinkConfig, faults_of
from cosim.kernel.message_log import MessageLog
from cosim.kernel.recorder import Recorder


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
    def __init__(self, world, times_ms, phase):
        super().__init__(world, times_ms)
        self.phase = phase
        self.inbox = self.subscribe(Ping, "link")
        self.log, self.believed = [], []

    def run(self):
        for time_ms in self.times_ms:
            yield self.until(time_ms)
            self.log += [(ping.sent_ms, time_ms) for ping in self.inbox.drain()]
            self.believed.append(self.inbox.current())


DAY = Calendar(date(1970, 1, 1), 1, ZoneInfo("UTC"))


def listened(
    phase, link=None, sender_first=True, times_ms=range(0, 12_000, 4000), seed=0, log=None
):
    world = World(DAY, Recorder({}, {}), seed, {"link": link}, log)
    listener = Listener(world, times_ms, phase)
    world.run([Sender(world, times_ms), listener][:: 1 if sender_first else -1])
    return listener


def heard(*given, **named):
    return listened(*given, **named).log


def delays_s(link, times_ms=range(0, 8_000_000, 4000), seed=0):
    """Of every message, as the log has them."""
    log, run = MessageLog(0, times_ms.stop, {}), Recorder({}, {})
    listened(Phase.ACT, link, times_ms=times_ms, seed=seed, log=log)
    log.close(run)
    assert list(run["message_sent"]) == list(run["message_value"]) == list(times_ms)
    return run["message_delay"]


@pytest.mark.parametrize("sender_first", [True, False])
def test_phase_and_not_creation_orders_an_instant(sender_first):
    assert heard(Phase.ACT, None, sender_first) == [(0, 0), (4000, 4000), (8000, 8000)]
    assert heard(Phase.CONTROL, None, sender_first) == [(0, 4000), (4000, 8000)]
    assert heard(Phase.MEASURE, None, sender_first) == [(0, 4000), (4000, 8000)]


def test_latency_holds_a_message_back():
    assert heard(Phase.ACT, Faults(4001)) == [(0, 8000)]


def test_a_lossy_link_drops_its_share_and_the_same_messages_again():
    first, again, worse = (np.isnan(delays_s(Faults(loss=loss))) for loss in (0.3, 0.3, 0.5))
    assert first.mean() == pytest.approx(0.3, abs=0.04)
    assert (first == again).all()
    assert worse[first].all()
    assert (first != np.isnan(delays_s(Faults(loss=0.3), seed=1))).any()


def test_jitter_is_uniform_on_top_of_the_latency():
    quartiles_s = np.quantile(delays_s(Faults(1000, 2000)), [0, 0.25, 0.5, 0.75, 1])
    assert quartiles_s == pytest.approx([1, 1.5, 2, 2.5, 3], abs=0.06)


@given(st.integers(0, 20_000), st.integers(0, 20_000), st.floats(0, 1), st.integers(0, 9))
def test_messages_keep_their_order_and_are_heard_when_the_log_says(latency, jitter, loss, seed):
    link, times_ms = Faults(latency, jitter, loss), range(0, 200_000, 4000)
    arrivals_ms = times_ms + (1000 * delays_s(link, times_ms, seed)).round()
    assert not (abs(arrivals_ms - times_ms - latency - jitter / 2) > jitter / 2).any()
    assert heard(Phase.ACT, link, times_ms=times_ms, seed=seed) == [
        (sent_ms, np.ceil(arrival_ms / 4000) * 4000)
        for sent_ms, arrival_ms in zip(times_ms, arrivals_ms, strict=True)
        if arrival_ms <= times_ms[-1]
    ]


def test_in_an_outage_the_receiver_holds_then_has_nothing_and_then_hears_again():
    link = Faults(outages_ms=((8000, 24_000),), hold_ms=10_000)
    believed = listened(Phase.ACT, link, times_ms=range(0, 28_000, 4000)).believed
    assert [ping and ping.sent_ms for ping in believed] == [0, 4000, 4000, 4000, None, None, 24_000]


@pytest.mark.parametrize(
    "text",
    [
        "1970-01-01T01:00/90s 1970-01-01T02:00/1970-01-01T02:30",
        "1970-01-01 01:00 / 1.5min; 1970-01-01 03:00+01:00/ 1970-01-01 02:30",
        "['1970-01-01T01:00/90 s', '1970-01-01T02:00/0.5h']",
    ],
)
def test_outages_are_read_however_they_are_listed(text):
    found = faults_of("bus", LinkConfig(outages=text), DAY, 0)
    assert found.outages_ms == ((3_600_000, 3_690_000), (7_200_000, 9_000_000))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1970-01-01T01:00/90", "is no outage"),
        ("1970-01-01T01:00", "is no outage"),
        ("noon/1h", "is no time"),
        ("1970-01-01T01:00/1970-01-01T00:00", "ends before it begins"),
        ("1971-01-01T01:00/1h", "outside the run"),
    ],
)
def test_an_outage_that_cannot_happen_is_refused(text, message):
    with pytest.raises(InputError, match=f"^bus.outages.*{message}"):
        faults_of("bus", LinkConfig(outages=text), DAY, 0)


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
