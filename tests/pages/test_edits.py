"""What is done on a page is stored as the same project that the API's methods give."""

import sys

import pandas as pd
import pytest
from streamlit.testing.v1 import AppTest

from forecasting import Project
from forecasting.microsim.population import Records
from tests.api.budgets import yearly
from tests.helpers import ROOT


class Screen:
    def __init__(self, project, page, **state):
        project.save()
        self.app = AppTest.from_file(ROOT / "app.py", default_timeout=120)
        self.app.session_state["project"] = Project.stored()["id"][0]
        self.app.run().switch_page(f"pages/{page}.py")
        for key, value in state.items():
            self.app.session_state[key.replace("_", "-")] = value
        self.app.run()

    def enter(self, label, value):
        app = self.app
        widgets = [*app.selectbox, *app.multiselect, *app.text_input, *app.radio, *app.text_area]
        next(each for each in widgets if each.label == label).set_value(value).run()
        return self

    def click(self, label):
        next(each for each in self.app.button if each.label.startswith(label)).click().run()
        return self

    def go_ahead(self):
        """Past the question that an edit which moves a total is met with."""
        return self.click("Go ahead") if "waiting" in self.app.session_state else self

    @property
    def stored(self):
        assert [each.value for each in (*self.app.error, *self.app.exception)] == []
        return Project.open("Plain")


@pytest.fixture
def project(monkeypatch):
    monkeypatch.setitem(sys.modules, "__main__", sys.modules["__main__"])  # AppTest replaces it
    return yearly()


@pytest.mark.parametrize(
    ("action", "answers", "edit"),
    [
        ("move", {"Parent": "Total expenditure"}, lambda p: p.move("Fees", "Total expenditure")),
        ("group", {"Name of the group": "Other"}, lambda p: p.group("Fees", "Other")),
        ("rename", {"New name": "Charges"}, lambda p: p.rename("Fees", "Charges")),
        ("side", {"Side": "financing"}, lambda p: p.set_side("Fees", "financing")),
        ("memo", {}, lambda p: p.exclude("Fees", memo=True)),
        ("subtract", {}, lambda p: p.set_sign("Fees", subtracted=True)),
        ("unit", {"New unit": "USD"}, lambda p: p.set_unit("Fees", "USD")),
        ("year", {"Month": 7}, lambda p: p.set_unit("Fees", fiscal_year_start=7)),
        ("remove", {}, lambda p: p.remove("Fees")),
    ],
)
def test_bulk_actions_on_the_tree(project, action, answers, edit):
    screen = Screen(project, "data").enter("Lines", ["Fees"]).enter("Action", action)
    for label, answer in answers.items():
        screen.enter(label, answer)
    assert screen.click("Apply to 1 line").go_ahead().stored == edit(project)


def test_pasted_cells_update_the_project(project):
    screen = Screen(project, "data", section_data="update")
    screen.app.text_area[0].set_value("Year\tVAT\n2024\t500\n2025\t520")
    screen.click("Read the cells").click("Add 1 new figure")
    assert screen.stored == project.correct("VAT", {"2025": 520})


def test_a_method_is_chosen_and_undone(project):
    screen = Screen(project, "forecast").enter("Method", "naive")
    assert screen.stored == project.set_method("naive", series="VAT")
    assert screen.click("Undo").stored == project


def test_a_tag_is_saved_edited_and_removed(project):
    screen = (
        Screen(project, "events").enter("Amount", "30").enter("When", 2025).click("Save the tag")
    )
    assert screen.stored == project.add_event("VAT", "2025", "one-off", amount=30)
    screen.click("Edit").enter("Amount", "40").click("Save the changes")
    assert screen.stored == project.add_event("VAT", "2025", "one-off", amount=40)
    assert screen.click("Remove").stored == project


def test_a_suggestion_is_dismissed_restored_and_accepted(project):
    spiked = project.correct("VAT", {"2020": 720})
    screen = Screen(spiked, "events", section_events="Suggestions")
    screen.click("Dismiss").click("Show dismissed").click("Accept")
    assert screen.stored == spiked.add_event("VAT", "2020", "one-off", known="2021")


def test_a_scenario_gets_a_measure_and_a_path(project):
    screen = Screen(project, "budget", section_budget="scenarios", scenario="Reform")
    screen.enter("Line", "VAT").enter("Amount, USD million per year", "5%").click("Add the change")
    screen.enter("Add a change", "A path for a driver or line").enter("Line", "GDP")
    screen.enter("Figures", "5100; 5150").click("Add the change")
    path = {2025: 5100, 2026: 5150}
    reform = project.add_measure("Reform", "VAT", "2025", 5, percent=True)
    assert screen.stored == reform.set_path("Reform", "GDP", path)
    assert screen.click("Remove").stored == project.set_path("Reform", "GDP", path)


def test_an_assumption_is_saved(project):
    screen = Screen(project, "budget", section_budget="assumptions")
    screen.enter("Name", "Oil").enter("Value", "70").click("Save the assumption")
    assert screen.stored == project.add_assumption("Oil", 70)


def test_a_round_is_frozen_with_its_revision(project):
    screen = Screen(project, "budget", section_budget="rounds")
    screen.app.text_input[0].set_value("Spring")
    rounds = screen.click("Freeze").stored.rounds()
    assert rounds[["name", "revision"]].to_numpy().tolist() == [["Spring", 1]]


def test_a_shock_to_the_macro_model_becomes_a_scenario(project):
    screen = Screen(project.set_macro("VAT ~ GDP"), "macro_model", section_macro="shocks")
    assert "GDP 10%" in screen.click("Keep it as").stored.scenarios()["scenario"].tolist()


def test_a_simulated_reform_goes_to_a_scenario(project):
    screen = Screen(project, "microsimulation").click("See a made-up example")
    screen.click("See the yield").enter("The tax's line in the budget", "VAT")
    stored = screen.click("Send the yield").stored
    assert "Tax reform (made-up example)" in stored.scenarios()["scenario"].tolist()


def test_too_few_records_for_deciles_are_explained(project):
    taxed = project.set_tax_records("Pay").set_tax_law(brackets=[{"lower": 0, "rate": 10}])
    app = Screen(taxed, "microsimulation", records=Records(pd.DataFrame({"Pay": [5.0, 9.0]}))).app
    app.query_params["section"] = "burden"
    assert any("so none is shown" in each.value for each in app.run().caption)
