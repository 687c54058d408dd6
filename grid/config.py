"""The config keys that choose and size the plant's network."""

from dataclasses import dataclass

from cosim.config.keys import key, path_key

COLLECTOR, ENDK = "collector", "endk"
GENERATION_MARGIN = 1.2  # MVA of transformer for each MW of generation
_IDLE_MVA = 0.01  # for a transformer that carries nothing, so that it loses next to nothing


@dataclass
class GridConfig:
    """The `grid.*` keys: the network, the plant's buses in it, and its equipment and voltages."""

    net: str | None = path_key(
        "network: `collector`, `endk` (a reconstruction) or pandapower JSON; unset: `collector`",
        (COLLECTOR, ENDK),
    )
    poc_bus: str = key(
        "POC", "bus of the point of connection (POC) in a network file, by name or index"
    )
    turbine_buses: str = key(
        "WT*", "turbines' buses in a network file: a pattern, or comma-separated names or indices"
    )
    battery_bus: str | None = key(None, "battery's bus in a network file; unset: the POC")
    asset_bus: str | None = key(
        None, "bus of the solar plant and your own assets in a network file; unset: the battery's"
    )
    export_limit_mw: float | None = key(
        None, "most power that all assets together may export at the POC; unset: no limit", 0, 1e5
    )
    import_limit_mw: float | None = key(
        None, "most power that all assets together may import at the POC; unset: no limit", 0, 1e5
    )
    frequency_hz: float | None = key(
        None, "nominal grid frequency; unset: 60, or 50 for `endk`, or the network file's", 45, 65
    )
    collector_kv: float = key(
        34.5, "nominal voltage of the cables in the `collector` network", 10, 150
    )
    poc_kv: float = key(138.0, "nominal voltage at the POC of the `collector` network", 10, 800)
    transformer_mva: float | None = key(
        None,
        "main transformer's rating; unset: 1.2 times generation, or 1.1 times all assets if more",
        0.1,
        1e5,
    )
    cable_km: float | None = key(
        None,
        "length of the export cable from transformer to POC; unset: 0, or 50 for `endk`",
        0,
        500,
    )
    short_circuit_ratio: float | None = key(
        None,
        "grid's fault level over the main transformer's MVA; unset: 10, or `endk`'s own",
        2,
        1e4,
    )
    shunt_mvar: float = key(
        0.0,
        "rating of a shunt capacitor on the plant's side of the POC; negative: a reactor",
        -1e4,
        1e4,
    )
    tap_voltage_pu: float | None = key(
        None,
        "low-side voltage set point of the main transformer's tap changer; unset: fixed taps",
        0.8,
        1.2,
    )
    tap_delay_s: float = key(60.0, "delay before each step of the tap changer", 0, 3600)
    voltage_pu: float = key(1.0, "factor on the voltage of the grid's sources", 0.8, 1.2)
    voltage_band_pu: float = key(
        0.05, "deviation from 1 pu beyond which a bus voltage is reported", 0, 0.5
    )


def transformer_mva(config: GridConfig, generation_mw: float, others_mw: float) -> float:
    """Return the main transformer's rating: the config's, or else one sized for what it carries."""
    sized_mva = max(GENERATION_MARGIN * generation_mw, 1.1 * (generation_mw + others_mw))
    return config.transformer_mva or sized_mva or _IDLE_MVA
