"""Indicative PEFA 2016 scores for budget reliability, against the approved budget."""

from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from forecasting.core.errors import unknown
from forecasting.core.official import OfficialForecast, approved_budgets
from forecasting.core.phrases import say
from forecasting.project.document import Document
from forecasting.project.structure import Structure
from forecasting.project.tree import EXPENDITURE, REVENUE

_AGGREGATE = {
    EXPENDITURE: ("PI-1", say("Spending outturn"), ((95, 105), (90, 110), (85, 115))),
    REVENUE: ("PI-3.1", say("Revenue outturn"), ((97, 106), (94, 112), (92, 116))),
}
_COMPOSITION = {
    EXPENDITURE: ("PI-2", say("Spending composition")),
    REVENUE: ("PI-3.2", say("Revenue composition")),
}
_VARIANCES = (5, 10, 15)
OTHER_HEADS = say("All other heads")
_HEADS = 20
_HEADS_COVER = 0.75  # of the budget


@dataclass(frozen=True)
class Indicator:
    code: str
    title: str
    by_year: dict[int, float]  # outturn as a percentage of budget, or the composition variance
    score: str | None  # none without three years
    working: pd.DataFrame


def _grade(values: Collection[float], meets: Callable[[float, int], bool]) -> str | None:
    if len(values) < 3:
        return None
    return next(
        (
            letter
            for n, letter in enumerate("ABC")
            if sum(meets(round(v, 9), n) for v in values) >= 2
        ),
        "D",
    )


def _pooled(lines: pd.DataFrame) -> pd.DataFrame:
    """Add up as one head all those beyond the 20 largest and beyond 75% of the budget."""
    lines = lines.sort_values("Budget", ascending=False)
    needed = int((lines["Budget"].cumsum() < _HEADS_COVER * lines["Budget"].sum()).sum()) + 1
    kept = max(_HEADS, needed)
    if len(lines) <= kept + 1:
        return lines
    return pd.concat([lines.iloc[:kept], lines.iloc[kept:].sum().to_frame(OTHER_HEADS).T])


def _by_line(working: pd.DataFrame) -> pd.DataFrame:
    """Move the lines' names into a column of objects, so that `OTHER_HEADS` stays a phrase."""
    table = working.reset_index()
    names = [OTHER_HEADS if name == OTHER_HEADS else name for name in table["Line"]]
    return table.assign(Line=pd.Series(names, dtype=object))


def composition(lines: pd.DataFrame) -> tuple[float, pd.DataFrame]:
    """Σ|outturn − budget scaled to the actual total| as a percentage of that total."""
    scaled = lines["Budget"] * lines["Outturn"].sum() / lines["Budget"].sum()
    working = lines.assign(
        **{"Scaled budget": scaled, "Deviation": (lines["Outturn"] - scaled).abs()}
    )
    return float(100 * working["Deviation"].sum() / scaled.sum()), working


def heads(structure: Structure, budgeted: Collection[str], name: str) -> list[str]:
    """The lowest level of the tree at which there are budgets."""
    below = [node for node, _ in structure.ledger.walk(name)][1:]
    if not any(node in budgeted for node in below):
        return [name]
    children = structure.ledger.children(name)
    return [head for child in children for head in heads(structure, budgeted, child)]


def _years(
    structure: Structure, budgets: dict[str, dict[int, float]], total: str
) -> dict[int, pd.DataFrame]:
    """The last three complete years that have a budget. A line without one counts as unbudgeted."""
    names = heads(structure, budgets, total)
    weights = np.array([structure.weights[name] for name in names])
    outturns = structure.outturn(total).by_year().figures
    lines = {name: structure.outturn(name).by_year() for name in names}
    tables = {}
    for year in sorted(outturns, reverse=True):
        planned = [budgets.get(name, {}).get(year, np.nan) for name in names]
        table = pd.DataFrame(
            {"Budget": planned, "Outturn": [lines[name].at(year) for name in names]}, names
        ).mul(weights, axis=0)
        table["Outturn"] = table["Outturn"].fillna(0)
        covered = table.dropna()["Outturn"].abs().sum() >= 0.5 * table["Outturn"].abs().sum()
        if (covered and table["Budget"].sum() > 0 < outturns[year]) or budgets.get(total, {}).get(
            year, 0
        ) > 0:
            tables[year] = table.fillna(0) if covered else table.assign(Budget=np.nan)
        elif tables:
            break
    return dict(reversed(list(tables.items())[:3]))


