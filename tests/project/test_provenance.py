"""A figure names its cell, or who typed it. All the figures are made up."""

import csv
import json
import random
import shutil
import sqlite3
from contextlib import closing

import pandas as pd
import pytest
from openpyxl import load_workbook
from openpyxl.utils.cell import coordinate_to_tuple

import forecasting
from forecasting import Project
from forecasting.api.base import document_in
from forecasting.core.periods import parse_code
from forecasting.project.demos import demo_named
from forecasting.project.provenance import source_sentence
from forecasting.reading.grids import archives, long_text
from forecasting.storage.exchange import fingerprint
from tests.helpers import ROOT, run
from tests.reading.files import workbook

pytestmark = pytest.mark.filterwarnings("ignore::forecasting.FiscastWarning")
YEARS = [["Budget"], [], ["Item", 2021, 2022, 2023], ["VAT", 10, 11, 13], ["Fees", 5, 7, 6]]
MONTHS = [f"{year}-{month:02}" for year in (2022, 2023) for month in range(1, 13)]
UNKNOWN = "The source is unknown, as the figure was stored before Fiscast kept sources."


@pytest.fixture
def saved(tmp_path):
    def save(rows, name="budget.csv"):
        path = tmp_path / name
        if name.endswith(".xlsx"):
            path.write_bytes(workbook(rows if isinstance(rows, dict) else {"Table 1": rows}))
        else:
            with path.open("w", newline="", encoding="utf-8") as file:
                csv.writer(file, delimiter="\t" if name.endswith("tsv") else ",").writerows(rows)
        return path

    return save


def said(project, name, first, count=1):
    start = parse_code(str(first))[1]
    return source_sentence(document_in(project), name, range(start, start + count))


def cells(path, **options):
    return forecasting.read(path, sources=True, **options)["cell"].tolist()


def value_in(rows, cell):
    row, column = coordinate_to_tuple(cell)
    return float(rows[row - 1][column - 1])


def check_cells(path, rows, count, **options):
    table = forecasting.read(path, sources=True, **options)
    assert len(table) == count
    assert [value_in(rows, cell) for cell in table["cell"]] == table["value"].tolist()
    return table


@pytest.mark.parametrize("seed", range(48))
def test_the_named_cell_holds_the_figure(saved, seed):
    chance = random.Random(seed)
    periods = chance.choice([MONTHS, [str(year) for year in range(2012, 2024)]])
    names = ["VAT", "Fees", "Customs", "Excise"][: chance.randint(2, 4)]
    amounts = iter(chance.sample(range(3000, 90_000), 100))
    wide = [[n, *(next(amounts) if chance.random() < 0.9 else "" for _ in periods)] for n in names]
    long = [
        [row[0], period, value]
        for row in wide
        for period, value in zip(periods, row[1:], strict=True)
        if value
    ]
    chance.shuffle(long)
    head, *body = [
        [["Item", *periods], *wide],
        list(zip(["Period", *periods], *wide, strict=True)),
        [["series", "period", "value"], *long],
    ][seed % 3]
    body.insert(chance.randrange(1, len(body)), [])
    margin = [""] * chance.randint(0, 2)
    rows = [["Receipts"], []] * chance.randint(0, 1) + [[*margin, *row] for row in (head, *body)]
    path = saved(rows, "budget.xlsx" if seed % 2 else "budget.csv")
    table = check_cells(path, rows, len(long))
    stored = Project.read(Project.read(path).export(path.with_suffix(".json")))
    assert stored.outturns(sources=True).equals(table.drop(columns="side", errors="ignore"))


def test_sentences_and_the_command(saved):
    path = saved(YEARS, "budget.xlsx")
    project = Project.read(path)
    assert said(project, "VAT", 2022) == "From “budget.xlsx”, sheet “Table 1”, cell C4."
    assert said(project, "Fees", 2021, 3) == "From “budget.xlsx”, sheet “Table 1”, cells B5:D5."
    assert run("read", path, "--sources").stdout.splitlines()[:2] == [
        "series,period,value,sheet,cell,file,typed_by",
        "VAT,2021,10.0,Table 1,B4,budget.xlsx,",
    ]
    assert path.parent.name not in project.export(path.with_suffix(".json")).read_text("utf-8")
    assert set(project.outturns("Total revenue", sources=True)["cell"]) == {""}


