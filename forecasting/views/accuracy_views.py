"""One series' record of forecasts, as sentences, charts and tables."""

import numpy as np
import pandas as pd

from forecasting.analysis.accuracy import scores
from forecasting.analysis.accuracy.cases import Evaluation
from forecasting.analysis.accuracy.causes import ErrorRegression
from forecasting.analysis.accuracy.pefa import Indicator
from forecasting.core.comparison import FEWEST
from forecasting.core.periods import MONTHLY, Calendar
from forecasting.core.phrases import say, say_as, template, tr, tr_as, tr_counted
from forecasting.core.series import Series
from forecasting.core.words import capital, number, percent, shown
from forecasting.project.document import Document
from forecasting.views.chart import (
    ACTUAL,
    EVENT,
    FAINT_OFFICIAL,
    GOOD,
    MODEL,
    OFFICIAL,
    QUIET,
    Chart,
    Trace,
)
from forecasting.views.scales import Scale

NAMES = {
    "official": say_as("forecast", "Official"),
    "model": say("Model"),
    "naive": say("Same as last year"),
    "average": say("Average of official and model"),
}
_MEASURES = {  # the symbols are the same in every language; MEASURES_KEY explains them
    "n": say("Forecasts"), "me": "ME", "mae": "MAE", "mse": "MSE", "rmse": "RMSE",
    "mpe": "MPE, %", "mape": "MAPE, %", "u1": "U1", "u2": "U2",
}  # fmt: skip
MEASURES_KEY = say(
    "An error is outturn minus forecast. ME and MPE are its average, in money and in per cent; MAE and MAPE ignore "
    "its sign; MSE and RMSE stress large misses. Theil's U1 runs from 0 (perfect) to 1, and U2 is under 1 when "
    "the forecast beats “same as last year”. Percentages leave out outturns of zero."
)
_WINNERS = {
    "model": (
        template("The model did probably better."),
        template("The model did clearly better."),
    ),
    "official": (
        template("The official forecast did probably better."),
        template("The official forecast did clearly better."),
    ),
    "named": (
        template("{forecaster} did probably better."),
        template("{forecaster} did clearly better."),
    ),
}
_CLOSER = {  # by whether the steady state changed, and whether the model was closer
    (False, True): template("When the steady state held, the model was closer ({cases})."),
    (False, False): template(
        "When the steady state held, the official forecast was closer ({cases})."
    ),
    (True, True): template("When the steady state changed, the model was closer ({cases})."),
    (True, False): template(
        "When the steady state changed, the official forecast was closer ({cases})."
    ),
}


def _forecaster(cases: pd.DataFrame) -> str:
    return str(cases["forecaster"].iloc[0]) if len(cases) else "official"


def forecaster_name(forecaster: str) -> str:
    return shown(NAMES.get(forecaster, forecaster))


def horizon_name(years_ahead: int) -> str:
    if years_ahead < 0:
        return tr("After the year")
    if years_ahead <= 1:
        return tr("The year before") if years_ahead else tr("During the year")
    return tr_counted("{count} year before", "{count} years before", years_ahead)


def sized(
    value: float, cases: pd.DataFrame, series: Series, signed: bool = False, again: bool = False
) -> str:
    """Write an error from `scores.errors`. With `again`, the currency is not repeated."""
    if scores.in_percent(cases):
        return percent(value, signed=signed)
    if series.nature == "rate":
        return tr("{number} points", number=number(value, signed=signed))
    scale = Scale.of_series(series)
    return (scale.again if again else scale.amount)(value, signed)


