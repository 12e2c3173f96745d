import numpy as np
import pytest

import forecasting
from forecasting.engine.sanity import warnings_about
from forecasting.model import checks
from forecasting.model.forecasts import SeriesForecast
from forecasting.model.results import evaluate
from tests.helpers import event, series, tree

STEADY = [100, 105, 109, 116, 121]


@pytest.mark.parametrize(
    ("past", "ahead", "kinds"),
    [
        (STEADY, [127, 133], []),
        (STEADY, [127, 260], ["jump"]),
        (STEADY, [60], ["jump"]),
        (STEADY, [-5], ["sign"]),
        ([-5, -6, -7, -6], [2], ["sign"]),
        ([100, 150, 225, 340], [500, 760], []),
        ([100, 260, 90, 240, 110], [250], []),
        ([100, 104, 108, 112_000, 116_000], [120_000], ["unit-slip"]),
    ],
)
def test_what_is_doubted(past, ahead, kinds):
    warnings = warnings_about(series(past, side="revenue"), np.array(ahead, float))
    assert [warning.kind for warning in warnings] == kinds


def test_a_lines_doubt_reaches_its_parents_the_totals_and_the_api(write):
    typo = event("2015", "step", amount=1000)
    budget = tree({"Taxes/VAT": STEADY, "Taxes/Duty": STEADY}, events=[typo])
    (warning,) = SeriesForecast.of(evaluate(budget), "Taxes", 1).warnings
    assert "from 121.0 to 1,121" in str(warning)
    assert checks.warnings(evaluate(budget, years=1)) == [warning]
    file = write("Year,VAT\n" + "".join(f"{2010 + n},{v}\n" for n, v in enumerate(STEADY)))
    events = write("series,period,kind,amount\nVAT,2015,step,1000", "events.csv")
    with pytest.warns(forecasting.FiscastWarning, match="out of line with its history"):
        forecasting.forecast(file, 1, events=events)
