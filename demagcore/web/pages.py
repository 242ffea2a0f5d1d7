"""The site's own routes, and what its templates may use."""

import asyncio
import json
import mimetypes
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any

from datasette import Forbidden, NotFound, Request, Response
from markupsafe import Markup, escape

from demagcore.database import citation, reader
from demagcore.database.dictionary import TABLES
from demagcore.version import __version__
from demagcore.web import queries, tables
from demagcore.web.calculator import form, view
from demagcore.web.calculator.answer import calculate
from demagcore.web.site import NAME, REPORT_PAGE, Site, site_of

if TYPE_CHECKING:
    from datasette.app import Datasette

_ASSETS = Path(__file__).with_name("assets")
_CALCULATOR = ThreadPoolExecutor(1, "demag-calculator")  # off the loop that serves everyone


async def front_page(datasette: "Datasette", request: Request) -> Response:
    await _admitted(datasette, request)
    return await _page(datasette, request, "front.html", {})


async def calculator(datasette: "Datasette", request: Request) -> Response:
    site = await _admitted(datasette, request)
    filled = form.Form.read(_arguments(request), with_examples=True)
    if "value" in request.args and not filled.errors:  # as submitted: give it a tidy address
        return Response.redirect(datasette.urls.path(f"/calculator?{filled.query_string()}"))
    context = await _in_turn(lambda: view.context(filled, calculate(filled, site.path)))
    return await _page(
        datasette, request, "calculator.html", context, 400 if filled.errors else 200
    )


async def calculator_json(datasette: "Datasette", request: Request) -> Response:
    site = await _admitted(datasette, request)
    filled = form.Form.read(_arguments(request), with_examples=False)
    answer = await _in_turn(
        lambda: view.as_json(filled, calculate(filled, site.path), site.version)
    )
    return Response(
        json.dumps(answer, indent=2, allow_nan=False),
        status=200 if answer["ok"] else 400,
        content_type="application/json; charset=utf-8",
    )


async def citation_page(datasette: "Datasette", request: Request) -> Response:
    site = await _admitted(datasette, request)
    context = {
        "faults": await _in_turn(lambda: site.faults),
        "dataset": citation.dataset_reference(site.path),
        "papers": citation.papers(),
    }
    return await _page(datasette, request, "citation.html", context)


async def report(datasette: "Datasette", request: Request) -> Response:
    """This database's report and its figures, or else the checks that the database holds."""
    site = await _admitted(datasette, request)
    folder, name = site.report_folder(), request.url_vars["name"]
    if name is None:  # the figures' addresses are relative
        return Response.redirect(datasette.urls.path("/report/"))
    if folder is None and not name:
        with reader.connect(site.path) as connection:
            listed = connection.execute("select 1 from sqlite_master where name = 'validation'")
            context = {"has_checks": listed.fetchone() is not None}
        return await _page(datasette, request, "no_report.html", context)
    if name:
        return _file(folder, name)
    # The report stands alone on disk; here it needs the way back to the rest of the site.
    page = _file(folder, REPORT_PAGE).body.decode()
    body = page.split("<main>", 1)[-1].rsplit("</main>", 1)[0]
    return await _page(datasette, request, "report.html", {"report": Markup(body)})


async def asset(request: Request) -> Response:
    response = _file(_ASSETS, request.url_vars["name"])
    response.headers["Cache-Control"] = "max-age=3600"
    return response


ROUTES = [
    (r"/$", front_page),
    (r"/calculator$", calculator),
    (r"/calculator\.json$", calculator_json),
    (r"/citation$", citation_page),
    (r"/report(/(?P<name>([\w-]+/)?[\w-]+\.(html|md|png|svg)|))?$", report),
    (r"/-/demag/(?P<name>\w+\.(css|js))$", asset),
]


def _with_code(text: str) -> Markup:
    """The dictionary's `names` in code type."""
    parts = enumerate(text.split("`"))
    return Markup().join(Markup("<code>%s</code>") % p if k % 2 else escape(p) for k, p in parts)


GLOBALS = {"described_tables": TABLES, "example_queries": queries.QUERIES, "release": __version__}
FILTERS = {"with_code": _with_code, "short": tables.short, "in_order": tables.in_order}


async def _admitted(datasette: "Datasette", request: Request) -> Site:
    """The site, once the visitor has passed whatever permissions its host has set."""
    if request.method not in ("GET", "HEAD"):
        raise Forbidden("This site is read-only.")
    await datasette.ensure_permissions(request.actor, [("view-database", NAME), "view-instance"])
    site = site_of(datasette)
    assert site
    return site


def _arguments(request: Request) -> dict[str, str]:
    return {key: request.args[key] for key in request.args}


async def _in_turn(work: Any) -> Any:
    return await asyncio.get_running_loop().run_in_executor(_CALCULATOR, work)


async def _page(
    datasette: "Datasette", request: Request, name: str, context: dict[str, Any], status: int = 200
) -> Response:
    return Response.html(await datasette.render_template(name, context, request), status)


def _file(folder: Path | None, name: str) -> Response:
    kind = mimetypes.guess_type(name)[0] or "text/plain"
    if folder:
        with suppress(OSError):
            charset = "; charset=utf-8" * kind.startswith("text/")
            return Response((folder / name).read_bytes(), content_type=kind + charset)
    raise NotFound("No such file")
