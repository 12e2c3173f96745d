"""The rows of the medium-term fiscal framework, and any figure in other terms than money."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Literal, get_args

import numpy as np

from forecasting.core.errors import FiscastError, message_of
from forecasting.core.phrases import Phrase, say, template
from forecasting.core.roles import DRIVER_ROLES, DriverRole, LineRole
from forecasting.core.series import Series
from forecasting.core.units import unit_of
from forecasting.model.economy import Driver, driver_for, gdp_for, gdp_paths
from forecasting.model.figure import Figure, RowKind
from forecasting.model.formulas import Assumed, Formula, Lag, Sum, constant
from forecasting.project.indicators import KINDS
from forecasting.project.tree import BALANCE, EXPENDITURE, FINANCING, REVENUE
from forecasting.project.wording import at_prices_of

if TYPE_CHECKING:
    from forecasting.model.results import Results

View = Literal["money", "gdp", "prices", "growth", "per-head"]

KEYS = (
    "revenue", "grants", "expenditure", "interest", "primary-balance", "balance", "financing",
    "debt", "foreign-debt", "gdp", "prices", "population", "exchange-rate",
    "gdp-growth", "real-growth", "inflation", "interest-rate",
)  # fmt: skip
_NEEDS: dict[View, DriverRole] = {"gdp": "gdp", "prices": "prices", "per-head": "population"}
_ECONOMY: tuple[DriverRole, ...] = ("gdp", "prices", "population", "exchange-rate")

KeyedFigures = Iterator[tuple[str, Figure]]


def _derived(like: Figure, formula: Formula, kind: RowKind, depth: int = 0) -> Figure:
    return replace(like, define=lambda: formula, outturns=None, kind=kind, depth=depth)


def _growth(figure: Figure, kind: RowKind) -> Figure:
    """In per cent. The denominator is above zero only if both years have the same sign."""
    ratio = figure * figure / (figure * Lag(figure))
    return replace(_derived(figure, 100 * (ratio - constant(1)), kind, figure.depth), unit="%")


def _driver(results: "Results", role: DriverRole) -> Driver:
    if role == "gdp":
        return gdp_for(results.document, results.calendar, results.unit)
    return driver_for(results.document, role, results.calendar)


def economy(results: "Results", role: DriverRole) -> Figure:
    """One of the economy's series on the budget's fiscal years. GDP is in the budget's unit."""

    def made() -> Figure:
        driver = _driver(results, role)
        first = results.calendar.containing(results.structure.first_month)
        years = range(min(first, results.targets.start - 1) - 1, results.targets.stop)
        values = driver.path(years, results.scenario)
        levels = Series(role, results.calendar, years.start, np.where(values > 0, values, np.nan))
        formula = Assumed(levels.at, partial(gdp_paths, results) if role == "gdp" else None)
        unit = results.unit if role == "gdp" else results.document.line(driver.name).unit
        estimated = frozenset(np.array(years)[driver.estimated(years)].tolist())
        return Figure(
            driver.name,
            results.calendar,
            unit,
            results.targets,
            lambda: formula,
            None,
            estimated,
            "level",
        )

    return results.remembered((economy, role), made)


def is_money(key: str, figure: Figure) -> bool:
    return figure.kind not in ("level", "rate") or key == "gdp"


def views(results: "Results") -> list[View]:
    return [view for view in get_args(View) if view not in _NEEDS or _NEEDS[view] in results.rows]


def in_terms(results: "Results", figure: Figure, view: View) -> Figure:
    """A ratio is taken path by path. Rates and indices stay as they are, but for their growth."""
    if view == "money" or figure.kind == "rate":
        return figure
    if view == "growth":
        return _growth(figure, figure.kind)
    if results.document.driver(_NEEDS[view]) is None:
        said = template("That view needs a series for “{role}”. Add one on the Data page.")
        raise FiscastError(say(said, role=KINDS[_NEEDS[view]].name))
    by = economy(results, _NEEDS[view])
    if figure.kind == "level" and figure.name != results.document.driver("gdp"):
        return figure
    base, money = results.targets.start - 1, unit_of(results.unit)
    factor, unit = {
        "gdp": (100.0, "% of GDP"),
        "prices": (by.at(base), at_prices_of(results.unit, results.calendar, base)),
        "per-head": (money.scale / unit_of(by.unit).scale, f"{money.name} per head".strip()),
    }[view]
    shown = _derived(figure, factor * (figure / by), figure.kind, figure.depth)
    return replace(shown, unit=unit, estimated=figure.estimated | by.estimated)


