import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from forecasting import FiscastError
from forecasting.microsim.income_tax import assess
from forecasting.microsim.made_up import made_up_records, made_up_setup
from forecasting.microsim.population import Population, Records
from forecasting.microsim.setup import Microsim
from forecasting.microsim.simulation import Year, revenues, sampling_error
from forecasting.microsim.tax_law import Law
from forecasting.microsim.taxpayers import Taxpayers
from forecasting.model.results import evaluate
from forecasting.project.reforms import reform_measures, with_measures
from forecasting.reading.grids.upload import Upload
from forecasting.reading.meaning.microdata import amounts, read_records
from tests.helpers import project, series

LAW = Law(
    brackets=[{"lower": 0, "rate": 10}, {"lower": 10_000, "rate": 30}],
    allowances=[{"amount": 5000}, {"amount": 1000, "per": "kids"}],
    deductions=[{"column": "gifts", "share": 50, "cap": 800}],
    credits=[
        {"amount": 600, "refundable": True, "withdrawn_from": 8000, "withdrawal": 10},
        {"amount": 200, "per": "kids"},
    ],
    contributions=[{"on": "pay", "rate": 5, "ceiling": 20_000, "deductible": True}, {"flat": 50}],
)


def by_hand(pay, kids, gifts):
    contribution = 0.05 * min(max(pay, 0), 20_000)
    taxable = max(pay - 5000 - 1000 * kids - min(gifts / 2, 800) - contribution, 0)
    tax = 0.1 * taxable if taxable < 10_000 else 1000 + 0.3 * (taxable - 10_000)
    return (
        max(tax - 200 * kids, 0)
        - max(600 - 0.1 * max(pay - 8000, 0), 0)
        + contribution
        + (50 if pay > 0 else 0)
    )


def flat(rate):
    return Law(brackets=[{"lower": 0, "rate": rate}])


def people(table, **setup):
    given = {
        "incomes": [{"column": "pay"}],
        "baseline": flat(10),
        "reform": flat(20),
        "years": 0,
    } | setup
    return Population(Records(pd.DataFrame(table)), Microsim(**given))


def test_taxpayers_worked_out_by_arithmetic():
    """30,000 less 7,000, 800 and 1,000 is 21,200; its tax is 4,360; less 400, plus 1,050."""
    columns = {
        "pay": np.array([30_000, 4000.0]),
        "kids": np.array([2, 1.0]),
        "gifts": np.array([5000, 0.0]),
    }
    assert assess(LAW, Taxpayers(columns, ("pay",)))[0] == approx([5010, -600 + 200 + 50])


@given(
    st.lists(
        st.tuples(st.integers(-1000, 90_000), st.integers(0, 4), st.integers(0, 4000)), min_size=1
    )
)
def test_the_law_agrees_with_a_plain_loop(rows):
    columns = dict(zip(("pay", "kids", "gifts"), np.array(rows, float).T, strict=True))
    assert assess(LAW, Taxpayers(columns, ("pay",)))[0] == approx(
        [by_hand(*row) for row in rows], abs=1e-6
    )


def test_ageing_indexation_and_calibration():
    law = flat(10).but(allowances=[{"amount": 100}], indexation=10)
    setup = {
        "incomes": [{"column": "pay", "growth": 20}],
        "years": 1,
        "taxpayer_growth": 50,
        "collections": 90,
    }
    results, factor = revenues(people({"pay": [600], "w": [2]}, weight="w", baseline=law, **setup))
    assert (factor, results[0].baseline, results[1].baseline) == approx(
        (0.9, 90, 0.9 * 3 * 0.1 * (720 - 110))
    )


def test_targets_and_transitions_reweight_by_status():
    table = {"pay": [1] * 4, "w": [30, 30, 20, 20], "now": list("aabb"), "before": list("aaab")}
    base = {"weight": "w", "status": "now", "earlier_status": "before", "year": 2020}
    (move,) = people(table, **base).estimated_transitions()
    assert (move.origin, move.destination, move.chance) == ("a", "b", 25)
    assert people(table, **base, transitions=[move]).weights(1) == approx([22.5, 22.5, 27.5, 27.5])
    targets = [{"year": 2021, "status": "b", "count": 80}, {"year": 2021, "count": 200}]
    assert people(table, **base, targets=targets).weights(2) == approx([60, 60, 40, 40])


@pytest.mark.parametrize(
    "answers", [["yes", "no"], ["Oui", "non"], ["sí", "no"], ["sim", "NÃO"], ["1.0", "0.0"]]
)
def test_non_filers_and_behaviour(answers):
    table = {"pay": [1000, 1000], "files": answers}
    (drawn,), _ = revenues(people(table, filer="files", drawn_in=25))
    assert (drawn.baseline, drawn.reform) == approx((100, 250))
    (responding,), _ = revenues(people(table, elasticity=0.5))
    assert responding.reform == approx(400 * (0.8 / 0.9) ** 0.5)


def test_sampling_error_by_strata():
    values = np.array([1, 3, 10, 14, 18.0])
    assert sampling_error(values, np.array([0, 0, 1, 1, 1])) == approx((2 * 2 + 3 * 16) ** 0.5)
    assert sampling_error(values, np.zeros(5, int)) == approx(5**0.5 * values.std(ddof=1))


def test_winners_losers_and_rates_by_decile_and_group():
    reform = flat(20).but(allowances=[{"amount": 25.25}])
    year = Year(
        people({"pay": np.arange(1.0, 101), "town": ["Big"] * 97 + ["Tiny"] * 3}, reform=reform), 0
    )
    deciles = year.distribution(None)
    assert (deciles["Winners, %"].tolist(), deciles["Losers, %"].tolist()) == (
        [100] * 5 + [0] * 5,
        [0] * 5 + [100] * 5,
    )
    top = deciles.iloc[-1]
    assert (top["Marginal rate after, %"], top["Average rate after, %"]) == approx(
        (20, 20 * (95.5 - 25.25) / 95.5)
    )
    assert year.distribution("town")["town"].tolist() == ["Big"]


def test_bad_weights_and_brackets_are_refused_by_place():
    with pytest.raises(FiscastError, match="Row 3 and 1 more: the weight"):
        revenues(people({"pay": [1, 2, 3], "w": [1, -2, None]}, weight="w"))
    with pytest.raises(FiscastError, match="Bracket 2 overlaps bracket 1"):
        Law.of(brackets=[{"lower": 0, "upper": 500, "rate": 5}, {"lower": 400, "rate": 9}])


def test_records_in_local_style_and_no_message_quotes_one():
    table = read_records(
        Upload("r.csv", "Poids;Salaire;Nom\n1,5;1.250;Secret\n2;980;Also".encode("cp1252"))
    )
    assert amounts(table, "Salaire").tolist() == [1250, 980]
    with pytest.raises(FiscastError, match="Row 2 and 1 more") as refusal:
        amounts(table, "Nom")
    assert "Secret" not in str(refusal.value)


def test_a_reforms_yield_reaches_a_scenario_once():
    results, _ = revenues(Population(Records(made_up_records(2000)), made_up_setup(2011)))
    town = project(series([500, 500], side="revenue", unit="USD million"))
    for _ in range(2):
        town = with_measures(town, "Reform", reform_measures(town, "VAT", results))
    base, reformed = (
        evaluate(town, s).figure("VAT").point for s in (None, town.scenario("Reform"))
    )
    assert reformed - base == approx([result.change / 1e6 for result in results[1:]])
