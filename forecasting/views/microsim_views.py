"""A tax reform costed on records, as sentences, charts and tables."""

from collections.abc import Sequence

import pandas as pd

from forecasting.analysis.diagnosis.significance import Z_95
from forecasting.core.periods import Calendar
from forecasting.core.phrases import Phrase, say, say_counted, tr, tr_as, tr_counted
from forecasting.core.validated import Record
from forecasting.core.words import exact, number, shown
from forecasting.microsim.setup import Microsim, YearResult
from forecasting.microsim.tax_law import Law
from forecasting.views.chart import MODEL, QUIET, Chart, Places, Style, Trace
from forecasting.views.scales import Scale

# By the simulation's columns, which are in English: the name, the law and the style.
_RATES: dict[str, tuple[str, str, Style]] = {
    "Average rate now, %": (say("Average rate now"), "now", "line"),
    "Average rate after, %": (say("Average rate after"), "after", "line"),
    "Marginal rate now, %": (say("Marginal rate now"), "now", "dashed"),
    "Marginal rate after, %": (say("Marginal rate after"), "after", "dashed"),
}


def revenue_scale(results: Sequence[YearResult]) -> Scale:
    return Scale.of("", max(max(abs(each.baseline), abs(each.reform)) for each in results))


def _reform_phrase(setup: Microsim, ahead: int, calendar: Calendar) -> Phrase:
    result = setup.results[ahead]
    scale = revenue_scale(setup.results)
    values = {
        "year": calendar.label(result.year),
        "baseline": scale.amount(result.baseline),
        "change": scale.amount(abs(result.change)),
    }
    if not result.baseline and not result.change:
        return say("No tax is due yet. Enter the rates under “Current law”.")
    if setup.reform == setup.baseline and not result.change:
        return say("The current law raises {baseline} in {year}. There is no reform yet.", **values)
    if not result.change:
        return say("The reform changes nothing in {year}: the law raises {baseline}.", **values)
    if result.change > 0:
        return say("The reform raises {change} in {year}, on top of {baseline}.", **values)
    return say("The reform costs {change} in {year}, out of {baseline}.", **values)


def reform_sentence(setup: Microsim, ahead: int, calendar: Calendar) -> str:
    phrase = _reform_phrase(setup, ahead, calendar)
    return tr("Made-up example. {result}", result=phrase) if setup.made_up else str(phrase)


def source_note(setup: Microsim, ahead: int, count: int, factor: float) -> str:
    """Say how many records were used, with any sampling error and calibration."""
    scale = revenue_scale(setup.results)
    said = [
        say_counted(
            "From {count} record, in its currency.",
            "From {count} records, in their currency.",
            count,
        )
    ]
    if setup.weight and (error := setup.results[ahead].change_error):
        margin = scale.amount(Z_95 * error)
        said.append(say("As a sample, they give the yield to within {margin}.", margin=margin))
    if factor != 1:
        said.append(
            say(
                "Revenue is multiplied by {factor} to match collections of {collections}.",
                factor=number(factor, 3),
                collections=scale.amount(setup.collections or 0),
            )
        )
    return " ".join(map(str, said))


def preview_note(count: int, most: int) -> str:
    return tr_counted(
        "The first {number} of {count} record",
        "The first {number} of {count} records",
        count,
        number=min(most, count),
    )


def revenue_table(results: Sequence[YearResult], calendar: Calendar) -> pd.DataFrame:
    columns = {
        tr("Fiscal year"): [calendar.label(each.year) for each in results],
        tr("Current law"): [each.baseline for each in results],
        tr("Reform"): [each.reform for each in results],
        tr_as("of a tax reform", "Yield"): [each.change for each in results],
        tr("Standard error: current law"): [each.baseline_error for each in results],
        tr("Standard error: reform"): [each.reform_error for each in results],
        tr("Standard error: yield"): [each.change_error for each in results],
    }
    return pd.DataFrame(columns)


def rate_chart(rates: pd.DataFrame, with_reform: bool) -> Chart:
    """Tax rates by income. The current law turns grey when a reform is drawn beside it."""
    laws = {"now": QUIET, "after": MODEL} if with_reform else {"now": MODEL}
    traces = _rate_traces(rates, rates["Income"].to_numpy(), laws)
    return Chart(tr("Tax rates by income"), "%", x_title=tr("Income"), traces=traces)


def item_chart(setup: Microsim, with_reform: bool) -> Chart:
    """The VAT rate of each item, with exempt items at zero."""
    laws = [(tr_as("the law as it stands", "Now"), setup.baseline, QUIET if with_reform else MODEL)]
    if with_reform:
        laws.append((tr_as("a reform", "After"), setup.reform, MODEL))
    traces = [
        Trace(
            name,
            [item.column for item in law.items],
            [0 if i.exempt else law.vat if i.rate is None else i.rate for i in law.items],
            colour,
            "bars",
        )
        for name, law, colour in laws
    ]
    return Chart(tr("VAT by item"), "%", traces=traces)


def _rate_traces(table: pd.DataFrame, places: Places, laws: dict[str, str]) -> list[Trace]:
    return [
        Trace(name, places, table[column], laws[law], style)
        for column, (name, law, style) in _RATES.items()
        if law in laws and column in table
    ]


def distribution_charts(table: pd.DataFrame) -> list[Chart]:
    groups = list(map(shown, table.iloc[:, 0]))
    by = shown(table.columns[0])
    change = Trace(
        tr("Average change in tax"), groups, table["Average change in tax"], MODEL, "bars"
    )
    rates = _rate_traces(table, groups, {"now": QUIET, "after": MODEL})
    return [
        Chart(tr("Who pays more"), x_title=by, traces=[change]),
        Chart(tr("Tax rates"), "%", x_title=by, traces=rates),
    ]


def _worded(value: object) -> str:
    if isinstance(value, bool):
        return tr("yes") if value else tr("no")
    if value is None:
        return tr_as("a field is…", "blank")
    return exact(value) if isinstance(value, float) else str(value)


def _changed_fields(old: Record, new: Record) -> list[Phrase]:
    return [
        say(
            "“{field}” goes from {old} to {new}.",
            field=field.title,
            old=_worded(getattr(old, name)),
            new=_worded(getattr(new, name)),
        )
        for name, field in type(old).model_fields.items()
        if getattr(old, name) != getattr(new, name) and not isinstance(getattr(old, name), tuple)
    ]


def reform_changes(law: Law, reform: Law) -> list[str]:
    """Each way in which the reform differs from the current law."""
    said = _changed_fields(law, reform)
    for name, field in Law.model_fields.items():
        old, new = getattr(law, name), getattr(reform, name)
        if not isinstance(old, tuple):
            continue
        if len(old) != len(new):
            counts = {"old": len(old), "new": len(new)}
            said.append(say("{part}: the rows go from {old} to {new}.", part=field.title, **counts))
            continue
        for row, pair in enumerate(zip(old, new, strict=True), 1):
            said += [
                say("{part}, row {row}: {change}", part=field.title, row=row, change=change)
                for change in _changed_fields(*pair)
            ]
    return list(map(str, said))
