"""“Why this number?”, against steps that are worked out here."""

import numpy as np
import pytest
from pytest import approx

from forecasting.core.errors import FiscastError
from forecasting.model.explain import explain
from forecasting.model.results import evaluate
from forecasting.project.plans import Scenario
from tests.helpers import event, tree
from tests.model.countries import flat, foreign, growing, line, override, shock


def steps(project, name, year, scenario=None, **options):
    found = explain(evaluate(project, scenario), name, year, **options)
    moved = {step.key: step.amount for step in found.steps if abs(step.amount) > 1e-7}
    return {"previous": found.previous, **moved, "result": found.result}


def test_events_measures_and_judgement_are_told_apart_from_the_trend():
    project = tree(
        {"VAT": [100, 110, 120, 160]},
        method="average-difference",
        events=[event("2013", "one-off", amount=30), event("2014", "step", amount=7, policy=True)],
        overrides=[override("VAT", 2015, 200)],
    )
    assert steps(project, "VAT", 2014) == approx(
        {"previous": 160, "trend": 10, "events": -30, "measures": 7, "result": 147}
    )
    assert steps(project, "VAT", 2015) == approx(
        {"previous": 147, "trend": 10, "judgement": 43, "result": 200}
    )
    assert steps(project, "VAT", 2016) == approx(
        {"previous": 200, "trend": 10, "judgement": -43, "result": 167}
    )
    assert steps(project, "VAT", 2013) == approx(
        {"previous": 120, "outturns": 10, "events": 30, "result": 160}
    )


def test_a_percentage_step_of_long_ago_is_part_of_the_trend():
    project = tree(
        {"VAT": [100, 110, 240, 260]},
        method="average-difference",
        events=[event("2012", "step", amount=100, percent=True)],
    )
    assert steps(project, "VAT", 2014) == approx({"previous": 260, "trend": 20, "result": 280})


def test_a_chosen_elasticity_gives_the_economys_step():
    tied = {"method": "elasticity", "settings": {"driver": "GDP", "elasticity": 1.5}}
    found = steps(growing(choices={"Tax": tied}), "Tax", 2026)
    assert found["economy"] == approx(found["previous"] * 1.5 * 0.1)
    assert "trend" not in found


@pytest.mark.parametrize("monthly", [False, True])
def test_a_line_that_is_a_share_of_gdp_grows_by_the_economy_alone(monthly):
    found = steps(growing(monthly), "Tax", 2026)
    assert found["economy"] == approx(0.1 * found["previous"], rel=1e-3)
    assert abs(found.get("trend", 0)) < 0.003 * found["previous"]


def test_a_shock_is_part_of_the_economys_step():
    found = steps(growing(), "Tax", 2025, shock(growth=-2))
    assert found["economy"] == approx(found["previous"] * (0.1 - 0.02 * 1.06))


def test_the_months_that_are_in_are_outturns():
    project = tree({"VAT": [10] * 24 + [13] * 4}, start="2010-01", method="seasonal-naive")
    assert steps(project, "VAT", 2012) == approx({"previous": 120, "outturns": 12, "result": 132})


def test_a_late_line_is_reconciled_to_its_printed_total():
    project = tree({"All": [110, 110, 140], "All/VAT": [90, 90, 90], "All/Levy": [20, 20, np.nan]})
    assert steps(project, "Levy", 2012) == approx(
        {"previous": 20, "reconciliation": 30, "result": 50}
    )


def test_a_parent_opens_into_its_children_or_their_causes():
    project = tree(
        {"VAT": [10, 12, 14], "Fees": [5, 5, 5]}, {"Pay": [10, 15, 20]}, method="average-difference"
    )
    assert steps(project, "Total revenue", 2013) == approx({"previous": 19, "VAT": 2, "result": 21})
    assert steps(project, "Balance", 2013) == approx(
        {"previous": -1, "Total revenue": 2, "Total expenditure": -5, "result": -4}
    )
    cut = Scenario(name="Cut", measures=[event("2013", "step", "Pay", amount=-1)])
    assert steps(project, "Balance", 2013, cut, by_cause=True) == approx(
        {"previous": -1, "trend": -3, "measures": 1, "result": -3}
    )


def test_the_debt_opens_into_the_deficit_the_exchange_rate_and_other_flows():
    project = flat(foreign([400] * 5), debt=[{"year": 2025, "depreciation": 10, "other_flows": 7}])
    deficit = 0.05 * (1050 + 40)
    expected = {"previous": 1050, "deficit": deficit, "exchange-rate": 40, "other-flows": 7}
    assert steps(project, "Debt", 2025) == approx(expected | {"result": 1097 + deficit})
    assert steps(flat(), "Debt", 2023) == approx({"previous": 950, "deficit": 50, "result": 1000})
    typed = flat(without=["Debt"], limits={"opening_debt": 1050})
    assert steps(typed, "debt", 2025)["deficit"] == approx(52.5)


def test_interest_opens_into_the_debt_and_its_rate():
    project = flat(debt=[{"year": 2025, "domestic_rate": 6}])
    assert steps(project, "Interest", 2025) == approx(
        {"previous": 50, "debt": 2.5, "rate": 10.5, "result": 63}
    )


def test_a_lines_first_year_starts_from_nil_and_an_earlier_one_is_refused():
    assert steps(flat(), "Tax", 2020) == approx({"previous": 0, "outturns": 400, "result": 400})
    with pytest.raises(FiscastError, match="no figure for 2019"):
        steps(flat(), "Tax", 2019)
    with pytest.raises(FiscastError, match="no series “Taks”"):
        steps(flat(line("Fees", "revenue", [1] * 5)), "Taks", 2025)


@pytest.mark.parametrize("year", [2025, 2026])
def test_gdp_that_a_typed_outlook_sets_is_explained_by_the_outlook(year):
    found = steps(growing(), "GDP", year)
    before = found["previous"]
    assert found == approx({"previous": before, "outlook": 0.1 * before, "result": 1.1 * before})


def test_a_shock_to_gdp_is_told_apart_from_the_outlook():
    found = steps(growing(), "GDP", 2025, shock(growth=-2))
    assert found["outlook"] == approx(0.1 * found["previous"])
    assert found["economy"] == approx(-0.02 * 1.06 * found["previous"])
    assert "outlook" not in steps(growing(projections="absent"), "GDP", 2025, shock(growth=-2))


def test_interest_on_a_typed_opening_debt_grows_with_the_debt_not_the_rate():
    typed = flat(without=["Debt"], limits={"opening_debt": 1050})
    assert steps(typed, "Interest", 2025) == approx({"previous": 50, "debt": 2.5, "result": 52.5})
