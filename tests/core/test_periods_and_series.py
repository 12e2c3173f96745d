import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from forecasting import FiscastError
from forecasting.core import measures
from forecasting.core.official import OfficialForecast
from forecasting.core.periods import MONTH_NAMES, Calendar
from tests.helpers import series


@given(st.integers(1, 12), st.integers(1900, 2100), st.integers(1, 12))
def test_fiscal_years_agree_with_pandas(start, year, month):
    calendar = Calendar(12, start)
    period = calendar.locate(f"{year}-{month:02d}")
    ending = MONTH_NAMES[start - 2][:3].upper()
    expected = pd.Period(year=year, month=month, freq="M").asfreq(f"Y-{ending}").year
    assert calendar.fiscal_year(period) == expected
    assert calendar.position(period) == (month - start) % 12


@given(st.sampled_from([1, 4, 12]), st.integers(1, 12), st.integers(1900, 2100))
def test_a_years_periods_tile_it(per_year, start, year):
    calendar = Calendar(per_year, start)
    periods = calendar.periods_of(year)
    assert calendar.first_month(periods[0]) % 12 == start - 1
    assert calendar.last_month(periods[-1]) // 12 == year
    assert [calendar.locate(calendar.code(period)) for period in periods] == list(periods)


def test_labels():
    assert Calendar(1, 7).label(2024) == "2023/24"
    assert Calendar(1, 7).label(2000) == "1999/00"
    assert Calendar(12).label(2024 * 12 + 6) == "Jul 2024"


def test_a_year_does_not_name_a_month():
    with pytest.raises(FiscastError, match="Name the month"):
        Calendar(12).locate("2024")


def test_a_missing_month_leaves_its_quarter_without_a_total():
    quarters = series([10, np.nan, 30, 1, 2, 3], "2024-01").coarsened(4)
    assert quarters.figures == {2024 * 4 + 1: 6}


@pytest.mark.parametrize(("nature", "expected"), [("flow", 78), ("stock", 12), ("rate", 6.5)])
def test_a_part_year_is_not_a_year(nature, expected):
    months = series([99, np.nan, *range(1, 13), 99], "2023-05", fiscal_start=7, nature=nature)
    assert months.by_year().figures == {2024: expected}


def test_error_measures_by_arithmetic():
    outturn, forecast, before = np.array([[100.0, 200], [90, 220], [80, 100]])
    found = measures.summarise(outturn, forecast, before, outturn)
    u1 = 500**0.5 / (50000**0.5 + 56500**0.5)
    u2 = (((10 / 80) ** 2 + 0.2**2) / (0.25**2 + 1)) ** 0.5
    assert found == pytest.approx(
        {"n": 2, "me": -5, "mae": 15, "mse": 250, "rmse": 250**0.5, "mpe": 0, "mape": 10}
        | {"u1": u1, "u2": u2}
    )


def test_zero_outturns_are_left_out_of_percentages():
    outturn = np.array([0, 0, 100.0])
    assert measures.summarise(outturn, np.array([5, 5, 80.0]), outturn, outturn)["mape"] == 20


@pytest.mark.parametrize(
    ("made", "ahead", "known"),
    [(None, 1, "2023-06"), ("2023-07", 0, "2023-07"), ("2022-06-15", 2, "2022-05")],
)
def test_when_an_official_forecast_was_made(made, ahead, known):
    row = OfficialForecast(series="VAT", period="2024", value=1, made=made)
    assert row.years_ahead(7) == ahead
    assert Calendar(12).code(row.last_month_known(7)) == known
