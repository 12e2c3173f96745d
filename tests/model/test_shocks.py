"""Each shock does what its definition says, and no more."""

import numpy as np
import pytest
from pytest import approx

from forecasting.analysis.scenarios import possible_shocks, ready_reckoner, unmoved
from forecasting.model.results import evaluate
from forecasting.project.plans import Scenario
from tests.helpers import event
from tests.model.countries import (
    GROWTH,
    INFLATION,
    ahead,
    flat,
    foreign,
    growing,
    line,
    override,
    shock,
)  # fmt: skip

BUDGETS = {
    f"{'monthly' if monthly else 'yearly'}, {projections}, from month {start}": growing(
        monthly, projections, start
    )
    for monthly in (False, True)
    for projections in ("outlook", "figures", "absent")
    for start in (1, 7)
}
every_budget = pytest.mark.parametrize("project", BUDGETS.values(), ids=BUDGETS)


def ratios(project, scenario):
    before, after = ahead(project), ahead(project, scenario)
    return {key: after[key] / before[key] for key in ("gdp", "revenue", "Services", "prices")}


@every_budget
def test_lower_growth_lowers_the_level_and_revenue_while_spending_holds(project):
    before, after = ahead(project), ahead(project, shock(growth=-2))
    assert after["real-growth"] - before["real-growth"] == approx([0, -2, 0, 0], abs=1e-6)
    moved = ratios(project, shock(growth=-2))
    assert moved["revenue"][0] == approx(1)
    assert moved["revenue"] == approx(moved["gdp"], abs=0.003)
    assert moved["Services"] == approx(1)
    assert after["interest"][1] == approx(before["interest"][1])
    assert after["interest"][2] > before["interest"][2]
    assert np.diff(after["debt"]) == approx(-after["balance"][1:])


@every_budget
def test_inflation_lifts_prices_gdp_revenue_and_spending(project):
    before, after = ahead(project), ahead(project, shock(inflation=3))
    assert after["inflation"] - before["inflation"] == approx([0, 3, 0, 0], abs=1e-6)
    assert after["real-growth"] == approx(before["real-growth"])
    moved = ratios(project, shock(inflation=3))
    assert moved["Services"] == approx(moved["prices"], abs=0.004)
    assert moved["revenue"] == approx(moved["prices"], abs=0.004)


@every_budget
def test_the_shocks_to_the_debt(project):
    before = ahead(project)
    dearer = ahead(project, shock(interest=1))
    assert dearer["interest-rate"] - before["interest-rate"] == approx([0, 1, 1, 1], abs=1e-6)
    weaker = ahead(project, shock(depreciation=30))
    revalued = 0.3 * before["foreign-debt"][0] * (1 + before["interest-rate"][1] / 100)
    assert (weaker["debt"] - before["debt"])[:2] == approx([0, revalued])
    called = ahead(project, shock(liability=5))
    assert (called["debt"] - before["debt"])[:2] == approx([0, 0.05 * before["gdp"][1]])
    assert called["balance"][:2] == approx(before["balance"][:2])


def test_without_prices_the_points_are_of_nominal_growth():
    project = growing()
    project = project.but(
        lines=[each for each in project.lines if each.name != "Prices"],
        overrides=[each for each in project.overrides if each.series != "Prices"],
    )
    assert ahead(project, shock(growth=-2))["gdp-growth"][1:] == approx([8, 10, 10])


def test_spending_follows_growth_if_the_user_says_so():
    moved = ratios(growing(), shock(growth=-2).but(spending_follows=True))
    assert moved["Services"][1:] == approx(1 - 0.02 * INFLATION / GROWTH)


@pytest.mark.parametrize("with_a_rate", [False, True])
@pytest.mark.parametrize("terms", [[], [{"year": 2025, "depreciation": 10}]])
def test_a_depreciation_comes_once_on_top_of_the_baselines(with_a_rate, terms):
    rate = line("Rate", "driver", [2] * 5, unit="", nature="rate", role="exchange-rate")
    project = flat(foreign([400] * 5), *[rate] * with_a_rate, debt=terms)
    abroad = 400 * 1.3 * (1.1 if terms else 1)
    debt = ahead(project, shock(depreciation=30))["debt"]
    assert debt[1:] == approx((650 + abroad) * 1.05 ** np.arange(1, 4))


