"""“Why this number?” as a sentence, a waterfall and a table."""

from dataclasses import replace

import numpy as np

from forecasting.core.phrases import Phrase, say, tr
from forecasting.core.words import percent, shown
from forecasting.model.explain import CAUSES, Explanation, Step
from forecasting.model.results import Results
from forecasting.project.tree import BALANCE
from forecasting.views.chart import Chart, waterfall
from forecasting.views.scales import Scale
from forecasting.views.tree_views import INDENT
from forecasting.views.year_tables import YearRow, YearTable

_MOST_BARS = 8
_MOST_NAMED = 3
_NIL = 1e-9  # as a share of the figure
_NEGLIGIBLE = 5e-5  # as a share of the figure: too little to change its first four digits
_ROOM_BELOW = 0.6  # under a waterfall's lowest step, as a share of the steps' span
_ROOM_ABOVE = 0.25  # for the highest bar's label


def moving(explanation: Explanation) -> list[Step]:
    size = max(abs(explanation.previous), abs(explanation.result))
    return [step for step in explanation.steps if abs(step.amount) > _NIL * size]


def _with_the_rest(steps: list[Step], most: int) -> list[Step]:
    """The largest steps in their own order, and the others as one."""
    if len(steps) <= most + 1:
        return steps
    largest = sorted(steps, key=lambda step: -abs(step.amount))[:most]
    rest = sum(step.amount for step in steps if step not in largest)
    return [*(step for step in steps if step in largest), Step("", say("All others"), rest)]


def _finely(explanation: Explanation, scale: Scale) -> Scale:
    """With the decimals that the largest step needs, so that the figures are seen to add up."""
    largest = max((abs(step.amount) for step in moving(explanation)), default=0.0)
    return replace(scale, decimals=max(scale.decimals, scale.places(largest)))


def _worth_saying(explanation: Explanation, scale: Scale) -> list[Step]:
    """Without the steps that round to nil beside the largest, and none if the figure stays put."""

    def is_seen(step: Step, at: Scale) -> bool:
        return bool(round(step.amount / at.divisor, at.decimals))

    steps, least = moving(explanation), _NEGLIGIBLE * abs(explanation.result)
    if not any(abs(step.amount) > least or is_seen(step, scale) for step in steps):
        return []
    finely = _finely(explanation, scale)
    return [step for step in steps if is_seen(step, finely)]


def sentence(explanation: Explanation, scale: Scale) -> Phrase:
    label, year = explanation.figure.calendar.label, explanation.year
    if steps := _with_the_rest(_worth_saying(explanation, scale), _MOST_NAMED):
        scale = _finely(explanation, scale)
    values = {"name": explanation.figure.name, "year": label(year), "past": label(year - 1)}
    if np.isnan(explanation.figure.at(year - 1)):
        result = scale.amount(explanation.result)
        return say(
            "{name} is {result} in {year}, and has no figure for {past}.", result=result, **values
        )
    if not steps:
        result = scale.amount(explanation.result)
        return say("{name} stays at {result} from {past} to {year}.", result=result, **values)
    previous, result = scale.amounts([explanation.previous, explanation.result])
    return say(
        "{name} goes from {previous} in {past} to {result} in {year}: {steps}.",
        previous=previous,
        result=result,
        steps=[
            say("{step} {amount}", step=step.title, amount=scale.again(step.amount, signed=True))
            for step in steps
        ],
        **values,
    )


def chart(explanation: Explanation, scale: Scale) -> Chart:
    """Its axis leaves out the foot of the end bars where they would dwarf the steps."""
    label, year = explanation.figure.calendar.label, explanation.year
    steps = [(shown(step.title), step.amount) for step in largest(explanation)]
    steps.insert(0, (str(label(year - 1)), explanation.previous))
    title = tr(
        "{series}: from {past} to {year}",
        series=explanation.figure.name,
        past=label(year - 1),
        year=label(year),
    )
    drawn = waterfall(title, explanation.unit, steps, str(label(year)))
    levels = np.cumsum([amount for _, amount in steps])
    if np.ptp(levels) and (start := levels.min() - _ROOM_BELOW * np.ptp(levels)) > 0:
        drawn.axis = float(start), float(levels.max() + _ROOM_ABOVE * np.ptp(levels))
    return drawn.in_scale(scale)


def table(explanation: Explanation, scale: Scale) -> YearTable:
    label, year, scale = (
        explanation.figure.calendar.label,
        explanation.year,
        _finely(explanation, scale),
    )

    def row(title: str, amount: float, depth: int) -> YearRow:
        growth = 100 * amount / explanation.previous if explanation.previous > 0 else np.nan
        values = np.array([amount / scale.divisor, growth])
        return YearRow(title, values, max(scale.decimals, 1), "line" if depth else "total", depth)

    rows = [row(step.title, step.amount, 1) for step in moving(explanation)]
    rows = [
        row(label(year - 1), explanation.previous, 0),
        *rows,
        row(label(year), explanation.result, 0),
    ]
    return YearTable(
        scale.caption, [tr("Amount"), tr("% of {year}", year=label(year - 1))], rows=rows
    )


def bridge(explanations: list[Explanation], scale: Scale) -> YearTable:
    """One line's steps, with a column for each year."""
    scale = max((_finely(each, scale) for each in explanations), key=lambda own: own.decimals)
    steps = [{step.title: step.amount for step in moving(each)} for each in explanations]

    def row(title: str, amounts: list[float], depth: int) -> YearRow:
        values = np.array(amounts) / scale.divisor
        return YearRow(title, values, scale.decimals, "line" if depth else "total", depth)

    titles = [title for title in CAUSES.values() if any(title in year for year in steps)]
    rows = [
        row(tr("The year before"), [each.previous for each in explanations], 0),
        *(row(title, [year.get(title, 0.0) for year in steps], 1) for title in titles),
        row(tr("Forecast"), [each.result for each in explanations], 0),
    ]
    return YearTable(
        scale.caption, [each.figure.calendar.label(each.year) for each in explanations], rows=rows
    )


def largest(explanation: Explanation) -> list[Step]:
    return _with_the_rest(moving(explanation), _MOST_BARS)


def economy_sentence(results: Results, year: int) -> Phrase:
    """Blank without a budget and its GDP."""
    if results.no_budget or "gdp-growth" not in results.rows or year not in results.years:
        return ""
    growth = percent(results.rows["gdp-growth"].at(year))
    return say(
        "GDP grows by {percent} in {year}.", percent=growth, year=results.calendar.label(year)
    )


def on_the_budget(results: Results) -> dict[str, str]:
    """The title of each figure of the framework that can be explained, by the name to ask for."""
    titles: dict[str, str] = {BALANCE: BALANCE} if BALANCE in results.totals else {}
    for root in results.structure.roots:
        nodes = results.ledger.walk(root)
        titles |= {
            name: INDENT * depth + shown(name)
            for name, depth in nodes
            if name not in results.failed
        }
    for key, row in results.rows.items():
        if row.kind != "rate" and row.name not in titles:
            titles[row.name if row.kind == "level" else key] = row.name
    return titles
