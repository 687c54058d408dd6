"""Select the rows or columns of a price table that belong to one hub and one market."""

import re

from cosim.data.context import Context
from cosim.data.numbers import holds_numbers
from cosim.data.table import MissingColumnError, Table
from cosim.errors import InputError, nearest

_HUBS = ["settlementpoint", "settlementpointname", "location", "locationname", "pnodename", "node"]
_HUBS += ["pricearea", "biddingzone", "hub", "zone", "area", "name", "settlementlocation"]
MARKETS = {
    "day_ahead": r"day.?ahead|(?<![a-z])dam?(lmp|spp|price)?(?![a-z])",
    "real_time": r"real.?time|(?<![a-z])rtm?(lmp|spp|price)?(?![a-z])",
}
_ERCOT_HUB = r"(?i)(?<![a-z])(?:HB|LZ)_[A-Z]+"
_HUB_IN_WORDS = r"(?i)^(north|south|west|houston|panhandle)[\W_]+(?:hub|lmp|spp|price)"


def rows_of_hub(table: Table, context: Context, notes: list[str]) -> tuple[Table, str | None]:
    """Keep the rows of the wanted hub, and return them with the column that names the hubs.

    The column is None if no column holds the hub's name. Raises MissingColumnError if the table is
    for other hubs only.
    """
    hub = context.hub.strip().upper()
    if column := context.column(table, "hub"):
        columns = [column]
    else:
        columns = [name for name in _HUBS if name in table.labels]
        columns = [name for name in columns if table.sample(name)]
        columns += [n for n in table.names if n not in columns and not holds_numbers(table, n)]
    for column in columns:
        names = table.text(column).str.upper().str.removeprefix("BZN|")
        if (is_hub := names == hub.removeprefix("BZN|")).any():
            return _one_price_a_time(table.where(is_hub), context, notes), column
    known = [name for name in columns if name in _HUBS or context.given("hub")]
    known += [name for name in columns if re.match(_ERCOT_HUB, "".join(table.sample(name)[:1]))]
    hubs = table.text(known[0]).unique().tolist() if known else re.findall(_ERCOT_HUB, table.title)
    is_named = any(
        names_hub(text, hub) for text in (table.title * (not known), *table.labels.values())
    )
    # Regulation prices are system-wide, so a file with a single location is accepted for any hub.
    if len(hubs) > (context.kind == "ancillary") and not is_named:
        raise no_hub(table, context, hubs)
    return _one_price_a_time(table, context, notes), None


def _one_price_a_time(table: Table, context: Context, notes: list[str]) -> Table:
    """Drop the rows of price components, energy-weighted prices and the other market."""
    wanted = {"settlementpointtype": "(?!.*EW$)", "lmptype": "LMP$", "value": "LMP$"}
    wanted |= dict.fromkeys(("market", "marketrunid"), f".*({MARKETS.get(context.kind, '')})")
    for column in (name for name in table.names if name in wanted):
        kinds = table.text(column).unique().tolist() if not holds_numbers(table, column) else []
        if kept := [kind for kind in kinds if re.match(wanted[column], kind, re.I)]:
            table = table.where(table.text(column).isin(kept))
        elif kinds and re.search("|".join(MARKETS.values()), kinds[0], re.I):
            notes.append(f"its {table.labels[column]} is {kinds[0]}, not {context.kind}. Check it.")
    return table


def names_hub(label: str, hub: str) -> bool:
    """Return whether a header or title mentions `hub`, ignoring case and punctuation."""
    label = re.sub(_HUB_IN_WORDS, r"\g<0> HB_\1", label)
    pattern = r"[\W_]*".join(map(re.escape, re.findall(r"[^\W_]+", hub)))
    return bool(pattern and re.search(rf"(?<![^\W_]){pattern}(?![^\W_])", label, re.I))


def hubs_across(table: Table, columns: list[str], kind: str) -> list[str]:
    """List the hubs that the headers of `columns` name, in a table with columns for each hub."""
    pattern = _ERCOT_HUB + r"|^[A-Z]{2}\d?(?= (?:up|down)$)" * (kind == "ancillary")
    labels = [re.sub(_HUB_IN_WORDS, r"HB_\1 ", table.labels[name]) for name in columns]
    hubs = [match[0].upper() for label in labels if (match := re.search(pattern, label))]
    return list(dict.fromkeys(hubs))


def no_hub(table: Table, context: Context, hubs: list[str]) -> InputError:
    """Return the error for a table that lacks the wanted hub, suggesting the nearest of `hubs`."""
    return MissingColumnError(
        f"{table.name} has no data.hub={context.hub}. {nearest(context.hub, hubs)}"
    )
