"""A view's sentence, axis and table are in one scale, and a sentence names the currency once."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from forecasting.analysis.series import SeriesStudy
from forecasting.core.words import joined
from forecasting.engine.points import fitting_history
from forecasting.views import (
    data_views,
    diagnostic_views,
    event_views,
    findings,
    forecast_views,
    framework_views,
)
from forecasting.views.briefing import Briefing, Exhibit
from forecasting.views.chart import waterfall
from forecasting.views.scaled_tables import scaled_table
from forecasting.views.scales import Scale
from tests.helpers import event, project, seasonal, series

# The same money, about EUR 150 billion a year, as three offices would type it.
TYPED = {"EUR": 1e8, "EUR thousand": 1e5, "EUR million": 100}


def line(unit, name="VAT", side="revenue", times=1.0):
    return series(times * TYPED[unit] * seasonal(66), "2015-01", name, unit=unit, side=side)


def naive(figures, events=()):
    document = project(figures, choices={"VAT": {"method": "naive"}}, events=events)
    return SeriesStudy.of(document, "VAT")


def drawn(chart, name):
    return np.asarray(next(trace for trace in chart.traces if trace.name == name).y)


@pytest.mark.parametrize("unit", TYPED)
def test_the_headline_views_say_the_same_billion_however_the_figures_were_typed(unit):
    lines = line(unit), line(unit, "Wages", "expenditure", 1.2)
    choices = {each.name: {"method": "naive"} for each in lines}
    briefing = Briefing.of(project(*lines, choices=choices))
    forecasts, in_year = briefing.line_view("VAT"), briefing.in_year_view("VAT")
    sides, chart = framework_views.totals_charts(briefing.results, "money")
    said = joined(findings.opening(briefing.results, briefing.year_in_view))
    balance = Exhibit(chart.title, str(said), chart)
    for view in (forecasts, in_year, balance):
        assert view.chart.unit == "EUR billion"
        assert view.sentence.count("EUR") == 1
        assert "billion" in view.sentence and "million" not in view.sentence
    months = seasonal(66) / 10
    assert drawn(forecasts.chart, "Outturn") == approx(months[-60:])
    assert drawn(in_year.chart, "Outturn to date") == approx(months[-6:].cumsum())
    assert drawn(sides, "Outturn")[-1] == approx(months[48:60].sum())
    band = forecasts.chart.bands[-1]
    assert np.all((band.low <= drawn(forecasts.chart, "Forecast")) & (band.high < 100))


@pytest.mark.parametrize("unit", TYPED)
def test_every_chart_of_a_line_has_its_scale(unit):
    study = naive(line(unit))
    spec = study.spec
    history = fitting_history(spec)
    charts = [
        forecast_views.history_chart(spec.series),
        event_views.tagging_chart(study, study, "the tags"),
        diagnostic_views.overlay_chart(spec.series),
        diagnostic_views.averages_chart(spec.series, history, [3]),
        diagnostic_views.residual_views(spec)[0][0],
        *diagnostic_views.decomposition_charts(spec.series, history),
    ]
    for chart in charts:
        assert chart.unit == "EUR billion"
        assert 0.1 < max(np.nanmax(np.abs(trace.y)) for trace in chart.traces) < 20


def test_a_method_laid_over_a_chart_takes_its_scale():
    result = naive(line("EUR")).forecast_over(6)
    chart = forecast_views.forecast_chart(result)
    forecast_views.overlay(chart, result, "Again")
    assert drawn(chart, "Again") == approx(result.by_period.point / 1e9)


def test_floating_bars_keep_their_places_and_scaling_twice_changes_nothing():
    scale = Scale.of("USD", 5e10)
    chart = waterfall("", "USD", [("Model", 5e10), ("Cut", -1e10)], "Total")
    bars = chart.in_scale(scale).in_scale(scale).traces
    assert [(bar.base[0], bar.y[0]) for bar in bars] == [(0, 50), (50, -10), (0, 40)]


@pytest.mark.parametrize(
    ("unit", "size", "said"),
    [
        ("KES million", 2e6, ["+KES 500 billion", "−20 billion"]),
        ("shillings million", 2e6, ["+500 billion shillings", "−20 billion"]),
        ("USD", 6e5, ["+USD 500,000", "−20,000"]),
        (
            "USD million at 2024/25 prices",
            2e6,
            ["+USD 500 billion at 2024/25 prices", "−20 billion"],
        ),
    ],
)
def test_only_the_first_amount_names_the_currency(unit, size, said):
    assert Scale.of(unit, size).amounts([500_000, -20_000], signed=True) == said


def test_an_amount_that_outgrows_its_scale_drops_its_decimals():
    assert Scale.of("", 900).amounts([950, 1300]) == ["950.0", "1,300"]


def test_a_range_names_its_scale_once():
    scale = Scale.of("EUR thousand", 53.5e6)
    assert scale.span(52.1e6, 57.4e6) == "52.10 to 57.40 billion"
    assert scale.span(52.1e6, 57.4e6, named=True) == "EUR 52.10 to 57.40 billion"


def test_a_table_scales_its_amounts_and_nothing_else():
    table = pd.DataFrame({"Tests": [9], "MAE": [2e6], "MSE": [9e12], "MAPE, %": [4.0], "U2": [0.5]})
    shown = scaled_table(table, Scale.of("EUR thousand", 5e7))
    assert shown.frame.iloc[0].tolist() == [9, 2, 9, 4, 0.5]
    assert shown.caption == "Amounts: EUR billion."


def test_a_column_of_small_gaps_does_not_read_as_nil():
    table = pd.DataFrame({"Gap": [0.3, 0.4], "Budget": [150.0, 400.0], "Low": [np.nan] * 2})
    assert scaled_table(table, Scale.of("EUR billion", 2000)).decimals == 2


def test_lines_in_other_scales_are_converted_and_other_currencies_are_named():
    table = pd.DataFrame({"Line": ["VAT", "Fees", "Aid"], "Year-end": [2e6, 500.0, 7.0]})
    scales = Scale.shared(["EUR thousand", "EUR million", "USD million"], "EUR thousand", 5e7)
    frame = scaled_table(table, scales).frame
    assert frame["Year-end"].tolist() == approx([2, 0.5, 7])
    assert frame["Unit"].tolist() == ["EUR billion", "EUR billion", "USD million"]


def test_a_line_with_no_unit_is_not_given_its_neighbours():
    lines = [line("EUR"), line("EUR million", times=0.001), series([5, 6], name="Population")]
    scales = Scale.beside(lines[0], lines)
    assert [(s.unit, s.divisor) for s in scales] == [
        ("EUR billion", 1e9),
        ("EUR billion", approx(1e3)),
        ("", 1),
    ]


def test_a_long_line_opens_on_its_recent_years():
    study = naive(series(seasonal(144), "2010-01"), [event("2011-03", "one-off")])
    assert event_views.spans(study.series) == ([5, 10, None], 5)
    assert event_views.spans(series([1, 2, 3])) == ([None], None)
    chart = event_views.tagging_chart(study, study, "the tags").since(study.series.end - 59)
    assert drawn(chart, "Outturn") == approx(seasonal(144)[-60:])
    assert not chart.marks


def test_the_budgets_year_is_told_apart_from_the_economys():
    lines = [series([1, 2], name="GDP", side="driver"), series([1, 2], fiscal_start=7)]
    assert data_views.summary(lines).endswith("in July; one series has a year from January.")
