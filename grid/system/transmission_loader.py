"""Loading the transmission system that a config names, from the cache where it can."""

import json
from pathlib import Path

from cosim.errors import InputError, nearest
from cosim.jit.cache import Arrays, cached
from cosim.machine.files import fingerprint, read_input
from grid.power_flow import quiet
from grid.system import rts79
from grid.system.transmission import (
    TEST_BUS,
    Branches,
    Generators,
    Transmission,
    TransmissionConfig,
)


def transmission(config: TransmissionConfig) -> Transmission:
    """Return the transmission system that `config` names, converting its net unless cached."""
    source, content = rts79.NAME, b""
    if config.is_own:
        content = read_input("system.net", path := Path(str(config.net)))
        source = fingerprint(path, content)

    def market_net(*_key: object) -> Arrays:
        from grid.system.net_reader import described

        with quiet():
            return described(config, content)

    folder = Path(__file__).parent
    stored = cached(
        market_net,
        source,
        config.must_run_share,
        config.ramp_per_min,
        config.cost_step_per_mwh,
        libraries=("pandapower",),
        sources=[folder / "net_reader.py", folder / "net_offers.py", folder / "rts79.py"],
    )
    places, indices, notes = json.loads(str(stored["details"]))
    branches = Branches(*(stored[f"branch_{name}"] for name in Branches._fields))
    return Transmission(
        stored["buses"],
        stored["load_mw"],
        stored["fixed_mw"],
        branches._replace(limit_mw=config.line_share * branches.limit_mw),
        Generators(*(stored[f"generator_{name}"] for name in Generators._fields)),
        _plant_bus(config, places, indices, notes),
        source,
        notes,
    )


def _plant_bus(
    config: TransmissionConfig,
    places: dict[str, int],
    indices: dict[str, int],
    notes: list[str],
) -> int:
    """Return the position of the plant's bus, reading `system.bus` as a name before an index."""
    if config.bus is None and config.is_own:
        raise InputError(
            f"Say where the plant joins {config.net}, with system.bus=NAME. {nearest('', places)}"
        )
    if (word := config.bus or TEST_BUS) not in places | indices:
        raise InputError(f"system.bus={word} is no live bus of the net. {nearest(word, places)}")
    bus = (indices | places)[word]
    if config.is_own and indices.get(word, bus) != bus:
        own, other = (
            next(name for name, place in names.items() if place == wanted)
            for names, wanted in ((indices, bus), (places, indices[word]))
        )
        notes.append(
            f"system.bus={word} is taken as a name, whose index is {own}. For the bus with the "
            f"index {word}, give system.bus={other}."
        )
    return bus
