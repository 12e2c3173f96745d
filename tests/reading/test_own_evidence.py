"""What a file's own figures and headings settle: decimal marks, shares and kinds of forecast."""

import pandas as pd
import pytest

from forecasting import Project
from forecasting.api.outlook_sheets import read_sheet
from forecasting.core.errors import FiscastError
from forecasting.reading.meaning.microdata import amounts, read_records
from forecasting.reading.tables.decimal_marks import mark_by_sums
from tests.reading.files import figures, upload

# 1250 + 820 + 95 = 2165, and 1300 + 850 + 99 = 2249
TABLE = [
    ["Item", "2022", "2023"],
    ["VAT", "1.250", "1.300"],
    ["Excise", "820", "850"],
    ["Fees", "95", "99"],
    ["Total", "2.165", "2.249"],
]
LONG = [["series", "period", "value"]] + [
    [row[0], TABLE[0][at], row[at]] for row in TABLE[1:] for at in (1, 2)
]


def text_of(rows, separator=","):
    return "\n".join(separator.join(row) for row in rows)


@pytest.mark.parametrize("rows", [TABLE, list(zip(*TABLE, strict=True)), LONG])
@pytest.mark.parametrize(("mark", "separator"), [(".", ","), (".", ";"), (",", ";")])
def test_the_reading_under_which_the_total_adds_up_wins(rows, mark, separator):
    text = text_of(rows, separator).replace(".", mark)
    assert figures(text)["VAT"] == {"2022": 1250, "2023": 1300}


def test_the_total_may_prove_decimals_against_the_neighbours():
    text = "Item;2022;2023\nVAT;1,250;950\nExcise;820;850\nTotal;821,250;1800"
    assert figures(text)["VAT"] == {"2022": 1.25, "2023": 950}


def test_a_sum_that_holds_either_way_proves_nothing():
    rows = [["Ratio", "0.4", "0.3"], ["A", "1.250", "1.300"], ["B", "2.100", "2.200"]]
    assert mark_by_sums([*rows, ["Total", "3.350", "3.500"]]) == ""


def test_line_items_tax_records_and_outlooks_are_judged_alike():
    items = "Ministry,Year,Amount\n" + "\n".join(f"{n},{y},{v}" for n, y, v in LONG[1::2])
    items += "\n" + "\n".join(f"{n},{y},{v}" for n, y, v in LONG[2::2])
    assert figures(items, group_by="Ministry")["VAT"] == {"2022": 1250, "2023": 1300}
    records = read_records(upload(text_of(zip(*TABLE, strict=True), ";")))
    assert amounts(records, "VAT").tolist() == [1250, 1300]
    assert read_sheet(upload(text_of(TABLE))).rows[0].figures() == {2022: 1250, 2023: 1300}


@pytest.mark.parametrize(
    ("growth", "inflation", "expected"),
    [
        ("0.4,0.3", "2.1,1.9", [0.4, 2.1]),
        ("0.04,0.03", "2.1,1.9", [0.04, 2.1]),
        ("0.4,0.3", "2.1%,1.9%", [0.4, 2.1]),
        ("1.4,1.3", "0.2,0.4", [1.4, 0.2]),
        ("0.1,0.1", "0.3,0.4", [0.1, 0.3]),
        ("0.04,0.035", "0.021,0.019", [4, 2.1]),
        ("0.04,0.035", "0.65,0.45", [4, 65]),
    ],
)
def test_rates_are_shares_in_the_whole_sheet_or_not_at_all(growth, inflation, expected):
    sheet = read_sheet(upload(f",2025,2026\nReal growth,{growth}\nInflation,{inflation}"))
    given = sheet.matched(sheet.guesses())
    assert [given["real_growth"][2025], given["inflation"][2025]] == pytest.approx(expected)


@pytest.fixture
def project():
    return Project.read(pd.DataFrame({"year": range(2018, 2024), "VAT": range(100, 106)}))


@pytest.mark.parametrize(("heading", "kind"), [("Revised", "revision"), ("Budget", "budget")])
def test_a_revision_is_no_budget_even_when_alone(project, heading, kind):
    table = pd.DataFrame({"series": "VAT", "period": [2022, 2023], heading: [99, 101]})
    assert set(project.add_official(table).official()["kind"]) == {kind}
    both = Project.read(table.assign(Actual=[98, 100]))
    assert set(both.official()["kind"]) == {kind}


def test_an_unknown_kind_is_refused(project):
    table = pd.DataFrame({"series": ["VAT"], "period": [2023], "value": [101]})
    with pytest.raises(FiscastError, match="no kind of forecast “bid”"):
        project.add_official(table.assign(kind="bid"))
    with pytest.raises(FiscastError, match="kind"):
        project.add_official(table, kind="bid")
    with pytest.raises(FiscastError, match="kind"):
        project.add_official(table).set_official_kind("bid")