@pytest.mark.parametrize("projections", ["outlook", "figures", "absent"])
@pytest.mark.parametrize("monthly", [False, True])
def test_a_step_or_a_path_on_gdp_moves_automatic_revenue(monthly, projections):
    project = growing(monthly, projections)
    step = event("2026", "step", "GDP", amount=-5, percent=True)
    moved = ratios(project, Scenario(name="Step", measures=[step]))
    assert moved["gdp"] == approx([1, 1, 0.95, 0.95])
    assert moved["revenue"] == approx(moved["gdp"], abs=0.005)
    path = override("GDP", 2025, 0.9 * ahead(project)["gdp"][1], lasting=True)
    moved = ratios(project, Scenario(name="Path", paths=[path]))
    assert moved["gdp"] == approx([1, 0.9, 0.9, 0.9])
    assert moved["revenue"] == approx(moved["gdp"], abs=0.01)


@pytest.mark.parametrize("fiscal_start", [1, 7])
@pytest.mark.parametrize(
    "choice",
    [
        {"method": "price-volume", "settings": {"price": "Prices"}},
        {"method": "elasticity", "settings": {"driver": "GDP", "elasticity": 1}},
    ],
    ids=lambda choice: choice["method"],
)
def test_a_monthly_line_with_a_yearly_driver_is_shocked_from_the_first_forecast_year(
    choice, fiscal_start
):
    project = growing(True, "outlook", fiscal_start, choices={"Tax": choice})
    moved = ratios(project, shock(inflation=10))
    assert moved["revenue"][0] == approx(1)
    assert moved["revenue"] == approx(moved["prices"], abs=1e-3)


def test_spending_that_is_tied_to_gdp_holds_under_lower_growth():
    tied = {"method": "elasticity", "settings": {"driver": "GDP", "elasticity": 1}}
    assert ratios(growing(choices={"Services": tied}), shock(growth=-2))["Services"] == approx(1)


def test_a_shock_moves_the_band_with_the_forecast():
    before, after = (evaluate(growing(), s, 3).rows["revenue"] for s in (None, shock(growth=-5)))
    assert after.band()[0] - before.band()[0] == approx(after.point - before.point)


def test_the_lines_that_did_not_move_are_named_with_the_reason():
    assert list(map(str, unmoved(evaluate(growing(), shock(growth=-2))))) == [
        "Spending plans hold in money under lower growth: Services."
    ]
    said = " ".join(map(str, unmoved(evaluate(flat(), shock(growth=-2, depreciation=30)))))
    assert "does not use the economy: Tax." in said
    assert "nothing without foreign debt" in said
    assert "Interest" not in said.partition("lower growth:")[2].partition(".")[0]
    chosen = flat(choices={"Interest": {"method": "naive"}})
    assert "Their own method stays" in str(unmoved(evaluate(chosen, shock(interest=1)))[0])


def test_only_shocks_that_can_have_an_effect_are_offered():
    assert possible_shocks(evaluate(flat(without=["Debt"]))) == ["growth", "inflation"]
    assert "depreciation" not in possible_shocks(evaluate(flat()))
    assert len(possible_shocks(evaluate(growing()))) == 5


def test_the_ready_reckoner_gives_one_point_of_each():
    results = evaluate(flat(foreign([400] * 5)))
    effects = ready_reckoner(results, "money")
    assert effects["interest"][0][0] == approx(-10.5)
    assert effects["depreciation"][1][0] == approx(4 * 1.05)
    assert effects["liability"][1] == approx(20 * 1.05 ** np.arange(3))
    debt = 1050 * 1.05 ** np.arange(1, 4)
    assert ready_reckoner(results, "gdp")["growth"][1] == approx(debt / 19.8 - debt / 20)
