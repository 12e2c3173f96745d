"""Over random budgets, the figures add up and every route gives the same ones."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from forecasting import Project
from forecasting.api.base import wrapped
from forecasting.model.results import evaluate
from forecasting.project.document import Document
from forecasting.project.lines import Group
from forecasting.project.plans import Scenario
from tests.helpers import SEASON, event
from tests.model.countries import UNIT, foreign, line, override, stock

REVENUE, SPENDING = "Total revenue", "Total expenditure"
# What each child is multiplied by: Refunds are subtracted, and Customs and Roads are in other scales.
CHILDREN = {
    "Taxes": {"VAT": 1, "Refunds": -1, "Customs": 1000},
    REVENUE: {"Taxes": 1, "Fees": 1},
    SPENDING: {"Wages": 1, "Roads": 0.001, "Interest": 1},
    "Balance": {REVENUE: 1, SPENDING: -1},
}
SIZES = {
    "VAT": 500,
    "Refunds": 60,
    "Customs": 0.2,
    "Fees": 90,
    "Wages": 500,
    "Roads": 2e5,
    "Interest": 45,
}
UNITS = {"Customs": "USD billion", "Roads": "USD thousand"}
FIELDS = {
    "VAT": {"parent": "Taxes"},
    "Customs": {"parent": "Taxes"},
    "Refunds": {"parent": "Taxes", "subtracted": True},
    "Interest": {"role": "interest"},
}


@st.composite
def budgets(draw, monthly=False):
    """Figures for 2016 to 2023; a monthly budget has some months of 2024 too."""
    random = np.random.default_rng(draw(st.integers(0, 10**6)))
    months = draw(st.integers(1, 11)) if monthly else 0
    gdp = 3000 * np.cumprod(random.normal(1.06, 0.02, 9))
    late = draw(st.sets(st.sampled_from(["Fees", "Customs", "Wages", "Interest"]), max_size=2))
    figures = {}
    for name, size in SIZES.items():
        values = size * gdp / 3000 * random.normal(1, 0.03, 9)
        if monthly:
            values = np.outer(values / 12, 1 + SEASON / 100).ravel() * random.normal(1, 0.02, 108)
        figures[name] = values[: 96 + months if monthly else 8]
    start = "2016-01" if monthly else "2016"
    lines = [
        line(
            name,
            "expenditure" if name in CHILDREN[SPENDING] else "revenue",
            values[: -1 if name in late else None],
            start,
            UNITS.get(name, UNIT),
            **FIELDS.get(name, {}),
        )
        for name, values in figures.items()
    ]
    groups = [Group(name="Taxes", side="revenue")]
    if draw(st.booleans()):  # the source prints the taxes' total, late lines included
        taxes = sum(weight * figures[name] for name, weight in CHILDREN["Taxes"].items())
        lines = [each.but(within=each.parent) for each in lines] + [
            line("Taxes", "revenue", taxes, start)
        ]
        groups = []
    debt = 0.3 * gdp[:8] * random.normal(1, 0.02, 8)
    lines += [
        line("GDP", "driver", gdp[:8], "2016"),
        stock(debt, "2016"),
        foreign(0.4 * debt, start="2016"),
    ]
    stated = {"VAT": 900, "Taxes": 1300, SPENDING: 1400, "GDP": 5500}
    set_names = draw(st.sets(st.sampled_from(sorted(stated)), max_size=2))
    scenario = Scenario(
        name="Other",
        measures=[
            event("2025-03" if monthly else "2025", "step", "Fees", amount=draw(st.integers(-3, 9)))
        ],
        shocks=draw(
            st.dictionaries(
                st.sampled_from(["growth", "interest", "depreciation"]), st.sampled_from([-2, 3])
            )
        ),
    )
    document = Document.of(
        name="Random",
        lines=lines,
        groups=groups,
        overrides=[override(name, 2025, stated[name]) for name in sorted(set_names)],
        scenarios=[scenario],
        choices=draw(st.sampled_from([{}, {"Wages": {"method": "seasonal-naive"}}])),
        debt=draw(st.sampled_from([[], [{"year": 2025, "other_flows": 30, "depreciation": 10}]])),
    )
    return document, draw(st.sampled_from([None, "Other"]))


def yearly_and_monthly(test):
    """Monthly budgets take ten times as long, so there are fewer."""

    @pytest.mark.parametrize(("monthly", "count"), [(False, 12), (True, 3)])
    def both(monthly, count):
        settings(max_examples=count)(given(budgets(monthly))(test))()

    return both


@yearly_and_monthly
def test_children_add_up_to_their_parents_with_their_signs_and_scales(budget):
    document, scenario = budget
    results = evaluate(document, document.scenario(scenario))
    for parent, children in CHILDREN.items():
        whole = results.figure(parent)
        parts = [(weight, results.figure(name)) for name, weight in children.items()]
        assert whole.over(results.years) == approx(sum(w * f.over(results.years) for w, f in parts))
        for year in results.whole_years:
            assert whole.paths(year) == approx(sum(w * f.paths(year) for w, f in parts))


@yearly_and_monthly
def test_the_debt_follows_the_balance_on_every_path(budget):
    document, scenario = budget
    results = evaluate(document, document.scenario(scenario))
    debt, balance = results.debt, results.figure("Balance")
    for year in results.targets:
        for read in (lambda f, y: f.at(y), lambda f, y: f.paths(y)):
            outside = read(debt.revaluation, year) + read(debt.other_flows, year)
            rise = read(debt.stock, year) - read(debt.stock, year - 1)
            assert rise == approx(outside - read(balance, year), abs=1e-6)


def indexed(table, name="series", value="value"):
    return table.rename(columns={name: "name", value: "value"}).set_index(["name", "period"])[
        ["value", "lo80", "hi80"]
    ]


@yearly_and_monthly
def test_every_route_gives_one_figure_and_one_range_whatever_its_horizon(budget):
    document, scenario = budget
    project = wrapped(Project, document)
    season = document.series("VAT").calendar.per_year
    names = [*SIZES, "GDP", "Debt"]
    by_year = {"by_year": True, "scenario": scenario}
    totals = indexed(project.forecast(2 * season, totals=True, **by_year), value="forecast")
    one_by_one = indexed(
        project.forecast(4 * season, series=[*names, *CHILDREN], **by_year), value="forecast"
    )
    table = indexed(project.budget(2, scenario=scenario))
    framework = project.framework(3, scenario=scenario)
    keys = {
        "revenue": REVENUE,
        "expenditure": SPENDING,
        "balance": "Balance",
        "debt": "Debt",
        "gdp": "GDP",
    }
    rows = indexed(framework.replace({"row": keys}), "row")
    weights = {"Refunds": -1, "Customs": 1000, "Roads": 0.001}
    compared = 0
    for name, year in totals.index.intersection(one_by_one.index):
        expected = one_by_one.loc[name, year].to_numpy()
        assert totals.loc[name, year].to_numpy() == approx(expected), (name, year)
        counted = weights.get(name, 1) * expected
        for other in (each for each in (table, rows) if (name, year) in each.index):
            assert other.loc[name, year].to_numpy() == approx([counted[0], *sorted(counted[1:])]), (
                name,
                year,
            )
            compared += 1
    assert compared > 30
    shares = indexed(project.budget(2, terms="gdp", scenario=scenario)).loc["Balance", "2025"]
    same = framework.set_index(["row", "period"]).loc["balance", "2025"]
    assert shares.tolist() == approx(
        same[["percent_of_gdp", "percent_lo80", "percent_hi80"]].tolist()
    )
    debt = project.debt(1, scenario=scenario).set_index("period").loc["2024"]
    same = framework.set_index(["row", "period"]).loc["debt", "2024"]
    assert debt[["debt", "lo80"]].tolist() == approx(
        same[["percent_of_gdp", "percent_lo80"]].tolist()
    )


@settings(max_examples=3)
@given(budgets(monthly=True))
def test_a_year_in_progress_has_one_figure_and_its_months_add_up_to_it(budget):
    project = wrapped(Project, budget[0])
    monitor = indexed(project.monitor().query("approach == 'recommended'"), value="forecast")
    years = indexed(project.forecast(1, by_year=True, totals=True), value="forecast")
    months = project.forecast(14, series=[*SIZES, *CHILDREN])
    for name, year in monitor.index:
        assert monitor.loc[name, year].tolist() == approx(years.loc[name, year].tolist()), name
        figures = (
            project.outturns(name),
            months[months["series"] == name].rename(columns={"forecast": "value"}),
        )
        assert sum(
            each[each["period"].str.startswith(year)]["value"].sum() for each in figures
        ) == approx(years.loc[name, year]["value"]), name


@yearly_and_monthly
def test_every_explanation_runs_from_last_years_figure_to_this_years(budget):
    document, scenario = budget
    project, results = wrapped(Project, document), evaluate(document, document.scenario(scenario))
    for name in [*SIZES, *CHILDREN, "Debt", "GDP"]:
        for year, by in ((2022, "line"), (2024, "cause"), (2025, "line"), (2026, "cause")):
            steps = project.explain(name, year, scenario=scenario, by=by)
            amounts = steps["amount"].tolist()
            assert [steps["step"].iloc[0], steps["step"].iloc[-1]] == ["previous", "result"]
            assert [amounts[0], amounts[-1]] == approx(results.figure(name).over([year - 1, year]))
            assert sum(amounts[:-1]) == approx(amounts[-1], rel=1e-10)
