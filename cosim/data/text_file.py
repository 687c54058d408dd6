"""Detect the encoding of a user's text file, and decode it."""

import codecs

from cosim.errors import InputError

_PIECE_BYTES = 2**20


def decode(name: str, content: bytes) -> str:
    """Decode a text file in its detected encoding, replacing any invalid bytes."""
    return content.decode(encoding_of(name, content), "replace")


def encoding_of(name: str, content: bytes) -> str:
    """Detect UTF-8, UTF-16 or UTF-32, falling back on Windows-1252. Refuses a binary file."""
    if content.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    if b"\0" in (top := content[:4096]):
        even, odd = top[::2].count(0), top[1::2].count(0)
        if max(even, odd) > 0.4 * len(top) and min(even, odd) < 0.05 * len(top):
            return "utf-16-le" if odd > even else "utf-16-be"
        raise InputError(f"{name} is not CSV, Excel, Parquet or NetCDF. Save it as one of those.")
    decoder = codecs.getincrementaldecoder("utf-8")()
    try:
        for start in range(0, len(content), _PIECE_BYTES):
            decoder.decode(content[start : start + _PIECE_BYTES])
    except UnicodeDecodeError:
        return "cp1252"
    return "utf-8-sig"
