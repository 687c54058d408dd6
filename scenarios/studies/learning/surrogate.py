"""The study of a Gaussian process's error against FLORIS (Sinner et al. 2023, Figure A-1)."""

from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from agents.assets.wind.fleet import TurbineConfig
from agents.assets.wind.plant import Plant, load_plant
from agents.assets.wind.turbine import settle
from agents.assets.wind.turbulence import typical_intensity
from agents.assets.wind.wakes import mean_winds
from agents.trading.forecast.power_curve import PowerCurve
from agents.trading.forecast.surrogate import Floris, Surrogate
from cosim.kernel.agent import OnDay
from cosim.kernel.recorder import Recorder, along
from cosim.kernel.streams import Streams
from cosim.results.summary import Sections, Table, figure_row, table
from scenarios.provenance import description
from scenarios.site import steady_fleet
from scenarios.studies.learning.config import SurrogateConfig

if TYPE_CHECKING:
    import xarray
    from matplotlib.figure import Figure

Model = Callable[[np.ndarray, np.ndarray], np.ndarray]  # from speeds and directions to MW
MODELS = ("surrogate", "wake_tables", "forecast_table", "no_wakes")
VARIABLES = {
    **along(
        "model",
        model=("1", "model that stands in for FLORIS"),
        rms_error=(
            "fraction",
            "root mean square error of plant power on the held-out winds, over rated power",
            "lower",
        ),
        worst_error=(
            "fraction",
            "largest absolute error of plant power on the held-out winds, over rated power",
            "adverse",
        ),
    ),
    **along(
        coverage=(
            "fraction",
            "share of the held-out winds in which FLORIS is in the surrogate's 90% band",
        ),
    ),
    **along(
        "sample",
        sample=("1", "number of a held-out wind"),
        wind_speed=("m s-1", "speed of the held-out wind"),
        wind_direction=("degree", "direction that the held-out wind comes from"),
        floris_power=("MW", "plant power in the held-out wind, by FLORIS"),
    ),
    **along(
        "model", "sample", model_power=("MW", "plant power in the held-out wind, by each model")
    ),
    **along(
        "direction",
        direction=("degree", "direction that a wind of 9 m/s comes from"),
        rose_floris=("MW", "plant power at 9 m/s from each direction, by FLORIS"),
        rose_surrogate=("MW", "plant power at 9 m/s from each direction, by the surrogate"),
        rose_std=("MW", "standard deviation of rose_surrogate, by the surrogate's own estimate"),
    ),
}
_SPEEDS_M_S = (3.5, 15.0)  # stronger winds leave no wake loss, and would flatter every model
_ROSE_M_S, _BAND_90 = 9.0, 1.645


def held_out(config: SurrogateConfig) -> tuple[np.ndarray, np.ndarray]:
    """Draw the test winds uniformly, and return their speeds (m/s) and directions (degrees)."""
    draw = Streams(config.seed).generator("held-out winds").uniform
    return draw(*_SPEEDS_M_S, config.test_winds), draw(0, 360, config.test_winds)


def models(config: SurrogateConfig, plant: Plant) -> tuple[Floris, Surrogate, dict[str, Model]]:
    """Return FLORIS, the trained surrogate, and each of `MODELS` as a function of the wind.

    All take the wind as steady, with the turbulence intensity that is typical of its speed.
    """
    turbine, steady = TurbineConfig(), replace(config.turbulence, name="none")
    scale = plant.rated_mw / load_plant(replace(config.plant, rated_mw=None)).rated_mw
    floris = Floris(plant.floris_input, config.wake, steady, scale)
    surrogate = Surrogate(plant, config.wake, steady, config.training_winds)
    fleet = steady_fleet(plant, config.wake, turbine)

    def settled_mw(speed_m_s: np.ndarray, direction_deg: np.ndarray) -> np.ndarray:
        winds = mean_winds(speed_m_s, direction_deg, typical_intensity(steady, speed_m_s))
        return np.array([settle(fleet, winds[n : n + 1])[0] for n in range(len(winds))])

    found: dict[str, Model] = {
        "surrogate": lambda speed_m_s, from_deg: surrogate.power_mw(speed_m_s, from_deg, turbine)[
            0
        ],
        "wake_tables": settled_mw,
        "forecast_table": PowerCurve(fleet, steady).power_mw,
        "no_wakes": lambda *winds: floris.power_mw(*winds, is_waked=False),
    }
    return floris, surrogate, found


