"""A corrected file of records gives a new result."""

from pytest import approx

from forecasting.microsim.population import Population, Records
from forecasting.microsim.setup import Microsim
from forecasting.microsim.simulation import revenues
from forecasting.microsim.tax_law import Law
from forecasting.reading.grids.upload import Upload
from forecasting.reading.meaning.microdata import read_records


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
