"""A yearly driver on the calendar of a monthly line."""

import numpy as np
from pytest import approx

from forecasting.core.periods import Calendar
from forecasting.core.series import Series
from forecasting.engine.drivers import aligned

MONTHS = Calendar(12)


def months_of(yearly):
    gdp = Series("GDP", Calendar(1), 2020, np.array(yearly, dtype=float))
    return aligned(gdp, MONTHS, range(2020 * 12, (2020 + len(yearly)) * 12))


def test_each_year_keeps_its_figure_and_steady_growth_has_no_steps():
    months = months_of([100, 110, 121, 133.1])
    assert months.reshape(4, 12).sum(axis=1) == approx([100, 110, 121, 133.1])
    assert months[1:] / months[:-1] == approx(1.1 ** (1 / 12))


def test_a_slump_leaves_the_months_of_the_year_before_it_alone():
    assert months_of([1200, 1200, 1200, 960])[:36] == approx(100)
