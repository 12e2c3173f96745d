"""Days and weeks made into months, and half-years into years."""

from collections import defaultdict
from datetime import date
from itertools import pairwise
from math import fsum
from statistics import fmean, median

from forecasting.core.errors import FiscastError
from forecasting.core.phrases import say
from forecasting.core.series import Nature
from forecasting.reading import vocabulary as words
from forecasting.reading.options import QuestionError

Pieces = dict[tuple[int, int], float]  # by period and by the piece of it

_LONGEST_BREAK = 10  # days between two figures that holidays can explain
_WEEK = 7
_LEVEL_CHANGE = 0.02  # receipts move by more than this from day to day; a balance seldom does
_FEWEST_STEPS = 8  # before a run of figures tells anything by its shape
_RUNNING_HALVES = 1.7  # December's figure over June's, if it includes June's
_STOCK = words.any_of(
    "balances?|stocks?|outstanding|reserves|holdings|arrears|solde|encours|saldo|debt|dette|deuda"
)
_RATE = words.any_of("rates?|prices?|index|yields?|cpi|taux|prix|cours|tasa|precio|preco|indice")
# These make a flow of a name that would else be a stock's or a rate's, as in "debt service".
_FLOW_OUTRIGHT = words.any_of(
    "receipts|revenues?|collections?|(?:re)?payments?|service|issu(?:es|ance)|change|interest on"
    "|(?:fiscal|budget|overall|primary) balance|(?:current|constant) prices|property rates"
)
_FLOW = words.any_of(
    "tax|taxes|vat|tva|iva|dut(?:y|ies)|customs|excises?|fees|collections?|payments?|interest"
    "|service|wages|salaries|grants|deposits|withdrawals|impots?|impuestos?|recaudacion"
)


def _named_as_flow(name: str) -> bool:
    return any(each.search(words.fold(name)) for each in (_FLOW, words.REVENUE, words.SPENDING))


def nature_by_name(name: str) -> Nature | None:
    folded = words.fold(name)
    if _FLOW_OUTRIGHT.search(folded) or "annual rate" in folded:
        return None
    return "rate" if _RATE.search(folded) else "stock" if _STOCK.search(folded) else None


def nature_of(name: str, pieces: Pieces, daily: bool) -> Nature:
    """What a series is whose file does not say: by its name, else by how it moves."""
    if nature := nature_by_name(name):
        return nature
    values = [pieces[key] for key in sorted(pieces)]
    changes = [abs(after / before - 1) for before, after in pairwise(values) if before]
    steady = len(changes) >= _FEWEST_STEPS and 0 < median(changes) < _LEVEL_CHANGE
    if daily and steady and not _named_as_flow(name) and not _only_climbs(values):
        raise FiscastError(
            say(
                "“{series}” barely changes from one date to the next, so it may be a balance or a "
                "rate, which must not be added up. Put “receipts”, “payments”, “balance” or "
                "“rate” in its name, or give it in a column headed “flow stock rate”.",
                series=name,
            )
        )
    return "flow"


def _only_climbs(values: list[float]) -> bool:
    rises = sum(after > before for before, after in pairwise(values))
    return rises >= _FEWEST_STEPS and values == sorted(values)


def _month_of(day: int) -> int:
    when = date.fromordinal(day)
    return when.year * 12 + when.month - 1


def _part_months(days: list[int]) -> set[int]:
    """Months that lack their first or last usual days, or have a long break."""
    usual_gap = median([after - before for before, after in pairwise(days)] or [1])
    if usual_gap > 4 * _WEEK - 1:
        return set()  # one figure a month
    weekdays = {day % _WEEK for day in days}

    def months_due(blank: range) -> set[int]:
        due = (day for day in blank if day % _WEEK in weekdays)
        return {_month_of(day) for day in due if date.fromordinal(day).timetuple().tm_yday > 1}

    if usual_gap > _WEEK:  # such as every ten days
        reach = int(usual_gap)
        return {_month_of(days[0] - reach), _month_of(days[-1] + reach)}
    blanks = [range(days[0] - _WEEK, days[0]), range(days[-1] + 1, days[-1] + _WEEK + 1)]
    blanks += [range(a + 1, b) for a, b in pairwise(days) if b - a > _LONGEST_BREAK]
    return set().union(*map(months_due, blanks))


def _running(name: str, runs: list[list[float]], daily: bool, cumulative: bool | None) -> bool:
    """Whether each figure includes those before it, so that a period's last one is its figure."""
    if cumulative is False:
        return False
    if daily:
        long = [run for run in runs if len(run) > 1]
        climbing = all(run == sorted(run) for run in long) and any(r[-1] > r[0] for r in long)
        climbing = climbing and sum(map(len, long)) > _FEWEST_STEPS
        restarts = [after[0] < before[-1] for before, after in pairwise(long)]
        if climbing and restarts and all(restarts):
            raise QuestionError(
                say(
                    "“{series}” climbs through each month and then restarts. If it is "
                    "month-to-date, keep only each month's last row. If each figure is one day's "
                    "or week's own, say so (--not-cumulative).",
                    series=name,
                ),
            )
    else:
        climbing = len(runs) > 1 and all(0 < _RUNNING_HALVES * one < two for one, two in runs)
    if climbing and cumulative is None:
        raise QuestionError(
            say(
                "“{series}” looks year-to-date, and such figures must not be added up. Say "
                "whether it is (--cumulative or --not-cumulative).",
                series=name,
            ),
            "cumulative",
        )
    return bool(cumulative)


def combined(
    name: str, pieces: Pieces, nature: Nature, daily: bool, cumulative: bool | None
) -> tuple[dict[int, float], list[int]]:
    """The figure of each whole period, and the periods that were only partly covered."""
    runs: dict[int, list[float]] = defaultdict(list)
    for period, piece in sorted(pieces):
        runs[period].append(pieces[period, piece])
    if daily:
        partial = _part_months(sorted(piece for _, piece in pieces)) & runs.keys()
    else:
        closing_will_do = nature == "stock" or (nature == "flow" and cumulative)
        needed = (2,) if closing_will_do else (1, 2)
        partial = {period for period in runs if any((period, n) not in pieces for n in needed)}
    whole = {period: run for period, run in runs.items() if period not in partial}
    several = [run for run in whole.values() if len(run) > 1]
    if nature == "stock" or (nature == "flow" and _running(name, several, daily, cumulative)):
        return {period: run[-1] for period, run in whole.items()}, sorted(partial)
    combine = fmean if nature == "rate" else fsum
    return {period: combine(run) for period, run in whole.items()}, sorted(partial)
