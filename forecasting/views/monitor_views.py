"""The in-year monitor as sentences, charts and tables."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from forecasting.analysis.monitor.year_so_far import Monitor, Position
from forecasting.core.periods import MONTHLY, Calendar
from forecasting.core.phrases import say, template, tr, tr_as
from forecasting.core.words import in_series, number, shown
from forecasting.engine.year_end import YearEnd
from forecasting.project.tree import BALANCE
from forecasting.views.chart import ACTUAL, GOOD, MODEL, OFFICIAL, QUIET, Band, Chart, Trace
from forecasting.views.forecast_views import likely_range, range_headings, range_name
from forecasting.views.scales import Scale
from forecasting.views.words import chance, quoted

APPROACHES = {
    "recommended": say("Recommended blend"),
    "cumulation": say("Months so far + the rest"),
    "aggregation": say("Yearly model"),
}
APPROACH_HELP = say(
    "Cumulation adds forecasts of the remaining months to those collected. Aggregation uses the yearly model that "
    "the monthly ARIMA implies. The blend weighs them by how each did on this line in past years."
)
_HEADING = {  # within the year, and once it is complete
    "line": (
        template("As of {month}, {series} is heading for {amount} in {year}."),
        template("{year} is complete: {series} came to {amount}."),
    ),
    "deficit": (
        template("As of {month}, the year is heading for a deficit of {amount} in {year}."),
        template("{year} is complete: the year came to a deficit of {amount}."),
    ),
    "surplus": (
        template("As of {month}, the year is heading for a surplus of {amount} in {year}."),
        template("{year} is complete: the year came to a surplus of {amount}."),
    ),
}
_GAPS = {  # by whether it is the balance, and whether it is under the budget
    (False, False): template("That is {amount} above the budget."),
    (False, True): template("That is {amount} below the budget."),
    (True, False): template("That is {amount} better than the budget."),
    (True, True): template("That is {amount} worse than the budget."),
}


def _size(position: Position) -> float:
    return float(np.nanmax(np.abs([position.point, position.budget, 0])))


def scale_of(position: Position, unit: str) -> Scale:
    return Scale.of(unit, _size(position))


def row_scales(monitor: Monitor, names: Iterable[str], lead: Position) -> list[Scale]:
    """For a table of lines, under the sentence about `lead`."""
    unit, *units = (monitor.outturns(name).unit for name in (lead.name, *names))
    return Scale.shared(units, unit, _size(lead))


def headline(monitor: Monitor, position: Position, calendar: Calendar, unit: str) -> str:
    point = position.point
    scale = scale_of(position, unit)
    is_balance, is_over = position.name == BALANCE, not monitor.is_mid_year
    kind = "line" if not is_balance else "deficit" if point < 0 else "surplus"
    said = [
        tr(
            _HEADING[kind][is_over],
            month=MONTHLY.label(monitor.month),
            series=position.name,
            amount=scale.amount(abs(point) if is_balance else point),
            year=calendar.yearly.label(monitor.year),
        )
    ]
    low, high = position.band(80)
    if position.has_budget:
        gap = point - position.budget
        said.append(tr(_GAPS[is_balance, bool(gap < 0)], amount=scale.again(abs(gap))))
        warning = tr(
            "The chance of missing it is {chance}.", chance=chance(position.chance_of_missing)
        )
    else:
        warning = likely_range(scale.span(low, high))
    settled = is_over and scale.amount(low) == scale.amount(high)
    return " ".join(said if settled else [*said, warning])


def budget_name(monitor: Monitor) -> str:
    """Figures made after the year began may be a projection, so they go by their date."""
    if monitor.late_budget is None:
        return tr("The approved budget")
    return tr("The forecast of {month}", month=MONTHLY.label(monitor.late_budget))


def late_budget_note(monitor: Monitor) -> str:
    if monitor.late_budget is None:
        return ""
    return tr(
        "“Budget” here is the forecast of {month}, made after the year began. If an earlier budget was approved, add it on the Data page.",
        month=MONTHLY.label(monitor.late_budget),
    )


def budget_note(position: Position) -> str:
    """Why a total has no budget, or what its budget takes for granted."""
    lines = sorted(position.unbudgeted, key=lambda line: -abs(line[1]))
    names = [quoted(name) for name, _ in lines]
    if not names:
        return ""
    text = (
        template(
            "No budget is given for {names}. The total's budget has their own forecasts in its place."
        )
        if position.has_budget
        else template(
            "This total has no budget, as none is given for {names}. Add theirs, or the total's, on the Data page."
        )
    )
    return tr(text, names=names)


def outliers_note(line: YearEnd, calendar: Calendar) -> str:
    dates = [calendar.label(each.period) for each in line.outliers]
    return (
        tr("The coefficients allow for unusual figures in {dates}.", dates=dates) if dates else ""
    )


def figures_of(position: Position, unit: str) -> dict[str, str]:
    scale = scale_of(position, unit)
    amounts = {
        tr("To date"): position.to_date,
        tr("Due by now"): position.profile,
        tr("Budget"): position.budget,
    }
    return {name: scale.amount(value) for name, value in amounts.items() if not np.isnan(value)} | {
        tr("Likely year-end"): scale.span(*position.band(80), named=True)
    }


def positions_table(positions: Iterable[Position]) -> pd.DataFrame:
    rows = [
        (
            shown(p.name),
            p.to_date,
            p.profile,
            p.point,
            *p.band(80),
            p.budget,
            100 * p.chance_of_missing,
        )
        for p in positions
    ]
    columns = [
        tr("Line"),
        tr("To date"),
        tr("Due by now"),
        tr("Year-end"),
        *range_headings(80),
        tr("Budget"),
        tr("Chance of missing, %"),
    ]
    return pd.DataFrame(rows, columns=columns).dropna(axis=1, how="all")


def warnings(monitor: Monitor, positions: dict[str, Position]) -> list[Position]:
    """Lines more likely than not to miss, in order of the money at stake."""
    lines = [
        p
        for name, p in positions.items()
        if name in monitor.specs and p.at_stake > 0 and p.chance_of_missing >= 0.5
    ]
    return sorted(lines, key=lambda position: -position.at_stake)


def warnings_table(monitor: Monitor, positions: dict[str, Position]) -> pd.DataFrame:
    rows = [
        (
            shown(p.name),
            tr("Shortfall") if p.sign > 0 else tr("Overspend"),
            p.at_stake,
            p.point,
            p.budget,
            100 * p.chance_of_missing,
        )
        for p in warnings(monitor, positions)
    ]
    return pd.DataFrame(
        rows,
        columns=[
            tr("Line"),
            tr_as("column heading", "Heading for"),
            tr("At stake"),
            tr("Year-end"),
            tr("Budget"),
            tr("Chance of missing, %"),
        ],
    )


def progress_chart(monitor: Monitor, position: Position, original: bool, unit: str) -> Chart:
    """The year accumulated so far, beside last year and the budget's profile, and where it is heading."""
    series = monitor.outturns(position.name)
    calendar = series.calendar
    chart = Chart(tr("{series}, accumulated", series=position.name), unit, calendar)
    periods = calendar.periods_of(monitor.year)
    so_far = range(periods.start, calendar.last_complete(monitor.month) + 1)
    chart.traces.append(
        Trace(
            tr("Last year"),
            periods,
            series.over(calendar.periods_of(monitor.year - 1)).cumsum(),
            QUIET,
            "thin",
        )
    )
    budgets = monitor.budgets(original) | dict(position.unbudgeted)
    signs = (
        {position.name: 1}
        if position.name in monitor.specs or not monitor.structure
        else monitor.structure.members[position.name]
    )
    profiles = [
        (sign, monitor.profile(name, budgets[name]))
        for name, sign in signs.items()
        if name in budgets and name in monitor.specs
    ]
    if not np.isnan(position.profile) and all(
        profile.calendar == calendar for _, profile in profiles
    ):
        chart.traces.append(
            Trace(
                tr("Budget's profile"),
                periods,
                np.sum([sign * p.values for sign, p in profiles], axis=0),
                OFFICIAL,
                "dashed",
            )
        )
    chart.traces.append(
        Trace(tr("Outturn to date"), so_far, series.over(so_far).cumsum(), ACTUAL, "dotted-line")
    )
    low, high = position.band(80)
    chart.bands.append(Band(range_name(80), [periods[-1]], [low], [high]))
    chart.traces.append(
        Trace(tr("Year-end forecast"), [periods[-1]], [position.point], MODEL, "points")
    )
    return chart.in_scale(scale_of(position, unit))


