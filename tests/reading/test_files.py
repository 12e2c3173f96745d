"""Kinds of file, limits, damage, and the published files."""

import io
import json
import zipfile

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from forecasting import FiscastError
from forecasting.reading.grids.upload import MOST_BYTES, Upload
from forecasting.reading.meaning.series_files import read_figures
from forecasting.reading.options import Options
from tests.helpers import shared
from tests.reading.files import figures, read, workbook

TEXT = "Année;Impôt\r\n2020;1,5\r\n2021;2,5\r\n"
EXPECTED = {"Impôt": {"2020": 1.5, "2021": 2.5}}
XLSX = workbook({"S": [["Année", "Impôt"], [2020, 1.5], [2021, 2.5]]})


def stata():
    file = io.BytesIO()
    pd.DataFrame({"year": [2020, 2021], "Impôt": [1.5, 2.5]}).to_stata(
        file, write_index=False, version=118
    )
    return file.getvalue()


def ods(extra=""):
    def cell(value):
        if isinstance(value, str):
            return f'<table:table-cell office:value-type="string"><text:p>{value}</text:p></table:table-cell>'
        return f'<table:table-cell office:value-type="float" office:value="{value}"/>'

    rows = [["Année", "Impôt"], [2020, 1.5], [2021, 2.5]]
    body = "".join(f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in rows)
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        table = f'<table:table table:name="S">{body}{extra.format(cell(1))}</table:table>'
        spaces = 'xmlns:office="office" xmlns:table="table" xmlns:text="text"'
        sheets = f"<office:spreadsheet>{table}</office:spreadsheet>"
        archive.writestr(
            "content.xml", f"<office:document-content {spaces}>{sheets}</office:document-content>"
        )
    return file.getvalue()


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252", "cp850", "mac_roman"]
)
@pytest.mark.parametrize("separator", [";", "\t", "|"])
def test_encodings_and_separators(encoding, separator):
    assert figures(TEXT.replace(";", separator).encode(encoding)) == EXPECTED


def test_another_script():
    assert "Налог на прибыль" in figures("Год;Налог на прибыль\n2020;1\n2021;2".encode("cp1251"))


@pytest.mark.parametrize("content", [XLSX, stata(), ods()], ids=["xlsx", "dta", "ods"])
def test_kinds_of_file(content):
    assert figures(content) == EXPECTED


def test_a_missing_sheet_is_named_with_the_nearest():
    with pytest.raises(FiscastError, match="Did you mean “Revenue”"):
        read(workbook({"Revenue": [[1]]}), sheet="Revenu")


def test_a_number_split_at_its_comma_is_refused():
    with pytest.raises(FiscastError, match="row 3"):
        read("series,period,value\nVAT,2020,980\nVAT,2021,1,250")


def test_limits():
    with pytest.raises(FiscastError, match="the limit is 100 MB"):
        Upload("big.csv", bytes(MOST_BYTES + 1))
    with pytest.raises(FiscastError, match="5,000,000 cells"):
        read(b"1,2,3,4,5,6\n" * 1_000_000)
    with pytest.raises(FiscastError, match="XFD1048576"):
        read(workbook({"S": [["Year", "VAT"]]}, cells={"XFD1048576": 1}))
    with pytest.raises(FiscastError, match="past the limit"):
        read(ods('<table:table-row table:number-rows-repeated="999999999">{}</table:table-row>'))


def test_a_workbook_that_unpacks_to_far_more_is_refused():
    file = io.BytesIO(XLSX)
    archive = zipfile.ZipFile(file, "a", zipfile.ZIP_DEFLATED, compresslevel=1)
    with archive, archive.open("xl/padding.xml", "w") as part:
        for _ in range(26):
            part.write(bytes(2**24))
    with pytest.raises(FiscastError, match="unpacks to 416 MB"):
        read(file.getvalue())


def reads_or_refuses(content):
    try:
        return len(read(content).found) > 0
    except FiscastError as error:
        return len(str(error).split()) > 5


@settings(max_examples=300)
@given(
    st.sampled_from([TEXT.encode(), TEXT.encode("utf-16"), XLSX, stata(), ods()]),
    st.floats(0, 1),
    st.integers(0, 40),
    st.binary(max_size=8),
)
def test_damaged_files_get_only_clear_refusals(content, where, cut, inserted):
    at = int(where * len(content))
    assert reads_or_refuses(content[:at] + inserted + content[at + cut :])
    assert reads_or_refuses(content[:at])


CELLS = "|||2020|2021|2022|2021/22|Jan|Feb|Q1|2020-01|01/02/2020|1|2,5|1.250|-"
CELLS += "|VAT|  PIT|Total|Budget|Actual|%|Year|series|value|made|side|of which"


@settings(max_examples=400)
@given(st.lists(st.lists(st.sampled_from(CELLS.split("|")), max_size=5), max_size=6))
def test_any_jumble_of_cells_is_read_or_clearly_refused(rows):
    assert reads_or_refuses("\n".join(map(";".join, rows)))


PUBLISHED = """philippines_cash_operations.xlsx kenya_cbk_cumulative.csv kenya_cbk_gdp.csv
ireland_exchequer_tax.csv brazil_rfb_by_state.csv uk_obr_historical_forecasts.xlsx uk_obr_300_years.xlsx
us_omb_receipts_by_source.xls france_insee_taxes.xlsx worldbank_wdi_gdp_lcu.xls us_fred_mts_balance.csv
country_revenue_panel.dta"""


@pytest.mark.parametrize("name", PUBLISHED.split())
def test_published_files_yield_their_spot_values(name):
    expected = json.loads(shared("data/published/expected.json").read_text(encoding="utf-8"))[name]
    file = Upload.at(shared(f"data/published/{name}"))
    found = read_figures(file, Options(sheet=expected["sheet"])).found
    for spot in expected["spot_values"]:
        wanted = spot["series"].removesuffix("*").removesuffix(" 1")  # footnote marks are taken off
        (series,) = [f.series for f in found if f" | {f.shown_name}".endswith(f" | {wanted}")]
        printed = {series.calendar.code(p): value for p, value in series.figures.items()}
        printed |= {
            series.calendar.label(p).replace("/", "-"): v for p, v in series.figures.items()
        }
        assert printed[spot["period"]] == spot["value"]
    assert len(found) == expected["n_series"] or name.startswith("philippines")
