"""The whole budget as sentences, charts and tables."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from forecasting.budget import risk
from forecasting.budget.structure import BALANCE, EXPENDITURE, REVENUE, TOTALS
from forecasting.budget.totals import Budget
from forecasting.core.arrays import Floats
from forecasting.core.forecast import Outlook
from forecasting.engine.joint import Draws
from forecasting.project.document import Document
from forecasting.project.plans import Limits, Scenario
from forecasting.views.chart import ACTUAL, MODEL, Band, Chart, Style, Trace
from forecasting.views.forecast_views import range_name
from forecasting.views.words import amount, capital, listed

VIEWS = {"money": "Current prices", "gdp": "Share of GDP", "prices": "Constant prices"}
_PAST = 10  # years of outturns shown
LARGE_LINE = 5  # per cent of its total, the PER annex's rule of thumb


@dataclass(frozen=True)
class Shown:
    """A budget in the terms that the reader chose. `years` are the past ones, then the forecast ones."""

    budget: Budget
    years: range
    divisors: Floats
    unit: str

    @classmethod
    def of(
        cls,
        project: Document,
        budget: Budget,
        view: str = "money",
        scenario: Scenario | None = None,
    ) -> "Shown":
        first = max(
            budget.calendar.containing(budget.structure.first_month), budget.targets.start - _PAST
        )
        years, unit = (
            range(min(first, budget.targets.start - 1), budget.targets.stop),
            budget.structure.unit,
        )
        units = {
            "gdp": "% of GDP",
            "prices": f"{unit}, {budget.calendar.label(budget.targets.start - 1)} prices".lstrip(
                ", "
            ),
        }
        return cls(
            budget,
            years,
            risk.divisors(project, budget, view, years, scenario),
            units.get(view, unit),
        )

    @property
    def labels(self) -> list[str]:
        return list(map(self.budget.calendar.label, self.budget.targets))

    def ahead(self, values: Floats) -> Floats:
        return values / self.divisors[-len(self.budget.targets) :]

    def past(self, name: str) -> Floats:
        years = range(self.years.start, self.budget.targets.start)
        return (
            self.budget.structure.outturns[name].by_year().over(years) / self.divisors[: len(years)]
        )

    def band(self, draws: Draws, level: float = 80) -> tuple[Floats, Floats]:
        low, high = np.array([draws.outlook(at).band(level) for at in range(len(draws.points))]).T
        return self.ahead(low), self.ahead(high)


def balance_words(value: float, unit: str) -> str:
    return f"a {'deficit' if value < 0 else 'surplus'} of {amount(abs(value), unit)}"


def headline(shown: Shown, column: int = 0, name: str = "") -> str:
    budget, unit = shown.budget, shown.unit
    if not budget.totals:
        return "The totals cannot be given yet."
    name = name or budget.totals[-1]
    point = shown.ahead(budget.figures[name].points)[column]
    low, high = (edge[column] for edge in shown.band(budget.figures[name]))
    if name == BALANCE:
        span = f"{balance_words(low, unit)} to {balance_words(high, unit)}"
        return f"{shown.labels[column]} is forecast to end with {balance_words(point, unit)}. The likely range is from {span}."
    return f"{name} is forecast at {amount(point, unit)} in {shown.labels[column]}. The likely range is {amount(low, unit)} to {amount(high, unit)}."


def headline_figures(shown: Shown, column: int = 0) -> dict[str, str]:
    points = {
        name: shown.ahead(shown.budget.figures[name].points)[column] for name in shown.budget.totals
    }
    return {
        f"{name}, {shown.labels[column]}": amount(point, shown.unit)
        for name, point in points.items()
    }


def cautions(project: Document, budget: Budget) -> list[str]:
    """All that a reader should know about how the totals were made."""
    structure, calendar = budget.structure, budget.calendar
    series = [line.series for line in structure.lines]
    history = (structure.last_month - structure.first_month + 1) // 12
    counted = {line.name for line in structure.lines}
    groups = {
        "Counted as nil before they start": [
            s.name for s in series if s.calendar.first_month(s.start) > structure.first_month
        ],
        "Discontinued, and counted as nil since": [
            s.name for s in series if structure.has_ended(s)
        ],
        "Counted as nil in whole years without figures": [
            s.name
            for s in series
            if np.isnan(s.values).sum() > np.isnan(structure.filled(s).over(s.periods)).sum()
        ],
        "Past totals are blank where these have a gap inside a year": [
            s.name for s in series if np.isnan(structure.filled(s).values).any()
        ],
        "A gap in the current year was filled with an estimate for": [
            n for n in counted & set(budget.figures) if budget.figures[n].notes
        ],
        "Their latest figures are not in yet, and were forecast": [
            s.name
            for s in series
            if not structure.has_ended(s) and s.end < s.calendar.last_complete(structure.last_month)
        ],
        "Not in the totals, as they have no side": [
            line.name
            for line in project.lines
            if line.side is None and line.counted and line.nature == "flow"
        ],
        "Kept out of the totals, as sums or parts of other lines": [
            line.name for line in project.lines if line.side in TOTALS and line.name not in counted
        ],
    }
    notes = [f"{what}: {listed(sorted(names))}." for what, names in groups.items() if names]
    if len(budget.targets) > history * calendar.per_year:
        notes.insert(
            0,
            f"The forecast runs further ahead than the {history} years of history, so treat its later years as an illustration.",
        )
    return notes


def _add_total(chart: Chart, shown: Shown, name: str) -> None:
    """The first total on a chart is drawn solid, and a second dashed."""
    targets, past, draws = shown.budget.targets, shown.past(name), shown.budget.figures[name]
    joined, first = bool(past[-1] == past[-1]), not chart.traces
    x, lead = range(targets.start - joined, targets.stop), past[len(past) - joined :]
    low, high = shown.band(draws)
    style: Style = "line" if first else "dashed"
    chart.traces.append(
        Trace("Outturn", range(shown.years.start, targets.start), past, ACTUAL, style, first)
    )
    chart.traces.append(
        Trace(
            name.removeprefix("Total ").title(),
            x,
            [*lead, *shown.ahead(draws.points)],
            MODEL,
            style,
        )
    )
    chart.bands.append(Band(range_name(80) * first, x, [*lead, *low], [*lead, *high], opacity=0.17))


def totals_charts(shown: Shown) -> list[Chart]:
    charts = []
    for group in ((REVENUE, EXPENDITURE), (BALANCE,)):
        if names := [name for name in group if name in shown.budget.totals]:
            charts.append(Chart(capital(listed(names).lower()), shown.unit, shown.budget.calendar))
            for name in names:
                _add_total(charts[-1], shown, name)
    return charts


def totals_table(shown: Shown, level: float = 80) -> pd.DataFrame:
    rows: list[tuple[object, ...]] = []
    for name in shown.budget.totals:
        draws = shown.budget.figures[name]
        rows += zip(
            [name] * len(shown.labels),
            shown.labels,
            shown.ahead(draws.points),
            *shown.band(draws, level),
            strict=True,
        )
    return pd.DataFrame(
        rows,
        columns=["Total", "Fiscal year", "Forecast", f"Low ({level:g}%)", f"High ({level:g}%)"],
    )


def lines_table(shown: Shown) -> pd.DataFrame:
    """Each total over its groups and lines, the largest first."""
    budget, rows = shown.budget, []

    def add(label: str, names: Mapping[str, int], whole: float, is_line: bool = False) -> None:
        points = budget.sum_of(names).points
        share = 100 * points[0] / whole if whole else np.nan
        last = sum(sign * shown.past(name)[-1] for name, sign in names.items())
        rows.append(
            [
                label,
                last,
                *shown.ahead(points),
                share,
                "Large line" * bool(is_line and share > LARGE_LINE),
            ]
        )

    for total in budget.totals:
        members = budget.structure.members[total]
        whole = budget.figures[total].points[0] * (total != BALANCE)
        add(total.upper(), members, whole)
        lines = [line for line in budget.structure.lines if TOTALS[str(line.side)] == total]
        lines.sort(key=lambda line: -budget.figures[line.name].points[0])
        for group in dict.fromkeys(line.group for line in lines):
            own = [line.name for line in lines if line.group == group]
            if group:
                add(f"\u2003{group}", dict.fromkeys(own, 1), whole)
            for name in own:
                add("\u2003" * (1 + bool(group)) + name, {name: 1}, whole, True)
    last = f"{budget.calendar.label(budget.targets.start - 1)} outturn"
    return pd.DataFrame(rows, columns=["Line", last, *shown.labels, "Share, %", "Attention"])


def room_view(shown: Shown, limits: Limits, column: int) -> tuple[list[str], pd.DataFrame]:
    budget, year = shown.budget, shown.labels[column]
    found, unit = risk.room(budget, limits), budget.structure.unit
    target = (
        f"a deficit of {amount(limits.deficit_target, unit)}"
        if limits.deficit_target
        else "a balanced budget"
    )
    said = [
        f"With {limits.confidence:g}% confidence, {amount(found.safe_revenue[column], unit)} of revenue can be budgeted for {year}.",
        f"On the central forecast, {target} leaves a spending ceiling of {amount(found.spending_ceiling[column], unit)}.",
    ]
    columns = {
        "Revenue that can be budgeted": found.safe_revenue,
        "Spending ceiling": found.spending_ceiling,
    }
    columns |= {
        name: values
        for name, values in (("Borrowing need", found.borrowing), ("Debt", found.debt))
        if values is not None
    }
    table = pd.DataFrame(
        {"Fiscal year": shown.labels}
        | {name: shown.ahead(values) for name, values in columns.items()}
    )
    if found.chance_over_ceiling is not None:
        what = (
            f"the deficit passes {amount(limits.deficit_ceiling, unit)}"
            if limits.deficit_ceiling
            else "there is a deficit"
        )
        said.insert(
            0, f"The chance that {what} in {year} is {chance(found.chance_over_ceiling[column])}."
        )
        table.insert(1, "Chance of passing the ceiling, %", 100 * found.chance_over_ceiling)
    return said, table


def chance(share: float) -> str:
    return "under 1%" if share < 0.01 else "over 99%" if share > 0.99 else f"{share:.0%}"


def debt_chart(shown: Shown, limits: Limits) -> Chart | None:
    found, targets = risk.room(shown.budget, limits), shown.budget.targets
    if found.debt is None or found.debt_paths is None:
        return None
    opening, x = (
        (limits.opening_debt or 0) / shown.divisors[-len(targets) - 1],
        range(targets.start - 1, targets.stop),
    )
    edges = np.array(
        [Outlook(point, found.debt_paths[:, at]).band(80) for at, point in enumerate(found.debt)]
    ).T
    low, high = ([opening, *shown.ahead(edge)] for edge in edges)
    band = Band(range_name(80), x, low, high)
    return Chart(
        "Debt",
        shown.unit,
        shown.budget.calendar,
        traces=[Trace("Debt", x, [opening, *shown.ahead(found.debt)], MODEL)],
        bands=[band],
    )


def risk_view(budget: Budget, column: int) -> tuple[str, Chart]:
    total = budget.totals[-1]
    shares = dict(list(risk.risk_shares(budget, total, column).items())[:8])
    named = listed(f"{name} ({share:.0f}%)" for name, share in list(shares.items())[:3])
    sentence = (
        f"The uncertainty in the {total.lower()} comes most from {named}."
        if shares
        else "No uncertainty is left."
    )
    return sentence, Chart(
        "Where the risk lies",
        "% of the variance",
        traces=[Trace("Share of the risk", list(shares), list(shares.values()), MODEL, "bars")],
    )
