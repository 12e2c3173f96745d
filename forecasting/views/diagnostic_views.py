"""Plain findings about a series, and the evidence behind each."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from forecasting.core.arrays import Floats
from forecasting.core.series import Series
from forecasting.core.words import amount, counted, listed, percent
from forecasting.diagnosis import patterns, significance
from forecasting.diagnosis.suggestions import suggestions
from forecasting.engine.batch import one
from forecasting.engine.central import central, one_step_errors
from forecasting.engine.steady_states import steady_states
from forecasting.engine.task import Task
from forecasting.methods.arima import ENOUGH
from forecasting.methods.contract import History
from forecasting.methods.registry import METHODS
from forecasting.methods.seasonality import centred_average
from forecasting.views.chart import ACTUAL, EVENT, GOOD, MODEL, OTHERS, QUIET, Band, Chart, Trace

_TRANSFORMS = {"log": "logarithms", "square-root": "square roots", "cube-root": "cube roots"}


def _trend(series: Series, history: History) -> str:
    found = patterns.direction(history)
    if found is None:
        return "With under three years of figures, a trend cannot be told."
    if not found.clear:
        return "There is no clear trend."
    slope = found.slope if series.nature == "flow" else found.slope / history.season
    way = "rises" if slope > 0 else "falls"
    return f"The line {way} by about {amount(abs(slope), series.unit)} a year ({percent(abs(found.percent))})."


def _season(history: History) -> str:
    found = patterns.decompose(history)
    if found.form in ("none", "unknown"):
        return {
            "none": "There is no clear seasonal pattern.",
            "unknown": "Seasonality needs over two years of figures.",
        }[found.form]
    high, low = (
        history.calendar.part_name(history.start + int(pick(found.indices)))
        for pick in (np.argmax, np.argmin)
    )
    swings = "grow with the level" if found.form == "multiplicative" else "stay the same size"
    return f"It is seasonal, highest in {high} and lowest in {low}. The swings {swings} ({found.form})."


def _breaks(task: Task, history: History, threshold: float) -> str:
    tagged, untagged = (
        len(steady_states(task)) - 1,
        one(suggestions, task.series, task.events, threshold),
    )
    said = f"{counted(tagged, 'break')} {'is' if tagged == 1 else 'are'} tagged. " if tagged else ""
    if not untagged:
        return f"{said}No untagged break or unusual figure stands out."
    dates = listed((history.calendar.label(item.period) for item in untagged), 3)
    return f"{said}Untagged breaks or unusual figures show in {dates}; see Events."


def _predictability(history: History) -> str:
    value = patterns.lmape(patterns.yearly_totals(history))
    if value != value:
        return "It is too short to judge how predictable it is."
    verdict = (
        "very predictable"
        if value <= 2.5
        else "fairly predictable"
        if value <= 10
        else "hard to predict"
    )
    size = percent(value) if value <= 100 else "over 100%"
    return f"It is {verdict}: years lie {size} from a straight line on average (Lee's LMAPE)."


def _enough(history: History) -> str:
    short = [
        kind.title for kind in METHODS.values() if kind().shortest(history.season) > len(history)
    ]
    have = f"It has {history.calendar.count(len(history))}"
    if short:
        return f"{have}: too few for {listed(short)}, and ARIMA is unreliable under {ENOUGH}."
    if len(history) < ENOUGH:
        return f"{have}: enough for the simple methods and smoothing, but ARIMA is unreliable under {ENOUGH}."
    return f"{have}, enough for every method, ARIMA included."


def findings(task: Task, history: History, threshold: float) -> dict[str, str]:
    found = {"Trend": _trend(task.series, history)}
    if history.season > 1:
        found["Seasonality"] = _season(history)
    found |= {
        "Breaks": _breaks(task, history, threshold),
        "Predictability": _predictability(history),
    }
    if (split := patterns.split_sample(history)) and split.transform != "none":
        found["Spread"] = (
            f"The spread grows with the level; a method may do better on {_TRANSFORMS[split.transform]}."
        )
    return found | {"Data": _enough(history)}


def statistics_by_year(series: Series) -> pd.DataFrame:
    calendar = series.calendar
    years = [
        calendar.yearly.label(calendar.fiscal_year(p)) if calendar.per_year > 1 else "All"
        for p in series.periods
    ]
    measures = {
        "Figures": "count",
        "Mean": "mean",
        "Standard deviation": "std",
        "Lowest": "min",
        "Highest": "max",
    }
    grouped = pd.Series(series.values).groupby(years)
    table = grouped.agg(**measures).assign(
        Skewness=grouped.skew().round(2), Kurtosis=(grouped.kurt() + 3).round(2)
    )
    return table.rename_axis("Fiscal year").reset_index()


def split_sample_view(history: History) -> tuple[str, pd.DataFrame]:
    found, label = patterns.split_sample(history), history.calendar.label
    if found is None:
        return "There are too few figures to compare parts of the series.", pd.DataFrame()
    rows = [
        (f"{label(first)} to {label(last)}", mean, spread)
        for first, last, mean, spread in found.parts
    ]
    mean, spread = (
        "moves" if moves else "holds steady" for moves in (found.mean_moves, found.variance_moves)
    )
    advice = (
        f" Try the {found.transform.replace('-', ' ')} transform."
        if found.transform != "none"
        else ""
    )
    sentence = f"From part to part the mean {mean} and the spread {spread}.{advice}"
    return sentence, pd.DataFrame(rows, columns=["Part", "Mean", "Standard deviation"])


def stages(history: History) -> dict[str, Floats]:
    changes = np.diff(history.values)
    found, season = {"Levels": history.values, "Changes": changes}, history.season
    return found | (
        {"Changes, year on year": changes[season:] - changes[:-season]} if season > 1 else {}
    )


def outcomes_table(outcomes: Iterable[tuple[str, significance.Outcome]]) -> pd.DataFrame:
    rows = [(on, test.name, test.statistic, test.p_value, test.verdict) for on, test in outcomes]
    return pd.DataFrame(rows, columns=["On", "Test", "Statistic", "p-value", "Finding at 5%"])


def unit_root_table(history: History) -> pd.DataFrame:
    tested = (
        (on, significance.unit_root_tests(values, on == "Levels"))
        for on, values in stages(history).items()
    )
    return outcomes_table((on, test) for on, tests in tested for test in tests)


def correlogram_charts(values: Floats, season: int) -> list[Chart]:
    charts, edge = [], 1.96 / np.sqrt(max(len(values), 1))
    names = ("Autocorrelation (ACF)", "Partial autocorrelation (PACF)")
    for name, found in zip(
        names, significance.correlogram(values, max(3 * season, 10)), strict=True
    ):
        if len(found):
            noise = Band("Could be chance", [0, len(found) + 1], [-edge] * 2, [edge] * 2, QUIET)
            bars = Trace(name, range(1, len(found) + 1), found, MODEL, "bars")
            charts.append(Chart(name, x_title="Periods apart", traces=[bars], bands=[noise]))
    return charts


def decomposition_charts(series: Series, history: History) -> list[Chart]:
    found, periods = patterns.decompose(history), history.periods
    figures, trend = (
        Trace("Figures", periods, history.values, ACTUAL),
        Trace("Trend", periods, found.trend, MODEL),
    )
    rest = [Trace("Season", periods, found.season, GOOD)] if found.season.any() else []
    rest.append(Trace("Remainder", periods, found.remainder, EVENT))
    return [
        Chart(traces[-1].name, series.unit, series.calendar, traces=traces)
        for traces in ([figures, trend], rest)
    ]


def averages_chart(series: Series, history: History, windows: Iterable[int]) -> Chart:
    traces = [Trace("Figures", history.periods, history.values, ACTUAL, "thin")]
    for window, colour in zip(windows, (MODEL, *OTHERS), strict=False):
        name = f"Centred average of {series.calendar.count(window)}"
        traces.append(Trace(name, history.periods, centred_average(history.values, window), colour))
    return Chart("Centred moving averages", series.unit, series.calendar, traces=traces)


def overlay_chart(series: Series) -> Chart:
    """The latest eight fiscal years, month by month; the last three stand out."""
    calendar, chart = series.calendar, Chart("The years overlaid", series.unit)
    years = range(calendar.fiscal_year(series.start), calendar.fiscal_year(series.end) + 1)[-8:]
    for age, year in zip(reversed(range(len(years))), years, strict=True):
        periods = calendar.periods_of(year)
        names, values = list(map(calendar.part_name, periods)), series.over(periods)
        colour = (MODEL, GOOD, EVENT)[age] if age < 3 else QUIET
        chart.traces.append(
            Trace(
                calendar.yearly.label(year),
                names,
                values,
                colour,
                "line" if age < 3 else "thin",
                age < 3,
            )
        )
    return chart


def indices_chart(series: Series, history: History) -> Chart:
    found, periods = patterns.decompose(history), series.calendar.periods_of(2000)
    indices = found.indices[[(period - history.start) % history.season for period in periods]]
    ratio = found.form == "multiplicative"
    bars = Trace(
        "Seasonal index",
        list(map(series.calendar.part_name, periods)),
        100 * (indices - 1) if ratio else indices,
        MODEL,
        "bars",
    )
    return Chart(
        "Seasonal indices", "% above or below trend" if ratio else series.unit, traces=[bars]
    )


def residual_views(task: Task) -> tuple[list[Chart], pd.DataFrame]:
    found = central(task, 1)
    history, series = found.history, task.series
    errors = one_step_errors(task)
    residuals = errors[~np.isnan(errors)]
    terms = sum(
        name.rstrip("0123456789") in ("ar", "ma", "sar", "sma") for name in found.fit.parameters
    )
    tests = significance.white_noise_tests(residuals, history.season, terms)
    bars = Trace("Residual", history.periods, errors, MODEL, "bars")
    charts = [Chart("Residuals", series.unit, series.calendar, traces=[bars])]
    if tests:
        frequencies, shares = significance.cumulative_periodogram(residuals)
        even, edge = (
            np.linspace(1 / len(shares), 1, len(shares)),
            1.358 / np.sqrt(len(residuals) / 2),
        )
        noise = Band(
            "Could be chance",
            frequencies,
            np.maximum(even - edge, 0),
            np.minimum(even + edge, 1),
            QUIET,
        )
        line = Trace("Cumulative periodogram", frequencies, shares, MODEL)
        charts.append(
            Chart("Cumulative periodogram", x_title="Frequency", traces=[line], bands=[noise])
        )
    return charts, outcomes_table(("Residuals", test) for test in tests)
