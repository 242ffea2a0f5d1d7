"""Lake Shore: the CSV of the 8600 series, and the text of the IDEAS VSM software."""

import re

from demagcore.measurement.readers.layout import Layout, plain_layout
from demagcore.measurement.readers.rows import Sheet


def layout(sheet: Sheet) -> Layout | None:
    if title := sheet.find("## ?DATA TABLE"):
        found = plain_layout(sheet, "Lake Shore 8600", title.line)
        found.end = rf"(?!{re.escape(title.words)}$)## ?DATA TABLE"
        if re.search(r"(?<!un)correct|demag", title.words, re.I):
            found.corrected = f"its table is headed {title.words!r}"
    elif title := sheet.find(r"\*+ ?DATA ?\*+"):
        found = plain_layout(sheet, "Lake Shore IDEAS VSM", title.line)
        found.end = r"\*+ ?[a-z]"
    else:
        return None
    if factor := sheet.find(r"Demagneti[sz]ation factor:? ?[0., ]*[1-9]"):
        found.corrected = f"line {factor.line} sets {factor.words!r}"
    return found
