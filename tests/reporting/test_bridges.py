"""The Word report explains each main line, and gives a figure one range wherever it appears."""

import re

import docx

import forecasting
from forecasting.storage.exchange import export_project
from tests.api.budgets import indebted
from tests.model.countries import growing
from tests.reporting.test_reports import text_of


def tables_of(path):
    return [
        [[cell.text.strip() for cell in row.cells] for row in table.rows]
        for table in docx.Document(path).tables
    ]


def test_each_main_line_has_its_bridge(tmp_path):
    out = indebted().report(tmp_path / "report.docx", sections="lines", years=2)
    bridges = [
        {row[0]: list(map(float, row[1:])) for row in table[1:]}
        for table in tables_of(out)
        if table[1][0] == "The year before"
    ]
    assert bridges == [
        {"The year before": [500, 520], "Its own trend": [20, 20], "Forecast": [520, 540]},
        {"The year before": [60, 62], "Its own trend": [2, 2], "Forecast": [62, 64]},
        {"The year before": [600, 610], "Its own trend": [10, 10], "Forecast": [610, 620]},
        {"The year before": [100, 100], "The debt": [0, 6.4], "Forecast": [100, 106.4]},
    ]
    for name in ("VAT", "Fees", "Wages", "Interest"):
        assert f"{name}: from one year to the next" in text_of(out)


def test_a_figure_has_one_range(write, tmp_path):
    file = write(export_project(growing()).decode(), "country.json")
    out = forecasting.report(file, tmp_path / "report.docx", years=3)
    text = text_of(out)

    def ranges(after):
        return re.findall(after + r".*?likely range (?:is|of) (\S+ to [\d.]*\d%?)", text)

    findings, chapter = ranges("The debt is forecast")
    assert findings == chapter
    # Tax is the only revenue, so the chapter, the appendix and its table are about one figure.
    first_year = next(table for table in tables_of(out) if table[0][0] == "Fiscal year")[1]
    in_the_table = ["{} to {}".format(*first_year[2:4])]
    assert ranges("Revenue is forecast at USD") == ranges("Tax: USD") == in_the_table
