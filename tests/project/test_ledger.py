import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from forecasting import FiscastError
from forecasting.model import checks
from forecasting.model.results import evaluate
from forecasting.project import tree_edits
from forecasting.project.tree import BALANCE, EXPENDITURE, FINANCING, REVENUE
from tests.helpers import tree

NAN = np.nan


def outturns(project, name):
    return project.series(name).values.tolist()


def next_year(project, name=REVENUE):
    return evaluate(project, years=1).figure(name).point[-1]


def test_an_of_which_row_is_counted_once_with_the_rest_as_a_remainder():
    budget = tree({"Excise": [50, 60], "Excise/Beer": [20, 22], "VAT": [100, 100]})
    assert outturns(budget, "Excise: remainder") == [30, 38]
    assert (outturns(budget, REVENUE), next_year(budget)) == ([150, 160], 160)


def test_rounding_makes_no_remainder_but_the_past_still_equals_the_source():
    budget = tree({"All": [1001, 1100], "All/A": [600, 650], "All/B": [400, 450]})
    assert list(budget.ledger.members(REVENUE)) == ["A", "B"]
    assert outturns(budget, REVENUE) == [1001, 1100]


@given(st.lists(st.lists(st.integers(1, 999), min_size=3, max_size=3), min_size=5, max_size=5))
def test_a_printed_total_is_kept_whatever_its_lines_come_to(rows):
    names = ["All", "All/Tax", "All/Tax/VAT", "All/Other/Fees", "All/Other/Fines"]
    budget = tree(dict(zip(names, rows, strict=True)))
    assert outturns(budget, REVENUE) == approx(rows[0])
    assert outturns(budget, "Tax") == approx(rows[1])
    assert next_year(budget) == approx(rows[0][-1], abs=3)


def test_a_subtracted_line_and_a_line_in_another_scale():
    budget = tree({"Net/Gross": [2, 3], "Net/Refunds": [100, 200], "Fees": [10, 10]})
    units = {name: {"unit": "USD million"} for name in ("Refunds", "Fees")}
    budget = tree_edits.described(budget, units | {"Gross": {"unit": "USD billion"}})
    budget = tree_edits.described(budget, {"Refunds": {"subtracted": True}})
    assert (outturns(budget, REVENUE), next_year(budget)) == ([1910, 2810], 2810)


def test_borrowing_and_repayments_come_off_the_totals_that_print_them():
    budget = tree(
        {"Receipts": [120, 130], "Receipts/Tax": [100, 100], "Receipts/Loans": [20, 30]},
        {"Payments": [120, 130], "Payments/Pay": [110, 118], "Payments/Repaid": [10, 12]},
    )
    budget = tree_edits.with_side(budget, ["Loans", "Repaid"], "financing")
    totals = [outturns(budget, name) for name in (REVENUE, EXPENDITURE, BALANCE, FINANCING)]
    assert totals == [[100, 100], [110, 118], [-10, -18], [10, 18]]
    assert "“Receipts” includes Loans, which is counted as financing" in " ".join(
        map(str, checks.notes(evaluate(budget, years=1)))
    )


def test_a_line_named_as_its_side_is_that_sides_printed_total():
    budget = tree({"VAT": [60, 60], "Duty": [30, 30], REVENUE: [100, 100]})
    assert (outturns(budget, REVENUE), next_year(budget)) == ([100, 100], 100)
    alone = tree({REVENUE: [100, 100]}, {EXPENDITURE: [120, 120]})
    assert next_year(alone, BALANCE) == -20


def test_a_yearly_line_is_late_for_one_year_and_discontinued_after_two():
    budget = tree({"VAT": [9, 9, 9], "Late": [5, 5, NAN], "Gone": [1, NAN, NAN]})
    added = evaluate(budget, years=1)
    assert (list(added.targets), added.figure(REVENUE).point.tolist()) == ([2012, 2013], [14, 14])
    assert [warning.series for warning in checks.warnings(added)] == ["Late"]


def test_a_printed_total_says_whether_a_blank_line_is_late_or_nil():
    lines = {"All/VAT": [90, 90, 90], "All/Levy": [20, 20, NAN]}
    assert next_year(tree({"All": [110, 110, 90], **lines})) == 90
    late = evaluate(tree({"All": [110, 110, 113], **lines}), years=1)
    assert late.figure("All").point[0] == approx(113)


def test_years_without_a_side_or_its_large_lines_have_no_balance():
    budget = tree({"Tax": [100] * 5}, {"Pay": [NAN, 60, 60, 60, 60], "Works": [NAN] * 3 + [50] * 2})
    assert budget.series(BALANCE).figures == {2013: -10, 2014: -10}


def test_a_line_that_replaces_another_leaves_the_past_whole():
    budget = tree({"Sales": [50, 50, NAN, NAN], "VAT": [NAN, NAN, 55, 55], "Duty": [40] * 4})
    assert outturns(budget, REVENUE) == [90, 90, 95, 95]


def test_a_side_that_is_behind_is_forecast_and_not_nil():
    budget = tree({"Tax": [100] * 6}, {"Pay": [90, 90, 90, NAN, NAN, NAN]})
    assert next_year(budget, BALANCE) == 10


def test_a_circle_is_refused():
    budget = tree({"A": [2], "A/B": [1]})
    with pytest.raises(FiscastError, match="under itself"):
        tree_edits.moved(budget, ["A"], "B")


def test_a_lines_missing_month_is_not_taken_for_a_remainder():
    lines = {"All": [100] * 24, "All/VAT": [60] * 5 + [NAN] + [60] * 18, "All/Duty": [30] * 24}
    budget = tree(lines, start="2010-01")
    rest = 100 - 60 - 30
    assert outturns(budget, "All: remainder")[4:7] == approx([rest, NAN, rest], nan_ok=True)
    assert outturns(budget, REVENUE) == [100] * 24


def test_a_tenth_of_a_total_is_not_rounding_however_coarse_the_figures():
    budget = tree({"All": [10, 10], "All/VAT": [5, 5], "All/Duty": [4, 4]})
    assert outturns(budget, "All: remainder") == [10 - 5 - 4] * 2


def test_a_printed_total_vouches_for_the_years_before_a_large_line():
    lines = {"All/Duty": [40] * 4, "All/VAT": [NAN, NAN, 60, 60]}
    assert outturns(tree(lines), REVENUE) == [40 + 60] * 2
    assert outturns(tree({"All": [40, 40, 100, 100], **lines}), REVENUE) == [40, 40, 100, 100]


def test_late_lines_make_up_a_printed_total_on_every_path():
    lines = {"All": [110, 120, 108, 125, 119], "All/VAT": [90, 95, 90, 99, 97]}
    figure = evaluate(tree({**lines, "All/Levy": [20, 25, 18, 26, NAN]}), years=1).figure
    assert figure("All").paths(2014) == approx(119)
    assert figure("Levy").paths(2014) == approx(119 - 97)
    assert figure("Levy").paths(2015).std() > 0


def test_lines_with_different_fiscal_years_are_not_added():
    budget = tree({"VAT": [9, 9], "Duty": [5, 5]})
    with pytest.raises(FiscastError, match="different fiscal years"):
        tree_edits.described(budget, {"Duty": {"fiscal_start": 7}}).series(REVENUE)
