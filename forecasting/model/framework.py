"""The medium-term fiscal framework: the budget, its debt and its economy, past and ahead."""

from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from forecasting.core.arrays import Flags, Floats
from forecasting.core.errors import FiscastError, message_of
from forecasting.core.forecast import PATHS, band_edges, standard_quantiles
from forecasting.core.periods import Calendar
from forecasting.core.phrases import FigureWarning, Phrase, say
from forecasting.core.roles import DRIVER_ROLES, DriverRole, LineRole
from forecasting.core.units import unit_of
from forecasting.engine.bands import DEGREES
from forecasting.engine.batch import Progress
from forecasting.engine.economy import uncertainty
from forecasting.engine.joint import economy_shocks
from forecasting.model import checks
from forecasting.model.debt import DebtOutlook, debt_outlook
from forecasting.model.debt_terms import leaves_with_role, past_sum
from forecasting.model.economy import Driver, driver_for, gdp_for
from forecasting.model.shocks import first_forecast_year
from forecasting.model.totals import Budget, budget_by_year
from forecasting.project.document import Document
from forecasting.project.indicators import KINDS
from forecasting.project.plans import Scenario
from forecasting.project.tree import BALANCE, EXPENDITURE, FINANCING, REVENUE
from forecasting.project.wording import at_prices_of

Status = Literal["outturn", "estimate", "forecast"]
RowKind = Literal["total", "line", "memo", "stock", "level", "rate"]
View = Literal["money", "gdp", "prices", "growth", "per-head"]
PAST_YEARS = 4
_YEARS_OF_ECONOMY = 15  # from which its uncertainty is judged
_WILDEST = 2  # in logarithms; heavy tails would otherwise give a few paths no GDP at all
_NEEDS: dict[View, DriverRole] = {"gdp": "gdp", "prices": "prices", "per-head": "population"}
KEYS = (
    "revenue", "grants", "expenditure", "interest", "primary-balance", "balance", "financing",
    "debt", "foreign-debt", "gdp", "prices", "population", "exchange-rate",
    "gdp-growth", "real-growth", "inflation", "interest-rate",
)  # fmt: skip


@dataclass(frozen=True)
class Row:
    """`key` is one of `KEYS`, or a line's name. `paths` cover the years that are forecast."""

    key: str
    kind: RowKind
    values: Floats
    paths: Floats | None = None
    depth: int = 0
    estimated: Flags | None = None  # past years that are not outturns
    unit: str | None = None  # None is the budget's

    def whole_paths(self) -> Floats:
        """Over all the years, the past ones as they were."""
        if self.paths is None:
            return self.values[None, :]
        return np.hstack([np.tile(self.values[: -self.paths.shape[1]], (PATHS, 1)), self.paths])

    def band(self, level: float = 80) -> tuple[Floats, Floats]:
        low, high = self.values.copy(), self.values.copy()
        if self.paths is not None:
            ahead = slice(-self.paths.shape[1], None)
            edges = np.quantile(self.paths, band_edges(level), axis=0, method="hazen")
            low[ahead] = np.minimum(edges[0], low[ahead])
            high[ahead] = np.maximum(edges[1], high[ahead])
        return low, high


@dataclass(frozen=True)
class Framework:
    """`years` begin one before those shown, so that the first of them has its growth."""

    budget: Budget
    years: range
    first_forecast_year: int
    rows: dict[str, Row]
    debt: DebtOutlook | None
    notes: tuple[Phrase, ...]
    warnings: tuple[FigureWarning, ...]
    wanted: tuple[Phrase, ...]  # what one more series would add

    @property
    def calendar(self) -> Calendar:
        return self.budget.calendar

    @property
    def unit(self) -> str:
        return self.budget.structure.unit

    @property
    def views(self) -> list[View]:
        every: list[View] = ["money", "gdp", "prices", "growth", "per-head"]
        return [view for view in every if view not in _NEEDS or _NEEDS[view] in self.rows]

    def statuses(self, row: Row) -> list[Status]:
        estimated = np.zeros(len(self.years), bool) if row.estimated is None else row.estimated
        return [
            "forecast"
            if year >= self.first_forecast_year
            else "estimate"
            if unsure or year in self.budget.targets
            else "outturn"
            for year, unsure in zip(self.years, estimated, strict=True)
        ]

    def shown(self, key: str, view: View) -> Row:
        """A row in other terms. A ratio is taken path by path; rates and indices stay as they are."""
        row = self.rows[key]
        if view == "money" or row.kind == "rate" or (row.unit is not None and view != "growth"):
            return row
        if view == "growth":
            return _growth(row, key)
        if _NEEDS[view] not in self.rows:
            raise FiscastError(
                say(
                    "That view needs a series for “{role}”. Add one on the Data page.",
                    role=KINDS[_NEEDS[view]].name,
                )
            )
        by = self.rows[_NEEDS[view]]
        base = self.budget.targets.start - 1
        factor, unit = {
            "gdp": (100.0, "% of GDP"),
            "prices": (
                by.values[base - self.years.start],
                at_prices_of(self.unit, self.calendar, base),
            ),
            "per-head": (
                unit_of(self.unit).scale / unit_of(by.unit or "").scale,
                f"{unit_of(self.unit).name} per head".strip(),
            ),
        }[view]
        paths = None
        if row.paths is not None:
            ahead = by.whole_paths()[:, -row.paths.shape[1] :]
            paths = factor * row.paths / ahead
        flags = [each.estimated for each in (row, by) if each.estimated is not None]
        estimated = np.any(flags, axis=0) if flags else None
        return replace(
            row, values=factor * row.values / by.values, paths=paths, estimated=estimated, unit=unit
        )


