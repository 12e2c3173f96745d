import pandas as pd
from pytest import approx

from tests.api.budgets import value


def test_an_override_replaces_the_one_for_its_year(project):
    stated = project.set_override("VAT", 2025, 1, "Draft").set_override("VAT", 2025, 530, "Agreed")
    assert value(stated, "Total revenue") == approx(530 + 62)
    assert stated.overrides().to_numpy().tolist() == [["VAT", 2025, 530, "Agreed", False, False]]
    assert stated.remove_overrides("VAT", [2026]) == stated
    assert stated.remove_overrides("VAT") == project


def test_an_assumption_sets_growth_and_a_scenario_varies_it(project):
    assumed = project.add_assumption("Pay", 4, effect="growth", series="Wages")
    assert value(assumed, "Wages") == approx(600 * 1.04)
    varied = assumed.vary_assumption("Reform", "Pay", 10)
    varied = varied.change_assumption("Pay", name="Rise", value=5)
    assert value(varied, "Wages") == approx(600 * 1.05)
    assert value(varied, "Wages", scenario="Reform") == approx(600 * 1.10)
    assert varied.assumptions()[["name", "value"]].to_numpy().tolist() == [["Rise", 5]]
    assert varied.remove_assumption("Rise") == project


def test_a_measure_moves_its_scenario_alone(project):
    reform = project.add_measure("Reform", "Total revenue", "2025", 10, percent=True)
    assert value(reform, "Balance", scenario="Reform") == approx(1.1 * (520 + 62) - 610)
    assert value(reform, "Balance") == approx(520 + 62 - 610)


def test_a_path_of_gdp_changes_the_shares(project):
    slump = project.set_path("Reform", "GDP", {2025: 1}).set_path("Reform", "GDP", {2025: 4000})
    assert value(slump, "VAT", terms="gdp", scenario="Reform") == approx(100 * 520 / 4000)
    assert len(slump.scenarios()) == 1


def test_changes_are_removed_by_their_number(project):
    both = project.add_measure("Reform", "VAT", "2025", 30).set_path("Reform", "Fees", {2025: 70})
    assert both.scenarios()["number"].tolist() == [1, 2]
    assert value(both.remove_change("Reform", 1), "Total revenue", scenario="Reform") == approx(590)
    assert both.remove_scenario("Reform").scenarios().empty


def test_official_forecasts_are_added_told_apart_and_removed(project):
    row = {"series": "VAT", "period": "2024", "value": 250, "made": "2023-10", "forecaster": "IMF"}
    both = project.add_official(pd.DataFrame([row]))
    assert both.official()["kind"].value_counts().to_dict() == {"budget": 9, "projection": 1}
    approved = both.set_official_kind("budget", year=2024, forecaster="IMF")
    ratios = approved.pefa().set_index(["indicator", "period"])["value"]
    assert ratios["PI-3.1", "2024"] == approx(100 * 560 / (250 + 60 / 1.25))
    assert both.remove_official("IMF") == project


def test_a_round_keeps_what_was_forecast(project):
    saved = project.add_measure("Reform", "VAT", "2025", 30).save()
    frozen = saved.freeze("Spring", 1, scenario="Reform")
    (row,) = frozen.rounds().itertuples()
    assert (row.name, row.revision, row.scenario) == ("Spring", 1, "Reform")
    kept = frozen.set_method("naive").round_figures("Spring").set_index("series")["forecast"]
    assert kept["Balance"] == approx(520 + 30 + 62 - 610)
    assert frozen.remove_round("Spring") == saved
