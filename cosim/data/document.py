"""Read a user's YAML file as text with line numbers, so that errors can name the line.

Values stay text until they are asked for, because YAML's own typing reads 12:30 as 750.
"""

from collections.abc import Collection
from math import inf, isfinite
from pathlib import Path

import numpy as np
import yaml

from cosim.data.text_file import decode
from cosim.errors import InputError, cause_of, nearest


class Entry:
    """A value, list or mapping in a YAML file, which knows its file and line."""

    def __init__(self, path: Path, node: yaml.Node, name: str = "") -> None:
        self.path, self._node, self._name = path, node, name

    @property
    def place(self) -> str:
        """The file and line of this entry, for error messages."""
        return f"{self.path}, line {self._node.start_mark.line + 1}"

    def mistake(self, text: str) -> InputError:
        """Return an InputError that puts this entry's file and line before `text`."""
        return InputError(f"{self.place}: {text}")

    @property
    def is_list(self) -> bool:
        """Whether this entry is a YAML list."""
        return isinstance(self._node, yaml.SequenceNode)

    def items(self) -> list["Entry"]:
        """Return the entries of a list. Raises InputError if this entry is not a list."""
        if not self.is_list:
            raise self.mistake(f"{self._name or 'this'} is no list. Begin each item with a dash.")
        return [Entry(self.path, node, self._name) for node in self._node.value]

    def fields(
        self, required: Collection[str] = (), optional: Collection[str] | None = None
    ) -> dict[str, "Entry"]:
        """Return the entries of a mapping by name, refusing missing, repeated and unknown names.

        If `optional` is None, no name counts as unknown. YAML merge keys (`<<`) are followed.
        """
        if not isinstance(self._node, yaml.MappingNode):
            raise self.mistake(f"{self._name or 'this'} has no names. Write it as name: value.")
        found: dict[str, Entry] = {}
        merged: dict[str, Entry] = {}
        for name_node, node in self._node.value:
            label = Entry(self.path, name_node)
            entry = Entry(self.path, node, name := label.text())
            if name == "<<":
                for part in entry.items() if entry.is_list else [entry]:
                    merged = part.fields((), optional and [*required, *optional]) | merged
                continue
            if name in found:
                raise label.mistake(f"{name} is there twice. Remove or rename one.")
            if optional is not None and name not in (known := [*required, *optional]):
                raise label.mistake(f"{name} is unknown here. {nearest(name, known)}")
            found[name] = entry
        if missing := [name for name in required if name not in merged | found]:
            raise self.mistake(f"{', '.join(missing)} is missing. Add it.")
        return merged | found

    def text(self, choices: Collection[str] = ()) -> str:
        """Return a single non-empty value as text. It must be among `choices`, if any are given."""
        if not isinstance(self._node, yaml.ScalarNode) or not self._node.value.strip():
            raise self.mistake(f"{self._name or 'this'} needs one value. Give it.")
        text = " ".join(self._node.value.split())
        if choices and text not in choices:
            raise self.mistake(f"{self._name} cannot be {text}. {nearest(text, choices)}")
        return text

    def number(self, low: float = -inf, high: float = inf) -> float:
        """Return a single value as a finite number from `low` to `high`."""
        try:
            value = float(self.text())
        except ValueError:
            value = np.nan
        if not (low <= value <= high and isfinite(value)):
            span = f" from {low:g} to {high:g}" if high < inf else f" of {low:g} or more"
            raise self.mistake(
                f"{self._name} cannot be {self.text()}. Give a number{span * (low > -inf)}."
            )
        return value

    def rows(self, *ranges: tuple[float, float]) -> np.ndarray:
        """Return a list of two or more rows of numbers as a 2-D array.

        `ranges` gives the (low, high) limits of each column. The first column must never fall, and
        must not be constant.
        """
        rows = [row.items() if row.is_list else [] for row in self.items()]
        if len(rows) < 2 or any(len(row) != len(ranges) for row in rows):
            raise self.mistake(
                f"{self._name} needs two or more rows of {len(ranges)} numbers, each in brackets."
            )
        table = np.array(
            [[x.number(*span) for x, span in zip(row, ranges, strict=True)] for row in rows]
        )
        if (np.diff(table[:, 0]) < 0).any() or not np.ptp(table[:, 0]):
            raise self.mistake(f"the first numbers of {self._name} do not rise. Sort its rows.")
        return table


def read_document(path: Path, content: bytes) -> Entry:
    """Parse the bytes of a YAML file, and return its top-level entry."""
    try:
        node = yaml.compose(decode(str(path), content), yaml.BaseLoader)
    except yaml.YAMLError as error:
        mark, problem = getattr(error, "problem_mark", None), getattr(error, "problem", error)
        place = f"{path}, line {mark.line + 1}" if mark else path
        cause = cause_of(problem)
        raise InputError(f"{place}: this is no YAML ({cause}). Check its layout.") from error
    if node is None:
        raise InputError(f"{path} is empty. Check that it was saved.")
    return Entry(path, node)
