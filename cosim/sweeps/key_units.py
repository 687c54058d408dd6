"""The unit of a swept key, which its name ends in."""

import re

_UNITS = {
    "per_kw_year": "USD/kW/year",
    "per_kwh": "USD/kWh",
    "per_kw": "USD/kW",
    "eur_per_mwh": "EUR/MWh",
    "eur": "EUR",
    "per_mwh": "USD/MWh",
    "per_mmbtu": "USD/MMBtu",
    "per_mw_h": "USD/MW/h",
    "mileage_price": "USD/MW",
    "mw_per_min": "MW min-1",
    "per_min": "min-1",
    "mvar_per_s": "Mvar/s",
    "deg_per_s": "degree s-1",
    "per_s": "s-1",
    "per_day": "day-1",
    "rad_s": "rad s-1",
    "mwh": "MWh",
    "mw": "MW",
    "kwh": "kWh",
    "kw": "kW",
    "mva": "MVA",
    "mvar": "Mvar",
    "kv": "kV",
    "hz": "Hz",
    "km": "km",
    "deg": "degree",
    "pu": "pu",
    "d": "rotor diameters",
    "ms": "m s-1",
    "m": "m",
    "s": "s",
    "min": "min",
    "(h|hours?)": "h",
    "days": "day",
    "years": "year",
}


def key_unit(name: str) -> str:
    """Return the unit that a key's suffix stands for, or "1" if it has none."""
    return next((unit for end, unit in _UNITS.items() if re.search(f"(^|[._]){end}$", name)), "1")
