"""Small files in the layouts that ministries use."""

from datetime import date

import pytest

from forecasting.reading.options import QuestionError
from tests.reading.files import figures, read, workbook
from tests.reading.trees import tree

YEARS = {"2021": 1, "2022": 2, "2023": 4}
MONTHS = {"2024-01": 1, "2024-02": 2, "2024-03": 4}
QUARTERS = {"2024-Q1": 1, "2024-Q2": 2, "2024-Q3": 4}


@pytest.mark.parametrize("across", [False, True])
@pytest.mark.parametrize(
    ("labels", "expected"),
    [
        ("2021;2022;2023", YEARS),
        ("2020/21;2021/22;2022/23", YEARS),
        ("2020–2021;2021–2022;2022–2023", YEARS),
        ("FY21;FY 2022;FY2022-23*", YEARS),
        ("2021;2022 (prov.);2023e", YEARS),
        ("2021-06-30;2022-06-30;2023-06-30", YEARS),
        ("2009-10;2010-11;2011-12", {"2010": 1, "2011": 2, "2012": 4}),
        ("2010-10;2010-11;2010-12", {"2010-10": 1, "2010-11": 2, "2010-12": 4}),
        ("2024Q1;2024-Q2;Q3 2024", QUARTERS),
        ("T1 2024;2e trimestre 2024;2024 III", QUARTERS),
        ("31/03/2024;30/06/2024;30/09/2024", QUARTERS),
        ("Jan-Mar 2024;Apr-Jun 2024;Jul-Sep 2024", QUARTERS),
        ("2024M01;2024m2;2024-03", MONTHS),
        ("Jan-24;Feb-24;Mar-24", MONTHS),
        ("janv. 2024;février 2024;mars 2024", MONTHS),
        ("enero de 2024;fev/24;Março 2024", MONTHS),
        ("01/01/2024;01/02/2024;01/03/2024", MONTHS),
        ("01/01/2024;02/01/2024;03/01/2024", MONTHS),
        ("31.01.24;29.02.24;31.03.24", MONTHS),
        ("31-Jan-24;Feb 29, 2024;2024-03-31T00:00:00", MONTHS),
        ("202401;202402;202403", MONTHS),
        ("45292;45323;45352", MONTHS),
        ("2024 Jan;Feb;Mar", MONTHS),
        ("Jan 2024;Jan-Feb 2024;Fin mars 2024", MONTHS),
        ("1/31/2024 12:00:00 AM;2/29/2024 12:00:00 AM;3/31/2024 12:00:00 AM", MONTHS),
        ("2021 [YR2021];2021 to 2022;Exécution 2023", YEARS),
        ("Apr 2020 to Mar 2021;Apr 2021 to Mar 2022;Apr 2022 to Mar 2023", YEARS),
        ("202021;202122;202223", YEARS),
    ],
)
def test_periods(labels, expected, across):
    rows = [["Item", *labels.split(";")], ["VAT", "1", "2", "4"]]
    rows = rows if across else list(zip(*rows, strict=True))
    assert figures("\n".join(map(";".join, rows))) == {"VAT": expected}


def test_an_iso_date_ignores_the_day_first_setting():
    text = "Date,VAT\n2024-02-01,1\n2024-03-01,2"
    assert figures(text, date_order="day-first") == {"VAT": {"2024-02": 1, "2024-03": 2}}


def test_dates_that_read_both_ways_are_asked_about():
    text = "Date,VAT\n03/04/2024,1\n04/03/2024,2"
    with pytest.raises(QuestionError, match="03/04/2024"):
        read(text)
    assert figures(text, date_order="day-first") == {"VAT": {"2024-03": 2, "2024-04": 1}}


