"""Small budgets whose forecasts can be worked out by hand."""

import numpy as np

from forecasting.core.periods import Calendar, parse_code
from forecasting.engine.drivers import aligned
from forecasting.model.results import evaluate
from forecasting.project.document import Document
from forecasting.project.lines import Line
from forecasting.project.plans import Scenario
from tests.helpers import SEASON, series

UNIT = "USD million"
FLAT = {"method": "seasonal-naive"}
GROWTH, INFLATION = 1.1, 1.06  # of GDP and prices in the outlook of `growing`


def line(name, side, values, start="2020", unit=UNIT, fiscal_start=1, nature="flow", **fields):
    figures = series(values, start, name, fiscal_start, side=side, unit=unit, nature=nature)
    return Line.holding(figures, **fields)


def stock(values, start="2020", name="Debt", role="debt", **fields):
    return line(name, "driver", values, start, nature="stock", role=role, **fields)


def foreign(values, **fields):
    return stock(values, name="Foreign debt", role="foreign-debt", **fields)


def override(name, year, value, **fields):
    return {"series": name, "year": year, "value": value, "reason": "Test", **fields}


def flat(*changed, without=(), choices=None, **fields):
    """2020 to 2024, in balance but for 50 of interest: 2024's is 5% of the debt of 1,000 before it."""
    lines = [
        line("Tax", "revenue", [400] * 5),
        line("Services", "expenditure", [400] * 5),
        line("Interest", "expenditure", [50] * 5, role="interest"),
        line("GDP", "driver", [2000] * 5),
        stock([850, 900, 950, 1000, 1050]),
        *changed,
    ]
    kept = {each.name: each for each in lines if each.name not in without}
    level = {name: FLAT for name in ("Tax", "Services", "GDP") if name in kept}
    return Document.of(
        name="Test", lines=list(kept.values()), choices=level | (choices or {}), **fields
    )


def growing(monthly=False, projections="outlook", fiscal_start=1, **fields):
    """Automatic lines that are fixed shares of a calendar-year GDP, with outturns into fiscal 2024.

    A monthly budget has half of that year. `projections` is `outlook`, `figures` or `absent`.
    """
    swings = np.array([0, 0.02, -0.03, 0.01, 0.03, -0.02, 0, 0.01, 0, *[0] * 6])
    gdp = 1000 * np.cumprod(GROWTH + swings)  # from 2016
    prices = 100 * INFLATION ** np.arange(len(gdp))
    own = gdp[1:9] if fiscal_start == 1 else (gdp[:8] + gdp[1:9]) / 2
    start, values = "2017", own
    if monthly:
        start = "2017-01" if fiscal_start == 1 else f"2016-{fiscal_start:02d}"
        first = parse_code(start)[1]
        months = aligned(series(gdp, "2016"), Calendar(12), range(first, first + 90))
        values = months * np.resize(1 + SEASON / 100, 90)
    known = len(gdp) if projections == "figures" else 8 if monthly or fiscal_start > 1 else 9
    dated = {"start": start, "fiscal_start": fiscal_start}
    lines = [
        line("Tax", "revenue", 0.2 * values, **dated),
        line("Services", "expenditure", 0.21 * values, **dated),
        line("Interest", "expenditure", 0.02 * values, role="interest", **dated),
        line("GDP", "driver", gdp[:known], "2016"),
        line("Prices", "driver", prices[:known], "2016", "index", nature="rate"),
        stock(0.5 * own[: 7 if monthly else 8], "2017", fiscal_start=fiscal_start),
        foreign(0.2 * own[: 7 if monthly else 8], start="2017", fiscal_start=fiscal_start),
    ]
    outlook = [
        override(name, 2016 + at, levels[at], lasting=True)
        for name, levels in (("GDP", gdp), ("Prices", prices))
        for at in range(known, len(gdp))
        if projections == "outlook"
    ]
    return Document.of(name="Test", lines=lines, overrides=outlook, **fields)


def shock(**sizes):
    return Scenario(name="Shock", shocks=sizes)


def ahead(project, scenario=None, years=3):
    """Each row of the framework from 2024 on."""
    result = evaluate(project, scenario, years)
    return {key: row.over(range(2024, result.years.stop)) for key, row in result.rows.items()}
