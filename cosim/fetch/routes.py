"""The requests that get a year's prices from ERCOT and a year's wind from Open-Meteo."""

import json
from collections.abc import Callable, Mapping
from datetime import UTC, date, datetime, timedelta

from cosim.errors import InputError

ERCOT_URL = "https://www.ercot.com"
OPEN_METEO_URL = "https://archive-api.open-meteo.com"
FIRST_YEAR = 2011
TERMS = (
    "Prices: ERCOT's public reports, under the terms of use at www.ercot.com/help/terms.",
    "Wind: ERA5 (Copernicus and ECMWF) through Open-Meteo.com, CC BY 4.0. Its free service is "
    "for non-commercial use only: open-meteo.com/en/terms.",
)
REPORTS = {
    "day_ahead": (13060, "NP4-180-ER"),
    "real_time": (13061, "NP6-785-ER"),
    "ancillary": (13091, "NP4-181-ER"),
}
_ERA5_DELAY = timedelta(6)
Get = Callable[[str, Mapping[str, str]], bytes]


def years() -> range:
    """Return the years that can be fetched, up to and including the current one."""
    return range(FIRST_YEAR, date.today().year + 1)


def ercot_year(get: Get, base_url: str, kind: str, year: int) -> bytes:
    """Download the most recently published zip of ERCOT's prices of one kind for `year`."""
    number, report = REPORTS[kind]
    listed = get(f"{base_url}/misapp/servlets/IceDocListJsonWS", {"reportTypeId": str(number)})
    try:
        entries = json.loads(listed)["ListDocsByRptTypeRes"].get("DocumentList") or []
        documents = [entry["Document"] for entry in entries]
        of_year = [
            document
            for document in documents
            if f"{year}.zip" in document.get("ConstructedName", "")
            or document.get("FriendlyName", "").endswith(f"_{year}")
        ]
        latest = max(of_year, key=_published, default=None)
        if latest is None:
            raise InputError(f"ERCOT lists {len(documents)} files of {report}, none for {year}.")
        query = {"doclookupId": str(latest["DocID"])}
    except (ValueError, KeyError, TypeError, AttributeError) as error:
        raise InputError(f"ERCOT's answer is not its list of {report} files.") from error
    return get(f"{base_url}/misdownload/servlets/mirDownload", query)


def _published(document: Mapping[str, str]) -> datetime:
    moment = datetime.fromisoformat(document["PublishDate"])
    return moment.replace(tzinfo=moment.tzinfo or UTC)


def wind_dates(year: int) -> tuple[date, date]:
    """Return the first and the last date of the wind to download for `year`.

    The span starts in the previous December, as history for the forecast. It ends after the market
    year's last hour, or on the latest date that ERA5 has.
    """
    return date(year - 1, 12, 1), min(date(year + 1, 1, 2), date.today() - _ERA5_DELAY)


def wind_year(get: Get, base_url: str, site_deg: tuple[float, float], year: int) -> bytes:
    """Download a year of hourly ERA5 wind at 100 m from Open-Meteo, as CSV in m/s and UTC."""
    first, last = wind_dates(year)
    query = {
        "latitude": str(site_deg[0]),
        "longitude": str(site_deg[1]),
        "start_date": str(first),
        "end_date": str(last),
        "hourly": "wind_speed_100m,wind_direction_100m",
        "wind_speed_unit": "ms",
        "models": "era5",
        "timezone": "GMT",
        "format": "csv",
    }
    return get(f"{base_url}/v1/archive", query)
