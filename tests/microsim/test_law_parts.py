"""Each part of a law against arithmetic. All records and laws are made up."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from forecasting import FiscastError
from forecasting.microsim.checks import warnings
from forecasting.microsim.population import Population, Records
from forecasting.microsim.setup import Microsim
from forecasting.microsim.simulation import Year, revenues
from forecasting.microsim.tax_law import Law
from forecasting.microsim.templates import rate_table, rates, starting_law

FLAT = [{"lower": 0, "rate": 10}]
STEPS = [{"lower": 0, "rate": 10}, {"lower": 100, "rate": 40}]


def people(table, law, incomes=("pay",), **setup):
    given = {"baseline": law, "reform": law, "years": 0} | setup
    setup = Microsim(incomes=[{"column": name} for name in incomes], **given)
    return Population(Records(pd.DataFrame(table)), setup)


def taxes(table, incomes=("pay",), **law):
    return Year(people(table, law, incomes), 0).taxes[0].tolist()


def test_the_first_schedule_that_a_record_meets_replaces_the_usual_one():
    table = {"pay": [200] * 4, "home": ["In", "Out", "In", "Out"], "wed": [0, 0, 1, 1]}
    brackets = [
        *STEPS,
        {"lower": 0, "rate": 30, "when": "home", "equals": "out"},
        {"lower": 150, "rate": 40, "when": "wed", "equals": "1"},
        {"lower": 0, "rate": 10, "when": "wed", "equals": "1"},
    ]
    assert taxes(table, brackets=brackets) == approx([50, 60, 35, 60])


def test_a_mistyped_condition_is_refused_and_a_gap_is_doubted():
    table = {"pay": [1, 2], "home": ["In", "Out"]}
    with pytest.raises(FiscastError, match=r"No record has “Abroad” in “home”.*In, Out"):
        taxes(table, brackets=[{**FLAT[0], "when": "home", "equals": "Abroad"}])
    with pytest.raises(FiscastError, match="go together"):
        Law.of(brackets=[{**FLAT[0], "when": "home"}])
    (warning,) = warnings(
        people(table, {"brackets": [{**FLAT[0], "when": "home", "equals": "In"}]})
    )
    assert "No brackets apply to 1 of" in str(warning)


def test_final_withholding_leaves_the_schedule_only_for_those_it_covers():
    table = {"pay": [100, 100], "interest": [100, 100], "home": ["In", "Out"]}
    final = {"lower": 0, "rate": 15, "on": "interest", "when": "home", "equals": "Out"}
    law = {"brackets": [*STEPS, final], "credits": [{"amount": 12}]}
    assert taxes(table, ("pay", "interest"), **law) == approx([50 - 12, 0 + 15])


def test_minimum_and_presumptive_taxes_and_surcharges():
    table = {"pay": [-50, 500, 2000, 30, 30], "sales": [1000, 1000, 5000, 200, 0]}
    special = [
        {"kind": "presumptive", "on": "sales", "rate": 0.5, "upper": 200},
        {"kind": "surcharge", "rate": 10, "lower": 1000},
        {"kind": "surcharge", "rate": 5, "lower": 1000},
        {"kind": "minimum", "on": "sales", "rate": 2},
    ]
    assert taxes(table, brackets=FLAT, special_taxes=special) == approx([20, 50, 230, 1, 3])


def test_a_cliff_is_not_a_marginal_rate():
    law = Law(brackets=FLAT, special_taxes=[{"kind": "presumptive", "rate": 2, "upper": 100}])
    assert rates(law, [50, 100, 150], "pay")["Marginal rate, %"].tolist() == approx([2, 2, 10])


def test_a_contribution_between_a_floor_and_a_ceiling():
    levy = [{"rate": 10, "floor": 100, "ceiling": 300}]
    assert taxes({"pay": [50, 200, 900]}, contributions=levy) == approx([0, 10, 20])


def test_a_tapered_allowance():
    allowances = [{"amount": 100, "withdrawn_from": 1000, "withdrawal": 50}]
    found = taxes({"pay": [1000, 1100, 1500]}, brackets=FLAT, allowances=allowances)
    assert found == approx([90, 105, 150])


def test_the_greatest_of_a_fixed_amount_a_capped_share_and_itemised_deductions():
    table = {"pay": [500, 2000, 9000, 500], "gifts": [60, 0, 0, 70], "fees": [0, 0, 0, 70]}
    allowances = [
        {"amount": 10},
        {"amount": 100, "option": "fixed"},
        {"amount": 0, "share": 10, "cap": 400, "option": "share"},
    ]
    deductions = [{"column": name, "option": "itemised"} for name in ("gifts", "fees")]
    found = taxes(table, brackets=FLAT, allowances=allowances, deductions=deductions)
    assert found == approx([39, 179, 859, 35])


def test_a_credit_builds_up_levels_off_and_is_withdrawn():
    credit = {"amount": 40, "refundable": True, "phase_in": 40, "phase_in_from": 10, "on": "pay"}
    credit |= {"withdrawn_from": 200, "withdrawal": 20}
    found = taxes({"pay": [5, 60, 150, 300, 500]}, credits=[credit])
    assert found == approx([0, -20, -40, -20, 0])


def test_a_family_quotient_with_a_cap_for_each_child():
    """A couple on 300 pays 2 × 30. With three parts that is 30, but a child saves at most 10."""
    table = {"pay": [300, 300, 300, 210], "wed": list("nyyy"), "kids": [0, 0, 2, 2]}
    quotients = [{}, {"when": "wed", "equals": "y"}, {"parts": 0.5, "per": "kids", "cap": 10}]
    assert taxes(table, brackets=STEPS, quotients=quotients) == approx([90, 60, 40, 21])


def test_vat_is_taken_out_of_spending_before_a_new_rate_is_put_on():
    table = {"goods": [220], "food": [100], "rent": [104]}
    exempt = {"column": "rent", "exempt": True, "taxed_inputs": 40}
    goods = {"column": "goods", "informal": 50}
    law = {"vat": 10, "items": [goods, {"column": "food", "rate": 0}, exempt]}
    reform = {"vat": 20, "items": [goods, {"column": "food", "rate": 5}, {"column": "rent"}]}
    (result,), _ = revenues(people(table, law, (), reform=reform))
    assert (result.baseline, result.reform) == approx((10 + 0 + 4, 20 + 5 + 20))


@pytest.mark.parametrize(("informal", "tax"), [(0, 21), (25, 15.5), (75, 5), (100, 0)])
def test_a_reform_moves_the_informal_share(informal, tax):
    law, reform = (
        {"vat": 10, "items": [{"column": "goods", "informal": share}]} for share in (50, informal)
    )
    assert revenues(people({"goods": [220]}, law, (), reform=reform))[0][0].reform == approx(tax)


def test_excises_bear_vat_and_budgets_may_be_fixed():
    """Fuel worth 100 costs (150 + 10 × 5) × 1.1, and with the duty doubled (150 + 100) × 1.1."""
    table = {"fuel": [220], "litres": [10]}
    law, reform, slip = (
        {"vat": 10, "items": [{"column": "fuel", "excise": 50, "duty": duty, "per": "litres"}]}
        for duty in (5, 10, 500)
    )
    (same,), _ = revenues(people(table, law, (), reform=reform))
    (less,), _ = revenues(people(table, law, (), reform=reform, fixed_budgets=True))
    assert (same.baseline, same.reform, less.reform) == approx((120, 175, 175 * 220 / 275))
    with pytest.raises(FiscastError, match="more than was spent"):
        revenues(people(table, slip, ()))


@pytest.mark.parametrize("seed", range(10))
def test_an_unchanged_vat_yields_exactly_nothing(seed):
    random = np.random.default_rng(seed)
    vat, excise, informal = random.uniform(0, 60, 3)
    item = {"column": "a", "excise": excise, "informal": informal, "duty": 1, "per": "n"}
    table = {"a": random.uniform(0, 99, 50), "n": random.integers(0, 9, 50)}
    survey = people(table, {"vat": vat, "items": [item]}, (), fixed_budgets=bool(seed % 2))
    assert revenues(survey)[0][0].change == 0


def test_the_burden_by_decile_of_spending_per_head_or_of_income():
    table = {"food": [100] * 100, "goods": [110] * 50 + [330] * 50, "pay": [1000] * 50 + [500] * 50}
    table |= {"size": [1] * 50 + [9] * 50, "files": [0] * 100}
    law = {"vat": 10, "items": [{"column": "food", "rate": 0}, {"column": "goods"}]}

    def lowest(incomes, **setup):
        deciles = Year(people(table, law, incomes, **setup), 0).distribution(None)
        return deciles.columns[0], deciles["Average rate now, %"][0]

    assert lowest(()) == ("Spending decile", approx(1000 / 210))
    assert lowest((), household_size="size") == ("Decile of spending per head", approx(3000 / 430))
    assert lowest(("pay",), filer="files") == ("Income decile", approx(6))


def test_starting_laws_fit_the_records():
    table = {"pay": [0, 4000, 20_400, 90_000], "w": [9, 1, 5, 1], "Losses b/f": [0, 0, 400, 0]}
    records = people(table, {}, weight="w")
    law = starting_law("income", records)
    assert [b.lower for b in law.brackets] + [law.allowances[0].amount] == [0, 20e3, 61e3, 10e3]
    company = starting_law("company", records, ["pay", "Losses b/f"])
    assert taxes(table, **dict(company)) == approx([0, 1000, 5000, 22_500])
    survey = {"pay": [900], "food": [100], "fuel": [50], "all": [150], "fuel_litres": [40]}
    vat = starting_law("vat", people(survey, {}), list(survey))
    assert [item.column for item in vat.items] == ["food", "fuel"]


def test_rates_for_a_chart_are_those_of_the_commonest_taxpayer():
    law = Law(brackets=STEPS, allowances=[{"amount": 50, "when": "home", "equals": "In"}])
    table = {"pay": [400] * 3, "home": ["In", "In", "Out"]}
    chart = rate_table(people(table, law, reform={"brackets": FLAT})).set_index("Income")
    assert chart.loc[[40, 100, 250]].to_numpy() == approx(
        np.array([[0, 0, 10, 10], [10, 5, 10, 10], [40, 20, 10, 10]])
    )


def test_units_bought_informally_bear_no_duty():
    law = {"items": [{"column": "beer", "duty": 2, "per": "litres", "informal": 30}]}
    assert taxes({"beer": [100], "litres": [10]}, (), **law) == approx([2 * 7])
