"""The lines that make up revenue, expenditure and the balance, and the calendar that they share."""

from dataclasses import dataclass
from functools import cached_property

from forecasting.core.errors import FiscastError
from forecasting.core.periods import Calendar
from forecasting.core.phrases import say
from forecasting.core.series import Series
from forecasting.project.ledger import Ledger
from forecasting.project.tree import BALANCE, EXPENDITURE, FINANCING, REVENUE


@dataclass(frozen=True)
class Structure:
    """`members` gives each parent's leaves, with the multipliers for their sign and scale."""

    ledger: Ledger
    calendar: Calendar
    totals: tuple[str, ...]  # revenue, expenditure and the balance, as far as there are any
    members: dict[str, dict[str, float]]

    @property
    def unit(self) -> str:
        return self.ledger.budget_unit

    @property
    def roots(self) -> list[str]:
        return [root for root in (REVENUE, EXPENDITURE, FINANCING) if root in self.members]

    @property
    def from_the_bottom(self) -> list[str]:
        """The parents, each after all those under it."""
        return [n for n in reversed(self.members) if n != BALANCE] + [
            n for n in self.totals if n == BALANCE
        ]

    @cached_property
    def weights(self) -> dict[str, float]:
        """What each node's figures are multiplied by to count toward its side."""
        weights = dict.fromkeys([*self.roots, *self.totals], 1.0)
        for root in self.roots:
            for parent, _ in self.ledger.walk(root):
                if parent in self.members:
                    children = self.ledger.children(parent)
                    weights |= {name: weights[parent] * own for name, own in children.items()}
        return weights

    @cached_property
    def leaves(self) -> dict[str, Series]:
        return {
            name: self.ledger.series(name) for root in self.roots for name in self.members[root]
        }

    @cached_property
    def _of_the_balance(self) -> list[Series]:
        return [series for series in self.leaves.values() if series.side != "financing"]

    @cached_property
    def first_month(self) -> int:
        return min(series.calendar.first_month(series.start) for series in self._of_the_balance)

    @cached_property
    def last_month(self) -> int:
        if self.ledger.until is not None:
            return self.ledger.until
        return max(series.calendar.last_month(series.end) for series in self._of_the_balance)

    @cached_property
    def first_open_year(self) -> int:
        """The first fiscal year that some running line has not completed."""
        running = [s for s in self._of_the_balance if not self.ledger.has_ended(s.name)]
        years = (series.calendar.fiscal_year(series.end + 1) for series in running)
        return min(years, default=self.calendar.yearly.containing(self.last_month + 1))

    def outturn(self, name: str) -> Series:
        return self.ledger.balance if name == BALANCE else self.ledger.series(name)


def structure_from(ledger: Ledger) -> Structure:
    totals = [r for r in (REVENUE, EXPENDITURE) if ledger.is_parent(r) and ledger.members(r)]
    if not totals:
        raise FiscastError(
            say(
                "Totals need lines that are marked as revenue or expenditure. Mark them on the "
                "Data page, "
                "or give the file a “side” column (--side)."
            )
        )
    roots = [*totals, FINANCING] if ledger.is_parent(FINANCING) else totals
    members = {
        name: ledger.members(name)
        for root in roots
        for name, _ in ledger.walk(root)
        if ledger.is_parent(name) and ledger.members(name)
    }
    calendar = ledger.shared_calendar([line for root in roots for line in ledger.lines_under(root)])
    if len(totals) == 2:
        totals = [*totals, BALANCE]
        members[BALANCE] = ledger.members_through({REVENUE: 1, EXPENDITURE: -1})
    return Structure(ledger, calendar, tuple(totals), members)
