"""Ordinary situations in which a figure or a file could go wrong without a word."""

import numpy as np
import pytest
from pytest import approx

import forecasting
from forecasting import FiscastError, FiscastWarning
from forecasting.budget.reforms import with_measures
from forecasting.budget.totals import budget_by_year
from forecasting.core.overrides import Override
from forecasting.engine.forecast import forecast
from forecasting.methods.contract import Fit
from forecasting.methods.registry import make_method
from forecasting.project.document import Choice
from forecasting.project.plans import Scenario
from forecasting.views.event_views import build_up_chart
from tests.helpers import event, project, series, task
from tests.reading.files import workbook

VAT = "year,VAT\n2017,1100\n2018,1190\n2019,1260\n2020,1310\n"


def test_an_override_is_met_in_a_year_with_a_gap():
    line = series([100] * 50 + [np.nan] + [100] * 3, "2020-01", side="revenue")
    found = project(line, overrides=[Override(series="VAT", year=2024, value=1500, reason="Deal")])
    assert budget_by_year(found, 0).figures["VAT"].points == approx([1500])


def test_two_equal_percentage_measures_compound():
    rise = event("2013", "step", amount=10, percent=True)
    found = project(series([100] * 3, side="revenue"), choices={"VAT": Choice(method="naive")})
    twice = Scenario(name="Twice", measures=(rise, rise))
    assert budget_by_year(found, 1, twice).figures["VAT"].points == approx([100 * 1.1 * 1.1])


def test_the_waterfall_of_an_abolished_tax_ends_at_nil():
    ended = task([100] * 3, "naive", [event("2013", "step", amount=-100, percent=True)])
    bars = build_up_chart(forecast(ended, 1), "2013").traces
    assert [bar.y[0] for bar in bars] == approx([100, -100, 0])


def test_a_reform_cannot_take_the_baselines_name():
    cut = event("2013", "step", amount=-10)
    with pytest.raises(FiscastError, match="baseline keeps that name"):
        with_measures(project(series([100] * 3)), "Baseline", [cut])


@pytest.mark.parametrize("settings", [{}, {"assessment_ratio": 100}])
def test_a_percentage_setting_is_varied_by_a_point(settings):
    tried = make_method("rate-base", settings).variations(None, Fit(np.zeros(1))).values()
    assert {method.assessment_ratio for method in tried} == {99, 100, 101}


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


def test_outturns_of_another_frequency_are_not_dropped_silently(write):
    rows = [f"VAT,{year},Actual,{year - 1900}" for year in range(2018, 2023)]
    rows += [f"VAT,2023-{month:02},Provisional,{month}" for month in range(1, 13)]
    with pytest.warns(FiscastWarning, match="Skipped the monthly outturns of “VAT”"):
        forecasting.read(write("series,period,status,value\n" + "\n".join(rows)))


@pytest.mark.parametrize(
    ("role", "columns"), [("official", "series;period;value"), ("events", "series;period;amount")]
)
def test_a_guess_at_a_number_is_reported_in_any_file(write, role, columns):
    rows = [f"{columns};kind", "VAT;2021;1200;step", "VAT;2022;1.250;step", "VAT;2023;1300;step"]
    file = write("\n".join(rows), "second.csv")
    with pytest.warns(FiscastWarning, match=r"1\.250"):
        forecasting.report(write(VAT), file.with_suffix(".html"), sections="method", **{role: file})
