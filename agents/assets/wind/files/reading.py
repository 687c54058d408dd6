"""Open the files that describe a plant, and keep a record of them."""

import hashlib
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import yaml

from cosim.data.sources import File, unpacked
from cosim.data.text_file import decode
from cosim.errors import InputError, cause_of
from cosim.machine.files import fingerprint, read_input

_DEEPEST_INCLUDE = 8
_UNREAD_SECTIONS = ("site", "attributes", "simulation_output", "scada_data")  # of windIO


class IncompleteError(InputError):
    """The files are sound, but a run needs a curve or a size that nothing gives."""


@dataclass
class Reading:
    """The files that were read for one plant, and the notes for the user on how."""

    contents: dict[Path, bytes] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)

    def source(self) -> str:
        """Return the files' names and SHA-256. For several, that is taken over their digests."""
        if len(self.contents) < 2:
            return "".join(fingerprint(*pair) for pair in self.contents.items())
        *others, last = self.contents
        digests = b"".join(hashlib.sha256(content).digest() for content in self.contents.values())
        return ", ".join([*(path.name for path in others), fingerprint(last, digests)])

    def note(self, name: str, text: str) -> None:
        """Add a note on the file of this name, unless it is there already."""
        if (note := f"{Path(name).name}: {text}") not in self.notes:
            self.notes.append(note)

    def file(self, key: str, path: Path) -> File:
        """Read a file, or the one file in an archive. `key` is the config key that errors blame."""
        content = self.contents[path] = read_input(key, path)
        file, *others = unpacked(File(str(path), content))
        if others:
            raise InputError(f"{key}: {path} holds several files. Unpack it, and give one.")
        if not file.content.strip():
            raise InputError(f"{key}: {path} is empty. Check that it was saved whole.")
        return file

    def yaml(self, key: str, path: Path, depth: int = 0) -> Any:
        """Read a YAML file, with the files that it names by `!include`."""
        if depth > _DEEPEST_INCLUDE:
            raise InputError(f"{key}: {path} includes itself. Remove that !include.")

        class Loader(yaml.SafeLoader):
            pass

        Loader.add_constructor("tag:yaml.org,2002:int", _whole_number)
        Loader.add_constructor(
            "!include", lambda _, node: self.yaml(key, path.parent / str(node.value), depth + 1)
        )
        text = decode(*self.file(key, path))
        try:
            loader = Loader(text)
            if isinstance(root := loader.get_single_node(), yaml.MappingNode):
                root.value = [pair for pair in root.value if pair[0].value not in _UNREAD_SECTIONS]
            return loader.construct_document(root) if root else None
        except (yaml.YAMLError, ValueError, RecursionError) as error:
            cause = cause_of(error).replace(' in "<unicode string>",', " at")
            raise InputError(f"{key}: {path} is not valid YAML: {cause}. Correct it.") from error


def is_yaml(path: Path) -> bool:
    """Return whether a file's name marks it as YAML."""
    return path.suffix.lower() in (".yaml", ".yml")


def opening(file: File) -> bytes:
    """Return a file's first character that is not blank, in any Unicode encoding."""
    return file.content[:400].lstrip(b"\xef\xbb\xbf\xff\xfe\0 \t\r\n")[:1]


def _whole_number(loader: yaml.SafeLoader, node: Any) -> int | str:
    """Keep a name such as 010 as text, where YAML would read the octal number 8."""
    number = loader.construct_yaml_int(node)
    return number if str(number) == node.value else node.value
