"""Templates, on made-up economies."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm

from forecasting import FiscastError, Project, solve_macro
from forecasting.api.base import document_in
from forecasting.macro.templates import TEMPLATES
from forecasting.model.macro_matching import MacroDraft, missing_series, warnings
from forecasting.model.macro_system import System
from forecasting.views.macro_views import solution_chart
from tests.macro.annex import PER_ANNEX

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
SIDES = {"VAT": "revenue", "Wages": "expenditure"}


def economy(years=16, inflation=0.08, seed=0):
    random = np.random.default_rng(seed)
    prices = 100 * np.exp(np.cumsum(inflation * random.uniform(0.3, 1.7, years)))
    gdp = 50 * prices * np.exp(np.cumsum(random.normal(0.03, 0.03, years)))
    vat, wages = gdp * np.exp(random.normal([[-1.6], [-1.5]], 0.05, (2, years)))
    columns = {"GDP": gdp, "Prices": prices, "VAT": vat, "Wages": wages}
    return pd.DataFrame(columns, index=pd.RangeIndex(2025 - years, 2025, name="period"))


def read(table):
    rows = table.reset_index().melt("period", var_name="series").dropna()
    return Project.read(rows.assign(side=[SIDES.get(name, "driver") for name in rows["series"]]))


def solved(project, horizon):
    table = solve_macro(project, horizon=horizon)
    return table.pivot(index="period", columns="series", values="forecast").rename(index=int)


def step(values, slope):
    """The next value of x = c + slope * L.x, with c from the last ten."""
    values = np.asarray(values)
    return np.mean((values[1:] - slope * values[:-1])[-10:]) + slope * values[-1]


def test_the_small_model_equals_its_arithmetic():
    table = economy()
    gdp, prices, vat, wages = np.log(table).T.to_numpy()
    inflation = step(np.diff(prices), 0.6)
    next_gdp = gdp[-1] + inflation + step(np.diff(gdp - prices), 0.2)
    constant = np.mean((np.diff(wages - gdp) + 0.25 * (wages - vat)[:-1])[-10:])
    expected = {
        "Prices": prices[-1] + inflation,
        "GDP": next_gdp,
        "Total revenue": next_gdp + step(vat - gdp, 0.9),
        "Total expenditure": next_gdp + (wages - gdp)[-1] + constant - 0.25 * (wages - vat)[-1],
    }
    found = solved(read(table).set_macro_template(), 1).loc[2025]
    assert np.log(found).to_dict() == pytest.approx(expected)


@pytest.mark.parametrize("seed", range(8))
def test_it_settles_on_short_inflating_series(seed):
    table = economy(5 + seed % 3, 0.15 * (seed + 1), seed)
    path = np.log(solved(read(table).set_macro_template(), 20))
    growth = path.diff().iloc[-2:]
    assert growth.diff().abs().max().max() < 0.002
    assert growth["Prices"].max() < 2 * np.log(table["Prices"]).diff().max()
    for total in ("Total revenue", "Total expenditure"):
        assert np.exp(path[total] - path["GDP"]).between(0.1, 0.4).all()


def test_an_equation_without_its_series_is_dropped_with_a_word():
    table = economy().drop(columns="Prices")
    with pytest.warns(UserWarning, match="no series for “Price index”, so its equation is left"):
        found = solved(read(table).set_macro_template(), 1)
    growth = step(np.diff(np.log(table["GDP"])), 0.5)
    assert "Prices" not in found
    assert found.loc[2025, "GDP"] == pytest.approx(table.loc[2024, "GDP"] * np.exp(growth))


def test_the_annexs_equation_for_prices_equals_statsmodels():
    names = ["Prices", "Money", "GDP deflator", "Saving rate", "Consumption", "Imports"]
    names += ["Exchange rate", "US bill rate", "Bill rate"]
    values = np.random.default_rng(1).uniform(50, 90, (30, len(names)))
    table = pd.DataFrame(values, pd.RangeIndex(1995, 2025, name="period"), names)
    with pytest.warns(UserWarning, match="equation for “Capital stock” is left out"):
        project = read(table).set_macro_template("annex")
    prices, money, deflator, saving, used, imports, rate, us, own = np.log(values).T
    terms = np.column_stack([money, deflator, np.roll(saving, 1), used - imports, rate, us - own])
    fit = sm.OLS(prices[1:], sm.add_constant(terms[1:])).fit()
    found = solve_macro(project, coefficients=True)["estimate"]
    assert found.tolist() == pytest.approx(fit.params.tolist())


def test_the_whole_annex_falls_back_on_least_squares_when_series_are_short():
    slots = TEMPLATES["annex"].slots
    for years, estimator in ((50, "3sls"), (20, "ols")):
        values = np.random.default_rng(2).uniform(50, 90, (years, len(slots)))
        table = pd.DataFrame(values, pd.RangeIndex(2025 - years, 2025, name="period"), slots)
        project = read(table).set_macro_template("annex", dict(zip(slots, slots, strict=True)))
        assert document_in(project).macro.estimator == estimator
        assert len(solve_macro(project, coefficients=True)) == 8 + 6 + 7 + 11


def test_the_solution_becomes_the_outlook():
    project = read(economy()).set_macro_template()
    path = solved(project, 5)
    after = project.set_economy_from_macro()
    for measure, name in (("gdp", "GDP"), ("prices", "Prices")):
        stated = after.economy().query(f"measure == '{measure}' and status == 'projection'")
        assert stated["value"].tolist() == pytest.approx(path[name].tolist())
    assert after.set_economy_from_macro() == after


def test_later_figures_are_held_and_never_replaced():
    table = economy()
    table.loc[2023:, ["VAT", "Wages"]] = np.nan
    project = read(table).set_macro_template()
    path = solved(project, 3)
    assert path.loc[:2024, "GDP"].tolist() == pytest.approx(table.loc[2023:, "GDP"].tolist())
    after = project.set_economy_from_macro(1)
    assert after.outturns().equals(project.outturns())
    gdp = after.economy().query("measure == 'gdp' and year == 2025")["value"]
    assert gdp.item() == pytest.approx(path.loc[2025, "GDP"])


def test_a_solved_year_that_the_budget_has_completed_is_not_made_an_outturn():
    table = economy()
    table.loc[2024, ["GDP", "Prices"]] = np.nan
    project = read(table).set_macro_template()
    assert project.set_economy_from_macro().outturns().equals(project.outturns())


def test_months_are_added_up_to_years():
    yearly = economy()
    rows = [
        (name, f"{year}-{month:02}", value / (1 if name == "Prices" else 12))
        for name in yearly
        for year, value in yearly[name].items()
        for month in range(1, 13)
    ]
    table = pd.DataFrame(rows, columns=["series", "period", "value"])
    monthly = Project.read(table.assign(side=[SIDES.get(n, "driver") for n in table["series"]]))
    found, expected = (solved(p.set_macro_template(), 2)["GDP"] for p in (monthly, read(yearly)))
    assert found.tolist() == pytest.approx(expected.tolist())


def test_matches_follow_a_new_name_and_end_with_an_edit():
    project = read(economy()).set_macro_template("small", {"revenue": "VAT"})
    project = project.rename("VAT", "Sales tax")
    assert MacroDraft.in_use(document_in(project)).matches["revenue"] == "Sales tax"
    assert MacroDraft.in_use(document_in(project.set_macro("Wages ~ GDP"))) is None


def test_equations_in_the_annexs_notation_name_what_they_lack():
    missing = missing_series(document_in(read(economy()).set_macro(PER_ANNEX)))
    assert "lpk" in missing
    assert "t" not in missing


@pytest.mark.parametrize(
    ("years", "template", "matches", "message"),
    [
        (4, "small", {}, "at least 5 years"),
        (9, "small", {"gdp": "VAT", "revenue": "VAT"}, "two variables"),
        (9, "small", {"gnp": "GDP"}, "gnp"),
        (9, "small", {"gdp": "Output"}, "Output"),
        (9, "small", {"revenue": "Balance"}, "above zero"),
        (9, "annex", {}, "No equation has all its series"),
        (9, "large", {}, "large"),
    ],
)
def test_what_cannot_run_is_refused(years, template, matches, message):
    with pytest.raises(FiscastError, match=message):
        read(economy(years)).set_macro_template(template, matches)


def test_a_dropped_equation_names_every_series_that_it_lacks():
    spending = str(MacroDraft.guessed(document_in(read(economy())), "annex").dropped[0])
    assert spending.endswith("“Effective consumption”, “Imports” and “Capital stock”.")


def test_the_chart_starts_with_its_own_series():
    table = economy()
    table.loc[:2014, "VAT"] = np.nan
    system = System.of(document_in(read(table).set_macro_template()))
    solution = system.solved(2025, 2026)
    outturn = solution_chart(system, solution, solution, "Total revenue", "").traces[0]
    assert list(outturn.x) == list(range(2015, 2025))


@pytest.mark.parametrize("months", [0, 6])
def test_it_says_when_it_leaves_out_the_year_so_far(months):
    gdp = [("GDP", str(year), value, "driver") for year, value in economy()["GDP"].items()]
    vat = [
        ("VAT", f"{2015 + at // 12}-{at % 12 + 1:02}", 100 + at, "revenue")
        for at in range(120 + months)
    ]
    project = Project.read(pd.DataFrame(gdp + vat, columns=["series", "period", "value", "side"]))
    said = warnings(System.of(document_in(project.set_macro_template("small", {"revenue": "VAT"}))))
    assert any("so far in 2025 of VAT" in str(each) for each in said) == bool(months)
