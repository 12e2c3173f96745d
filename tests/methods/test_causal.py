import numpy as np
import pytest
import statsmodels.api as sm
from pytest import approx

from forecasting import FiscastError
from forecasting.analysis.diagnosis import relation
from forecasting.core.overrides import Override
from forecasting.engine.backtest import backtest
from forecasting.engine.forecast import forecast
from forecasting.engine.points import fitting_history
from forecasting.project.plans import Scenario
from tests.helpers import event, project, run, series, spec_for

GDP = 1000 * np.cumprod([1, 1.03, 1.06, 1.02, 1.08, 1.01, 1.05, 1.07, 1.02, 1.04, 1.1, 1.05])


def job(
    values,
    method,
    drivers=None,
    events=(),
    scenario=None,
    start="2010",
    true_drivers=False,
    **settings,
):
    given = [
        series(v, start, name, side="driver") if isinstance(v, list | np.ndarray) else v
        for name, v in (drivers or {"GDP": GDP}).items()
    ]
    choice = {
        "method": method,
        "settings": {"driver": "GDP"} | settings,
        "true_drivers": true_drivers,
    }
    return spec_for(
        project(series(values, start), *given, events=events, choices={"VAT": choice}),
        "VAT",
        scenario,
    )


def ahead(*arguments, **options):
    return forecast(job(*arguments, **options), 2).point


@pytest.mark.parametrize("settings", [{}, {"form": "growth-rates"}, {"anchor": False}])
def test_an_exact_elasticity_is_recovered(settings):
    assert ahead(0.02 * GDP[:10] ** 1.3, "elasticity", **settings) == approx(0.02 * GDP[10:] ** 1.3)


def test_an_assumed_elasticity_is_one_unless_given():
    assert ahead([50] * 10, "elasticity", form="assumed") == approx([55, 57.75])
    assert ahead([50] * 10, "elasticity", elasticity=2) == approx([60, 66])


def test_deflating_and_returning_to_current_prices():
    prices = 100 * 1.1 ** np.arange(12)
    tax, drivers = prices * 0.02 * GDP**1.3, {"GDP": GDP * prices, "CPI": prices}
    assert ahead(tax[:10], "elasticity", drivers, deflator="CPI") == approx(tax[10:])


@pytest.mark.parametrize("measures", ["proportional", "dummies", "interactions"])
def test_a_rate_rise_is_kept_out_of_the_elasticity(measures):
    tax = np.where(np.arange(12) < 5, 0.10, 0.12) * GDP
    tags = [event("2015", "step", amount=0.02 * GDP[5], policy=True)]
    assert ahead(tax[:10], "elasticity", events=tags, measures=measures) == approx(tax[10:])
    assert ahead(tax[:10], "elasticity")[0] > 1.02 * tax[10]


def test_regression_agrees_with_statsmodels():
    random = np.random.default_rng(0)
    gdp, people = 100 + random.normal(1, 1, (2, 42)).cumsum(axis=1)
    tax = (3 * gdp + people + random.normal(size=42))[:40]
    design = np.column_stack(
        [
            gdp,
            np.roll(gdp, 1),
            people,
            np.roll(people, 1),
            np.arange(42),
            np.eye(4)[np.arange(42) % 4],
        ]
    )
    expected = sm.OLS(tax[1:], design[1:40]).fit().get_prediction(design[40:])
    settings = {"driver": ["GDP", "People"], "lags": 1, "trend": True, "bands": "model"}
    found = forecast(
        job(tax, "regression", {"GDP": gdp, "People": people}, start="2010-Q1", **settings), 2
    )
    assert np.column_stack(found.band(95)) == approx(expected.conf_int(obs=True))


def test_lees_property_tax():
    levy = GDP * 0.25 * 0.04
    assert ahead(0.95 * levy[:10], "rate-base", rate=4, assessment_ratio=25) == approx(
        0.95 * levy[10:]
    )
    assert ahead(0.95 * levy[:10], "rate-base", rate=5, past_rate=4, assessment_ratio=25) == approx(
        0.95 * 1.25 * levy[10:]
    )
    assert ahead(levy[:10], "rate-base") == approx(levy[10:])


def test_a_payment_lag_from_accrual_to_cash():
    expected = 0.3 * (0.6 * GDP[10:] + 0.4 * GDP[9:11])
    assert ahead([300] * 10, "rate-base", rate=30, collection=100, paid_same_year=60) == approx(
        expected
    )


