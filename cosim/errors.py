"""The one error that users see without a traceback."""

import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from difflib import get_close_matches
from typing import NoReturn

OUT_OF_MEMORY = "Out of memory. Lower days, trace.hours or the number of turbines."


class InputError(Exception):
    """A mistake in a command, a config or an input file.

    Its text says where the mistake is, what is wrong, and what to do. Several mistakes of one
    command each have a line. If a user's own class raised, that exception is its `__cause__`.

    Examples
    --------
    >>> try:
    ...     cosim.run("ercot_2019", {"wake": "gaus"})
    ... except cosim.InputError as error:
    ...     print(error)
    wake=gaus is unknown. Did you mean gauss?
    """


class Mistakes(list[str]):
    """The messages of a command's mistakes, gathered so that they can be reported together."""

    @contextmanager
    def noted(self) -> Iterator[None]:
        """Add the message of an `InputError` from the block, and carry on after the block."""
        try:
            yield
        except InputError as error:
            self.append(str(error))

    def stop(self, *last: str) -> NoReturn:
        """Raise the messages so far, and these last ones, as one `InputError`."""
        raise InputError("\n".join([*self, *last]))


def nearest(word: str, choices: Iterable[str]) -> str:
    """Return a sentence that offers the choice most like `word`, or else lists the choices."""
    by_lower_case = {choice.lower(): choice for choice in choices}
    likeness = 0.8 if len(word) < 4 and word.isalpha() else 0.6  # kph is no misspelt mph
    if close := get_close_matches(word.lower(), by_lower_case, 1, likeness):
        return f"Did you mean {by_lower_case[close[0]]}?"
    names = list(by_lower_case.values())
    return f"Choose from: {', '.join(names[:20])}{', ...' if len(names) > 20 else '.'}"


def cause_of(error: object) -> str:
    """Return a library's error message on one line."""
    return " ".join(str(error).split())


def printable(text: str) -> str:
    """Escape control characters, so that text from a file cannot steer the terminal."""
    return re.sub(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]", lambda match: repr(match[0])[1:-1], text)