def _side(results: "Results", root: str, key: str | None) -> KeyedFigures:
    """A printed total that is the whole of its side is not shown twice, nor a line that is all nil."""
    if root not in results.parents:
        return
    ledger = results.ledger
    top = root
    while len(children := list(ledger.children(top))) == 1 and ledger.is_parent(children[0]):
        top = children[0]
    for name, depth in [(root, 0), *list(ledger.walk(top))[1:]]:
        figure = results.counted(name)
        if key and not depth:
            yield key, _derived(figure, figure, "total")
        elif np.nan_to_num(figure.over(results.years)).any():
            row = _derived(figure, figure, "line", depth if key else depth + 1)
            yield f"{name} (line)" if name in KEYS else name, row


def _role(results: "Results", role: LineRole, root: str, title: str) -> KeyedFigures:
    if (weights := results.document.leaves_with_role(role, root)) and root in results.totals:
        total = Sum.of((weight, results.figure(name)) for name, weight in weights.items())
        yield role, replace(_derived(results.figure(root), total, "memo", 1), name=title)


def _economy(results: "Results") -> KeyedFigures:
    levels: dict[str, Figure] = {}
    for role in filter(results.document.driver, _ECONOMY):
        with suppress(FiscastError):  # `notes` or its own page says why it cannot be used
            levels[role] = economy(results, role)
    yield from levels.items()
    gdp, prices = levels.get("gdp"), levels.get("prices")
    if gdp:
        yield "gdp-growth", _growth(gdp, "rate")
    if gdp and prices:
        yield "real-growth", _growth(_derived(gdp, Assumed((gdp / prices).at), "level"), "rate")
    if prices:
        yield "inflation", _growth(prices, "rate")


def rows(results: "Results") -> dict[str, Figure]:
    found = dict(_side(results, REVENUE, "revenue"))
    found |= _role(results, "grants", REVENUE, say("Grants"))
    found |= _side(results, EXPENDITURE, "expenditure")
    found |= _role(results, "interest", EXPENDITURE, say("Interest"))
    interest = found.get("interest")
    if BALANCE in results.totals:
        balance = results.figure(BALANCE)
        if interest:
            primary = _derived(balance, balance + interest, "total")
            found["primary-balance"] = replace(primary, name=say("Primary balance"))
        found["balance"] = _derived(balance, balance, "total")
        found["financing"] = replace(
            _derived(balance, -1 * balance, "total"), name=say("Net financing")
        )
        found |= _side(results, FINANCING, None)
    if debt := results.debt:
        found["debt"] = debt.stock
        if np.nan_to_num(debt.foreign.over(results.years)).any():
            found["foreign-debt"] = _derived(debt.foreign, debt.foreign, "memo", 1)
    found |= _economy(results)
    if debt and interest:
        rate = _derived(interest, 100 * (interest / Lag(debt.stock)), "rate")
        found["interest-rate"] = replace(rate, unit="%")
    return found


def notes(results: "Results") -> Iterator[Phrase]:
    """What was assumed about the economy's series, or why one cannot be used."""
    for role in filter(results.document.driver, _ECONOMY):
        try:
            driver = _driver(results, role)
        except FiscastError as error:
            yield message_of(error)
            continue
        yield from driver.notes
        level = results.rows.get(role) if role in ("gdp", "prices") else None
        past = range(results.years.start, results.targets.start)
        if level and (years := [y for y in past if y in level.estimated and level.at(y) > 0]):
            yield say(
                "“{name}” has no figure for {years}, so those years are estimates, not outturns.",
                name=driver.name,
                years=list(map(results.calendar.label, years)),
            )


def wanted(results: "Results") -> list[Phrase]:
    """What one more series would add, the most useful first."""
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
    project = results.document
    sides = {"revenue": REVENUE, "expenditure": EXPENDITURE}
    had = {*results.rows, *filter(project.driver, DRIVER_ROLES)}
    had |= {key for key, root in sides.items() if root in results.structure.members}
    if project.leaves_with_role("interest", EXPENDITURE):
        had.add("interest")
    if "debt" not in results.rows:
        del missing["foreign-debt"]
    return [phrase for key, phrase in missing.items() if key not in had]
