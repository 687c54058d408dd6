"""The reader of a user's pandapower net, which also finds the plant's buses in it."""

from collections.abc import Iterator
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Any

from cosim.data.text_file import decode
from cosim.errors import InputError, cause_of, nearest
from grid.config import GridConfig
from grid.net import OVERLOOKED_ENDS, PlantBuses, names_in, plant_buses

_BUILT_IN_KEYS = ("collector_kv", "poc_kv", "transformer_mva", "cable_km", "short_circuit_ratio")


def read_net(
    config: GridConfig, content: bytes, turbines: int, notes: list[str]
) -> tuple[Any, PlantBuses]:
    """Parse the user's net, and return it with the buses of the POC and of the site's assets.

    Generators already on the plant's buses, and the net's controllers, are dropped. Buses joined by
    closed ideal switches are merged. Remarks for the user are appended to `notes`.
    """
    path = Path(str(config.net))
    net = parsed_net("grid.net", path, content)
    if config.frequency_hz not in (None, net.f_hz):
        raise InputError(
            f"{path} is a net of {net.f_hz:g} Hz, and grid.frequency_hz={config.frequency_hz:g}. "
            "Leave the key out, or change the file's f_hz."
        )
    poc = _one_bus(net, path, "poc_bus", config.poc_bus)
    buses = _buses(net, path, "turbine_buses", config.turbine_buses) if turbines else []
    if turbines and turbines % len(buses):
        raise InputError(
            f"grid.turbine_buses={config.turbine_buses} gives {len(buses)} buses of {path}, for "
            f"{turbines} turbines. Each bus takes an equal number: change that key, or the plant."
        )
    battery = _one_bus(net, path, "battery_bus", config.battery_bus) if config.battery_bus else poc
    assets = _one_bus(net, path, "asset_bus", config.asset_bus) if config.asset_bus else battery
    _drop_stand_ins(net, {*buses, battery, assets} - {poc}, notes)
    merged = _merge_switched_buses(net, poc)
    poc, battery, assets, *buses = (merged.get(bus, bus) for bus in (poc, battery, assets, *buses))
    notes += unused_key_notes(config, _BUILT_IN_KEYS)
    _drop_controllers(net, notes)
    shared = [bus for bus in buses for _ in range(turbines // len(buses))]
    sockets = PlantBuses(poc, shared, battery, assets)
    notes += _net_warnings(net, sockets)
    return net, sockets


def unused_key_notes(config: GridConfig, names: tuple[str, ...]) -> list[str]:
    """Return a note for each of these inapplicable `grid` keys that differs from its default."""
    changed = [name for name in names if getattr(config, name) != getattr(GridConfig, name)]
    return [f"grid.{name} does not apply to this net, so it changed nothing." for name in changed]


def parsed_net(name: str, path: Path, content: bytes) -> Any:
    """Parse a pandapower JSON file. `name` is the config key that an error message blames."""
    import pandapower as pp

    try:
        net = pp.from_json_string(decode(str(path), content), convert=True)
        if isinstance(net, pp.pandapowerNet) and len(net.bus):
            return net
        cause = "it has no buses"
    except Exception as error:  # pandapower reports a bad file with many kinds of exception
        cause = cause_of(error)[:200]
    raise InputError(
        f"{name}: {path} is no pandapower net ({cause}). Save one with pandapower.to_json."
    )


def _buses(net: Any, path: Path, name: str, text: str) -> list[int]:
    """Return the buses that a comma-separated list selects.

    Each word is tried as a name, then as a pattern, then as an index. A word's matches come in the
    order of the bus table.
    """
    names = dict(zip(net.bus.index.tolist(), names_in(net, "bus"), strict=True))
    found: list[int] = []
    for word in [text] if text in names.values() else map(str.strip, text.split(",")):
        matches = (
            [bus for bus in names if names[bus] == word]
            or [bus for bus in names if fnmatchcase(names[bus], word)]
            or [bus for bus in names if str(bus) == word]
        )
        if not matches:
            raise InputError(
                f"grid.{name}={text}: {path} has no bus {word}. {nearest(word, names.values())}"
            )
        found += matches
    return found


def _one_bus(net: Any, path: Path, name: str, text: str) -> int:
    first, *others = _buses(net, path, name, text)
    if others:
        raise InputError(
            f"grid.{name}={text} fits {1 + len(others)} buses of {path}. "
            f"Give the index of one, such as {first}."
        )
    return first


def _drop_stand_ins(net: Any, buses: set[int], notes: list[str]) -> None:
    """Drop the file's own generators and storage on these buses, for the plant to replace."""
    dropped = 0
    for table in ("sgen", "gen", "storage"):
        is_ours = net[table].bus.isin(buses)
        net[table], dropped = net[table][~is_ours], dropped + is_ours.sum()
    if dropped:
        notes.append(f"The simulated plant replaces the {dropped} generators on its buses.")


def _merge_switched_buses(net: Any, poc: int) -> dict[int, int]:
    """Merge the buses that closed ideal switches join, since such a switch has no flow to meter.

    Returns a map from each removed bus to the bus that replaced it.
    """
    from pandapower.toolbox import fuse_buses

    merged: dict[int, int] = {}
    while (is_closed := (net.switch.et == "b") & net.switch.closed & ~(net.switch.z_ohm > 0)).any():
        ends = net.switch.loc[is_closed, ["bus", "element"]].iloc[0].tolist()
        net.switch = net.switch.drop(is_closed.idxmax())
        kept, lost = sorted(ends, key=lambda bus: bus != poc)
        if kept != lost and net.bus.in_service[ends].all():
            for table, end in OVERLOOKED_ENDS:
                net[table].loc[net[table][end] == lost, end] = kept
            fuse_buses(net, kept, lost)
            merged = {old: kept if new == lost else new for old, new in merged.items()}
            merged[lost] = kept
    return merged


def _drop_controllers(net: Any, notes: list[str]) -> None:
    if net.controller.in_service.any():
        notes.append(
            "The net's own controllers are not run. grid.tap_voltage_pu moves the plant's taps."
        )
    net.controller = net.controller.iloc[:0]


def _net_warnings(net: Any, sockets: PlantBuses) -> Iterator[str]:
    """Yield a note for each feature of the net that may distort the plant's results."""
    inside = plant_buses(net, sockets)

    def within(table: str) -> Any:
        return net[table][net[table].bus.isin(inside) & net[table].in_service]

    made_mw, used_mw = (
        sum(within(table).p_mw @ within(table).scaling for table in tables)
        for tables in (("sgen", "gen"), ("load", "storage"))
    )
    if made_mw or used_mw:
        yield (
            f"Inside the POC the net has {made_mw:g} MW of other generation and {used_mw:g} MW of "
            "load. Both are metered as the plant's, and count in its electrical loss."
        )
    if len(within("gen")) or len(within("svc")) or len(within("ssc")):
        yield (
            "Something inside the POC holds its own voltage, and works against reactive control. "
            "The 4 s equivalent cannot follow it: check meter_error, or make it a shunt."
        )
    if (net.ext_grid.bus[net.ext_grid.in_service] == sockets.poc).any():
        yield (
            "An ext_grid stands on the POC, so nothing can move its voltage, whatever its "
            "s_sc_max_mva. Put the grid's impedance between them."
        )
