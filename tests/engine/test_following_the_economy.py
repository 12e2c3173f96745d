from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from forecasting.core.periods import Calendar
from forecasting.core.series import Series
from forecasting.engine.drivers import aligned
from forecasting.engine.forecast import forecast
from forecasting.engine.points import point_forecast
from forecasting.model.results import evaluate
from tests.helpers import project, spec_for
from tests.made_up_lines import COMPANY, ahead, budget, growing, line, noise, years_of

at_any_frequency = pytest.mark.parametrize("season", [1, 4, 12])
CAUSAL = ["elasticity", "rate-base", "regression"]


def says_rebased(result):
    return any("rebased" in str(warning) for warning in result.warnings)


@at_any_frequency
@pytest.mark.parametrize("company", COMPANY)
@pytest.mark.parametrize("years", [3, 8])
def test_steady_fast_growth_carries_on(season, company, years):
    truth = growing(season, years + 2, 0.3)
    past = truth[: years * season] * noise(years * season, 0.01)
    expected = truth[years * season :].reshape(2, season).sum(axis=1)
    assert years_of(ahead(2 * season, past, season, company, growth=0.3)) == approx(expected, 0.06)


@at_any_frequency
@pytest.mark.parametrize("growth", [0, 0.1])
@pytest.mark.parametrize("years", [3, 4, 10])
def test_a_line_set_by_rule_ignores_a_noisy_gdp(season, growth, years):
    truth = growing(season, years + 3, growth)
    gdp = 100 * growing(1, years + 4, 0.07) * noise(years + 4, 0.08, 1).cumprod()
    expected = truth[years * season :].reshape(3, season).sum(axis=1)
    result = ahead(3 * season, truth[: years * season], season, "gdp", gdp=gdp)
    assert years_of(result) == approx(expected, rel=0.03)


def test_a_share_of_a_steady_gdp_follows_it_into_a_recession():
    gdp = np.append(1000 * 1.05 ** np.arange(8), [1300, 1250])
    assert ahead(2, 0.2 * gdp[:8], 1, "gdp", gdp=gdp).point == approx(0.2 * gdp[8:])


@pytest.mark.parametrize("method", ["auto", *CAUSAL])
@pytest.mark.parametrize("season", [4, 12])
@pytest.mark.parametrize("fiscal_start, gdp_start", [(1, 1), (7, 1), (10, 4)])
@pytest.mark.parametrize("projected", [0, 4])
def test_a_yearly_driver_serves_any_calendar(method, season, fiscal_start, gdp_start, projected):
    def summed(calendar, year, years):
        months = calendar.yearly.first_month(year) + np.arange(12 * years)
        return (1.08 ** (months / 12 - 2010)).reshape(-1, calendar.months).sum(axis=1)

    calendar, theirs = Calendar(season, fiscal_start), Calendar(1, gdp_start)
    truth = summed(calendar, 2011, 9)
    vat = Series("VAT", calendar, calendar.periods_of(2011)[0], truth[: 7 * season], side="revenue")
    gdp = Series("GDP", theirs, 2010, 5 * summed(theirs, 2010, 8 + projected), side="driver")
    choice = {"method": method, "settings": {} if method == "auto" else {"driver": "GDP"}}
    spec = spec_for(project(vat, gdp, choices={"VAT": choice}), "VAT")
    assert point_forecast(spec, 2 * season).point == approx(truth[7 * season :], rel=0.01)


@given(st.lists(st.floats(-500, 500), min_size=2, max_size=6), st.sampled_from([4, 12]))
def test_spreading_a_driver_keeps_its_years(figures, season):
    calendar = Calendar(season)
    periods = range(2010 * season, (2010 + len(figures)) * season)
    spread = aligned(line(figures), calendar, periods)
    assert spread.reshape(-1, season).sum(axis=1) == approx(figures, abs=1e-6)


def rebased(factor, at):
    gdp = 100 * growing(1, 11, 0.06)
    gdp[at:] *= factor
    return gdp