def headline(cases: pd.DataFrame, series: Series, project: Document) -> str:
    lean = scores.bias(cases)
    miss = sized(scores.errors(cases).abs().mean(), cases, series)
    if series.is_balance and scores.in_percent(cases):
        if project.review.balance_of == "gdp":
            miss = tr("{percent} of GDP", percent=miss)
        else:
            miss = tr("{percent} of revenue", percent=miss)
    values = {"series": series.name, "miss": miss, "times": int(max(lean.above, lean.below))}
    if lean.above >= lean.below:
        return tr_counted(
            "{series}: forecasts missed by {miss} on average, and the outturn came in above forecast in {times} of {count} year.",
            "{series}: forecasts missed by {miss} on average, and the outturn came in above forecast in {times} of {count} years.",
            lean.years,
            **values,
        )
    return tr_counted(
        "{series}: forecasts missed by {miss} on average, and the outturn came in below forecast in {times} of {count} year.",
        "{series}: forecasts missed by {miss} on average, and the outturn came in below forecast in {times} of {count} years.",
        lean.years,
        **values,
    )


def bias_sentence(cases: pd.DataFrame, series: Series) -> str:
    lean = scores.bias(cases)
    low, high = (sized(edge, cases, series, signed=True, again=True) for edge in lean.middle)
    spread = tr("Two errors in three lay between {low} and {high}.", low=low, high=high)
    error = sized(lean.test.mean, cases, series, signed=True)
    if lean.years < FEWEST:
        said = tr_counted(
            "The average error is {error}; with {count} year, the record cannot tell whether forecasts lean.",
            "The average error is {error}; with {count} years, the record cannot tell whether forecasts lean.",
            lean.years,
            error=error,
        )
        return f"{said} {spread}"
    if not lean.test.clear:
        text = template("The average error is {error}, which could be chance ({p_value}).")
    elif lean.test.mean > 0:
        text = template(
            "Forecasts lean low. The average error is {error}, more than chance ({p_value})."
        )
    else:
        text = template(
            "Forecasts lean high. The average error is {error}, more than chance ({p_value})."
        )
    said = tr(text, error=error, p_value=_p(lean.test.p_value))
    size = sized(lean.deviation, cases, series, again=True)
    return " ".join([said, spread, tr("Their standard deviation is {size}.", size=size)])


def _p(value: float) -> str:
    return tr("p under 0.01") if value < 0.01 else f"p = {number(value, 2)}"


def _misses_sentence(result: scores.HeadToHead, series: Series, who: str) -> str:
    misses = {
        f"{side}_miss": sized(result.misses[side], result.cases, series, again=side != "official")
        for side in ("official", "model", "average")
    }
    if who == "official":
        return tr_counted(
            "On the same {count} case, the official forecast missed by {official_miss}, the model by {model_miss} and their average by {average_miss}.",
            "On the same {count} cases, the official forecast missed by {official_miss}, the model by {model_miss} and their average by {average_miss}.",
            len(result.cases),
            **misses,
        )
    return tr_counted(
        "On the same {count} case, {forecaster} missed by {official_miss}, the model by {model_miss} and their average by {average_miss}.",
        "On the same {count} cases, {forecaster} missed by {official_miss}, the model by {model_miss} and their average by {average_miss}.",
        len(result.cases),
        forecaster=who,
        **misses,
    )


def _verdict(result: scores.HeadToHead, who: str) -> str:
    paired_test = result.paired_tests["model"]
    if result.years < FEWEST:
        return tr_counted(
            "With {count} year, the record cannot tell who is better.",
            "With {count} years, the record cannot tell who is better.",
            result.years,
        )
    if not paired_test.lee.clear:
        return tr("The record cannot tell the two apart.")
    winner = "model" if paired_test.lee.mean > 0 else "official" if who == "official" else "named"
    probably, clearly = _WINNERS[winner]
    text = clearly if paired_test.diebold_mariano.clear else probably
    return tr(text, forecaster=capital(who))


def winner_sentence(cases: pd.DataFrame, series: Series) -> str:
    result = scores.head_to_head(cases)
    if not result.paired_tests:
        return tr("The model had too little history at these dates to compete.")
    who = _forecaster(cases)
    return f"{_misses_sentence(result, series, who)} {_verdict(result, who)}"