@pytest.mark.parametrize(
    "text",
    [
        "Year,Month,VAT\n2023,12,1\n2024,1,2\n2024,2,4",
        "Mes,Año,VAT\nDiciembre,2023,1\nEnero,2024,2\nFebrero,2024,4",
        "Year,Month,VAT\n2023,Dec,1\n,Total,1\n2024,Jan,2\n,Feb,4\n,Total,6",
        "Period,VAT\n2023,\nDec,1\n2024,\nJan,2\nFeb,4",
        "Period,VAT\nFeb 2024,4\nJan 2024,2\n2023,99\nDec 2023,1",
        ",2023,2024,\n,Dec,Jan,Feb\nVAT,1,2,4",
        "Item,Dec-23,Total 2023,Jan-24,Feb-24\nVAT,1,1,2,4",
        "Tax,Year,Jan,Feb,Dec,Total\nVAT,2023,,,1,1\nVAT,2024,2,4,,6",
        "VAT\nMonth,2023,2024\nJan,,2\nFeb,,4\nDec,1,",
        "Fiscal year,Month,VAT\n2023/24,Dec,1\n2023/24,Jan,2\n2023/24,Feb,4",
        "Item,Nov 2023,Dec 2023\nVAT,,1\n\nItem,Jan 2024,Feb 2024\nVAT,2,4",
        "value,period,series,source\n1,2023-12,VAT,a\n2,2024-01,VAT,b\n4,2024-02,VAT,c",
        "Tax,Date,Amount\nVAT,2023-12-31,1\n,2024-01-31,2\n,2024-02-29,4",
        "Receipts 2023\nItem,Nov,Dec\nVAT,,1\n\nReceipts 2024\nItem,Jan,Feb\nVAT,2,4",
        "VAT\nYear,J,F,M,A,M,J,J,A,S,O,N,D\n2023,,,,,,,,,,,,1\n2024,2,4",
        "Period     VAT\n2023-12      1\n2024-01      2\n2024-02      4",
    ],
)
def test_months_in_many_layouts(text):
    assert figures(text) == {"VAT": {"2023-12": 1, "2024-01": 2, "2024-02": 4}}


def test_a_missing_month_is_missing():
    assert figures("Month,VAT\nJan 2024,10\nMar 2024,30") == {"VAT": {"2024-01": 10, "2024-03": 30}}


def test_one_sheet_per_fiscal_year():
    def sheet(first):
        return [["Receipts"], ["Item", "Nov", "Dec", "Jan", "Total"], ["VAT", first, 2, 3, 9]]

    file = workbook({"Notes": [["Read me"]], "2023-24 ": sheet(7), "2022-23": sheet(1)})
    months = ["2022-11", "2022-12", "2023-01", "2023-11", "2023-12", "2024-01"]
    assert figures(file) == {"VAT": dict(zip(months, [1, 2, 3, 7, 2, 3], strict=True))}


def test_months_without_a_year_are_asked_about():
    with pytest.raises(QuestionError, match="no year"):
        read("Item,Jan,Feb\nVAT,1,2")
    assert figures("Item,Jan,Feb\nVAT,1,2", year=2020) == {"VAT": {"2020-01": 1, "2020-02": 2}}


def test_merged_headings_with_a_unit_and_footnotes():
    rows = [
        ["Table 1. Receipts by source"],
        ["(in millions of euros)"],
        ["Year", "Income tax 1", "Social insurance", None, "Excise", None],
        [None, None, "Total", "Central", "Total", "Central"],
        [date(2020, 12, 31), 5, 9, 8, 7, "..."],
        [date(2021, 12, 31), 6, 10, 9, 8, 1],
        ["1 Includes surcharges."],
    ]
    reading = read(workbook({"Table": rows}, merges=["C3:D3", "E3:F3", "A1:F1"]))
    assert [item.name for item in reading.series][:3] == [
        "Income tax", "Social insurance | Total", "Social insurance | Central",
    ]  # fmt: skip
    assert {(item.unit, item.side) for item in reading.series} == {("euros million", "revenue")}


HIERARCHY = """Central government operations
USD million
,2020,2021,2022
Revenue,130,151,177
  Taxes,100,115,136
    VAT*,60,70,85
      of which imports,20,25,26
    Other,40,45,51
  Grants,30,36,41

Expenditure,140,150,190
  Wages,90,95,120
  Other,50,55,70
Overall balance,(10),1,(13)

Percent of GDP
Revenue,13.0,14.1,15.2
  Taxes,10.0,10.7,11.7
* Net of refunds.
"""


