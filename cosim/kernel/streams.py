"""Random numbers keyed by (seed, name, calendar block).

A run of one day draws the same numbers as a run of the whole year does on that day. Drawing from
one stream does not change any other.
"""

from dataclasses import dataclass
from zlib import crc32

import numpy as np

_SAMPLES_PER_BLOCK = 8192
_FFT_THRESHOLD = 4e6  # above this many multiplications, convolving by FFT is faster


@dataclass(frozen=True)
class Streams:
    """The independent, named random streams that derive from one seed."""

    seed: int

    def generator(self, name: str, block: int = 0) -> np.random.Generator:
        """Return a new generator for one block, such as an hour or a day, of the stream `name`."""
        return np.random.default_rng([crc32(name.encode()), block % 2**32, self.seed])

    def white_noise(self, name: str, first: int, count: int) -> np.ndarray:
        """Return `count` samples, from index `first`, of an endless standard normal sequence."""
        first_block, skip = divmod(first, _SAMPLES_PER_BLOCK)
        blocks = range(first_block, (first + count - 1) // _SAMPLES_PER_BLOCK + 1)
        draws = [self.generator(name, n).standard_normal(_SAMPLES_PER_BLOCK) for n in blocks]
        return np.concatenate(draws)[skip : skip + count]

    def filtered_noise(
        self, name: str, times_ms: np.ndarray, sample_ms: int, kernel: np.ndarray
    ) -> np.ndarray:
        """Return white noise convolved with `kernel`, at `times_ms`.

        The noise has one sample each `sample_ms`, and is interpolated linearly between them. A
        kernel of unit norm gives samples of unit variance.
        """
        first, last = int(times_ms.min() // sample_ms), int(times_ms.max() // sample_ms) + 1
        noise = self.white_noise(name, first - kernel.size + 1, last - first + kernel.size)
        samples = _convolved(noise, kernel)
        return np.interp(times_ms, np.arange(first, last + 1) * sample_ms, samples)


def _convolved(noise: np.ndarray, kernel: np.ndarray) -> np.ndarray:
    if noise.size * kernel.size < _FFT_THRESHOLD:
        return np.convolve(noise, kernel, "valid")
    from scipy.fft import irfft, next_fast_len, rfft  # scipy.signal takes a second to import

    size = next_fast_len(noise.size, real=True)
    return irfft(rfft(noise, size) * rfft(kernel, size), size)[kernel.size - 1 : noise.size]


def decaying_kernel(time_constant_samples: float, order: int = 1) -> np.ndarray:
    """Return the unit-norm impulse response of `order` equal first-order lags in series."""
    lag = np.arange(int(10 * time_constant_samples) + 2) / time_constant_samples
    kernel = lag ** (order - 1) * np.exp(-lag)
    return kernel / np.linalg.norm(kernel)