def contenders_table(cases: pd.DataFrame) -> pd.DataFrame:
    result = scores.head_to_head(cases)
    rows = []
    who = _forecaster(cases)
    own = {"official": forecaster_name(who)}
    if who != "official":
        own["average"] = tr("Average of {forecaster} and model", forecaster=who)
    for side, name in (NAMES | own).items():
        measured = scores.score(result.cases, side)
        paired_test = result.paired_tests.get(side)
        tests = (
            (paired_test.lee.p_value, paired_test.diebold_mariano.p_value)
            if paired_test
            else (np.nan, np.nan)
        )
        rows.append(
            (
                shown(name),
                measured["n"],
                measured["mae"],
                result.misses[side] if scores.in_percent(cases) else np.nan,
                *tests,
            )
        )
    return pd.DataFrame(
        rows,
        columns=[
            tr("Contender"),
            tr("Cases"),
            tr("Average miss"),
            tr("Average miss, %"),
            tr("Paired test p"),
            tr("Diebold-Mariano p"),
        ],
    )


def measures_table(cases: pd.DataFrame) -> pd.DataFrame:
    table = scores.records(cases)
    table["years_ahead"] = table["years_ahead"].map(horizon_name)
    table["forecaster"] = table["forecaster"].map(forecaster_name)
    table["series"] = table["series"].map(shown)
    headings = {
        "series": tr("Series"),
        "forecaster": tr("Forecaster"),
        "years_ahead": tr_as("when a forecast was made", "Made"),
    }
    return table.rename(columns=headings | {key: shown(name) for key, name in _MEASURES.items()})


def _refitting_sentence(lag: int, hindsight: bool) -> str:
    text = {
        (True, True): template("The model is refitted on the figures up to {months} before each forecast, with every tag, hindsight included."),
        (True, False): template("The model is refitted on the figures up to {months} before each forecast, without tags that were not yet known."),
        (False, True): template("The model is refitted on the figures up to the date of each forecast, with every tag, hindsight included."),
        (False, False): template("The model is refitted on the figures up to the date of each forecast, without tags that were not yet known."),
    }[bool(lag), hindsight]  # fmt: skip
    return tr(text, months=MONTHLY.count(lag))


def rules_sentence(evaluation: Evaluation, project: Document) -> str:
    said = [_refitting_sentence(project.review.lag, project.review.hindsight)]
    if evaluation.cases["later"].any():
        said.append(tr("Errors are net of policy decided after each forecast."))
    if any(choice.true_drivers for choice in project.choices.values()):
        said.append(
            tr(
                "Some lines' models were given their drivers' true later values, which favours the model."
            )
        )
    if out := [f"{reason} ({number(count, 0)})" for reason, count in evaluation.left_out.items()]:
        said.append(tr("Forecasts left out: {reasons}.", reasons=out))
    return " ".join(said)


def vintages_chart(cases: pd.DataFrame, series: Series, years_ahead: int | None = None) -> Chart:
    """The outturn, and one line for each date on which forecasts were made, as published.

    The points are the forecasts made `years_ahead`, or else the latest.
    """
    who = _forecaster(cases)
    yearly = cases["period"].str.len().max() == 4
    past = series.by_year().trimmed() if yearly else series
    cases = cases.assign(at=cases["period"].map(past.calendar.locate)).sort_values("at")
    cases = cases.assign(net=cases["official"], official=cases["official"] - cases["later"])
    past = past.since(int(cases["at"].min()) - 2)
    chart = Chart(series.name, series.unit, past.calendar)
    vintages = [rows for _, rows in cases.groupby(["forecaster", "made"]) if len(rows) > 1]
    for rows in vintages:
        name = f"{forecaster_name(who)}, {MONTHLY.label(int(rows['made'].iloc[0]))}"
        chart.traces.append(
            Trace(name, rows["at"], rows["official"], FAINT_OFFICIAL, "thin", in_legend=False)
        )
    chart.traces.append(Trace(tr("Outturn"), past.periods, past.values, ACTUAL))
    scored = cases.drop_duplicates("at")
    if len(partial := scored[scored["at"].map(past.at).isna()]):  # a total with a line missing
        name = tr("Outturn of the lines forecast")
        chart.traces.append(Trace(name, partial["at"], partial["outturn"], ACTUAL, "points"))
    if years_ahead is not None:
        cases = cases[cases["years_ahead"] == years_ahead]
    latest = cases.sort_values("made").drop_duplicates("at", keep="last") if vintages else cases
    if not vintages or years_ahead is not None:
        chart.traces.append(
            Trace(tr("Model at the same dates"), latest["at"], latest["model"], MODEL, "points")
        )
    name = (
        tr("Official forecasts")
        if who == "official"
        else tr("{forecaster} forecasts", forecaster=who)
    )
    chart.traces.append(Trace(name, latest["at"], latest["official"], OFFICIAL, "points"))
    if len(moved := latest[latest["later"] != 0]):
        name = tr("{forecaster}, allowing for later policy", forecaster=forecaster_name(who))
        chart.traces.append(Trace(name, moved["at"], moved["net"], EVENT, "points"))
    return chart.in_scale(Scale.of_series(series))


