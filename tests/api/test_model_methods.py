import pandas as pd
import pytest
from pytest import approx

import forecasting
from tests.api.budgets import value


def test_a_method_is_set_for_some_lines_or_for_all(project):
    some = project.set_method("growth", {"rate": 10}, series="VAT")
    assert value(some, "Total revenue") == approx(550 + 62)
    assert value(project.set_method("naive"), "Balance") == approx(560 - 600)
    assert project.set_method("naive", series=[]) == project


def test_fitting_can_be_kept_to_the_current_steady_state(project):
    tagged = project.set_method("average").add_event("VAT", "2021", "steady-state", end="2024")
    assert value(tagged.set_fitting("VAT", current_only=True), "VAT") == approx((440 + 500) / 2)


def test_equations_are_kept_with_their_add_factors(project):
    factor = {"variable": "VAT", "first_year": 2025, "last_year": 2025, "amount": 7}
    model = project.set_macro("VAT ~ GDP", estimator="ols").set_macro(add_factors=[factor])
    assert forecasting.solve_macro(model, horizon=1)["forecast"].tolist() == approx([5200 / 10 + 7])


def test_an_event_is_added_listed_and_removed(project):
    tagged = project.add_event("VAT", 2025, "step", amount=30, label="Rate rise")
    assert value(tagged, "VAT", "2026") == approx(540 + 30)
    assert tagged.events()[["period", "label"]].to_numpy().tolist() == [["2025", "Rate rise"]]
    assert tagged.remove_events("VAT", period=2025) == project


def test_a_percentage_event_goes_on_several_lines(project):
    tagged = project.add_event(["VAT", "Fees"], "2025", "one-off", amount=-50, percent=True)
    assert value(tagged, "Total revenue") == approx((520 + 62) / 2)


def test_events_come_from_a_table(project):
    events = pd.DataFrame([{"series": "Wages", "period": "2025", "kind": "step", "amount": 15}])
    assert value(project.add_events(events), "Wages") == approx(610 + 15)


@pytest.fixture
def spiked(project):
    return project.correct("VAT", {"2020": 420 + 300})


def test_a_spike_is_suggested_and_accepted(spiked):
    (row,) = spiked.suggestions().itertuples()
    assert (row.series, row.period, row.kind, row.amount) == ("VAT", "2020", "one-off", approx(300))
    accepted = spiked.accept_suggestions()
    assert accepted == spiked.add_event("VAT", "2020", "one-off", known="2021")
    assert accepted.suggestions().empty


def test_a_dismissed_suggestion_stays_away_until_it_is_restored(spiked):
    dismissed = spiked.dismiss_suggestions("VAT", "2020")
    assert dismissed.suggestions().empty
    assert dismissed.accept_suggestions().events().empty
    assert dismissed.restore_suggestions("VAT") == spiked
