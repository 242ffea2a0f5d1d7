"""The sheets of an .xlsx workbook as lines of text, with tabs between the cells."""

import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any

from demagcore.errors import DemagError

_MAX_UNPACKED_BYTES = 500_000_000
_MAX_CELLS = 12_000_000  # a sheet is held as a full rectangle, however few of its cells are filled
_FILLED_CELL = re.compile(rb'c r="([A-Z]+)(\d+)"[^>/]*>')


@contextmanager
def open_workbook(path: Path) -> Iterator[dict[str, Iterator[str]]]:
    """The lines of each sheet, by its name."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum

    with _reporting_damage(), path.open("rb") as file:
        _check_size(zipfile.ZipFile(file))
        file.seek(0)
        book = CalamineWorkbook.from_filelike(file)  # by its content, whatever the file's name
    with book:
        sheets = [s.name for s in book.sheets_metadata if s.typ == SheetTypeEnum.WorkSheet]
        yield {name: _lines(book, name) for name in sheets}


def _check_size(archive: zipfile.ZipFile) -> None:
    unpacked = sum(part.file_size for part in archive.infolist())
    if unpacked > _MAX_UNPACKED_BYTES:
        raise DemagError(f"the workbook unpacks to {unpacked / 1e6:.0f} MB: save the table as CSV")
    cells = 0
    for name in archive.namelist():
        with archive.open(name) as part:
            cells += _area(part) if name.endswith(".xml") else 0
    if cells > _MAX_CELLS:
        raise DemagError(f"the workbook's sheets span {cells} cells: save the table as CSV")


def _area(sheet: IO[bytes]) -> int:
    """The number of cells from A1 to the last filled row and column."""
    rows, columns = 0, set()
    while chunk := sheet.read(1 << 20):
        if found := _FILLED_CELL.findall(chunk):
            rows = max(rows, int(found[-1][1]))
            columns |= {column for column, _ in found}
    numbers = (sum((c - 64) * 26**i for i, c in enumerate(name[::-1])) for name in columns)
    return rows * max(numbers, default=0)


def _lines(book: Any, name: str) -> Iterator[str]:
    with _reporting_damage():
        sheet = book.get_sheet_by_name(name)
        for row in sheet.iter_rows() if sheet.height else ():
            yield "\t".join(map(_cell_text, row)) + "\n"


def _cell_text(value: object) -> str:
    if not isinstance(value, str):
        return str(value).removesuffix(".0")
    text = " ".join(value.split())
    return '"' + text.replace('"', '""') + '"' if text.startswith('"') else text


@contextmanager
def _reporting_damage() -> Iterator[None]:
    try:
        yield
    except DemagError:
        raise
    except Exception as error:  # zipfile and zlib raise half a dozen kinds
        raise DemagError(f"this is no readable .xlsx workbook ({error!s:.80})") from None
