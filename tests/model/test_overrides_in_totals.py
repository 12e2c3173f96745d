"""Overrides, as the yearly budget shows them."""

import numpy as np
from pytest import approx

from forecasting.core.overrides import Override
from forecasting.model.results import evaluate
from tests.helpers import project, series


def test_an_override_is_met_in_a_year_with_a_gap():
    line = series([100] * 50 + [np.nan] + [100] * 3, "2020-01", side="revenue")
    budget = project(line, overrides=[Override(series="VAT", year=2024, value=1500, reason="Deal")])
    assert evaluate(budget, years=0).figure("VAT").point == approx([1500])
