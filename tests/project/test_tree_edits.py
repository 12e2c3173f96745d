import pytest

from forecasting import FiscastError
from forecasting.model.results import evaluate
from forecasting.project import edits, tree_edits
from forecasting.project.printed_totals import compare
from forecasting.project.tree import REVENUE
from tests.helpers import event, series, tree

BUDGET = tree(
    {
        "Tax": [300, 330],
        "Tax/VAT": [200, 220],
        "Tax/Duty": [100, 110],
        "Other": [50, 55],
        "Other/Fees": [30, 35],
        "Other/Fines": [20, 20],
    }
)


def latest(project, *names):
    return [project.series(name).values[-1] for name in names]


@pytest.mark.parametrize("parent", [None, "Tax"])
def test_regrouping_a_line_moves_its_money_and_keeps_the_total(parent):
    moved = tree_edits.moved(BUDGET, ["Fees"], parent)
    assert latest(moved, "Tax", "Other", REVENUE) == [365 if parent else 330, 20, 385]


def test_moving_a_misread_line_mends_the_printed_totals():
    misread = tree({"Tax": [300, 330], "Tax/VAT": [200, 220], "Duty": [100, 110]})
    assert latest(misread, REVENUE) == [440]
    mended = tree_edits.moved(misread, ["Duty"], "Tax")
    assert latest(mended, REVENUE) == [330]
    assert compare(mended.ledger, "Tax").holds


def test_a_line_moved_under_a_plain_line_is_part_of_it_only_if_said_to_be():
    flat = tree({"Excise": [50, 60], "Beer": [20, 22]})
    assert latest(tree_edits.moved(flat, ["Beer"], "Excise"), REVENUE) == [60 + 22]
    assert latest(tree_edits.moved(flat, ["Beer"], "Excise", included=True), REVENUE) == [60]


def test_a_move_under_a_plain_line_keeps_a_printed_total():
    assert latest(tree_edits.moved(BUDGET, ["Fees"], "VAT"), "VAT", REVENUE) == [220 + 35, 385]
    flat = tree({REVENUE: [70, 82], "Excise": [50, 60], "Beer": [20, 22]})
    assert latest(tree_edits.moved(flat, ["Beer"], "Excise"), REVENUE) == [82]


@pytest.mark.parametrize("parent", [None, "Other", "Fees"])
def test_a_line_that_is_not_counted_stays_so_when_moved(parent):
    excluded = tree_edits.counted(BUDGET, ["Duty"], False)
    assert latest(tree_edits.moved(excluded, ["Duty"], parent), REVENUE) == [385 - 110]
    memo = tree_edits.as_memo(BUDGET, ["Duty"])
    assert latest(tree_edits.moved(memo, ["Duty"], parent), REVENUE) == [385]


def test_excluding_takes_a_line_off_its_total_and_a_memo_item_does_not():
    assert latest(tree_edits.counted(BUDGET, ["Duty"], False), "Tax", REVENUE) == [220, 275]
    assert latest(tree_edits.as_memo(BUDGET, ["Duty"]), "Tax", REVENUE) == [330, 385]
    assert latest(tree_edits.counted(BUDGET, ["Tax"], False), REVENUE) == [55]


def test_a_new_group_stands_where_its_lines_did():
    grouped = tree_edits.grouped(BUDGET, ["VAT", "Duty"], "Indirect")
    assert grouped.ledger.ancestors("VAT") == ["Indirect", "Tax", REVENUE]
    assert latest(grouped, "Indirect", REVENUE) == [330, 385]


def test_removing_a_parent_keeps_its_lines():
    tagged = edits.with_events(BUDGET, [event("2012", "step", "Tax", amount=5)])
    without = tree_edits.without(tagged, ["Tax"])
    assert (latest(without, REVENUE), without.events) == ([385], ())


def test_everything_follows_a_renamed_line():
    gdp = series([1000, 1100, 1200], name="GDP", side="driver")
    before = tree(
        {"Tax": [150, 165], "Tax/VAT": [100, 110]},
        others=[gdp],
        events=[event("2012", "step", amount=7)],
        overrides=[{"series": "Tax: remainder", "year": 2012, "value": 70, "reason": "Deal"}],
        official=[{"series": "VAT", "period": "2011", "value": 1}],
        macro={"equations": "VAT ~ GDP + L.VAT  # VAT"},
    )
    before = edits.with_choice(before, "VAT", method="rate-base", settings={"driver": "GDP"})
    after = before
    for old, new in (("VAT", "Sales tax"), ("GDP", "Output"), ("Tax", "Taxes")):
        after = tree_edits.renamed(after, old, new)
    points = [evaluate(each, years=1).figure(REVENUE).point[0] for each in (before, after)]
    assert points == pytest.approx([120 + 7 + 70] * 2)
    assert (after.driver("gdp"), after.official[0].series) == ("Output", "Sales tax")
    assert after.macro.equations == '"Sales tax" ~ Output + L."Sales tax"  # VAT'
    with pytest.raises(FiscastError, match="is taken"):
        tree_edits.renamed(after, "Output", "Taxes")
