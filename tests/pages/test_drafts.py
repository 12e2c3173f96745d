"""Nothing typed is lost, undo is one's own, and no edit moves a total unannounced."""

import sys

import pytest

from forecasting import Project
from forecasting.api.base import document_in
from forecasting.core.official import OfficialForecast
from forecasting.project.consequences import replaced_forecasts
from tests.api.budgets import yearly
from tests.pages.test_budget_page import text
from tests.pages.test_edits import Screen


def colleague(edit):
    edit(Project.open("Plain")).save("Their change", author="Colleague")


def commentary(screen):
    return screen.app.text_area[0].value


def revenue(project):
    table = project.budget(1).query("series == 'Total revenue' and period == '2024'")
    return table["value"].item()


@pytest.fixture
def screen(monkeypatch):
    monkeypatch.setitem(sys.modules, "__main__", sys.modules["__main__"])  # AppTest replaces it
    return lambda page, **state: Screen(yearly(), page, **state)


def test_commentary_outlives_another_save_another_section_and_a_newer_revision(screen):
    report = screen("report").enter("Commentary", "Mine")
    first = report.app.session_state["previewed"]
    report.enter("Written by", "Budget office").click("Save the cover")
    assert commentary(report) == "Mine"
    assert commentary(report.enter("Preview", "revenue")) == ""
    colleague(lambda p: p.add_rule("debt", 60))
    assert commentary(report.enter("Preview", first).click("Show the newest")) == "Mine"
    assert document_in(report.click("Save the section").stored).sections[first].commentary == "Mine"


@pytest.mark.parametrize(("choice", "kept"), [("Go on with mine", "Mine"), ("Take theirs", "Ours")])
def test_a_conflict_shows_both_texts(screen, choice, kept):
    report = screen("report").enter("Commentary", "Mine")
    name = report.app.session_state["previewed"]
    colleague(lambda p: p.set_section(name, commentary="Ours"))
    report.click("Save the section")
    assert (commentary(report), report.app.text[0].value) == ("Mine", "Ours")
    stored = report.click(choice).click("Save the section").stored
    assert document_in(stored).sections[name].commentary == kept


def exclude_fees(screen):
    page = screen("data").enter("Lines", ["Fees"]).enter("Action", "exclude")
    return page.click("Apply to 1 line")


def test_an_edit_that_moves_a_total_says_so_first(screen):
    page = exclude_fees(screen)
    assert "Total revenue for 2024 goes from USD 560.0 million to USD 500.0 million" in text(page)
    assert revenue(page.click("Leave it as it was").stored) == 560
    assert revenue(page.click("Apply to 1 line").click("Go ahead").stored) == 500


def test_undo_takes_back_ones_own_change_and_asks_about_a_colleagues(screen):
    page = exclude_fees(screen).click("Go ahead")
    colleague(lambda p: p.add_rule("debt", 60))
    stored = page.click("Undo").stored
    assert (revenue(stored), len(stored.rules())) == (560, 1)
    assert "Colleague made it" in text(page.click("Undo"))
    assert len(page.stored.rules()) == 1
    stored = page.click("Go ahead").stored
    assert (revenue(stored), len(stored.rules())) == (560, 0)


def test_a_forecast_that_replaces_a_saved_one_is_named():
    row = OfficialForecast(series="VAT", period="2025", value=510)
    before = document_in(yearly()).but(official=[row])
    (said,) = replaced_forecasts(before, before.but(official=[row.but(value=530)]))
    assert "“VAT” for 2025 goes from USD 510.0 million to USD 530.0 million" in str(said)
    assert not replaced_forecasts(before, before.but(official=[row, row.but(period="2026")]))
