import pandas as pd
from pytest import approx

from benchmarks.drivers import KNOWN, blend_misses, drivers_given


def test_a_years_driver_is_known_only_once_the_year_is_over():
    drivers = pd.DataFrame({"period": [2019, 2020, 2021]})
    for origin, last in (("2020-11", 2019), ("2020-12", 2020)):
        assert drivers_given(drivers, pd.Period(origin))[KNOWN]["period"].max() == last


def test_lines_errors_cancel_only_in_their_total():
    figures = {"outturn": 100, "official": [110, 90], "model": 105, "blend": 100}
    misses = blend_misses(pd.DataFrame({"side": "Revenue", "year": 2020, "done": 3, **figures}))
    assert misses.loc["Lines"].tolist() == approx([10, 5, 0])
    assert misses.loc["Revenue"].tolist() == approx([0, 5, 0])
