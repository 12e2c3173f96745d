"""Percentage errors where an outturn is zero or the line is a balance."""

import numpy as np
import pytest
from pytest import approx

from tests.helpers import run
from tests.long_tables import long_table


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


def test_the_commands_say_that_zero_outturns_were_left_out(write):
    file = write(
        "period,Grant\n" + "".join(f"{2010 + n},{100 * (n % 3 == 2)}\n" for n in range(12))
    )
    official = write("series,period,value\nGrant,2019,10\nGrant,2021,90\n", "official.csv")
    for command in (("backtest", file), ("accuracy", file, "--official", official)):
        said = run(*command, "--method", "naive").stderr
        assert "zero are left out of the percentage errors of “Grant”" in said