def test_hidden_rows_and_sheets_by_year(saved):
    path = saved(YEARS, "budget.xlsx")
    book = load_workbook(path)
    book.active.row_dimensions[4].hidden = True
    book.save(path)
    assert cells(path, hidden="skip") == ["B5", "C5", "D5"]
    sheets = {
        year: [["Period", "VAT"], *([m, 50 + at] for at, m in enumerate(MONTHS) if year in m)]
        for year in ("2022", "2023")
    }
    path = saved(sheets, "years.xlsx")
    assert said(Project.read(path), "VAT", "2022-07", 12) == (
        "From “years.xlsx”, sheet “2022”, cells B8:B13. "
        "From “years.xlsx”, sheet “2023”, cells B2:B7."
    )
    assert cells(path, frequency="yearly", fiscal_year_start=7) == ["B8:B13; B2:B7"]


def test_figures_made_from_several_cells(saved):
    path = saved([["Period", "VAT"], *([m, 10 * (at % 12 + 1)] for at, m in enumerate(MONTHS))])
    assert cells(path, cumulative=True)[10:14] == ["B11:B12", "B12:B13", "B14", "B14:B15"]
    assert said(Project.read(path, cumulative=True), "VAT", "2023-01", 12) == (
        "From “budget.csv”, cells B14:B25. Worked out from year-to-date figures."
    )
    days = [str(day.date()) for day in pd.date_range("2023-01-01", "2023-02-28")]
    path = saved([["Date", "VAT receipts", "Cash balance"], *([day, 5, 9] for day in days)])
    assert cells(path) == ["B2:B32", "B33:B60", "C32", "C60"]
    rows = [["VAT", 2021, 4], ["VAT", 2022, 5], ["VAT", 2021, 6], ["VAT", 2023, 7]]
    path = saved([["series", "period", "value"], *rows])
    found = [cells(path, duplicates=rule)[0] for rule in ("first", "last", "sum")]
    assert found == ["C2", "C4", "2 of the cells in C2:C4"]


@pytest.mark.parametrize("name", ["items.csv", "items.xlsx"])
def test_line_items_name_their_rows(saved, name):
    rows = [
        ["Spending"],
        ["Year", "Ministry", "Item", "Amount", "Remark"],
        [2022, "Health", "Pay", 11, "a"],
        [2022, "Health", "Drugs\nand such", 23, "b"],
        [],
        [2022, "Roads", "Pay", 37],
        [2023, "Health", "Pay", 41, "a"],
        [2023, "Roads", "Pay", 53, "a"],
        [2023, "Health", "Drugs", 67, "b"],
        [2023, "Health", "Rent", "", "b"],
    ]
    found = cells(saved(rows, name), group_by=["Ministry"])
    assert found == ["D3:D4", "2 of the cells in D7:D9", "D6", "D8"]


@pytest.mark.parametrize("large", [False, True])
def test_downloads_name_the_cells_of_the_whole_file(saved, monkeypatch, large):
    if large:
        monkeypatch.setattr(archives, "_LARGE", 800)
        monkeypatch.setattr(long_text, "_BLOCK", 1000)
    rows = [["Country Name", "Country Code", "Indicator Name", "Indicator Code", 2020, 2021, ""]]
    for at, country in enumerate([("Kenya", "KEN"), ("Ghana", "GHA")]):
        for n in range(40):
            row = [*country, f"Tax {n}", f"T.{n}", 100 * at + n + 0.5, 100 * at + n + 0.25, ""]
            rows += [row[:-1], []] if n % 9 == 8 else [row]
    check_cells(saved(rows), rows, 80, keep={"country": "Ghana"})
    rows = [["unit,na_item,geo\\TIME_PERIOD", 2020, 2021]]
    rows += [[f"MIO_EUR,X{n},{geo}", n + 0.5, n + 9] for n in range(40) for geo in ("FR", "DE")]
    table = check_cells(saved(rows, "estat.tsv"), rows, 80, keep={"geo": "DE"})
    assert all(int(cell[1:]) % 2 for cell in table["cell"])


def test_other_tables_that_are_laid_out_afresh(saved):
    rows = [["Revenue"], ["Country", "Item", 2021, 2022], ["Kenya", "VAT", 1, 2]]
    rows += [["Ghana", "VAT", 3, 4], ["Kenya", "Fees", 5, 6], ["Ghana", "Fees", 7, 8]]
    check_cells(saved(rows), rows, 4, keep={"country": "Ghana"})
    rows = [["A", "Receipts, Millions of Dollars, Annual"], ["observation_date", "A", "B"]]
    rows += [["2021-01-01", 1, 2], ["2022-01-01", 3, 4]]
    check_cells(saved(rows, "fred.xlsx"), rows, 4)
    rows = [["Revenue (% of GDP)", 2020, 2021], [], ["Kenya", 16.5, 17.5], [], ["©IMF, 2024"]]
    check_cells(saved(rows, "mapper.xlsx"), rows, 2)
    rows = [["Unit of measure", "", "Million euro"], ["TIME", "2020", "2021"], ["GEO (Labels)"]]
    rows += [["France", 5, 6], ["Spain", 7, 8]]
    check_cells(saved(rows, "estat.xlsx"), rows, 2, keep={"country": "Spain"})


