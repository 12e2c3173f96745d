"""Inner sums come first: a total must not take a subtotal and leave that subtotal's parts behind."""

from bisect import bisect_left

from forecasting.reading.hierarchy.arithmetic import CLOSE, FEW_PER_CENT, HAIR, misfit
from forecasting.reading.hierarchy.nodes import Node
from forecasting.reading.hierarchy.runs import SHORT_RUN, Eligible, Match, believable


def far_end(match: Match, rows: list[Node]) -> tuple[int, int]:
    """The place of the part furthest from the total, and the step that leads away from it."""
    upward = match.parts[0].position < match.total.position
    end = match.parts[0] if upward else match.parts[-1]
    return bisect_left(rows, end.position, key=lambda row: row.position), -1 if upward else 1


def _near_sum(total: Node, neighbours: list[Node], reaches_end: bool) -> Match | None:
    """The total with as many of its neighbours, nearest first, as come closest to it."""
    candidates = []
    bulk = 0.0
    for count, neighbour in enumerate(neighbours, start=1):
        bulk += neighbour.size
        if bulk > 2 * total.size:
            break
        parts = sorted(neighbours[:count], key=lambda row: row.position)
        whole = reaches_end and count == len(neighbours)
        if total.wording.collective:
            limit = FEW_PER_CENT if count > 1 else HAIR
        else:
            limit = CLOSE if whole and count > 1 else HAIR
        if bulk > total.size / 2 and (count > 1 or whole) and believable(total, parts):
            gap = misfit(total, parts)
            if gap <= limit:
                candidates.append((gap, Match(total, parts)))
    return min(candidates, key=lambda pair: pair[0])[1] if candidates else None


def _inner_sum(match: Match, rows: list[Node], eligible: Eligible) -> Match | None:
    """A near sum across the far end of the run, which must be settled first."""
    at, step = far_end(match, rows)
    if not 0 <= at + step < len(rows):
        return None
    end = rows[at]
    if eligible(end) and not end.parts:
        places = range(at + step, len(rows) if step > 0 else -1, step)
        outside = [rows[place] for place in places[: 2 * SHORT_RUN]]
        if inner := _near_sum(end, outside, len(outside) == len(places)):
            return inner
    beyond = rows[at + step]
    if eligible(beyond) and not beyond.parts:
        inside = match.parts if step < 0 else match.parts[::-1]
        return _near_sum(beyond, inside[:-1], reaches_end=False)
    return None


def innermost(matches: list[Match], rows: list[Node], eligible: Eligible) -> list[Match]:
    """The matches that need not wait for another, or the near sums that they wait for."""
    by_total = {match.total: match for match in reversed(matches)}
    owners = {part: match for match in reversed(matches) for part in match.parts} | by_total
    ready = []
    for match in matches:
        at, step = far_end(match, rows)
        end = rows[at]
        if eligible(end) and not end.parts:
            places = range(at + step, len(rows) if step > 0 else -1, step)
            rivals = (owners.get(rows[place]) for place in places[: 2 * SHORT_RUN])
            rival = next(
                (other for other in rivals if other and other.total is not match.total), None
            )
            if rival and rival.total.size <= (1 + FEW_PER_CENT) * end.size:
                continue
        inner = _inner_sum(match, rows, eligible)
        ready.append(inner if inner and inner.total not in by_total else match)
    return ready or matches
