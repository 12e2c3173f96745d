import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from forecasting import FiscastError
from forecasting.analysis import risk
from forecasting.analysis.rules import rule_outlooks
from forecasting.core.overrides import Override
from forecasting.engine.backtest import backtest
from forecasting.engine.forecast import forecast
from forecasting.model import checks
from forecasting.model.results import evaluate
from forecasting.project import edits, tree_edits
from forecasting.project.document import Choice
from forecasting.project.plans import Assumption, Limits, Scenario
from forecasting.project.structure import structure_from
from forecasting.project.tree import BALANCE, REVENUE
from forecasting.views import framework_views
from tests.helpers import ROOT, by_year, event, project, run, seasonal, series, spec, spec_for

NAN = np.nan


def city(revenue, spending=None, start="2010", method="naive", others=(), **fields):
    lines = [series(v, start, name, side="revenue") for name, v in revenue.items()]
    lines += [series(v, start, name, side="expenditure") for name, v in (spending or {}).items()]
    choices = {line.name: Choice(method=method) for line in (*lines, *others)}
    return project(*(line.trimmed() for line in lines), *others, choices=choices, **fields)


def width(budget, name):
    return np.diff(budget.figure(name).range_at(budget.targets[0]))[0]


@settings(max_examples=10)
@given(st.integers(0, 100), st.integers(37, 60))
def test_points_and_paths_add_up(seed, length):
    lines = [seasonal(length, seed=seed + n) for n in range(3)]
    found = evaluate(
        city({"A": lines[0], "B": lines[1]}, {"C": lines[2]}, "2010-01", "auto"), years=2
    )
    whole, a, b, c = map(found.figure, (BALANCE, "A", "B", "C"))
    assert (whole.point == a.point + b.point - c.point).all()
    for year in found.targets:
        assert whole.paths(year) == approx(a.paths(year) + b.paths(year) - c.paths(year))


def test_a_totals_band_follows_the_correlation_of_its_lines():
    one, other = np.random.default_rng(1).normal(0, 30, (2, 30)).cumsum(axis=1)
    ratios = []
    for second in (one, other, -one):
        budget = evaluate(city({"A": 1000 + one, "B": 1000 + second}), years=1)
        ratios.append(width(budget, REVENUE) / (width(budget, "A") + width(budget, "B")))
    assert 1.01 > ratios[0] > 0.9 > ratios[1] > 0.6 > ratios[2]


def test_a_line_keeps_its_own_band_inside_the_budget():
    both = city({"A": seasonal(64), "B": seasonal(64, seed=1)}, start="2010-01")
    alone = by_year(spec_for(both, "A"), 20)
    assert np.quantile(
        evaluate(both, years=1).figure("A").paths(2016), [0.1, 0.9], method="hazen"
    ) == approx(alone.range_at(2016))


def test_lines_are_nil_before_after_and_through_absent_years():
    town = city(
        {
            "Old": [5, 5, NAN, NAN],
            "New": [NAN, NAN, 7, 7],
            "Patchy": [1, NAN, 1, 1],
            "Main": [40] * 4,
        }
    )
    budget = evaluate(town, years=1)
    assert town.series(REVENUE).values.tolist() == [46, 45, 48, 48]
    assert budget.figure(REVENUE).point.tolist() == [48]
    said = " ".join(map(str, checks.notes(budget)))
    assert all(
        words in said for words in ("start: New.", "since: Old.", "without figures: Patchy.")
    )


def test_a_gap_inside_a_year_is_never_dropped_silently():
    gappy = np.full(30, 10.0)
    gappy[[5, 26]] = NAN
    town = city({"A": gappy, "B": [1] * 30}, start="2010-01")
    budget = evaluate(town, years=0)
    assert town.series(REVENUE).by_year().figures == {2011: 132}
    assert budget.figure(REVENUE).point == approx([132])
    assert "filled with an estimate for: A" in " ".join(map(str, checks.notes(budget)))


def test_a_line_that_cannot_be_forecast_stops_its_total():
    budget = evaluate(
        city({"A": [1, 2, 3], "B": [NAN, NAN, 3]}, {"C": [1, 2, 3]}, method="trend"), years=1
    )
    assert (set(budget.failed), budget.totals) == ({"B", REVENUE, BALANCE}, ["Total expenditure"])


def test_different_units_are_not_added():
    with pytest.raises(FiscastError, match="different units"):
        structure_from(
            project(
                series([1], side="revenue", unit="USD"),
                series([1], name="B", side="revenue", unit="EUR"),
            ).ledger
        )


