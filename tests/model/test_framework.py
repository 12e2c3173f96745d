"""The framework's rows, views and bands, and the rules that are judged on them."""

import numpy as np
import pytest
from pytest import approx

from forecasting.analysis.changes import since_round
from forecasting.analysis.rules import rule_outlook, rules_of
from forecasting.core.errors import FiscastError
from forecasting.model.framework import wanted
from forecasting.model.results import evaluate
from forecasting.project.demos import DEMOS
from forecasting.project.plans import Rule
from tests.model.countries import flat, growing, line


@pytest.fixture(scope="module")
def country():
    return evaluate(DEMOS[0].project())


def test_the_first_demo_is_made_up_and_raises_no_warnings(country):
    assert "made-up" in DEMOS[0].name
    assert (country.warnings, country.notes, wanted(country)) == ([], [], [])
    assert [country.status(country.rows["revenue"], y) for y in country.years][-5:-2] == [
        "outturn",
        "estimate",
        "forecast",
    ]
    other_flows = country.debt.other_flows.over(country.years) / country.rows["gdp"].over(
        country.years
    )
    assert np.nanmax(np.abs(other_flows)) < 0.01


def test_the_demos_round_differs_by_every_cause():
    project = DEMOS[0].project()
    causes = since_round(project, project.rounds[0]).causes["Balance"]
    assert (np.abs(causes).max(axis=1) > 1).all()


def test_a_ratios_band_is_narrower_than_if_its_parts_were_independent(country):
    revenue, gdp = (country.rows[key].paths(country.targets[-1]) for key in ("revenue", "gdp"))
    apart = np.quantile(100 * revenue / np.random.default_rng(0).permutation(gdp), [0.1, 0.9])
    low, high = country.row("revenue", "gdp").band()
    assert 0 < high[-1] - low[-1] < 0.7 * np.ptp(apart)


def test_the_debts_fan_widens_and_is_high_when_the_balance_is_low(country):
    low, high = country.rows["debt"].band(80, country.years)
    assert (np.diff((high - low)[-5:]) > 0).all()
    deficits = -sum(map(country.rows["balance"].paths, country.targets))
    assert np.corrcoef(deficits, country.rows["debt"].paths(country.targets[-1]))[0, 1] > 0.5


def test_the_views():
    prices = line("Prices", "driver", 100 * 2.0 ** np.arange(8), unit="index", nature="rate")
    people = line("People", "driver", [4] * 8, unit="million persons", role="population")
    result = evaluate(flat(prices, people))
    assert result.row("revenue", "gdp").over(result.years) == approx(20)
    assert result.row("revenue", "prices").over(result.years)[-5:] == approx(
        [800, 400, 200, 100, 50]
    )
    assert result.row("revenue", "per-head").over(result.years) == approx(100)
    assert result.row("debt", "growth").over(result.years)[-3:] == approx(5)


@pytest.mark.parametrize(
    ("without", "absent", "remedy"),
    [
        (["Services", "Interest", "GDP", "Debt"], "balance", "Spending lines"),
        (["Services", "Interest"], "debt", "Spending lines"),
        (["GDP"], "gdp", "GDP would"),
        (["Debt"], "debt", "The debt at"),
        (["Interest"], "primary-balance", "A spending line"),
    ],
)
def test_it_works_with_what_there_is_and_says_what_would_add_most(without, absent, remedy):
    result = evaluate(flat(without=without))
    assert result.rows["revenue"].over(result.years) == approx(400)
    assert absent not in result.rows
    assert str(wanted(result)[0]).startswith(remedy)


def test_it_does_not_ask_for_a_series_that_the_project_has():
    said = wanted(evaluate(flat(without=["Services", "Interest"])))
    assert not any("The debt at" in str(phrase) for phrase in said)


def test_a_line_that_cannot_be_forecast_takes_only_its_totals_with_it():
    result = evaluate(flat(choices={"Services": {"method": "price-volume"}}))
    assert "revenue" in result.rows
    assert not {"expenditure", "balance", "debt"} & result.rows.keys()
    assert not any("Spending lines" in str(phrase) for phrase in wanted(result))


def test_gdp_that_is_projected_in_the_file_is_not_called_an_outturn():
    result = evaluate(growing(True, "figures"))
    assert [result.status(result.rows["gdp"], y) for y in result.years][-5:-2] == [
        "outturn",
        "estimate",
        "forecast",
    ]


@pytest.mark.parametrize(
    ("rule", "value", "space"),
    [
        (Rule(kind="deficit", limit=3), 2.625, 7.5),
        (Rule(kind="deficit", limit=40, of_gdp=False), 52.5, -12.5),
        (Rule(kind="primary-deficit", limit=-1), 0, -20),
        (Rule(kind="debt", limit=60), 55.125, 97.5),
        (Rule(kind="spending-growth", limit=2), 250 / 450, 459 - 452.5),
    ],
)
def test_a_rules_space_is_what_it_leaves_above_the_forecast(rule, value, space):
    outlook = rule_outlook(evaluate(flat()), rule)
    assert [outlook.values[0], outlook.space[0]] == approx([value, space], abs=1e-9)
    assert (outlook.chance_met[0] > 0.5) == (space > 0)


@pytest.mark.parametrize(("kind", "key", "sign"), [("debt", "debt", 1), ("deficit", "balance", -1)])
def test_a_rule_at_the_edge_of_the_band_has_that_edges_chance(country, kind, key, sign):
    edges = sorted(sign * edge[-1] for edge in country.row(key, "gdp").band())
    chances = [rule_outlook(country, Rule(kind=kind, limit=e)).chance_met[-1] for e in edges]
    assert chances == approx([0.1, 0.9], abs=0.002)


def test_a_rule_begins_in_its_year_and_says_what_it_lacks():
    later = Rule(kind="debt", limit=60, from_year=2026)
    assert rule_outlook(evaluate(flat()), later).years == range(2026, 2028)
    for lacking in ("Debt", "GDP"):
        with pytest.raises(FiscastError, match="needs"):
            rule_outlook(evaluate(flat(without=[lacking])), later)
    assert rules_of(flat(limits={"deficit_ceiling": 40}))[0].limit == 40
