import numpy as np
import pytest
from pytest import approx

from forecasting import FiscastError
from forecasting.analysis.series import backtests
from forecasting.engine.forecast import forecast
from forecasting.model.forecasts import SeriesForecast
from forecasting.model.results import evaluate
from forecasting.model.tags import checked
from forecasting.project import edits
from forecasting.project.plans import Scenario
from forecasting.project.tree import REVENUE
from tests.helpers import event, seasonal, series, spec_for, tree

LINES = {"Tax": [400] * 4, "Tax/VAT": [300] * 4, "Tax/Duty": [100] * 4, "Fees": [100] * 4}


def next_year(project, scenario=None):
    figure = evaluate(project, scenario, 1).figure
    return [figure(name).point[-1] for name in ("VAT", "Duty", "Tax", REVENUE)]


def override(name, value, year=2014):
    return {"series": name, "year": year, "value": value, "reason": "Decided"}


@pytest.mark.parametrize(
    ("tag", "expected"),
    [
        (event("2014", "step", "Tax", amount=40), [330, 110, 440, 540]),
        (event("2014", "step", "Tax", amount=-10, percent=True), [270, 90, 360, 460]),
        (event("2014", "step", REVENUE, amount=50), [330, 110, 440, 550]),
        (event("2014", "step", "Duty", amount=40), [300, 140, 440, 540]),
    ],
)
def test_an_event_or_a_scenarios_measure_is_shared_down_and_added_up(tag, expected):
    assert next_year(tree(LINES, events=[tag])) == approx(expected)
    assert next_year(tree(LINES), Scenario(name="S", measures=(tag,))) == approx(expected)


def test_one_event_entered_on_a_parent_and_its_line_counts_once():
    tags = [event("2014", "step", name, amount=10, percent=True) for name in ("Tax", "VAT")]
    assert next_year(tree(LINES, events=tags)) == approx([330, 110, 440, 540])


def test_a_past_one_off_on_a_parent_is_estimated_in_each_line():
    lines = {"Tax/VAT": [300, 300, 300, 150], "Tax/Duty": [100, 100, 100, 90]}
    budget = tree(lines, events=[event("2013", "one-off", "Tax")])
    assert next_year(budget) == approx([300, 100, 400, 400])


def test_an_override_is_shared_among_the_lines_that_have_none():
    assert next_year(tree(LINES, overrides=[override("Tax", 480)])) == approx([360, 120, 480, 580])
    nested = [override(REVENUE, 700), override("Tax", 480), override("Duty", 50)]
    assert next_year(tree(LINES, overrides=nested)) == approx([430, 50, 480, 700])
    path = Scenario(name="S", paths=[override("Tax", 200)])
    assert next_year(tree(LINES), path) == approx([150, 50, 200, 300])


def test_an_override_of_a_year_in_progress_leaves_the_months_that_are_in():
    lines = {"Tax/VAT": [30] * 18, "Tax/Duty": [10] * 18}
    budget = tree(lines, start="2010-01", overrides=[override("Tax", 600, 2011)])
    figure = evaluate(budget, years=0).figure
    assert [figure(name).point[0] for name in ("VAT", "Duty")] == approx([450, 150])


def test_a_yearly_parents_amount_is_spread_over_a_monthly_lines_months():
    monthly = series([10.0] * 48, "2010-01", "Fees", side="revenue")
    budget = tree(
        {"VAT": [120] * 4}, others=[monthly], events=[event("2014", "one-off", REVENUE, amount=48)]
    )
    assert forecast(spec_for(budget, "Fees"), 13).point == approx([12] * 12 + [10])


def test_an_assumption_on_a_parent_holds_for_each_line():
    growth = {"name": "Growth", "value": 10, "effect": "growth", "series": ["Tax"]}
    assert next_year(tree(LINES, assumptions=[growth])) == approx([330, 110, 440, 540])


def test_a_parents_own_forecast_is_the_budgets_with_its_band():
    lines = {f"Tax/{name}": seasonal(64, seed=n) for n, name in enumerate(("VAT", "Duty"))}
    budget = tree(lines, start="2010-01", method="auto")
    alone = SeriesForecast.of(evaluate(budget), "Tax", 20)
    within = evaluate(budget, years=1).figure("Tax")
    assert alone.spec.method.name == "sum"
    assert alone.by_period.point == approx(
        sum(forecast(spec_for(budget, n), 20).point for n in ("VAT", "Duty"))
    )
    assert (alone.by_year.at(2016), *alone.by_year.range_at(2016)) == approx(
        (within.at(2016), *within.range_at(2016))
    )


def test_a_parent_is_backtested_as_the_sum_of_its_lines():
    budget = tree({"Tax/VAT": [1, 2, 4, 8], "Tax/Duty": [np.nan, np.nan, 3, 3]})
    assert backtests(evaluate(budget), ["Tax"], 1)["Tax"].forecast.ravel().tolist() == [2, 7]


def test_a_line_may_follow_its_own_printed_total():
    budget = edits.with_choice(tree(LINES), "VAT", method="rate-base", settings={"driver": "Tax"})
    assert next_year(budget) == approx([300, 100, 400, 500])


def test_a_tag_that_no_line_of_the_parent_can_take_is_refused():
    tag = event("2020", "step", "Tax")
    with pytest.raises(FiscastError, match="give its amount"):
        checked(tree(LINES, events=[tag]), [tag])


def test_an_amount_is_split_by_the_sizes_that_were_known_when_it_was_announced():
    lines = {"Tax/VAT": [300, 300, 300, 100], "Tax/Duty": [100] * 4}
    budget = tree(lines, events=[event("2014", "step", "Tax", amount=40, known="2012")])
    assert next_year(budget)[:2] == approx([100 + 40 * 300 / 400, 100 + 40 * 100 / 400])


def test_one_amount_entered_on_a_parent_and_its_line_stays_with_the_line():
    tags = [event("2014", "step", name, amount=40) for name in ("Tax", "VAT")]
    assert next_year(tree(LINES, events=tags)) == approx([300 + 40, 100, 400 + 40, 500 + 40])


def test_an_override_is_split_by_what_is_still_to_come():
    lines = {"Tax/VAT": [30] * 18, "Tax/Duty": [10] * 17 + [30]}  # 6 * 30 to come in each
    vat, duty = 12 * 30, 5 * 10 + 7 * 30
    budget = tree(lines, start="2010-01", overrides=[override("Tax", vat + duty + 100, 2011)])
    figure = evaluate(budget, years=0).figure
    assert [figure(name).point[0] for name in ("VAT", "Duty")] == approx([vat + 50, duty + 50])
