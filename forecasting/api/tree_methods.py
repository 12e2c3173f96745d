"""The methods of `Project` that change its tree and its figures."""

import math
from collections.abc import Mapping
from typing import Self

from forecasting.api.arguments import Names, as_list, validated
from forecasting.api.base import Base
from forecasting.core.errors import FiscastError, unknown
from forecasting.core.periods import Calendar, parse_code
from forecasting.core.phrases import say, template
from forecasting.core.roles import Role
from forecasting.core.series import Nature, Side
from forecasting.project import edits, tree_edits
from forecasting.project.tree import ROOTS
from forecasting.project.updates import with_figures


def _wrong_period(series: str, calendar: Calendar, code: str) -> FiscastError:
    text = calendar.pick(
        template(
            "“{series}” is yearly, so it has no figure for {period}. Name a year, as in {example}."
        ),
        template(
            "“{series}” is quarterly, so it has no figure for {period}. Name a quarter, as in {example}."
        ),
        template(
            "“{series}” is monthly, so it has no figure for {period}. Name a month, as in {example}."
        ),
    )
    example = calendar.code(2024 * calendar.per_year)
    return FiscastError(say(text, series=series, period=code, example=example))


class TreeMethods(Base):
    def _nodes(self, names: Names) -> list[str]:
        """The names, which must be of stored lines or groups."""
        document = self._document
        for name in as_list(names):
            if name in document.tree.nodes:
                continue
            if name in document.calendars:
                raise FiscastError(
                    say("“{name}” is worked out from other lines. Change those instead.", name=name)
                )
            raise unknown("There is no line or group “{name}”.", name, document.tree.nodes)
        return as_list(names)

    @validated
    def move(self, names: Names, parent: str | None, included: bool = False) -> Self:
        """Put lines or groups under a parent, whose side they take.

        Parameters
        ----------
        parent : str or None
            A line, a group or a side's total. None is the top of their own side.
        included : bool
            Whether the parent's own figures hold them already, so that they are no longer
            counted beside it.

        Examples
        --------
        >>> project = project.move("Fees", "Total expenditure")
        """
        return self._with(tree_edits.moved(self._document, self._nodes(names), parent, included))

    @validated
    def group(self, names: Names, group: str) -> Self:
        """Put lines or groups of one side in a group, which is made if it is new.

        Examples
        --------
        >>> project = project.group(["VAT", "Fees"], "Own revenue")
        """
        return self._with(tree_edits.grouped(self._document, self._nodes(names), group))

    @validated
    def rename(self, old: str, new: str) -> Self:
        """Rename a line or group. All that refers to it follows, and later files still match it.

        Examples
        --------
        >>> project = project.rename("VAT", "Value added tax")
        """
        return self._with(tree_edits.renamed(self._document, old, new))

    @validated
    def exclude(self, names: Names, *, memo: bool = False) -> Self:
        """Keep lines or groups out of every total.

        Parameters
        ----------
        memo : bool
            Say that the source's printed totals never included these lines. Otherwise their
            figures are taken off those totals too.

        Examples
        --------
        >>> project = project.exclude("Fees")
        """
        if memo:
            return self._with(tree_edits.as_memo(self._document, self._nodes(names)))
        return self._with(tree_edits.counted(self._document, self._nodes(names), False))

    @validated
    def include(self, names: Names) -> Self:
        """Count excluded lines or groups in totals again.

        Examples
        --------
        >>> project = project.exclude("Fees").include("Fees")
        """
        return self._with(tree_edits.counted(self._document, self._nodes(names), True))

    @validated
    def remove(self, names: Names) -> Self:
        """Remove lines or groups with their events and plans. What stood under them moves up.

        Examples
        --------
        >>> project = project.remove("Fees")
        """
        return self._with(tree_edits.without(self._document, self._nodes(names)))

    @validated
    def set_side(self, names: Names, side: Side | None) -> Self:
        """Set the side of lines or groups, and of all that stands under them.

        Parameters
        ----------
        side : {"revenue", "expenditure", "financing", "driver"} or None

        Examples
        --------
        >>> project = project.set_side("Fees", "financing")
        """
        return self._with(tree_edits.with_side(self._document, self._nodes(names), side))

    @validated
    def set_role(self, series: str, role: Role | None, *, foreign: bool | None = None) -> Self:
        """Say what a line stands for.

        Parameters
        ----------
        role : str or None
            For a line: "interest", "wages", "capital", "grants" or "contingency". For the
            economy: "gdp", "prices", "population", "exchange-rate", "debt" or "foreign-debt",
            which also makes the series a driver.
        foreign : bool, optional
            For interest, whether it is paid on the foreign debt. If left out, that stays as it was.

        Examples
        --------
        >>> project = project.set_role("Wages", "wages")
        """
        (name,) = self._nodes(series)
        if foreign and role != "interest":
            raise FiscastError(say("Only interest can be marked as foreign."))
        document = tree_edits.with_role(self._document, name, role)
        if foreign is not None:
            document = tree_edits.described(document, {name: {"foreign": foreign}})
        return self._with(document)

    @validated
    def set_unit(
        self,
        names: Names,
        unit: str | None = None,
        *,
        nature: Nature | None = None,
        fiscal_year_start: int | None = None,
    ) -> Self:
        """Say how lines are measured. On a parent, it is said of every line under it.

        The figures are not converted. What is left out stays as it was.

        Parameters
        ----------
        unit : str, optional
            Such as "USD million".
        nature : {"flow", "stock", "rate"}, optional
            A year is the sum of a flow, the closing figure of a stock, or the mean of a rate.
        fiscal_year_start : int, optional
            The fiscal year's first month, 1 to 12.

        Examples
        --------
        >>> project = project.set_unit(["Total revenue", "Total expenditure"], "KES billion")
        """
        tree = self._document.tree
        roots = [name for name in as_list(names) if name in ROOTS.values()]
        tops = roots + self._nodes([name for name in as_list(names) if name not in roots])
        below = (node for name in tops for node in (name, *tree.descendants(name)))
        given = {"unit": unit, "nature": nature, "fiscal_start": fiscal_year_start}
        fields = {field: value for field, value in given.items() if value is not None}
        changes = {name: fields for name in below if name in tree.lines}
        return self._with(tree_edits.described(self._document, changes))

    @validated
    def set_sign(self, names: Names, *, subtracted: bool) -> Self:
        """Have lines subtracted from their parent, as refunds are, or added to it.

        Examples
        --------
        >>> project = project.set_sign("Fees", subtracted=True)
        """
        lines = [self._document.line(name).name for name in as_list(names)]
        changes = {name: {"subtracted": subtracted} for name in lines}
        return self._with(tree_edits.described(self._document, changes))

    @validated
    def add_line(self, name: str, side: Side) -> Self:
        """Add a line that has no history, to be forecast by the method "judgement".

        It takes its calendar and unit from the most up-to-date line.

        Examples
        --------
        >>> project = project.add_line("Sale of the airport", "revenue")
        """
        document = self._document
        if not name.strip():
            raise FiscastError(say("Give the new line a name."))
        if not document.lines:
            raise FiscastError(
                say("A new line takes its calendar from another. Add figures first.")
            )
        lines = [line for line in document.lines if line.side != "driver"] or document.lines
        like = max(lines, key=lambda line: line.series.calendar.last_month(line.series.end))
        return self._with(edits.with_new_line(document, name, like, side))

    @validated
    def correct(self, series: str, figures: Mapping[str, float | None]) -> Self:
        """Correct or add single figures of a line.

        Parameters
        ----------
        figures : dict
            The figure for each period, such as "2024", "2024-Q3" or "2024-07". None blanks it.

        Examples
        --------
        >>> project = project.correct("VAT", {"2024": 505, "2020": None})
        """
        calendar = self._document.line(series).series.calendar
        corrections = {}
        for code, value in figures.items():
            per_year, period = parse_code(code)
            if per_year != calendar.per_year:
                raise _wrong_period(series, calendar, code)
            corrections[period] = None if value is None or math.isnan(value) else value
        return self._with(with_figures(self._document, series, corrections))
