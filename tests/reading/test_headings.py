"""What stands around the periods: kinds of figure, changes, titles, stamps, codes and scales."""

import pytest

from forecasting.core.errors import FiscastError
from tests.reading.files import figures, read, workbook


def official(content, **options):
    found = read(content, **options).found
    return {item.shown_name: item.series.figures for item in found if item.role == "official"}


def test_a_date_of_publication_makes_forecasts_only_of_later_years():
    rows = [f"2022-03-01,{year},VAT,{year - 2000}" for year in range(2018, 2024)]
    text = "\n".join(["Published,Year,Tax,Amount", *rows])
    assert figures(text) == {"VAT": {"2018": 18, "2019": 19, "2020": 20, "2021": 21, "2022": 22}}
    assert list(official(text).values()) == [{2023: 23}]
    assert read(text).estimates == ("2022",)
    assert figures(text.replace("Published", "Vintage")) == {}


def test_a_period_among_other_words_heads_its_column():
    text = "Item,FY21 Actual Cost,FY22 Actual Cost,FY23 Enacted,Change 2023\nWages,40,43,45,2\n"
    assert figures(text) == {"Wages": {"2021": 40, "2022": 43}}
    assert official(text) == {"Wages | Enacted forecast": {2023: 45}}
    (question,) = [each for each in read(text).questions if each.cells]
    assert question.cells == "D1"
    assert official(text, **question.answers[1].options) == {}


def test_the_other_words_name_columns_of_the_same_year():
    text = "Town,Fees 2021,Fees 2022,Fines 2021,Fines 2022\nAsh,40,43,5,7\nElm,20,26,3,2\n"
    assert figures(text)["Fines | Ash"] == {"2021": 5, "2022": 7}


@pytest.mark.parametrize("merges", [(), ("B1:C1", "D1:E1")])
@pytest.mark.parametrize("band", ["Projections", "Medium-term projections"])
def test_years_under_a_band_of_forecasts_are_no_outturns(band, merges):
    rows = [["", "Actual", "", band], ["", 2021, 2022, 2023, 2024], ["VAT", 50, 54, 57, 61]]
    book = workbook({"Table": rows}, merges)
    assert figures(book) == {"VAT": {"2021": 50, "2022": 54}}
    assert official(book) == {"VAT | Projections": {2023: 57, 2024: 61}}


def test_a_dotted_code_is_no_second_column_of_dates():
    lines = [("Schools", "1.1.29", 300), ("Roads", "1.1.30", 120)]
    rows = [
        f"{year},{name},81,Dollars,Final,{code},{amount + year - 2020}"
        for year in (2020, 2021)
        for name, code, amount in lines
    ]
    text = "\n".join(["Year,Purpose,Unit id,UOM,Stage,Coordinate,Value", *rows])
    assert list(figures(text).values()) == [{"2020": 300, "2021": 301}, {"2020": 120, "2021": 121}]


def test_changes_and_sums_to_date_are_not_a_months_figure():
    text = ",,,% change,\nTax,May 2023,May 2022,May 2023,Jan-May 2023\nVAT,110,100,10,520\n"
    assert figures(text) == {"VAT": {"2022-05": 100, "2023-05": 110}}


def test_a_change_is_known_by_its_figures_in_any_language():
    text = ",,,Muutos\n,2022,2023,2023\nVAT,100,110,10\nFees,40,50,25\nFines,20,19,-5\n"
    assert figures(text)["Fees"] == {"2022": 40, "2023": 50}


def test_blocks_that_repeat_their_lines_are_named_by_their_titles():
    block = "{},Years,\nItem,2021,2022\nTaxes,{},{}\n\n"
    assert figures(block.format("North", 10, 12) + block.format("South", 30, 35)) == {
        "North | Taxes": {"2021": 10, "2022": 12},
        "South | Taxes": {"2021": 30, "2022": 35},
    }


@pytest.mark.parametrize("years", [",2020,2021,2022", ",1441,1442,1443", "AD,2020,2021,2022"])
def test_a_second_row_of_years_is_no_series(years):
    text = f",令和2年度,令和3年度,令和4年度\n{years}\n甲税,51,53,56\n"
    assert figures(text) == {"甲税": {"2020": 51, "2021": 53, "2022": 56}}


def test_a_file_of_tables_that_refer_to_each_other_says_where_they_are():
    text = (
        "id,name\n1,VAT\n2,Fees\n\nid,time\n1,Q1-2022\n2,Q2-2022\n\ntime,kind,val\n1,1,9\n2,1,8\n"
    )
    with pytest.raises(FiscastError, match="several tables: A1:B3, A5:B7, A9:C11"):
        read(text)


def test_a_column_of_scales_gives_the_unit_under_any_heading():
    rows = [
        f"{year},{line}"
        for year in (2021, 2022)
        for line in ("VAT,EUR,millions,500", "Fees,EUR,thousands,900")
    ]
    series = read("\n".join(["Year,Item,Money,Factor,Value", *rows])).series
    assert {s.name: s.unit for s in series} == {"VAT": "EUR million", "Fees": "EUR thousand"}


@pytest.mark.parametrize(
    "text",
    [
        "series,period,value\nVAT,,29\nVAT,2021,32\nVAT,2022,36\n",
        "Year,VAT\n,29\n2021,32\n2022,36\n",
    ],
)
def test_a_first_row_without_its_period_is_no_heading(text):
    assert figures(text) == {"VAT": {"2021": 32, "2022": 36}}
    assert any("name no period" in note for note in read(text).notes)


@pytest.mark.parametrize("name", ["Index {}=100", "At {} prices"])
def test_sheets_named_after_base_years_are_not_joined(name):
    years = ["Branch", 2020, 2021, 2022]
    sheets = {"Levels": [years, ["Mining", 120, 131, 128]]}
    sheets |= {name.format(year): [years, ["Mining", 99, 100, 104]] for year in (2020, 2021)}
    assert figures(workbook(sheets)) == {"Mining": {"2020": 120, "2021": 131, "2022": 128}}


def test_a_total_of_several_years_is_not_the_last_of_them():
    text = ",,,,2021-\nItem,2021,2022,2023,2023\nVAT,10,12,15,37\n"
    assert figures(text) == {"VAT": {"2021": 10, "2022": 12, "2023": 15}}


def test_a_quarter_may_follow_its_year_without_a_space():
    assert figures("Item,20251Q,20244Q\nVAT,12,10\n") == {"VAT": {"2024-Q4": 10, "2025-Q1": 12}}
