"""Choosing and checking a method: rankings, reliability, the band's record, and ARIMA's details."""

import numpy as np
import pandas as pd

from forecasting.analysis.diagnosis import arima_checks
from forecasting.analysis.series import SeriesStudy
from forecasting.core import measures
from forecasting.core.comparison import FEWEST
from forecasting.core.periods import Calendar
from forecasting.core.phrases import say, template, tr, tr_as, tr_counted
from forecasting.core.words import in_series, number, percent, short_number, shown
from forecasting.engine.backtest import Backtest
from forecasting.engine.ranking import Ranking
from forecasting.engine.reliability import Reliability
from forecasting.engine.spec import LineSpec
from forecasting.methods.arima import Arima
from forecasting.methods.judgement import Judgement
from forecasting.methods.sarima import Sarima
from forecasting.views.chart import ACTUAL, EVENT, MODEL, QUIET, Chart, Trace
from forecasting.views.forecast_views import outturn_chart
from forecasting.views.scales import Scale

_HIGH_RELIABILITY = 3  # per cent; the forecast moves by less when settings and samples vary
_MODERATE_RELIABILITY = 10
_TERMS = {
    "ar": say("Autoregression"),
    "ma": say("Moving average"),
    "sar": say("Seasonal autoregression"),
    "sma": say("Seasonal moving average"),
}


def _lean_sentence(above: int, below: int) -> str:
    if above > below:
        return tr_counted(
            "This method has leaned low on this line: the next outturn came in above its forecast {count} time out of {total}.",
            "This method has leaned low on this line: the next outturn came in above its forecast {count} times out of {total}.",
            above,
            total=int(above + below),
        )
    return tr_counted(
        "This method has leaned high on this line: the next outturn came in below its forecast {count} time out of {total}.",
        "This method has leaned high on this line: the next outturn came in below its forecast {count} times out of {total}.",
        below,
        total=int(above + below),
    )


def band_record(record: Backtest, level: float) -> str:
    held = record.held[level][~np.isnan(record.held[level])]
    said = tr_counted(
        "In the past, such {level}% ranges held the outturn in {times} of {count} test ({percent}).",
        "In the past, such {level}% ranges held the outturn in {times} of {count} tests ({percent}).",
        len(held),
        level=short_number(level),
        times=int(held.sum()),
        percent=percent(100 * held.mean(), 0),
    )
    return f"{said} {_lean_sentence(*lean)}" if (lean := record.lean()) else said


def recommendation(ranking: Ranking) -> str:
    chosen = ranking.recommended
    if chosen is None:
        return tr("There is too little history to compare methods, so “Automatic” is recommended.")
    method = chosen.method.title
    if ranking.origins < FEWEST:
        return tr_counted(
            "“{method}” is recommended: with only {count} past test, the record cannot tell the methods apart.",
            "“{method}” is recommended: with only {count} past tests, the record cannot tell the methods apart.",
            ranking.origins,
            method=method,
        )
    if chosen is (best := ranking.placings[0]):
        said = tr_counted(
            "“{method}” is recommended: it did best over {count} past test.",
            "“{method}” is recommended: it did best over {count} past tests.",
            ranking.origins,
            method=method,
        )
    else:
        said = tr(
            "“{method}” is recommended: the lead of “{best}” could be luck.",
            method=method,
            best=best.method.title,
        )
    gain = 100 * (1 - chosen.overall)
    text = (
        template(
            "The errors of “{method}” were {percent} smaller than those of “Same as last year”."
        )
        if gain >= 0
        else template(
            "The errors of “{method}” were {percent} larger than those of “Same as last year”."
        )
    )
    return f"{said} {tr(text, method=method, percent=percent(abs(gain), 0))}"


def ranking_table(ranking: Ranking) -> pd.DataFrame:
    rows = []
    for place, placing in enumerate(ranking.placings):
        verdict = (
            tr("Clearly worse")
            if placing.worse_than_best
            else tr("As good as the best")
            if place
            else tr_as("method", "Best")
        )
        steps = {
            tr_as("periods", "{number} ahead", number=step): ratio
            for step, ratio in enumerate(placing.by_step.tolist(), 1)
        }
        rows.append(
            {
                tr("Method"): shown(placing.method.title),
                tr("Verdict"): verdict,
                tr("All steps"): placing.overall,
            }
            | steps
        )
    return pd.DataFrame(rows)


def backtest_table(record: Backtest, level: float) -> pd.DataFrame:
    table = pd.DataFrame(record.by_step())
    table[f"in{level:g}"] *= 100
    names = {
        "step": tr("Steps ahead"),
        "n": tr("Tests"),
        "mae": tr("Average miss"),
        "mape": tr("Average miss, %"),
    }
    names[f"in{level:g}"] = tr("Inside the range, %")
    return table[list(names)].rename(columns=names)