def test_an_indented_table_counts_nothing_twice():
    counted = {
        item.series.name: (item.series.side, item.parent)
        for item in read(HIERARCHY).found
        if not item.left_out and item.series.nature == "flow"
    }
    assert counted == {
        "Revenue": ("revenue", ""),
        "Taxes": ("revenue", "Revenue"),
        "VAT": ("revenue", "Taxes"),
        "of which imports": ("revenue", "VAT"),
        "Taxes | Other": ("revenue", "Taxes"),
        "Grants": ("revenue", "Revenue"),
        "Expenditure": ("expenditure", ""),
        "Wages": ("expenditure", "Expenditure"),
        "Expenditure | Other": ("expenditure", "Expenditure"),
    }
    assert figures(HIERARCHY)["Revenue"]["2020"] == 130
    assert figures(HIERARCHY)["Revenue | Percent of GDP"]["2020"] == 13
    assert figures(HIERARCHY)["Overall balance"]["2020"] == -10


def test_sums_are_noticed_without_names_or_indents():
    text = "Year,A,B,Both,C,All\n2020,10,5,15,2,17\n2021,12,7,19,4,23\n2022,15,6,21,9,30"
    assert tree(text) == "All(Both(A, B), C)"
    assert tree(text, sums="ignore") == "A, B, Both, C, All"


def test_a_percent_block_below_a_table_with_periods_down():
    text = "Year,VAT,PIT\n2020,60,40\n2021,70,45\n% of GDP,,\n2020,6.0,4.0\n2021,6.5,4.2"
    assert figures(text)["VAT"] == {"2020": 60, "2021": 70}
    assert figures(text)["VAT | % of GDP"] == {"2020": 6, "2021": 6.5}


@pytest.mark.parametrize(
    "text",
    [
        "Item,2020,2021\nVAT,1,2\n,5,6\nPIT,3,4",
        "series,period,value\nVAT,2020,1\nVAT,2021,2\n,2022,5",
    ],
)
def test_a_blank_label_is_not_merged_into_the_one_above(text):
    assert figures(text)["VAT"] == {"2020": 1, "2021": 2}
    assert "no label" in " ".join(read(text).notes)


def test_two_rows_for_one_period_are_asked_about():
    text = "series,period,value\nVAT,2020,10\nVAT,2021,11\nVAT,2020,30"
    with pytest.raises(QuestionError, match=r"“VAT” has two figures for 2020, in C2 and C4"):
        read(text)
    kept = [figures(text, duplicates=way)["VAT"]["2020"] for way in ("first", "last", "sum")]
    assert kept == [10, 30, 40]


def test_several_label_columns():
    text = "Region,Tax,Year,Amount,Unit\nNorth,VAT,2020,1,m\nNorth,PIT,2020,2,m\nSouth,VAT,2020,3,m"
    assert list(figures(text)) == ["North | VAT", "North | PIT", "South | VAT"]


def test_amounts_that_look_like_years_are_amounts():
    assert (
        figures("Item,2021,2022,2023\nFees,2001,2002,2003\nFines,2002,2003,2004")["Fines"]["2021"]
        == 2002
    )
    assert figures("Year,Fees,Fines\n2021,2022,2023\n2022,1999,2000")["Fines"] == {
        "2021": 2023,
        "2022": 2000,
    }


def test_amounts_that_look_like_day_numbers_are_amounts():
    amounts = [18872, 20040, 15797, 18779, 16590, 16472, 12903, 17063]
    rows = "".join(f"\n{year},{amount}" for year, amount in enumerate(amounts, start=2016))
    assert list(figures(f"Item,Fees{rows}")["Fees"].values()) == amounts
    text = "Item,2020,2021,2022,2023\nFees,22525,21519,27291,24824"
    assert list(figures(text)["Fees"]) == ["2020", "2021", "2022", "2023"]


def test_estimates_are_flagged_and_the_user_chooses():
    text = "Year,VAT\n2022,1\n2023 provisional,2\n2024 estimate,4"
    assert read(text).estimates == ("2023", "2024")
    assert len(read(text).series[0]) == 3
    assert figures(text, estimates="drop") == {"VAT": {"2022": 1}}
    assert [f.role for f in read(text, estimates="official").found] == [
        "outturn",
        "official",
        "official",
    ]


