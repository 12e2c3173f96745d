"""Real files give trees whose sides add up to the totals that they print."""

import pytest

from tests.helpers import shared
from tests.reading.files import read

PUBLISHED = {
    "france_insee_taxes.xlsx": (
        {},
        {"revenue": ["Prélèvements obligatoires = (I)+(II)+(III)+(IV)"]},
    ),
    "uk_obr_300_years.xlsx": (
        {"sheet": "Receipts (£m)"},
        {"revenue": ["Public Sector Current Receipts"]},
    ),
    "us_omb_receipts_by_source.xls": ({}, {"revenue": ["Total Receipts | Total"]}),
    "philippines_cash_operations.xlsx": (
        {},
        {"revenue": ["Revenues"], "expenditure": ["Expenditures"], "financing": ["Financing"]},
    ),
    "kenya_cbk_cumulative.csv": (
        {"cumulative": True},
        {"revenue": ["TOTAL REVENUE", "Total Grants"], "expenditure": ["TOTAL EXPENDITURE"]},
    ),
}


@pytest.mark.parametrize("file", PUBLISHED)
def test_the_printed_totals_are_at_the_top_and_their_children_add_up(file):
    options, expected = PUBLISHED[file]
    reading = read(shared(f"data/published/{file}").read_bytes(), **options)
    counted = [item for item in reading.outturns if item.series.side and not item.left_out]
    tops = {}
    for item in counted:
        if not item.parent:
            tops.setdefault(item.series.side, []).append(item.series.name)
    assert tops == expected
    headings = {heading.name: heading.parent for heading in reading.headings}
    for total in (item.series for item in counted if not item.parent):
        parts = [item for item in counted if headings.get(item.parent, item.parent) == total.name]
        summed = sum(item.series.figures.get(total.end, 0) for item in parts)
        assert summed == pytest.approx(total.figures[total.end], rel=1e-3)


def test_a_county_transfer_is_not_recurrent_spending():
    reading = read(shared("data/published/kenya_cbk_cumulative.csv").read_bytes(), cumulative=True)
    parts = [item for item in reading.outturns if item.parent == "TOTAL RECURRENT EXPENDITURE"]
    summed = sum(item.series.coarsened(1).figures[2024] for item in parts)
    assert summed == pytest.approx(2_678_436, abs=2)


@pytest.mark.parametrize(
    "name",
    ["caribbean_annual", "kazakhstan_monthly", "philadelphia_departments", "philadelphia_monthly",
     "uruguay_monthly", "us_federal_annual", "us_states_annual", "weo_annual"],
)  # fmt: skip
def test_unrelated_lines_are_not_taken_for_sums(name):
    reading = read(shared(f"data/series/{name}.csv").read_bytes())
    assert not any(item.parent or item.left_out for item in reading.outturns)
