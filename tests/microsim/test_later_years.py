"""Ageing and losses against arithmetic. All records and laws are made up."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import forecasting
from forecasting.analysis.tax_reform import Simulation
from forecasting.api.base import document_in
from forecasting.microsim.checks import warnings
from forecasting.microsim.income_tax import assess
from forecasting.microsim.population import Population, Records
from forecasting.microsim.setup import Microsim
from forecasting.microsim.simulation import Year, revenues
from forecasting.microsim.tax_law import Deduction, Law
from forecasting.microsim.taxpayers import Taxpayers

RATE = [{"lower": 0, "rate": 30}]
ECONOMY = {2025: 10, 2026: 20, 2027: 0}


def people(table, law, economy=None, growth=None, **setup):
    given = {"incomes": [{"column": "pay", "growth": growth}], "baseline": law, "reform": law}
    return Population(Records(pd.DataFrame(table)), Microsim(**given | setup), economy or {})


def path(population):
    return [result.baseline for result in revenues(population)[0]]


def test_a_column_that_is_not_income_grows_and_a_count_does_not():
    table = {"pay": [1], "insured": [4000], "kids": [2]}
    law = {
        "contributions": [{"on": "insured", "rate": 10}],
        "credits": [{"amount": 50, "per": "kids", "refundable": True}],
    }
    assert path(people(table, law, growth=10)) == approx([300, 340, 384, 432.4])
    assert path(people(table, law, ECONOMY)) == approx([300, 340, 428, 428])
    own = [{"column": "insured", "growth": 50}]
    assert path(people(table, law, ECONOMY, growths=own)) == approx([300, 500, 800, 1250])


@pytest.mark.parametrize(
    "more", [{}, {"taxpayer_growth": 5}, {"targets": [{"year": 2026, "count": 3}]}]
)
def test_totals_follow_gdp_however_many_taxpayers_there_are(more):
    found = path(people({"pay": [100]}, {"brackets": RATE}, ECONOMY, **more))
    assert found == approx([30, 33, 39.6, 39.6])


def test_an_own_rate_overrules_the_economy_and_what_is_assumed_is_said():
    def run(economy, growth=None):
        population = people({"pay": [100]}, {"brackets": RATE}, economy, growth)
        return path(population)[-1], " ".join(map(str, warnings(population)))[:24]

    assert run(ECONOMY) == (approx(39.6), "")
    assert run(ECONOMY, 0) == (approx(30), "Growth is set to 0% for ")
    assert run({2026: 100}) == (approx(240), "GDP has no growth for 20")
    assert run({}) == (approx(30), "The project has no GDP, ")


def test_records_age_with_the_projects_gdp():
    years = range(2015, 2025)
    table = pd.DataFrame({"Year": years, "VAT": [100 + n * n for n in range(10)]})
    gdp = {year: 1000 + 10 * (year - 2015) for year in years}
    project = forecasting.Project.read(table).set_economy(
        {"gdp": gdp, "gdp_growth": {2025: 10, 2026: 20}}
    )
    population = people({"pay": [100]}, {"brackets": RATE}, years=2)
    simulation = Simulation(document_in(project), population.setup, population.records)
    assert path(simulation.population) == approx([30, 33, 39.6])


@pytest.mark.parametrize(
    ("deduction", "law", "expected"),
    [
        ({}, {}, [0, 15, 30, 30]),
        ({"kind": "yearly"}, {}, [0, 0, 0, 0]),
        ({"cap": 60}, {}, [12, 12, 21, 30]),
        ({"share": 50}, {}, [7.5, 30, 30, 30]),
        ({}, {"loss_limit": 40}, [18, 18, 18, 21]),
        ({}, {"loss_limit": 40, "loss_years": 2}, [18, 18, 30, 30]),
    ],
)
def test_losses_brought_forward_are_used_up(deduction, law, expected):
    law = law | {"brackets": RATE, "deductions": [{"column": "loss"} | deduction]}
    firm = people({"pay": [100], "loss": [150]}, law)
    assert path(firm) == approx(expected)
    assert [Year(firm, ahead).taxes[1][0] for ahead in range(4)] == approx(expected)


def test_losses_do_not_grow_and_each_law_keeps_its_own():
    law = Law(brackets=RATE, deductions=[{"column": "b", "kind": "losses"}])
    firm = people({"pay": [100], "b": [150]}, law, ECONOMY, reform=law.but(loss_limit=50))
    results, _ = revenues(firm)
    assert [each.baseline for each in results] == approx([0, 18, 39.6, 39.6])
    assert [each.reform for each in results] == approx([15, 16.5, 26.1, 39.6])


@pytest.mark.parametrize("seed", range(5))
def test_new_losses_are_carried_so_tax_is_on_the_highest_running_profit(seed):
    profits = np.random.default_rng(seed).normal(10, 100, (8, 30))
    law, losses, paid = Law(brackets=RATE, carry_losses=True), None, 0
    for ahead, profit in enumerate(profits):
        tax, losses = assess(law, Taxpayers({"pay": profit}, ("pay",), ahead=ahead), losses)
        paid += tax
    assert paid == approx(0.3 * np.maximum(profits.cumsum(axis=0).max(axis=0), 0))


def test_a_deduction_of_no_stated_kind_is_told_by_its_name_and_that_is_said():
    losses = ["loss_bf", "LossesBroughtForward", "NOL", "Déficit reporté", "Pérdidas", "Prejuízo"]
    others = ["Casualty loss", "Mortgage interest", "Technology", "Glossaries"]
    assert [name for name in losses + others if Deduction(column=name).is_losses] == losses
    firm = people({"pay": [100], "NOL": [5]}, {"deductions": [{"column": "NOL"}]}, ECONOMY)
    assert ["taken for losses" in str(warning) for warning in warnings(firm)] == [True]


def test_a_deduction_larger_than_income_is_doubted_until_its_kind_is_stated():
    def doubted(amount, **deduction):
        law = {"deductions": [{"column": "x17"} | deduction]}
        return len(warnings(people({"pay": [100], "x17": [amount]}, law, ECONOMY)))

    assert [doubted(150), doubted(50), doubted(150, kind="yearly")] == [1, 0, 0]
