"""Reports, charts and templates in another language. Italian stands for any catalogue."""

import io
import re
import zipfile

import docx
import openpyxl
import pptx
import pytest

import forecasting
from forecasting import FiscastError, Project
from forecasting.core import language
from forecasting.core.language import language_for, language_names, speaking
from forecasting.reporting.build import compose, render
from forecasting.storage.exchange import export_project
from forecasting.views.briefing import Briefing
from forecasting.views.sheet_names import sheet_name
from forecasting.views.template import template_workbook
from tests.helpers import run
from tests.reporting.test_reports import steady, text_of

NOTICE = "The wording is a machine translation, which no native speaker has reviewed."
AWKWARD = "Entrate/uscite: [l'elenco] più lungo di quanto Excel ammetta"
ITALIAN = {
    "Findings": "Risultati",
    "Total revenue": "Entrate totali",
    "Revenue": AWKWARD,
    "Spending": AWKWARD,
    "Chart data": "Dati dell'immagine",
    NOTICE: "Traduzione automatica non rivista.",
}


@pytest.fixture
def italian(tmp_path, monkeypatch):
    file = tmp_path / "locales/it/LC_MESSAGES/fiscast.po"
    file.parent.mkdir(parents=True)
    entries = {"": r"Content-Type: text/plain; charset=UTF-8\n"} | ITALIAN
    text = "".join(f'msgid "{one}"\nmsgstr "{other}"\n\n' for one, other in entries.items())
    file.write_text(text, encoding="utf-8")
    monkeypatch.setenv("FISCAST_LOCALES", str(tmp_path / "locales"))
    language._one_of_each.cache_clear()
    yield
    language._one_of_each.cache_clear()


@pytest.fixture
def source(tmp_path):
    (tmp_path / "project.json").write_bytes(export_project(steady(), 7))
    return tmp_path / "project.json"


def part(path, name):
    return zipfile.ZipFile(path).read(name).decode()


@pytest.mark.parametrize("kind", ["docx", "pptx", "xlsx", "html"])
def test_only_a_translated_report_says_that_it_is_one(italian, source, tmp_path, kind):
    out = tmp_path / f"report.{kind}"
    assert run("report", source, "--out", out, "--language", "it").exit_code == 0
    assert text_of(out).count(ITALIAN[NOTICE]) == 1
    english = text_of(forecasting.report(source, out))
    assert not any(text in english for text in (NOTICE, *ITALIAN.values()))


def test_word_declares_its_language_and_uses_its_marks(italian, source, tmp_path):
    out = forecasting.report(source, tmp_path / "report.docx", language="it-IT")
    assert '<w:lang w:val="it-IT"' in part(out, "word/styles.xml")
    assert '<c:lang val="it-IT"' in part(out, "word/charts/chart1.xml")
    cells = {c.text for table in docx.Document(out).tables for r in table.rows for c in r.cells}
    assert "150,0" in cells
    assert "150.0" not in cells
    assert "Risultati" in text_of(out)


def test_slides_declare_their_language_and_use_its_marks(italian, source, tmp_path):
    out = Project.read(source).report(tmp_path / "slides.pptx", language="it-IT")
    slides = pptx.Presentation(out).slides
    runs = [each for slide in slides for each in slide.element.xpath(".//a:r")]
    assert {each.rPr.get("lang") for each in runs} == {"it-IT"}
    assert "150,0" in {each.text for each in runs}


def test_the_web_page_declares_its_language_and_uses_its_marks(italian, source, tmp_path):
    out = forecasting.report(source, tmp_path / "report.html", language="it-IT")
    page = out.read_text(encoding="utf-8")
    assert page.startswith('<!DOCTYPE html><html lang="it-IT">')
    assert '<td class="n">150,0</td>' in page
    charts = re.findall(r'<script type="application/json">(.*?)</script>', page)
    assert charts
    assert all('"separators":",."' in chart for chart in charts)


def test_a_translated_workbook_has_valid_sheets_and_real_numbers(italian, source, tmp_path):
    out = forecasting.report(source, tmp_path / "report.xlsx", language="it")
    book = openpyxl.load_workbook(out, data_only=True)
    revenue, spending = (name for name in book.sheetnames if name.startswith("Entrate"))
    assert revenue == "Entrate uscite l'elenco più lun"
    assert spending == "Entrate uscite l'elenco più (2)"
    assert 150 in {value for row in book["Totals and balance"].values for value in row}
    assert "'Dati dell''immagine'!" in part(out, "xl/charts/chart1.xml")


@pytest.mark.parametrize(
    ("title", "taken", "name"),
    [("Debt", ["DEBT"], "Debt (2)"), ("'Debt'", [], "Debt"), ("History", [], "History (2)")],
)
def test_sheet_names_keep_to_excels_rules(title, taken, name):
    assert sheet_name(title, taken) == name


@pytest.mark.parametrize("tag", language_names())
def test_a_workbook_reads_back_in_every_language(source, tmp_path, tag):
    out = forecasting.report(source, tmp_path / "report.xlsx", language=tag)
    before, after = Project.read(source), Project.read(out, official=out)
    assert after.outturns().equals(before.outturns())
    assert after.tree()[["series", "side"]].equals(before.tree()[["series", "side"]])
    assert after.official()["value"].tolist() == [135]


@pytest.mark.parametrize("tag", language_names())
def test_the_template_reads_back_in_every_language(tmp_path, tag):
    file = tmp_path / "template.xlsx"
    with speaking(language_for(tag)):
        file.write_bytes(template_workbook())
    project = Project.read(file, events=file, official=file)
    assert len(project.outturns()) == 3 * 7
    assert project.official()["value"].tolist() == [131, 146]
    assert project.events()["amount"].tolist() == [12]


def test_charts_and_templates_take_a_language_and_tables_stay_english(italian, source):
    project = Project.read(source)
    assert project.chart("totals", language="it").layout.separators == ",."
    assert project.chart("totals").layout.separators == ".,"
    assert project.template("events", "csv", language="it").startswith(b"\xef\xbb\xbfseries;period")
    assert "Total revenue" in set(project.budget()["series"])


def test_each_reader_gets_a_draft_in_their_own_language(italian):
    briefing = Briefing.of(steady(), 2)
    english = compose(briefing, None, ["summary"])
    with speaking(language_for("it")):
        draft = compose(briefing, None, ["summary"])
    assert english.sections[0].title == "Findings"
    later = docx.Document(io.BytesIO(render(draft, briefing, "docx")))
    assert {"Risultati", ITALIAN[NOTICE]} <= {each.text for each in later.paragraphs}


def test_an_unknown_language_is_refused_with_the_known_ones(italian, source, tmp_path):
    result = run("report", source, "--out", tmp_path / "report.html", "--language", "xx")
    assert result.exit_code == 2
    assert re.search(r"There is no language “xx”\. Choose from: en, .*\bit\b", result.stderr)
    assert not (tmp_path / "report.html").exists()
    with pytest.raises(FiscastError, match="There is no language"):
        Project.read(source).chart("totals", language="")


def test_the_appendix_explains_the_measures_that_it_shows(source, tmp_path):
    out = forecasting.report(source, tmp_path / "report.docx", sections="statistics")
    file = docx.Document(out)
    measures = r"\b(?:R?M[A-Z]*E|U\d)\b"
    headings = " ".join(cell.text for cell in file.tables[-1].rows[0].cells)
    assert re.findall(measures, headings) == ["MPE", "MAPE", "U2"]
    assert re.findall(measures, file.paragraphs[-1].text) == ["MPE", "MAPE", "U2"]
