"""The `fetch` command."""

import argparse
import re
from collections.abc import Callable

from cosim.errors import InputError
from cosim.fetch import routes
from cosim.machine.files import expanded
from cosim.machine.packages import check_packages


def fetch(words: list[str], say: Callable[[str], None]) -> None:
    """Download the year of prices and wind that the command's words ask for."""
    # out=FOLDER, as a run takes it, is the same as --out.
    given = _parser().parse_args([re.sub("^out=", "--out=", word) for word in words])
    years = routes.years()
    if not (match := re.fullmatch(r"ercot_(\d{4})", given.name)) or int(match[1]) not in years:
        raise InputError(
            f"fetch {given.name} is unknown. Give ercot_{years[0]} to ercot_{years[-1]}."
        )
    if not (abs(given.latitude) <= 90 and abs(given.longitude) <= 180):
        raise InputError(
            f"--latitude {given.latitude:g} --longitude {given.longitude:g} is no place. "
            "Give degrees north (-90 to 90) and east (-180 to 180)."
        )
    urls = [url.rstrip("/") for url in (given.ercot_url, given.open_meteo_url)]
    for url in urls:
        if not re.fullmatch(r"https?://[\w.-]+(:\d{1,5})?(/\S*)?", url):
            raise InputError(f"{url} is no address. Write it as {routes.ERCOT_URL}.")
    check_packages()
    from cosim.fetch.folder import Order, fill
    from cosim.results.file import check_folder

    folder = expanded(given.out or f"data/{given.name}")
    check_folder(str(folder))
    say("\n".join(routes.TERMS) + "\n")
    command = fill(Order(int(match[1]), folder, (given.latitude, given.longitude), *urls), say)
    say(f"\nRun on them with:\n  {command}")


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="python -m cosim fetch",
        description="Download a year of ERCOT's day-ahead, real-time and ancillary prices, and "
        "of ERA5 wind from Open-Meteo. Files that are there already are left alone.",
        allow_abbrev=False,
    )
    add = parser.add_argument
    add("name", metavar="ercot_YEAR", help=f"any year from {routes.FIRST_YEAR}")
    add("--out", metavar="FOLDER", help="default data/ercot_YEAR")
    add("--latitude", type=float, default=32.5, metavar="DEG", help="of the wind (default 32.5)")
    add("--longitude", type=float, default=-100.0, metavar="DEG", help="east (default -100)")
    add("--ercot-url", default=routes.ERCOT_URL, metavar="URL", help="of a mirror")
    add("--open-meteo-url", default=routes.OPEN_METEO_URL, metavar="URL", help="of a mirror")
    return parser