def test_a_row_below_the_total_is_left_out_with_a_warning():
    text = "Revenue,2021,2022,2023\nVAT,50,57,61\nIncome tax,30,34,39\nTotal revenue,80,91,100\n"
    assert read(text, side="revenue").warnings == ()
    reading = read(text + "Taxes on households,61,66,72\n", side="revenue")
    (warning,) = reading.warnings
    assert "below “Total revenue”: “Taxes on households”" in warning
    assert reading.notes[-1].startswith(f"Check: B5:D5: {warning}")
    assert reading.outturns[-1].left_out


def test_year_to_date_figures_are_noticed_and_differenced():
    months = [f"{2020 + (m + 3) // 12}-{(m + 3) % 12 + 1:02d}" for m in range(30)]
    text = "period,VAT\n" + "\n".join(
        f"{p},{10 * (m % 12 + 1)}" for m, p in enumerate(months) if m != 15
    )
    assert "restart each April" in " ".join(read(text).notes)
    assert read(text, cumulative=True).fiscal_start == 4
    assert figures(text, cumulative=True)["VAT"] == dict.fromkeys(months[:15] + months[17:], 10)


def test_a_line_with_one_yearly_peak_is_not_year_to_date():
    rows = (
        f"{2020 + m // 12}-{m % 12 + 1:02d},{900 if m % 12 == 3 else 50 + m}" for m in range(36)
    )
    assert not read("period,Property tax\n" + "\n".join(rows)).looks_cumulative


@pytest.mark.parametrize("corner", ["series", "Source", "Unit", "Group", "Nature", ""])
def test_any_heading_over_the_labels(corner):
    assert list(figures(f"{corner},2020,2021\nVAT,1,2\nPIT,3,5")) == ["VAT", "PIT"]
    assert list(figures(f"{corner},Year,Amount\nVAT,2020,1\nPIT,2020,2")) == ["VAT", "PIT"]


def test_stacked_tables_keep_their_own_years():
    text = "Revenue,2020,2021\nVAT,1,2\n\nExpenditure,2021,2022\nWages,3,4"
    assert figures(text) == {"VAT": {"2020": 1, "2021": 2}, "Wages": {"2021": 3, "2022": 4}}


def test_numbered_periods_of_a_fiscal_year_need_its_start():
    text = "Fiscal Year,Fiscal Period,VAT\n2023,1,5\n2023,2,6"
    with pytest.raises(QuestionError, match="fiscal year starts"):
        read(text)
    assert figures(text, fiscal_start=7) == {"VAT": {"2022-07": 5, "2022-08": 6}}


def test_a_year_typed_over_the_middle_of_its_quarters():
    found = figures(",,2022,,,,2023,,\n,Q1,Q2,Q3,Q4,Q1,Q2,Q3,Q4\nVAT,1,2,3,4,5,6,7,8")["VAT"]
    assert (found["2022-Q1"], found["2023-Q1"], len(found)) == (1, 5, 8)


def test_projections_under_one_spanning_heading_are_not_outturns():
    assert figures(",2022,2023,2024,2025\n,Act.,Act.,Projections,\nVAT,1,2,3,4") == {
        "VAT": {"2022": 1, "2023": 2}
    }


def test_fiscal_quarters_take_the_start_from_the_title():
    text = "Fiscal year July-June\n,2022/23,,,,2023/24\n,Q1,Q2,Q3,Q4,Q1\nVAT,10,12,9,14,11"
    assert list(figures(text)["VAT"]) == ["2022-Q3", "2022-Q4", "2023-Q1", "2023-Q2", "2023-Q3"]


def test_a_guessed_first_month_is_a_doubt():
    text = "Revenue,2020-21,2021-22,2022-23\nVAT,50,57,61\n"
    (warning,) = read(text).warnings
    assert "July was assumed" in warning
    assert read(text, fiscal_start=4).warnings == ()


def test_the_word_year_may_stand_over_the_first_of_a_row_of_years():
    assert figures("USD million\nLine,Year,\n,2020,2021\nVAT,110,120\n") == {
        "VAT": {"2020": 110, "2021": 120}
    }
