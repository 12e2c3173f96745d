"""A forecast made outside the model, to be set against the outturn."""

import calendar as gregorian
import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable
from typing import Literal, Self

from pydantic import model_validator

from forecasting.core.amounts import unit_name
from forecasting.core.errors import FiscastError
from forecasting.core.periods import MONTHLY, Calendar, parse_code
from forecasting.core.phrases import say, say_as
from forecasting.core.units import comparable, conversion
from forecasting.core.validated import Record

ForecastKind = Literal["budget", "revision", "projection", "entry", "round"]
FORECAST_KINDS: dict[ForecastKind, str] = {
    "budget": say("Approved budget"),
    "revision": say_as("kind of forecast", "Revision"),
    "projection": say_as("kind of forecast", "Projection"),
    "entry": say("Participant's entry"),
    "round": say("Frozen round"),
}
PUBLISHED: tuple[ForecastKind, ...] = ("budget", "revision", "projection")
_DATE = re.compile(r"[0-9]{4}-(0[1-9]|1[0-2])(-(0[1-9]|[12][0-9]|3[01]))?")
SAYS_REVISED = re.compile(r"revis|supplement|amend|rectific|modific|ajust", re.I)
SAYS_BUDGET = re.compile(r"budget|approved|original|initial|presupuesto|or[cç]amento", re.I)


