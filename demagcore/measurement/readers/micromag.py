"""Princeton MicroMag 2900/3900, from the old one-line header to Series 0016."""

import re
from itertools import dropwhile

from demagcore.errors import DemagError
from demagcore.measurement.readers.layout import Layout
from demagcore.measurement.readers.names import parse_name
from demagcore.measurement.readers.rows import Row, Sheet

_SYSTEMS = {"hybrid si": ("T", "Am2"), "si": ("A/m", "Am2"), "cgs": ("Oe", "emu")}
_UNNAMED = ("Field", "Moment", "Temperature")
_COLUMN_WIDTH = 14
_HEADING = re.compile(r"\b(?:raw|adjusted|field|moment|remanence|temperature)\b|\(\S+\)", re.I)
_DONE = r"[ :=]+(?![ :=]|No\b|N/A|None)"


def layout(sheet: Sheet) -> Layout | None:
    old = sheet.find("Model [23]900 ASCII Data File")
    title = old or sheet.find("MicroMag [23]900")
    if title is None:
        return None
    start = title.line
    if segments := sheet.find(r"Segment\b"):  # a table of numbers that is not the data
        table = dropwhile(lambda row: not _is_data(row), sheet.head[segments.line :])
        start = next((row.line - 1 for row in table if row.words and not _is_data(row)), start)
    rows = [row for row in sheet.head if row.line > start and row.words]
    first = next((i for i, row in enumerate(rows) if _is_data(row)), None)
    if first is None:
        raise DemagError("this MicroMag file holds no data")

    names = _names(rows[:first][-3:], rows[first].numbers)
    found = Layout(
        "Princeton MicroMag",
        [parse_name(name) for name in names],
        rows[first].line - 1,
        end="(MicroMag|Model) .* ends",
    )
    system = _SYSTEMS.get(_setting(sheet, "Units of measure"))
    if system:
        found.units = dict(zip(("field", "moment"), system, strict=True))
    if scale := _setting(sheet, "Temperature in"):
        found.units["temperature"] = scale
    if any(name.label == "rawmoment" for name in found.names):
        found.notes.append("the Raw columns are read unless others are named")
    else:
        _check_processing(sheet, found)
    return found


def _is_data(row: Row) -> bool:
    return row.numbers >= 2 and row.numbers == sum(bool(cell.strip()) for cell in row.cells)


def _names(above: list[Row], width: int) -> list[str]:
    """The names, which are stacked in up to three lines: Raw, Field, (T)."""
    lines = [row for row in above if 2 * len(_HEADING.findall(row.words)) >= len(row.words.split())]
    lines = [row for row in lines if not re.search(r"[=:]|N/A|\d{2}", row.words)]
    if not lines:
        return [*_UNNAMED, *(f"column {i + 1}" for i in range(3, width))][:width]
    names = [""] * width
    for row in lines:
        words = row.words.split()
        places = [(word.start() + word.end()) // 2 for word in re.finditer(r"[^\s,;]+", row.text)]
        for i, (word, place) in enumerate(zip(words, places, strict=False)):
            names[i if len(words) == width else min(place // _COLUMN_WIDTH, width - 1)] += (
                f" {word}"
            )
    # The square of Am2 is one byte of cp1252, which seldom survives an editor.
    return [re.sub(r"(?i)\(Am[^\x00-\x7f]+", "(Am2", name.strip()) for name in names]


def _setting(sheet: Sheet, key: str) -> str:
    row = sheet.find(key)
    return row.words[len(key) :].strip(" :=").casefold() if row else ""


def _check_processing(sheet: Sheet, found: Layout) -> None:
    # Above PROCESSING, "Demagnetizing factor" is a property of the sample, not a step applied.
    section = sheet.find("PROCESSING$")
    steps = r"Normalization(?! factor)|Slope corr(ection|\.)"
    if section:
        steps += "|Demagnetizing factor"
    for row in sheet.head[section.line if section else 0 :]:
        if re.match(f"({steps}){_DONE}", row.words, re.I):
            found.corrected = found.corrected or f"line {row.line} says {row.words!r}"
            if row.words.casefold().startswith("normalization"):
                found.units.pop("moment", None)
