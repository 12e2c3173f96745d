import pandas as pd
import pytest

import forecasting
from forecasting import FiscastError, Project
from tests.api.budgets import figures

CALLS = [
    (lambda p: Project.read([1, 2, 3]), "Give a path, a DataFrame"),
    (lambda p: Project.read("nowhere.csv"), "nowhere.csv"),
    (lambda p: Project.read(figures(), shet="A"), "Did you mean “sheet”"),
    (lambda p: Project.read(figures(), drivers=figures(), drivers_year_start=13), "1 to 12"),
    (lambda p: Project.open("Plain"), "no stored project “Plain”"),
    (lambda p: Project.open(p.save().name, 9), "revision"),
    (lambda p: Project(""), "name"),
    (lambda p: Project().budget(), "Add figures"),
    (lambda p: Project().doubts(), "Add figures"),
    (lambda p: Project().add_line("Sale", "revenue"), "Add figures"),
    (lambda p: p.restore(1), "Save it"),
    (lambda p: p.export("budget.csv"), "must end in .json"),
    (lambda p: p.export("nowhere/budget.json"), "no folder"),
    (lambda p: p.update(figures(), unit="EUR million"), "unit cannot be turned"),
    (lambda p: p.move("VATT", None), "Did you mean “VAT”"),
    (lambda p: p.remove("Total revenue"), "worked out from other lines"),
    (lambda p: p.remove(None), "“names” cannot be None"),
    (lambda p: p.set_side("VAT", "income"), "'revenue'"),
    (lambda p: p.set_unit("VAT", fiscal_year_start=13), "12"),
    (lambda p: p.correct("VAT", {"2024-03": 1}), "is yearly"),
    (lambda p: p.correct("VAT", {"2024": "a lot"}), "“figures”"),
    (lambda p: p.correct("VAT", {"2024": float("inf")}), "finite"),
    (lambda p: p.set_method("naive", series="Total revenue"), "sum of its lines"),
    (lambda p: p.set_method("elasticity", {"driver": "GNP"}, series="VAT"), "“GDP”"),
    (lambda p: p.add_event([], "2025", "step"), "Name the series"),
    (lambda p: p.add_event("VAT", "2025", "step"), "give its amount"),
    (lambda p: p.add_event("VAT", "soon", "step"), "not a period"),
    (lambda p: p.add_events(pd.DataFrame()), "the table"),
    (lambda p: p.remove_events("VAT"), "no such event"),
    (lambda p: p.remove_events("VAT", perod="2020"), "“period”"),
    (lambda p: p.accept_suggestions("VAT", "2020"), "Nothing like that"),
    (lambda p: p.set_override("VAT", 2024, 1, "Late"), "from 2025 on"),
    (lambda p: p.change_assumption("Oil", value=1), "no assumption"),
    (lambda p: p.add_scenario("Reform"), "Two scenarios"),
    (lambda p: p.add_measure("Reform", "VAT", "2024", 1), "would change nothing"),
    (lambda p: p.add_measure("", "VAT", "2025", 1), "Name the scenario"),
    (lambda p: p.remove_change("Reform", 0), "no change number 0"),
    (lambda p: p.set_official_kind("budget", year=1999), "No official forecast matches"),
    (lambda p: p.remove_official("IMF"), "no forecaster"),
    (lambda p: p.round_figures("Spring"), "no round"),
    (lambda p: p.freeze("Spring", 0), "years ahead"),
    (lambda p: p.budget(terms="real"), "'prices'"),
    (lambda p: p.budget(terms="prices"), "a series for “Prices”. Add one"),
    (lambda p: p.pefa("Wage"), "“Wages”"),
    (lambda p: p.ranking("Total revenue"), "sum of its lines"),
    (lambda p: p.monitor(), "monthly or quarterly"),
    (lambda p: p.chart("forcast", "VAT"), "“forecast”"),
    (lambda p: p.chart("forecast"), "Name it"),
    (lambda p: p.chart("seasons", "VAT"), "is yearly"),
    (lambda p: p.chart("in-year", "VAT"), "no year-end forecast"),
    (lambda p: p.remove("Wages").chart("balance"), "both revenue and expenditure"),
    (lambda p: p.configure(limits={"debt": 1}), "debt"),
    (lambda p: forecasting.forecast(p, 1.5), "“horizon” cannot be 1.5"),
    (lambda p: forecasting.forecast(p, 1, cumulative=True), "own figures"),
]


@pytest.mark.parametrize(("call", "message"), CALLS, ids=[message for _, message in CALLS])
def test_the_message_names_the_fault(project, call, message):
    with pytest.raises(FiscastError, match=message):
        call(project)


def test_a_report_never_overwrites_a_file_that_was_read(tmp_path):
    figures().to_excel(tmp_path / "budget.xlsx", index=False)
    with pytest.raises(FiscastError, match="overwrite"):
        Project.read(tmp_path / "budget.xlsx").remove("Fees").report(tmp_path / "budget.xlsx")
