"""The four packages that make up the program, and its version."""

from importlib.util import find_spec
from pathlib import Path

from cosim.errors import InputError

VERSION = "0.1.0"
HOME = Path(__file__).resolve().parents[2]
_PACKAGES = ("cosim", "agents", "grid", "scenarios")


def check_packages() -> None:
    """Three of them have common names, which a user's own files can take."""
    for name in _PACKAGES:
        spec = find_spec(name)
        if spec and spec.origin and Path(spec.origin).resolve().parent != HOME / name:
            raise InputError(
                f"{spec.origin} hides cosim's package `{name}`. "
                "Rename it, run from another folder, or install cosim in a venv of its own."
            )


def is_ours(file: str) -> bool:
    return any(Path(file).is_relative_to(HOME / name) for name in _PACKAGES)


def source_files() -> list[Path]:
    return [file for name in _PACKAGES for file in sorted((HOME / name).rglob("*.py"))]
