"""Each publisher's forms of download, and SDMX messages. All the figures are made up."""

import json
from datetime import date

import pytest

from forecasting import Project
from forecasting.api.dashboard.uploads import Staged
from forecasting.core.errors import FiscastError
from forecasting.reading.grids.upload import Upload
from tests.reading.files import figures, read, workbook

PORTAL = """DATASET,SERIES_CODE,OBS_MEASURE,COUNTRY,INDICATOR,FREQUENCY,SCALE,UNIT,LATEST_ACTUAL_ANNUAL_DATA,2022,2023,2024
IMF.RES:WEO(9.0.0),KEN.GGR.A,OBS_VALUE,Kenya,"Revenue, Domestic currency",Annual,Billions,,2023,2200.5,2500.5,2900
IMF.RES:WEO(9.0.0),KEN.GGR.A,OBS_STATUS,Kenya,"Revenue, Domestic currency",Annual,Billions,,2023,1,1,1
IMF.RES:WEO(9.0.0),KEN.GGX_NGDP.A,OBS_VALUE,Kenya,"Expenditure, Percent of GDP",Annual,Units,Percent,2023,22.5,23.5,24
"""
SERVICE = """STRUCTURE[;],STRUCTURE_ID,ACTION,COUNTRY,INDICATOR,FREQUENCY,TIME_PERIOD,OBS_VALUE,SCALE,UNIT,COUNTRY_UPDATE_DATE
dataflow,IMF.RES:WEO(9.0.0),R,KEN,GGR,A,2023,2500000000000,9,XDC,9/13/2024
dataflow,IMF.RES:WEO(9.0.0),R,KEN,GGR,A,2024,2900000000000,9,XDC,9/13/2024
"""
TAXES = {"2019": 400, "2020": 410}


def found(content, **options):
    units = {series.name: series.unit for series in read(content, **options).series}
    return {name: (units[name], each) for name, each in figures(content, **options).items()}


def test_the_imfs_portal_is_in_its_scale():
    assert found(PORTAL) == {
        "Revenue, Domestic currency": ("LCU billion", {"2022": 2200.5, "2023": 2500.5}),
        "Expenditure, Percent of GDP": ("% of GDP", {"2022": 22.5, "2023": 23.5}),
    }
    assert any("read as 2900 LCU billion" in warning for warning in read(PORTAL).warnings)


def test_the_imfs_service_gives_whole_amounts_and_dates_its_projections():
    assert found(SERVICE) == {"GGR": ("LCU", {"2023": 2.5e12})}
    assert any("scale" in warning for warning in read(SERVICE).warnings)
    assert found(SERVICE, unit="KES")["GGR"][0] == "KES"


@pytest.mark.parametrize(
    ("headings", "row", "unit"),
    [
        (
            "DATASET,OBS_MEASURE,COUNTRY.ID,COUNTRY,INDICATOR,TYPE_OF_TRANSFORMATION,SCALE.ID,SCALE",
            "GFS,OBS_VALUE,KEN,Kenya,Taxes,Domestic currency,6,Millions",
            "LCU million",
        ),
        (
            "Country Name,Country Code,Classification Name,Sector Name,Unit Name,Attribute",
            "Kenya,664,Taxes,General government,Domestic currency,Value",
            "LCU",
        ),
        (
            "STRUCTURE_ID,REF_AREA,REF_AREA_LABEL,INDICATOR,INDICATOR_LABEL,UNIT_MEASURE,"
            "UNIT_MEASURE_LABEL,UNIT_MULT,UNIT_MULT_LABEL",
            "WB.DATA360,KEN,Kenya,WB_TAX,Taxes,USD,US dollars,6,Millions",
            "USD million",
        ),
    ],
)
def test_years_across(headings, row, unit):
    assert found(f"{headings},2019,2020\n{row},400,410\n") == {"Taxes": (unit, TAXES)}


@pytest.mark.parametrize(
    ("headings", "row", "unit"),
    [
        (
            "REF_AREA: Reference area,MEASURE: Measure,UNIT_MEASURE: Unit of measure,"
            "UNIT_MULT: Unit multiplier,CURRENCY: Currency",
            "JPN: Japan,T: Taxes,XDC: National currency,9: Billions,JPY: Yen",
            "JPY billion",
        ),
        (
            "REF_AREA,MEASURE,VALUE,SCALE,Scale,UNIT_MEASURE,UNIT_MULT",
            "JPN,Taxes,Gross,H,High and low,USD,3",
            "USD thousand",
        ),
        ("REF_AREA,INDICATOR,UNIT_MEASURE,UNIT_MULT", "JPN,Taxes,USD,4", "USD × 10^4"),
        (
            "DATAFLOW,LAST UPDATE,unit,na_item,geo",
            "ESTAT:X,1/1/24,CLV10_MEUR,Taxes,AT",
            "EUR million",
        ),
        (
            "STRUCTURE_ID,unit: Unit of measure,na_item: Item,geo: Geopolitical entity (reporting)",
            "ESTAT:X,MIO_NAC: Million units of national currency,D2: Taxes,SE: Sweden",
            "LCU million",
        ),
        ("INDICATOR,UNIT_MEASURE,UNIT_MULT", "Taxes,EUR,6", "EUR million"),
    ],
)
def test_a_row_for_each_figure(headings, row, unit):
    content = f"{headings},TIME_PERIOD,OBS_VALUE\n{row},2019,400\n{row},2020,410\n"
    assert found(content) == {"Taxes": (unit, TAXES)}


