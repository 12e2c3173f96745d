"""The settings that a search tries next."""

import numpy as np
import pytest

from forecasting.methods.contract import Fit
from forecasting.methods.registry import make_method


@pytest.mark.parametrize("settings", [{}, {"assessment_ratio": 100}])
def test_a_percentage_setting_is_varied_by_a_point(settings):
    tried = make_method("rate-base", settings).variations(None, Fit(np.zeros(1))).values()
    assert {method.assessment_ratio for method in tried} == {99, 100, 101}
