"""Ordinary things that go wrong in forecasting tools, followed from the file to the result."""

import numpy as np
import pytest
from pytest import approx

from forecasting.diagnosis.suggestions import suggestions
from forecasting.engine.central import one_step_errors
from forecasting.microsim.population import Population, Records
from forecasting.microsim.setup import Microsim
from forecasting.microsim.simulation import revenues
from forecasting.microsim.tax_law import Law
from forecasting.reading.grids.upload import Upload
from forecasting.reading.meaning.microdata import read_records
from forecasting.views.diagnostic_views import residual_views
from tests.helpers import run, seasonal, series, task

AIRLINE = {"order": "0,1,1", "seasonal": "0,1,1"}


def long_table(name, values, first=2020):
    rows = (f"{name},{year},{value}\n" for year, value in enumerate(values, first))
    return "series,period,value\n" + "".join(rows)


def test_month_start_actuals_meet_a_month_end_budget(write):
    actual = write("date,VAT\n2024-01-01,100\n2024-02-01,200\n2024-03-01,400")
    budget = write("date,VAT\n31/01/2024,99\n29/02/2024,198\n31/03/2024,394", "budget.csv")
    table = run("accuracy", actual, "--official", budget, "--method", "naive").table
    (row,) = table[table["forecaster"] == "official"].itertuples()
    assert (row.n, row.me) == (3, approx((1 + 2 + 6) / 3))


def test_a_differenced_models_first_periods_are_not_scored_or_charted():
    job, lost = task(1000 + seasonal(), "arima", start="2010-01", **AIRLINE), 1 + 12
    for errors in (one_step_errors(job), residual_views(job)[0][0].traces[0].y):
        assert np.isnan(errors).tolist() == [True] * lost + [False] * (72 - lost)
        assert (
            np.nanmax(np.abs(errors)) < 20
        )  # the noise is 2; a start from zero would miss by 1,100


def test_a_differenced_models_first_periods_are_not_flagged():
    values = 1000 + seasonal()
    values[40] += 200
    found = suggestions(series(values, "2010-01"), (), 0.1)
    assert [item.period for item in found] == [2010 * 12 + 40]


def test_falling_receipts_stop_at_zero_bands_and_all(write):
    file = write(long_table("VAT", [100, 82, 61, 43, 22]))
    table = run("forecast", file, "--horizon", 3, "--method", "trend").table
    assert table["forecast"].tolist() == approx([61.6 - 3 * 19.5, 0, 0])
    assert table[["lo80", "lo95"]].min(axis=None) == 0


@pytest.mark.parametrize(("name", "mape"), [("VAT", 100 * 20 / 100), ("Balance", np.nan)])
def test_mape_skips_zero_outturns_and_a_balance_has_none(write, name, mape):
    actual = write(long_table(name, [0, 0, 100]))
    budget = write(long_table(name, [5, 5, 80]), "budget.csv")
    table = run("accuracy", actual, "--official", budget, "--method", "naive").table
    (row,) = table[table["forecaster"] == "official"].itertuples()
    assert (row.n, row.mae, row.mape) == approx((3, (5 + 5 + 20) / 3, mape), nan_ok=True)


@pytest.mark.parametrize(("name", "mape"), [("VAT", 100 * 100 / 100), ("Balance", np.nan)])
def test_a_backtests_mape_does_the_same(write, name, mape):
    file = write(long_table(name, [10, 10, 0, 0, 100]))
    (row,) = run("backtest", file, "--horizon", 1, "--method", "naive").table.itertuples()
    assert (row.n, row.mae, row.mape) == approx((3, (10 + 0 + 100) / 3, mape), nan_ok=True)


def test_one_tax_record_corrected_among_60000_changes_the_revenue():
    law = Law(brackets=[{"lower": 0, "rate": 10}])
    setup = Microsim(incomes=[{"column": "pay"}], baseline=law, reform=law, years=0)
    rows = [f"{number},1000" for number in range(60_000)]

    def revenue():
        file = Upload("returns.csv", "\n".join(["id,pay", *rows]).encode())
        return revenues(Population(Records(read_records(file)), setup))[0][0].baseline

    assert revenue() == approx(60_000 * 100, abs=0.01)
    rows[31_337] = "31337,1500"
    assert revenue() == approx(60_000 * 100 + 50, abs=0.01)


def test_the_commands_say_that_zero_outturns_were_left_out(write):
    file = write(
        "period,Grant\n" + "".join(f"{2010 + n},{100 * (n % 3 == 2)}\n" for n in range(12))
    )
    official = write("series,period,value\nGrant,2019,10\nGrant,2021,90\n", "official.csv")
    for command in (("backtest", file), ("accuracy", file, "--official", official)):
        said = run(*command, "--method", "naive").stderr
        assert "zero are left out of the percentage errors of “Grant”" in said