class OfficialForecast(Record):
    """One figure for one period.

    `made` is a day, or a month whose end is meant. `later_measures` is the effect of policy
    decided after the forecast. A blank `kind` is guessed when the forecast joins a project.
    `low` and `high` are its 80% range, and `lowest` and `highest` its 95% range. A project
    keeps figures in their line's unit, so `unit` is blank once the forecast has found its line.
    """

    series: str
    period: str
    value: float
    made: str | None = None
    forecaster: str = "official"
    kind: ForecastKind | None = None
    later_measures: float | None = None
    low: float | None = None
    high: float | None = None
    lowest: float | None = None
    highest: float | None = None
    unit: str = ""

    @model_validator(mode="after")
    def _has_valid_dates(self) -> Self:
        parse_code(self.period)
        if self.made is not None and not _DATE.fullmatch(self.made):
            raise FiscastError(
                say("“{text}” is not a date. Write it as 2024-03 or 2024-03-15.", text=self.made)
            )
        return self

    @property
    def key(self) -> tuple[str, str, str | None, str]:
        return self.series, self.period, self.made, self.forecaster

    @property
    def is_yearly(self) -> bool:
        return parse_code(self.period)[0] == 1

    def in_unit(self, unit: str) -> Self:
        """The forecast converted to its line's unit, with its own `unit` left blank."""
        if not comparable(self.unit, unit):
            raise FiscastError(
                say(
                    "The forecast of “{series}” for {period} is in {unit}, and the line in {line_unit}. Give it in {line_unit}, or correct its unit (--unit).",
                    series=self.series,
                    period=self.period,
                    unit=unit_name(self.unit),
                    line_unit=unit_name(unit),
                )
            )
        return self.model_copy(
            update={**self.amounts_times(conversion(self.unit, unit)), "unit": ""}
        )

    def amounts_times(self, factor: float) -> dict[str, float]:
        """Each amount that is given, by its field's name, multiplied by `factor`."""
        names = ("value", "later_measures", "low", "high", "lowest", "highest")
        return {n: size * factor for n in names if (size := getattr(self, n)) is not None}

    def target(self, fiscal_start: int) -> tuple[Calendar, int]:
        per_year, period = parse_code(self.period)
        return Calendar(per_year, fiscal_start), period

    def year(self, fiscal_start: int) -> int:
        calendar, period = self.target(fiscal_start)
        return calendar.fiscal_year(period)

    def month_made(self, fiscal_start: int) -> int:
        """The month of the forecast; without a date, the last one before its year began."""
        if self.made is None:
            return Calendar(1, fiscal_start).first_month(self.year(fiscal_start)) - 1
        return parse_code(self.made[:7])[1]

    def day_made(self, fiscal_start: int) -> str:
        """A text that sorts forecasts by date. A bare month comes after its days."""
        day = (self.made or "")[8:] or "99"
        return f"{MONTHLY.code(self.month_made(fiscal_start))}-{day}"

    def last_month_known(self, fiscal_start: int) -> int:
        """The latest month that was over when the forecast was made."""
        month = self.month_made(fiscal_start)
        day = (self.made or "")[8:]
        if day and int(day) < gregorian.monthrange(month // 12, month % 12 + 1)[1]:
            return month - 1
        return month

    def years_ahead(self, fiscal_start: int) -> int:
        made_in = Calendar(1, fiscal_start).containing(self.month_made(fiscal_start))
        return self.year(fiscal_start) - made_in


def yearly_from_profiles(
    rows: Iterable[OfficialForecast], fiscal_start: int
) -> list[OfficialForecast]:
    """Monthly or quarterly profiles of a flow summed to fiscal years; part years are dropped."""
    profiles = defaultdict(list)
    for row in rows:
        per_year = row.target(fiscal_start)[0].per_year
        if per_year > 1:
            key = row.series, row.forecaster, row.made, row.year(fiscal_start), per_year
            profiles[key].append(row)
    return [
        OfficialForecast(
            series=series,
            forecaster=forecaster,
            made=made,
            kind=parts[0].kind,
            period=str(year),
            value=sum(part.value for part in parts),
            later_measures=sum(part.later_measures or 0 for part in parts) or None,
        )
        for (series, forecaster, made, year, per_year), parts in profiles.items()
        if len(parts) == per_year
    ]


def latest_figures(rows: Iterable[OfficialForecast], calendar: Calendar) -> dict[int, float]:
    """The most recent published forecast of each period of the calendar, in order of period."""
    start = calendar.fiscal_start
    given = [row for row in rows if row.kind in (*PUBLISHED, None)]
    if calendar.per_year == 1:
        given = yearly_from_profiles(given, start) + given
    rank = {"budget": 1, "revision": 2}  # of those with one date
    given.sort(key=lambda row: (row.day_made(start), rank.get(row.kind or "", 0), row.forecaster))
    latest = {row.target(start)[1]: row.value for row in given if row.target(start)[0] == calendar}
    return dict(sorted(latest.items()))


def approved_budgets(
    rows: Iterable[OfficialForecast], fiscal_start: int
) -> dict[str, dict[int, float]]:
    """The approved budget, by series and fiscal year."""
    approved = [row for row in rows if row.kind == "budget"]
    approved.sort(key=lambda row: (row.day_made(fiscal_start), row.forecaster))
    yearly = [row for row in approved if row.is_yearly]
    budgets: dict[str, dict[int, float]] = defaultdict(dict)
    for row in yearly_from_profiles(approved, fiscal_start) + yearly:
        budgets[row.series][int(row.period)] = row.value
    return dict(budgets)


def _budget_holder(rows: list[OfficialForecast]) -> str | None:
    """The forecaster whose figures are most likely the government's budgets."""
    counts = Counter(row.forecaster for row in rows if row.kind in (None, "budget"))
    approved = {row.forecaster for row in rows if row.kind == "budget"}
    return max(
        (name for name in sorted(counts) if not SAYS_REVISED.search(name)),
        key=lambda name: (
            name in approved,
            bool(SAYS_BUDGET.search(name)),
            name == "official",
            counts[name],
        ),
        default=None,
    )


def _guessed_kinds(
    rows: list[OfficialForecast], holder: str | None, start: int
) -> dict[object, ForecastKind]:
    """Guess the kind of each row of one series and year.

    The budget is the last forecast made in the year before, or else the first in the year.
    """
    own = [row for row in rows if row.kind is None and row.forecaster == holder]
    if not own:  # each year's budget may go by its own name, as in "Budget 2024"
        own = [
            row
            for row in rows
            if row.kind is None
            and SAYS_BUDGET.search(row.forecaster)
            and not SAYS_REVISED.search(row.forecaster)
        ]
    own.sort(key=lambda row: (row.day_made(start), row.forecaster))
    stated = [row for row in rows if row.kind == "budget"]
    before = [row for row in own if row.years_ahead(start) == 1]
    during = [row for row in own if row.years_ahead(start) == 0]
    budget = next(iter(stated + before[::-1] + during), None)
    kinds: dict[object, ForecastKind] = {}
    for row in rows:
        same_source = budget is not None and row.forecaster == budget.forecaster
        if budget and same_source and row.made == budget.made:
            kinds[row.key] = "budget"
        elif SAYS_REVISED.search(row.forecaster) or (
            budget and same_source and row.day_made(start) > budget.day_made(start)
        ):
            kinds[row.key] = "revision"
        else:
            kinds[row.key] = "projection"
    return kinds


def with_kinds(
    rows: Iterable[OfficialForecast], fiscal_start_of: Callable[[str], int]
) -> tuple[OfficialForecast, ...]:
    """The rows, with a guess in place of each blank kind. Their order has no bearing on it."""
    given = list(rows)
    if all(row.kind for row in given):
        return tuple(given)
    holder = _budget_holder(given)
    by_target = defaultdict(list)
    for row in given:
        by_target[row.series, row.year(fiscal_start_of(row.series))].append(row)
    kinds: dict[object, ForecastKind] = {}
    for (series, _), own in by_target.items():
        kinds |= _guessed_kinds(own, holder, fiscal_start_of(series))
    return tuple(
        row if row.kind else row.model_copy(update={"kind": kinds[row.key]}) for row in given
    )
