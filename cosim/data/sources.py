"""Resolve a file, folder or glob pattern to the data files in it, and unpack archives."""

import glob
import gzip
import hashlib
import io
import os
import zipfile
import zlib
from collections.abc import Iterator
from lzma import LZMAError
from pathlib import Path, PurePosixPath
from typing import NamedTuple

from cosim.errors import InputError
from cosim.machine import limits
from cosim.machine.files import check_size, fingerprint, read_input

ZIP_MARK, _GZIP_MARK = b"PK\x03\x04", b"\x1f\x8b"
_ZIP_ERRORS = (
    zipfile.BadZipFile,
    zlib.error,
    LZMAError,
    EOFError,
    OSError,
    RuntimeError,
    ValueError,
)
_WORKBOOK_PARTS = {"[Content_Types].xml", "xl/workbook.xml", "xl/workbook.bin", "content.xml"}
_SUFFIXES = {".csv", ".tsv", ".txt", ".dat", ".srw", ".json", ".xls", ".xlsx", ".xlsm", ".xlsb"}
_SUFFIXES |= {".ods", ".parquet", ".nc", ".nc4", ".epw", ".zip", ".gz"}
_NOT_DATA = (".", "~$", "readme", "license", "licence")
_MAX_NESTING = 3  # archives within archives


class File(NamedTuple):
    """A file's content, with the name by which messages refer to it."""

    name: str
    content: bytes


def paths_of(path: Path) -> list[Path]:
    """List the files that a path means: itself, a folder's data files or a pattern's matches."""
    if os.path.isdir(path):  # noqa: PTH112 (never raises)
        return sorted(file for file in path.iterdir() if _is_data(file.name) and file.is_file())
    if os.path.lexists(path) or not any(sign in str(path) for sign in "*?["):
        return [path]
    # An existing folder is taken literally, even if its name has wildcard characters.
    root = next(parent for parent in path.parents if os.path.isdir(parent))  # noqa: PTH112
    matches = glob.glob(str(path.relative_to(root)), root_dir=root, recursive=True)  # noqa: PTH207
    return [root / name for name in sorted(matches) if (root / name).is_file()]


def read_files(key: str, path: Path) -> tuple[list[File], str]:
    """Read every file that `path` means, and return them with the input's name and SHA-256.

    For several files, the SHA-256 is taken over their digests. `key` names the input in errors.
    """
    try:
        paths = paths_of(path)
        if paths == [path]:
            content = read_input(key, path)
            return [File(str(path), content)], fingerprint(path, content)
        check_size(key, path, sum(file.stat().st_size for file in paths))
    except OSError as error:
        raise InputError(f"{key}: cannot read {path}: {error.strerror}. Check the path.") from error
    if not paths:
        raise InputError(f"{key}: there is no data file in {path}. Check the path.")
    _check_count(str(path), len(paths))
    files = [File(str(file), read_input(key, file)) for file in paths]
    return files, fingerprint(path, b"".join(hashlib.sha256(f.content).digest() for f in files))


def unpacked(file: File) -> Iterator[File]:
    """Yield the data files in a zip or gzip archive, or the file itself if it is not an archive.

    A workbook is a zip archive too. It stays packed, but its unpacked size counts toward the limit.
    """
    bytes_left = limits.UNPACKED_BYTES

    def take(size: int) -> None:
        nonlocal bytes_left
        if (bytes_left := bytes_left - size) < 0:
            raise InputError(
                f"{file.name} unpacks to more than the limit of {limits.UNPACKED_BYTES / 1e9:g} GB."
                " Give only the places and dates that the run needs."
            )

    def members(name: str, content: bytes, depth: int) -> Iterator[File]:
        if not content.startswith((ZIP_MARK, _GZIP_MARK)):
            yield File(name, content)
        elif depth == _MAX_NESTING:
            raise InputError(f"{name} lies within {depth} archives. Unpack them.")
        elif content.startswith(_GZIP_MARK):
            with gzip.open(io.BytesIO(content)) as stream:  # gzip states no reliable size
                while piece := stream.read(2**20):
                    take(len(piece))
            yield from members(name, gzip.decompress(content), depth + 1)
        else:
            archive = zipfile.ZipFile(io.BytesIO(content))
            _check_count(name, len(archive.filelist))
            take(sum(entry.file_size for entry in archive.filelist))
            if _WORKBOOK_PARTS.intersection(archive.namelist()):
                yield File(name, content)
                return
            entries = [e for e in archive.filelist if _is_data(PurePosixPath(e.filename).name)]
            if not entries:
                raise InputError(f"{name} holds no CSV, Excel, Parquet or NetCDF file. Check it.")
            for entry in sorted(entries, key=lambda entry: entry.filename):
                with archive.open(entry) as stream:
                    inner = stream.read(entry.file_size + 1)
                yield from members(f"{name}, {entry.filename}", inner, depth + 1)

    try:
        yield from members(*file, 0)
    except _ZIP_ERRORS as error:
        raise InputError(
            f"{file.name} cannot be unpacked ({error}). Download or save it again, whole and "
            "with no password."
        ) from error


def _is_data(name: str) -> bool:
    return Path(name).suffix.lower() in _SUFFIXES and not name.lower().startswith(_NOT_DATA)


def _check_count(name: str, count: int) -> None:
    if count > limits.FILES:
        raise InputError(
            f"{name} holds {count:,} files; the limit is {limits.FILES:,}. Give fewer."
        )