def replay_chart(
    replayed: pd.DataFrame, calendar: Calendar, outturn: float, title: str, unit: str
) -> Chart:
    chart = Chart(title, unit, calendar)
    for approach, colour in zip(APPROACHES, (MODEL, QUIET, GOOD), strict=True):
        rows = replayed[replayed["approach"] == approach]
        chart.traces.append(
            Trace(
                APPROACHES[approach],
                rows["period"],
                rows["forecast"],
                colour,
                "line" if colour == MODEL else "thin",
            )
        )
    rows = replayed[replayed["approach"] == "recommended"]
    chart.bands.append(
        Band(
            range_name(80),
            rows["period"],
            rows["low"].to_numpy(),
            rows["high"].to_numpy(),
            opacity=0.18,
        )
    )
    if rows["official"].notna().any():
        chart.traces.append(
            Trace(tr("Official forecast"), rows["period"], rows["official"], OFFICIAL, "dashed")
        )
    chart.traces.append(Trace(tr("Outturn"), rows["period"], np.full(len(rows), outturn), ACTUAL))
    return chart.in_scale(Scale.of(unit, outturn))


def errors_table(errors: pd.DataFrame, calendar: Calendar) -> pd.DataFrame:
    names = {
        name: f"{title}, %"
        for name, title in (APPROACHES | {"official": tr_as("forecast", "Official")}).items()
    }
    table = (
        errors[[name for name in names if name in errors]]
        .rename(columns=names)
        .reset_index(drop=True)
    )
    table.insert(
        0,
        tr_as("column heading", "As of"),
        [calendar.part_name(calendar.periods_of(2000)[done - 1]) for done in errors.index],
    )
    return table.rename_axis(columns=None)


def models_table(line: YearEnd) -> pd.DataFrame:
    monthly, yearly = line.monthly, line.yearly

    def terms(values: Iterable[float]) -> str:
        return in_series(number(value, 3) for value in values) or tr_as("coefficients", "none")

    orders = monthly.orders
    coefficients = dict(zip(orders.terms, monthly.coefficients, strict=True))
    ar, ma = (
        [value for name, value in coefficients.items() if kind in name] for kind in ("ar", "ma")
    )
    rows = [
        (
            tr("Fitted within the year"),
            f"ARIMA{orders}",
            terms(ar),
            terms(ma),
            monthly.constant * (1 - monthly.ar.sum()),
            monthly.variance**0.5,
        ),
        (
            tr("Derived yearly"),
            f"ARIMA({len(yearly.ar)},{yearly.d},{len(yearly.ma)})",
            terms(yearly.ar),
            terms(yearly.ma),
            yearly.constant,
            yearly.variance**0.5,
        ),
    ]
    return pd.DataFrame(
        rows,
        columns=[
            tr("Model"),
            tr_as("of an ARIMA model", "Orders"),
            tr("Autoregression"),
            tr("Moving average"),
            tr_as("term of an equation", "Constant"),
            tr("Typical shock"),
        ],
    )
