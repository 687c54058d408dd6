"""Whatever is changed after an instant, nothing that any agent said before it may change."""

import pickle
from contextlib import suppress

import numpy as np
import pandas as pd
import pytest

from cosim.kernel.bus import Bus
from cosim.kernel.clock import HOUR_MS

MIDNIGHT_MS = pd.Timestamp("2019-01-01T06:00Z").value // 10**6
AWARDS = ["energy_award", "reg_up_award", "reg_down_award"]


@pytest.fixture(scope="module")
def inputs(series_file):
    def inputs(changed_from_h, *kinds):
        """Inputs of which `kinds` differ from the given hour of the run on."""

        def wave(kind, mean, swing, hours):
            def values(h):
                is_changed = (h >= changed_from_h) & (kind in kinds)
                return (
                    mean
                    + swing * np.sin(h / hours) * np.where(is_changed, -1, 1)
                    + 0.1 * is_changed
                )

            return values

        span = (-400, 80)
        files = {
            "wind": series_file(
                "1h",
                span,
                wind_speed=wave("wind", 11, 4, 5),
                wind_direction=wave("wind", 260, 30, 7),
            ),
            "wind_forecast": series_file(
                "1h", span, wind_speed=wave("wind_forecast", 11, 3, 5.02), wind_direction=260
            ),
            "day_ahead": series_file(price=wave("day_ahead", 25, 20, 3)),
            "real_time": series_file("15min", price=wave("real_time", 10, 30, 1)),
            "ancillary": series_file(reg_up=wave("ancillary", 20, 15, 2), reg_down=9.0),
            "agc": series_file("1min", signal=wave("agc", 0, 0.8, 0.05)),
        }
        return [f"data.{kind}={path}" for kind, path in files.items()]

    return inputs


class EnoughHeardError(Exception):
    pass


def values_of(field):
    """A record's bytes include padding, which can hold anything."""
    return field.tolist() if getattr(getattr(field, "dtype", None), "names", None) else field


@pytest.fixture
def messages(run, monkeypatch):
    def messages(*settings, until_h=np.inf):
        said, publish = [], Bus.publish

        def overhear(bus, message):
            hour = (bus.now[0] - MIDNIGHT_MS) / HOUR_MS
            if hour > until_h:
                raise EnoughHeardError
            said.append((hour, type(message).__name__, pickle.dumps([*map(values_of, message)])))
            publish(bus, message)

        with monkeypatch.context() as patch, suppress(EnoughHeardError):
            patch.setattr(Bus, "publish", overhear)
            run.__wrapped__("offer=optimal", *settings)  # a cached run would say nothing
        return said

    return messages


def first_difference(one, other):
    return next(a[:2] for a, b in zip(one, other, strict=True) if a != b)


@pytest.mark.parametrize(
    ("kind", "changed_from_h", "expected"),
    [
        # The wind is interpolated, so the hour before its first changed row changes too.
        ("wind", 8, (pytest.approx(7 + 5 / 60), "Telemetry")),
        ("real_time", 12, (12, "BasePoint")),
        ("agc", 12, (pytest.approx(12, abs=1), "Telemetry")),
        ("wind_forecast", 25, (6, "WindForecast")),
        ("day_ahead", 24, (13.5, "Awards")),
        ("ancillary", 24, (13.5, "Awards")),
    ],
)
def test_a_change_is_first_heard_of_when_it_happens(
    messages, inputs, kind, changed_from_h, expected
):
    same, changed = (
        messages("days=2", *inputs(changed_from_h, *kinds), until_h=14) for kinds in ((), (kind,))
    )
    hour, topic = first_difference(same, changed)
    assert (hour, topic) == expected
    assert kind != "agc" or hour > 12


def test_nor_does_any_of_the_4_s_actors_read_ahead(messages, inputs):
    small = "engine=actors", "plant.rows=1", "plant.columns=2"
    changes = (), ("wind", "real_time", "agc")
    same, changed = (messages(*small, *inputs(3, *kinds), until_h=2.1) for kinds in changes)
    assert first_difference(same, changed) == (2, "FreeWind")


def test_what_happens_after_the_gate_moves_none_of_the_days_awards(run, inputs):
    same = run("days=2", *inputs(11))
    changed = run("days=2", *inputs(11, "real_time", "wind", "agc"))
    assert (same[AWARDS].max() > 0).to_array().all()
    assert changed[AWARDS].equals(same[AWARDS])
    assert changed.revenue != same.revenue


@pytest.mark.parametrize("method", ["analog", "forest"])
def test_the_optimal_traders_offers_know_nothing_of_the_day_that_they_are_for(
    messages, inputs, method
):
    def offers(*kinds):
        words = "days=3", "offer=optimal", f"forecast={method}", "forecast.trees=10"
        return [
            said for _, topic, said in messages(*words, *inputs(24, *kinds)) if topic == "Offers"
        ]

    same, changed = offers(), offers("day_ahead", "ancillary", "real_time", "wind", "agc")
    assert [a == b for a, b in zip(same, changed, strict=True)] == [True, True, False]
