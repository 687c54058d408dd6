"""Find and read the columns of a table that hold prices or the regulation signal."""

import re

import numpy as np

from cosim.data.config import DEFAULT_HUB
from cosim.data.context import COLUMNS, Context
from cosim.data.layouts.hubs import MARKETS, hubs_across, names_hub, no_hub, rows_of_hub
from cosim.data.layouts.readings import Found, Readings, timed
from cosim.data.numbers import holds_numbers, read_numbers
from cosim.data.table import MissingColumnError, Table, simplified
from cosim.data.times.dates import TIME_WORD
from cosim.errors import InputError

_VALUES = {
    "price": r"price|lmp|lbmp|spp|preis|prix|precio|pris|mwh$|^actual$",
    "reg_up": r"reg(ulat...)?(price)?up|(^|\d)up(price|$)|upreg|^ru(mcpc|price|$)",
    "reg_down": r"reg(ulat...)?(price)?d(ow)?n|(^|\d)down(price|$)|downreg|^rd(mcpc|price|$)",
    "signal": r"signal|^reg[ad]|agc|^eachvalue$",
}
_NO_PRICE = r"congest|loss|energycomponent|energyprice(da|rt)|lambda|quantity|volume|mileage|adder"
_NO_PRICE += r"|(id|type|flag)$|^column"
_OTHER_KIND = r"wind|speed|signal|load|power|reg|freq|temp|generat|demand"
_CENTS_A_KWH = r"(?<![a-z])(ct|cents?|¢|[öøo]re|c|p|pence)[\W_]*(per)?[\W_]*kwh"
_CURRENCY = r"(?<![A-Z])(EUR|DKK|SEK|NOK|GBP|CHF|PLN|AUD|CAD)|[€£]"


def read_prices(table: Table, context: Context, notes: list[str]) -> Found:
    """Read the wanted hub's energy or regulation prices from a table.

    Prices per kWh are converted to prices per MWh. Another currency is noted but not converted.
    """
    table, hub_column = rows_of_hub(table, context, notes)
    readings, described = dict[str, Readings](), []
    for name in COLUMNS[context.kind]:
        rows, column = _locate(table, name, context, hub_column is not None, notes)
        label = rows.labels[column]
        factor = _per_mwh(label) or _per_mwh(table.title) or 1
        found, timing = timed(rows, {name: read_numbers(rows, column) * factor}, context, notes)
        readings |= found
        described.append(f"{name} from {label or column}{f' x {factor}' * (factor > 1)}")
        currency = re.search(_CURRENCY, f"{label} {table.title}")
        if currency and not (context.is_nordic and currency[0] in ("EUR", "€")):
            labels = "EUR" if context.is_nordic else "$ or USD"
            notes.append(
                f"its prices are in {currency[0]}, and so is all that is labelled {labels}."
            )
    if not context.is_nordic and re.search("(?i)regulating prices in .../MWh", table.title):
        notes.append("these are prices of regulating energy, but they are paid as for capacity.")
    at_hub = f", where {table.labels[hub_column]} is {context.hub}" if hub_column else ""
    return Found(readings, timing, ", ".join(described) + at_hub)


def _per_mwh(text: str) -> int | None:
    """Return the factor from the price unit in `text` to a price per MWh; None if it has none."""
    if "mw" in (text := text.lower()):
        return 1
    if "kwh" not in text:
        return None
    return 10 if re.search(_CENTS_A_KWH, text) else 1000


def read_signal(table: Table, context: Context, notes: list[str]) -> Found:
    """Read the regulation (AGC) signal from a table."""
    column = context.column(table, "signal") or table.find("signal")
    if column is None:
        columns = _numeric_columns(table)
        named = [name for name in columns if re.search(_VALUES["signal"], name)]
        unnamed = [name for name in columns if not re.search(f"price|{_OTHER_KIND}", name)]
        column = _only_column(table, named or unnamed * (len(columns) == 1), "signal", context)
    found, timing = timed(table, {"signal": read_numbers(table, column)}, context, notes)
    place, times_ms, values = found["signal"]
    if "days across" in table.form and (is_skipped := np.isnan(times_ms)).any():
        found["signal"] = Readings(place, times_ms, np.where(is_skipped, np.nan, values))
        notes.append("its values in the hour that spring skips are left out.")
    return Found(found, timing, f"signal from {table.header([column])}")


