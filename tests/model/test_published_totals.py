"""Our totals against those that real files print. The figures were read off the files."""

import tomllib

import pytest

import forecasting
from tests.helpers import run, shared


@pytest.mark.parametrize(
    ("file", "options", "series", "year", "printed"),
    [
        ("france_insee_taxes.xlsx", {}, "Total revenue", "2023", 1218.4),
        ("uk_obr_300_years.xlsx", {"sheet": "Receipts (£m)"}, "Total revenue", "2023", 1_017_488),
        ("us_omb_receipts_by_source.xls", {}, "Total revenue", "2015", 3_249_886),
        ("philippines_cash_operations.xlsx", {}, "Total expenditure", "2024", 5_925_381),
        (
            "kenya_cbk_cumulative.csv",
            {"cumulative": True},
            "TOTAL RECURRENT EXPENDITURE",
            "2024",
            2_678_436,
        ),
    ],
)
def test_a_published_total_is_matched(file, options, series, year, printed):
    budget = forecasting.Project.read(shared(f"data/published/{file}"), **options).budget(1)
    (ours,) = budget.query("series == @series and period == @year")["value"]
    assert ours == pytest.approx(printed, rel=1e-4)


def test_the_cases_of_totals_hold(monkeypatch):
    folder = shared("cases/totals")
    monkeypatch.chdir(folder)
    for name, case in tomllib.loads((folder / "cases.toml").read_text(encoding="utf-8")).items():
        table = run(*case["run"].split()).table.set_index(["series", "period"])["forecast"]
        for series, period, low, high in case["figures"]:
            assert low <= table[series, period] <= high, name