def test_an_update_takes_the_new_cells_unless_declined(saved):
    project = Project.read(saved(YEARS)).rename("VAT", "Sales tax")
    later = saved([["Year", "VAT"], [2023, 14], [2024, 15]], "later.csv")
    assert said(project.update(later), "Sales tax", 2021, 4) == (
        "From “budget.csv”, cells B4:C4. From “later.csv”, cells B2:B3."
    )
    assert said(project.update(later, accept_revisions=False), "Sales tax", 2021, 4) == (
        "From “budget.csv”, cells B4:D4. From “later.csv”, cell B3."
    )


def test_typed_figures_are_signed_when_saved_and_merged(saved):
    first = Project.read(saved(YEARS)).save()
    typed = first.correct("VAT", {2022: 12, 2023: 13})
    assert said(typed, "VAT", 2022) == "Typed, and not saved yet."
    assert typed.save(author="Ana") == typed
    merged = first.correct("Fees", {2024: 8}).save(author="Bo")
    for project in (merged, Project.read(merged.export(saved([]).with_suffix(".json")))):
        assert said(project, "VAT", 2022) == "Typed by Ana in revision 2."
        assert said(project, "VAT", 2023) == "From “budget.csv”, cell D4."
        assert said(project, "Fees", 2024) == "Typed by Bo in revision 3."
    assert merged.outturns("VAT", sources=True)["typed_by"].tolist() == ["", "Ana", ""]


def test_the_economy_tables_and_demos(saved):
    project = Project.read(saved(YEARS))
    typed = project.set_economy({"gdp": {2022: 100}, "gdp_growth": {2023: 5}}).save(author="Ana")
    assert said(typed, "GDP", 2022) == "Typed by Ana in revision 1."
    assert said(typed, "GDP", 2023).endswith("revision 1. Worked out from growth rates.")
    file = saved([["Year", "GDP"], [2022, 100], [2023, 105]], "economy.csv")
    assert said(project.set_economy(file), "GDP", 2023) == "From “economy.csv”."
    assert said(project.add_drivers(file), "GDP", 2023) == "From “economy.csv”, cell B3."
    table = project.update(pd.Series({"2024": 20}, name="VAT"))
    assert said(table, "VAT", 2024) == "From a table in a script."
    demo = demo_named("bangladesh_tax").project()
    assert "“bangladesh_tax.csv”" in source_sentence(demo, "Tax revenue", range(3000))


def test_sources_are_no_change_to_a_project(saved):
    one, other = (Project.read(saved(YEARS, name), name="A") for name in ("a.csv", "b.xlsx"))
    assert one == other
    assert fingerprint(document_in(one)) == fingerprint(document_in(other))
    assert one.save().update(saved(YEARS, "c.csv")).save().revision == 1


def test_a_regular_line_is_stored_as_one_run_and_damage_is_refused(saved):
    path = saved([["Item", *MONTHS], ["VAT", *range(100, 124)]])
    export = Project.read(path).export(path.with_suffix(".json"))
    fields = json.loads(export.read_bytes())
    (source,) = fields["lines"][0]["sources"]
    assert len(source["runs"].split()) == 1
    source["runs"] = "B2"
    export.write_text(json.dumps(fields))
    with pytest.raises(forecasting.FiscastError, match="damaged"):
        Project.read(export)


def test_a_store_of_format_2_is_copied_and_its_sources_are_unknown(tmp_path):
    shutil.copyfile(ROOT / "tests/fixtures/version_2/projects.sqlite", tmp_path / "projects.sqlite")
    project = Project.open("Made-up budget: Côte d’Érable 楓", folder=tmp_path)
    assert said(project, "TVA (intérieure)", 2024) == UNKNOWN
    later = project.correct("TVA (intérieure)", {2024: 137}).save()
    assert said(later, "TVA (intérieure)", 2023, 2) == (
        "Typed in revision 5. The other figures were stored before Fiscast kept sources."
    )
    for name, version in (("projects-version-2.sqlite", 2), ("projects.sqlite", 3)):
        with closing(sqlite3.connect(tmp_path / name)) as db:
            assert db.execute("PRAGMA user_version").fetchone() == (version,)
