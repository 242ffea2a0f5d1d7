"""How table pages show numbers, and how their filters take infinity."""

from typing import Any
from urllib.parse import parse_qsl, urlencode

from markupsafe import Markup

from demagcore.database.dictionary import TABLES
from demagcore.database.dictionary.model import STORED_INFINITY
from demagcore.web.guards import Asgi
from demagcore.web.site import NAME

_INFINITY = "\N{INFINITY}"
_SPELLINGS = {"inf", "+inf", "infinity", _INFINITY}
_REAL_COLUMNS = {
    table.name: {column.name for column in table.columns if column.type is float}
    for table in TABLES
}


def short(value: Any) -> Any:
    """A real number to eight digits; anything else as it is."""
    if not isinstance(value, float):
        return value
    return _INFINITY if value == STORED_INFINITY else f"{value:.8g}"


def cell(value: float, column: str, rounded: bool) -> str | None:
    """A real number for the eye, with the stored one as its tooltip."""
    if not (rounded or value == STORED_INFINITY):
        return None
    shown = f"{value:.2g}" if column.endswith("_error") else short(value)
    return Markup('<span title="{!r}">{}</span>').format(value, shown)


def in_order(facet_values: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """Numbers, and labels such as -0.9 and inf, by size rather than by count."""
    try:
        return sorted(facet_values, key=lambda entry: float(entry["value"]))
    except ValueError:
        return facet_values


def with_infinity_filters(app: Asgi) -> Asgi:
    """Lets ?chi=inf find the stored 1e300. As text it would silently match no row."""

    async def wrapped(scope: dict[str, Any], receive: Any, send: Any) -> None:
        table = scope.get("path", "").partition(f"/{NAME}/")[2].partition(".")[0]
        if columns := _REAL_COLUMNS.get(table):
            given = parse_qsl(scope["query_string"].decode("latin-1"), keep_blank_values=True)
            stored = [
                (key, _stored(key, value) if key.partition("__")[0] in columns else value)
                for key, value in given
            ]
            if stored != given:
                scope = {**scope, "query_string": urlencode(stored).encode()}
        await app(scope, receive, send)

    return wrapped


def _stored(key: str, value: str) -> str:
    words = value.split(",") if key.endswith(("__in", "__notin")) else [value]
    return ",".join(
        f"{STORED_INFINITY:g}" if word.strip().lower() in _SPELLINGS else word for word in words
    )
