"""A Gaussian process that stands in for FLORIS (Sinner et al. 2023, appendix A.1).

Its prior mean is the plant without wakes, which the turbines' curves give exactly. So it learns
the wake loss alone, and need not smooth over the steps at cut-in and cut-out.
"""

import inspect
import warnings
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from agents.assets.wind.fleet import TurbineConfig, fleet
from agents.assets.wind.plant import CURVE_SPEEDS_M_S, Plant
from agents.assets.wind.turbine import settle
from agents.assets.wind.turbulence import TurbulenceConfig, typical_intensity
from agents.assets.wind.wake_table import WakeConfig, floris_wake, no_wakes
from agents.assets.wind.wakes import mean_winds, wake_field
from agents.trading.forecast.power_curve import DIRECTIONS_DEG, SPEEDS_M_S
from cosim.jit.cache import Arrays, cached
from cosim.kernel.clock import STEP_S

_TUNING_WINDS = 500  # winds used to tune the kernel, whose cost grows with their number cubed
_BATCH = 250


class Floris:
    """The plant's FLORIS model, run at the typical turbulence intensity of each wind speed."""

    def __init__(
        self,
        given: dict[str, Any],
        wake: WakeConfig,
        turbulence: TurbulenceConfig,
        scale: ArrayLike = 1.0,
    ) -> None:
        """Build the model from a FLORIS input. `scale` multiplies each turbine's power."""
        from floris import FlorisModel

        config = given["config"]
        self._model = FlorisModel(config | {"wake": floris_wake(config["wake"], wake.name, wake.k)})
        self._has_wakes, self._turbulence, self._scale = wake.name != "none", turbulence, scale

    def power_mw(
        self, speed_m_s: np.ndarray, direction_deg: np.ndarray, *, is_waked: bool = True
    ) -> np.ndarray:
        """Return the plant's steady power in each wind, with or without wakes."""
        model, powers_w = self._model, []
        for first in range(0, len(speed_m_s), _BATCH):
            batch = slice(first, first + _BATCH)
            model.set(
                wind_speeds=speed_m_s[batch],
                wind_directions=direction_deg[batch],
                turbulence_intensities=typical_intensity(self._turbulence, speed_m_s[batch]),
            )
            (model.run if is_waked and self._has_wakes else model.run_no_wake)()
            powers_w.append((model.get_turbine_powers() * self._scale).sum(axis=1))
        return np.concatenate(powers_w) / 1e6


class Surrogate:
    """A Gaussian process of the plant's wake loss, trained on `winds` FLORIS cases and cached."""

    def __init__(
        self, plant: Plant, wake: WakeConfig, turbulence: TurbulenceConfig, winds: int
    ) -> None:
        working_m_s = CURVE_SPEEDS_M_S[plant.power_curve_mw.any(axis=0)]
        self._plant, self.range_m_s = plant, (float(working_m_s[0]), float(working_m_s[-1]))
        learnt = cached(
            _train,
            plant.floris_input,
            (wake.name, wake.k),
            turbulence.intensity,
            self.range_m_s,
            winds,
            libraries=("floris", "scikit-learn"),
            sources=[Path(inspect.getfile(each)) for each in (floris_wake, typical_intensity)],
        )
        self._gaussian_process = _gaussian_process(learnt["theta"]).fit(
            learnt["features"], learnt["loss"]
        )

    def loss_mw(self, speed_m_s: np.ndarray, direction_deg: np.ndarray) -> np.ndarray:
        """Return two rows: the expected wake loss in each wind, and its standard deviation."""
        shares = self._gaussian_process.predict(
            _features(speed_m_s, direction_deg), return_std=True
        )
        is_working = (self.range_m_s[0] <= speed_m_s) & (speed_m_s <= self.range_m_s[1])
        return np.array(shares) * is_working * self._plant.rated_mw.sum()

    def power_mw(
        self, speed_m_s: np.ndarray, direction_deg: np.ndarray, turbine: TurbineConfig
    ) -> tuple[np.ndarray, np.ndarray]:
        """Return the plant's expected power in each wind, and its standard deviation."""
        unwaked = fleet(self._plant, wake_field(self._plant, no_wakes(), STEP_S, np.inf), turbine)
        speeds_m_s, place = np.unique(speed_m_s, return_inverse=True)
        free_mw = np.array(settle(unwaked, mean_winds(speeds_m_s, 0.0, 0.1)))[place]
        loss_mw, std_mw = self.loss_mw(speed_m_s, direction_deg)
        return (free_mw - loss_mw).clip(0, free_mw), std_mw

    def table_mw(self, turbine: TurbineConfig) -> np.ndarray:
        """Return the expected power by direction and speed, as the table for a `PowerCurve`."""
        speed_m_s, direction_deg = np.meshgrid(SPEEDS_M_S, DIRECTIONS_DEG)
        power_mw, _ = self.power_mw(speed_m_s.ravel(), direction_deg.ravel(), turbine)
        return power_mw.reshape(speed_m_s.shape)


def _features(speed_m_s: np.ndarray, direction_deg: np.ndarray) -> np.ndarray:
    """Return the inputs of the Gaussian process: scaled speed, and harmonics of the direction.

    Opposite winds give similar wakes, so the doubled angle is a feature too.
    """
    angle = np.radians(direction_deg)
    turns = [part(n * angle) for n in (1, 2) for part in (np.cos, np.sin)]
    return np.column_stack([speed_m_s / 10, *turns])


def _gaussian_process(theta: np.ndarray | None = None) -> Any:
    """Return an unfitted regressor, whose kernel is fixed by `theta` if that is given."""
    from sklearn.gaussian_process import GaussianProcessRegressor, kernels

    shape = kernels.Matern([0.3, 3.0, 3.0, 0.3, 0.3], (0.01, 100), nu=2.5)
    kernel = kernels.ConstantKernel() * shape + kernels.WhiteKernel(1e-3, (1e-6, 1))
    if theta is None:
        return GaussianProcessRegressor(kernel, normalize_y=True)
    return GaussianProcessRegressor(
        kernel.clone_with_theta(theta), optimizer=None, normalize_y=True
    )


def _train(
    given: dict[str, Any],
    wake: tuple[str, float | None],
    intensity: float | None,
    range_m_s: tuple[float, float],
    winds: int,
) -> Arrays:
    """Sample the wake loss from FLORIS, as a share of rated power, and tune the kernel on it."""
    from scipy.stats import qmc
    from sklearn.exceptions import ConvergenceWarning

    along, around = qmc.Halton(2, seed=0).random(winds).T
    # Denser in light winds, where the wakes are.
    speed_m_s, direction_deg = range_m_s[0] + np.ptp(range_m_s) * along**1.5, 360 * around
    floris = Floris(given, WakeConfig(*wake), TurbulenceConfig(intensity=intensity))
    free_mw = floris.power_mw(speed_m_s, direction_deg, is_waked=False)
    loss = (free_mw - floris.power_mw(speed_m_s, direction_deg)) / free_mw.max()
    features = _features(speed_m_s, direction_deg)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ConvergenceWarning)  # a feature that does not matter
        tuned = _gaussian_process().fit(features[:_TUNING_WINDS], loss[:_TUNING_WINDS])
    return {"features": features, "loss": loss, "theta": tuned.kernel_.theta}
