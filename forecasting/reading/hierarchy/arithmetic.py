"""Whether some rows add up to another: exactly, nearly, or with some of them taken off."""

from collections.abc import Sequence
from itertools import combinations

import numpy as np

from forecasting.core.arrays import Floats
from forecasting.reading.hierarchy.nodes import Node

# How far a total may be off its parts, as a share of it.
HAIR = 0.005  # too close for chance, whatever the row is called
CLOSE = 0.01  # enough where the name or the place also suggests a sum
FEW_PER_CENT = 0.06  # believed only with other evidence, such as the row's name

_MOST_ROUNDING = 0.02  # of a total; beyond it, any small whole numbers would seem to add up
_NOISE = 2e-5  # of a total: figures typed with fewer digits than their neighbours
AGREEING = 0.8  # of the periods; publishers revise a total without its parts now and then
FEWEST_AGREEING = 0.4  # of the periods, however many cells are missing in the others
_FEWEST_FIGURES = 3  # distinct figures that must agree where no name says that a row is a sum
_LONG_FIGURE = 100_000  # times the last digit printed
_LARGEST_POOL = 60  # rows whose every triple is tried; the work grows with the cube


def allowance(totals: Floats, parts: int, rounding: float) -> Floats:
    """The gap that rounding alone can leave between each total and its parts."""
    size = np.abs(totals)
    gap: Floats = np.minimum(0.5 * rounding * (parts + 1), _MOST_ROUNDING * size) + _NOISE * size
    return gap


def varied(node: Node) -> bool:
    return len(set(node.filled.tolist()) - {0.0}) >= _FEWEST_FIGURES


def telling(node: Node) -> bool:
    """Whether an exact sum would be no coincidence: one long figure says as much as several."""
    return varied(node) or bool(node.size >= _LONG_FIGURE * max(node.rounding, 0.1))


def sum_of(parts: Sequence[Node], flipped: Sequence[Node] = ()) -> Floats:
    summed: Floats = np.sum([part.signed for part in parts], axis=0)
    for part in flipped:
        summed = summed - 2 * part.signed
    return summed


def adds_up(total: Node, parts: Sequence[Node], flipped: Sequence[Node] = ()) -> bool:
    """Equal but for rounding. A period in which a part is missing does not count against it."""
    if not parts:
        return False
    live = total.filled != 0
    gaps = np.abs(total.filled - sum_of(parts, flipped))
    equal = live & (gaps <= allowance(total.filled, len(parts), total.rounding))
    agreeing = int(equal.sum())
    if not agreeing or agreeing < FEWEST_AGREEING * live.sum():
        return False
    if agreeing >= AGREEING * live.sum():
        return True
    missing = np.isnan([part.values for part in parts if part.size]).any(axis=0)
    return agreeing > 1 and bool(agreeing >= AGREEING * (equal | (live & ~missing)).sum())


def periods_off(total: Node, parts: Sequence[Node]) -> int:
    """In how many periods more than rounding lies between the total and its parts."""
    gaps = np.abs(total.filled - sum_of(parts))
    return int((gaps > allowance(total.filled, len(parts), total.rounding)).sum())


def misfit(total: Node, parts: Sequence[Node]) -> float:
    """The share of the total by which the parts miss it, in all but the worst few periods."""
    live = total.filled != 0
    if not parts or not live.any():
        return np.inf
    shares = np.abs(total.filled - sum_of(parts))[live] / np.abs(total.filled[live])
    gapped = [part.values[live] for part in parts if part.size]
    complete = ~np.isnan(gapped).any(axis=0) if gapped else np.zeros(len(shares), bool)
    if complete.sum() >= max(_FEWEST_FIGURES, len(shares) / 2):
        shares = shares[complete]
    return float(np.sort(shares)[int(np.ceil(AGREEING * len(shares))) - 1])


def share_of(total: Node, parts: Sequence[Node]) -> float:
    """How much of the total the parts make up, over the periods in which it has figures."""
    if not total.size or not parts:
        return 0.0
    return float(np.abs(sum_of(parts))[total.filled != 0].sum()) / total.size


def fits_in(total: Node, parts: Sequence[Node]) -> bool:
    return share_of(total, parts) <= 1 + FEW_PER_CENT


def taken_off(total: Node, parts: Sequence[Node]) -> list[Node]:
    """The parts that must be subtracted for the rest to add up; none if no such are found.

    Tried are the rows named like refunds, each single row, and the last few rows together.
    """
    if len(parts) < 2 or not total.size:
        return []
    period = int(np.abs(total.filled).argmax())
    figures = {part: float(part.signed[period]) for part in parts}
    excess = sum(figures.values()) - total.filled[period]
    if excess <= 0:
        return []
    later = [part for part in parts[1:] if not part.subtracted]
    choices = [[part for part in parts if not part.subtracted and part.wording.refund]]
    choices += [[part] for part in later]
    choices += [later[-count:] for count in (2, 3) if count <= len(later)]
    slack = _MOST_ROUNDING * abs(total.filled[period])
    for choice in choices:
        plausible = choice and abs(excess - 2 * sum(figures[part] for part in choice)) <= slack
        if plausible and all(part.positive for part in choice) and adds_up(total, parts, choice):
            return choice
    return []


def subset_making(total: Node, pool: list[Node]) -> list[Node]:
    """Up to three rows from anywhere that add up to the total; none if there are no such."""
    pool = [node for node in pool if 0 < node.size <= (1 + CLOSE) * total.size]
    if not varied(total) or len(pool) > _LARGEST_POOL:
        return []
    period = int(np.abs(total.filled).argmax())
    figures = {node: float(node.signed[period]) for node in pool}
    target = float(total.filled[period])
    slack = float(allowance(total.filled, 3, total.rounding)[period])
    for count in (1, 2, 3):
        for parts in combinations(pool, count):
            if abs(sum(map(figures.__getitem__, parts)) - target) <= slack and adds_up(
                total, parts
            ):
                return list(parts)
    return []
