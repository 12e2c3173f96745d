import gzip
import io
import zipfile
from datetime import date
from struct import pack

import pandas as pd
import pytest
import xlsxwriter

from forecasting import Project
from forecasting.core.errors import FiscastError, FiscastWarning
from forecasting.reading.grids.books import open_book
from forecasting.reading.grids.grid import text_of
from forecasting.reading.grids.upload import Upload
from forecasting.reading.options import Options
from tests.helpers import run
from tests.reading.files import figures, read

CSV = b"Year,VAT\n2020,1\n2021,2\n"
VAT = {"VAT": {"2020": 1, "2021": 2}}


def grid(content, **options):
    book = open_book(Upload("a.xls", content), Options(**options))
    return book.grid(book.sheets[0])


def shown(content, **options):
    return [list(map(text_of, row)) for row in grid(content, **options).rows]


def xlsx(fill, **settings):
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, settings) as book:
        fill(book, book.add_worksheet("S"))
    return file.getvalue()


def zipped(files):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return file.getvalue()


@pytest.mark.parametrize(
    ("code", "stored", "text"),
    [
        (9, -0.1, "-10%"),
        (10, 0.07, "7%"),
        ("0.0%;[Red](0.0%)", -0.065, "-6.5%"),
        ('0.0"%"', 6.5, "6.5%"),
        ("0.0\\%", 6.5, "6.5%"),
        ("0.0_%", 6.5, "6.5"),
        ("#,##0", 1234000, "1234000"),
        ("#,##0,", 1234000, "1234"),
        ("#,##0.0,,_);(#,##0.0,,)", -1500000, "-1.5"),
        ('0.0,,"M"', 1500000, "1500000"),
    ],
)
def test_number_formats(code, stored, text):
    content = xlsx(lambda book, s: s.write(0, 0, stored, book.add_format({"num_format": code})))
    assert shown(content) == [[text]]


def test_dates_counted_from_1904():
    def fill(book, sheet):
        sheet.write(0, 0, 42369, book.add_format({"num_format": 14}))

    assert grid(xlsx(fill, date_1904=True)).rows == [[date(2020, 1, 1)]]


def test_what_is_hidden_is_named_and_can_be_skipped():
    def fill(book, sheet):
        rows = [["Line", 2019, 2020, 2021], ["Old", 7, 8, 9], ["VAT", 5, 1, 2]]
        for number, row in enumerate(rows):
            sheet.write_row(number, 0, row)
        sheet.set_row(1, options={"hidden": True, "level": 1})
        sheet.set_column(1, 1, options={"hidden": True})
        book.add_worksheet("Workings").hide()

    content = xlsx(fill)
    assert figures(content)["Old"] == {"2019": 7, "2020": 8, "2021": 9}
    assert "hidden rows of “S” too: 2 (“Old”)" in " ".join(read(content).notes)
    assert figures(content, hidden="skip") == VAT
    assert read(content, hidden="skip").sheets == ("S",)


def xls(cells):
    """One sheet in a compound file. Style 1 is the built-in percentage."""

    def record(kind, data=b""):
        return pack("<HH", kind, len(data)) + data

    def begin(kind):
        return record(0x809, pack("<HH12x", 0x600, kind))

    head = begin(5) + b"".join(record(0xE0, pack("<HH16x", 0, number)) for number in (0, 9))
    head += record(0x85, pack("<IHBB", len(head) + 17, 0, 1, 0) + b"S") + record(0x0A)
    stream = head + begin(16) + b"".join(record(*cell) for cell in cells) + record(0x0A)
    header = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + pack("<16x5H6x", 62, 3, 0xFFFE, 9, 6)
    header += pack("<10i", 0, 1, 1, 0, 4096, -2, 0, -2, 0, 0)
    table = pack("<10i", -3, -2, *range(3, 10), -2)
    entries = b"".join(
        pack("<64sHBB3i36xiQ", name.encode("utf-16-le"), 2 * len(name) + 2, kind, 1, -1, -1, *rest)
        for name, kind, *rest in [("Root Entry", 5, 1, -2, 0), ("Workbook", 2, -1, 2, 4096)]
    )
    filled = header.ljust(512, b"\xff") + table.ljust(512, b"\xff") + entries.ljust(512, b"\0")
    return filled + stream.ljust(4096, b"\0")


def test_xls_percentages_errors_and_hidden_rows():
    content = xls(
        [
            (0x208, pack("<H10xI", 1, 0x20)),
            (0x203, pack("<3Hd", 0, 0, 1, -0.1)),
            (0x205, pack("<3H2B", 0, 1, 0, 7, 1)),
            (0x203, pack("<3Hd", 1, 0, 0, 5)),
        ]
    )
    assert shown(content) == [["-10%", "the error #DIV/0!"], ["5", ""]]
    assert shown(content, hidden="skip")[1] == ["", ""]


