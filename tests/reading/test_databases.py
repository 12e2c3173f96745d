"""Downloads in their publishers' layouts. All the figures are made up."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from forecasting.core.errors import FiscastError
from forecasting.project.updates import document_of
from tests.reading.files import figures, read, workbook

WEO = """ISO\tCountry\tSubject Descriptor\tSubject Notes\tUnits\tScale\t2019\t2020\t2021\tEstimates Start After
KEN\tKenya\tGeneral government revenue\tTaxes and more.\tNational currency\tBillions\t1,700.5\t1,800.5\t2,000.5\t2020
KEN\tKenya\tGeneral government revenue\tTaxes and more.\tPercent of GDP\t\t17.0\t16.5\t16.8\t2020
KEN\tKenya\tGross domestic product, current prices\tAs usual.\tNational currency\tBillions\t10,000.5\t10,900.5\t11,900.5\t2020
PER\tPeru\tGeneral government revenue\tTaxes and more.\tNational currency\tBillions\t150.1\t130.2\tn/a\t2019

International Monetary Fund, World Economic Outlook Database
"""
SDMX = """DATAFLOW,REF_AREA,Reference area,MEASURE,Measure,SECTOR,Sector,UNIT_MEASURE,Unit of measure,TIME_PERIOD,Time period,OBS_VALUE,OBS_STATUS,UNIT_MULT,CURRENCY,DECIMALS
X,FRA,France,T,Tax revenue,S1311,Central,XDC,National currency,2020,,410,A,6,EUR,1
X,FRA,France,T,Tax revenue,S1311,Central,XDC,National currency,2019,,400,A,6,EUR,2
X,FRA,France,T,Tax revenue,S1311,Central,XDC,National currency,2021,,450,F,6,EUR,1
X,FRA,France,T,Tax revenue,S1313,Local,XDC,National currency,2019,,90,A,6,EUR,1
X,FRA,France,T,Tax revenue,S1313,Local,XDC,National currency,2020,,95,A,6,EUR,1
"""
EUROSTAT = """freq,unit,sector,na_item,geo\\TIME_PERIOD\t2019 \t2020 \t2021\x20
A,MIO_EUR,S13,TR,EL\t89.5 \t82.5 p\t91.5 f
A,MIO_EUR,S13,TE,EL\t: \t98.5 b\t104.5\x20
A,MIO_EUR,S13,TR,AT\t195.5 \t185.5 \t: c
"""
BANK = """Country Name,Country Code,Series Name,Series Code,2019 [YR2019],2020 [YR2020]
Kenya,KEN,Tax revenue (current LCU),GC.TAX,100,110
Peru,PER,Tax revenue (current LCU),GC.TAX,50,51
,,,,,
Data from database: World Development Indicators,,,,,
"""


def units(content, **options):
    return {series.name: series.unit for series in read(content, **options).series}


def test_the_growth_of_gdp_is_not_a_share_of_gdp():
    growth = WEO.replace("General government revenue", "Output").replace(
        "Percent of GDP", "GDP growth (annual %)"
    )
    found = units(growth, keep={"country": "Kenya"}).values()
    assert "%" in found and "% of GDP" not in found


def test_each_row_says_where_its_outturns_end():
    assert figures(WEO, keep={"country": "per"}) == {"General government revenue": {"2019": 150.1}}
    document = document_of("WEO", read(WEO, keep={"country": "Peru"}))
    assert [(row.period, row.value, row.kind) for row in document.official] == [
        ("2020", 130.2, "projection")
    ]


def test_projections_can_be_dropped_or_taken_as_outturns():
    assert len(read(WEO, keep="ISO=PER", estimates="drop").found) == 1
    taken = figures(WEO, keep="ISO=PER", estimates="outturn")
    assert taken == {"General government revenue": {"2019": 150.1, "2020": 130.2}}


def test_a_drivers_projections_are_its_outlook():
    document = document_of("WEO", read(WEO, keep={"country": "Kenya"}))
    gdp = next(line.series for line in document.lines if line.name.startswith("Gross"))
    assert gdp.figures == {2019: 10000.5, 2020: 10900.5, 2021: 11900.5}
    assert not any(row.series == gdp.name for row in document.official)


def test_units_come_from_their_columns_and_tell_namesakes_apart():
    assert units(WEO, keep={"country": "Kenya", "indicator": "General government revenue"}) == {
        "General government revenue | % of GDP": "% of GDP",
        "General government revenue | LCU billion": "LCU billion",
    }


def test_sdmx_is_named_by_labels_and_only_by_what_differs():
    assert figures(SDMX, keep={"sector": ["Central", "Local"]}) == {
        "Tax revenue | Central": {"2019": 400, "2020": 410},
        "Tax revenue | Local": {"2019": 90, "2020": 95},
    }
    assert set(units(SDMX).values()) == {"EUR million"}


def test_eurostats_packed_column_and_flags():
    assert figures(EUROSTAT, keep="country=Greece") == {
        "Total revenue": {"2019": 89.5, "2020": 82.5},
        "Total expenditure": {"2020": 98.5, "2021": 104.5},
    }
    assert read(EUROSTAT).estimates == ("2020",)


def test_eurostats_workbook():
    rows = [
        ["Unit of measure", None, "Million euro"],
        ["National accounts indicator (ESA 2010)", None, "Total general government revenue"],
        [],
        ["TIME", "2019", None, "2020", None],
        ["GEO (Labels)"],
        ["Belgium", 238.5, None, 229.5, "f"],
        ["Malta", 5.5, None, ":", None],
        [],
        ["Special value"],
    ]
    book = workbook({"Sheet 1": rows})
    assert figures(book, keep="country=Belgium") == {
        "Total general government revenue": {"2019": 238.5}
    }
    assert set(units(book).values()) == {"EUR million"}


def test_datamapper_projects_from_its_editions_year():
    rows = [["Revenue (% of GDP)", 2022, 2023, 2024], [], ["Kenya", "no data", 17.1, 18.0], []]
    assert figures(workbook({"rev": [*rows, ["©IMF, 2024"]]})) == {"Revenue": {"2023": 17.1}}


def test_the_imfs_status_rows_are_not_figures():
    content = (
        "Country Name,Country Code,Indicator Name,Attribute,2019,2020\n"
        "Kenya,664,Taxes,Value,10,11\nKenya,664,Taxes,Status,1,2\n"
    )
    assert figures(content) == {"Taxes": {"2019": 10, "2020": 11}}


def test_a_year_that_has_not_ended_is_a_projection():
    content = "REF_AREA,INDICATOR,TIME_PERIOD,OBS_VALUE\nKEN,Taxes,2020,1\nKEN,Taxes,2150,2\n"
    assert figures(content) == {"Taxes": {"2020": 1}}


@pytest.mark.parametrize("content", [WEO, EUROSTAT, BANK])
def test_countries_are_offered_and_never_summed(content):
    reading = read(content)
    assert reading.grid.choices.to_pick == ("country", "indicator")
    assert len(reading.grid.choices.values["country"]) == 2
    assert all(item.left_out or item.series.side in (None, "driver") for item in reading.outturns)


def test_any_table_can_be_filtered():
    content = "Fund,Line,2019,2020\nGeneral,VAT,1,2\nWater,Fees,3,4\n"
    assert list(figures(content, leave_out="fund=Water").values()) == [{"2019": 1, "2020": 2}]
    assert list(figures(BANK, keep="country=PER").values()) == [{"2019": 50, "2020": 51}]


@pytest.mark.parametrize(
    ("keep", "said"),
    [
        ("country=Kenia", "Kenya"),
        ("colour=red", "colour"),
        (["ISO=PER", "Country=Kenya"], "No rows"),
    ],
)
def test_a_wrong_pick_is_refused(keep, said):
    with pytest.raises(FiscastError, match=said):
        read(WEO, keep=keep)


@given(st.permutations(SDMX.splitlines()[1:]))
def test_the_order_of_observations_does_not_matter(rows):
    assert figures("\n".join([SDMX.splitlines()[0], *rows])) == figures(SDMX)


def test_a_figure_that_cannot_be_read_is_named():
    assert any("4x0" in note for note in read(SDMX.replace(",410,", ",4x0,")).notes)


@pytest.mark.parametrize(
    ("headings", "cells", "code"),
    [
        ("SERIES_CODE,INDICATOR", "KEN.S1311B.G11_T.XDC.A,Taxes", "G11"),
        ("SERIES_CODE,INDICATOR", "KEN.GGR.A,Taxes", "GGR"),
        ("WEO Subject Code,Subject Descriptor", "GGR,Taxes", "GGR"),
        ("Series Code,Series Name", "GC.TAX.TOTL.CN,Taxes", "GC.TAX.TOTL.CN"),
        ("na_item", "D41PAY:Taxes", "D41PAY"),
        ("TAX,Revenue category", "2000,Taxes", "2000"),
    ],
)
def test_the_indicators_code_is_kept_beside_its_name(headings, cells, code):
    text = f"REF_AREA,{headings},TIME_PERIOD,OBS_VALUE\nKEN,{cells},2019,5\nKEN,{cells},2020,6\n"
    top, first, _ = read(text).grid.rows
    assert first[top.index("code")] == code
    assert figures(text) == {"Taxes": {"2019": 5, "2020": 6}}


def test_periods_and_statuses_are_read_by_their_codes():
    text = """REF_AREA: Zone;INDICATOR: Indicateur;TIME_PERIOD: Période;OBS_VALUE;OBS_STATUS: Statut
