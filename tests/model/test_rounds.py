from datetime import date

from pytest import approx

from forecasting.analysis.accuracy.cases import evaluation
from forecasting.analysis.monitor.year_so_far import monitor, month_of
from forecasting.analysis.rounds import freeze
from forecasting.model.results import evaluate
from forecasting.project.plans import Scenario
from forecasting.project.tree import BALANCE, REVENUE
from forecasting.project.updates import with_figures
from tests.helpers import event, tree


def test_a_round_keeps_its_date_revision_scenario_totals_and_bands():
    rise = Scenario(name="Rise", measures=(event("2014", "step", amount=10),))
    budget = tree({"VAT": [90, 104, 97, 100]}, {"Pay": [120] * 4}, scenarios=[rise])
    (frozen,) = freeze(budget, "Spring", 1, rise, revision=7)[0].rounds
    assert (frozen.frozen, frozen.revision, frozen.scenario) == (str(date.today()), 7, "Rise")
    row = next(row for row in frozen.figures if row.series == BALANCE)
    outlook = evaluate(budget, rise, 1).figure(BALANCE)
    assert (row.value, row.low, row.high) == approx((-10, *outlook.range_at(int(row.period))))
    assert row.lowest < row.low < row.high < row.highest


def test_a_round_is_never_taken_for_the_budget():
    lines = {"VAT": [10] * 30, "Duty": [5] * 30}
    official = [{"series": "VAT", "period": "2012", "value": 150}]
    frozen, _ = freeze(tree(lines, start="2010-01", official=official), "Summer", 1)
    year = monitor(frozen, month_of(frozen, None))
    assert year.budgets() == year.budgets(original=True) == {"VAT": 150}
    assert frozen.official_of("Duty") == []


def test_a_round_is_scored_beside_totals_summed_from_official_lines():
    official = [{"series": "VAT", "period": "2014", "value": 95}]
    frozen, _ = freeze(tree({"VAT": [100] * 4}, official=official), "Spring", 1)
    cases = evaluation(with_figures(frozen, "VAT", {2014: 110})).cases
    total = cases[cases["series"] == REVENUE]
    assert dict(zip(total["forecaster"], total["official"], strict=True)) == {
        "Spring": 100,
        "official": 95,
    }
