import numpy as np
import pytest
from pytest import approx

from forecasting.model.results import evaluate
from forecasting.project.plans import Scenario
from tests.model.countries import ahead, flat, line, override, shock

PAY = [{"name": "Pay", "value": 10}, {"name": "Staff", "value": 2}]
PRICES = line("Prices", "driver", 100 * 1.05 ** np.arange(9), unit="index", nature="rate")
PUPILS = line("Pupils", "driver", [50, 50, 50, 50, 50, 55, 60, 45], unit="pupils", nature="rate")


def services(price, volume, *lines, **fields):
    choice = {"method": "price-volume", "settings": {"price": price, "volume": volume}}
    return flat(PRICES, PUPILS, *lines, choices={"Services": choice}, assumptions=PAY, **fields)


def test_assumptions_compound_and_a_scenario_changes_them():
    project = services("Pay", "Staff")
    assert ahead(project)["Services"] == approx(400 * (1.1 * 1.02) ** np.arange(4))
    freeze = Scenario(name="Freeze", assumptions={"Pay": 0})
    assert ahead(project, freeze)["Services"] == approx(400 * 1.02 ** np.arange(4))


def test_drivers_multiply_and_a_scenario_changes_them():
    project = services("Prices", "Pupils")
    expected = 8 * 1.05 ** np.arange(4) * [50, 55, 60, 45]
    assert ahead(project)["Services"] == approx(expected)
    more = Scenario(name="More", paths=[override("Pupils", 2026, 90)])
    assert ahead(project, more)["Services"] == approx(expected * [1, 1, 1.5, 1])
    assert ahead(project, shock(inflation=5))["Services"][1] == approx(440 * 1.1)


def test_a_driver_and_an_assumption_together():
    assert ahead(services("Prices", "Staff"))["Services"][2] == approx(400 * (1.05 * 1.02) ** 2)


def test_each_month_grows_on_the_same_month_a_year_before():
    months = [10, 10, 10, 10, 10, 10, 10, 10, 10, 10, 10, 20]
    monthly = line("Services", "expenditure", months * 2 + [12] * 6, "2022-01")
    tax = line("Tax", "revenue", [40] * 30, "2022-01")
    rows = ahead(services("Pay", None, monthly, tax, without=["Interest"]))
    assert rows["Services"][:2] == approx([72 + 77, (72 + 77) * 1.1])


@pytest.mark.parametrize(("price", "said"), [(None, "needs a price"), ("Wage", "no series “Wage”")])
def test_a_missing_factor_is_named(price, said):
    assert said in evaluate(services(price, None)).failed["Services"]