def test_ods_percentages_and_filtered_rows():
    content = zipped(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": "<manifest/>",
            "content.xml": """<office:document-content xmlns:office="o" xmlns:table="t">
            <office:spreadsheet><table:table table:name="S"><table:table-row table:visibility="filter"
            ><table:table-cell office:value-type="percentage" office:value="0.065"
            table:number-columns-repeated="2"/></table:table-row></table:table></office:spreadsheet>
            </office:document-content>""",
        }
    )
    assert shown(content) == [["6.5%", "6.5%"]]
    assert "hidden rows" in grid(content).warnings[0]


PAGE = b"""<html><p>USD million</p><table><tr><th rowspan=2>Line<th colspan="2">Outturn
<tr><th>2020<th>2021<tr><td>VAT<td>1<sup>3</sup><td>2</table>"""
XML = b"""<?xml version="1.0"?><Workbook xmlns="s" xmlns:ss="s"><Styles><Style ss:ID="p">
<NumberFormat ss:Format="Percent"/></Style></Styles><Worksheet ss:Name="S"><Table><Row ss:Index="2">
<Cell ss:MergeAcross="1"><Data ss:Type="String">A</Data></Cell>
<Cell ss:StyleID="p"><Data ss:Type="Number">0.5</Data></Cell></Row></Table></Worksheet></Workbook>"""


@pytest.mark.parametrize(
    "content",
    [
        PAGE,
        b"MIME-Version: 1.0\nContent-Type: text/html\n\n" + PAGE,
        gzip.compress(CSV),
        zipped({"Metadata_Country.csv": "a,b", "API_TAX.csv": CSV}),
        b"sep=;\n" + CSV.replace(b",", b";"),
        CSV.decode().replace(",", "\t").encode("utf-16"),
        b'"Source","Bank",\n\n"Line","2020","2021",\n"VAT","1","2",\n',
    ],
    ids=["html", "mhtml", "gzip", "zip", "sep", "utf-16", "preamble"],
)
def test_other_containers(content):
    assert figures(content) == VAT


def test_excel_xml():
    assert shown(XML) == [["", "", ""], ["A", "", "50%"]]
    with pytest.raises(FiscastError, match="entities"):
        shown(XML.replace(b"?>", b'?><!DOCTYPE a [<!ENTITY b "c">]>'))


@pytest.mark.parametrize(
    ("name", "encoding"),
    [("НДС", "cp1251"), ("税收", "gbk"), ("所得税", "cp932"), ("ضريبة", "cp1256")],
)
def test_code_pages(name, encoding):
    assert list(figures(CSV.replace(b"VAT", name.encode(encoding)))) == [name]


def test_forecasts_that_match_no_line(write):
    project = Project.read(write(CSV.decode()))
    rows = pd.DataFrame({"series": ["VATT", "VAT"], "period": "2022", "value": [3, 4]})
    with pytest.warns(FiscastWarning, match="“VATT” .1 row; nearest: “VAT”"):
        project.add_official(rows)
    with pytest.raises(FiscastError, match="No forecast"):
        project.add_official(rows, keep="series=VATT")


def test_templates_keep_names_as_text(write):
    project = Project.read(write("Year,=1+1\n2020,1\n2021,2"))
    assert shown(project.template("official"))[1] == ["=1+1", "2022", "", "", ""]


def test_a_table_of_events_has_options_of_its_own(write):
    data = write("Year,VAT\n2019,100\n2020,100\n2021,100", "data.csv")
    events = write("series,period,kind,amount\nVAT,2022,step,17\nOld,2022,step,5", "events.csv")
    own = ("--events-option", "leave-out=series=Old")
    result = run("forecast", data, "--horizon", 1, "--method", "naive", "--events", events, *own)
    assert "117" in result.output


@pytest.mark.parametrize("code", ['0" Budget"', '0"F"', "0\\f"])
def test_a_year_that_its_format_marks_as_a_forecast_is_no_outturn(code, tmp_path):
    def fill(book, sheet):
        sheet.write_row(0, 0, ["Item", 2021, 2022, 2023])
        sheet.write(0, 4, 2024, book.add_format({"num_format": code}))
        sheet.write_row(1, 0, ["VAT", 10, 11, 12, 13])

    (tmp_path / "a.xlsx").write_bytes(xlsx(fill))
    project = Project.read(tmp_path / "a.xlsx")
    assert project.outturns()["value"].tolist() == [10, 11, 12]
    assert project.official()[["period", "value"]].to_numpy().tolist() == [["2024", 13]]


def test_a_download_of_one_indicator_may_head_its_units_with_it(write):
    text = "Country,Deficit,2018,2019,Estimates Start After\nKenya,Percent of GDP,7.4,7.7,2019"
    (line,) = Project.read(write(text)).tree().itertuples()
    assert (line.series, line.unit, line.value) == ("Deficit", "% of GDP", 7.7)
