"""One change has one answer, however it is made."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from forecasting import FiscastWarning, Project
from forecasting.analysis.changes import changes
from forecasting.api.base import wrapped
from forecasting.model.results import evaluate
from forecasting.project.demos import demo_named
from tests.helpers import SEASON
from tests.model.countries import ahead, flat, override, shock

YEARS = range(2010, 2024)


def country(monthly=False):
    """Noisy lines, whose revenue responds more in the first year ahead than later."""
    random = np.random.default_rng(3)
    prices = 100 * np.cumprod(random.normal(1.04, 0.01, len(YEARS)))
    gdp = 30 * prices * np.cumprod(random.normal(1.03, 0.025, len(YEARS)))
    rows = []
    for name, side, power in (("VAT", "revenue", 1.3), ("Wages", "expenditure", 1)):
        for year, value in zip(
            YEARS,
            0.2 * gdp**power / 3000 ** (power - 1) * random.normal(1, 0.03, len(YEARS)),
            strict=True,
        ):
            months = [
                (f"{year}-{m:02d}", value / 12 * (1 + s / 100)) for m, s in enumerate(SEASON, 1)
            ]
            rows += [(name, *each, side) for each in (months if monthly else [(str(year), value)])]
    table = pd.DataFrame(rows, columns=["series", "period", "value", "side"])
    project = Project.read(table[table["period"] < "2023-08"], unit="USD million")
    past = {
        "gdp": dict(zip(YEARS, gdp, strict=True)),
        "prices": dict(zip(YEARS, prices, strict=True)),
    }
    ahead = range(2024, 2028)
    return project.set_economy(past).set_economy(
        {"real_growth": dict.fromkeys(ahead, 3), "inflation": dict.fromkeys(ahead, 4)}
    )


def totals(project, **options):
    table = project.framework(3, **options).query("period >= '2023'")
    return {
        row: table[table["row"] == row]["value"].to_numpy() for row in ("revenue", "expenditure")
    }


def slower(project):
    return project.set_economy({"real_growth": {2024: 1}})


@pytest.mark.parametrize("monthly", [False, True])
def test_lower_growth_moves_revenue_alike_in_the_outlook_and_as_a_shock(monthly):
    project = country(monthly)
    before = totals(project)["revenue"]
    typed, shocked = (
        totals(slower(project))["revenue"],
        totals(project, shocks={"growth": -2})["revenue"],
    )
    assert typed[0] == approx(before[0])
    assert typed[1] < (1 - 0.02 / 1.03) * before[1]
    assert shocked - before == approx(typed - before, rel=1e-3, abs=1e-6)


@pytest.mark.parametrize(
    ("setting", "in_the_outlook", "under_a_shock"),
    [("outlook", 1, 0), ("always", 1, 1), ("never", 0, 0)],
)
def test_one_setting_says_whether_spending_follows_growth(setting, in_the_outlook, under_a_shock):
    project = country().configure(spending_follows=setting)
    before = totals(project)["expenditure"]
    with pytest.warns(FiscastWarning) as said:
        changed = slower(project)
        changed.framework()
    assert any("moves spending" in str(each.message) for each in said) == in_the_outlook
    typed, shocked = (
        totals(changed)["expenditure"],
        totals(project, shocks={"growth": -2})["expenditure"],
    )
    assert [after[1] < 0.99 * before[1] for after in (typed, shocked)] == [
        in_the_outlook,
        under_a_shock,
    ]
    if in_the_outlook == under_a_shock:
        assert typed == approx(shocked)


def test_an_override_of_total_spending_leaves_interest_at_debt_times_its_rate():
    project = flat(overrides=[override("Total expenditure", year, 400) for year in (2025, 2026)])
    rows = ahead(project)
    assert rows["interest"][1:3] == approx([52.5, 52.5])
    assert rows["expenditure"][1:3] == approx([400, 400])
    assert rows["Services"][1] == approx(347.5)
    dearer = ahead(project, shock(interest=2))
    assert dearer["interest"][1] == approx(0.07 * 1050)
    assert dearer["debt"][1] == approx(1050 + 21)


def test_interests_range_comes_from_the_debt_and_its_rate():
    free, fixed = (
        evaluate(flat(debt=terms)).figure("Interest")
        for terms in ([], [{"year": 2025, "domestic_rate": 5}])
    )
    assert fixed.range_at(2025) == approx((52.5, 52.5))
    assert 0 < np.ptp(fixed.range_at(2027)) < np.ptp(free.range_at(2027))


def test_a_typed_opening_debt_stays_in_its_year():
    def figures(years):
        rows = [
            (n, str(y), v, s)
            for n, v, s in (("Tax", 90, "revenue"), ("Pay", 100, "expenditure"))
            for y in years
        ]
        return pd.DataFrame(rows, columns=["series", "period", "value", "side"])

    typed = Project.read(figures(range(2012, 2019))).configure(limits={"opening_debt": 500})
    later = typed.update(figures([2019, 2020])).set_method("naive")
    debt = later.debt(1).set_index("period")
    assert debt.loc["2018":, "debt"].tolist() == approx([500, 510, 520, 530])
    assert debt.loc["2018":, "status"].tolist() == ["outturn", "estimate", "estimate", "forecast"]
    again = later.configure(limits={"opening_debt": 600}).debt(1).set_index("period")
    assert again["debt"].to_dict() == approx({"2020": 600, "2021": 610})


def test_what_changed_explains_a_typed_debt():
    old = flat(without=["Debt"], limits={"opening_debt": 1050})
    new = old.but(overrides=[override("Tax", 2025, 430)])
    assert changes(old, new, 1).causes["Debt"][:, 0] == approx([0, 0, 0, 0, -30])


def test_the_macro_models_outlook_keeps_a_scenarios_effect_on_the_budget():
    random = np.random.default_rng(0)
    exports = 500 * np.cumprod(random.normal(1.05, 0.05, len(YEARS)))
    gdp = 1000 + 3 * exports + random.normal(0, 5, len(YEARS))
    table = pd.DataFrame({"VAT": 0.2 * gdp}, list(map(str, YEARS)))
    project = Project.read(table, side="revenue").add_drivers(
        pd.DataFrame({"GDP": gdp, "Exports": exports}, table.index)
    )
    project = project.set_macro("GDP ~ Exports").set_method("macro-model", series="GDP")
    project = project.add_scenario("Boom").add_measure("Boom", "Exports", "2024", 100)

    def effect(project):
        return project.compare_scenarios().query("scenario == 'Boom'")["difference"].tolist()

    assert effect(project) == approx([0.2 * 3 * 100] * 3, rel=0.05)
    assert effect(project.set_economy_from_macro()) == approx(effect(project), rel=0.02)


def test_the_monitors_blend_informs_the_year_in_progress():
    city = wrapped(Project, demo_named("philadelphia_monthly").project())
    by_approach = city.monitor().query("series == 'Balance'").set_index("approach")["forecast"]
    figure = city.budget(1).query("series == 'Balance' and period == '2022'")["value"].item()
    assert figure == approx(by_approach["recommended"])
    assert abs(figure - by_approach["cumulation"]) > 10
