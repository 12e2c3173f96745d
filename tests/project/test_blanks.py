import numpy as np
import pytest
from pytest import approx

from forecasting.model.results import evaluate
from forecasting.project.blanks import zeros_not_in_yet
from tests.helpers import project
from tests.made_up_lines import COMPANY, ahead, growing, line


def ending_in_zeros(figures, count):
    return np.append(figures[:-count], np.zeros(count))


@pytest.mark.parametrize("company", COMPANY)
@pytest.mark.parametrize("season, count", [(4, 1), (4, 3), (12, 1), (12, 9)])
@pytest.mark.parametrize("fiscal_start", [1, 7])
def test_zeros_to_the_years_end_are_not_in_yet(company, season, count, fiscal_start):
    truth = growing(season, 4)
    result = ahead(count, ending_in_zeros(truth, count), season, company, fiscal_start)
    assert result.point == approx(truth[-count:], rel=0.03)
    assert "not in yet" in str(result.warnings[0])


def test_each_line_has_its_own_last_month():
    vat = line(ending_in_zeros(growing(12, 3), 4), 12)
    fees = line(ending_in_zeros(growing(12, 3), 3), 12, "Fees")
    assert zeros_not_in_yet([vat, fees]) == {"VAT": vat.end - 4, "Fees": fees.end - 3}


def test_zeros_are_real_once_the_books_have_moved_on():
    steady = line(ending_in_zeros(growing(12, 3), 2), 12)
    erratic = line(ending_in_zeros(np.resize([90.0, 2, 40], 36), 2), 12)
    assert not zeros_not_in_yet([steady, line(growing(12, 4), 12, "Fees")])
    assert not zeros_not_in_yet([erratic, line(growing(12, 3), 12, "Fees")])


@pytest.mark.parametrize(
    "season, due", [(12, [3, 9]), (12, [2, 5, 8, 11]), (12, [0, 3, 6, 9]), (4, [1, 3])]
)
@pytest.mark.parametrize("years, fiscal_start", [(2, 1), (6, 7)])
def test_periods_that_are_always_blank_hold_nothing(season, due, years, fiscal_start):
    rows = np.full((years, season), np.nan)
    rows[:, due] = 100 * 1.05 ** np.arange(years)[:, None]
    rates = line(rows.ravel(), season, "Rates", fiscal_start)
    document = project(rates, line(growing(season, years), season, "VAT", fiscal_start))
    coming = evaluate(document).figure("Rates").at(2010 + years)
    assert coming == approx(len(due) * 100 * 1.05**years, rel=0.04)
