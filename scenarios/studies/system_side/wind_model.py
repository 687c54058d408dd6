"""Chowdhury's wind: from a record to Weibull distributions, and on to the cluster and the array."""

import numpy as np
import pandas as pd

from agents.forecast.weather import hourly_wind
from agents.wind import weibull
from agents.wind.plant import CURVE_SPEEDS_MS, CURVE_STEP_MS, Plant, load_plant
from agents.wind.states import SECTORS, SPEEDS_MS, Cluster, bin_chances, on_levels, sector_of
from agents.wind.turbine import Fleet
from agents.wind.turbulence import TurbulenceConfig, typical_intensity
from agents.wind.wake_table import wake_notes
from agents.wind.weibull import Weibull
from cosim.clock import HOUR_MS
from cosim.data import synthetic
from cosim.data.inputs import load_inputs
from cosim.recorder import Recorder, along
from cosim.streams import Streams
from grid.system.adequacy import Output
from scenarios.account import provenance
from scenarios.site import steady_fleet
from scenarios.studies.system_side.config import PlanningConfig
from scenarios.studies.system_side.setting import Setting, Wind

VARIABLES = {
    **along(
        mean_wind_speed=("m s-1", "of the record at hub height"),
        weibull_scale=("m s-1", "c, from that mean"),
        weibull_shape=("1", "k: data.weibull_k, or from a file by equation 18"),
        turbine_capacity_factor=("fraction", "of one turbine in free wind, with no outage"),
        cubic_capacity_factor=("fraction", "the same at one efficiency up to rated: equation 11"),
        cluster_capacity_factor=("fraction", "of the plant in its wakes, with no outage"),
        shortcut_capacity_factor=("fraction", "the same from each turbine's mean wind: step 4"),
        site_distance=("km", "mean, between the array's sites: equation 14"),
        site_correlation=("1", "of their winds: equation 15"),
        array_scale=("m s-1", "c of the array's wind: equation 20"),
        array_shape=("1", "its k: equation 18"),
    ),
    **along(
        "turbine",
        turbine=("1", "turbine number"),
        waked_wind_speed=("m s-1", "its mean wind"),
        waked_capacity_factor=("fraction", "its capacity factor in the wakes"),
    ),
    **along(
        "state",
        state=("fraction", "output over rated power"),
        turbine_state_chance=("fraction", "of one turbine in free wind, with its outages"),
        cluster_state_chance=("fraction", "of the cluster"),
        array_state_chance=("fraction", "of the array"),
    ),
}
_KINDS, _SAMPLES, _SHAPES = ("wind",), 200_000, (0.8, 12.0)


def model_wind(config: PlanningConfig, setting: Setting) -> tuple[Wind, Recorder]:
    plant, calendar, notes = load_plant(config.plant), setting.calendar, setting.notes
    inputs = load_inputs(config.data, calendar, Streams(config.seed), _KINDS, plant.wind_height_m)
    sources, of_wind, stand_ins = provenance(config.data, calendar, inputs, _KINDS)
    setting.sources.update(sources | ({"plant": plant.source} if plant.source else {}))
    notes += [*of_wind, *plant.notes, *wake_notes(plant, config.wake)]

    hours_ms = np.array(calendar.every(HOUR_MS))[setting.is_counted]
    speed_ms, direction_deg = hourly_wind(inputs.wind, hours_ms)
    speed_ms = np.maximum(speed_ms, 1e-3)
    speed_ms *= (config.mean_wind_ms or speed_ms.mean()) / speed_ms.mean()
    local = pd.to_datetime(hours_ms, unit="ms", utc=True).tz_convert(calendar.zone)
    period = pd.factorize(24 * local.month + local.hour)[0]
    shape = period_shape = config.data.weibull_k
    if inputs.wind.source != synthetic.SOURCE:
        relative = speed_ms / (np.bincount(period, speed_ms) / np.bincount(period))[period]
        shape, period_shape = _shape(speed_ms), _shape(relative)
    site = Weibull.of_mean(speed_ms.mean(), shape)
    array = weibull.array_wind([site] * config.array.sites, config.array.span_km)

    turbines = steady_fleet(plant, config.wake, config.turbine)
    cluster = Cluster(turbines, typical_intensity(TurbulenceConfig(), SPEEDS_MS), direction_deg)
    shares, running = np.linspace(0, 1, config.states), 1 - config.turbine_outage_rate
    levels_mw = shares * max(cluster.total_mw.max(), plant.rated_mw.sum())
    count = max(round(setting.copies * len(plant)), 1)
    by_speed = cluster.state_chances(levels_mw, count, config.turbine_outage_rate)
    by_period = [
        bin_chances(Weibull.of_cubes(speed_ms[period == n], period_shape)) @ by_speed
        for n in range(period.max() + 1)
    ]
    figures = Recorder(VARIABLES, {"turbine": range(len(plant)), "state": shares.tolist()})
    _describe_array(figures, config, array, notes)
    sampled_mw = running * _sampled_mw(config, cluster, site, float(figures["site_correlation"]))
    chances = {
        "typical_days": np.array(by_period)[period],
        "cluster": bin_chances(site) @ by_speed,
        "array": bin_chances(array) @ by_speed,
        "array_sampled": on_levels(sampled_mw, np.full(_SAMPLES, 1 / _SAMPLES), levels_mw),
    }
    outputs = {
        "hourly": Output.certain(running * cluster.output_mw(speed_ms, sector_of(direction_deg))),
        **{name: Output(levels_mw[None], np.atleast_2d(one)) for name, one in chances.items()},
    }
    figures.fill(cluster_state_chance=chances["cluster"], array_state_chance=chances["array"])
    _describe_turbines(figures, plant, turbines, cluster, site, running)
    outputs = {name: output.times(setting.copies) for name, output in outputs.items()}
    return Wind(outputs, setting.copies * plant.rated_mw.sum(), stand_ins), figures


