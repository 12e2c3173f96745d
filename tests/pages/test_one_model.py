"""The pages read one model: they agree with each other, and can say where a figure came from."""

import re
import sys

import pytest

from forecasting import Project
from forecasting.api.base import document_in
from forecasting.storage.exchange import export_project
from tests.api.budgets import indebted, yearly
from tests.model.countries import growing
from tests.pages.test_budget_page import text
from tests.pages.test_edits import Screen


@pytest.fixture(autouse=True)
def keep_main(monkeypatch):
    monkeypatch.setitem(sys.modules, "__main__", sys.modules["__main__"])  # AppTest replaces it


@pytest.fixture
def country(write):
    return Project.read(write(export_project(growing().but(name="Plain")).decode(), "plain.json"))


def said(screen):
    app = screen.app
    parts = [each.value for each in (*app.title, *app.markdown, *app.caption, *app.warning)]
    links = [each.proto.label for each in app.get("page_link")]
    return " ".join([text(screen), *parts, *links]).replace("\\", "")


def turn(screen, page, section=None):
    screen.app.switch_page(f"pages/{page}.py")
    if section:
        screen.app.session_state[f"section-{page}"] = section
    screen.app.run()
    return said(screen)


def test_the_balance_opens_into_its_lines_and_a_line_into_its_causes():
    screen = Screen(indebted(), "budget", section_budget="why")
    assert not screen.app.json  # nothing is printed by accident
    assert "Balance goes from −USD 140.0 million in 2024 to −128.0 million" in said(screen)
    assert "in 2025: VAT +20.0 million and Fees +2.0" in said(screen.click("Total revenue"))
    assert "to 520.0 million in 2025: Its own trend +20.0" in said(screen.click("VAT"))


def test_the_debt_opens_into_the_deficit():
    screen = Screen(indebted(), "budget", section_budget="why").enter("Figure", "Debt")
    assert "to 2,128 million in 2025: Deficit +128.0" in said(screen)
    assert "Balance goes from" in said(screen.click("Deficit"))


@pytest.mark.parametrize("page", ["budget", "forecast"])
def test_an_outturn_names_its_cell(write, page):
    file = write("Line,2021,2022,2023,2024\nVAT,440,460,480,500\nFees,54,56,58,60\n", "taxes.csv")
    project = Project.read(file, name="Plain", side="revenue").set_method("average-difference")
    screen = Screen(project, page, series="VAT", **{f"section_{page}": "why"})
    assert "to 520.0 in 2025: Its own trend +20.0" in said(screen.enter("Figure", "VAT"))
    assert re.search(r"2023: [^:]*taxes\.csv[^:]*cell D2", said(screen.enter("In", 2023)))


def test_a_total_on_the_forecast_page_opens_by_line_or_by_cause():
    screen = Screen(yearly(), "forecast", series="Total revenue", section_forecast="why")
    assert "in 2025: VAT +20.0 million and Fees +2.0" in said(screen)
    next(each for each in screen.app.toggle if each.label.startswith("By cause")).set_value(
        True
    ).run()
    assert "in 2025: Its own trend +22.0" in said(screen)


def test_budget_report_and_present_headline_the_same_debt():
    screen = Screen(indebted(), "budget")
    screen.app.number_input(key="years").set_value(2).run()
    # 2,000 and deficits of 128 and 122.4, over a GDP of 5,400.
    assert "to 41.7% by 2026" in said(screen)
    assert "to 41.7% in 2026" in turn(screen, "overview")
    assert "to 41.7% in 2026" in turn(screen, "report")
    turn(screen, "present")
    for _ in range(3):
        screen.click("Next")
    assert "to 41.7% in 2026" in said(screen)


def test_risks_gives_the_chance_that_rules_gives(country):
    screen = Screen(country.add_rule("deficit", 3), "budget", section_budget="rules")
    found = re.search(
        r"hardest year is (\d+), when the chance of meeting it is (\d+%)", said(screen)
    )
    year, chance = found.groups()
    screen.enter("Fiscal year", int(year))
    assert f"the chance of meeting it in {year} is {chance}" in turn(screen, "budget", "risks")


@pytest.mark.parametrize(("ceiling", "is_at_risk"), [(1, True), (30, False)])
def test_the_overview_lists_a_rule_at_risk(ceiling, is_at_risk):
    screen = Screen(indebted().add_rule("deficit", ceiling), "overview")
    assert ("its hardest year is" in said(screen)) == is_at_risk


def test_what_changed_ignores_an_unsaved_shock_and_explains_the_debt():
    project = indebted().freeze("Spring").set_override("VAT", 2025, 550, reason="Audit")
    screen = Screen(project, "budget", section_budget="changes").enter("Line or total", "Debt")
    before = said(screen).partition("“Debt”")[2]
    assert before.startswith(" for 2025 has fallen by USD 30.0 million")
    screen.app.pills[0].set_value(["interest"]).run()
    assert "the balance is USD 40.0 million worse in 2025" in said(screen)
    assert said(screen).partition("“Debt”")[2][:200] == before[:200]


def test_a_typed_debt_has_a_year():
    screen = Screen(yearly(), "budget", section_budget="debt")
    screen.enter("Debt at the end of 2024, USD million", "2,500").enter("Debt at the end of", 2023)
    limits = document_in(screen.stored).limits
    assert (limits.opening_debt, limits.opening_debt_year) == (2500, 2023)
    # 2024's deficit of 40 comes on top, and GDP is 5,000.
    assert "from 50.8% in 2024" in said(screen)


def test_saving_an_outlook_says_that_it_moved_spending(country):
    screen = Screen(country, "data", section_data="economy", section_economy="paste")
    screen.enter(
        "Cells from a spreadsheet", "Year\tReal GDP growth\tInflation\n2025\t0\t6\n2026\t0\t6"
    )
    screen.click("Use these figures")
    assert "This outlook moves spending other than interest by −" in said(screen)
