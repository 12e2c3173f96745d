"""Plain findings about a series, and the evidence behind each."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from forecasting.analysis.diagnosis import description, patterns, significance
from forecasting.analysis.diagnosis.residuals import check_residuals
from forecasting.analysis.diagnosis.suggestions import suggestions
from forecasting.analysis.series import SeriesStudy
from forecasting.core.arrays import Floats
from forecasting.core.phrases import say, say_as, template, tr, tr_as, tr_counted
from forecasting.core.series import Series
from forecasting.core.words import joined, listed, percent, shown
from forecasting.engine.batch import one
from forecasting.engine.spec import LineSpec
from forecasting.engine.steady_states import steady_states
from forecasting.methods.arima import ENOUGH
from forecasting.methods.contract import History
from forecasting.methods.registry import METHODS
from forecasting.methods.seasonality import centred_average
from forecasting.views.chart import ACTUAL, EVENT, GOOD, MODEL, OTHERS, QUIET, Band, Chart, Trace
from forecasting.views.scales import Scale

_SPREADS = {
    "log": say("The spread grows with the level; a method may do better on logarithms."),
    "square-root": say("The spread grows with the level; a method may do better on square roots."),
    "cube-root": say("The spread grows with the level; a method may do better on cube roots."),
}
_TRANSFORMS = {
    "log": say("Try the log transform."),
    "square-root": say("Try the square root transform."),
    "cube-root": say("Try the cube root transform."),
}
_PARTS = {  # by whether the mean moves, and whether the spread does
    (True, True): say("From part to part the mean moves and the spread moves."),
    (True, False): say("From part to part the mean moves and the spread holds steady."),
    (False, True): say("From part to part the mean holds steady and the spread moves."),
    (False, False): say("From part to part the mean holds steady and the spread holds steady."),
}
_STAGES = (
    say_as("of a time series", "Levels"),
    say_as("of a time series", "Changes"),
    say("Changes, year on year"),
)
_VERY_PREDICTABLE = 2.5  # LMAPE, in per cent
_FAIRLY_PREDICTABLE = 10
_SMALLEST_CYCLE = 0.005  # of a figure, for it to be mentioned
_YEARS_OVERLAID = 8
_RECENT_COLOURS = (MODEL, GOOD, EVENT)  # from the latest year back


def _trend(series: Series, history: History) -> str:
    direction = patterns.direction(history)
    if direction is None:
        return tr("With under three years of figures, a trend cannot be told.")
    if not direction.clear:
        return tr("There is no clear trend.")
    slope = direction.slope if series.nature == "flow" else direction.slope / history.season
    text = (
        template("The line rises by about {amount} a year ({percent}).")
        if slope > 0
        else template("The line falls by about {amount} a year ({percent}).")
    )
    size = Scale.of_series(series).amount(abs(slope))
    return tr(text, amount=size, percent=percent(abs(direction.percent)))


def _season(history: History) -> str:
    parts = patterns.decompose(history)
    if parts.form in ("none", "unknown"):
        return {
            "none": tr("There is no clear seasonal pattern."),
            "unknown": tr("Seasonality needs over two years of figures."),
        }[parts.form]
    high, low = (
        history.calendar.part_name(history.start + int(pick(parts.indices)))
        for pick in (np.argmax, np.argmin)
    )
    text = (
        template(
            "It is seasonal, highest in {high_period} and lowest in {low_period}. The swings grow with the level (multiplicative)."
        )
        if parts.form == "multiplicative"
        else template(
            "It is seasonal, highest in {high_period} and lowest in {low_period}. The swings stay the same size (additive)."
        )
    )
    return tr(text, high_period=high, low_period=low)


def _cycle(series: Series, history: History) -> dict[str, str]:
    if (cycle := patterns.cycle(history)) is None:
        return {}
    last = int(np.flatnonzero(~np.isnan(cycle))[-1])
    scale = Scale.of_series(series)
    usual = float(np.nanmean(np.abs(cycle)))
    swings = series.calendar.pick(
        template("Swings of 1.5 to 8 years move a year by about {amount}."),
        template("Swings of 1.5 to 8 years move a quarter by about {amount}."),
        template("Swings of 1.5 to 8 years move a month by about {amount}."),
    )
    latest = tr(
        "In {period} they came to {amount}, which later figures may revise.",
        period=series.calendar.label(history.start + last),
        amount=scale.again(cycle[last], signed=True),
    )
    said = f"{tr(swings, amount=scale.amount(usual))} {latest}"
    return {tr("Cycle"): said} if usual > _SMALLEST_CYCLE * series.typical else {}


def _breaks(spec: LineSpec, history: History, threshold: float) -> str:
    tagged = len(steady_states(spec)) - 1
    untagged = one(suggestions, spec.series, spec.events, threshold)
    said = (
        [tr_counted("{count} break is tagged.", "{count} breaks are tagged.", tagged)]
        if tagged
        else []
    )
    if untagged:
        dates = listed((history.calendar.label(item.period) for item in untagged), 3)
        said.append(
            tr("Untagged breaks or unusual figures show in {dates}; see Events.", dates=dates)
        )
    else:
        said.append(tr("No untagged break or unusual figure stands out."))
    return " ".join(said)


def _predictability(history: History) -> str:
    value = patterns.lmape(patterns.yearly_totals(history))
    if np.isnan(value):
        return tr("It is too short to judge how predictable it is.")
    if value <= _VERY_PREDICTABLE:
        text = template(
            "It is very predictable: years lie {percent} from a straight line on average (Lee's LMAPE)."
        )
    elif value <= _FAIRLY_PREDICTABLE:
        text = template(
            "It is fairly predictable: years lie {percent} from a straight line on average (Lee's LMAPE)."
        )
    else:
        text = template(
            "It is hard to predict: years lie {percent} from a straight line on average (Lee's LMAPE)."
        )
    return tr(text, percent=percent(value) if value <= 100 else tr("over 100%"))


def _enough(history: History) -> str:
    short = [
        kind.title for kind in METHODS.values() if kind().shortest(history.season) > len(history)
    ]
    if short:
        text = template(
            "It has {periods}: too few for {methods}, and ARIMA is unreliable under {fewest}."
        )
    elif len(history) < ENOUGH:
        text = template(
            "It has {periods}: enough for the simple methods and smoothing, but ARIMA is unreliable under {fewest}."
        )
    else:
        text = template("It has {periods}, enough for every method, ARIMA included.")
    return tr(text, periods=history.calendar.count(len(history)), methods=short, fewest=ENOUGH)


def findings(line: SeriesStudy) -> dict[str, str]:
    """A sentence by topic, the trend first."""
    spec, history, threshold = line.spec, line.history, line.document.threshold
    sentences = {tr("Trend"): _trend(spec.series, history)}
    if history.season > 1:
        sentences[tr("Seasonality")] = _season(history)
    sentences |= _cycle(spec.series, history) | {
        tr_as("in a time series", "Breaks"): _breaks(spec, history, threshold),
        tr("Predictability"): _predictability(history),
    }
    if (split := patterns.split_sample(history)) and split.transform != "none":
        sentences[tr_as("of figures around their mean", "Spread")] = shown(
            _SPREADS[split.transform]
        )
    return sentences | {tr("Data"): _enough(history)}


def statistics_by_year(series: Series) -> pd.DataFrame:
    calendar = series.calendar
    years = [
        str(calendar.yearly.label(calendar.fiscal_year(p)))
        if calendar.per_year > 1
        else tr_as("years", "All")
        for p in series.periods
    ]
    headings = {
        "count": tr("Figures"),
        "mean": tr("Mean"),
        "std": tr("Standard deviation"),
        "min": tr("Lowest"),
        "max": tr("Highest"),
        "skewness": tr("Skewness"),
        "kurtosis": tr("Kurtosis"),
    }
    table = description.moments(series.values, years).round({"skewness": 2, "kurtosis": 2})
    return table.rename(columns=headings).rename_axis(tr("Fiscal year")).reset_index()


def split_sample_view(history: History) -> tuple[str, pd.DataFrame]:
    split = patterns.split_sample(history)
    label = history.calendar.label
    if split is None:
        return tr("There are too few figures to compare parts of the series."), pd.DataFrame()
    rows = [
        (tr("{first} to {last}", first=label(first), last=label(last)), mean, spread)
        for first, last, mean, spread in split.parts
    ]
    verdict = _PARTS[bool(split.mean_moves), bool(split.variance_moves)]
    sentence = joined([verdict, _TRANSFORMS.get(split.transform)])
    return sentence, pd.DataFrame(
        rows, columns=[tr_as("of a series", "Part"), tr("Mean"), tr("Standard deviation")]
    )


def stages(history: History) -> dict[str, Floats]:
    return dict(zip(_STAGES, description.differenced(history), strict=False))


def outcomes_table(outcomes: Iterable[tuple[str, significance.Outcome]]) -> pd.DataFrame:
    rows = [
        (shown(on), shown(test.name), test.statistic, test.p_value, shown(test.verdict))
        for on, test in outcomes
    ]
    return pd.DataFrame(
        rows,
        columns=[
            tr_as("what is tested", "On"),
            tr("Test"),
            tr("Statistic"),
            tr("p-value"),
            tr("Finding at 5%"),
        ],
    )


def unit_root_table(history: History) -> pd.DataFrame:
    tested = zip(_STAGES, description.unit_roots_by_stage(history), strict=False)
    return outcomes_table((on, test) for on, tests in tested for test in tests)


def correlogram_charts(values: Floats, season: int) -> list[Chart]:
    charts = []
    edge = significance.chance_correlation(len(values))
    names = (tr("Autocorrelation (ACF)"), tr("Partial autocorrelation (PACF)"))
    for name, correlations in zip(
        names, significance.correlogram(values, max(3 * season, 10)), strict=True
    ):
        if len(correlations):
            noise = Band(
                tr("Could be chance"), [0, len(correlations) + 1], [-edge] * 2, [edge] * 2, QUIET
            )
            bars = Trace(name, range(1, len(correlations) + 1), correlations, MODEL, "bars")
            charts.append(Chart(name, x_title=tr("Periods apart"), traces=[bars], bands=[noise]))
    return charts


def _chart_of(series: Series, title: str, traces: list[Trace]) -> Chart:
    return Chart(title, calendar=series.calendar, traces=traces).in_scale(Scale.of_series(series))


def decomposition_charts(series: Series, history: History) -> list[Chart]:
    parts = patterns.decompose(history)
    periods = history.periods
    figures = Trace(tr("Figures"), periods, history.values, ACTUAL)
    rest = [Trace(tr("Season"), periods, parts.season, GOOD)] if parts.season.any() else []
    if (cycle := patterns.cycle(history)) is None:
        trend = Trace(tr("Trend"), periods, parts.trend, MODEL)
        rest.append(
            Trace(tr_as("of a decomposition", "Remainder"), periods, parts.remainder, EVENT)
        )
    elif history.season == 1:  # every swing of yearly figures is as long as a cycle's
        trend = Trace(tr("Trend"), periods, history.values - cycle, MODEL)
        rest.append(Trace(tr("Cycle and chance"), periods, cycle, ACTUAL))
    else:
        trend = Trace(tr("Trend"), periods, parts.trend - cycle, MODEL)
        rest.append(
            Trace(tr_as("of a decomposition", "Remainder"), periods, parts.remainder, EVENT, "thin")
        )
        rest.append(Trace(tr("Cycle"), periods, cycle, ACTUAL))
    return [_chart_of(series, traces[-1].name, traces) for traces in ([figures, trend], rest)]


def averages_chart(series: Series, history: History, windows: Iterable[int]) -> Chart:
    traces = [Trace(tr("Figures"), history.periods, history.values, ACTUAL, "thin")]
    for window, colour in zip(windows, (MODEL, *OTHERS), strict=False):
        name = tr("Centred average of {periods}", periods=series.calendar.count(window))
        traces.append(Trace(name, history.periods, centred_average(history.values, window), colour))
    return _chart_of(series, tr("Centred moving averages"), traces)


def overlay_chart(series: Series) -> Chart:
    """The latest eight fiscal years, month by month; the last three stand out."""
    calendar = series.calendar
    chart = Chart(tr("The years overlaid"), series.unit)
    years = range(calendar.fiscal_year(series.start), calendar.fiscal_year(series.end) + 1)[
        -_YEARS_OVERLAID:
    ]
    for age, year in zip(reversed(range(len(years))), years, strict=True):
        periods = calendar.periods_of(year)
        names = list(map(calendar.part_name, periods))
        values = series.over(periods)
        label = calendar.yearly.label(year)
        if age < len(_RECENT_COLOURS):
            chart.traces.append(Trace(label, names, values, _RECENT_COLOURS[age]))
        else:
            chart.traces.append(Trace(label, names, values, QUIET, "thin", in_legend=False))
    return chart.in_scale(Scale.of_series(series))


def indices_chart(series: Series, history: History) -> Chart:
    parts = patterns.decompose(history)
    periods = series.calendar.periods_of(2000)
    indices = parts.indices[[(period - history.start) % history.season for period in periods]]
    ratio = parts.form == "multiplicative"
    bars = Trace(
        tr("Seasonal index"),
        list(map(series.calendar.part_name, periods)),
        100 * (indices - 1) if ratio else indices,
        MODEL,
        "bars",
    )
    chart = Chart(tr("Seasonal indices"), tr("% above or below trend"), traces=[bars])
    return chart if ratio else chart.in_scale(Scale.of_series(series))


def residual_views(spec: LineSpec) -> tuple[list[Chart], pd.DataFrame]:
    check = check_residuals(spec)
    bars = Trace(tr("Residual"), check.periods, check.errors, MODEL, "bars")
    charts = [_chart_of(spec.series, tr("Residuals"), [bars])]
    if curve := check.periodogram:
        noise = Band(tr("Could be chance"), curve.frequencies, curve.low, curve.high, QUIET)
        line = Trace(tr("Cumulative periodogram"), curve.frequencies, curve.shares, MODEL)
        charts.append(
            Chart(
                tr("Cumulative periodogram"), x_title=tr("Frequency"), traces=[line], bands=[noise]
            )
        )
    return charts, outcomes_table((tr("Residuals"), test) for test in check.tests)
