"""Blocks of cells, and tables of a single year."""

import io
from zipfile import ZipFile

import pytest

from forecasting import Project
from forecasting.reading.figure_sources import cells_of
from forecasting.reading.options import QuestionError
from tests.reading.files import figures, read, workbook

TWO = "Item,2021,2022\nOld,1,2\n,,\n,Item,2022,2023,2024\n,Tax,10,11,12\n,Fees,3,4,5\n"
JOINED = {"Farming": {"2022": 410, "2023": 420}, "Justice": {"2022": 350, "2023": 360}}


def table(farming, justice, title=""):
    return f"{title}\nMinistry,Amount\nFarming,{farming}\nJustice,{justice}\n"


def cell(reading, name, year):
    item = next(item for item in reading.found if item.series.name == name)
    [cells] = cells_of(item.sources, range(year, year + 1)).values()
    return cells[year][0].address


def test_a_range_keeps_addresses():
    assert figures(TWO, range="b4:$D$5") == {"Tax": {"2022": 10, "2023": 11}}
    assert cell(read(TWO, range="B4:D5"), "Tax", 2023) == "D5"


def test_line_items_respect_a_range():
    items = "Year,Ministry,Item,Amount\n2022,A,x,1\n2022,A,y,2\n2023,A,x,4\n2023,A,y,8\n"
    assert figures(items, group_by="Ministry", range="A1:D4") == {"A": {"2022": 3, "2023": 4}}


@pytest.mark.parametrize("block", ["A5", "A0:B2", "5:9", "all"])
def test_a_bad_range_is_explained(block):
    with pytest.raises(QuestionError, match="such as A5:K40"):
        read(TWO, range=block)


def test_a_title_dates_a_table_and_its_cells_stay_true():
    text = "Spending in 2022\nMinistry,Wages,Goods\nFarming,410,120\nJustice,350,95\n"
    assert figures(text)["Justice | Goods"] == {"2022": 95}
    assert figures(text, year=2020)["Justice | Goods"] == {"2020": 95}
    assert cell(read(text), "Justice | Goods", 2022) == "C4"


def test_kinds_of_figure_keep_their_meaning():
    text = "Ministry,Budget,Actual\nFarming,410,400\nJustice,350,360\n"
    assert figures(text, year=2022) == {"Farming": {"2022": 400}, "Justice": {"2022": 360}}


def test_an_amount_is_not_taken_for_the_year():
    assert figures(table(410, 2010) + "Schools,5\n", year=2022)["Justice"] == {"2022": 2010}


def test_an_unknown_year_is_asked_for():
    with pytest.raises(QuestionError, match="--year") as error:
        read(table(410, 350))
    assert error.value.field == "year"


def test_sheets_named_by_year_make_one_series():
    years = {"2022": (410, 350), "2023": (420, 360)}
    sheets = {
        y: [("Ministry", "Sum"), ("Farming", a), ("Justice", b)] for y, (a, b) in years.items()
    }
    assert figures(workbook(sheets)) == JOINED


@pytest.mark.parametrize("names", [("a_2022.csv", "a_2023.csv"), ("a.csv", "b.csv")])
def test_files_in_a_zip_make_one_series(names):
    file = io.BytesIO()
    with ZipFile(file, "w") as archive:
        archive.writestr(names[0], table(410, 350, "Spending in 2022"))
        archive.writestr(names[1], table(420, 360, "Spending in 2023"))
    assert figures(file.getvalue()) == JOINED


@pytest.mark.parametrize("stated", [{}, {"year": 2022}])
def test_a_later_file_continues_the_series(tmp_path, stated):
    first, second = tmp_path / "spending_2022.csv", tmp_path / "spending_2023.csv"
    first.write_text(table(410, 350))
    second.write_text(table(420, 360))
    project = Project.read(first, **stated)
    farming = project.update(second)._document.series("Farming")
    assert farming.figures == {2022: 410, 2023: 420}
