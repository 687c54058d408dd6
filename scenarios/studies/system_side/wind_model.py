"""The wind models of Chowdhury (1990), built from Weibull fits to a record of wind.

A cluster is the plant at one site, with its wakes. An array is the same capacity spread over
distant sites. Equation numbers are the paper's.
"""

import numpy as np
import pandas as pd

from agents.assets.wind import weibull
from agents.assets.wind.plant import CURVE_SPEEDS_M_S, CURVE_STEP_M_S, load_plant
from agents.assets.wind.states import (
    SECTORS,
    SPEEDS_M_S,
    Cluster,
    bin_probabilities,
    on_levels,
    sector_of,
)
from agents.assets.wind.turbulence import TurbulenceConfig, typical_intensity
from agents.assets.wind.wake_table import wake_notes
from agents.assets.wind.weibull import Weibull
from agents.trading.forecast.weather import hourly_wind
from cosim.data.inputs import load_inputs
from cosim.data.synthetic import SOURCE as SYNTHETIC
from cosim.kernel.clock import HOUR_MS
from cosim.kernel.recorder import Recorder, along
from cosim.kernel.streams import Streams
from grid.system.adequacy import Output
from scenarios.provenance import provenance
from scenarios.site import steady_fleet
from scenarios.studies.system_side.config import PlanningConfig
from scenarios.studies.system_side.setting import Setting, Wind

VARIABLES = {
    **along(
        mean_wind_speed=("m s-1", "mean wind speed of the record at hub height"),
        weibull_scale=("m s-1", "Weibull scale c, from mean_wind_speed"),
        weibull_shape=("1", "Weibull shape k: data.weibull_k, or from a wind file by equation 18"),
        turbine_capacity_factor=(
            "fraction",
            "capacity factor of one turbine in free wind, with no outage",
        ),
        cubic_capacity_factor=(
            "fraction",
            "capacity factor of one turbine at constant efficiency up to rated: equation 11",
        ),
        cluster_capacity_factor=(
            "fraction",
            "capacity factor of the plant in its wakes, with no outage",
        ),
        shortcut_capacity_factor=(
            "fraction",
            "capacity factor of the plant, from each turbine's mean waked wind: step 4",
        ),
        site_distance=("km", "mean distance between the array's sites: equation 14"),
        site_correlation=("1", "correlation between the winds of the array's sites: equation 15"),
        array_scale=("m s-1", "Weibull scale c of the array's wind: equation 20"),
        array_shape=("1", "Weibull shape k of the array's wind: equation 18"),
    ),
    **along(
        "turbine",
        turbine=("1", "turbine number"),
        waked_wind_speed=("m s-1", "mean wind speed at each turbine, wakes included"),
        waked_capacity_factor=("fraction", "capacity factor of each turbine, wakes included"),
    ),
    **along(
        "state",
        state=("fraction", "level of output, as a share of rated power"),
        turbine_state_chance=(
            "fraction",
            "probability of each state for one turbine in free wind, with its outages",
        ),
        cluster_state_chance=(
            "fraction",
            "probability of each state for the cluster, the plant at one site",
        ),
        array_state_chance=(
            "fraction",
            "probability of each state for the array of dispersed sites",
        ),
    ),
}
_KINDS, _SAMPLES, _SHAPES = ("wind",), 200_000, (0.8, 12.0)


