"""Drivers, events and official forecasts given beside the data."""

import pytest

import forecasting
from forecasting import FiscastError, FiscastWarning
from tests.reading.files import workbook

VAT = "year,VAT\n2017,1100\n2018,1190\n2019,1260\n2020,1310\n"


def test_a_report_does_not_overwrite_its_official_forecasts(write, tmp_path):
    official = tmp_path / "official.xlsx"
    official.write_bytes(kept := workbook({"S": [["series", "period", "value"], ["VAT", 2020, 9]]}))
    with pytest.raises(FiscastError, match="overwrite its data"):
        forecasting.report(write(VAT), official, official=official)
    assert official.read_bytes() == kept


def test_a_driver_may_extend_a_series_but_not_replace_its_outturns(write):
    data = write(VAT)
    with pytest.raises(FiscastError, match=r"“rates\.csv” would change “VAT”"):
        forecasting.forecast(data, 1, drivers=write("year,VAT\n2019,15\n2020,15\n", "rates.csv"))
    later = write("year,VAT\n2020,1310\n2021,1400\n", "later.csv")
    assert forecasting.forecast(data, 1, method="naive", drivers=later)["forecast"][0] == 1400


@pytest.mark.parametrize(
    ("role", "columns"), [("official", "series;period;value"), ("events", "series;period;amount")]
)
def test_a_guess_at_a_number_is_reported_in_any_file(write, role, columns):
    rows = [f"{columns};kind", "VAT;2021;1200;step", "VAT;2022;1.250;step", "VAT;2023;1300;step"]
    kind = "step" if role == "events" else "budget"
    file = write("\n".join(rows).replace("step", kind), "second.csv")
    with pytest.warns(FiscastWarning, match=r"1\.250"):
        forecasting.report(write(VAT), file.with_suffix(".html"), sections="method", **{role: file})
