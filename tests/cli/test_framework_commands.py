import io

import pandas as pd
import pytest
from pytest import approx

import forecasting
from forecasting.storage.exchange import export_project
from tests.helpers import run
from tests.model.countries import growing


@pytest.fixture
def file(write):
    return write(export_project(growing(monthly=True)).decode(), "country.json")


def test_interest_is_the_same_in_every_command(file):
    table = pd.read_csv(io.StringIO(run("framework", file).stdout))
    assert list(table)[:7] == ["row", "period", "status", "value", "lo80", "hi80", "percent_of_gdp"]
    interest = table[table["row"] == "interest"].set_index("period")["value"]
    months = run("forecast", file, "--totals", "--horizon", 18).table
    months = months[months["series"] == "Interest"]
    assert months["forecast"][-12:].sum() == approx(interest[2025])
    monitor = run("monitor", file).table.set_index("series")
    assert monitor.loc["Interest", "forecast"].tolist() == approx([interest[2024]] * 3)


def test_python_takes_the_commands_names(file):
    printed = pd.read_csv(io.StringIO(run("framework", file, "--shock", "growth=-2").stdout))
    for shock in ({"growth": -2}, "growth=-2"):
        assert forecasting.framework(file, shock=shock)["value"].tolist() == approx(
            printed["value"]
        )


def test_changes_between_two_plain_files(write):
    rows = "series,period,value,side\n" + "".join(
        f"VAT,{y},100,revenue\n" for y in range(2018, 2024)
    )
    old, new = write(rows, "old.csv"), write(rows + "VAT,2024,130,revenue\n", "new.csv")
    table = run("changes", old, new, "--method", "naive").table
    assert list(table) == ["series", "period", "cause", "amount"]
    moved = table[(table["series"] == "VAT") & (table["amount"] != 0)]
    assert moved[["period", "cause", "amount"]].to_numpy().tolist() == [
        [str(year), "outturns", 30] for year in range(2024, 2028)
    ]


@pytest.mark.parametrize(
    ("option", "value", "said"),
    [
        ("--shock", "grwth=-2", "shock “grwth”"),
        ("--shock", "growth=lots", "growth=-2"),
        ("--shock", "growth=nan", "growth=-2"),
        ("--shock", "growth=", "growth=-2"),
        ("--shock", "growth", "growth=-2"),
        ("--shock", "depreciation=-100", "above -100"),
        ("--years", 0, "from 1 to 49"),
        ("--years", 50, "from 1 to 49"),
        ("--scenario", "Boom", "scenario “Boom”"),
    ],
)
def test_bad_input_is_refused_in_words(file, option, value, said):
    result = run("framework", file, option, value)
    assert (result.exit_code, result.stdout) == (2, "")
    assert said in result.stderr


def test_changes_refuses_years_out_of_range(file):
    assert run("changes", file, file, "--years", -1).exit_code == 2
