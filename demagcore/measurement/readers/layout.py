"""Where a file's table starts and what its header says; and how to find that in a plain table."""

import re
from collections import Counter
from dataclasses import dataclass, field

from demagcore.errors import DemagError
from demagcore.measurement.data import SIGNALS
from demagcore.measurement.readers.names import Name, is_unit, parse_name
from demagcore.measurement.readers.numbers import is_number
from demagcore.measurement.readers.rows import Row, Sheet


@dataclass
class Layout:
    """What an instrument's reader finds in the head of a file."""

    instrument: str
    names: list[Name]
    header_end: int
    """The last line before the data."""
    end: str | None = None
    """A pattern for the words of the row that ends the table."""
    carried: tuple[str, ...] | None = None
    """Labels of the unused columns that the output keeps; None for any."""
    units: dict[str, str] = field(default_factory=dict)
    """By role, the units that the header states apart from the names."""
    corrected: str | None = None
    """Why the data seem to be corrected already."""
    mass: float | None = None
    notes: list[str] = field(default_factory=list)


def plain_layout(sheet: Sheet, instrument: str = "plain table", after: int = 0) -> Layout:
    """The first table below line `after`, under any titles, with or without names and units."""
    rows = [row for row in sheet.head if row.line > after and row.words]
    numeric = [row for row in rows if row.numbers >= 2]
    if not numeric:
        raise DemagError(
            "found no rows of two or more numbers: if there are some, name the --separator"
        )
    width = Counter(_width(row) for row in numeric).most_common(1)[0][0]
    first = next(row for row in numeric if _width(row) == width)
    above = [row for row in rows if row.line < first.line]

    def cells(row: Row) -> list[str]:
        return _spaced_names(row.text, width) if sheet.separator == " " else row.cells

    def roles(row: Row) -> int:
        if any(map(is_number, cells(row))) or _holds_units(cells(row)):
            return 0
        return len({parse_name(cell).role for cell in cells(row)} - {None})

    # Names that we know mark the header. Failing those, it is the last row of text that fits.
    named = [row for row in above if roles(row) >= 2]
    named = named or [row for row in rows[:-1] if not row.numbers and roles(row) >= 2][:1]
    fitting = [row for row in above if not row.numbers and len(_trimmed(cells(row))) >= width]
    fitting = [row for row in fitting[-2:] if not _holds_units(cells(row))]
    header = max(reversed(named), key=roles) if named else fitting[-1] if fitting else None
    if header is None:
        unnamed = [Name(f"column {i + 1}", "") for i in range(width)]
        return Layout(instrument, unnamed, first.line - 1)

    names = cells(header)
    below = rows[rows.index(header) + 1]
    if not below.numbers and _holds_units(cells(below)):
        header, units = below, [*cells(below), *[""] * len(names)]
        names = [_with_unit(name, unit) for name, unit in zip(names, units, strict=False)]
    if sheet.separator == " " and len(names) != width:
        raise DemagError(
            f"line {header.line} has {len(names)} names for {width} columns: "
            "separate the columns by tabs or commas"
        )
    return Layout(instrument, [parse_name(name) for name in _trimmed(names)], header.line)


def names_a_signal(layout: Layout) -> bool:
    return any(name.role in SIGNALS for name in layout.names)


def _width(row: Row) -> int:
    return len(_trimmed(row.cells))


def _trimmed(cells: list[str]) -> list[str]:
    return cells[: max((i + 1 for i, cell in enumerate(cells) if cell.strip()), default=0)]


def _holds_units(cells: list[str]) -> bool:
    """Whether these are units. `T` and `M` alone are names, `K` and `emu` are not."""
    filled = [cell for cell in cells if cell.strip()]
    units = [cell for cell in filled if is_unit(cell)]
    named = [cell for cell in filled if parse_name(cell).role and not is_unit(cell)]
    return bool(units) and not named and (len(units) >= 2 or len(units) >= len(filled) / 2)


def _with_unit(name: str, unit: str) -> str:
    unit = unit.strip()
    if not unit or parse_name(name).unit_text:
        return name
    return f"{name} {unit}" if unit[0] in "([" else f"{name} ({unit})"


def _spaced_names(text: str, width: int) -> list[str]:
    """Names that hold spaces themselves, in a table separated by spaces."""
    text = text.strip().lstrip("#% ")
    ways = (
        re.split(r"\s{2,}|\t", text),
        re.findall(r'"([^"]*)"', text),
        re.split(r"(?<=[)\]])\s+(?![(\[])", text),
        re.split(r"\s+(?![\s(\[])", text),
        text.split(),
    )
    return next((names for names in ways if len(names) == width), ways[3])
