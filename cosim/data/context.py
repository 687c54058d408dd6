"""The settings that a reader needs to interpret one input file."""

import re
from typing import NamedTuple
from zoneinfo import ZoneInfo

from cosim.data.config import DEFAULT_HUB, PROFILES, DataConfig
from cosim.data.table import Table, simplified
from cosim.errors import InputError, nearest

PRICES = ("day_ahead", "real_time", "ancillary")
WINDS = ("wind", "wind_forecast")
COLUMNS = {
    "day_ahead": ("price",),
    "real_time": ("price",),
    "ancillary": ("reg_up", "reg_down"),
    "wind": ("wind_speed", "wind_direction"),
    "wind_forecast": ("wind_speed", "wind_direction"),
    "agc": ("signal",),
    "power": ("power",),
    "load": ("load",),
    "solar": ("share",),
    "wind_power": ("power",),
}
_FURTHER_ROLES = dict.fromkeys(PRICES, ("hub",)) | {
    "wind": ("turbulence_intensity", "temperature", "pressure", "air_density"),
    "solar": ("power", "ghi", "dni", "dhi", "poa", "temperature", "wind_speed"),
}
DEFAULT_HEIGHT_M = 90.0


class Context(NamedTuple):
    """The kind of an input, and the user's settings for what its file does not state."""

    kind: str
    hub: str = DEFAULT_HUB
    zone: ZoneInfo = ZoneInfo("UTC")  # the market's time zone
    marks: str = "auto"  # what a time stamp marks: start, end or auto
    file_zone: str | None = None
    is_local: bool = False  # whether times that show no zone are on the market's clock
    may_be_standard: bool = False  # whether times that ignore clock changes are standard time
    dates: str = "auto"
    columns: str | None = None
    height_m: float = DEFAULT_HEIGHT_M  # the hub height, to which wind is scaled
    file_height_m: float | None = None
    shear: float | None = None
    unit: str = "auto"
    stuck_h: float = DataConfig.stuck_h
    site_deg: tuple[float | None, float | None] = (None, None)
    is_nordic: bool = False  # whether to expect euros, and prices of regulating energy
    capacity_mw: float | None = None  # the rating of the plant whose record the file is
    ignores_offsets: bool = False  # whether `file_zone` overrules the times' own UTC offsets

    @classmethod
    def of(cls, kind: str, config: DataConfig, zone: ZoneInfo, height_m: float) -> "Context":
        """Build the context for one kind of input from the `data.*` keys.

        The context is part of the cache key of the parsed file. Settings that do not affect `kind`
        are left out, so that changing them does not cause the file to be parsed again.
        """
        context = cls(
            kind,
            zone=zone,
            file_zone=getattr(config, f"{kind}_timezone", None),
            dates=config.dates,
            columns=getattr(config, f"{kind}_columns", None),
        )
        if kind in PRICES:
            return context._replace(hub=config.hub, marks=getattr(config, f"{kind}_stamps"))
        if kind in PROFILES:
            return context._replace(marks=getattr(config, f"{kind}_stamps"))
        if kind in WINDS:
            return context._replace(
                height_m=height_m,
                file_height_m=config.wind_height_m,
                shear=config.wind_shear,
                unit=config.wind_unit,
                stuck_h=config.stuck_h,
                site_deg=(config.latitude_deg, config.longitude_deg),
            )
        return context

    def zone_remedy(self) -> str:
        """Return the clause of an error or note that says how to state the file's time zone."""
        if self.kind in COLUMNS:
            return f"give data.{self.kind}_timezone=ZONE, such as UTC, UTC-6 or {self.zone}"
        return "give each time its UTC offset"

    def column_remedy(self, role: str) -> str:
        """Return the sentence of an error that says how to name the column for `role`."""
        if self.kind in COLUMNS:
            return f"Name it with data.{self.kind}_columns={role}:NAME."
        return f"Name it {role}."

    def given(self, role: str) -> str | None:
        """Return the name that `data.<kind>_columns` gives for `role`, or None.

        The key's value looks like `time:Datum;price:Preis`.
        """
        if not self.columns:
            return None
        roles = ["time", "hour", *COLUMNS[self.kind], "sheet", *_FURTHER_ROLES.get(self.kind, ())]
        start, *parts = re.split(r"(?:^|[;,])\s*(\w+)\s*[:=]", self.columns)
        names = dict(zip(parts[::2], map(str.strip, parts[1::2]), strict=True))
        key = f"data.{self.kind}_columns"
        if start or not all(names.values()):
            raise InputError(f"{key}={self.columns} is unclear. Write it as {roles[2]}:NAME.")
        for unknown in names.keys() - set(roles):
            raise InputError(f"{key} has no part {unknown}. {nearest(unknown, roles)}")
        return names.get(role)

    def column(self, table: Table, role: str) -> str | None:
        """Return the column that the user named for `role`, or None if none was named.

        Raises InputError if the table has no such column.
        """
        if (label := self.given(role)) is None:
            return None
        if column := table.find(simplified(label)):
            return column
        choices = [text or name for name, text in table.labels.items()]
        raise InputError(
            f"data.{self.kind}_columns: {table.name} has no column {label}. "
            + nearest(label, choices)
        )