def simulate(config: SurrogateConfig, on_day: OnDay) -> "xarray.Dataset":
    """Train the surrogate, and score it and the other models against FLORIS on held-out winds."""
    plant, winds = load_plant(config.plant), held_out(config)
    floris, surrogate, by_name = models(config, plant)
    around_deg, rated_mw = np.arange(360.0), plant.rated_mw.sum()
    coordinates = {"model": MODELS, "sample": range(config.test_winds)}
    result = Recorder(VARIABLES, coordinates | {"direction": around_deg.tolist()})
    true_mw, power_mw = floris.power_mw(*winds), np.array([by_name[m](*winds) for m in MODELS])
    error = (power_mw - true_mw) / rated_mw
    rose = np.full_like(around_deg, _ROSE_M_S), around_deg
    rose_mw, std_mw = surrogate.power_mw(*rose, TurbineConfig())
    result.fill(
        rms_error=np.sqrt(np.mean(error**2, axis=1)),
        worst_error=abs(error).max(axis=1),
        coverage=np.mean(abs(power_mw[0] - true_mw) <= _BAND_90 * surrogate.loss_mw(*winds)[1]),
        wind_speed=winds[0],
        wind_direction=winds[1],
        floris_power=true_mw,
        model_power=power_mw,
        rose_floris=floris.power_mw(*rose),
        rose_surrogate=rose_mw,
        rose_std=std_mw,
    )
    on_day(1, 1)
    subject = f"{len(plant)} turbines, trained on {config.training_winds:,} winds"
    note = "The held-out winds are steady, from {:g} to {:g} m/s and all round.".format(
        *_SPEEDS_M_S
    )
    return result.dataset(description(config, subject, plant, {}, [note]))


def sections(result: "xarray.Dataset") -> Sections:
    """Return the summary's sections: each model's error, and the coverage of the 90% band."""
    columns = {"rms_error": ("rms", ".3%"), "worst_error": ("worst", ".2%")}
    return {
        "Error against FLORIS, over rated power": table(result, "model", columns),
        "The surrogate's own doubt": Table([figure_row(result, "inside its 90% band", "coverage")]),
    }


def draw(result: "xarray.Dataset", figure: "Figure") -> None:
    """Plot plant power against wind direction, and the models' errors against wind speed."""
    rose, errors = figure.subplots(2)
    band_mw = _BAND_90 * result.rose_std
    edges_mw = result.rose_surrogate - band_mw, result.rose_surrogate + band_mw
    rose.fill_between(result.direction, *edges_mw, color="C1", alpha=0.3, label="its 90% band")
    rose.plot(result.direction, result.rose_floris, "C0", label="FLORIS")
    rose.plot(result.direction, result.rose_surrogate, "C1--", label="surrogate")
    rose.set(title=f"Plant power at {_ROSE_M_S:g} m/s", xlabel="wind from (degrees)", ylabel="MW")
    for name, colour in zip(MODELS, ("C1", "C2", "C4"), strict=False):
        error_mw = result.model_power.sel(model=name) - result.floris_power
        errors.plot(result.wind_speed, error_mw, ".", color=colour, ms=3, alpha=0.6, label=name)
    errors.set(title="Less FLORIS, on held-out winds", xlabel="wind speed (m/s)", ylabel="MW")
    for axes in (rose, errors):
        axes.margins(y=0.2)
        axes.legend(ncols=3, loc="upper right", markerscale=3)
