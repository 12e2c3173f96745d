"""Outturns meet the forecasts of the same period, however each is dated."""

from pytest import approx

from tests.helpers import run


def test_month_start_actuals_meet_a_month_end_budget(write):
    actual = write("date,VAT\n2024-01-01,100\n2024-02-01,200\n2024-03-01,400")
    budget = write("date,VAT\n31/01/2024,99\n29/02/2024,198\n31/03/2024,394", "budget.csv")
    table = run("accuracy", actual, "--official", budget, "--method", "naive").table
    (row,) = table[table["forecaster"] == "official"].itertuples()
    assert (row.n, row.me) == (3, approx((1 + 2 + 6) / 3))
