"""What changed adds up exactly, and each kind of edit lands in its own cause."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from forecasting.analysis.changes import CAUSES, changes, since_round
from forecasting.analysis.rounds import freeze
from forecasting.core.errors import FiscastError
from forecasting.project import tree_edits
from forecasting.project.lines import Line
from forecasting.project.plans import Scenario
from tests.helpers import event, yearly_points
from tests.model.countries import flat, growing, line, override, shock

PAY = {"name": "Pay", "category": "policy", "value": 3, "effect": "growth", "series": ["Services"]}
OLD = growing(assumptions=[PAY])


def revised(project, name, factor):
    def latest(each):
        return each.but(values=[*each.values[:-1], factor * each.values[-1]])

    return project.but(lines=[latest(e) if e.name == name else e for e in project.lines])


def tagged(project, *arguments, **fields):
    return project.but(events=[*project.events, event(*arguments, **fields)])


def chosen(project, name, method):
    return project.but(choices=project.choices | {name: {"method": method}})


def set_to(project, *arguments):
    return project.but(overrides=[*project.overrides, override(*arguments)])


EDITS = {
    "a revised figure": ("outturns", lambda p: revised(p, "Tax", 1.05)),
    "a revised debt": ("outturns", lambda p: revised(p, "Debt", 1.1)),
    "another outlook": ("economy", lambda p: set_to(p, "GDP", 2026, 2700)),
    "a rate": ("economy", lambda p: p.but(debt=[{"year": 2025, "domestic_rate": 9}])),
    "a coming measure": ("policy", lambda p: tagged(p, "2026", "step", "Tax", amount=20)),
    "a total's measure": ("policy", lambda p: tagged(p, "2025", "step", "Total revenue", amount=9)),
    "a pay award": ("policy", lambda p: p.but(assumptions=[PAY | {"value": 8}])),
    "a method": ("method", lambda p: chosen(p, "Tax", "naive")),
    "a past tag": ("method", lambda p: tagged(p, "2024", "one-off", "Tax", amount=30)),
    "an override": ("judgement", lambda p: set_to(p, "Tax", 2025, 600)),
}


def causes_of(result, name="Balance"):
    sizes = np.abs(result.causes[name]).max(axis=1)
    return [cause for cause, size in zip(CAUSES, sizes, strict=True) if size > 1e-8]


@pytest.mark.parametrize(("cause", "edit"), EDITS.values(), ids=EDITS)
def test_one_edit_has_one_cause_and_so_has_undoing_it(cause, edit):
    assert causes_of(changes(OLD, edit(OLD))) == [cause]
    assert causes_of(changes(edit(OLD), OLD)) == [cause]


def edited(names):
    project = OLD
    for name in sorted(names):
        project = EDITS[name][1](project)
    return project


some_edits = st.sets(st.sampled_from(sorted(EDITS)), max_size=4)


@given(some_edits, some_edits)
def test_the_causes_add_up_for_every_series_and_over_the_tree(before, after):
    old, new = edited(before), edited(after)
    result = changes(old, new)
    was, now = yearly_points(old, result.years), yearly_points(new, result.years)
    causes = result.causes
    assert causes.keys() == now.keys()
    for name in causes:
        assert causes[name].sum(axis=0) == approx(now[name] - was[name], abs=1e-8)
    lines = causes["Tax"] - causes["Services"] - causes["Interest"]
    assert causes["Balance"] == approx(lines, abs=1e-8)
    assert set(causes_of(result)) <= {EDITS[name][0] for name in before ^ after}


def test_a_measure_and_its_interest_are_policy():
    result = changes(flat(), tagged(flat(), "2025", "step", "Tax", amount=100))
    policy = CAUSES.index("policy")
    assert result.causes["Interest"][policy] == approx([0, -5, -10.25])
    assert result.causes["Balance"][policy] == approx([100, 105, 110.25])


def test_a_shock_is_economy_and_a_scenarios_measure_is_policy():
    assert causes_of(changes(OLD, OLD, new_scenario=shock(growth=-2))) == ["economy"]
    reform = Scenario(name="Reform", measures=[event("2025", "step", "Tax", amount=5)])
    assert causes_of(changes(OLD, OLD, new_scenario=reform)) == ["policy"]


def test_a_renamed_line_is_the_same_line():
    old = tagged(OLD, "2026", "step", "Tax", amount=20)
    result = changes(old, tree_edits.renamed(old, "Tax", "Taxes"))
    assert "Tax" not in result.causes
    assert causes_of(result, "Taxes") == causes_of(result) == []


def test_a_new_line_and_a_removed_one_are_nil_in_the_other():
    more = flat(line("Levy", "revenue", [30] * 5), choices={"Levy": {"method": "naive"}})
    for old, new, sign in ((flat(), more, 1), (more, flat(), -1)):
        result = changes(old, new)
        assert causes_of(result, "Levy") == causes_of(result, "Total revenue") == ["outturns"]
        assert result.causes["Total revenue"][0] == approx(30 * sign)


def test_another_scale_is_no_change():
    result = changes(flat(), flat(line("Tax", "revenue", [0.4] * 5, unit="USD billion")))
    assert causes_of(result, "Tax") == causes_of(result) == []


def earlier(project, months):
    def cut(each):
        return each.but(**Line.figures_of(each.series.until(each.series.end - months)))

    return project.but(lines=[e if e.side == "driver" else cut(e) for e in project.lines])


@pytest.mark.parametrize("months", [1, 8])
def test_a_monthly_update_is_all_outturns(months):
    new = revised(growing(monthly=True), "Tax", 1.3)
    result = changes(earlier(new, months), new)
    assert causes_of(result) == ["outturns"]
    assert result.years == range(2024 if months == 1 else 2023, 2028)


def test_a_measure_that_has_come_into_force_is_no_change_of_method():
    new = tagged(growing(monthly=True), "2024-05", "step", "Tax", amount=5, policy=True)
    assert causes_of(changes(earlier(new, 3), new)) == ["outturns"]


def test_a_tag_that_explains_the_new_figures_goes_with_them():
    new = revised(growing(monthly=True), "Tax", 2)
    assert causes_of(changes(earlier(new, 1), tagged(new, "2024-06", "one-off", "Tax"))) == [
        "outturns"
    ]


def test_a_round_without_a_basis_did_not_know_what_was_announced_later():
    frozen = freeze(OLD, "Spring", 3)[0].rounds[0].but(basis=None)
    now = tagged(OLD, "2026", "step", "Tax", amount=20, known="2025-03")
    assert causes_of(since_round(now, frozen)) == ["policy"]


def test_a_measure_that_was_coming_for_the_old_forecast_is_policy():
    new = tagged(growing(monthly=True), "2024-05", "step", "Tax", amount=5)
    assert "method" not in causes_of(changes(earlier(new, 3).but(events=()), new))


@pytest.mark.parametrize("has_basis", [True, False])
def test_against_a_round_the_old_figures_are_the_rounds_own(has_basis):
    now = revised(growing(monthly=True), "Tax", 1.3)
    frozen = freeze(earlier(now, 2), "Spring", 2)[0].rounds[0]
    frozen = frozen if has_basis else frozen.but(basis=None)
    now = tagged(now, "2025-01", "step", "Tax", amount=2).but(rounds=[frozen])
    result = since_round(now, frozen)
    assert result.years == range(2024, 2027)
    for name in ("Tax", "Balance"):
        stated = [row.value for row in frozen.figures if row.series == name and row.is_yearly]
        assert result.old[name] == approx(stated)
        assert result.new(name) == approx(yearly_points(now, result.years)[name])
    assert causes_of(result) == ["outturns", "policy" if has_basis else "method"]


def test_a_round_follows_a_renamed_line():
    project = tree_edits.renamed(freeze(OLD, "Spring", 3)[0], "Tax", "Taxes")
    result = since_round(project, project.rounds[0])
    assert causes_of(result, "Taxes") == causes_of(result) == []


def test_different_fiscal_years_are_refused():
    with pytest.raises(FiscastError, match="different fiscal years"):
        changes(OLD, growing(fiscal_start=7))
