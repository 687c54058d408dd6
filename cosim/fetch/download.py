"""Download one URL, with timeouts, a bounded number of tries and a size limit."""

import json
from collections.abc import Callable, Mapping
from contextlib import suppress
from time import monotonic, sleep
from typing import TYPE_CHECKING
from urllib.parse import urlsplit

from cosim.errors import InputError
from cosim.machine import limits
from cosim.machine.packages import VERSION

if TYPE_CHECKING:
    import requests

TRIES = 4
SILENCE_S = 30.0  # the timeout while no byte arrives from the server
_LONGEST_S = 900
_LONGEST_WAIT_S = 120
_MINUTELY_WAIT_S = 60
OnBytes = Callable[[float, int | None], None]


class RefusedError(InputError):
    """The host is unreachable or refuses requests for now, so its other files are not tried."""


class _TransientError(Exception):
    def __init__(self, cause: str, wait_s: float | None = None) -> None:
        super().__init__(cause)
        self.wait_s = wait_s


def download(
    url: str, query: Mapping[str, str], on_bytes: OnBytes, say: Callable[[str], None]
) -> bytes:
    """Return the body of a GET request, retrying transient failures after a wait.

    `on_bytes` is called with the bytes received so far and the total, if known. `say` is called
    with a message before each retry.
    """
    host, tries = urlsplit(url).netloc, 0
    while True:
        try:
            return _attempt(url, query, on_bytes)
        except _TransientError as error:
            wait_s = 2**tries if error.wait_s is None else error.wait_s
            if wait_s > _LONGEST_WAIT_S:
                raise RefusedError(f"{host} {error}, and asks for {wait_s:,.0f} s.") from error
            if (tries := tries + 1) == TRIES:
                raise RefusedError(f"{host} {error}, {TRIES} times over.") from error
            say(f"  {host} {error}. Trying again in {wait_s:.0f} s.")
            sleep(wait_s)


def _attempt(url: str, query: Mapping[str, str], on_bytes: OnBytes) -> bytes:
    import requests

    host, deadline_s, body = urlsplit(url).netloc, monotonic() + _LONGEST_S, bytearray()
    headers = {"User-Agent": f"cosim/{VERSION}"}
    try:
        with requests.get(url, query, headers=headers, stream=True, timeout=SILENCE_S) as response:
            if response.status_code != 200:
                raise _failure(host, response)
            stated = response.headers.get("Content-Length", "")
            total = int(stated) if stated.isdecimal() else None
            for piece in response.iter_content(2**14):
                body += piece
                on_bytes(len(body), total)
                if max(len(body), total or 0) > limits.INPUT_BYTES:
                    raise InputError(f"{host} sends over {limits.INPUT_BYTES / 1e9:g} GB.")
                if monotonic() > deadline_s:
                    raise RefusedError(f"{host} took over {_LONGEST_S / 60:g} minutes.")
    except requests.exceptions.SSLError as error:
        raise RefusedError(f"{host} has no certificate that this computer trusts.") from error
    except requests.exceptions.ChunkedEncodingError as error:
        raise _TransientError("cut the download short") from error
    except requests.RequestException as error:
        is_silent = isinstance(error, requests.Timeout) or "timed out" in str(error)
        cause = f"was silent for {SILENCE_S:g} s" if is_silent else "cannot be reached"
        raise _TransientError(cause) from error
    return bytes(body)


def _failure(host: str, response: "requests.Response") -> Exception:
    """Classify an HTTP error as transient, a refusal by the host, or a failure of this file."""
    from urllib3.exceptions import InvalidHeader
    from urllib3.util import Retry

    status, reason, wait_s = response.status_code, response.reason, None
    with suppress(ValueError, KeyError, TypeError):
        reason = str(json.loads(next(response.iter_content(2**14), b""))["reason"])[:200]
    cause = f"answered {status} ({reason})"
    with suppress(InvalidHeader, KeyError):
        wait_s = Retry().parse_retry_after(response.headers["Retry-After"])
    if status == 429 and wait_s is None:  # Open-Meteo names the rate limit, not a wait
        if "hourly" in reason.lower() or "daily" in reason.lower():
            return RefusedError(f"{host} {cause}.")
        wait_s = _MINUTELY_WAIT_S
    if status in (408, 429) or status >= 500:
        return _TransientError(cause, wait_s)
    return (RefusedError if status in (401, 403) else InputError)(f"{host} {cause}.")
