"""Standings, budget execution and the economic part of a miss, as sentences, charts and tables."""

import pandas as pd

from forecasting.analysis.accuracy import scores
from forecasting.analysis.accuracy.standings import Standings
from forecasting.core.phrases import Phrase, say, say_counted, template, tr
from forecasting.core.series import Series
from forecasting.core.words import percent, shown
from forecasting.project.structure import Structure
from forecasting.views.accuracy_views import forecaster_name
from forecasting.views.chart import EVENT, MODEL, Chart, Trace
from forecasting.views.scales import Scale
from forecasting.views.words import quoted
from forecasting.views.year_tables import YearRow, YearTable

_YEARS_SHOWN = 8
_MOST_NAMED = 3


def standings_view(found: Standings, cases: pd.DataFrame) -> tuple[list[Phrase], pd.DataFrame]:
    table = found.table.assign(forecaster=found.table["forecaster"].map(forecaster_name))
    said = [
        say_counted(
            "On the one period that all {rivals} share, {name} came closest.",
            "On the {count} periods that all {rivals} share, {name} came closest.",
            int(table["n"].iloc[0]),
            rivals=len(table),
            name=quoted(table["forecaster"].iloc[0]),
        )
    ]
    if found.left_out:
        said.append(say("Too few periods are shared with {names}.", names=found.left_out))
    if found.as_published:
        said.append(say("Only some allow for later policy, so all are ranked as published."))
    sign = ", %" if scores.in_percent(cases) else ""
    headings = {
        "rank": tr("Rank"),
        "forecaster": tr("Forecaster"),
        "miss": tr("Average miss") + sign,
    }
    headings["lean"] = tr("Outturn above forecast") + sign
    return said, table.drop(columns="n").rename(columns=headings)


def execution_sentence(table: pd.DataFrame, structure: Structure) -> Phrase | None:
    """Of the latest year of spending, or else of the highest node with a budget."""
    scored = table.dropna(subset="of_approved")
    if scored.empty:
        return None
    top = scored[scored["depth"] == scored["depth"].min()]
    spending = top[top["series"].map(structure.ledger.side) == "expenditure"]
    last = (spending if len(spending) else top).sort_values("year", kind="stable").iloc[-1]
    values = {
        "name": last["series"],
        "year": structure.calendar.yearly.label(int(last["year"])),
        "approved": percent(last["of_approved"]),
    }
    if pd.isna(last["of_revised"]):
        return say("{name} came to {approved} of the approved budget in {year}.", **values)
    return say(
        "{name} came to {approved} of the approved budget in {year}, and {revised} of the revised one.",
        revised=percent(last["of_revised"]),
        **values,
    )


def execution_table(
    table: pd.DataFrame, structure: Structure, budget: str, depth: int
) -> YearTable:
    """Against the `approved` or the `revised` budget."""
    kept = table[table["depth"] <= depth].dropna(subset=f"of_{budget}")
    years = sorted(set(kept["year"]))[-_YEARS_SHOWN:]
    rows = [
        YearRow(
            str(name),
            own.set_index("year")[f"of_{budget}"].reindex(years).to_numpy(float),
            look="line" if own["depth"].iloc[0] else "total",
            depth=int(own["depth"].iloc[0]),
        )
        for name, own in kept[kept["year"].isin(years)].groupby("series", sort=False)
    ]
    labels = list(map(structure.calendar.yearly.label, years))
    caption = (
        tr("Outturn, % of the approved budget")
        if budget == "approved"
        else tr("Outturn, % of the revised budget")
    )
    return YearTable(caption, labels, rows=rows)


def habits_sentences(habits: pd.DataFrame, structure: Structure) -> list[Phrase]:
    if habits.empty:
        return [
            say(
                "No line has been on one side of its approved budget in every year of three or more."
            )
        ]
    spent = habits["series"].map(structure.ledger.side) == "expenditure"
    over = habits["of_approved"] > 100
    groups = (
        (template("Overspent in every year: {names}."), spent & over),
        (template("Underspent in every year: {names}."), spent & ~over),
        (template("Above budget in every year: {names}."), ~spent & over),
        (template("Short of budget in every year: {names}."), ~spent & ~over),
    )

    def named(rows: pd.DataFrame) -> list[object]:
        first = rows.head(_MOST_NAMED).itertuples()
        names: list[object] = [
            say(
                "{series} ({percent} on average)",
                series=row.series,
                percent=percent(row.of_approved, 0),
            )
            for row in first
        ]
        more = len(rows) - _MOST_NAMED
        return [*names, say_counted("{count} more", "{count} more", more)] if more > 0 else names

    return [say(text, names=named(habits[chosen])) for text, chosen in groups if chosen.any()]


def habits_table(habits: pd.DataFrame, unit: str) -> pd.DataFrame:
    scale = Scale.of(unit, habits["gap"].abs().max())
    habits = habits.assign(series=habits["series"].map(shown), gap=habits["gap"] / scale.divisor)
    gap = ", ".join(filter(None, [tr("Average gap"), scale.unit]))
    names = {
        "series": tr("Line"),
        "years": tr("Years"),
        "of_approved": tr("Average outturn, % of budget"),
    }
    return habits.rename(columns=names | {"gap": gap})


def split_view(parts: pd.DataFrame, series: Series, driver: str) -> tuple[Phrase, Chart]:
    sizes = parts[["miss", "economy", "rest"]].abs().mean()
    scale = Scale.of_series(series)
    sentence = say(
        "The average miss was {miss}. With the true {driver}, it would have been {rest}.",
        miss=scale.amount(sizes["miss"]),
        rest=scale.again(sizes["rest"]),
        driver=driver,
    )
    traces = [
        Trace(
            tr("From the outlook for {driver}", driver=driver),
            parts["year"],
            parts["economy"],
            MODEL,
            "bars",
        ),
        Trace(tr("The rest"), parts["year"], parts["rest"], EVENT, "bars"),
    ]
    chart = Chart(
        tr("Outturn less forecast"), calendar=series.calendar.yearly, traces=traces, stacked=True
    )
    return sentence, chart.in_scale(scale)
