"""The site in real Chromium. Every test fails on a script's error or a load from another host."""

import shutil

import pytest

import demagcore as dc

playwright = pytest.importorskip("playwright.sync_api", reason="playwright is not installed")

CHROMIUM = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "chrome"))), None)
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]
PAGES = [
    "/",
    "/calculator",
    "/calculator?shape=tube&chi_ex=1.5-0.2j&axis=x",
    "/calculator?shape=prism&x=1&y=1500&z=300&chi=9",
    "/calculator?shape=ellipsoid&x=1&y=&z=abcdefghijklmnopqrstuvwxyzabcdefghijklmnopqrstuvwxyz",
    "/demag",
    "/demag/prisms?chi_label=inf",
    "/demag/prisms/1",
    "/demag/all_factors",
    "/demag/look_up_tube?outer_diameter=10&inner_diameter=6&length=15&chi=9",
    "/demag?sql=select+1",
    "/report/",
    "/citation",
    "/nowhere",
]

pytestmark = pytest.mark.skipif(not CHROMIUM, reason="no chromium on PATH")


@pytest.fixture(scope="module")
def browser():
    with playwright.sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=CHROMIUM, args=QUIET)


@pytest.fixture
def open_page(browser, server):
    faults, contexts = [], []

    def from_elsewhere(route):
        faults.append(route.request.url)
        route.abort()

    def open_page(**options):
        contexts.append(context := browser.new_context(base_url=server, **options))
        context.route(lambda url: not url.startswith(server + "/"), from_elsewhere)
        page = context.new_page()
        page.on("pageerror", faults.append)
        page.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
        page.on("console", lambda said: "Security Policy" in said.text and faults.append(said.text))
        return page

    yield open_page
    for context in contexts:
        context.close()
    assert faults == []


def shown_n_m(page):
    return float(page.locator(".chosen .value").first.inner_text())


def tab_to(page, selector):
    for _ in range(30):
        page.keyboard.press("Tab")
        if page.evaluate("selector => document.activeElement.matches(selector)", selector):
            return
    pytest.fail(f"the Tab key never reaches {selector}")


def test_every_page_fits_a_phone(open_page):
    page = open_page(viewport={"width": 360, "height": 740})
    for path in PAGES:
        page.goto(path)
        assert page.evaluate("document.documentElement.scrollWidth") <= 360, path
        assert page.evaluate("[...document.images].every(image => image.naturalWidth)"), path


@pytest.mark.parametrize("scripts", [True, False], ids=["scripts", "no scripts"])
def test_the_calculator_works_from_the_keyboard(open_page, scripts):
    page = open_page(java_script_enabled=scripts)
    page.goto("/")
    for link in (".doors a", ".shapes a[href*=cylinder]"):
        tab_to(page, link)
        with page.expect_navigation():
            page.keyboard.press("Enter")
    for field, keys in (("diameter", "10"), ("length", "200"), ("given", "Rel"), ("value", "125")):
        tab_to(page, f"#{field}")
        page.keyboard.type(keys)
    tab_to(page, "[name=axis]")
    page.keyboard.press("ArrowLeft")
    with page.expect_navigation():
        page.keyboard.press("Enter")

    assert page.url.endswith("/calculator?shape=cylinder&diameter=10&length=200&mu=125&axis=y")
    assert shown_n_m(page) == pytest.approx(dc.factors(dc.Cylinder(10, 200), 124, "y").n_m, 1e-4)
    for figure in ("Sketch of cylinder 10 200 in a field along y", "Both factors against chi"):
        assert page.get_by_role("img", name=figure).bounding_box()["height"] > 100


def test_a_mistake_keeps_its_text_and_takes_the_focus(open_page):
    typed = '"><img src=x onerror=alert(1)>'
    page = open_page()
    page.goto("/calculator")
    page.get_by_label("Along y", exact=True).fill(typed)
    with page.expect_navigation():
        page.get_by_role("button", name="Calculate").click()
    field = page.locator("#y")
    playwright.expect(field).to_be_focused()
    assert field.input_value() == typed
    box, message = field.bounding_box(), page.get_by_role("alert").bounding_box()
    assert 0 <= message["y"] - box["y"] - box["height"] < 20


def test_a_phone_shows_the_answer_after_calculate(open_page):
    page = open_page(viewport={"width": 360, "height": 640})
    page.goto("/calculator")
    with page.expect_navigation():
        page.get_by_role("button", name="Calculate").click()
    playwright.expect(page.locator(".factors")).to_be_in_viewport(ratio=1)


def test_the_sql_snippet_is_copied_and_runs(open_page):
    page = open_page(permissions=["clipboard-read", "clipboard-write"])
    page.goto("/calculator")
    n_m = shown_n_m(page)
    page.get_by_role("button", name="Copy SQL").click()
    playwright.expect(page.get_by_text("Copied")).to_be_visible()
    assert page.evaluate("navigator.clipboard.readText()") == page.locator("#sql").inner_text()
    page.get_by_role("link", name="Run it here").click()
    assert float(page.locator("td.col-n_m").inner_text()) == pytest.approx(n_m, rel=1e-4)


def test_infinity_typed_into_a_tables_filter_finds_its_rows(open_page):
    page = open_page()
    page.goto("/demag/cylinders")
    page.get_by_label("Column", exact=True).select_option("chi")
    page.get_by_label("Value", exact=True).fill("inf")
    with page.expect_navigation():
        page.keyboard.press("Enter")
    assert set(page.locator("td.col-chi").all_inner_texts()) == {"\N{INFINITY}"}