def reliability_sentence(reliability: Reliability) -> str:
    if np.isnan(reliability.largest):
        return tr("There is nothing to vary for this series and method.")
    if reliability.largest < _HIGH_RELIABILITY:
        text = template(
            "High reliability: other settings and samples move the forecast by at most {percent}."
        )
    elif reliability.largest < _MODERATE_RELIABILITY:
        text = template(
            "Moderate reliability: other settings and samples move the forecast by at most {percent}."
        )
    else:
        text = template(
            "Low reliability: other settings and samples move the forecast by at most {percent}."
        )
    return tr(text, percent=percent(reliability.largest))


def reliability_chart(spec: LineSpec, reliability: Reliability) -> Chart:
    series = spec.series
    ahead = range(series.end + 1, series.end + 1 + len(reliability.point))
    chart = outturn_chart(series.since(series.end - max(8, 2 * series.calendar.per_year)))
    for name, point in reliability.variants.items():
        chart.traces.append(Trace(name, ahead, point, QUIET, "thin", in_legend=False))
    chart.traces.append(Trace(tr("Forecast"), ahead, reliability.point, MODEL))
    return chart.in_scale(Scale.of_series(series))


def shifts_table(reliability: Reliability) -> pd.DataFrame:
    return pd.DataFrame(
        {
            tr("What was varied"): list(map(shown, reliability.shifts)),
            tr("Moves it by, %"): list(reliability.shifts.values()),
        }
    )


def _uncapitalised(title: object) -> str:
    text = shown(title)
    return text[:1].lower() + text[1:] if text[1:2].islower() else text


def parameters_line(line: SeriesStudy) -> str:
    fields = type(line.spec.method).model_fields
    named = {
        _uncapitalised(fields[key].title) if key in fields else shown(key): value
        for key, value in line.parameters.items()
    }
    parts = [
        f"{name} {number(value, 0 if isinstance(value, int) else None)}"
        for name, value in named.items()
    ]
    return tr("In use: {settings}.", settings=in_series(parts)) if parts else ""


def consensus_table(method: Judgement, calendar: Calendar) -> pd.DataFrame:
    rows = []
    for year in sorted(set(method.years or [0])):
        low, centre, high = method.consensus(year)
        likely = method.estimates(year)[:, 1]
        label = calendar.yearly.label(year) if year else tr("Every year")
        apart = 100 * measures.ratio(np.ptp(likely), abs(centre))
        rows.append((label, len(likely), centre, low, high, likely.min(), likely.max(), apart))
    columns = [
        tr("Fiscal year"),
        tr("Estimates"),
        tr("Consensus"),
        tr_as("end of a range", "Low"),
        tr_as("end of a range", "High"),
        tr("Lowest likely figure"),
        tr("Highest"),
        tr("Disagreement, %"),
    ]
    return pd.DataFrame(rows, columns=columns)


def arima_candidates(models: list[Sarima]) -> pd.DataFrame:
    rows = []
    for model in models:
        criteria = model.criteria()
        p_values = arima_checks.noise_p_values(model)
        rows.append(
            [f"ARIMA{model.orders}", criteria["aic"], criteria["aicc"], criteria["bic"], *p_values]
        )
    return pd.DataFrame(
        rows, columns=[tr("Model"), "AIC", "AICc", "BIC", tr("Ljung-Box p"), tr("Bartlett p")]
    )


def arima_coefficients(model: Sarima) -> pd.DataFrame:
    """Our estimates, with statsmodels' standard errors at those estimates."""
    terms = [f"{_TERMS[term[:-1]]} {term[-1]}" for term in model.orders.terms]
    if model.orders.constant:
        terms.insert(0, tr_as("term of an equation", "Constant"))
    if not terms:
        return pd.DataFrame()
    estimates, errors, p_values = arima_checks.coefficients(model)
    return pd.DataFrame(
        {
            tr_as("of an equation", "Term"): terms,
            tr_as("of a coefficient", "Estimate"): estimates,
            tr("Standard error"): errors,
            tr("p-value"): p_values,
        }
    )


def arima_predictions(line: SeriesStudy, method: Arima, model: Sarima, dynamic_from: int) -> Chart:
    """One-step predictions use each actual figure; dynamic ones feed on their own results."""
    history = line.fitted_history
    periods = history.periods
    cut = dynamic_from - history.start
    one_step, dynamic = arima_checks.predictions(model, method.transform, cut)
    traces = [
        Trace(tr("Figures"), periods, history.values, ACTUAL),
        Trace(tr("One step ahead"), periods, one_step, MODEL, "thin"),
        Trace(tr_as("prediction", "Dynamic"), periods[cut:], dynamic, EVENT, "dashed"),
    ]
    chart = Chart(tr("Predictions"), calendar=history.calendar, traces=traces)
    return chart.in_scale(Scale.of_series(line.series))