def test_limits_and_shares_of_the_risk():
    gdp = series([2.0] * 8, name="GDP", side="driver", unit="USD billion")
    town = city({"Tax": [100, 104, 97, 103, 96, 101, 99, 100]}, {"Pay": [120] * 8}, others=[gdp])
    town = tree_edits.described(town, {name: {"unit": "USD million"} for name in ("Tax", "Pay")})
    limits = Limits(deficit_ceiling=20, deficit_target=5, confidence=90, repayments=30)
    budget = evaluate(town.but(limits=limits), years=2)
    (ceiling,) = rule_outlooks(budget)
    room = risk.room(budget, ceiling)
    assert ceiling.chance_met == approx([0.5, 0.5], abs=0.03)
    untargeted = evaluate(town.but(limits=limits.but(deficit_target=0)), years=2)
    assert risk.room(untargeted, ceiling).spending_ceiling == approx([100 + 20, 100 + 20])
    assert room.safe_revenue[0] == approx(budget.figure(REVENUE).range_at(2018)[0], 1e-3)
    assert [room.spending_ceiling.tolist(), room.borrowing.tolist()] == [[105, 105], [50, 50]]
    shares = risk.risk_shares(budget, BALANCE, 2018)
    assert (next(iter(shares)), sum(shares.values())) == ("Tax", approx(100))


def test_constant_prices_and_groups():
    town = city(
        {"VAT": [96, 96], "Fees": [4, 4]},
        others=[series([90, 100, 125], name="CPI", side="driver")],
    )
    town = tree_edits.with_role(tree_edits.grouped(town, ["VAT"], "Taxes"), "CPI", "prices")
    rows = framework_views.table(evaluate(town, years=1), "prices", 2, economy=False).rows
    assert [row.label for row in rows] == ["Revenue", "Taxes", "VAT", "Fees"]
    assert [row.values[-1] for row in rows] == approx([80, 76.8, 76.8, 3.2])


def test_assumptions_overrides_and_scenarios():
    wages = Assumption(name="Wages", value=10, effect="growth", series=("Pay",))
    jobs = Assumption(
        name="Jobs", value=-2, effect="level", series=("VAT",), factor=1.5, period="2012"
    )
    grant = Override(series="Grant", year=2012, value=50, reason="Signed")
    town = city(
        {"VAT": [100, 100], "Grant": [9, 9]},
        {"Pay": [80, 80]},
        assumptions=[wages, jobs],
        overrides=[grant],
    )
    slump = Scenario(
        name="Slump",
        assumptions={"Wages": 0},
        measures=(event("2012", "step", "Grant", amount=-10, percent=True),),
    )
    assert evaluate(town, years=2).figure(BALANCE).point == approx([97 + 50 - 88, 97 + 9 - 96.8])
    assert evaluate(town, slump, 2).figure(BALANCE).point == approx([97 + 45 - 80, 97 + 8.1 - 80])
    changed = edits.with_named(town, "assumptions", "Wages", wages.but(value=20))
    assert evaluate(changed, years=1).figure("Pay").point == approx([96])


def test_an_override_sets_the_year_and_keeps_the_models_figure():
    town = edits.with_overrides(
        city({"VAT": [10] * 16}, start="2010-01"),
        "VAT",
        [Override(series="VAT", year=2011, value=200, reason="Deal")],
    )
    found = forecast(spec_for(town, "VAT"), 9)
    assert (evaluate(town).figure("VAT").at(2011), found.baseline[0], found.point[-1]) == approx(
        (200, 10, 10)
    )
    assert forecast(spec_for(town, "VAT"), 1).point == approx([20])
    with pytest.raises(FiscastError, match="already stands at 40"):
        edits.with_overrides(
            town, "VAT", [Override(series="VAT", year=2011, value=30, reason="No")]
        )


def test_the_consensus_of_contributors():
    """Weights 3 and 1 give 110; the disagreement's variance is 300."""
    job = spec([0], "judgement", low="90,130", likely="100,140", high="130,170", weights="3,1")
    found, between = forecast(job, 1), 1.28155**2 * 300
    assert (found.point[0], *np.ravel(found.band(80))) == approx(
        (110, 110 - (100 + between) ** 0.5, 110 + (900 + between) ** 0.5), 1e-5
    )
    with pytest.raises(FiscastError, match="too little history"):
        backtest(spec([1, 2, 3, 4], "judgement", likely="5"), 1)


def test_judgement_counts_what_has_already_come_in():
    found = forecast(
        spec([10] * 3, "judgement", start="2020-01", likely="300,60", years="2020,2021"), 33
    )
    assert found.point == approx([30] * 9 + [5] * 24)


@pytest.mark.parametrize("options", [[], ["--by-year"]])
def test_totals_on_the_command_line(options):
    file = ROOT / "data/philadelphia_monthly.csv"
    table = run(
        "forecast", file, "--horizon", 8, "--totals", "--fiscal-year-start", 7, *options
    ).table
    wide = table.pivot(index="period", columns="series", values="forecast")
    assert list(wide.index)[-1] == ("2023" if options else "2022-08")
    lines = wide.drop(columns=[REVENUE, "Total expenditure", BALANCE])
    assert lines.sum(axis=1).tolist() == approx(
        (wide[REVENUE] + wide["Total expenditure"]).tolist()
    )
    assert wide[BALANCE].tolist() == approx((wide[REVENUE] - wide["Total expenditure"]).tolist())
