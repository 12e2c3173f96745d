"""What tests/browser/test_languages.py does not reach, on small data in the same made-up language."""

import getpass
import io
import sys

import openpyxl
import pytest
from streamlit.testing.v1 import AppTest

from forecasting import Project
from forecasting.api.base import document_in
from forecasting.api.dashboard.uploads import Staged
from forecasting.core.language import Language, speaking
from forecasting.reading.grids.upload import Upload
from forecasting.reporting.build import compose, render
from forecasting.storage.store import Store
from forecasting.views.briefing import Briefing
from forecasting.views.scales import Scale
from tests.helpers import ROOT, project, seasonal, series
from tests.languages import pseudo
from tests.languages.pseudo import greek

OURS = {"Ours", "VAT", "Wages", "First figures", getpass.getuser()}


@pytest.fixture(scope="module")
def locales(tmp_path_factory):
    return pseudo.write_catalogue(tmp_path_factory.mktemp("locales"))


@pytest.fixture
def language(locales, monkeypatch):
    monkeypatch.setenv("FISCAST_LOCALES", locales)
    monkeypatch.setitem(sys.modules, "__main__", sys.modules["__main__"])  # AppTest replaces it
    with speaking(made_up := Language("el", "el")):
        yield made_up


@pytest.fixture
def saved(tmp_path):
    sides = {"VAT": "revenue", "Wages": "expenditure"}
    lines = [series(seasonal(54), "2020-01", name, side=side) for name, side in sides.items()]
    return Store(tmp_path / "home").create(project(*lines).but(name="Ours"), "First figures")


@pytest.fixture
def show(language, saved):
    def show(page, **state):
        app = AppTest.from_file(ROOT / "app.py", default_timeout=120)
        app.session_state["language"] = language
        app.session_state["project"] = None
        app.run().switch_page(f"pages/{page}.py")
        app.session_state["project"] = saved.revision.project_id
        for key, value in state.items():
            app.session_state[key.replace("_", "-")] = value
        app.run()
        assert [each.value for each in (*app.error, *app.exception)] == []
        return app

    return show


def texts(app):
    found = (text for node in app.main if node.proto for text in pseudo.texts_in(node.proto))
    return {text for text in found if text} - pseudo.LANGUAGES


def test_english_words_and_marks_are_told_from_names():
    said = ["Import duties: 1.234,5", "duties", "Import dutie…", "1,234.5", "0.125", "2.5%", "U2"]
    assert pseudo.leaks(said, {"Import duties"}) == ["0.125", "1,234.5", "2.5%", "duties"]


def test_past_errors_within_the_year(show):
    app = show("in_year", section_in_year="errors")
    assert app.dataframe
    assert pseudo.leaks(texts(app), OURS) == []


def test_who_pays_for_a_reform(show):
    app = show("microsimulation", tax_example=True, section_microsim="burden")
    table = set(pseudo.texts_in(app.dataframe[0].proto))
    assert greek("Winners, %") in table
    assert pseudo.leaks(table, ()) == []


def test_an_upload_with_revisions_and_an_error_cell(show):
    book = openpyxl.Workbook()
    rows = [("2020-01", 1234.5), ("2020-02", "#REF!"), ("2020-03", 7.25), ("2020-04", 8)]
    for row in [("Μήνας", "VAT"), *rows]:
        book.active.append(row)
    book.save(file := io.BytesIO())
    app = show("data", staged=Staged(Upload("Ours", file.getvalue())), uploads=1)
    assert {"1234,5", "7,25", f"{greek('the error')} #REF!"} <= texts(app)
    assert pseudo.leaks(texts(app), {*OURS, "#REF!", "Sheet", "B3", "1234.5", "7.25"}) == []


@pytest.mark.parametrize("kind", ["docx", "pptx"])
def test_a_report_for_office(language, saved, kind):
    briefing = Briefing.of(document_in(Project.open("Ours")), 1)
    said = set(pseudo.texts_in_office_file(render(compose(briefing, "1"), briefing, kind)))
    assert any(greek("likely range") in text for text in said)
    assert pseudo.leaks(said, OURS) == []


def test_a_table_rounds_each_column_and_marks_blanks(language):
    def page():
        import pandas as pd

        from pages.ui import widgets

        figures = {"Amount": [1234.56, None], "Miss, %": [2.26, -0.01], "U2": [0.456, 1.0]}
        widgets.table(pd.DataFrame(figures | {"Line": ["VAT", None]}, index=[7, 7]))

    from pages.ui import shell  # noqa: F401 (gives a session its language)

    app = AppTest.from_function(page)
    app.session_state["language"] = language
    cells = [text for text in pseudo.texts_in(app.run().dataframe[0].proto) if text]
    assert cells[:12] == [
        *("Amount", "1.235", "–", "Miss, %", "2,3", "0,0"),
        *("U2", "0,46", "1,00", "Line", "VAT", "–"),
    ]


@pytest.mark.parametrize(
    ("unit", "expected"),
    [
        ("francs per head", f"250,0 francs {greek('per head')}"),
        ("index", f"250,0 {greek('index')}"),
    ],
)
def test_units_that_fiscast_names(language, unit, expected):
    assert Scale.of(unit, 250).amount(250) == expected
