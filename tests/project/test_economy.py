import pytest
from pytest import approx

from forecasting import FiscastError
from forecasting.analysis.accuracy import scores
from forecasting.analysis.accuracy.cases import evaluation
from forecasting.model import checks
from forecasting.model.results import evaluate
from forecasting.project import tree_edits
from forecasting.project.tree import BALANCE, REVENUE
from forecasting.views.framework_views import totals_charts
from tests.helpers import series, tree


def country(gdp, gdp_unit, unit="PHP million", fiscal_start=1, **fields):
    driver = series(gdp, name="GDP", side="driver", unit=gdp_unit)
    budget = tree({"Tax": [200] * 4}, {"Pay": [230] * 4}, others=[driver], **fields)
    described = {"unit": unit, "fiscal_start": fiscal_start}
    return tree_edits.described(budget, {"Tax": described, "Pay": described})


def in_gdp(project, name=BALANCE):
    results = evaluate(project, years=1)
    return results.in_terms(results.figure(name), "gdp"), " ".join(map(str, results.notes))


@pytest.mark.parametrize(
    ("gdp", "gdp_unit", "unit", "guessed"),
    [
        (1, "PHP billion", "PHP million", False),
        (1e9, "LCU", "PHP million", False),
        (1e9, "", "PHP million", True),
        (1, "billion", "", True),
        (1000, "", "", False),
    ],
)
def test_the_share_of_gdp_is_the_same_in_any_scale(gdp, gdp_unit, unit, guessed):
    share, notes = in_gdp(country([gdp] * 4, gdp_unit, unit))
    assert share.point == approx([-3])
    assert ("multiplied by" in notes) == guessed


def test_stated_units_that_give_an_absurd_share_are_doubted():
    budget = country([1000] * 4, "PHP thousand")
    assert [d.kind for d in checks.warnings(evaluate(budget, years=1))] == ["share-of-gdp"]


@pytest.mark.parametrize("gdp_unit", ["USD billion", "%"])
def test_gdp_in_another_currency_or_as_a_rate_is_refused(gdp_unit):
    with pytest.raises(FiscastError, match="cannot be a share"):
        in_gdp(country([1] * 4, gdp_unit))


def test_ratios_past_the_end_of_gdp_are_estimates():
    results = evaluate(country([1, 1], "PHP billion"), years=1)
    share = results.row("balance", "gdp")
    assert [results.status(share, year) for year in range(2010, 2014)] == ["outturn"] * 2 + [
        "estimate"
    ] * 2
    outturn, estimate = totals_charts(results, "gdp")[1].traces[:2]
    assert (estimate.name, list(estimate.y[2:]), list(outturn.y[:2])) == (
        "Estimate",
        [-3, -3],
        [-3, -3],
    )


def test_a_july_year_is_divided_by_half_of_each_calendar_years_gdp():
    share, notes = in_gdp(country([0.8, 0.8, 0.8, 1.2], "PHP billion", fiscal_start=7), REVENUE)
    assert share.at(2013) == approx(20)
    assert "months' share" in notes


def test_the_review_takes_the_balances_miss_over_gdp_in_one_scale():
    rows = [{"series": name, "period": "2013", "value": 220} for name in ("Tax", "Pay")]
    cases = evaluation(
        country([1] * 4, "PHP billion", official=rows, review={"balance_of": "gdp"})
    ).cases
    assert scores.errors(cases[cases["series"] == BALANCE]).tolist() == approx([-3])