SN: Sénégal;TAX: Impôts;2023-01: janv. 2023;101;A: Valeur normale
SN: Sénégal;TAX: Impôts;2023-02: févr. 2023;102;A: Valeur normale
SN: Sénégal;TAX: Impôts;2023-03: mars 2023;103;F: Valeur prévue
"""
    assert figures(text) == {"Impôts": {"2023-01": 101, "2023-02": 102}}


@pytest.mark.parametrize(("note", "last"), [("FY(t-1/t)", "2021"), ("FY(t/t+1)", "2020")])
def test_a_note_says_under_which_year_the_last_outturn_stands(note, last):
    text = f"""COUNTRY,INDICATOR,LATEST_ACTUAL_ANNUAL_DATA,METHODOLOGY_NOTES,2019,2020,2021,2022
Bangladesh,Revenue,FY2020/21,Mapped as follows: {note} = CY(t),10,11,12,13
"""
    assert max(figures(text)["Revenue"]) == last


def test_of_several_sectors_the_widest_is_read_and_the_others_are_offered():
    assert figures(SDMX) == {"Tax revenue": {"2019": 400, "2020": 410}}
    (question,) = read(SDMX).questions
    assert [answer.label for answer in question.answers] == ["Central", "Local"]
    assert question.sentence.endswith('--keep "sector=Local"')
    local = question.answers[1].options
    assert figures(SDMX, **local) == {"Tax revenue": {"2019": 90, "2020": 95}}
    assert not read(SDMX, **local).questions