def _with_sole_children(
    structure: Structure, budgets: dict[str, dict[int, float]], total: str
) -> dict[int, float]:
    """A total's own budgets, or those of the printed total that is all of it."""
    children = structure.ledger.children(total) if total in structure.members else {}
    below = {}
    if len(children) == 1:
        ((child, weight),) = children.items()
        below = {y: weight * v for y, v in _with_sole_children(structure, budgets, child).items()}
    return below | budgets.get(total, {})


def excludable(project: Document) -> list[str]:
    """The lines and groups that can be left out of the composition scores."""
    structure = project.structure
    return [n for root in structure.roots for n, depth in structure.ledger.walk(root) if depth]


def known_lines(project: Document, names: list[str]) -> list[str]:
    """Return `names`, after checking that each can be left out."""
    known = excludable(project)
    for name in set(names) - set(known):
        raise unknown("There is no line of the budget “{name}”.", name, known)
    return names


def left_out(project: Document) -> list[str]:
    """The lines that the user left out; by default interest and contingencies, as in PI-2.1."""
    if project.pefa_left_out is not None:
        known = excludable(project)
        return [name for name in project.pefa_left_out if name in known]
    names = [*project.with_role("interest"), *project.with_role("contingency")]
    spending = project.ledger.walk(EXPENDITURE) if project.ledger.is_parent(EXPENDITURE) else ()
    return [node for node, _ in spending if node in names]


def indicators(
    structure: Structure, rows: Iterable[OfficialForecast], excluded: Collection[str] = ()
) -> list[Indicator]:
    """Score PEFA's indicators against the approved budgets among `rows`.

    `excluded` lines, such as interest and contingencies, stay out of the composition scores.
    """
    budgets = approved_budgets(rows, structure.calendar.fiscal_start)
    excluded = [node for name in excluded for node, _ in structure.ledger.walk(name)]
    scored = []
    for total, (code, title, ranges) in _AGGREGATE.items():
        if total not in structure.members:
            continue
        if stated := _with_sole_children(structure, budgets, total):
            budgets[total] = stated
        years = _years(structure, budgets, total)
        if not years:
            continue
        sums = pd.DataFrame({year: table.sum() for year, table in years.items()}).T
        sums["Budget"] = [budgets.get(total, {}).get(year, sums["Budget"][year]) for year in years]
        ratios = (100 * sums["Outturn"] / sums["Budget"]).to_dict()
        score = _grade(ratios.values(), lambda v, n: ranges[n][0] <= v <= ranges[n][1])  # noqa: B023
        scored.append(Indicator(code, title, ratios, score, sums.rename_axis("year").reset_index()))
        tables = {
            year: table.drop(index=list(excluded), errors="ignore") for year, table in years.items()
        }
        tables = {year: _pooled(t) if total == EXPENDITURE else t for year, t in tables.items()}
        results = {
            year: composition(t) for year, t in tables.items() if len(t) > 1 and (t.sum() > 0).all()
        }
        if results:
            variances = {year: variance for year, (variance, _) in results.items()}
            working = pd.concat(
                {year: table for year, (_, table) in results.items()}, names=["year", "Line"]
            )
            score = _grade(variances.values(), lambda v, n: v < _VARIANCES[n])
            scored.append(Indicator(*_COMPOSITION[total], variances, score, _by_line(working)))
    return sorted(scored, key=lambda indicator: indicator.code)
