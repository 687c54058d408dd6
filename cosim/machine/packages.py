"""The program's version, and the location of the four packages that make it up."""

from importlib.util import find_spec
from pathlib import Path

from cosim.errors import InputError

VERSION = "0.1.0"
HOME = Path(__file__).resolve().parents[2]
_PACKAGES = ("cosim", "agents", "grid", "scenarios")


def check_packages() -> None:
    """Refuse to run if another module shadows one of cosim's packages.

    `agents`, `grid` and `scenarios` are common names, which a user's own files may also have.
    """
    for name in _PACKAGES:
        spec = find_spec(name)
        if spec and spec.origin and Path(spec.origin).resolve().parent != HOME / name:
            raise InputError(
                f"{spec.origin} hides cosim's package `{name}`. "
                "Rename it, run from another folder, or install cosim in a venv of its own."
            )


def is_ours(file: str) -> bool:
    """Return whether a file lies in one of cosim's four packages."""
    return any(Path(file).is_relative_to(HOME / name) for name in _PACKAGES)


def source_files() -> list[Path]:
    """List the Python files of all four packages, in a fixed order."""
    return [file for name in _PACKAGES for file in sorted((HOME / name).rglob("*.py"))]
