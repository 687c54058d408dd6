"""What a config puts behind the point of connection: its assets, their inputs and their costs."""

from pathlib import Path
from typing import NamedTuple

from agents.assets.asset import Asset, generation_in
from agents.assets.losses import kept_share
from agents.assets.profile.asset import Profile
from agents.assets.solar.asset import Solar
from agents.assets.wind.no_turbines import no_turbines
from agents.assets.wind.plant import Plant, load_plant
from cosim.data.context import WINDS
from cosim.data.inputs import Inputs, load_inputs
from cosim.data.series import Series
from cosim.errors import InputError
from cosim.kernel.clock import Calendar
from cosim.kernel.streams import Streams
from scenarios.finance.economics import Cost
from scenarios.market.variables import AGENTS, BUILT_IN_ASSETS, VARIABLES
from scenarios.schema import BenchConfig, RunConfig

_NO_SERIES = Series({}, 0, "")  # the test bench plays no record


class Project(NamedTuple):
    """A site's turbines, its assets beside them and the battery, and the inputs that it read."""

    plant: Plant
    assets: list[Asset]
    inputs: Inputs
    kinds: tuple[str, ...]  # those of `inputs` that are used

    @property
    def generation_mw(self) -> dict[str, float]:
        """The rated power of wind and of solar."""
        sizes_mw = {"wind": float(self.plant.rated_mw.sum()), "solar": 0.0}
        return sizes_mw | {asset.name: asset.rated_mw for asset in generation_in(self.assets)}

    def costs(self, config: RunConfig) -> list[Cost]:
        """Return the size and costs of every asset but the battery."""
        keys, sizes_mw = config.economics, self.generation_mw
        return [
            Cost(sizes_mw["wind"], keys.wind_cost_per_kw, keys.wind_running_per_kw_year),
            Cost(sizes_mw["solar"], keys.solar_cost_per_kw, keys.solar_running_per_kw_year),
            *(
                Cost(own.rated_mw or 0.0, own.cost_per_kw, own.running_per_kw_year)
                for own in config.assets.values()
            ),
        ]


def load_project(
    config: RunConfig, calendar: Calendar, kinds: tuple[str, ...] = Inputs._fields
) -> Project:
    """Build the config's assets, and read those of the `kinds` of input that they need."""
    plant, streams, assets = _plant(config), Streams(config.seed), _own_assets(config)
    if config.solar.ac_mw:
        from agents.assets.solar.resource import solar_share

        share = solar_share(config.solar, config.data, calendar, streams)
        assets.insert(0, Solar(config.solar, share, streams))
    if config.data.wind_power:
        from agents.assets.profile.record import production_record

        record = production_record(config.data, config.plant.capacity_mw, calendar)
        assets.insert(0, Profile(*record))
    kinds = tuple(kind for kind in kinds if len(plant) or kind not in WINDS)
    inputs = load_inputs(config.data, calendar, streams, kinds, plant.wind_height_m)
    return Project(plant, assets, inputs, kinds)


def bench_site(config: BenchConfig) -> tuple[Plant, list[Asset]]:
    """Return the turbines and the other generation that stand on the test bench."""
    plant, assets = _plant(config), list[Asset]()
    if config.data.wind_power:
        if not config.plant.capacity_mw:
            raise InputError(
                f"{config.name} tests the plant of {Path(config.data.wind_power).name} at its "
                "rating. Give that as plant.capacity_mw."
            )
        assets.append(Profile(_NO_SERIES, config.plant.capacity_mw))
    if config.solar.ac_mw:
        assets.append(Solar(config.solar, _NO_SERIES, Streams(config.seed)))
    return plant, assets


def _plant(config: RunConfig | BenchConfig) -> Plant:
    """Return the site's turbines, of which there may be none if it has something else."""
    if config.data.wind_power:
        for name in ("layout", "turbine", "floris_file"):
            if getattr(config.plant, name):
                raise InputError(
                    f"data.wind_power takes the place of turbines, and plant.{name} gives some. "
                    "Leave one of the two out."
                )
        return no_turbines()
    if config.plant.turbines():
        return load_plant(config.plant)
    if not (config.solar.ac_mw or config.battery.size[0]):
        raise InputError(
            "This site has no turbines, no solar and no battery in service. Give plant.rows, "
            "solar.ac_mw, or battery.power_mw and battery.energy_mwh, above 0."
        )
    return no_turbines()


def _own_assets(config: RunConfig) -> list[Asset]:
    """Return the user's own assets, each with an inverter of as many MVA as it has MW."""
    assets = []
    for name, own in config.assets.items():
        if own._target_ is None:
            continue
        if not own.rated_mw:
            raise InputError(f"assets.{name} has no rating. Give assets.{name}.rated_mw.")
        if config.offer.name != "optimal":
            raise InputError(
                f"assets.{name} needs a trader that plans it, and offer={config.offer.name} "
                "plans none. Give offer=optimal."
            )
        assets.append(asset := Asset(name, own.rated_mw, own.rated_mw))
        if name in (*BUILT_IN_ASSETS, AGENTS) or asset.variables().keys() & VARIABLES:
            raise InputError(f"assets.{name}: cosim uses the name {name} itself. Choose another.")
    return assets


def site_notes(config: RunConfig, project: Project) -> list[str]:
    """Return notes on what the site's assets rest on, and on their keys that changed nothing."""
    battery, has_turbines, is_record = config.battery, len(project.plant), config.data.wind_power
    has_losses = kept_share(config.losses) < 1 or config.losses.electrical > 0
    is_alone = not any(project.generation_mw.values())
    notes = {
        "losses=none leaves out availability, own use, soiling and the like, so energy and revenue "
        "are too high. losses=typical takes the 14% that a real plant loses to them.": (
            has_turbines and not has_losses
        ),
        "The cloud swings within the periods of the solar series are synthetic.": (
            config.solar.ac_mw and config.solar.cloud_swing
        ),
        "data.solar changed nothing: it needs solar.ac_mw above 0.": (
            config.data.solar and not config.solar.ac_mw
        ),
        "The record is smooth within its periods, with no gusts, which flatters its tracking. It "
        "is forecast from its own past days, with no weather model.": is_record,
        "A record is taken to be net of all losses, so losses.* changed nothing.": (
            is_record and has_losses
        ),
        "losses.* are those of turbines, so they changed nothing. Solar's are in its profile, or "
        "in solar.loss_share.": has_losses
        and config.solar.ac_mw
        and not (has_turbines or is_record),
        f"offer={config.offer.name} trades only generation, so the battery stands idle. Give "
        "offer=optimal.": is_alone and config.offer.name not in ("optimal", "own"),
        "plant.capacity_mw changed nothing: it is the rating of data.wind_power.": (
            config.plant.capacity_mw and not is_record
        ),
        "outages.rate and losses.availability both take energy. If they stand for the same "
        "faults, set one of them to 0.": (
            has_turbines and config.outages.rate and config.losses.availability
        ),
        f"battery.duration_h gives {battery.nameplate[1]:g} MWh, in place of battery.energy_mwh.": (
            battery.duration_h is not None and battery.nameplate[1] != battery.energy_mwh
        ),
        "The battery is a price taker whose every offer clears, which earns more than real ones "
        "did.": is_alone,
        "The bound with hindsight knows nothing of your own assets.": (
            len(project.assets) > len(generation_in(project.assets))
        ),
    }
    return [note for note, applies in notes.items() if applies]