def test_of_several_frequencies_the_longest_is_read_unless_another_is_asked_for():
    content = (
        "Country Name,Indicator Name,Attribute,2019,2020,2020Q1,2020Q2,2020M1,2020M2\n"
        "Kenya,Taxes,Value,400,410,90,95,29,31\n"
    )
    assert figures(content) == {"Taxes": TAXES}
    assert list(figures(content, frequency="quarterly")["Taxes"].values()) == [90, 95]
    assert list(figures(content, frequency="monthly")["Taxes"].values()) == [29, 31]


def test_freds_older_workbook_describes_its_series_above_them():
    rows = [
        ["FRED Graph Observations"],
        [],
        ["TAXA", "Taxes, federal, Billions of Dollars, Annual, Not Seasonally Adjusted"],
        [],
        ["Frequency: Annual"],
        ["observation_date", "TAXA"],
        [date(2019, 1, 1), 400],
        [date(2020, 1, 1), 410],
        [date(2150, 1, 1), 999],
    ]
    assert found(workbook({"FRED Graph": rows})) == {"Taxes, federal": ("dollars billion", TAXES)}


def test_freds_newer_workbook_describes_them_on_a_sheet():
    said = "Taxes, Millions of U.S. Dollars, Quarterly, Seasonally Adjusted Annual Rate"
    about = [["FRED Graph Observations"], [], ["TAXQ", said, "Data Updated: 2025-02-10"]]
    rows = [["observation_date", "TAXQ"], [date(2020, 1, 1), 400], [date(2020, 4, 1), 410]]
    reading = read(workbook({"README": about, "Quarterly": rows}))
    (series,) = reading.series
    assert (series.name, series.unit, series.calendar.per_year) == ("Taxes", "USD million", 4)
    assert any("annual rate" in warning for warning in reading.warnings)


def generic_observation(year, value):
    return f'<g:Obs><g:ObsDimension value="{year}"/><g:ObsValue value="{value}"/></g:Obs>'


GENERIC = f"""<?xml version="1.0"?><m:GenericData xmlns:m="urn:m" xmlns:g="urn:g"><m:DataSet>
<g:Series><g:SeriesKey><g:Value id="REF_AREA" value="FR"/><g:Value id="INDICATOR" value="Taxes"/>
</g:SeriesKey><g:Attributes><g:Value id="UNIT" value="EUR"/><g:Value id="UNIT_MULT" value="6"/>
</g:Attributes>{generic_observation(2019, 400)}{generic_observation(2020, 410)}
{generic_observation(2021, "NaN")}</g:Series></m:DataSet></m:GenericData>"""
SPECIFIC = """<m:StructureSpecificData xmlns:m="urn:m"><m:DataSet UNIT="EUR">
<Group REF_AREA="FR"><Comp id="UNIT_MULT"><Value>6</Value></Comp></Group>
<Group REF_AREA="DE" UNIT_MULT="9"/>
<Series REF_AREA="FR" INDICATOR="Taxes"><Obs TIME_PERIOD="2019" OBS_VALUE="400"/>
<Obs TIME_PERIOD="2020" OBS_VALUE="410"/><Obs TIME_PERIOD="2021" OBS_VALUE="5" OBS_STATUS="F"/></Series>
<Obs REF_AREA="DE" INDICATOR="Taxes" TIME_PERIOD="2019" OBS_VALUE="7"/>
</m:DataSet></m:StructureSpecificData>"""


def component(name, *values):
    return {
        "id": name,
        "values": [dict(zip(("id", "name"), v.split("="), strict=False)) for v in values],
    }


KEYS = [component("REF_AREA", "DE=Germany", "FR=France"), component("MEASURE", "T=Taxes")]
YEARS = component("TIME_PERIOD", "2020", "2019", "2021")
UNITS = [component("UNIT_MEASURE", "EUR=Euro"), component("UNIT_MULT", "0=Units", "6=Millions")]
STATUS = component("OBS_STATUS", "A=Normal value", "F=Forecast value")
IN_SERIES = {
    "dataSets": [
        {
            "series": {
                "1:0": {
                    "attributes": [0, 1],
                    "observations": {"0": [410, 0], "1": [400], "2": [5, 1]},
                }
            }
        }
    ],
    "structure": {
        "dimensions": {"series": KEYS, "observation": [YEARS]},
        "attributes": {"series": UNITS, "observation": [STATUS]},
    },
}
FLAT = {
    "dataSets": [
        {
            "observations": {"1:0:0": [410], "1:0:1": ["400"], "1:0:2": [None], "0:0:0": [7]},
            "dimensionGroupAttributes": {"1::": [0, 1], "0::": [0, 0]},
        }
    ],
    "structures": [
        {"dimensions": {"observation": [*KEYS, YEARS]}, "attributes": {"dimensionGroup": UNITS}}
    ],
}


@pytest.mark.parametrize(
    "message", [GENERIC, SPECIFIC, json.dumps(IN_SERIES, indent=1), json.dumps({"data": FLAT})]
)
def test_sdmx_messages(message):
    assert found(message, keep="country=France") == {"Taxes": ("EUR million", TAXES)}
    staged = Staged(Upload("answer.json", message.encode()))
    staged.read(Project("Made up"))
    assert "France" in staged.choices.values["country"]


@pytest.mark.parametrize(
    ("message", "said"),
    [
        ('<!DOCTYPE x [<!ENTITY a "b">]>' + SPECIFIC, "entities"),
        (SPECIFIC[:-30], "damaged"),
        (SPECIFIC.replace("TIME_PERIOD", "AGE"), "without figures by period"),
    ],
)
def test_a_bad_message_is_refused(message, said):
    with pytest.raises(FiscastError, match=said):
        read(message)
