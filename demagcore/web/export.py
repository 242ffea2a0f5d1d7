"""CSV with every row, or an error and no rows.

Datasette's own stops silently after one page of a table or 1,000 rows of a query, and its stream
ends with status 200 when a page times out. Here Datasette checks the request and writes its SQL,
which then runs to its end into a temporary file before anything is sent.
"""

import asyncio
import csv
import math
import re
import sqlite3
import tempfile
import time
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path
from typing import IO, TYPE_CHECKING, Any
from urllib.parse import parse_qsl, urlencode

from datasette import Request

from demagcore.web import guards, sql_functions
from demagcore.web.site import NAME, site_of

if TYPE_CHECKING:
    from datasette.app import Datasette

_MAX_MEGABYTES = 100
_CPU_SECONDS = 5  # for SQL that a visitor wrote
_BATCH = 100
_WORKERS = ThreadPoolExecutor(4, "demag-export")
_PAGE_LIMIT = re.compile(r"limit \d+( offset -?\d+)?$")
_PASSED_ON = ("cookie", "authorization")
_JSON_OPTIONS = ("_shape", "_nl", "_json", "_size", "_label", "_labels", "_nofacet", "_nocount")


async def export(datasette: "Datasette", request: Request, send: Any) -> None:
    site = site_of(datasette)
    assert site
    query = await _query_behind(datasette, request)
    headers = {"content-type": "text/plain; charset=utf-8"}
    if request.args.get("_dl"):
        name = request.url_vars["name"] or NAME
        headers["content-type"] = "text/csv; charset=utf-8"
        headers["content-disposition"] = f'attachment; filename="{name}.csv"'

    with tempfile.TemporaryFile("w+", encoding="utf-8", newline="") as file:
        await asyncio.get_running_loop().run_in_executor(
            _WORKERS, _write, file, site.path, query, request, datasette.sql_time_limit_ms / 1000
        )
        headers["content-length"] = str(file.tell())  # so a broken download shows as one
        file.seek(0)
        raw = [(key.encode(), value.encode()) for key, value in headers.items()]
        await send({"type": "http.response.start", "status": 200, "headers": raw})
        while chunk := file.buffer.read(1 << 18):
            await send({"type": "http.response.body", "body": chunk, "more_body": True})
        await send({"type": "http.response.body"})


ROUTE = (rf"/{NAME}(/(?P<name>[A-Za-z0-9_]+))?\.csv$", export)


async def _query_behind(datasette: "Datasette", request: Request) -> dict[str, Any]:
    """The SQL and parameters of the same address as JSON, without the limit of a page."""
    given = parse_qsl(request.query_string, keep_blank_values=True)
    arguments = [(key, value) for key, value in given if key not in _JSON_OPTIONS]
    arguments += [("_size", "1"), ("_nofacet", "1"), ("_nocount", "1")]
    path = "/".join(filter(None, ["", NAME, request.url_vars["name"]]))
    response = await datasette.client.get(
        f"/{path}.json?{urlencode(arguments)}",
        headers={key: request.headers[key] for key in _PASSED_ON if key in request.headers},
        follow_redirects=True,
    )
    page = response.json() if "json" in response.headers["content-type"] else {}
    if response.status_code != 200:
        raise guards.Refusal(page.get("error") or response.reason_phrase, response.status_code)
    if "query" not in page:
        raise guards.Refusal("CSV needs a table, or a query as in /demag.csv?sql=select+1")
    query = page["query"]
    if "table" in page:
        size = request.args.get("_size") or "max"
        if size != "max" and not size.isdecimal():
            raise guards.Refusal("_size must be a number of rows, or max")
        rows = -1 if size == "max" or request.args.get("_stream") else int(size)
        query["sql"] = _PAGE_LIMIT.sub(rf"limit {rows}\1", query["sql"])
    return query


def _write(
    file: IO[str], database: Path, query: dict[str, Any], request: Request, look_up_seconds: float
) -> None:
    is_custom = "sql" in request.args or "_where" in request.args
    deadline = time.thread_time() + (_CPU_SECONDS if is_custom else math.inf)
    writer = csv.writer(file)
    with closing(guards.open_immutable(database)) as connection:
        guards.confine(connection)
        sql_functions.register(connection, database, look_up_seconds)
        connection.text_factory = lambda data: _as_text(data.decode(errors="replace"))
        connection.set_progress_handler(lambda: time.thread_time() > deadline, 1000)
        try:
            cursor = connection.execute(query["sql"], query["params"])
            if request.args.get("_header") != "off":
                writer.writerow(_as_text(column[0]) for column in cursor.description)
            while rows := cursor.fetchmany(_BATCH):
                writer.writerows(map(_without_blobs, rows) if is_custom else rows)
                if file.tell() > _MAX_MEGABYTES * 1e6:
                    raise guards.Refusal(f"The CSV would exceed {_MAX_MEGABYTES} MB.")
        except sqlite3.Error as error:
            if error.sqlite_errorcode != sqlite3.SQLITE_INTERRUPT:
                raise guards.Refusal(str(error)) from None
            used_up = time.thread_time() > deadline
            raise guards.too_slow(_CPU_SECONDS if used_up else look_up_seconds) from None


def _without_blobs(row: Iterable[Any]) -> list[Any]:
    return [value.hex() if isinstance(value, bytes) else value for value in row]


def _as_text(text: str) -> str:
    """`text`, behind an apostrophe if a spreadsheet would run it as a formula."""
    if not text.lstrip().startswith(("=", "+", "-", "@")):
        return text
    try:
        float(text)
    except ValueError:
        return "'" + text
    return text