@pytest.mark.parametrize("season", [1, 12])
@pytest.mark.parametrize("factor", [1.25, 1.7, 0.7, 0.001])
@pytest.mark.parametrize("at", [1, 7, 8, 9])
def test_a_new_base_does_not_move_the_automatic_forecast(season, factor, at):
    truth = growing(season, 11, 0.06)
    result = ahead(3 * season, truth[: 8 * season], season, "gdp", gdp=rebased(factor, at))
    assert result.point == approx(truth[8 * season :], rel=0.01)
    assert says_rebased(result) == (at >= 8)


@pytest.mark.parametrize("method", CAUSAL)
@pytest.mark.parametrize("factor", [1.7, 0.7])
@pytest.mark.parametrize("at", [1, 5, 8])
def test_a_new_base_in_a_chosen_driver_is_named(method, factor, at):
    gdp = rebased(factor, at)
    assert says_rebased(ahead(3, growing(1, 8, 0.06), 1, "gdp", gdp=gdp, method=method))


def test_a_jump_that_the_line_shared_is_real():
    gdp = rebased(1.7, 5)
    assert not says_rebased(ahead(3, 0.2 * gdp[:8], 1, "gdp", gdp=gdp, method="elasticity"))


@pytest.mark.parametrize(
    "figures, season",
    [
        ([100, 101, 300, 305], 1),
        ([100, 100, 180, 185, 420, 425], 1),
        (np.repeat([100, 250, 260], [5, 6, 5]), 4),
        (np.outer([100, 300, 310, 700], [0, 0, 0, 1, 0, 0] * 2).ravel(), 12),
    ],
)
@pytest.mark.parametrize("sign", [1, -1])
def test_the_band_of_a_line_that_never_fell_stays_clear_of_zero(figures, season, sign):
    last_year = np.array(figures[-season:])
    result = ahead(5 * season, sign * np.array(figures), season)
    nearest = (sign * np.array(result.band(95))).min(axis=0)
    assert (nearest >= 0.4 * np.tile(last_year, 5)).all()
    years = evaluate(budget(sign * np.array(figures), season), years=5).alone("VAT")
    assert (sign * np.array(years.band(95))).min() >= 0.4 * last_year.sum()


def test_the_band_of_a_growing_line_is_skewed_upward():
    result = ahead(3, growing(1, 10, 0.2) * noise(10, 0.1))
    low, high = result.band(80)
    assert (high - result.point > result.point - low).all()


@st.composite
def budgets(draw):
    season = draw(st.sampled_from([1, 4, 12]))
    years = draw(st.integers(2, 5))
    growth = draw(st.sampled_from([-0.05, 0.04, 0.3]))
    figures = growing(season, years, growth) * noise(season * years, 0.1, draw(st.integers(0, 99)))
    figures = figures[: len(figures) - draw(st.integers(0, season - 1))]
    company = draw(st.sampled_from(COMPANY))
    return budget(figures, season, company, draw(st.sampled_from([1, 7])), growth)


def figures_of(document, horizon):
    result = forecast(spec_for(document, "VAT"), horizon)
    return np.array([result.point, *result.band(80)])


@settings(max_examples=20)
@given(budgets(), st.sampled_from([2.0**-10, 2.0**20]))
def test_the_unit_does_not_matter(document, factor):
    lines = (each.series for each in document.lines)
    scaled = project(*(replace(series, values=factor * series.values) for series in lines))
    assert figures_of(scaled, 5) == approx(factor * figures_of(document, 5), rel=1e-3)


@settings(max_examples=25)
@given(budgets(), st.integers(1, 14))
def test_a_longer_horizon_leaves_earlier_periods_alone(document, horizon):
    short, long = figures_of(document, horizon), figures_of(document, 26)[:, :horizon]
    assert short[0] == approx(long[0], rel=1e-6)
    assert short[1:] == approx(long[1:], rel=2e-3)


@pytest.mark.parametrize("factor", [1.7, 0.7])
@pytest.mark.parametrize("at", [5, 7])
def test_a_past_new_base_is_not_carried_on_as_growth(factor, at):
    truth = growing(1, 11, 0.06)
    assert ahead(3, truth[:8], 1, "gdp", gdp=rebased(factor, at)[:8]).point == approx(truth[8:])