def _shape(speed_ms: np.ndarray) -> float:
    """Within the range in which equation 18 is near the truth."""
    return float(np.clip(weibull.shape_of(max(speed_ms.std(), 1e-6), speed_ms.mean()), *_SHAPES))


def _sampled_mw(config: PlanningConfig, cluster: Cluster, site: Weibull, rho: float) -> np.ndarray:
    """The mean of the sites' powers, where the paper takes the power of their mean wind."""
    random = Streams(config.seed).generator("array")
    common, total_mw = random.standard_normal(_SAMPLES), np.zeros(_SAMPLES)
    for _ in range(config.array.sites):
        scores = rho**0.5 * common + (1 - rho) ** 0.5 * random.standard_normal(_SAMPLES)
        sector = random.choice(SECTORS, _SAMPLES, p=cluster.rose)
        total_mw += cluster.output_mw(site.at_scores(scores), sector)
    return total_mw / config.array.sites


def _describe_array(
    figures: Recorder, config: PlanningConfig, array: Weibull, notes: list[str]
) -> None:
    distance_km = weibull.mean_distance_km(config.array.sites, config.array.span_km)
    if distance_km <= weibull.CORRELATION_FROM_KM:
        notes.append(
            f"The array's sites are {distance_km:.0f} km apart on average. Equation 15 is given "
            f"only beyond {weibull.CORRELATION_FROM_KM:.0f} km."
        )
    figures.fill(
        site_distance=distance_km,
        site_correlation=weibull.correlation(distance_km),
        array_scale=array.scale_ms,
        array_shape=array.shape,
    )


def _describe_turbines(
    figures: Recorder,
    plant: Plant,
    turbines: Fleet,
    cluster: Cluster,
    site: Weibull,
    running: float,
) -> None:
    curves_mw, rated_mw = turbines.power_curves_mw[turbines.turbines["kind"]], plant.rated_mw
    share = curves_mw[0] / rated_mw[0]
    working = np.flatnonzero(share > 0)[[0, -1]] * CURVE_STEP_MS
    rated_ms = CURVE_SPEEDS_MS[(share >= 0.999).argmax()]
    wind_ms, power_mw = cluster.mean(cluster.wind_ms, site), cluster.mean(cluster.power_mw, site)
    shortcut_mw = sum(
        weibull.mean_power(Weibull.of_mean(mean_ms, site.shape), CURVE_SPEEDS_MS, curve_mw)
        for mean_ms, curve_mw in zip(wind_ms, curves_mw, strict=True)
    )
    states = on_levels(
        np.outer(np.interp(SPEEDS_MS, CURVE_SPEEDS_MS, share), [0, 1]),
        np.outer(bin_chances(site), [1 - running, running]),
        np.array(figures.coordinates["state"]),
    )
    figures.fill(
        mean_wind_speed=site.mean_ms,
        weibull_scale=site.scale_ms,
        weibull_shape=site.shape,
        turbine_capacity_factor=weibull.mean_power(site, CURVE_SPEEDS_MS, share),
        cubic_capacity_factor=weibull.cubic_capacity_factor(site, working[0], rated_ms, working[1]),
        cluster_capacity_factor=power_mw.sum() / rated_mw.sum(),
        shortcut_capacity_factor=shortcut_mw / rated_mw.sum(),
        waked_wind_speed=wind_ms,
        waked_capacity_factor=power_mw / rated_mw,
        turbine_state_chance=states,
    )
