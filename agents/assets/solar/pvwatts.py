"""From weather to AC output, by pvlib's implementation of the PVWatts models.

Dobos (2014), PVWatts Version 5 Manual, NREL/TP-6A20-62641. As in pvlib's `ModelChain.with_pvwatts`,
the cells' temperature comes from the Sandia model.
"""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from agents.assets.solar.config import SolarConfig

INVERTER_EFFICIENCY = 0.96
USUAL_AIR = {"temperature": 20.0, "wind_speed": 0.0}  # pvlib's, in Celsius and m/s
_OPEN_RACK = {"a": -3.56, "b": -0.075, "deltaT": 3}  # Sandia's, for glass on a polymer backsheet


class Place(NamedTuple):
    """Where the panels stand."""

    latitude_deg: float
    longitude_deg: float
    elevation_m: float = 0.0


def ac_share(
    times_ms: np.ndarray, weather: Mapping[str, np.ndarray], place: Place, config: SolarConfig
) -> np.ndarray:
    """Return AC output over the AC rating at the given UTC times, after losses and clipping.

    `weather` has irradiance in W/m2: `ghi`, `dni` and `dhi` as far as they are known, or else `poa`
    on the panels' plane. It may also have `temperature` in Celsius and `wind_speed` in m/s.
    """
    import pvlib

    air = USUAL_AIR | dict(weather)
    if "poa" in weather:
        plane_w_m2 = absorbed_w_m2 = weather["poa"]
    else:
        plane_w_m2, absorbed_w_m2 = _on_the_panels(times_ms, air, place, config)
    cells_c = pvlib.temperature.sapm_cell(
        plane_w_m2, air["temperature"], air["wind_speed"], **_OPEN_RACK
    )
    dc_share = pvlib.pvsystem.pvwatts_dc(
        absorbed_w_m2, cells_c, config.dc_ratio, config.temperature_coefficient
    )
    dc_share = np.maximum(dc_share, 0) * (1 - config.loss_share)
    share = pvlib.inverter.pvwatts(dc_share, 1 / INVERTER_EFFICIENCY, INVERTER_EFFICIENCY)
    return np.clip(share, 0, 1)


def _on_the_panels(
    times_ms: np.ndarray, weather: Mapping[str, Any], place: Place, config: SolarConfig
) -> tuple[np.ndarray, np.ndarray]:
    """Return the irradiance on the panels (Perez), and the part that their glass lets through."""
    import pandas as pd
    import pvlib

    times = pd.to_datetime(times_ms.astype(np.int64), unit="ms", utc=True)
    sun = pvlib.solarposition.get_solarposition(times, *place)
    zenith_deg, azimuth_deg = sun["apparent_zenith"].to_numpy(), sun["azimuth"].to_numpy()
    ghi, dni, dhi = _components(weather, sun["zenith"].to_numpy(), times.dayofyear.to_numpy())
    if config.mounting == "tracking":
        turned = pvlib.tracking.singleaxis(
            zenith_deg, azimuth_deg, max_angle=config.max_rotation_deg, gcr=config.ground_cover
        )
        panels_deg = [np.nan_to_num(turned[name]) for name in ("surface_tilt", "surface_azimuth")]
    else:
        to_equator_deg = 180.0 * (place.latitude_deg >= 0)
        facing_deg = to_equator_deg if config.azimuth_deg is None else config.azimuth_deg
        panels_deg = [np.array(config.tilt_deg), np.array(facing_deg)]
    angles_deg = (*panels_deg, zenith_deg, azimuth_deg)
    with np.errstate(divide="ignore", invalid="ignore"):  # Perez divides by the diffuse light
        plane = pvlib.irradiance.get_total_irradiance(
            *angles_deg,
            dni,
            ghi,
            dhi,
            dni_extra=pvlib.irradiance.get_extra_radiation(times).to_numpy(),
            albedo=config.albedo,
            model="perez",
        )
    direct = np.nan_to_num(plane["poa_direct"])
    diffuse = np.nan_to_num(plane["poa_sky_diffuse"]) + plane["poa_ground_diffuse"]
    return direct + diffuse, direct * pvlib.iam.physical(
        pvlib.irradiance.aoi(*angles_deg)
    ) + diffuse


def _components(
    weather: Mapping[str, Any], zenith_deg: np.ndarray, day_of_year: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Complete global, direct and diffuse irradiance: from the other two, or by Erbs' model."""
    import pvlib

    ghi, dni, dhi = (weather.get(name, np.nan * zenith_deg) for name in ("ghi", "dni", "dhi"))
    height = np.cos(np.radians(zenith_deg)).clip(0)
    ghi = np.nan_to_num(np.where(np.isnan(ghi), dni * height + dhi, ghi))
    dhi = np.where(np.isnan(dhi), (ghi - dni * height).clip(0), dhi)
    dhi = np.where(np.isnan(dhi), pvlib.irradiance.erbs(ghi, zenith_deg, day_of_year)["dhi"], dhi)
    is_up = zenith_deg < 87  # nearer the horizon, dividing by the sun's height magnifies errors
    closing = np.divide((ghi - dhi).clip(0), height, out=np.zeros_like(ghi), where=is_up)
    return ghi, np.where(np.isnan(dni), closing.clip(max=1100), dni), dhi
