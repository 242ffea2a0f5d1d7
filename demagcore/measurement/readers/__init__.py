"""Magnetometer files and plain tables.

source (lines) -> rows (cells) -> an instrument's layout -> roles -> table (arrays) -> Measurement.
A new instrument needs one `layout` function, and perhaps some labels in `names`.
"""

from collections.abc import Iterator, Mapping
from pathlib import Path

from demagcore.errors import DemagError
from demagcore.measurement.data import KINDS, SIGNALS, Measurement
from demagcore.measurement.readers import corrected, lake_shore, micromag, quantum_design, roles
from demagcore.measurement.readers.layout import Layout, names_a_signal, plain_layout
from demagcore.measurement.readers.numbers import MARKS
from demagcore.measurement.readers.rows import Sheet, parse_separator
from demagcore.measurement.readers.selection import Request, check_columns, select
from demagcore.measurement.readers.source import open_sheets
from demagcore.measurement.readers.table import read_table
from demagcore.measurement.units import UNITS, parse_unit

_MAX_CARRIED = 8


def read_measurement(
    path: Path | str,
    *,
    kind: str | None = None,
    columns: Mapping[str, str | int] | None = None,
    units: Mapping[str, str] | None = None,
    constants: Mapping[str, float] | None = None,
    separator: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    allow_corrected: bool = False,
) -> Measurement:
    """Read a Quantum Design, Lake Shore or MicroMag file, or a CSV, TSV or xlsx table.

    Whatever the file leaves in doubt raises DemagError, which names the option of `demag correct`
    that settles it. Here `--field-column 1` is `columns={"field": 1}` (a name, or a number from 1),
    `--field-unit Oe` is `units={"field": "Oe"}`, and `--field 100` is `constants={"field": 100}`.
    The roles are temperature, field, moment, chi, in_phase, out_of_phase, drive and error.
    `kind` overrules the choice between "dc", "ac" and "sweep".
    """
    path, columns, units, constants = Path(path), columns or {}, units or {}, constants or {}
    _check_choices("kind", [kind], KINDS)
    _check_choices("decimal mark", [decimal], MARKS)
    _check_choices("role", list(columns), {**UNITS, "error": None})
    _check_choices("role", list(units), UNITS)
    _check_choices("constant", list(constants), dict.fromkeys(("field", "drive")))
    typed_units = {role: parse_unit(text, role) for role, text in units.items()}
    request = Request(kind, typed_units, constants)
    try:
        with open_sheets(path, encoding) as sheets:
            rows, layout = _find_table(sheets, sheet, separator and parse_separator(separator))
            if reason := corrected.evidence(rows, layout):
                if not allow_corrected:
                    raise DemagError(
                        f"it seems to be already corrected, as {reason}: "
                        "use the raw data, or give --allow-corrected to go on"
                    )
                layout.notes.append(f"the input seems to be already corrected, as {reason}")
            assigned = roles.assign(layout.names, columns)
            check_columns(layout, assigned, request)
            numeric = _signal_last(assigned)
            mark = MARKS[decimal] if decimal else None
            table = read_table(rows, layout, numeric, _carried(layout, numeric), mark)
        return select(path, layout, assigned, table, request)
    except DemagError as error:
        raise DemagError(f"{path}: {error}") from None


def _check_choices(what: str, given: list[str | None], known: Mapping[str, object]) -> None:
    for choice in given:
        if choice is not None and choice not in known:
            raise DemagError(f"unknown {what} {choice!r}: use {', '.join(known)}")


def _find_table(
    sheets: dict[str, Iterator[str]], wanted: str | None, separator: str | None
) -> tuple[Sheet, Layout]:
    """The one sheet that holds a table."""
    if "" in sheets:
        return _with_layout(Sheet(sheets[""], separator))
    if wanted is not None:
        _check_choices("--sheet", [wanted], sheets)
        sheets = {wanted: sheets[wanted]}
    read = {name: Sheet(lines, "\t") for name, lines in sheets.items()}
    filled = {name: s for name, s in read.items() if any(row.numbers >= 2 for row in s.head)}
    tables = {name: _with_layout(sheet) for name, sheet in filled.items()}
    tables = {name: table for name, table in tables.items() if names_a_signal(table[1])} or tables
    if not tables:
        raise DemagError("no sheet has rows of two or more numbers")
    if len(tables) > 1:
        raise DemagError(f"the sheets {', '.join(map(repr, tables))} hold data: choose a --sheet")
    ((name, (sheet, layout)),) = tables.items()
    if len(sheets) > 1:
        layout.notes.append(f"the sheet {name!r} is read")
    return sheet, layout


def _with_layout(sheet: Sheet) -> tuple[Sheet, Layout]:
    if not any(row.words for row in sheet.head):
        raise DemagError("the file is empty")
    layouts = (reader.layout(sheet) for reader in (quantum_design, lake_shore, micromag))
    return sheet, next(filter(None, layouts), None) or plain_layout(sheet)


def _signal_last(assigned: dict[str, list[int]]) -> list[int]:
    ordered = sorted(assigned, key=lambda role: role in SIGNALS)
    return list(dict.fromkeys(i for role in ordered for i in assigned[role]))


def _carried(layout: Layout, used: list[int]) -> list[int]:
    """The unused columns that go along into the output."""
    spare = [
        i
        for i, name in enumerate(layout.names)
        if i not in used and name.text and (layout.carried is None or name.label in layout.carried)
    ]
    if len(spare) > _MAX_CARRIED:
        layout.notes.append(f"of {len(spare)} unused columns, the first {_MAX_CARRIED} are kept")
    return spare[:_MAX_CARRIED]
