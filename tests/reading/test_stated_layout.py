"""What the user says of rows and columns wins over the reader's guesses. All data is made up."""

import random

import pytest

from forecasting.core.errors import FiscastError
from tests.reading.files import figures, read

VAT = {"2021": 10, "2022": 12, "2023": 15}
DOWN = "Opened,Vuosi,Konto,VAT\n2001,2021,10,10\n2002,2022,12,12\n2003,2023,15,15\n"


def test_the_stated_period_wins_and_an_account_can_be_an_amount():
    stated = ["Vuosi=period", "a=ignore", "Konto=amount"]
    assert figures(DOWN, column=stated) == {"Konto": VAT, "VAT": VAT}


def test_a_later_statement_is_an_exception_to_a_range():
    assert figures(DOWN, column=["A:D=ignore", "B=period", "VAT=amount"]) == {"VAT": VAT}


def test_years_and_months_under_unknown_headings():
    text = "Vuosi,a,b,c,d,Kuu,VAT\n2023,,,,,11,5\n2023,,,,,12,6\n2024,,,,,1,7\n"
    expected = {"VAT": {"2023-11": 5, "2023-12": 6, "2024-01": 7}}
    assert figures(text, column=["A=period", "Kuu=period"]) == expected


def test_numbers_as_labels_and_a_column_of_kinds():
    text = "Year,Office,Note,Value\n" + "".join(
        f"{year},{office},{kind},{value + office + extra}\n"
        for year, value in VAT.items()
        for office in (100, 200)
        for kind, extra in (("Actual", 0), ("Budget", 1))
    )
    reading = read(text, column=["Office=label", "Note=kind"])
    found = {item.series.name: list(item.series.figures.values()) for item in reading.outturns}
    assert found == {"100": [110, 112, 115], "200": [210, 212, 215]}


@pytest.mark.parametrize("periods", [[], ["C:E=period"], ["C:E=amount"]])
def test_across_with_stated_headings(periods):
    text = "Base,,2001,2002,2003,2004\nSource,Owner,2021,2022,2023,2024\nVAT,Ann,10,12,15,1\n"
    stated = ["Source=label", "Owner=ignore", "2024=ignore", *periods]
    assert figures(text, heading_rows="2", column=stated) == {"VAT": VAT}


def test_ignoring_a_column_keeps_the_heading_that_spans_from_it():
    text = "Item,2021,,2022,\n,Budget,Actual,Budget,Actual\nVAT,9,10,11,12\nFees,1,2,3,4\n"
    found = figures(text, heading_rows="1-2", column=["B=ignore", "D=ignore"])
    assert found == {"VAT": {"2021": 10, "2022": 12}, "Fees": {"2021": 2, "2022": 4}}


@pytest.mark.parametrize("seed", range(12))
def test_any_order_of_columns_under_any_preamble(seed):
    chance = random.Random(seed)
    columns = [["When", *VAT], ["VAT", *VAT.values()], ["Year", 1990, 1991, 1992]]
    chance.shuffle(columns)
    above = chance.randrange(4)
    text = "2019,2020,2021\n" * above + "\n".join(
        ",".join(map(str, row)) for row in zip(*columns, strict=True)
    )
    stated = ["When=period", "Year=ignore"]
    assert figures(text, heading_rows=str(above + 1), column=stated) == {"VAT": VAT}


def test_figures_that_look_like_years_under_stated_periods():
    text = "Item,2021,2022\nVAT,2021,2022\nFees,2023,2025"
    found = figures(text, heading_rows="1", column="B:C=period")
    assert found["Fees"] == {"2021": 2023, "2022": 2025}


def test_addresses_stay_those_of_the_file():
    text = "Title\n\nX,Year,VAT\n1,2021,10\n2,2022,oops\n3,2023,15\n"
    assert "C5" in " ".join(read(text, heading_rows="3", column="A=ignore").notes)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"column": "Nope=label"}, "no column “Nope”.*A to D"),
        ({"column": "A=money"}, "Choose from: period"),
        ({"column": ["A=period", "B=period"]}, "cannot be joined"),
        ({"column": ["B=period", "C=kind"]}, "C2: “10” is not a known kind"),
        ({"heading_rows": "3-1"}, "as 4 or 3-5"),
        ({"heading_rows": "9"}, "below row 9"),
    ],
)
def test_what_cannot_be_followed_is_refused(options, message):
    with pytest.raises(FiscastError, match=message):
        read(DOWN, **options)