def _growth(row: Row, key: str) -> Row:
    """In per cent. It means nothing for a year after one of the other sign."""

    def changes(values: Floats) -> Floats:
        before = np.where(values[..., :-1] * values[..., 1:] > 0, values[..., :-1], np.nan)
        growth = 100 * (values[..., 1:] / before - 1)
        return np.concatenate([np.full((*values.shape[:-1], 1), np.nan), growth], axis=-1)

    paths = None if row.paths is None else changes(row.whole_paths())[:, -row.paths.shape[1] :]
    return Row(key, row.kind, changes(row.values), paths, row.depth, row.estimated, "%")


class _Builder:
    def __init__(
        self, project: Document, budget: Budget, scenario: Scenario | None, past_years: int
    ) -> None:
        self.project = project
        self.budget = budget
        self.scenario = scenario
        self.structure = budget.structure
        first = max(
            budget.calendar.containing(self.structure.first_month),
            budget.targets.start - past_years,
        )
        self.past = range(min(first, budget.targets.start - 1) - 1, budget.targets.start)
        self.years = range(self.past.start, budget.targets.stop)
        self.rows: dict[str, Row] = {}
        self.notes: list[Phrase] = []

    def add(self, row: Row) -> None:
        self.rows[row.key] = row

    def node(self, name: str, key: str, kind: RowKind, depth: int) -> None:
        weight = self.structure.weights[name]
        draws = self.budget.figures[name]
        if name == BALANCE:
            past = self.structure.outturn(name).by_year().over(self.past)
        else:
            past = self.project.ledger.by_year(name, self.past)
        values = weight * np.concatenate([past, draws.points])
        if kind == "total" or np.nan_to_num(values[1:]).any():
            self.add(Row(key, kind, values, weight * draws.paths, depth))

    def side(self, root: str, key: str | None) -> None:
        """A printed total that is the whole of its side is not shown twice."""
        if root not in self.budget.figures:
            return
        ledger = self.project.ledger
        self.node(root, key or root, "total" if key else "line", 0 if key else 1)
        top = root
        while len(children := list(ledger.children(top))) == 1 and ledger.is_parent(children[0]):
            top = children[0]
        for name, depth in list(ledger.walk(top))[1:]:
            self.node(
                name,
                f"{name} (line)" if name in KEYS else name,
                "line",
                depth if key else depth + 1,
            )

    def role(self, role: LineRole, root: str) -> None:
        weights = leaves_with_role(self.project, role, root)
        figures = self.budget.figures
        if weights and root in figures:
            points = sum(weight * figures[name].points for name, weight in weights.items())
            paths = sum(weight * figures[name].paths for name, weight in weights.items())
            past = past_sum(self.project, weights, self.past)
            self.add(Row(role, "memo", np.append(past, points), np.asarray(paths), 1))

    def balances(self) -> None:
        if BALANCE not in self.budget.figures:
            return
        self.node(BALANCE, "balance", "total", 0)
        balance = self.rows.pop("balance")
        assert balance.paths is not None
        if (interest := self.rows.get("interest")) and interest.paths is not None:
            self.add(
                Row(
                    "primary-balance",
                    "total",
                    balance.values + interest.values,
                    balance.paths + interest.paths,
                )
            )
        self.add(balance)
        self.add(Row("financing", "total", -balance.values, -balance.paths))
        self.side(FINANCING, None)

    def driver(self, role: DriverRole) -> Driver | None:
        if self.project.driver(role) is None:
            return None
        try:
            if role == "gdp":
                return gdp_for(self.project, self.budget.calendar, self.structure.unit)
            return driver_for(self.project, role, self.budget.calendar)
        except FiscastError as error:
            self.notes.append(message_of(error))
            return None

    def _gdp_paths(self, gdp: Driver, values: Floats) -> Floats:
        """With the shocks that the lines share, so that a ratio's two parts move together."""
        count = len(self.budget.targets)
        past = gdp.path(range(self.past.stop - _YEARS_OF_ECONOMY, self.past.stop))
        has_outlook = not gdp.estimated(self.budget.targets)[0] or any(
            override.series == gdp.name for override in self.project.overrides
        )
        errors = uncertainty(np.log(np.where(past > 0, past, np.nan)), 1, count, has_outlook)
        wandering = economy_shocks(count).cumsum(axis=1) / np.sqrt(np.arange(1, count + 1))
        standard = (
            wandering
            / np.quantile(np.abs(wandering), 0.8, axis=0)
            * standard_quantiles(np.array(0.9), DEGREES)
        )
        return values[-count:] * np.exp(np.clip(errors * standard, -_WILDEST, _WILDEST))

    def economy(self) -> None:
        roles: tuple[DriverRole, ...] = ("gdp", "prices", "population", "exchange-rate")
        for role in roles:
            if (driver := self.driver(role)) is None:
                continue
            with suppress(FiscastError):  # its own page says why it cannot be forecast
                values = driver.path(self.years, self.scenario)
                values = np.where(values > 0, values, np.nan)
                paths = self._gdp_paths(driver, values) if role == "gdp" else None
                unit = None if role == "gdp" else self.project.line(driver.name).unit
                self.add(Row(role, "level", values, paths, 0, driver.estimated(self.years), unit))
                self.notes += driver.notes
        rows = self.rows
        if "gdp" in rows:
            self.add(replace(_growth(rows["gdp"], "gdp-growth"), kind="rate"))
        if "gdp" in rows and "prices" in rows:
            real = replace(
                rows["gdp"], values=rows["gdp"].values / rows["prices"].values, paths=None
            )
            self.add(replace(_growth(real, "real-growth"), kind="rate"))
        if "prices" in rows:
            self.add(replace(_growth(rows["prices"], "inflation"), kind="rate"))

    def debt(self) -> DebtOutlook | None:
        if "balance" not in self.rows:
            return None
        try:
            outlook = debt_outlook(self.project, self.budget, self.years, self.scenario)
        except FiscastError as error:
            self.notes.append(say("The debt is left out. {reason}", reason=error))
            return None
        if outlook:
            self.add(Row("debt", "stock", outlook.debt, outlook.paths, 0, outlook.estimated))
            if np.nan_to_num(outlook.foreign).any():
                self.add(Row("foreign-debt", "memo", outlook.foreign, None, 1, outlook.estimated))
            self.notes += outlook.notes
        return outlook

    def wanted(self) -> list[Phrase]:
        missing = {
            "revenue": say("Revenue lines would add the balance."),
            "expenditure": say("Spending lines would add the balance."),
            "gdp": say("GDP would add shares of GDP, and let every line follow the economy."),
            "debt": say("The debt at the last year-end would add its path and its fan chart."),
            "interest": say(
                "A spending line with the role Interest would add the primary balance, and let "
                "interest follow the debt."
            ),
            "prices": say("A price index would add constant prices and real growth."),
            "foreign-debt": say("The foreign debt would add the effect of a depreciation."),
            "population": say("The population would add amounts per head."),
        }
        project = self.project
        sides = {"revenue": REVENUE, "expenditure": EXPENDITURE}
        had = {*self.rows, *filter(project.driver, DRIVER_ROLES)}
        had |= {key for key, root in sides.items() if root in self.structure.members}
        if leaves_with_role(project, "interest", EXPENDITURE):
            had.add("interest")
        if "debt" not in self.rows:
            del missing["foreign-debt"]
        return [phrase for key, phrase in missing.items() if key not in had]


def framework(
    project: Document,
    years: int = 3,
    scenario: Scenario | None = None,
    progress: Progress | None = None,
    past_years: int = PAST_YEARS,
) -> Framework:
    """Past years, the unfinished one if there is one, and `years` more."""
    budget = budget_by_year(project, years, scenario, progress)
    built = _Builder(project, budget, scenario, past_years)
    built.side(REVENUE, "revenue")
    built.role("grants", REVENUE)
    built.side(EXPENDITURE, "expenditure")
    built.role("interest", EXPENDITURE)
    built.balances()
    debt = built.debt()
    built.economy()
    if debt and "interest" in built.rows:
        before = np.append(np.nan, np.where(debt.debt[:-1] > 0, debt.debt[:-1], np.nan))
        built.add(
            Row("interest-rate", "rate", 100 * built.rows["interest"].values / before, unit="%")
        )
    return Framework(
        budget,
        built.years,
        first_forecast_year(project),
        built.rows,
        debt,
        tuple(dict.fromkeys(built.notes)),
        tuple(checks.warnings(project, budget)) + (debt.warnings if debt else ()),
        tuple(built.wanted()),
    )
