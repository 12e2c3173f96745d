"""The figures and the Budget page's table give the same budget when they are uploaded again."""

from functools import cache

import numpy as np
import pytest

from forecasting.core.errors import FiscastError
from forecasting.core.language import language_for, speaking
from forecasting.model.results import evaluate
from forecasting.project.document import Document
from forecasting.project.lines import Line
from forecasting.project.updates import document_of
from forecasting.reading.grids.upload import Upload
from forecasting.reading.meaning.series_files import read_figures
from forecasting.reading.options import Options
from forecasting.views import framework_views
from forecasting.views.downloads import csv_bytes, figures_csv, in_other_years
from forecasting.views.tree_views import verdicts
from tests.helpers import series, shared, tree

INSEE, URUGUAY = "published/france_insee_taxes.xlsx", "series/uruguay_monthly.csv"
TOTALS = {"revenue": "Total revenue", "expenditure": "Total expenditure", "balance": "Balance"}
in_two_languages = pytest.mark.parametrize("tag", ["en", "es-UY"])


def town(**changes):
    """With names that would mislead a guess, and years that start in April."""

    def line(name, last, side, **fields):
        values = [last - 3.5, last - 1, last]
        return Line.holding(series(values, "2021", name, 4, side=side, unit="EUR"), **fields)

    under = {"parent": "Taxes", "within": "Taxes"}
    lines = [
        line("Taxes", 100, "revenue"),
        line("Total VAT", 70, "revenue", **under),
        line("Less: refunds", 10, "revenue", subtracted=True, **under),
        line("Memo: duties", 25, "revenue", **under),
        line("Loans", 20, "revenue", role="grants"),
        line("Debt", 90, "expenditure"),
        line("Coupons", 30, "expenditure", role="interest", parent="Debt", within="Debt"),
        line("Budget balance", 60, "expenditure", parent="Debt", within="Debt"),
        line("Pay", 45, "expenditure"),
        line("Bonds", 15, "financing"),
        line("Owed", 400, "driver", role="debt"),
        line("Output", 900, "driver", role="gdp"),
    ]
    lines = [each.but(**changes.get(each.name, {})) for each in lines]
    return Document.of(name="Town", lines=lines, groups=changes.get("groups", ()))


def upload(content):
    reading = read_figures(Upload("file.csv", content), Options())
    return document_of("Again", reading), reading


@cache
def source(file):
    if not file:
        return town()
    path = shared(f"data/{file}")
    return document_of("Real", read_figures(Upload(path.name, path.read_bytes()), Options()))


@cache
def outlook(file):
    project = source(file)
    return evaluate(
        project.but(choices={name: {"method": "naive"} for name in project.names}), None, 1
    )


def total(project, name, year):
    return project.ledger.series(name).by_year().figures[year]


def figures_again(project, tag):
    with speaking(language_for(tag)):
        return upload(figures_csv(project))


def table_again(file, tag, depth, view="money", ranges=False):
    with speaking(language_for(tag)):
        table = framework_views.table(outlook(file), view, depth, ranges)
        return table, *upload(csv_bytes(table.frame()))


@pytest.mark.parametrize("file", ["", INSEE, URUGUAY])
@in_two_languages
def test_the_figures_come_back_as_they_were(tag, file):
    project, reading = figures_again(source(file), tag)
    assert project.lines == source(file).lines
    assert not reading.warnings
    if file == INSEE:
        assert total(project, "Total revenue", 2023) == pytest.approx(1218.4, abs=0.05)


@pytest.mark.parametrize(
    ("changes", "revenue"),
    [
        ({"Taxes": {"counted": False}}, 20),
        ({"Loans": {"parent": "Aid"}, "groups": [{"name": "Aid", "counted": False}]}, 100),
        ({"Total VAT": {"parent": "Sales"}, "groups": [{"name": "Sales", "parent": "Taxes"}]}, 120),
    ],
)
@in_two_languages
def test_the_totals_of_an_edited_tree_come_back(tag, changes, revenue):
    groups = [group | {"side": "revenue"} for group in changes.get("groups", ())]
    edited = town(**changes | {"groups": groups})
    for project in (edited, figures_again(edited, tag)[0]):
        assert total(project, "Total revenue", 2023) == revenue


@pytest.mark.parametrize("file", ["", INSEE, URUGUAY])
@pytest.mark.parametrize(("depth", "ranges"), [(0, False), (1, True), (9, False)])
@in_two_languages
def test_the_budget_table_gives_its_own_totals(tag, file, depth, ranges):
    table, project, reading = table_again(file, tag, depth, ranges=ranges)
    past = [at for at, status in enumerate(table.statuses) if status != "forecast"]
    years = [outlook(file).years[at] for at in past]
    for row in table.rows:
        if row.key in TOTALS:
            read = [total(project, TOTALS[row.key], year) for year in years]
            assert read == pytest.approx(row.values[past])
    assert "Total revenue" in project.names
    assert all(line.counted for line in project.lines)
    assert not reading.notes_on_tree
    # In the source too, the lines of one French total exceed it.
    warned = [phrases[0] for holds, phrases in verdicts(project) if not holds]
    assert [text for text in warned if "(D214)" not in text] == []
    if tag != "en":
        with speaking(language_for(tag)):
            notes = " ".join(map(str, reading.notes))
        assert not any(word in notes for word in ("Revenue", "Primary", "remainder", "Skipped"))


@in_two_languages
def test_the_budget_table_is_placed_by_its_indents(tag):
    _, project, _ = table_again("", tag, 9)
    placed = {line.name: (line.side, line.parent) for line in project.lines if line.parent}
    assert placed == {
        **dict.fromkeys(["Taxes", "Loans"], ("revenue", "Total revenue")),
        **dict.fromkeys(["Total VAT", "Less: refunds", "Memo: duties"], ("revenue", "Taxes")),
        **dict.fromkeys(["Debt (line)", "Pay"], ("expenditure", "Total expenditure")),
        **dict.fromkeys(["Coupons", "Budget balance"], ("expenditure", "Debt (line)")),
        "Bonds": ("financing", "Total financing"),
    }
    assert [total(project, name, 2023) for name in TOTALS.values()] == [120, 135, -15]
    assert (project.line("Debt").role, project.line("GDP").role) == ("debt", "gdp")


@pytest.mark.parametrize("view", ["gdp", "growth"])
@in_two_languages
def test_percentages_are_refused_with_the_remedy(tag, view):
    with pytest.raises(FiscastError, match="upload the file from “Download the figures”"):
        table_again("", tag, 9, view)


@in_two_languages
def test_a_budget_of_one_side_comes_back(tag):
    with speaking(language_for(tag)):
        table = framework_views.table(
            evaluate(tree({"VAT": np.arange(4) + 7}), years=1), "money", 0
        )
        project, _ = upload(csv_bytes(table.frame()))
    assert list(project.names) == ["Total revenue"]
    assert total(project, "Total revenue", 2013) == 10


def test_the_series_in_another_fiscal_year_than_the_files_are_named():
    lines = [
        Line.of(name=name, side=side, start="2020", values=(1.0, 2.0), fiscal_start=month)
        for name, side, month in [("VAT", "revenue", 7), ("GDP", "driver", 1), ("CPI", "driver", 1)]
    ]
    assert in_other_years(Document.of(name="Made up", lines=lines)) == ["GDP", "CPI"]
