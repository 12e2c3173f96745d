"""Errors across the whole budget: by line and year, in PEFA's working, and in Lee's experiment."""

import pandas as pd

from forecasting.analysis.accuracy.pefa import OTHER_HEADS
from forecasting.core.periods import Calendar
from forecasting.core.phrases import say, template, tr, tr_as, tr_counted
from forecasting.core.series import Series
from forecasting.core.worded import unworded
from forecasting.core.words import listed, percent, shown
from forecasting.methods.registry import METHODS
from forecasting.views.chart import OFFICIAL, Chart, Trace
from forecasting.views.scales import Scale
from forecasting.views.words import quoted

PEFA_KEY = say(
    "Each score must be met in two of the last three years. Outturn as a share of the budget: for spending, A is "
    "95–105%, B 90–110% and C 85–115%; for revenue, 97–106%, 94–112% and 92–116%. Composition: A, B and C are under "
    "5, 10 and 15%; it is PI-2.1 if the lines are functions or departments, and PI-2.2 if economic types. The "
    "budget is the forecast marked as the approved budget on the Data page."
)


def with_year_labels(grid: pd.DataFrame, calendar: Calendar) -> pd.DataFrame:
    return grid.rename(
        columns=lambda column: (
            column if isinstance(column, str) else str(calendar.yearly.label(column))
        )
    )


def grid_sentence(grid: pd.DataFrame) -> str:
    (best, low), (worst, high) = ((grid.index[at], grid["MAPE"].iloc[at]) for at in (0, -1))
    return tr_counted(
        "Of {count} series, {best} was forecast best ({best_miss}) and {worst} worst ({worst_miss}).",
        "Of {count} series, {best} was forecast best ({best_miss}) and {worst} worst ({worst_miss}).",
        len(grid),
        best=best,
        best_miss=percent(low),
        worst=worst,
        worst_miss=percent(high),
    )


def contributions_view(parts: pd.DataFrame, series: Series, year: int) -> tuple[str, Chart]:
    misses = parts[year].reindex(parts[year].abs().sort_values(ascending=False).index)
    misses = misses.rename(shown)
    label = series.calendar.yearly.label(year)
    total = float(misses.sum())
    scale = Scale.of_series(series)
    named = listed(f"{name} ({scale.again(miss, True)})" for name, miss in misses.iloc[:3].items())
    text = (
        template("In {year} the outturn was {amount} above forecast. The largest parts: {lines}.")
        if total >= 0
        else template(
            "In {year} the outturn was {amount} below forecast. The largest parts: {lines}."
        )
    )
    sentence = tr(text, year=label, amount=scale.amount(abs(total)), lines=named)
    drawn = misses.iloc[:9].to_dict() | (
        {tr("All other lines"): misses.iloc[9:].sum()} if len(misses) > 9 else {}
    )
    bars = Trace(tr("Outturn minus forecast"), list(drawn), list(drawn.values()), OFFICIAL, "bars")
    return sentence, Chart(tr("The miss in {year}", year=label), traces=[bars]).in_scale(scale)


def pefa_working(working: pd.DataFrame, calendar: Calendar) -> pd.DataFrame:
    """The figures behind a PEFA indicator, with translated headings."""
    table = working.assign(year=working["year"].map(calendar.yearly.label))
    if "Line" in table:
        table["Line"] = table["Line"].map(shown).replace(unworded(OTHER_HEADS), shown(OTHER_HEADS))
    headings = {
        "year": tr("Fiscal year"),
        "Line": tr("Line"),
        "Budget": tr("Budget"),
        "Outturn": tr("Outturn"),
        "Scaled budget": tr("Scaled budget"),
        "Deviation": tr("Deviation"),
    }
    return table.rename(columns=headings)


def experiment_view(groups: pd.DataFrame) -> tuple[str, pd.DataFrame]:
    table = groups.assign(method=[shown(METHODS[name].title) for name in groups["method"]])
    first = table[table["step"] == 1]
    alike = first[first["group"].str.contains("A")]["method"].iloc[1:]
    sentence = tr_counted(
        "One year ahead, “{method}” did best over {count} test.",
        "One year ahead, “{method}” did best over {count} tests.",
        first["n"].iloc[0],
        method=first["method"].iloc[0],
    )
    if len(alike):
        sentence += " " + tr_counted(
            "{methods} cannot be told apart from it.",
            "{methods} cannot be told apart from it.",
            len(alike),
            methods=list(map(quoted, alike)),
        )
    names = {
        "step": tr("Years ahead"),
        "method": tr("Method"),
        "mape": tr("Average miss, %"),
        "group": tr("Group"),
        "n": tr("Tests"),
    }
    return sentence, table.rename(columns=names)


def error_model_table(model: pd.DataFrame) -> pd.DataFrame:
    headings = {
        "Term": tr_as("of an equation", "Term"),
        "Estimate": tr_as("of a coefficient", "Estimate"),
        "p-value": tr("p-value"),
    }
    return model.assign(Term=list(map(shown, model["Term"]))).rename(columns=headings)
