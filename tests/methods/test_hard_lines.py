import numpy as np
import pytest
from pytest import approx

from forecasting.api.inputs import load
from forecasting.engine.forecast import forecast
from forecasting.reading.options import Options
from tests.helpers import by_year, shared, spec_for
from tests.made_up_lines import COMPANY, ahead, growing, noise, years_of

in_any_company = pytest.mark.parametrize("company", COMPANY)
within_the_year = pytest.mark.parametrize("season", [4, 12])
at_any_frequency = pytest.mark.parametrize("season", [1, 4, 12])
MONTHS = {
    "always moves": [4, 6, 3, 8, 5, 7, 9],
    "sometimes moves": [4, 4, 6, 4, 4, 7, 4],
    "early or late": [2, 9, 2, 2, 9, 9, 2],
    "three years": [4, 4, 7],
}


def dividends(months, season, small):
    """500, 520 and so on, and the total of the year to come."""
    rows = np.full((len(months), season), float(small))
    rows[range(len(months)), np.array(months) * season // 12] = 500 + 20 * np.arange(len(months))
    return rows.ravel(), 500 + 20 * len(months) + small * (season - 1)


@within_the_year
@pytest.mark.parametrize("months", MONTHS.values(), ids=MONTHS)
@pytest.mark.parametrize(
    "small, company, fiscal_start", [(0, "alone", 1), (3, "gdp", 7), (3, "neighbours", 1)]
)
def test_a_dividend_comes_once_a_year(season, months, small, company, fiscal_start):
    past, due = dividends(months, season, small)
    paid_early = [due - small * (season - 1)]
    not_yet_paid = [small] * (season * 3 // 4)
    for so_far in ([], paid_early, not_yet_paid):
        result = ahead(season - len(so_far), np.append(past, so_far), season, company, fiscal_start)
        assert years_of(result) == approx([due], rel=0.08)


def test_a_dividend_that_never_moved_is_not_paid_twice():
    past, due = dividends([8] * 5, 12, 0)
    assert years_of(ahead(9, np.append(past, [0, 0, due]), 12)) == approx([due])


@in_any_company
@pytest.mark.parametrize("cycle", [[100, 0, 0, 0, 0], [100, 0], [100, 5, 5, 5], [100, 0, 0, 20]])
@pytest.mark.parametrize("into", [0, 1])
def test_a_cycle_goes_on(company, cycle, into):
    figures = np.resize(cycle, 3 * len(cycle) + into + 8)
    assert ahead(8, figures[:-8], 1, company).point == approx(figures[-8:])


@within_the_year
@pytest.mark.parametrize("cycle", [2, 5])
def test_a_cycle_goes_on_in_months_and_quarters(season, cycle):
    rows = np.zeros((3 * cycle, season))
    rows[::cycle, 2:4] = 50
    result = ahead(2 * season, rows.ravel(), season, fiscal_start=7)
    assert result.point == approx(rows[:2].ravel())
    assert np.isfinite(result.band(95)).all()


def test_an_irregular_line_may_come_in_any_year():
    figures = np.zeros(15)
    figures[[4, 7, 12]] = 120
    result = ahead(3, figures)
    low, high = result.band(95)
    assert result.point == approx([3 * 120 / 12] * 3)
    assert not low.any()
    assert high == approx([120] * 3, rel=0.5) and high.min() > 120


def test_a_cycle_that_was_missed_has_stopped():
    assert not ahead(4, [100, 0, 0, 0] * 3 + [0] * 4).point.any()


@in_any_company
@at_any_frequency
@pytest.mark.parametrize("first", [130, 40])
def test_a_new_tax_starts_from_its_own_level(company, season, first):
    figures = [0] * 3 * season + [first, 130, 130, 130]
    assert ahead(season, figures, season, company).point.mean() == approx(130, rel=0.06)


@in_any_company
@at_any_frequency
@pytest.mark.parametrize("first", [1, 4, 12])
def test_the_step_from_a_part_period_is_no_rate_of_growth(company, season, first):
    figures = [0] * 3 * season + [first, 17]
    assert ahead(3, figures, season, company).point == approx([17] * 3, rel=0.25)


@in_any_company
@at_any_frequency
@pytest.mark.parametrize("growth", [0.05, 0.3])
def test_refunds_mirror_receipts(company, season, growth):
    figures = growing(season, 5, growth) * noise(5 * season, 0.1)
    receipts, refunds = (
        ahead(2 * season, sign * figures, season, company, growth=0.05) for sign in (1, -1)
    )
    assert refunds.point == approx(-receipts.point, rel=0.02)
    assert np.array(refunds.band(95)) == approx(-np.array(receipts.band(95))[::-1], rel=0.02)


@within_the_year
@pytest.mark.parametrize("mistake", [[1, -1], [-1, 1], [1, 0, -1], [0.5, 0.5, -1], [-1]], ids=str)
@pytest.mark.parametrize("size, since", [(260, 0), (800, 0), (800, 7)])
def test_a_correction_is_not_a_season(season, mistake, size, since):
    truth = growing(season, 7)
    figures = truth[:-season] * noise(6 * season, 0.03)
    stop = len(figures) - since
    figures[stop - len(mistake) : stop] += size * np.array(mistake)
    assert ahead(season, figures, season).point == approx(truth[-season:], rel=0.2)


def test_a_refund_month_in_every_year_is_a_season():
    year = [100, 100, 400, -80] + [100] * 8
    assert ahead(12, year * 5, 12).point == approx(year, rel=0.02)


def test_kenyas_pensions_stay_above_zero():

    kenya = load(shared("data/series/kenya_monthly.csv"), Options(fiscal_start=7)).project
    result = forecast(spec_for(kenya, "Pensions"), 26)
    assert result.point.min() > 0
    assert by_year(spec_for(kenya, "Pensions"), 26).band(95)[0].min() > 0
