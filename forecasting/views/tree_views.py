"""A project's tree as a table, and how it stands against its source's own totals."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from forecasting.core.phrases import Phrase, tr
from forecasting.core.words import shown
from forecasting.model.checks import headline_totals, unused_totals
from forecasting.project.document import Document
from forecasting.project.printed_totals import Comparison, comparisons, departures
from forecasting.project.tree import ROOTS

INDENT = "\u2003"


def _rows(name: str, depth: int, placed: dict[str, list[str]]) -> Iterator[tuple[str, int]]:
    yield name, depth
    for child in placed.get(name, ()):
        yield from _rows(child, depth + 1, placed)


def outline(project: Document) -> list[tuple[str, int]]:
    """Every root, group, line and remainder from the top down, with its depth."""
    tree = project.tree
    placed: dict[str | None, dict[str, None]] = {}
    for name in tree.nodes:
        while name in tree.nodes and name not in ROOTS.values():
            parent = tree.parents.get(name)
            placed.setdefault(parent, {})[name] = None
            if parent is None:
                break
            name = parent
    for remainder, total in project.ledger.totals_of_remainders.items():
        if remainder in project.calendars:
            placed.setdefault(total, {})[remainder] = None
    children = {name: list(below) for name, below in placed.items() if name}
    roots = [root for root in ROOTS.values() if root in children or root in tree.lines]
    tops = [*roots, *placed.get(None, ())]
    return [row for top in tops for row in _rows(top, 0, children)]


def kind_of(project: Document, name: str) -> str:
    tree = project.tree
    if name in project.ledger.totals_of_remainders:
        return "remainder"
    if name in tree.printed:
        return "printed total"
    if name in ROOTS.values() and project.ledger.is_parent(name):
        return "total"
    return "line" if name in tree.lines else "group"


def tree_table(project: Document) -> pd.DataFrame:
    """With each node's last complete fiscal year, in its own unit."""
    tree = project.tree
    rows = []
    for name, depth in outline(project):
        node = tree.nodes.get(name)
        series = project.series(name) if name in project.calendars else None
        years = series.by_year().trimmed() if series else None
        rows.append(
            {
                "series": name,
                "parent": project.ledger.totals_of_remainders.get(name) or tree.parents.get(name),
                "depth": depth,
                "kind": kind_of(project, name),
                "side": project.ledger.side(name),
                "role": getattr(node, "role", None),
                "counted": node is None or node.counted or name in ROOTS.values(),
                "subtracted": tree.sign(name) < 0,
                "unit": series.unit if series else "",
                "year": years.end if years else None,
                "value": years.values[-1] if years else np.nan,
            }
        )
    return pd.DataFrame(rows).astype({"year": "Int64"}) if rows else pd.DataFrame()


def verdicts(project: Document) -> list[tuple[bool, list[Phrase]]]:
    """For each side's own total, and any other that its lines exceed: whether it holds, and why not."""
    ledger = project.ledger
    main = headline_totals(ledger)
    said = [(False, [warning.phrase]) for warning in unused_totals(ledger)]
    for comparison in comparisons(ledger):
        if comparison.total in main or comparison.is_exceeded:
            phrases = comparison.phrases + departures(ledger, comparison.total)
            said.append((comparison.holds, phrases))
    return said


def checks_table(compared: list[Comparison]) -> pd.DataFrame:
    rows = [
        (each.total, str(year), printed, summed, printed - summed, agrees, each.suspect or "")
        for each in compared
        for year, printed, summed, agrees in zip(
            each.printed.periods, each.printed.values, each.summed, each.agrees, strict=True
        )
        if not np.isnan(printed)
    ]
    columns = ["series", "period", "printed", "lines", "remainder", "agrees", "likely_cause"]
    return pd.DataFrame(rows, columns=columns)


def summary_of_checks(compared: list[Comparison]) -> pd.DataFrame:
    rows = [
        (
            shown(each.total),
            tr(
                "{part} of {total}",
                part=int(each.agrees[each.compared].sum()),
                total=int(each.compared.sum()),
            ),
            " ".join(map(str, each.phrases[1:])),
        )
        for each in compared
    ]
    return pd.DataFrame(
        rows, columns=[tr("Printed total"), tr("Years that add up"), tr("Where they do not")]
    )


def forecastable(project: Document) -> list[str]:
    """All that can be forecast, tagged or changed, in the order of the tree."""
    return [name for name, _ in outline(project) if name in project.calendars]


def possible_parents(project: Document) -> list[str]:
    """What a line can be moved under, in the order of the tree."""
    stored = {*project.tree.nodes, *ROOTS.values()}
    return [name for name, _ in outline(project) if name in stored]
