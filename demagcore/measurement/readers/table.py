"""The rows below the header as arrays, read in blocks so that memory follows the output's size."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from typing import Any

import numpy as np
from numpy.typing import NDArray

from demagcore.errors import DemagError
from demagcore.measurement.readers.layout import Layout
from demagcore.measurement.readers.names import parse_name
from demagcore.measurement.readers.numbers import find_marks, is_number, read_numbers
from demagcore.measurement.readers.rows import Row, Sheet

_BLOCK = 500  # rows; larger blocks keep the garbage collector busy
_NUMBER_STARTS = "0123456789+-,"
_LETTER = re.compile(r"[^\W\d_eE]")


@dataclass
class Table:
    """Columns by their index, for every row that is not blank."""

    numbers: dict[int, NDArray[Any]]
    texts: dict[int, NDArray[Any]]
    faulty: NDArray[Any]
    """Rows with text for a number, or with the wrong number of cells."""
    first_fault: str
    notes: list[str]


def read_table(
    sheet: Sheet, layout: Layout, numeric: list[int], textual: list[int], mark: str | None
) -> Table:
    """Read the `textual` and `numeric` columns, of which the last is a signal.

    The decimal `mark` is found if it is None.
    """
    numbers: dict[int, list[NDArray[Any]]] = {i: [] for i in numeric}
    texts: dict[int, list[NDArray[Any]]] = {i: [] for i in textual}
    faulty, faults, notes = [], list[tuple[int, str]](), list[str]()
    marks = dict.fromkeys(numeric, mark) if mark else {}
    rows = _data_rows(sheet, layout, numeric, notes)
    while block := list(islice(rows, _BLOCK)):
        if not marks:
            cells = {i: [(row.line, row.cells[i]) for row, _ in block] for i in numeric}
            marks = find_marks(cells, sheet.separator)
        bad = np.array([bool(fault) for _, fault in block])
        faults += [(row.line, fault) for row, fault in block if fault][:1]
        for i in numeric:
            column = [row.cells[i] for row, _ in block]
            values, unreadable = read_numbers(column, marks.get(i, "."))
            numbers[i].append(values)
            bad |= unreadable
            if unreadable.any():
                row = block[unreadable.argmax()][0]
                where = f"{row.cells[i]!r:.40} under {layout.names[i].text!r:.40}"
                faults.append((row.line, f"has {where}, which is not a number"))
        for i in textual:
            column = [row.cells[i].strip() for row, _ in block]
            if "," in marks.values():
                column = [c.replace(",", ".") if "," in c and is_number(c) else c for c in column]
            texts[i].append(np.array(column, np.dtypes.StringDType()))
        faulty.append(bad)
    if not faulty:
        raise DemagError("no rows follow the header")
    if "," in marks.values():
        notes.append("numbers are read with a decimal comma")
    return Table(
        {i: np.concatenate(numbers.pop(i)) for i in numeric},
        {i: np.concatenate(texts.pop(i)) for i in textual},
        np.concatenate(faulty),
        "line {} {}".format(*min(faults, key=lambda fault: fault[0])) if faults else "",
        notes,
    )


def _data_rows(
    sheet: Sheet, layout: Layout, numeric: list[int], notes: list[str]
) -> Iterator[tuple[Row, str]]:
    """Each row, padded to the header's width, and what is wrong with its cells, if anything."""
    width = len(layout.names)
    below = [row for row in sheet.head if row.line > layout.header_end and row.numbers >= 2]
    # In a Quantum Design file, or where most rows start with it, # belongs to a cell.
    comments = not layout.carried and sum(row.text[0] == "#" for row in below) <= len(below) / 2
    blank = ' \t\r\n\x00\x1a\xa0"' + sheet.separator
    counts: set[int] = set()
    rows = sheet.rows_after(layout.header_end)
    for row in rows:
        line, text, cells = row
        if not text.strip(blank):
            continue
        if layout.end and text[0] not in _NUMBER_STARTS and re.match(layout.end, row.words, re.I):
            if any(later.numbers >= 2 for later in islice(rows, _BLOCK)):
                notes.append(f"only the first table is read: it ends at line {line}")
            return
        count = len(cells)
        if count < width:
            cells += [""] * (width - count)
        if _LETTER.search(cells[numeric[-1]]) and _repeats_header(row, layout, numeric):
            continue
        if comments and text[0] == "#":
            continue
        fault = ""
        if count > width and any(map(is_number, cells[width:])):
            fault = f"has {count} cells for {width} columns"
        elif count not in counts and count < max(counts, default=0) and not text.endswith("\n"):
            fault = "is cut short"
        elif count < width and sheet.separator == " ":
            fault = f"has {count} cells for {width} columns"  # spaces do not show which is empty
        counts.add(count)
        yield row, fault


def _repeats_header(row: Row, layout: Layout, numeric: list[int]) -> bool:
    """Whether files were joined here. Joining other columns or units would be misread."""
    names = [parse_name(cell) for cell in row.cells]
    if sum(bool(name.role and name.unit_text) for name in names) < 2:
        return False
    if any(names[i].text.casefold() != layout.names[i].text.casefold() for i in numeric):
        raise DemagError(f"line {row.line} starts a table with other columns: split the file there")
    return True
