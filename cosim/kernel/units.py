"""The units of result variables, as people write them and as the CF conventions do."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import xarray

# CF takes its units from UDUNITS, which knows no watt-hour, no var and no money.
_UDUNITS = {
    "MWh": "MW h",
    "Mvar": "MV A",
    "Mvar/s": "MV A s-1",
    "USD/kvar/year": "kV-1 A-1 year-1",
    "USD/Mvarh": "MV-1 A-1 h-1",
    "MVA": "MV A",
    **dict.fromkeys(("USD", "EUR", "fraction", "pu", "rotor diameters"), "1"),
    "USD/MW": "MW-1",
    "USD/kW": "kW-1",
    "USD/kWh": "kW-1 h-1",
    "USD/kW/year": "kW-1 year-1",
    "USD/year": "year-1",
    "USD/MWh": "MW-1 h-1",
    "USD/MW/h": "MW-1 h-1",
    "EUR/MWh": "MW-1 h-1",
    "MWh/MW/h": "1",
    "USD/h": "h-1",
    "MMBtu": "1e6 Btu",
    "USD/MMBtu": "1e-6 Btu-1",
}


def unit_attributes(unit: str) -> dict[str, str]:
    """Return the CF attributes for a unit.

    Where CF spells the unit differently, `unit_label` keeps the usual spelling.
    """
    if unit == "UTC":
        return {"standard_name": "time", "units_metadata": "leap_seconds: none"}
    return {"units": _UDUNITS[unit], "unit_label": unit} if unit in _UDUNITS else {"units": unit}


def unit_of(variable: "xarray.DataArray") -> str:
    """Return a variable's unit in its usual spelling, or an empty string for a pure number."""
    unit = variable.attrs.get("unit_label", variable.attrs.get("units", "1"))
    return "" if unit == "1" else unit