def _locate(
    table: Table, name: str, context: Context, has_hub: bool, notes: list[str]
) -> tuple[Table, str]:
    """Return the rows and the column that hold the price `name`."""
    if column := context.column(table, name):
        return table, column
    columns = [name for name in _numeric_columns(table) if _may_be_a_price(table, name)]
    columns = [n for n in columns if "forecast" not in n] or columns
    if "lmptype" in table.labels and "mw" in columns:  # CAISO's name for any value
        return table, "mw"
    if context.kind == "ancillary" and (products := _product_column(table)):
        kinds = table.text(products).unique().tolist()
        if not (kept := [kind for kind in kinds if re.search(_VALUES[name], simplified(kind))]):
            raise InputError(f"{table.name} has no row of {name} prices. Add both products.")
        priced = [n for n in columns if re.search(f"mcpc|{_VALUES['price']}", n)]
        column = _only_column(table, priced or columns, name, context)
        return table.where(table.text(products).isin(kept)), column

    if of_hub := [n for n in columns if names_hub(table.labels[n], context.hub)]:
        columns = [n for n in of_hub if table.stem(n) == simplified(context.hub)] or of_hub
    elif hubs := hubs_across(table, columns, context.kind):
        raise no_hub(table, context, hubs)
    elif context.hub != DEFAULT_HUB and not (has_hub or names_hub(table.title, context.hub)):
        note = f"it names no hub, so data.hub={context.hub} does not apply to it."
        notes += [note] * (name == "price")
    named = [n for n in columns if any(re.search(_VALUES[name], s) for s in (n, table.stem(n)))]
    if of_hub and name != "price":
        direction = name.removeprefix("reg_")
        named = named or [n for n in columns if table.stem(n).endswith(direction)]
    if not named and name == "price":
        named = [n for n in columns if of_hub or not re.search(_OTHER_KIND, n)]
        if len(named) > 1 and not of_hub and not has_hub:
            raise no_hub(table, context, [table.labels[n] for n in named])
        named = named if of_hub or len(columns) == 1 else []
        if named and not of_hub and named != ["eachvalue"]:
            notes.append(
                f"{table.header(named)}, its one column of numbers, is taken as the price."
            )
    return table, _only_column(table, _of_market(table, named, context, notes), name, context)


def _may_be_a_price(table: Table, column: str) -> bool:
    label = table.labels[column].lower()
    is_priced = re.search(r"price|lmp|per|usd|eur|[$€£]", label)
    is_quantity = re.search(r"[(\[_ ]mwh?[)\]]?$", label) and not is_priced
    return not is_quantity and not re.search(_NO_PRICE, table.stem(column))


def _numeric_columns(table: Table) -> list[str]:
    """List the numeric columns that are not part of the time.

    An empty or mistyped column is included if it has one of cosim's own names, so that the error
    for it can name the row at fault.
    """
    ours = {simplified(name) for name in _VALUES}
    columns = [name for name in table.names if name in ours or holds_numbers(table, name)]
    is_time = re.compile(rf"{TIME_WORD.pattern}|^(year|yr|month|minute|mo|dst.*|index|unnamed.*)$")
    is_value = re.compile("|".join(_VALUES.values()))
    columns = [n for n in columns if is_value.search(n) or not is_time.search(table.stem(n))]
    return [name for name in columns if table.labels[name]] or columns[-1:]


def _product_column(table: Table) -> str | None:
    """Find the column that says whether each row is for regulation up or down, if there is one."""
    for column in table.names:
        if not holds_numbers(table, column) and not TIME_WORD.search(column):
            kinds = map(simplified, table.text(column).unique()[:100].tolist())
            if any(re.search(f"{_VALUES['reg_up']}|{_VALUES['reg_down']}", k) for k in kinds):
                return column
    return None


def _of_market(table: Table, columns: list[str], context: Context, notes: list[str]) -> list[str]:
    """Narrow several price columns to those of the wanted market, then to the plainest names."""
    for kind, pattern in MARKETS.items():
        marked = [name for name in columns if re.search(pattern, table.labels[name], re.I)]
        if kind == context.kind:
            columns = marked or columns
        elif context.kind in MARKETS and marked:
            if marked == columns:
                notes.append(f"{table.header(marked)} looks like a {kind} price. Check the file.")
            columns = [name for name in columns if name not in marked] or columns
    plain = ("price", "settlementpointprice", "spp", "lmp", "regup", "regdown", "regdn")
    return [name for name in columns if table.stem(name) in plain] or columns


def _only_column(table: Table, columns: list[str], name: str, context: Context) -> str:
    """Return the only candidate in `columns`, or raise InputError if there are none or several."""
    if not columns:
        hint = context.column_remedy(name)
        raise MissingColumnError(
            f"{table.name} has no {name} column; it has: {table.header()}. {hint}"
        )
    table.single(columns[0])
    if len(columns) > 1:
        raise InputError(
            f"{table.name} has several columns that may be the {name}: {table.header(columns)}. "
            f"{context.column_remedy(name)}"
        )
    return columns[0]