class WindModel:
    """The plant's output in a record of wind. Each case is computed only when it is asked for.

    Building the model adds its sources and notes to `setting`.
    """

    def __init__(self, config: PlanningConfig, setting: Setting) -> None:
        plant, calendar, streams = load_plant(config.plant), setting.calendar, Streams(config.seed)
        self._config, self._plant, self._copies = config, plant, setting.copies
        inputs = load_inputs(config.data, calendar, streams, _KINDS, plant.wind_height_m)
        sources, notes, self._stand_ins = provenance(config.data, calendar, inputs, _KINDS)
        setting.sources.update(sources | ({"plant": plant.source} if plant.source else {}))
        setting.notes.extend([*notes, *plant.notes, *wake_notes(plant, config.wake)])

        hours_ms = np.array(calendar.every(HOUR_MS))[setting.is_counted]
        speed_m_s, direction_deg = hourly_wind(inputs.wind, hours_ms)
        speed_m_s = np.maximum(speed_m_s, 1e-3)
        speed_m_s *= (config.mean_wind_ms or speed_m_s.mean()) / speed_m_s.mean()
        local = pd.to_datetime(hours_ms, unit="ms", utc=True).tz_convert(calendar.zone)
        self._period = period = pd.factorize(24 * local.month + local.hour)[0]
        self._speed_m_s, self._sector = speed_m_s, sector_of(direction_deg)
        shape = self._period_shape = config.data.weibull_k
        if inputs.wind.source != SYNTHETIC:
            relative = speed_m_s / (np.bincount(period, speed_m_s) / np.bincount(period))[period]
            shape, self._period_shape = _shape(speed_m_s), _shape(relative)
        self._site = Weibull.of_mean(speed_m_s.mean(), shape)
        self._array = weibull.array_wind([self._site] * config.array.sites, config.array.span_km)
        self._distance_km = weibull.mean_distance_km(config.array.sites, config.array.span_km)
        if self._distance_km <= weibull.CORRELATION_FROM_KM:
            setting.notes.append(
                f"The array's sites are {self._distance_km:.0f} km apart on average. Equation 15 "
                f"is given only beyond {weibull.CORRELATION_FROM_KM:.0f} km."
            )

        self._turbines = steady_fleet(plant, config.wake, config.turbine)
        intensity = typical_intensity(TurbulenceConfig(), SPEEDS_M_S)
        self._cluster = cluster = Cluster(self._turbines, intensity, direction_deg)
        self._shares, self._running = (
            np.linspace(0, 1, config.states),
            1 - config.turbine_outage_rate,
        )
        self._levels_mw = self._shares * max(cluster.total_mw.max(), plant.rated_mw.sum())
        count = max(round(setting.copies * len(plant)), 1)
        self._by_speed = cluster.state_probabilities(
            self._levels_mw, count, config.turbine_outage_rate
        )

    def wind(self, *cases: str) -> Wind:
        """Return the output of all the plant's copies, for the case `hourly` and for `cases`."""
        chances = {
            "typical_days": self._typical_days,
            "cluster": lambda: self._chances(self._site),
            "array": lambda: self._chances(self._array),
            "array_sampled": self._sampled,
        }
        hourly_mw = self._running * self._cluster.output_mw(self._speed_m_s, self._sector)
        outputs = {"hourly": Output.certain(hourly_mw)} | {
            case: Output(self._levels_mw[None], np.atleast_2d(chances[case]())) for case in cases
        }
        outputs = {case: output.times(self._copies) for case, output in outputs.items()}
        return Wind(outputs, self._copies * self._plant.rated_mw.sum(), self._stand_ins)

    def _chances(self, wind: Weibull) -> np.ndarray:
        """Return the probability of each level of output in a Weibull wind."""
        return bin_probabilities(wind) @ self._by_speed

    def _typical_days(self) -> np.ndarray:
        """Return each hour's state probabilities, from a Weibull fit for its month and hour."""
        speeds_m_s = (self._speed_m_s[self._period == n] for n in range(self._period.max() + 1))
        by_period = [self._chances(Weibull.of_cubes(x, self._period_shape)) for x in speeds_m_s]
        return np.array(by_period)[self._period]

    def _sampled(self) -> np.ndarray:
        """Return the array's state probabilities, by Monte Carlo over correlated sites.

        This averages the sites' powers, where the paper takes the power of their mean wind.
        """
        random, sites = Streams(self._config.seed).generator("array"), self._config.array.sites
        common, total_mw = random.standard_normal(_SAMPLES), np.zeros(_SAMPLES)
        rho = weibull.correlation(self._distance_km)
        for _ in range(sites):
            scores = rho**0.5 * common + (1 - rho) ** 0.5 * random.standard_normal(_SAMPLES)
            sector = random.choice(SECTORS, _SAMPLES, p=self._cluster.rose)
            total_mw += self._cluster.output_mw(self._site.at_scores(scores), sector)
        mean_mw = self._running * (total_mw / sites)
        return on_levels(mean_mw, np.full(_SAMPLES, 1 / _SAMPLES), self._levels_mw)

    def figures(self) -> Recorder:
        """Return `VARIABLES`: the Weibull fits, capacity factors and state probabilities."""
        cluster, site, running = self._cluster, self._site, self._running
        curves_mw = self._turbines.power_curves_mw[self._turbines.turbines["kind"]]
        rated_mw = self._plant.rated_mw
        share = curves_mw[0] / rated_mw[0]
        cut_in_m_s, cut_out_m_s = np.flatnonzero(share > 0)[[0, -1]] * CURVE_STEP_M_S
        rated_m_s = CURVE_SPEEDS_M_S[(share >= 0.999).argmax()]
        wind_m_s, power_mw = (cluster.mean(x, site) for x in (cluster.wind_m_s, cluster.power_mw))
        shortcut_mw = sum(
            weibull.mean_power(Weibull.of_mean(mean_m_s, site.shape), CURVE_SPEEDS_M_S, curve_mw)
            for mean_m_s, curve_mw in zip(wind_m_s, curves_mw, strict=True)
        )
        cubic = weibull.cubic_capacity_factor(site, cut_in_m_s, rated_m_s, cut_out_m_s)
        states = on_levels(
            np.outer(np.interp(SPEEDS_M_S, CURVE_SPEEDS_M_S, share), [0, 1]),
            np.outer(bin_probabilities(site), [1 - running, running]),
            self._shares,
        )
        coordinates = {"turbine": range(len(rated_mw)), "state": self._shares.tolist()}
        figures = Recorder(VARIABLES, coordinates)
        figures.fill(
            mean_wind_speed=site.mean_m_s,
            weibull_scale=site.scale_m_s,
            weibull_shape=site.shape,
            turbine_capacity_factor=weibull.mean_power(site, CURVE_SPEEDS_M_S, share),
            cubic_capacity_factor=cubic,
            cluster_capacity_factor=power_mw.sum() / rated_mw.sum(),
            shortcut_capacity_factor=shortcut_mw / rated_mw.sum(),
            site_distance=self._distance_km,
            site_correlation=weibull.correlation(self._distance_km),
            array_scale=self._array.scale_m_s,
            array_shape=self._array.shape,
            waked_wind_speed=wind_m_s,
            waked_capacity_factor=power_mw / rated_mw,
            turbine_state_chance=states,
            cluster_state_chance=self._chances(site),
            array_state_chance=self._chances(self._array),
        )
        return figures


def _shape(speed_m_s: np.ndarray) -> float:
    """Return the Weibull shape by equation 18, clipped to the range in which that is accurate."""
    return float(np.clip(weibull.shape_of(max(speed_m_s.std(), 1e-6), speed_m_s.mean()), *_SHAPES))