def test_a_yearly_line_takes_a_quarterly_driver():
    quarters = series(np.repeat(GDP, 4) * np.resize([0.2, 0.3, 0.1, 0.4], 48), "2010-Q1", "GDP")
    assert ahead(0.1 * GDP[:10], "elasticity", {"GDP": quarters}) == approx(0.1 * GDP[10:])


def test_a_forecast_driver_widens_the_band_and_a_given_path_does_not():
    tax = 0.1 * GDP[:10] * np.resize([1, 1.004], 10)
    path = Scenario(
        name="Path", paths=(Override(series="GDP", year=2020, value=GDP[10], reason="Plan"),)
    )
    jobs = (
        job(tax, "elasticity"),
        job(tax, "elasticity", {"GDP": GDP[:10]}, scenario=path),
        job(tax, "elasticity", {"GDP": GDP[:10]}),
    )
    given, set_by_hand, forecast_too = (np.ptp(forecast(each, 1).band(80)) for each in jobs)
    assert set_by_hand == approx(given, rel=1e-3)
    assert forecast_too > 2 * given


def test_backtests_use_later_driver_values_only_when_asked():
    misses = [
        np.nanmean(np.abs(backtest(job(0.1 * GDP, "elasticity", true_drivers=t), 1).errors))
        for t in (True, False)
    ]
    assert misses[0] < 1e-6 < 1 < misses[1]


def test_a_series_cannot_drive_itself():
    with pytest.raises(FiscastError, match="VAT → VAT"):
        job(GDP, "elasticity", driver="VAT")


def test_drivers_on_the_command_line(write):
    files = [
        write(
            "period,X\n".replace("X", name)
            + "".join(f"{y},{v}\n" for y, v in enumerate(values, 2010)),
            f"{name}.csv",
        )
        for name, values in (("VAT", 0.1 * GDP[:10]), ("GDP", GDP))
    ]
    options = files[0], "--drivers", files[1], "--method", "elasticity", "--set", "driver=GDP"
    result = run("forecast", *options, "--horizon", 2)
    assert (result.exit_code, result.table["forecast"].tolist()) == (0, approx(0.1 * GDP[10:]))
    assert "did not use the drivers' true later values" in run("backtest", *options).stderr


def test_elasticity_and_buoyancy_with_intervals_and_the_warning():
    random = np.random.default_rng(2)
    base = 1000 * np.exp(random.normal(0.04, 0.03, 40).cumsum())
    tax = np.where(np.arange(40) < 20, 0.10, 0.13) * base * np.exp(random.normal(0, 0.01, 40))
    tagged = job(
        tax,
        "elasticity",
        {"GDP": base},
        [event("2030", "step", amount=0.03 * base[20], policy=True)],
    )
    elasticity, buoyancy = relation.elasticity_and_buoyancy(
        tagged.method, fitting_history(tagged), tax
    )
    theirs = sm.OLS(np.log(tax), sm.add_constant(np.log(base))).fit(
        cov_type="HAC", cov_kwds={"maxlags": 3, "use_correction": True}, use_t=True
    )
    assert buoyancy == approx((theirs.params[1], *theirs.conf_int()[1]))
    assert elasticity.estimate == approx(1, abs=0.02) != buoyancy.estimate
    unrelated = job(
        50 * np.exp(random.normal(0.04, 0.05, 40).cumsum()), "elasticity", {"GDP": base}
    )
    assert [
        relation.spuriousness(t.method, fitting_history(t)).possible for t in (tagged, unrelated)
    ] == [False, True]


def test_the_joint_test_of_the_seasons():
    random = np.random.default_rng(0)
    gdp = 100 + random.normal(1, 1, 40).cumsum()
    tax = gdp + np.resize([0, 1, 0, -1], 40) + random.normal(size=40)
    spec = job(tax, "regression", {"GDP": gdp}, start="2010-Q1")
    history = fitting_history(spec)
    seasonal = relation.coefficients(spec.method.design(history, 0), history)[2]
    full, bare = (
        sm.OLS(tax, np.column_stack([gdp, c])).fit()
        for c in (np.eye(4)[np.arange(40) % 4], np.ones(40))
    )
    assert (seasonal.statistic, seasonal.p_value) == approx(full.compare_f_test(bare)[:2])
