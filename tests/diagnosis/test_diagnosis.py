import numpy as np
import pytest
from pytest import approx
from statsmodels.tsa.seasonal import seasonal_decompose

from forecasting.analysis.diagnosis import patterns, significance
from forecasting.analysis.diagnosis.suggestions import suggestions
from forecasting.engine.prepare import prepare
from forecasting.methods.seasonality import seasonal_indices
from forecasting.project.demos import demo_named
from tests.helpers import SEASON, event, seasonal, series, wage_tax


def history(values, start="2010-01", events=()):
    return prepare(series(values, start), tuple(events)).history


def found(line, events=(), threshold=0.1):
    code, made = line.calendar.code, suggestions(line, tuple(events), threshold)
    return [(s.kind, code(s.period), *([code(s.end)] if s.end else [])) for s in made]


def test_statistics_agree_with_r(r_values):
    values = wage_tax().values
    names = ("adf_trend_1_lag", "phillips_perron_z_tau_trend_4_lags", "kpss_trend_4_lags")
    statistics = [test.statistic for test in significance.unit_root_tests(values)]
    assert statistics == approx([r_values[name] for name in names], rel=1e-3)
    changes = np.diff(values)
    box = significance.ljung_box(changes[12:] - changes[:-12], 24)
    assert box.statistic == approx(r_values["ljung_box_24_lags_on_both_differences"])


def test_bartletts_statistic_for_a_pure_cycle():
    """All the variance is at the 11th of 51 frequencies, so the largest gap is 1 − 11/51."""
    found = significance.bartlett(np.cos(2 * np.pi * 10 * np.arange(100) / 100))
    assert found.statistic == approx(50**0.5 * 40 / 51)
    assert found.rejects
    assert not significance.bartlett(np.random.default_rng(0).normal(size=100)).rejects


@pytest.mark.parametrize("form", ["additive", "multiplicative"])
def test_seasonal_indices_agree_with_statsmodels(form):
    expected = seasonal_decompose(seasonal(65), form, period=12).seasonal[:12]
    assert seasonal_indices(seasonal(65), 12, form == "multiplicative") == approx(expected)


def test_the_form_of_seasonality_and_the_transform():
    growing = 100 * 1.02 ** np.arange(120) * (1 + np.resize(SEASON, 120) / 50)
    noise = np.random.default_rng(0).normal(100, 5, 120)
    assert [patterns.decompose(history(v)).form for v in (seasonal(120), growing, noise)] == [
        "additive", "multiplicative", "none",
    ]  # fmt: skip
    assert [patterns.split_sample(history(v)).transform for v in (seasonal(120), growing)] == [
        "none",
        "log",
    ]


def test_lmape_by_arithmetic():
    """The line through 10, 14, 12 is 11, 12, 13."""
    assert patterns.lmape(np.array([10, 14, 12.0])) == approx((1 / 10 + 2 / 14 + 1 / 12) / 3 * 100)


def test_yearly_suggestions_follow_the_threshold():
    values = series([100, 103, 106, 109, 140, 115, 118, 121, 160, 163, 166], "2010")
    assert found(values) == [("one-off", "2014"), ("step", "2018")]
    assert found(values, threshold=0.4) == []
    assert found(series(100 * 1.15 ** np.arange(9), "2010")) == []


def test_half_the_threshold_is_enough_only_on_a_smooth_line():
    """2016 is 9 above a slope of 3, which is 7% of its outturn of 127."""
    smooth = [100, 103, 107, 109, 112, 115, 127, 130, 134, 136]
    rough = [100, 108, 106, 114, 111, 115, 127, 124, 133, 131]
    assert found(series(smooth, "2010")) == [("step", "2016")]
    assert found(series(smooth, "2010"), threshold=0.15) == []
    assert found(series(rough, "2010")) == []


def test_monthly_suggestions_name_each_kind():
    values, since = seasonal(120), np.arange(120)
    values += (
        25 * (since == 30) + 25 * (since >= 50) + 40 * (since >= 70) * 0.7 ** np.abs(since - 70)
    )
    values[[100, 102]] += [-30, 28]
    expected = [
        ("one-off", "2012-07"),
        ("step", "2014-03"),
        ("fading", "2015-11"),
        ("delay", "2018-05", "2018-07"),
    ]
    assert found(series(values, "2010-01")) == expected
    assert found(series(values, "2010-01"), [event("2012-07", "one-off")]) == expected[1:]
    assert found(series(seasonal(120), "2010-01")) == []


def test_philadelphias_known_events_are_found():
    birt, sales = (
        demo_named("philadelphia_monthly").project().line(name).series
        for name in ("BIRT", "Sales Tax")
    )
    assert ("delay", "2020-04", "2020-07") in found(birt)
    steps = [when for kind, when, *_ in found(sales) if kind == "step"]
    assert [sales.calendar.fiscal_year(sales.calendar.locate(when)) for when in steps] == [
        2010,
        2015,
    ]
    assert ("step", steps[1]) in found(sales, [event(steps[0], "step", "Sales Tax")])
