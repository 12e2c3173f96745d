"""The same money printed twice, and wider totals that are there to compare with."""

from collections import defaultdict
from itertools import combinations

import numpy as np

from forecasting.core.phrases import say
from forecasting.reading.hierarchy.asking import question
from forecasting.reading.hierarchy.nodes import BELOW_TOTAL, DUPLICATE, Node, quoted, tops
from forecasting.reading.questions import Question

_SAME_MONEY = 0.1  # fiscal and calendar years of one tax differ by no more, short of high inflation
_NEARLY_ALL = (0.8, 1.25)  # of a side's total, for another row named as that side to repeat it
_WIDER = 1.5  # times a sum, from which a row below it is likelier its whole than its neighbour


def _by_year(rows: list[Node]) -> dict[int, float]:
    years = [row.series.by_year().figures for row in rows if row.series]
    return {year: sum(each[year] for each in years) for year in set(years[0]).intersection(*years)}


def leave_out_other_frequencies(nodes: list[Node], questions: list[Question]) -> None:
    """Of blocks by month, by calendar year and by fiscal year that agree, the finest counts."""
    blocks = defaultdict(list)
    for row in tops(nodes):
        if row.raw and row.series and not row.must_count:
            label = row.raw.period_labels[-1]
            blocks[label.per_year, not label.split, row.side or ""].append(row)
    for finer, coarser in combinations(sorted(blocks, reverse=True), 2):
        if finer[2] != coarser[2] or blocks[finer][0].left_out or blocks[coarser][0].left_out:
            continue
        kept, other = _by_year(blocks[finer]), _by_year(blocks[coarser])
        gaps = [abs(other[year] / kept[year] - 1) for year in other if kept.get(year)]
        if gaps and np.median(gaps) < _SAME_MONEY:
            for row in blocks[coarser]:
                row.leave_out(DUPLICATE)
            text = say(
                "These seem to be the same money as {others}, by other periods, and were kept out "
                "of totals: {lines}.",
                others=quoted(blocks[finer]),
                lines=quoted(blocks[coarser]),
            )
            questions.append(question(text, blocks[coarser], "memo", "counted"))


def leave_out_wider_totals(nodes: list[Node], questions: list[Question]) -> None:
    """A table that closes with its sum, and then gives only far larger rows."""
    by_side = defaultdict(list)
    for row in tops(nodes):
        by_side[row.side].append(row)
    for total, *below in by_side.values():
        closes = total.explained and all(part.position < total.position for part in total.parts)
        if not (closes and below):
            continue
        if any(r.children or r.stated_side or r.wording.grants for r in below):
            continue
        if all(row.size > _WIDER * total.size for row in below):
            for row in below:
                row.leave_out(BELOW_TOTAL)
            text = say(
                "Far larger than the sum “{total}” above them, and so taken for wider totals to "
                "compare with: {lines}.",
                total=total.name,
                lines=quoted(below),
            )
            questions.append(question(text, below, "memo", "counted"))


def leave_out_second_totals(nodes: list[Node], questions: list[Question]) -> None:
    """Of "Current receipts" and "Total receipts", which are nearly equal, the more detailed counts."""
    for side in ("revenue", "expenditure"):
        named = [r for r in tops(nodes) if r.side == r.wording.plain_side == side and r.size]
        whole = [row for row in named if row.wording.whole_side]
        least, most = _NEARLY_ALL
        alike = [r for r in named if len(whole) == 1 and least <= r.size / whole[0].size <= most]
        if len(alike) > 1 and not any(row.must_count for row in alike):
            kept, *others = sorted(alike, key=lambda row: -len(row.family()))
            for row in others:
                row.leave_out(DUPLICATE)
            text = say(
                "Nearly the same total as “{total}”, and so kept out of totals: {lines}.",
                total=kept.name,
                lines=quoted(others),
            )
            questions.append(question(text, others, "memo", "counted"))
