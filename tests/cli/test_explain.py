"""`fiscast explain`, on budgets whose steps can be worked out by hand."""

import io

import pandas as pd
import pytest
from pytest import approx

from forecasting.api.base import document_in
from forecasting.storage.exchange import export_project
from tests.api.budgets import figures, indebted
from tests.helpers import run


@pytest.fixture
def file(write):
    project = indebted().add_measure("Reform", "VAT", "2025", 30)
    return write(export_project(document_in(project)).decode(), "plain.json")


def steps(file, series, period, *options):
    """Those that are not nil."""
    result = run("explain", file, "--series", series, "--period", period, *options)
    assert result.exit_code == 0, result.stderr
    table = pd.read_csv(io.StringIO(result.stdout))
    assert list(table) == ["step", "amount"]
    assert table["step"].iloc[[0, -1]].tolist() == ["previous", "result"]
    assert table["amount"].iloc[:-1].sum() == approx(table["amount"].iloc[-1], rel=1e-12)
    return {step: amount for step, amount in table.to_numpy() if abs(amount) > 1e-6}


@pytest.mark.parametrize(
    ("asked", "previous", "moves"),
    [
        (["VAT", 2025], 500, {"trend": 20}),
        (["VAT", 2024], 480, {"outturns": 20}),
        (["VAT", 2034], 680, {"trend": 20}),
        (["VAT", 2025, "--scenario", "Reform"], 500, {"trend": 20, "measures": 30}),
        (["Total revenue", 2025], 560, {"VAT": 20, "Fees": 2}),
        (["Total revenue", 2025, "--by", "cause"], 560, {"trend": 22}),
        (["Balance", 2025], -140, {"Total revenue": 22, "Total expenditure": -10}),
        (["Debt", 2025], 2000, {"deficit": 128}),
        (["Interest", 2026], 100, {"debt": 6.4}),
    ],
)
def test_the_steps_lead_from_the_year_before(file, asked, previous, moves):
    result = previous + sum(moves.values())
    assert steps(file, *asked) == approx({"previous": previous, **moves, "result": result})


def test_a_plain_table_is_explained(write):
    file = write(figures().to_csv(index=False))
    found = steps(file, "Wages", 2025, "--method", "average-difference")
    assert found == approx({"previous": 600, "trend": 10, "result": 610})


@pytest.mark.parametrize(
    ("series", "period", "said"),
    [
        ("VTA", 2025, "“VTA”"),
        ("VAT", 1990, "no figure for 1990"),
        ("VAT", 2200, "from 1 to 49"),
        ("VAT", "soon", "soon"),
    ],
)
def test_bad_input_is_refused_in_words(file, series, period, said):
    result = run("explain", file, "--series", series, "--period", period)
    assert (result.exit_code, result.stdout) == (2, "")
    assert said in result.stderr
