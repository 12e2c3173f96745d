"""Receipts are not forecast below zero."""

from pytest import approx

from tests.helpers import run
from tests.long_tables import long_table


def test_falling_receipts_stop_at_zero_bands_and_all(write):
    file = write(long_table("VAT", [100, 82, 61, 43, 22]))
    table = run("forecast", file, "--horizon", 3, "--method", "trend").table
    assert table["forecast"].tolist() == approx([61.6 - 3 * 19.5, 0, 0])
    assert table[["lo80", "lo95"]].min(axis=None) == 0
