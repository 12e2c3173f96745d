"""Searches for a row that is the sum of the run of rows just above or below it."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from forecasting.core.arrays import Floats
from forecasting.reading.hierarchy import arithmetic
from forecasting.reading.hierarchy.arithmetic import CLOSE, FEW_PER_CENT, adds_up, misfit, varied
from forecasting.reading.hierarchy.nodes import Node

_LONGEST_RUN = 120  # longer ones are tried only where they reach an end of the list
SHORT_RUN = 12  # for the looser searches, in which each further run is a further chance to err
LONG_LIST = 200  # rows, beyond which a few periods sift the runs before all are compared
_SIFTING_PERIODS = 6  # enough to rule out nearly every run that is no sum


class Match(NamedTuple):
    total: Node
    parts: list[Node]
    flipped: Sequence[Node] = ()
    doubtful: bool = False


Eligible = Callable[[Node], bool]


def _reads_backwards(total: Node, parts: list[Node]) -> bool:
    """Gross, refunds, net: the first row is the sum of the others, but the last is the total."""
    last = parts[-1]
    if last.position < total.position or last.children:
        return False
    if last.wording.net and (total.wording.gross or parts[-2].wording.refund):
        return True
    if last.wording.total and not total.wording.total:
        return last.wording.bare_total or last.wording.whole_side or not total.wording.collective
    return False


def believable(total: Node, parts: list[Node], exactly: bool = False) -> bool:
    if not (total.wording.collective or (arithmetic.telling if exactly else varied)(total)):
        return False
    if len(parts) > 1 and _reads_backwards(total, parts):
        return False
    side = total.firm_side
    if side is None:
        return True
    return all(part.firm_side in (None, side) or _is_inner_financing(part) for part in parts)


def _is_inner_financing(part: Node) -> bool:
    return part.firm_side == "financing" and not part.wording.whole_side


def _sifted(
    rows: list[Node], lengths: range, tolerance: Callable[[Floats, int], Floats]
) -> Iterator[tuple[Node, list[Node]]]:
    """Runs that are within the tolerance of their neighbour in a fair share of the periods."""
    totals = np.array([row.filled for row in rows])
    if len(rows) > LONG_LIST:
        fullest = np.argsort((totals != 0).sum(axis=0), kind="stable")
        totals = totals[:, fullest[-_SIFTING_PERIODS:]]
    signs = np.array([[-1.0 if row.subtracted else 1.0] for row in rows])
    running = np.vstack([np.zeros(totals.shape[1]), (signs * totals).cumsum(axis=0)])
    live = totals != 0
    needed = np.maximum(arithmetic.FEWEST_AGREEING * live.sum(axis=1), 1)
    for length in range(lengths.start, min(lengths.stop, len(rows))):
        sums = running[length:] - running[:-length]
        allowed = np.where(live, tolerance(totals, length), -1.0)
        hits = (np.abs(totals[length:] - sums[:-1]) <= allowed[length:]).sum(axis=1)
        for at in np.flatnonzero(hits >= needed[length:]):
            yield rows[at + length], rows[at : at + length]
        hits = (np.abs(totals[:-length] - sums[1:]) <= allowed[:-length]).sum(axis=1)
        for at in np.flatnonzero(hits >= needed[:-length]):
            yield rows[at], rows[at + 1 : at + 1 + length]


def _largest_and_rest(rows: list[Node]) -> tuple[Node, list[Node]]:
    """A total of all the rest may stand anywhere, as in a table sorted by name."""
    largest = max(rows, key=lambda row: row.size)
    return largest, [row for row in rows if row is not largest]


def exact_matches(rows: list[Node], eligible: Eligible) -> list[Match]:
    """The runs that agree in the most periods come first, and of those the shortest."""
    rounding = rows[0].rounding

    def tolerance(totals: Floats, length: int) -> Floats:
        return arithmetic.allowance(totals, length, rounding)

    runs = [*_sifted(rows, range(2, _LONGEST_RUN), tolerance), _largest_and_rest(rows)]
    matches = [
        Match(total, parts)
        for total, parts in runs
        if eligible(total)
        and sum(part.size > 0 for part in parts) > 1
        and believable(total, parts, exactly=True)
        and adds_up(total, parts)
    ]
    return sorted(matches, key=lambda match: arithmetic.periods_off(match.total, match.parts))


def near_matches(rows: list[Node], eligible: Eligible) -> list[tuple[float, Match]]:
    """Short runs within a few per cent of a row, and rows equal to a neighbour; closest first."""
    runs = _sifted(rows, range(1, SHORT_RUN), lambda totals, _: FEW_PER_CENT * np.abs(totals))
    scored = []
    for total, parts in [*runs, _largest_and_rest(rows)]:
        if not eligible(total) or (len(parts) == 1 and not adds_up(total, parts)):
            continue
        gap = misfit(total, parts)
        if gap <= FEW_PER_CENT and believable(total, parts):
            scored.append((gap, Match(total, parts)))
    return sorted(scored, key=lambda pair: pair[0])


def _runs_beside(rows: list[Node], at: int, longest: int) -> Iterator[tuple[list[Node], int]]:
    """Each run next to a row, with the place of the row beyond its far end."""
    for length in range(2, min(at, longest) + 1):
        yield rows[at - length : at], at - length - 1
    for length in range(2, min(len(rows) - at - 1, longest) + 1):
        yield rows[at + 1 : at + 1 + length], at + length + 1


def signed_matches(rows: list[Node], eligible: Eligible) -> list[Match]:
    """Totals that are a + b − c. One that is not named like a total must follow its parts."""
    matches = []
    for at, total in enumerate(rows):
        named = total.wording.collective or total.wording.net
        if not eligible(total) or not (named or len(rows) <= 3 * SHORT_RUN):
            continue
        for parts, beyond in _runs_beside(rows, at, SHORT_RUN):
            if not named and beyond > at:
                break
            flipped = arithmetic.taken_off(total, parts)
            if flipped and believable(total, parts, exactly=True):
                matches.append(Match(total, parts, flipped))
    return sorted(matches, key=lambda match: len(match.parts))


def _ends_a_block(rows: list[Node], beyond: int, end: Node) -> bool:
    if not 0 <= beyond < len(rows):
        return True
    outside = rows[beyond]
    return outside.wording.collective or outside.explained or outside.above != end.above


def named_matches(rows: list[Node], eligible: Eligible) -> list[Match]:
    """For each row named like a sum, the run that comes within a few per cent of it."""
    scored = []
    for at, total in enumerate(rows):
        if not (total.wording.collective and eligible(total)):
            continue
        # Rows indented under it are evidence against any other breakdown.
        limit = CLOSE if total.parts else FEW_PER_CENT
        for parts, beyond in _runs_beside(rows, at, _LONGEST_RUN):
            bulk = sum(part.size for part in parts)
            if not total.size / 2 <= bulk <= 2 * total.size:
                continue
            if 0 <= beyond < at and rows[beyond].firm_side == "revenue" and parts[0].wording.grants:
                continue  # grants after the revenue total do not open the next block
            whole_block = _ends_a_block(rows, beyond, parts[0] if beyond < at else parts[-1])
            gap = misfit(total, parts)
            if gap <= (limit if whole_block else CLOSE) and believable(total, parts):
                scored.append(((total.size, not whole_block, gap), Match(total, parts)))
    total, rest = _largest_and_rest(rows)
    if total.wording.total and eligible(total) and not total.parts and len(rest) > 1:
        gap = misfit(total, rest)
        if gap <= FEW_PER_CENT and believable(total, rest):
            scored.append(((total.size, False, gap), Match(total, rest)))
    return [match for _, match in sorted(scored, key=lambda pair: pair[0])]