def held_and_changed(cases: pd.DataFrame, changed: pd.Series) -> tuple[str, pd.DataFrame]:
    """Compare the misses of years when the steady state held and changed (Lee's Table 5)."""
    rows, said = [], []
    for has_changed, part in ((False, cases[~changed]), (True, cases[changed])):
        result = scores.head_to_head(part)
        if result.paired_tests:
            official, model = result.misses["official"], result.misses["model"]
            rows.append(
                (
                    tr("The steady state changed") if has_changed else tr("The steady state held"),
                    len(result.cases),
                    model,
                    official,
                    model - official,
                    result.paired_tests["model"].lee.p_value,
                )
            )
            count = tr_counted("{count} case", "{count} cases", len(result.cases))
            said.append(tr(_CLOSER[has_changed, bool(model < official)], cases=count))
    columns = [
        tr("Years in which"),
        tr("Cases"),
        tr("Model's miss"),
        tr("Official miss"),
        tr("Difference"),
        tr("Paired test p"),
    ]
    sentence = " ".join(said) or tr("The model has no cases to compare.")
    return sentence, pd.DataFrame(rows, columns=columns)


def link_view(link: ErrorRegression) -> tuple[str, Chart]:
    text = (
        template(
            "Errors in the forecasts of {driver} explain {percent} of these errors: one point more there goes with {slope} here ({p_value})."
        )
        if link.p_value < 0.05
        else template(
            "Errors in the forecasts of {driver} explain {percent} of these errors, which could be chance ({p_value})."
        )
    )
    sentence = tr(
        text,
        driver=link.driver,
        percent=percent(100 * link.explained, 0),
        slope=number(link.slope, signed=True),
        p_value=_p(link.p_value),
    )
    x, y = link.pairs["driver"], link.pairs["line"]
    ends = np.array([x.min(), x.max()])
    fitted = Trace(
        tr("Fitted line"), ends, y.mean() + link.slope * (ends - x.mean()), QUIET, "dashed"
    )
    return sentence, Chart(
        link.driver,
        tr("Error of this line"),
        None,
        tr("Error of {driver}", driver=link.driver),
        [Trace(tr("Years"), x, y, GOOD, "points"), fitted],
    )


def pefa_view(indicators: list[Indicator], calendar: Calendar) -> tuple[str, pd.DataFrame]:
    scored = [
        tr("{score} for “{indicator}”", score=item.score, indicator=item.title)
        for item in indicators
        if item.score
    ]
    rows = [
        {
            tr("Indicator"): f"{item.code} {item.title}",
            tr("Score"): item.score or tr("Needs three years"),
        }
        | {f"{calendar.yearly.label(year)}, %": value for year, value in item.by_year.items()}
        for item in indicators
    ]
    sentence = (
        tr("Indicative PEFA scores: {scores}.", scores=scored)
        if scored
        else tr("PEFA scores need three complete years with a budget.")
    )
    return sentence, pd.DataFrame(rows)
