"""In 2025 the primary deficit is 610 − 582 = 28, interest is 100, and GDP is 5,200."""

import pandas as pd
import pytest
from pytest import approx

from forecasting import FiscastError, list_methods
from tests.api.budgets import indebted, monthly, value


@pytest.fixture(scope="module")
def country():
    return indebted()


def cell(table, row, year="2025"):
    return table.set_index(["row", "period"])["value"][row, year]


@pytest.mark.parametrize(
    ("terms", "row", "expected"),
    [
        ("money", "primary-balance", -28),
        ("money", "debt", 2128),
        ("gdp", "balance", -128 / 52),
        ("growth", "debt", 6.4),
        ("gdp", "interest-rate", 5),
    ],
)
def test_the_framework_in_each_view(country, terms, row, expected):
    assert cell(country.framework(terms=terms), row) == approx(expected)


def test_shocks_apply_to_one_result_or_are_kept(country):
    assert cell(country.framework(shocks={"interest": 1}), "interest") == approx(120)
    kept = country.set_shocks("Reform", {"interest": 1, "liability": 10})
    assert cell(kept.framework(scenario="Reform"), "debt") == approx(2148 + 520)
    without = kept.framework(scenario="Reform", shocks={"liability": 0})
    assert cell(without, "debt") == approx(2148)
    assert kept.remove_change("Reform", 2) == kept.set_shocks("Reform", {"liability": 0})
    compared = kept.compare_scenarios().query("scenario == 'Reform' and period == '2025'")
    assert compared["difference"].tolist() == approx([0, 20, -20, 540])


def test_the_debts_change_is_split_and_the_effort_reaches_the_target(country):
    year = country.debt(ceiling=10).set_index("period").loc["2025"]
    assert year[["debt", "change"]].tolist() == approx([2128 / 52, 2128 / 52 - 40])
    assert year[["primary_deficit", "other_flows"]].tolist() == approx([28 / 52, 0])
    assert year["stabilising_primary_balance"] == approx((100 - 80) / 52)
    assert year["chance_over_ceiling"] == 1
    points = country.debt_effort(35, 2026)["at_once"]
    tighter = country.add_measure("Reform", "VAT", "2025", 52 * points, kind="one-off")
    tighter = tighter.add_measure("Reform", "VAT", "2026", 54 * points, kind="one-off")
    assert tighter.debt(2, scenario="Reform")["debt"].iloc[-1] == approx(35)


def test_without_gdp_the_debt_is_in_money(country):
    plain = country.remove("GDP")
    year = plain.debt().set_index("period").loc["2025"]
    assert year[["debt", "stabilising_primary_balance"]].tolist() == approx([2128, 100])
    assert plain.debt_effort(2000, 2025) == approx({"at_once": 128, "each_year": 128})
    assert set(plain.ready_reckoner()["shock"]) == {"interest"}


def test_the_debts_terms_are_set_and_cleared(country):
    dearer = country.set_debt_assumptions(2025, domestic_rate=10, other_flows=50)
    assert cell(dearer.framework(), "debt") == approx(2000 + 28 + 200 + 50)
    assert dearer.debt_assumptions()["domestic_rate"].tolist() == [10]
    assert dearer.set_debt_assumptions(2025, domestic_rate=None, other_flows=None) == country


def test_rules_leave_space(country):
    ruled = country.add_rule("deficit", 3).add_rule("debt", 2100, of_gdp=False)
    assert ruled.rule_results(1)["space"].tolist() == approx([156 - 128, -28])
    assert ruled.remove_rule(2).remove_rule(1) == country
    assert country.configure(limits={"deficit_ceiling": 9}).remove_rule(1) == country


def test_the_ready_reckoner(country):
    effects = country.ready_reckoner().set_index(["shock", "period"])
    assert effects.loc["interest", "2025"].tolist() == approx([-20, 20])
    assert effects.loc["liability", "2025"].tolist() == approx([0, 52])


def test_changes_since_a_round_a_revision_or_a_project(country):
    later = country.save().freeze("Spring").set_override("VAT", 2025, 530, "Agreed").save()
    for since in ("Spring", 1, country):
        table = later.changes(since).query("series == 'Balance' and period == '2025'")
        assert table["amount"].tolist() == approx([0, 0, 0, 0, 10], abs=1e-6)
    bars = later.chart("changes", "VAT", since="Spring").data
    assert [bar.y[0] for bar in bars] == approx([0, 0, 0, 0, 10, 10])


def test_the_debts_charts(country):
    path = next(t for t in country.chart("debt", shocks={"interest": 1}).data if t.name == "Debt")
    assert path.y[:2] == approx([40, 2148 / 52])
    assert country.chart("debt-changes").layout.barmode == "relative"


@pytest.mark.parametrize(
    ("start", "options", "added"),
    [
        ("2025", {}, [80_000, 80_000]),
        ("2025-07", {}, [40_000, 80_000]),
        ("2025", {"per": "period"}, [960_000, 960_000]),
        ("2025", {"kind": "one-off"}, [80_000, 0]),
        ("2025-03", {"kind": "one-off"}, [80_000, 0]),
        ("2025", {"kind": "fading"}, [80_000, 56_000]),
        ("2025", {"end": "2025"}, [80_000, 0]),
        ("2025", {"kind": "slope"}, [80_000 * 78 / 144, 80_000 * 222 / 144]),
    ],
)
@pytest.mark.parametrize("line", ["VAT", "Total revenue"])
def test_a_measure_is_per_year(line, start, options, added):
    project = monthly().add_scenario("S").add_measure("S", line, start, 80_000, **options)
    found = [value(project, "VAT", year, scenario="S") - 186 for year in ("2025", "2026")]
    assert found == approx(added, abs=1e-6)


def test_foreign_interest_has_its_own_rate(country):
    more = pd.DataFrame({"Abroad": [10.0] * 10}, index=range(2015, 2025))
    project = country.update(more).set_side("Abroad", "expenditure")
    project = project.set_economy({"foreign_debt": {2023: 1000, 2024: 1000}})
    project = project.set_role("Abroad", "interest", foreign=True)
    assert cell(project.framework(shocks={"depreciation": 50}), "interest") == approx(100 + 15)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda p: p.changes(1.5), "must be a round's name"),
        (lambda p: p.changes(1), "no earlier revisions"),
        (lambda p: p.chart("changes"), "must be a round's name"),
        (lambda p: p.remove("Debt").debt(), "needs revenue, spending and the debt"),
        (lambda p: p.debt_effort(30, 2024), "Choose a year"),
        (lambda p: p.set_debt_assumptions(2024, domestic_rate=3), "is over"),
        (lambda p: p.set_debt_assumptions(2025, rate=3), "rate"),
        (lambda p: p.set_shocks("Reform", {"drought": 1}), "drought"),
        (lambda p: p.remove_rule(1), "no rule number 1"),
        (lambda p: p.set_role("Wages", "wages", foreign=True), "Only interest"),
    ],
)
def test_bad_input_is_named(country, call, message):
    with pytest.raises(FiscastError, match=message):
        call(country)


def test_what_the_project_fills_in_is_no_setting():
    assert "assumed" not in list_methods().set_index("method")["settings"]["price-volume"]
