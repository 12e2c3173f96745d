"""Downloads too large to hold as cells. All the figures are made up."""

import gzip
import io
import zipfile

import pytest

from forecasting import Project
from forecasting.api.dashboard.uploads import Staged
from forecasting.core.errors import FiscastError
from forecasting.reading.grids import archives, long_text
from forecasting.reading.grids.text_files import decode
from forecasting.reading.options import Options, QuestionError
from tests.reading.files import figures, read, upload
from tests.reading.test_databases import BANK, EUROSTAT, SDMX, WEO

COUNTRIES = {"KEN": "Kenya", "CIV": "Côte d'Ivoire", "KOR": "Korea, Rep."}


def indicators(count):
    years = ",".join(map(str, range(1960, 2024)))
    rows = (
        f'"{name}",{code},Tax {number},T.{number},{"," * 62}{number},{number + at},\n'
        for at, (code, name) in enumerate(COUNTRIES.items())
        for number in range(count)
    )
    return f"Country Name,Country Code,Indicator Name,Indicator Code,{years},\n" + "".join(rows)


def zipped(content):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("WDICountry.csv", "Country Code,Region\nKEN,Africa\n")
        archive.writestr("WDICSV.csv", content)
    return file.getvalue()


@pytest.fixture
def all_large(monkeypatch):
    monkeypatch.setattr(archives, "_LARGE", 800)
    monkeypatch.setattr(long_text, "_BLOCK", 1000)


def test_a_zip_of_too_many_cells_is_picked_from_on_the_data_page():
    staged = Staged(upload(zipped(indicators(26_000))))
    staged.read(Project("Made up"))
    assert staged.unpicked == ["country", "indicator"]
    assert staged.choices.values["country"] == tuple(COUNTRIES.values())
    assert staged.cells.rows[0][0] == "Country Name"
    staged.start_again(Options(keep={"country": "KOR", "indicator": "Tax 25999"}))
    staged.read(Project("Made up"))
    assert [s.figures for s in staged.reading.series] == [{2022: 25999, 2023: 26001}]
    assert len(staged.choices.values["indicator"]) == 26_000
    assert any("WDICountry.csv" in note for note in staged.reading.notes)


@pytest.mark.parametrize("pack", [bytes, gzip.compress, zipped])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "cp1252"])
def test_packing_and_encoding_change_nothing(all_large, pack, encoding):
    content = pack(indicators(40).encode(encoding))
    with pytest.raises(QuestionError) as asked:
        read(content)
    assert asked.value.choices.values["country"] == tuple(COUNTRIES.values())
    found = figures(content, keep={"country": "Côte d'Ivoire", "indicator": "T.7"})
    assert list(found.values()) == [{"2022": 7, "2023": 8}]


@pytest.mark.parametrize(
    ("content", "options"),
    [
        (WEO, {"keep": "country=Kenya", "leave_out": "Units=Percent of GDP"}),
        (EUROSTAT, {"keep": "country=Greece"}),
        (SDMX, {"leave_out": "Sector=Local"}),
        ("Source,Made up\n\n" + BANK, {"keep": "country=PER"}),
        ("sep=,\n" + BANK, {"keep": "country=PER"}),
    ],
)
def test_streaming_reads_what_the_whole_file_gives(monkeypatch, content, options):
    whole = read(content, **options)
    monkeypatch.setattr(archives, "_LARGE", len(content.encode()) - 1)
    streamed = read(content, **options)
    assert any("rows of" in note for note in streamed.notes)
    assert [(s.name, s.unit, s.figures) for s in streamed.series] == [
        (s.name, s.unit, s.figures) for s in whole.series
    ]
    assert streamed.grid.choices == whole.grid.choices


def test_what_cannot_be_read_is_refused(all_large, monkeypatch):
    content = indicators(40).encode()
    with pytest.raises(FiscastError, match="Kenya"):
        read(content, keep="country=Kenia")
    with pytest.raises(FiscastError, match="damaged"):
        read(gzip.compress(content)[:-20], keep="country=Kenya")
    with pytest.raises(FiscastError, match="one cell for each heading"):
        read(content + b"Kenya" + b",1" * 80 + b"\n", keep="country=Kenya")
    monkeypatch.setattr(long_text, "MOST_ITEM_BYTES", 5000)
    with pytest.raises(FiscastError, match="which is the limit"):
        read(gzip.compress(content), keep="country=Kenya")


@pytest.mark.parametrize(
    ("name", "encoding"), [("貨物稅", "big5"), ("營業稅", "big5"), ("ภาษี", "cp874")]
)
def test_short_chinese_and_thai_names(name, encoding):
    text = f"Line,2020,2021\n{name},1,2\n"
    assert decode(text.encode(encoding), "table.csv", None)[0] == text
