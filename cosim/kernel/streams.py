"""Random numbers keyed by (seed, name, calendar block).

A run of one day draws what a run of the whole year drew on that day, and no stream moves another.
"""

from dataclasses import dataclass
from zlib import crc32

import numpy as np

_SAMPLES_PER_BLOCK = 8192
_MOST_PRODUCTS = 4e6  # beyond which a Fourier transform convolves sooner


@dataclass(frozen=True)
class Streams:
    seed: int

    def generator(self, name: str, block: int = 0) -> np.random.Generator:
        return np.random.default_rng([crc32(name.encode()), block % 2**32, self.seed])

    def white_noise(self, name: str, first: int, count: int) -> np.ndarray:
        """Samples `first` onward of an endless standard normal sequence."""
        first_block, skip = divmod(first, _SAMPLES_PER_BLOCK)
        blocks = range(first_block, (first + count - 1) // _SAMPLES_PER_BLOCK + 1)
        draws = [self.generator(name, n).standard_normal(_SAMPLES_PER_BLOCK) for n in blocks]
        return np.concatenate(draws)[skip : skip + count]

    def filtered_noise(
        self, name: str, times_ms: np.ndarray, sample_ms: int, kernel: np.ndarray
    ) -> np.ndarray:
        """White noise of one sample each `sample_ms`, convolved with `kernel`, at `times_ms`.

        A kernel of unit norm gives samples of unit variance. Times between samples interpolate.
        """
        first, last = int(times_ms.min() // sample_ms), int(times_ms.max() // sample_ms) + 1
        noise = self.white_noise(name, first - kernel.size + 1, last - first + kernel.size)
        samples = _convolved(noise, kernel)
        return np.interp(times_ms, np.arange(first, last + 1) * sample_ms, samples)


def _convolved(noise: np.ndarray, kernel: np.ndarray) -> np.ndarray:
    if noise.size * kernel.size < _MOST_PRODUCTS:
        return np.convolve(noise, kernel, "valid")
    from scipy.fft import irfft, next_fast_len, rfft  # scipy.signal takes a second to import

    size = next_fast_len(noise.size, real=True)
    return irfft(rfft(noise, size) * rfft(kernel, size), size)[kernel.size - 1 : noise.size]


def decaying_kernel(time_constant_samples: float, order: int = 1) -> np.ndarray:
    """Unit-norm impulse response of `order` equal first-order lags in series."""
    lag = np.arange(int(10 * time_constant_samples) + 2) / time_constant_samples
    kernel = lag ** (order - 1) * np.exp(-lag)
    return kernel / np.linalg.norm(kernel)
