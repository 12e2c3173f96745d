"""What a room sees and reads."""

import sys

import pandas as pd
import pytest
from pytest import approx
from streamlit.testing.v1 import AppTest

from forecasting import Project
from forecasting.analysis.accuracy import scores, workshop
from forecasting.analysis.accuracy.cases import evaluation
from forecasting.analysis.accuracy.standings import standings
from forecasting.api.dashboard.settings import stated
from forecasting.core.contest import ContestAnswer, Entry
from forecasting.core.errors import FiscastError
from forecasting.core.language import language_for, speaking
from forecasting.core.words import shown
from forecasting.model.checks import namesake_note
from forecasting.project.plans import Scenario
from forecasting.reporting.build import compose
from forecasting.storage.contests import Contests
from forecasting.views import attention, data_views, findings
from forecasting.views.briefing import Briefing
from tests.api.budgets import figures, indebted, monthly, yearly
from tests.helpers import ROOT, series, shared
from tests.pages.test_edits import Screen
from tests.pages.test_one_model import said


@pytest.fixture(autouse=True)
def _main_module(monkeypatch):
    monkeypatch.setitem(sys.modules, "__main__", sys.modules["__main__"])  # AppTest replaces it


def forecast_of(year, made):
    return pd.DataFrame([{"series": "VAT", "period": year, "value": 190, "made": made}])


def test_present_shows_a_line_in_the_chosen_year():
    screen = Screen(yearly(), "present").enter("Fiscal year", 2027).enter("Show a line", "VAT")
    assert "560.0 million in 2027, 3.7% above the year before" in said(screen)


def test_keeping_entries_leaves_one_pair_of_errors():
    table = figures({"VAT": ("revenue", 500, 20)})
    table["value"] += [0, 9, -4, 12, 3, -8, 15, 2, -11, 7]
    rows = [("VAT", year, 470, f"{year - 1}-06", 10) for year in range(2022, 2025)]
    official = pd.DataFrame(rows, columns=["series", "period", "value", "made", "later_measures"])
    before = stated(Project.read(table, official=official).set_method("naive"))
    entry = Entry("Ana", (ContestAnswer(value=480, low=470, high=490),))
    after = before
    for year in range(2022, 2025):
        contest = workshop.set_contest(before, [("VAT", year)], year - 1)
        after = workshop.kept(after, contest, [entry])
    old, new = (evaluation(each).cases.query("series == 'VAT'") for each in (before, after))
    ranked = standings(new, "official").table.set_index("forecaster")["miss"]
    alone = scores.head_to_head(old).misses
    assert [ranked["official"], ranked["model"]] == approx([alone["official"], alone["model"]])
    records = scores.records(new).query("forecaster != 'Ana'").reset_index(drop=True)
    pd.testing.assert_frame_equal(records, scores.records(old))


def test_a_refused_entry_is_not_called_saved():
    project = yearly().save()
    project_id = Project.stored()["id"][0]
    Contests().start(project_id, workshop.hiding(stated(project), ["VAT"], 1, False))
    app = AppTest.from_file(ROOT / "app.py", default_timeout=60).run()
    app.session_state["joined"] = Contests().of_project(project_id).code
    app.switch_page("pages/join.py").run()
    for low, refusals in (("480", 0), ("a lot", 1)):
        for field, text in zip(app.main.text_input, ("Ana", "500", low, "520"), strict=True):
            field.set_value(text)
        next(each for each in app.button if each.label == "Save the entry").click().run()
        assert (len(app.error), len(app.success)) == (refusals, 1 - refusals)
    assert any("earlier entry still stands" in each.value for each in app.caption)


@pytest.mark.parametrize(
    ("made", "name"), [("2023-11", "The approved budget"), ("2024-09", "The forecast of Sep 2024")]
)
def test_a_forecast_from_within_the_year_goes_by_its_date(made, name):
    screen = Screen(monthly().add_official(forecast_of(2024, made)), "in_year")
    assert next(each for each in screen.app.selectbox if each.label == "Against").options[0] == name


def test_only_steps_that_were_taken_are_ticked():
    def ticked(project):
        return [at for at, step in enumerate(attention.steps(stated(project)), 1) if step.done]

    assert ticked(Project.read(figures())) == [1]
    assert ticked(monthly().add_official(forecast_of(2023, "2022-11"))) == [1, 4, 5]
    assert ticked(monthly().add_official(forecast_of(2024, "2023-11"))) == [1, 4, 6]


def test_a_summary_names_the_usual_unit():
    lines = [series([1, 2], unit=u) for u in ("index", "persons", *["USD million"] * 3)]
    assert "mostly in USD million." in data_views.summary(lines)
    assert "in different units." in data_views.summary(lines[:3])


def test_the_balances_range_comes_before_the_debt():
    balance, ranged, debt = findings.opening(Briefing.of(stated(indebted())).results, 2025)
    assert "deficit" in balance
    assert "likely range" in ranged
    assert debt.startswith("The debt")


def test_two_totals_of_one_name_are_told_apart():
    kenya = Project.read(shared("data/published/kenya_cbk_cumulative.csv"), cumulative=True)
    ledger = stated(kenya).ledger
    assert "“Total revenue” also counts Total Grants" in namesake_note(ledger, "TOTAL REVENUE")
    assert not namesake_note(ledger, "Total Grants")


def test_a_missing_name_says_whose():
    with pytest.raises(FiscastError, match="The scenario has no name"):
        Scenario.of(name=" ")


def test_a_users_own_balance_is_not_translated():
    project = Project.read(figures({"Balance": (None, 50, 1)})).set_method("naive")
    french = language_for("fr")
    app = Screen(project, "forecast", language=french).app
    assert "Balance" in app.selectbox(key="series-box").options
    with speaking(french):
        assert shown("Balance") == "Solde"
        report = compose(Briefing.of(stated(project)), None, ["summary"])
    with speaking(report.language):
        assert shown("Balance") == "Balance"
