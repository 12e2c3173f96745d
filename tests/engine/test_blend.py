import numpy as np
import pytest
from pytest import approx

from forecasting.core.official import OfficialForecast
from forecasting.engine.blending import official_weight
from forecasting.engine.points import point_forecast
from forecasting.engine.spec import LineSpec
from forecasting.methods.blend import Blend
from tests.made_up_lines import growing, line, noise

OUTTURNS = growing(1, 8) * noise(8, 0.05)


def official(year, value, made=None, kind="budget"):
    return OfficialForecast(series="VAT", period=str(year), value=value, made=made, kind=kind)


def blended(rows, figures=OUTTURNS, season=1, **settings):
    return LineSpec(line(figures, season), Blend(**settings), official=tuple(rows))


@pytest.mark.parametrize(
    "theirs, ours, best", [(1, 0.9, 1), (1.1, 1, 0), (1.1, 0.9, 0.5), (1.1, 0.7, 0.75), (2, 1.5, 0)]
)
def test_the_best_past_weight_is_shrunk_toward_a_half(theirs, ours, best):
    series = line(OUTTURNS)
    rows = [official(year, theirs * value) for year, value in series.figures.items()]
    weight = official_weight(series, rows, 12, lambda year, _: ours * series.at(year))
    assert weight == approx((8 * best + 4 * 0.5) / (8 + 4))


@pytest.mark.parametrize("weight, share", [(None, 0.5), (0, 0), (30, 0.3), (100, 1)])
def test_a_year_with_an_official_forecast_moves_toward_it(weight, share):
    model = point_forecast(LineSpec(line(OUTTURNS)), 2).point
    found = point_forecast(blended([official(2018, 200)], weight=weight), 2).point
    assert found == approx([share * 200 + (1 - share) * model[0], model[1]])


def test_the_months_left_take_up_the_blend():
    figures = growing(12, 5)[:-4]
    to_date = figures[-8:].sum()
    model = to_date + point_forecast(LineSpec(line(figures, 12)), 4).point.sum()
    found = point_forecast(blended([official(2014, 1600)], figures, 12), 4).point
    assert to_date + found.sum() == approx((1600 + model) / 2)


def test_a_perfect_record_earns_more_than_half():
    rows = [official(2010 + at, value) for at, value in enumerate([*OUTTURNS, 200])]
    model = point_forecast(LineSpec(line(OUTTURNS)), 1).point
    weight = (7 + 4 * 0.5) / (7 + 4)  # the model has nothing to say of the first year
    assert point_forecast(blended(rows), 1).point == approx(weight * 200 + (1 - weight) * model)


def test_later_official_forecasts_are_not_used():
    budgets = [official(2010 + at, 1.1 * value) for at, value in enumerate([*OUTTURNS, 200])]
    revisions = [
        official(2010 + at, value, f"{2010 + at}-11", "revision")
        for at, value in enumerate(OUTTURNS)
    ]
    plain, revised = blended(budgets), blended(budgets + revisions)
    assert point_forecast(revised, 1).point == approx(point_forecast(plain, 1).point)
    assert point_forecast(revised.until(2015), 2).point == approx(
        point_forecast(plain.until(2015), 2).point
    )
    alone = point_forecast(LineSpec(line(OUTTURNS[:6])), 2).point
    assert np.isclose(point_forecast(revised.until(2015), 2).point, alone).tolist() == [False, True]


def test_a_participants_entry_is_not_official():
    result = point_forecast(blended([official(2018, 900, kind="entry")]), 1)
    assert result.point == approx(point_forecast(LineSpec(line(OUTTURNS)), 1).point)
    assert "no official forecast" in result.fit.notes[-1]
