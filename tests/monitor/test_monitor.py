import json

import numpy as np
import pytest
from pytest import approx
from scipy.signal import lfilter

from forecasting.analysis.monitor import replay
from forecasting.analysis.monitor.year_so_far import monitor, month_of
from forecasting.core.official import OfficialForecast
from forecasting.engine.aggregation import YearlyModel, aggregate
from forecasting.methods.sarima import Orders
from forecasting.model.results import evaluate
from forecasting.views.monitor_views import warnings
from forecasting.views.tables import monitor_table
from tests.helpers import ROOT, SEASON, event, project, run, seasonal, series

MOULIN = json.loads(
    (ROOT / "tests/reference/temporal_aggregation.json").read_text(encoding="utf-8")
)
YEAR = SEASON + 100


def padded(values, length=3):
    return [*values, *[0] * (length - len(values))]


@pytest.mark.parametrize("row", MOULIN["models"], ids=lambda row: row["series"])
def test_moulins_yearly_models(row):
    monthly, expected = row["monthly"], row["annual"]
    ma = np.convolve([1, *monthly["ma"]], [1, *[0] * 11, monthly["seasonal_ma"]])[1:]
    orders = Orders(0, monthly["d"], 0, 0, monthly["seasonal_d"], 0, 12)
    found = aggregate(
        orders, np.array(monthly["ar"]), np.zeros(0), ma, monthly["constant"], monthly["variance"]
    )
    assert (found.constant, found.d, found.variance) == approx(
        (expected["constant"], expected["d"], expected["variance"]), 1e-5
    )
    assert padded(found.ar) + padded(found.ma) == approx(
        padded(expected["ar"]) + padded(expected["ma"]), abs=1e-5
    )


def test_aggregation_agrees_with_a_long_simulation():
    """Filtered by the derived model, simulated yearly totals are white noise of the derived variance."""
    ar, seasonal_ar, ma = np.array([0.5, 0.3]), np.array([0.4]), np.array([0.4, 0, 0, -0.3, -0.12])
    left = np.convolve(np.convolve([1, *-ar], [1, 0, 0, 0, -0.4]), [1, -1])
    shocks = np.random.default_rng(0).normal(0, 2, 400_000)
    quarters = lfilter([1], left, lfilter([1, *ma], [1], shocks) + 0.1)
    found = aggregate(Orders(2, 1, 1, 1, 0, 1, 4), ar, seasonal_ar, ma, 0.1, 4)
    changes = np.diff(quarters.reshape(-1, 4).sum(axis=1))
    noise = lfilter([1], [1, *found.ma], lfilter([1, *-found.ar], [1], changes) - found.constant)[
        100:
    ]
    assert noise.var() == approx(found.variance, rel=0.02)
    assert [abs(noise.mean()) / noise.std()] + [
        abs(np.corrcoef(noise[k:], noise[:-k])[0, 1]) for k in (1, 2, 3)
    ] == approx([0] * 4, abs=0.015)


def test_the_yearly_models_forecast_by_arithmetic():
    model = YearlyModel(3, np.array([0.5]), 1, np.zeros(0), 1)
    assert model.next_year(np.array([100, 104, 114.0])) == approx(114 + 3 + 0.5 * 10)


def town(values, events=(), budget=1200.0):
    lines = (
        series(values, "2010-01", side="revenue"),
        series([50] * len(values), "2010-01", "Pay", side="expenditure"),
    )
    rows = [
        OfficialForecast(series=name, period="2015", value=v)
        for name, v in (("VAT", budget), ("Pay", 540))
    ]
    return project(*lines, events=events, official=rows)


def test_position_profile_and_warnings():
    found = monitor(town(np.resize(YEAR, 64), budget=1500), 2015 * 12 + 3)
    positions, _ = found.positions("recommended", original=True)
    vat = positions["VAT"]
    assert (vat.to_date, vat.point, vat.profile) == approx((401, 1200, 1500 * 401 / 1200), 1e-3)
    assert vat.chance_of_missing > 0.95
    assert [(p.name, round(p.at_stake)) for p in warnings(found, positions)] == [
        ("VAT", 300),
        ("Pay", 60),
    ]
    assert positions["Balance"].budget == 960


@pytest.mark.parametrize("length", [64, 72])
@pytest.mark.parametrize("approach", ["cumulation", "aggregation", "recommended"])
def test_a_delay_within_the_year_is_no_shortfall(approach, length):
    values = np.resize(YEAR, 72)
    values[[63, 66]] += [-80, 80]
    found = monitor(
        town(values[:length], [event("2015-04", "delay", end="2015-07")]), 2015 * 12 + 3
    )
    vat = found.positions(approach, original=True)[0]["VAT"]
    assert (vat.point, vat.profile) == approx((1200, vat.to_date), 1e-3)


def test_a_delay_across_the_years_end_moves_both_years():
    moved = town(np.resize(YEAR, 64), [event("2015-12", "delay", end="2016-01", amount=30)])
    assert evaluate(moved, years=1).figure("VAT").point == approx([1170, 1230], 1e-3)
    assert monitor(moved, 2015 * 12 + 3).figures("aggregation")[0]["VAT"].point == approx(
        [1170], 1e-3
    )


def test_nothing_after_the_as_of_month_is_used():
    later = project(
        series(seasonal(84) * np.where(np.arange(84) < 64, 1, 5), "2010-01", side="revenue"),
        series([9] * 12, "2016-01", "New", side="revenue"),
        official=[OfficialForecast(series="VAT", period="2015", value=1, made="2015-05")],
    )
    then = project(series(seasonal(64), "2010-01", side="revenue"))
    assert monitor_table(monitor(later, 2015 * 12 + 3))[0].equals(
        monitor_table(monitor(then, 2015 * 12 + 3))[0]
    )


def test_a_replay_converges_and_is_scored():
    city = town(seasonal(72, noise=8))
    replayed = replay.replay(city, "Total revenue", [2015])
    own = replayed[replayed["approach"] == "cumulation"].set_index("done")
    assert own["high"][11] - own["low"][11] < (own["high"][1] - own["low"][1]) / 3
    outturn = seasonal(72, noise=8)[60:].sum()
    errors = replay.past_errors(monitor(city, month_of(city, None)), "Total revenue", replayed)
    assert errors.loc[6, ["cumulation", "official"]].tolist() == approx(
        [100 * abs(own["forecast"][6] / outturn - 1), 100 * (1 - 1200 / outturn)]
    )


def test_the_monitor_command():
    files = (
        ROOT / "data/philadelphia_monthly.csv",
        "--official",
        ROOT / "data/philadelphia_monthly_official.csv",
    )
    result = run("monitor", *files, "--as-of", "2018-12", "--fiscal-year-start", 7)
    assert result.stdout.startswith(
        "series,period,approach,to_date,forecast,lo80,hi80,lo95,hi95,official\n"
    )
    rows = result.table.set_index(["series", "approach"])
    assert (result.exit_code, set(rows["period"])) == (0, {"2019"})
    assert rows.loc[("Balance", "recommended"), "official"] == approx(
        rows.loc[("Total revenue", "recommended"), "official"]
        - rows.loc[("Total expenditure", "recommended"), "official"]
    )
    assert run("monitor", *files, "--as-of", "2030-01").exit_code == 2
