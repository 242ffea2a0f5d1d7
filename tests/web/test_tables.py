"""Table pages, their filters and their exports."""

import csv
import html
import re

import pytest

from demagcore.database import reader
from demagcore.database.dictionary import TABLES
from demagcore.web import export

WITH_INFINITY = ("prisms", "cylinders", "tubes", "cylinder_formulas", "all_factors")
ENDLESS = "with recursive n(i) as (select 1 union all select i + 1 from n) select {} from n"
each_table = pytest.mark.parametrize("table", TABLES, ids=lambda table: table.name)


def stored(sql):
    with reader.connect() as connection:
        return connection.execute(sql).fetchall()


def exported(site, path, **parameters):
    response = site.get(path, **parameters)
    assert response.status_code == 200, response.text
    assert int(response.headers["content-length"]) == len(response.content)
    return list(csv.reader(response.text.splitlines(keepends=True)))


@each_table
def test_every_table_is_listed_with_each_column_described(site, table):
    assert f'href="/demag/{table.name}"' in site.get("/demag").text
    page = html.unescape(site.get(f"/demag/{table.name}").text)
    columns = [name for (name,) in stored(f"select name from pragma_table_info('{table.name}')")]
    assert re.findall(r"<dt>(\w+)</dt><dd>.+?</dd>", page) == columns


@each_table
def test_csv_has_every_row_and_digit(site, table):
    header, *rows = exported(site, f"/demag/{table.name}.csv")
    expected = stored(f"select * from {table.name}")
    assert header == [column.name for column in table.columns]
    assert len(rows) == len(expected)
    for row, values in zip(rows[::97], expected[::97], strict=True):
        assert row == ["" if value is None else str(value) for value in values]


def test_csv_follows_filters_order_and_options(site):
    expected = stored("select id, n_m from prisms where a_over_b = 1 order by n_m desc")
    options = {"a_over_b": 1, "_sort_desc": "n_m", "_col": "n_m", "_header": "off"}
    rows = exported(site, "/demag/prisms.csv", **options, _size="max", _labels="on")
    assert [float(n_m) for _, n_m in rows] == [n_m for _, n_m in expected]
    assert exported(site, "/demag/prisms.csv", **options, _size=3) == rows[:3]
    assert exported(site, "/demag/prisms.csv", **options, _size=3, _stream=1) == rows
    download = site.get("/demag/methods.csv", _dl=1).headers
    assert download["content-disposition"] == 'attachment; filename="methods.csv"'


def test_a_long_query_says_that_it_is_cut_and_its_csv_is_whole(site):
    sql = "select id from prisms where id <= :last"
    assert "only the first 1,000 rows" in site.get("/demag", sql=sql, last=2500).text
    assert site.get("/demag.json", sql=sql, last=2500).json()["truncated"]
    rows = exported(site, "/demag.csv", sql=sql, last=2500)
    assert rows[1:] == [[str(number)] for number in range(1, 2501)]


@pytest.mark.parametrize(
    ("limit", "value", "message"),
    [("_MAX_MEGABYTES", 0.1, "exceed"), ("_CPU_SECONDS", 0.1, "time")],
)
def test_an_endless_csv_is_an_error_without_rows(site, monkeypatch, limit, value, message):
    monkeypatch.setattr(export, limit, value)
    response = site.get("/demag.csv", sql=ENDLESS.format("i"))
    assert response.status_code == 400
    assert message in response.text
    assert len(response.text.splitlines()) == 1


def test_typed_text_in_a_csv_is_no_formula(site):
    rows = exported(site, "/demag.csv", sql="select :a as [=a], '-0.9', -1", a="=1+1")
    assert rows[0][0] == "'=a"
    assert rows[1] == ["'=1+1", "-0.9", "-1"]


@pytest.mark.parametrize("table", WITH_INFINITY)
def test_infinite_chi_survives_filters_json_and_csv(site, table):
    ((count,),) = stored(f"select count(*) from {table} where chi > 1e100")
    assert count > 0
    filters = ["chi_label=inf", "chi=1e300", "chi=inf", "chi__gte=1e300", "chi__in=-5,Infinity"]
    for chosen in filters:
        page = site.get(f"/demag/{table}.json?{chosen}&_shape=objects&_nofacet=1&_size=2").json()
        assert page["filtered_table_rows_count"] == count, chosen
        assert (page["rows"][0]["chi"], page["rows"][0]["chi_label"]) == (1e300, "inf")
    header, *rows = exported(site, f"/demag/{table}.csv", chi="inf")
    assert [row[header.index("chi")] for row in rows] == ["1e+300"] * count
    assert '">\N{INFINITY}</span>' in site.get(f"/demag/{table}", chi="inf", _size=1).text


def test_a_filter_between_the_nodes_leads_to_the_calculator(site):
    assert "between the nodes" in site.get("/demag/cylinders", chi=2).text
    assert "between the nodes" not in site.get("/demag/cylinders", chi=9).text


def test_json_pages_lead_through_infinite_chi(site):
    ids, page = [], {"next_url": "/demag/cylinders.json?_sort_desc=chi&chi__gt=9e6&_nofacet=1"}
    while page["next_url"]:
        page = site.get(page["next_url"].removeprefix("http://localhost")).json()
        ids += [row[0] for row in page["rows"]]
    assert len(ids) > 100
    assert sorted(ids) == [key for (key,) in stored("select id from cylinders where chi > 9e6")]


@pytest.mark.parametrize("table", [t for t in TABLES if t.facets], ids=lambda table: table.name)
def test_facets_list_every_value_and_each_link_selects_its_rows(site, table):
    page = site.get(f"/demag/{table.name}.json", _size=1).json()
    assert page["facet_results"].keys() == set(table.facets)
    for name, facet in page["facet_results"].items():
        assert not facet["truncated"]
        # A link holds the value as text, which SQLite must read back to the last bit.
        texts = ", ".join(f"'{entry['value']}'" for entry in facet["results"] if entry["value"])
        if isinstance(facet["results"][0]["value"], float):
            missed = f"select count(*) from {table.name} where {name} and {name} not in ({texts})"
            assert stored(missed) == [(0,)], name


def test_a_facet_is_in_numerical_order(site):
    page = site.get("/demag/cylinders").text
    facet = re.search(r'id="facet-chi_label".*?</details>', page, re.DOTALL)[0]
    labels = re.findall(r'rows">(.*?)</a>', facet)
    assert labels == sorted(labels, key=float)
    assert (labels[0], labels[-1]) == ("-1", "inf")
