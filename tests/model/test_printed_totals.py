import pytest

from forecasting.model import checks
from forecasting.model.results import evaluate
from forecasting.project.printed_totals import compare
from tests.helpers import series, tree

VAT, DUTY, FEES = [500, 520, 540, 560], [200, 190, 220, 230], [30, 45, 38, 52]
ALL = [sum(year) for year in zip(VAT, DUTY, FEES, strict=True)]


def said(lines):
    return [str(phrase) for phrase in compare(tree(lines).ledger, "All").phrases]


def test_lines_that_add_up():
    assert said({"All": ALL, "All/VAT": VAT, "All/Duty": DUTY, "All/Fees": FEES}) == [
        "Your lines add up to the printed “All” in 4 of 4 years."
    ]


@pytest.mark.parametrize(
    ("fees", "cause"),
    [
        ({"Fees": FEES}, "“Fees”: it seems to belong under this total"),
        ({"All/Fees": FEES, "All/Memo": [70, 71, 75, 80]}, "“Memo”: it seems not to be part"),
        ({"All/Fees": [-fee for fee in FEES]}, "“Fees”: its sign seems"),
        ({"All/Fees": [30, 450, 38, 52]}, "“Fees”: check its figure for 2011"),
    ],
)
def test_the_likely_row_is_named(fees, cause):
    assert cause in said({"All": ALL, "All/VAT": VAT, "All/Duty": DUTY, **fees})[-1]


def test_lines_that_exceed_their_total_are_a_doubt_with_the_amount():
    budget = tree({"All": VAT, "All/VAT": VAT, "All/Duty": DUTY})
    (warning,) = checks.warnings(evaluate(budget, years=1))
    assert "In 2013 they come to 790.0 against 560.0" in str(warning)


def test_rows_counted_beside_the_printed_total_are_named():
    budget = tree({"All": VAT, "All/VAT": VAT, "Grants": FEES})
    notes = " ".join(map(str, checks.notes(evaluate(budget, years=1))))
    assert "Total revenue also counts Grants, which the source prints outside “All”" in notes


def test_lines_without_a_side_are_a_doubt():
    budget = tree({"VAT": VAT}, others=[series(FEES, name="Fees")])
    (warning,) = checks.warnings(evaluate(budget, years=1))
    assert "have no side: Fees." in str(warning)


@pytest.mark.parametrize(("excess", "doubted"), [(9, False), (11, True)])
def test_an_excess_is_a_doubt_only_beyond_a_hundredth_of_the_total(excess, doubted):
    budget = tree({"All": [1000] * 4, "All/VAT": [700] * 4, "All/Duty": [300 + excess] * 4})
    comparison = compare(budget.ledger, "All")
    assert not comparison.holds
    assert comparison.is_exceeded == doubted
