"""The Budget page, on a budget whose figures can be worked out by hand."""

import html
import re
import sys

import pandas as pd
import pytest

from tests.api.budgets import indebted, monthly, value, yearly
from tests.pages.test_edits import Screen

SECTIONS = (
    "table",
    "why",
    "debt",
    "rules",
    "risks",
    "scenarios",
    "changes",
    "rounds",
    "assumptions",
)


@pytest.fixture
def project(monkeypatch):
    monkeypatch.setitem(sys.modules, "__main__", sys.modules["__main__"])  # AppTest replaces it
    return indebted()


def text(screen):
    assert [each.value for each in (*screen.app.error, *screen.app.exception)] == []
    return html.unescape(" ".join(each.proto.body for each in screen.app.get("html")))


@pytest.mark.parametrize(
    "lacking",
    [[], ["GDP"], ["Debt"], ["Interest"], ["Wages", "Interest"], ["VAT", "Fees", "GDP", "Debt"]],
)
def test_every_section_works_with_whatever_there_is(project, lacking):
    project = project.add_rule("debt", 60).add_rule("spending-growth", 3, from_year=2040)
    screen = Screen(project.freeze("Spring").remove(lacking), "budget", scenario="Reform")
    for section in SECTIONS:
        screen.app.session_state["section-budget"] = section
        screen.app.run()
        assert "is forecast" in text(screen), section


def test_a_shock_applies_at_once_and_is_saved_only_when_kept(project):
    screen = Screen(project, "budget")
    assert "a deficit of 2.5% of GDP, and the debt to go from 40.0% in 2024" in text(screen)
    shocks = screen.app.pills[0]
    assert "A depreciation" not in shocks.options
    shocks.set_value(["interest"]).run()
    assert "the balance is USD 40.0 million worse in 2025" in text(screen)
    assert screen.stored == project
    screen.app.text_input[1].set_value("Dear money")
    kept = project.add_scenario("Dear money").set_shocks("Dear money", {"interest": 2})
    assert screen.click("Keep it").stored == kept
    assert screen.app.pills[0].value == ["interest"]


def test_a_rule_is_added_and_removed(project):
    screen = Screen(project, "budget", section_budget="rules")
    assert screen.enter("At most", "3").click("Add the rule").stored == project.add_rule(
        "deficit", 3
    )
    # 3% of GDP less the deficit: 156 - 128, 162 - 122.4 and 168 - 116.5.
    space = {"2025": "28.0", "2026": "39.6", "2027": "51.5"}
    year, left = re.search(r"hardest year is (\d+).*? USD (\S+) million of", text(screen)).groups()
    assert left == space[year]
    assert screen.click("Remove").stored == project


def test_roles_are_corrected(project):
    screen = Screen(project, "budget").enter("Interest on foreign debt", ["Interest"])
    assert screen.stored == project.set_role("Interest", "interest", foreign=True)
    assert screen.enter("Interest", []).stored.tree()["role"].ne("interest").all()


def test_the_last_debt_is_typed(project):
    screen = Screen(yearly(), "budget", section_budget="debt")
    screen.enter("Debt at the end of 2024, USD million", "2,500")
    assert screen.stored == yearly().configure(limits={"opening_debt": 2500})


def test_a_yearly_yield_is_added_once_a_year(project):
    plain = monthly().configure(name="Plain").add_scenario("Reform")
    screen = Screen(plain, "budget", section_budget="scenarios", scenario="Reform")
    screen.enter("Line", "VAT").enter("Amount per year", "80000").click("Add the change")
    assert value(screen.stored, "VAT", scenario="Reform") == pytest.approx(80_186)


@pytest.mark.parametrize("page", ["data", "overview"])
def test_an_update_is_explained_until_the_next_edit(project, page):
    plain = monthly().configure(name="Plain").save()
    later = plain.update(pd.Series({"2024-10": 29.0}, name="VAT"))
    screen = Screen(later, page)
    assert "“Total revenue” for 2024 rises by 10.0, from 186.0 to 196.0" in text(screen)
    screen = Screen(screen.stored.add_scenario("Reform"), page)
    assert "With the new figures" not in text(screen)


def test_a_price_and_a_volume_are_chosen_from_drivers_and_assumptions(project):
    project = project.add_assumption("Pay", 10)
    screen = Screen(project, "forecast", series="Wages").enter("Method", "price-volume")
    screen.enter("Price", "Pay (assumption)").enter("Volume", "GDP (driver)")
    settings = {"price": "Pay", "volume": "GDP"}
    assert screen.stored == project.set_method("price-volume", settings, series="Wages")
    assert not [each for each in screen.app.text_input if "Assumed" in each.label]
    assert value(screen.stored, "Wages") == pytest.approx(600 * 1.1 * 1.04)
