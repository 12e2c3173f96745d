"""Budget execution: the outturn over the approved and the revised budget, down the tree."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from forecasting.core.official import OfficialForecast, approved_budgets, latest_figures
from forecasting.project.structure import Structure

COLUMNS = ["series", "parent", "depth", "year", "outturn", "approved", "revised"]
_COVER = 0.9  # of a parent's outturn that its lines with a budget must make up
_FEWEST_YEARS = 3  # for a habit
_NEAR = 1  # per cent; an outturn this close is on budget

ByNode = dict[str, pd.Series]  # by node, then by fiscal year, as they count toward their side


def _with_parents(structure: Structure, stated: ByNode, outturns: ByNode) -> ByNode:
    """Give a parent without a budget the sum of its lines', if those cover most of its outturn."""
    budgets = dict(stated)
    for parent in (name for name in structure.from_the_bottom if name in outturns):
        children = [name for name in structure.ledger.children(parent) if name in outturns]
        years = outturns[parent].index
        planned = pd.DataFrame({n: budgets.get(n) for n in children}, years, dtype=float)
        sizes = pd.DataFrame({name: outturns[name].abs() for name in children}, years)
        covered = sizes.where(planned.notna()).sum(axis=1) >= _COVER * sizes.sum(axis=1)
        summed = planned.sum(axis=1, min_count=1).where(covered)
        budgets[parent] = budgets[parent].combine_first(summed) if parent in budgets else summed
    return budgets


def execution(structure: Structure, rows: Iterable[OfficialForecast]) -> pd.DataFrame:
    """A row for each node and complete year that has a budget, with `of_approved` and `of_revised`
    in per cent. A line that was not revised keeps its approved figure in a year when others were.
    """
    calendar = structure.calendar.yearly
    ledger = structure.ledger
    given = list(rows)
    first, last = (calendar.containing(m) for m in (structure.first_month, structure.last_month))
    years = range(first, last + 1)
    nodes = {name: depth for root in structure.roots for name, depth in ledger.walk(root)}
    weights = {name: structure.weights[name] for name in nodes if name in structure.weights}
    outturns = {n: pd.Series(w * ledger.by_year(n, years), years) for n, w in weights.items()}

    def counted(figures: dict[str, dict[int, float]]) -> ByNode:
        own = {name: pd.Series(figures.get(name, {}), dtype=float) for name in weights}
        return {name: weights[name] * each.reindex(years) for name, each in own.items()}

    revisions: dict[str, list[OfficialForecast]] = {}
    for row in (row for row in given if row.kind == "revision"):
        revisions.setdefault(row.series, []).append(row)
    approved = counted(approved_budgets(given, calendar.fiscal_start))
    changed = counted({name: latest_figures(own, calendar) for name, own in revisions.items()})
    is_revised = pd.DataFrame(changed).notna().any(axis=1)
    latest = {
        n: changed[n] if ledger.is_parent(n) else changed[n].fillna(approved[n]).where(is_revised)
        for n in weights
    }
    approved, revised = (_with_parents(structure, each, outturns) for each in (approved, latest))
    table = pd.DataFrame(
        [
            (n, next(iter(ledger.ancestors(n)), None), nodes[n], year, *figures)
            for n in weights
            for year, *figures in zip(years, outturns[n], approved[n], revised[n], strict=True)
        ],
        columns=COLUMNS,
    )
    table = table.dropna(subset="outturn").dropna(subset=["approved", "revised"], how="all")
    for budget in ("approved", "revised"):
        table[f"of_{budget}"] = 100 * table["outturn"] / table[budget].replace(0, np.nan)
    return table.reset_index(drop=True)


def habits(table: pd.DataFrame) -> pd.DataFrame:
    """The lines that were on one side of their approved budget in every year, the largest gap first.

    `series`, `years`, the mean `of_approved`, and the mean `gap` in money.
    """
    lines = table[~table["series"].isin(table["parent"])].dropna(subset="of_approved")
    found = (
        lines.assign(gap=lines["outturn"] - lines["approved"])
        .groupby("series", sort=False)
        .agg(
            years=("year", "size"),
            of_approved=("of_approved", "mean"),
            gap=("gap", "mean"),
            lowest=("of_approved", "min"),
            highest=("of_approved", "max"),
        )
    )
    one_sided = (found["lowest"] > 100 + _NEAR) | (found["highest"] < 100 - _NEAR)
    found = found[one_sided & (found["years"] >= _FEWEST_YEARS)].drop(columns=["lowest", "highest"])
    return found.sort_values("gap", key=np.abs, ascending=False).reset_index()
