"""Lines of text as rows of cells, whatever separates them."""

import csv
import re
from collections import deque
from collections.abc import Iterator
from itertools import chain, islice
from typing import NamedTuple

from demagcore.errors import DemagError
from demagcore.measurement.readers.numbers import is_number

SEPARATORS = {"tab": "\t", "semicolon": ";", "bar": "|", "comma": ",", "space": " "}
_HEAD_LINES = 600
_LINES_IN_A_CELL = 10


class Row(NamedTuple):
    line: int
    """Counted from 1."""
    text: str
    cells: list[str]

    @property
    def numbers(self) -> int:
        return sum(map(is_number, self.cells))

    @property
    def words(self) -> str:
        """The row as running text, without the padding that a spreadsheet adds."""
        return " ".join(" ".join(self.cells).split())


class Sheet:
    """A table whose first rows, the `head`, can be studied before all are read once."""

    def __init__(self, lines: Iterator[str], separator: str | None) -> None:
        first = list(islice(lines, _HEAD_LINES))
        self.separator = separator or _find_separator(first)
        self._rows = _split(chain(first, lines), self.separator)
        self.head = list(islice(self._rows, _HEAD_LINES))

    def rows_after(self, line: int) -> Iterator[Row]:
        return chain((row for row in self.head if row.line > line), self._rows)

    def find(self, pattern: str) -> Row | None:
        """The first row of the head whose words start with `pattern`, in any letter case."""
        return next((row for row in self.head if re.match(pattern, row.words, re.I)), None)


def parse_separator(name: str) -> str:
    if name not in SEPARATORS and name not in SEPARATORS.values():
        raise DemagError(f"unknown separator {name!r}: use {', '.join(SEPARATORS)}")
    return SEPARATORS.get(name, name)


def _find_separator(lines: list[str]) -> str:
    """The separator that turns most lines into rows of numbers."""
    declared = re.fullmatch(r'"?sep=([\t;|,])"?\s*', lines[0], re.I) if lines else None
    if declared:
        return declared[1]
    shares = {
        separator: [
            numbers / sum(1 + (" " in cell.strip()) / 10 for cell in row.cells if cell.strip())
            for row in _split(iter(lines), separator)
            if (numbers := row.numbers) >= 2
        ]
        for separator in SEPARATORS.values()
    }
    most = max(map(len, shares.values()))
    for separator in "\t;|":  # these occur in no number, and in little text
        if len(shares[separator]) > most / 2:
            return separator
    return max(", ", key=lambda separator: sum(shares[separator]))


def _split(lines: Iterator[str], separator: str) -> Iterator[Row]:
    ahead: deque[str] = deque()
    number = 0
    while text := ahead.popleft() if ahead else next(lines, ""):
        number += 1
        if '"' not in text:
            cells = text.split() if separator == " " else text.rstrip("\r\n").split(separator)
            yield Row(number, text, cells)
        else:
            ahead.extend(islice(lines, _LINES_IN_A_CELL - len(ahead)))
            cells, more = _split_quoted(text, ahead, separator)
            yield Row(number, text, cells)
            for _ in range(more):
                ahead.popleft()
            number += more


def _split_quoted(text: str, ahead: deque[str], separator: str) -> tuple[list[str], int]:
    """(cells, further lines used). A quote that is never closed is text, and swallows no rows."""
    if separator == " ":
        return [cell.strip('"') if cell[0] == '"' else cell for cell in _WORD.findall(text)], 0
    reader = csv.reader(
        chain([text], ahead), delimiter=separator, skipinitialspace=True, strict=True
    )
    try:
        return next(reader), reader.line_num - 1
    except csv.Error:
        cells = [cell.strip() for cell in text.split(separator)]
        return [cell.strip('"') if cell.startswith('"') else cell for cell in cells], 0


_WORD = re.compile(r'"[^"]*"|\S+')
