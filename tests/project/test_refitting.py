"""An edit to one line leaves the others' fits in the cache."""

import pandas as pd
import pytest

from forecasting import Project
from forecasting.engine.prepare import fitted
from forecasting.methods.auto import members
from tests.made_up_lines import growing, noise

pytestmark = pytest.mark.filterwarnings("ignore::forecasting.FiscastWarning")
SIDES = {"VAT": "revenue", "Customs": "revenue", "Wages": "expenditure", "Goods": "expenditure"}
OTHERS = list(SIDES)[1:]


def budget(frequency, has_gdp):
    season = {"Y": 1, "Q": 4}[frequency]
    periods = (
        pd.period_range("2010", periods=6 * season, freq=frequency)
        .astype(str)
        .str.replace("Q", "-Q")
    )
    rows = [
        (name, side, period, value)
        for seed, (name, side) in enumerate(SIDES.items())
        for period, value in zip(
            periods, growing(season, 6, 0.12) * noise(6 * season, 0.03, seed), strict=True
        )
    ]
    table = pd.DataFrame(rows, columns=["series", "side", "period", "value"])
    gdp = pd.Series(50 * growing(1, 9, 0.12), list(map(str, range(2010, 2019))), name="GDP")
    return Project.read(table, drivers=gdp if has_gdp else None), *rows[3][2:]


def misses(cache, before, after):
    before.forecast(3, series=OTHERS)
    count = cache.cache_info().misses
    after.forecast(3, series=OTHERS)
    return cache.cache_info().misses - count


@pytest.mark.parametrize("frequency", ["Y", "Q"])
@pytest.mark.parametrize("has_gdp", [False, True])
def test_a_tag_a_method_or_a_small_correction_refits_no_other_line(frequency, has_gdp):
    project, period, value = budget(frequency, has_gdp)
    assert misses(fitted, project, project.add_event("VAT", period, "one-off")) == 0
    assert misses(fitted, project, project.set_method("theta", series="VAT")) == 0
    assert misses(fitted, project, project.correct("VAT", {period: value + 0.01})) == 0


def test_a_large_correction_refits_no_other_lines_models():
    """It moves the balance, and so the others' pulls, which are only arithmetic."""
    project, period, value = budget("Q", has_gdp=True)
    assert misses(members.seasonal, project, project.correct("VAT", {period: 2 * value})) == 0
