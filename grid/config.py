"""Which network the plant stands on."""

from dataclasses import dataclass

from cosim.config.keys import key, path_key

COLLECTOR, ENDK = "collector", "endk"


@dataclass
class GridConfig:
    net: str | None = path_key(
        "`collector`, `endk` (a reconstruction) or a pandapower JSON file; unset: `collector`",
        (COLLECTOR, ENDK),
    )
    poc_bus: str = key("POC", "in a file: the point of connection (POC), by name or index")
    turbine_buses: str = key("WT*", "in a file: a pattern, or names or indices with commas")
    battery_bus: str | None = key(None, "in a file: where the battery stands; unset: at the POC")
    frequency_hz: float | None = key(None, "nominal; unset: 60, `endk`'s 50, or the file's", 45, 65)
    collector_kv: float = key(34.5, "voltage of `collector`'s cables", 10, 150)
    poc_kv: float = key(138.0, "voltage at its POC", 10, 800)
    transformer_mva: float | None = key(
        None, "unset: 1.2 times the turbines, or 1.1 times turbines and battery if more", 0.1, 1e5
    )
    cable_km: float | None = key(None, "from transformer to POC; unset: 0, or `endk`'s 50", 0, 500)
    short_circuit_ratio: float | None = key(
        None, "grid's fault level over the transformer's MVA; unset: 10, or `endk`'s own", 2, 1e4
    )
    shunt_mvar: float = key(0.0, "a capacitor just inside the POC; negative: a reactor", -1e4, 1e4)
    tap_voltage_pu: float | None = key(
        None, "that the main transformer's taps hold on its low side; unset: they rest", 0.8, 1.2
    )
    tap_delay_s: float = key(60.0, "wait before each move of the taps", 0, 3600)
    voltage_pu: float = key(1.0, "factor on the voltage of the grid's sources", 0.8, 1.2)
    voltage_band_pu: float = key(0.05, "a bus further than this from 1 pu is reported", 0, 0.5)


def transformer_mva(config: GridConfig, wind_mw: float, battery_mw: float) -> float:
    return config.transformer_mva or max(1.2 * wind_mw, 1.1 * (wind_mw + battery_mw))
