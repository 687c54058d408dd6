"""Synthetic gusts for a coarse wind record: a band of slow fluctuations, and Kaimal turbulence.

Both are made at unit scale. `Inflow` multiplies them by the wind speed's standard deviation at each
moment.
"""

from dataclasses import dataclass

import numpy as np

from cosim.config.keys import key
from cosim.kernel.clock import HOUR_MS, MINUTE_MS, SECOND_MS, STEP_MS, STEP_S
from cosim.kernel.streams import Streams

STEPS_PER_HOUR = HOUR_MS // STEP_MS

# Fitted to the record of one 80 m mast: see docs/validation.md.
_CALM_STD_M_S, _STD_PER_M_S = 0.2, 0.105
_MAX_FITTED_INTENSITY = 0.3  # keeps gusts in a near calm from making the wind speed negative

_AVERAGING_S = 600.0  # turbulence intensity is defined over 10 minutes
_SLOW_PERIODS_S = (600.0, 7200.0)
_SLOW_SAMPLES = 512
_COHERENCE_DECAY = 12.0  # IEC 61400-1
_SEGMENT_STEPS = 1024  # an hour, and the overlap that fades into the next


@dataclass
class TurbulenceConfig:
    """The `turbulence.*` keys: the intensity and spectrum of the synthetic gusts."""

    name: str = key("kaimal", "turbulence model, set by `turbulence=`", choices=("kaimal", "none"))
    intensity: float | None = key(
        None, "turbulence intensity; unset: the wind file's, else a fitted law", 0, 0.6
    )
    length_scale_m: float = key(340.2, "length scale of the Kaimal spectrum (IEC 61400-1)", 1, 1e4)
    slow_ratio: float = key(
        0.75,
        "standard deviation of slow gusts (10 min to 2 h) over that within 10 min (fitted)",
        0,
        2,
    )


def typical_intensity(config: TurbulenceConfig, speed_m_s: np.ndarray) -> np.ndarray:
    """Return the turbulence intensity at each speed: the config's value, or else a fitted law's."""
    if config.intensity is not None:
        return np.full_like(speed_m_s, config.intensity)
    return np.minimum(_STD_PER_M_S + _CALM_STD_M_S / (speed_m_s + 1e-9), _MAX_FITTED_INTENSITY)


def _variance_within_ten_minutes(variance: np.ndarray, frequency_hz: np.ndarray) -> np.ndarray:
    return variance @ (1 - np.sinc(frequency_hz * _AVERAGING_S) ** 2)


def rotor_admittance(
    frequency_hz: np.ndarray, speed_m_s: np.ndarray, diameter_m: float
) -> np.ndarray:
    """Return the share of a point's wind variance that remains in the mean over a rotor.

    At each frequency this is the coherence, averaged over all pairs of points on the rotor.
    """
    apart = (np.arange(64) + 0.5) / 64  # in diameters
    pairs = apart * (np.arccos(apart) - apart * np.sqrt(1 - apart**2))
    decay = _COHERENCE_DECAY * frequency_hz * diameter_m / speed_m_s
    return np.exp(-decay[..., None] * apart) @ (pairs / pairs.sum())


class Turbulence:
    """A generator of gusts, at only those frequencies that the wind record cannot resolve.

    `record_step_ms` is the record's time step. The gusts are those at a point or, if `rotor_m` is
    not 0, the mean over a rotor of that diameter.
    """

    def __init__(
        self, config: TurbulenceConfig, record_step_ms: int, streams: Streams, rotor_m: float = 0.0
    ) -> None:
        self._rotor_m = rotor_m
        self._config = config
        self._streams = streams
        self._lowest_hz = SECOND_MS / (2 * record_step_ms)

        frequency_hz = np.fft.rfftfreq(_SLOW_SAMPLES, MINUTE_MS / SECOND_MS)
        shortest_s, longest_s = _SLOW_PERIODS_S
        in_band = (frequency_hz >= 1 / longest_s) & (frequency_hz <= 1 / shortest_s)
        variance = np.zeros_like(frequency_hz)
        variance[in_band] = frequency_hz[in_band] ** (-5 / 3)
        variance *= config.slow_ratio**2 / variance.sum()
        self._kaimal_variance = 1 - _variance_within_ten_minutes(variance, frequency_hz)
        variance[frequency_hz < self._lowest_hz] = 0
        self._slow_kernel = np.fft.fftshift(np.fft.irfft(np.sqrt(variance * _SLOW_SAMPLES / 2)))

    def slow_band(self, times_ms: np.ndarray) -> np.ndarray:
        """Return the slow gusts, with periods of 10 minutes to 2 hours, that all turbines share."""
        return self._streams.filtered_noise("slow band", times_ms, MINUTE_MS, self._slow_kernel)

    def kaimal(self, first_hour: int, speed_m_s: np.ndarray, places: int) -> np.ndarray:
        """Return Kaimal turbulence by place, hour and step, for the UTC hours from `first_hour` on.

        The places are independent. `speed_m_s` holds the mean speed of the hour before
        `first_hour`, and then that of each hour.
        """
        from scipy.fft import irfft

        frequency_hz = np.fft.rfftfreq(_SEGMENT_STEPS, STEP_S)
        advection_m_s = np.maximum(speed_m_s, 1.0)[:, None]
        time_scale_s = self._config.length_scale_m / advection_m_s
        variance = (1 + 6 * frequency_hz * time_scale_s) ** (-5 / 3)
        variance[:, [0, -1]] = 0
        within = _variance_within_ten_minutes(variance, frequency_hz)[:, None]
        variance *= self._kaimal_variance / within * (frequency_hz >= self._lowest_hz)
        if self._rotor_m:
            variance *= rotor_admittance(frequency_hz, advection_m_s, self._rotor_m)

        noise = np.empty((len(speed_m_s), places, frequency_hz.size), np.complex64)
        for hour, draws in enumerate(noise, first_hour - 1):
            random = self._streams.generator("kaimal", hour)
            random.standard_normal(dtype=np.float32, out=draws.view(np.float32))
        noise *= (np.sqrt(variance) * _SEGMENT_STEPS / 2).astype(np.float32)[:, None]
        segments = irfft(noise)

        # Sine and cosine weights keep the variance through the overlap.
        angle = np.linspace(0, np.pi / 2, _SEGMENT_STEPS - STEPS_PER_HOUR, dtype=np.float32)
        hours = segments[1:, :, :STEPS_PER_HOUR]
        hours[..., : angle.size] *= np.sin(angle)
        hours[..., : angle.size] += np.cos(angle) * segments[:-1, :, STEPS_PER_HOUR:]
        return hours.swapaxes(0, 1)
