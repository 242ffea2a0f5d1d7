"""A text file in any encoding, or the sheets of a workbook, as lines of text."""

import codecs
import stat
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TextIO

from demagcore.errors import DemagError
from demagcore.measurement.readers.workbook import open_workbook

MAX_BYTES = 200_000_000
_MAX_LINE = 100_000
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


@contextmanager
def open_sheets(path: Path, encoding: str | None) -> Iterator[dict[str, Iterator[str]]]:
    """The lines of each sheet by name, cells separated by tabs. A text file is the one sheet ""."""
    start = _first_bytes(path)
    if start.startswith(b"PK\x03\x04"):
        with open_workbook(path) as sheets:
            yield sheets
    elif start.startswith(b"\xd0\xcf\x11\xe0"):
        raise DemagError("this is an old or encrypted Excel file: save it as .xlsx or .csv")
    else:
        try:
            file = path.open(encoding=encoding or _encoding(start), errors="surrogateescape")
        except LookupError:
            raise DemagError(f"unknown --encoding {encoding!r}: try utf-8 or cp1252") from None
        with file:
            yield {"": _text_lines(file)}


def _first_bytes(path: Path) -> bytes:
    try:
        facts = path.stat()
        if not stat.S_ISREG(facts.st_mode):
            raise DemagError("this is not a regular file")
        if facts.st_size > MAX_BYTES:
            raise DemagError(
                f"its {facts.st_size / 1e6:.1f} MB are over the limit of {MAX_BYTES / 1e6:.0f} MB: "
                "split the file"
            )
        with path.open("rb") as file:
            return file.read(4096)
    except OSError as error:
        raise DemagError(f"cannot be read: {error.strerror}") from None


def _encoding(start: bytes) -> str:
    for mark, name in _MARKS:
        if start.startswith(mark):
            return name
    even, odd = start[0::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 4 > 4 * min(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    if sum(byte < 9 or 13 < byte < 26 for byte in start) > len(start) / 20:
        raise DemagError("this is neither a text file nor an .xlsx workbook")
    return "utf-8"


def _text_lines(file: TextIO) -> Iterator[str]:
    """Lines with their newline. What is not UTF-8 is read as cp1252, the instruments' code page."""
    try:
        while line := file.readline(_MAX_LINE):
            if len(line) == _MAX_LINE:
                raise DemagError(f"a line has over {_MAX_LINE} characters, so this is no table")
            if not line.isascii():
                try:
                    line.encode()
                except UnicodeEncodeError:
                    line = line.encode(errors="surrogateescape").decode("cp1252", "replace")
                line = line.lstrip("\N{ZERO WIDTH NO-BREAK SPACE}")
            yield line
    except UnicodeError:
        raise DemagError(f"the text is not valid {file.encoding}: name its --encoding") from None
