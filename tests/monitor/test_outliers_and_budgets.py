import numpy as np
import pytest
from pytest import approx

from forecasting.analysis.monitor.year_so_far import monitor, month_of
from forecasting.engine.points import year_end_of
from forecasting.views.monitor_views import budget_note
from tests.helpers import project, seasonal, series, spec


def test_an_outlier_does_not_bend_the_monitors_coefficients():
    def models(spike):
        values = seasonal(102)
        values[40] += spike
        own = spec(values, "arima", start="2010-01", order="0,1,1", seasonal="0,1,1")
        return year_end_of(own)

    clean, spiked = models(0), models(150)
    assert [each.period for each in spiked.outliers] == [2010 * 12 + 40]
    assert spiked.monthly.variance == approx(clean.monthly.variance, rel=0.1)


@pytest.mark.parametrize(("small", "budget"), [(1, 1100 + 12), (50, np.nan)])
def test_a_total_says_which_lines_lack_a_budget(small, budget):
    lines = [
        series([size] * 42, "2020-01", name, side="revenue")
        for name, size in (("VAT", 100), ("Levy", small))
    ]
    budgets = [{"series": "VAT", "period": "2023", "value": 1100}]
    whole = project(*lines, official=budgets)
    positions, _ = monitor(whole, month_of(whole, None)).positions("cumulation", True)
    total = positions["Total revenue"]
    assert total.budget == approx(budget, nan_ok=True, rel=0.001)
    assert "“Levy”" in budget_note(total)
    assert not positions["Levy"].has_budget
