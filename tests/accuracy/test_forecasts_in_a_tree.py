from pytest import approx

from forecasting.analysis.accuracy import pefa
from forecasting.analysis.accuracy.cases import evaluation
from forecasting.analysis.monitor.year_so_far import monitor, month_of
from forecasting.project.tree import BALANCE, REVENUE
from tests.helpers import tree

LINES = {"Tax/VAT": [60] * 4, "Tax/Duty": [30] * 4, "Fees": [10] * 4}


def rows(**values):
    return [
        {"series": name, "period": str(year), "value": value}
        for name, value in values.items()
        for year in (2011, 2012, 2013)
    ]


def test_no_balance_is_scored_without_forecasts_of_both_sides():
    cases = evaluation(tree({"Tax": [100] * 4}, {"Pay": [5] * 4}, official=rows(Tax=90))).cases
    assert set(cases["series"]) == {"Tax", REVENUE}
    both = evaluation(
        tree({"Tax": [100] * 4}, {"Pay": [5] * 4}, official=rows(Tax=90, Pay=4))
    ).cases
    assert both.loc[both["series"] == BALANCE, "official"].tolist() == [86] * 3


def test_forecasts_at_any_level_add_up_once():
    cases = evaluation(tree(LINES, official=rows(Tax=80, VAT=55, Fees=12))).cases
    total = cases[cases["series"] == REVENUE]
    assert total[["outturn", "official", "model"]].to_numpy().tolist() == [[100, 92, 100]] * 3


def test_pefa_uses_the_level_at_which_there_are_budgets():
    """Budgets of 70 and 10 scale to 87.5 and 12.5, which are 2.5 each from the outturns."""
    budget = tree(LINES, official=rows(Tax=70, Fees=10))
    aggregate, composition = pefa.indicators(budget.structure, budget.official)
    assert (aggregate.by_year[2013], composition.by_year[2013]) == approx((125, 5))


def test_the_monitor_adds_a_parents_budget_to_its_siblings():
    lines = {name: values[:1] * 42 for name, values in LINES.items()}
    budget = tree(lines, start="2010-01", official=rows(Tax=1000, Fees=100))
    year = monitor(budget, month_of(budget, None))
    assert year.budgets(original=True)[REVENUE] == 1100
    assert year.figures("cumulation")[0]["Tax"].point == approx([1080])
