"""From a track's cells to a series: one frequency, one figure per period, and its description."""

from collections import Counter
from dataclasses import dataclass, replace
from typing import Any, get_args

from forecasting.core.errors import FiscastError
from forecasting.core.periods import Calendar
from forecasting.core.roles import Role as BudgetRole
from forecasting.core.series import Nature, Series, Side
from forecasting.reading import vocabulary as words
from forecasting.reading.meaning.roles import Role, role_in
from forecasting.reading.options import Options, QuestionError
from forecasting.reading.tables.tracks import Track

MOST_PERIODS = 6000


@dataclass(frozen=True)
class Heading:
    """A row or column label with no figures of its own, under which series stand."""

    name: str
    parent: str = ""
    side: Side | None = None


@dataclass(frozen=True)
class FileSeries:
    """One series of the file. `label` is what set it apart from its namesakes, such as "Budget"."""

    series: Series
    role: Role = "outturn"
    label: str = ""
    made: str | None = None
    forecaster: str = ""
    bare: bool = False  # the file gave only the label, and the name comes from its title
    left_out: str = ""  # why it does not count toward totals
    parent: str = ""  # the series or heading that it stands under; blank at the top of its side
    subtracted: bool = False  # its figures are taken off its parent, as in "less: refunds"
    budget_role: BudgetRole | None = None

    @property
    def shown_name(self) -> str:
        if self.bare and self.label:
            return self.label
        said = [self.label] if self.label else [self.forecaster, self.made or ""]
        return " | ".join(filter(None, [self.series.name, *said]))


def _stated(track: Track, fact: str, choices: tuple[Any, ...]) -> Any:
    text = track.facts.get(fact, "")
    value = (words.side_in(text) if fact == "side" else None) or words.fold(text)
    if text and value not in choices:
        raise FiscastError(
            f"The {fact} “{text}” beside {track.address(0)} must be one of: {', '.join(choices)}."
        )
    return value or None


def _described(
    track: Track, series: Series, options: Options, sheet_unit: str, title: str
) -> Series:
    bracketed = track.path[-1].rpartition("(")[2] if "(" in track.path[-1] else ""
    own_unit = words.unit_in(track.path[-1] if "%" in track.path[-1][-12:] else bracketed)
    unit = track.facts.get("unit") or own_unit or sheet_unit
    unit = unit if unit.startswith("%") else options.unit or unit
    nature: Nature = _stated(track, "nature", get_args(Nature)) or (
        "rate" if unit.startswith("%") else "flow"
    )
    side = _stated(track, "side", get_args(Side))
    if (
        side is None
        and nature == "flow"
        and not words.BALANCE.search(words.fold(" ".join(track.path)))
    ):
        headings = () if track.verbatim else (*track.path[:-1], title)
        guesses = [
            found for text in headings if (found := words.side_in(text)) and found != "driver"
        ]
        side = (
            options.side
            or next(iter(guesses), None)
            or (None if track.verbatim else words.side_in(track.path[-1]))
        )
    return replace(series, unit=unit, side=side, nature=nature)


def _figures(
    track: Track, name: str, entries: list[int], calendar: Calendar, options: Options
) -> Series:
    figures, source = {}, {}
    for at in entries:
        period, value = track.stamps[at].period, track.values[at]
        if period not in figures:
            figures[period], source[period] = value, at
        elif options.duplicates is None:
            raise QuestionError(
                f"“{name}” has two figures for {calendar.code(period)}, in {track.address(source[period])} "
                f"and {track.address(at)}. Remove one, or say what to do with duplicates "
                "(--duplicates first, last or sum).",
                "duplicates",
            )
        elif options.duplicates != "first":
            figures[period] = value + figures[period] * (options.duplicates == "sum")
    if max(figures) - min(figures) >= MOST_PERIODS:
        span = f"{track.address(source[min(figures)])} to {track.address(source[max(figures)])}"
        raise FiscastError(
            f"“{name}” spans over {MOST_PERIODS:,} periods, from {span}. Check those dates."
        )
    return Series.of(name, calendar, figures)


class Assembler:
    """Builds the series of each track, and remembers what it had to set aside."""

    def __init__(self, options: Options, fiscal_start: int, starred: bool) -> None:
        self.options, self.fiscal_start, self.starred = options, fiscal_start, starred
        self.estimates: set[str] = set()
        self.other_frequency: list[str] = []

    def _role(self, track: Track, said: str) -> tuple[Role, bool]:
        """The role of a figure, and whether it is marked as an estimate."""
        role = role_in(said) if said else None
        role = role or ("estimate" if said == "*" and self.starred else None)
        role = role or track.facts.get("role", "outturn")  # type: ignore[assignment]
        if track.facts.get("role") in ("official", "derived"):
            return track.facts["role"], False  # type: ignore[return-value]
        if role == "estimate" or (said and role == "outturn" and words.ESTIMATE.search(said)):
            choice = self.options.estimates
            return (
                "official"
                if choice == "official"
                else "derived"
                if choice == "drop"
                else "outturn",
                True,
            )
        return role or "outturn", False

    def assemble(self, track: Track, name: str, unit: str, title: str) -> list[FileSeries]:
        groups: dict[tuple[Role, str], list[int]] = {}
        roles = {said: self._role(track, said) for said in {stamp.words for stamp in track.stamps}}
        for at, stamp in enumerate(track.stamps):
            if track.values[at] == track.values[at]:
                role, estimated = roles[stamp.words]
                if estimated:
                    self.estimates.add(Calendar(stamp.per_year).code(stamp.period))
                own = role != "outturn" and role != track.facts.get("role")
                label = (stamp.words.strip("*") or "estimate").capitalize() if own else ""
                groups.setdefault((role, label or track.facts.get("label", "")), []).append(at)
        found = []
        for (role, label), entries in groups.items():
            kinds = Counter(track.stamps[at].per_year for at in entries)
            usual = max(kinds, key=lambda n: (kinds[n], n))
            per_year = next((n for n in kinds if n == self.options.per_year), usual)
            if len(kinds) > 1:
                self.other_frequency += [
                    track.address(at) for at in entries if track.stamps[at].per_year != per_year
                ]
                entries = [at for at in entries if track.stamps[at].per_year == per_year]
            calendar = Calendar(per_year, self.fiscal_start)
            series = _figures(track, name, entries, calendar, self.options)
            series = _described(track, series, self.options, unit, title)
            facts = track.facts
            made = facts.get("made")
            left_out = (
                "is marked so"
                if words.fold(facts.get("counted", "")) in ("no", "false", "0")
                else ""
            )
            described = (
                facts.get("forecaster", ""),
                "bare" in facts,
                left_out,
                facts.get("group", ""),
            )
            if role != "derived":
                found.append(FileSeries(series, role, label, made, *described))
        return found
