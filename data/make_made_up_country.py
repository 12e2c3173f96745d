"""Write the demo of a made-up middle-income country: `python data/make_made_up_country.py`.

No figure here is real. The debt is the sum of the deficits, and interest follows the debt.
"""

import json
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from forecasting.analysis.rounds import freeze
from forecasting.core.arrays import Floats
from forecasting.project.demos import demo_named
from forecasting.project.document import Document
from forecasting.project.lines import Line

FILE = "made_up_country"
SEED = 1
UNIT = "crowns billion"
YEARS = range(2014, 2027)  # the last is in progress
MONTHS_IN = 9
MONTHS_AT_THE_ROUND = 3
CRISIS = 2020
VAT_RISE_YEAR, VAT_RISE = 2023, 7  # per cent of the yield

# Per cent a year. The last year is simulated whole, and cut afterwards.
REAL_GROWTH = np.array([4.4, 4.1, 3.6, 4.5, 4.8, 3.9, -4.2, 5.6, 4.3, 3.7, 4.0, 3.8, 3.2])
INFLATION = np.array([7.2, 7.8, 8.6, 7.4, 7.0, 7.6, 6.8, 8.2, 10.1, 8.9, 7.9, 7.8, 8.0])
DEPRECIATION = np.array([4.0, 7.5, 6.0, 3.0, 5.5, 4.5, 14.0, 2.5, 8.0, 6.0, 4.5, 5.0, 5.5])
DOMESTIC_RATE = np.array([9.4, 9.5, 9.8, 9.7, 9.5, 9.5, 9.3, 9.2, 9.7, 10.2, 10.4, 10.4, 10.4])
FOREIGN_RATE = np.array([3.4, 3.4, 3.5, 3.6, 3.8, 3.9, 3.7, 3.6, 3.9, 4.3, 4.5, 4.5, 4.5])
GDP = 1200 * np.cumprod((1 + REAL_GROWTH / 100) * (1 + INFLATION / 100))
PRICES = np.cumprod(1 + INFLATION / 100)
OPENING_DEBT = 520.0
FOREIGN_SHARE = 0.4
BANK_RESCUE = 0.025  # of GDP, added to the debt in the crisis
BUDGET_ERROR = 0.03  # a standard deviation; a revision has a third of it

SEASONS = {
    "flat": [1] * 12,
    "trade": [92, 88, 97, 96, 99, 98, 101, 102, 101, 106, 108, 112],
    "shops": [116, 92, 93, 97, 97, 98, 100, 100, 99, 100, 102, 106],
    "quarters": [5, 5, 16, 22, 6, 14, 5, 5, 14, 5, 5, 15],
    "spring": [6, 8, 16, 15, 10, 7, 6, 6, 7, 6, 6, 7],
    "bonus": [10, 10, 10, 10, 10, 11, 10, 10, 10, 10, 10, 14],
    "late": [4, 6, 7, 7, 8, 9, 8, 8, 9, 9, 10, 15],
    "coupons": [7, 6, 12, 7, 6, 12, 7, 6, 12, 7, 6, 12],
}
MONTHS_OF_CRISIS = np.array([0, 0, 0, 1, 1, 0.9, 0.7, 0.6, 0.5, 0.4, 0.3, 0.2])


class Item(NamedTuple):
    name: str
    parent: str
    share: float  # per cent of GDP
    season: str
    noise: float  # of a month; a year has a third as much of its own
    crisis: float = 0.0  # the change in its worst month
    bias: float = 0.0  # of the approved budget
    role: str = ""


INCOME, GOODS, OTHER = "Taxes on income", "Taxes on goods and services", "Non-tax revenue"
PAY, SOCIAL, RUNNING = "Compensation of employees", "Social benefits", "Running costs"
INTEREST, CAPITAL = "Interest payments", "Capital spending"
GROUPS = {
    "Taxes": (INCOME, GOODS),
    "Current spending": (PAY, RUNNING, SOCIAL, "Subsidies and transfers", INTEREST),
}
REVENUE = (
    Item("Personal income tax", INCOME, 3.4, "bonus", 0.025, -0.12, 0.01),
    Item("Corporate income tax", INCOME, 3.1, "quarters", 0.06, -0.25, 0.05),
    Item("VAT", GOODS, 6.9, "shops", 0.03, -0.25, 0.03),
    Item("Fuel excise", GOODS, 1.3, "trade", 0.04, -0.3, 0.02),
    Item("Alcohol and tobacco excise", GOODS, 0.8, "shops", 0.05),
    Item("Import duties", GOODS, 1.4, "trade", 0.05, -0.25, 0.04),
    Item("Property tax", "Taxes", 0.5, "spring", 0.06),
    Item("Social contributions", "", 3.6, "bonus", 0.02),
    Item("Fees and charges", OTHER, 0.9, "flat", 0.05),
    Item("Mining royalties", OTHER, 0.8, "trade", 0.11),
    Item("Dividends", OTHER, 0.5, "spring", 0.12),
    Item("Grants", "", 0.4, "late", 0.14, bias=0.25, role="grants"),
)
SPENDING = (
    Item("Wages and salaries", PAY, 6.3, "bonus", 0.012, bias=-0.02, role="wages"),
    Item("Employer contributions", PAY, 0.9, "bonus", 0.015),
    Item("Goods and services", RUNNING, 2.4, "late", 0.05, bias=0.03),
    Item("Medicines and school supplies", RUNNING, 0.8, "late", 0.06, 0.6),
    Item("Pensions", SOCIAL, 4.4, "bonus", 0.01),
    Item("Social assistance", SOCIAL, 1.4, "flat", 0.03, 1.2),
    Item("Energy subsidies", "Subsidies and transfers", 1.0, "flat", 0.1, bias=-0.15),
    Item("Transfers to local government", "Subsidies and transfers", 2.6, "flat", 0.03),
    Item("Roads and water", CAPITAL, 3.0, "late", 0.08, bias=0.14, role="capital"),
    Item("Buildings and equipment", CAPITAL, 1.6, "late", 0.09, bias=0.1, role="capital"),
    Item("Contingency reserve", "", 0.15, "late", 0.12, bias=2.0, role="contingency"),
)
DOMESTIC = Item("Domestic interest", INTEREST, 0, "coupons", 0.03, role="interest")
FOREIGN = Item("Foreign interest", INTEREST, 0, "coupons", 0.05, role="interest")
ITEMS = (*REVENUE, *SPENDING, DOMESTIC, FOREIGN)


def _months(item: Item, yearly: Floats, random: np.random.Generator) -> Floats:
    """A row for each year, which adds up to that year's figure."""
    rising = 1.01 ** np.arange(12)  # with prices and output
    noise = random.lognormal(0, item.noise, (len(YEARS), 12))
    shape = np.array(SEASONS[item.season]) * rising * noise
    return yearly[:, None] * shape / shape.sum(axis=1, keepdims=True)


def _primary_lines(random: np.random.Generator) -> dict[Item, Floats]:
    """Revenue follows GDP. Spending follows prices and the trend of output, through the crisis too."""
    steps = np.arange(len(YEARS))
    trend = PRICES * np.exp(np.polyval(np.polyfit(steps, np.log(GDP / PRICES), 1), steps))
    lines = {}
    for item in (*REVENUE, *SPENDING):
        base = GDP if item in REVENUE else trend
        yearly = base * item.share / 100 * random.lognormal(0, item.noise / 3, len(YEARS))
        months = _months(item, yearly, random)
        months[YEARS.index(CRISIS)] *= 1 + item.crisis * MONTHS_OF_CRISIS
        if item.name == "VAT":
            months[YEARS.index(VAT_RISE_YEAR) :] *= 1 + VAT_RISE / 100
        lines[item] = months
    return lines


def _with_debt(lines: dict[Item, Floats], random: np.random.Generator) -> Floats:
    """Add the interest lines, and return the debt at each year's end."""
    signs = np.array([1 if item in REVENUE else -1 for item in lines])
    primary = signs @ np.array(list(lines.values())).sum(axis=2)
    debt, at_home, abroad = np.zeros((3, len(YEARS)))
    stock = OPENING_DEBT
    for at, year in enumerate(YEARS):
        domestic = stock * (1 - FOREIGN_SHARE)
        foreign = stock * FOREIGN_SHARE * (1 + DEPRECIATION[at] / 100)
        at_home[at] = domestic * DOMESTIC_RATE[at] / 100
        abroad[at] = foreign * FOREIGN_RATE[at] / 100
        other_flows = GDP[at] * (BANK_RESCUE if year == CRISIS else random.normal(0, 0.003))
        stock = domestic + foreign + at_home[at] + abroad[at] - primary[at] + other_flows
        debt[at] = stock
    lines[DOMESTIC] = _months(DOMESTIC, at_home, random)
    lines[FOREIGN] = _months(FOREIGN, abroad, random)
    return debt


def _figures(lines: dict[Item, Floats], debt: Floats) -> pd.DataFrame:
    periods = [f"{year}-{month:02d}" for year in YEARS for month in range(1, 13)]
    periods = periods[: MONTHS_IN - 12]
    rows: list[tuple[object, ...]] = []
    for item in ITEMS:
        side = "revenue" if item in REVENUE else "expenditure"
        for period, value in zip(periods, lines[item].ravel(), strict=False):
            rows.append((item.name, period, round(value, 3), side, UNIT, "flow", item.role))
    population = 18 * 1.012 ** np.arange(len(YEARS))
    exchange_rate = 12 * np.cumprod(1 + DEPRECIATION / 100)
    drivers = (
        ("GDP", GDP, UNIT, "flow", "gdp"),
        ("Prices", 100 * PRICES / PRICES[0], "index", "rate", "prices"),
        ("Population", population, "million persons", "rate", "population"),
        ("Exchange rate", exchange_rate, "crowns per dollar", "rate", "exchange-rate"),
        ("Debt", debt, UNIT, "stock", "debt"),
        ("Foreign debt", FOREIGN_SHARE * debt, UNIT, "stock", "foreign-debt"),
    )
    for name, values, *facts in drivers:
        for year, value in zip(YEARS[:-1], values, strict=False):
            rows.append((name, str(year), round(value, 3), "driver", *facts))
    columns = ["series", "period", "value", "side", "unit", "flow_stock_rate", "role"]
    return pd.DataFrame(rows, columns=columns)


def _budgets(lines: dict[Item, Floats], random: np.random.Generator) -> pd.DataFrame:
    """Approved the November before, blind to the crisis, and revised each July."""
    rows = []
    for item in ITEMS:
        outturns = lines[item].sum(axis=1)
        for at, year in list(enumerate(YEARS))[2:]:
            expected = (
                outturns[at - 1] * GDP[at - 1] / GDP[at - 2] if year == CRISIS else outturns[at]
            )
            approved = expected * (1 + item.bias) * random.lognormal(0, BUDGET_ERROR)
            revised = outturns[at] * (1 + item.bias / 3) * random.lognormal(0, BUDGET_ERROR / 3)
            rows.append((item.name, year, round(approved, 1), f"{year - 1}-11", "budget"))
            rows.append((item.name, year, round(revised, 1), f"{year}-07", "revision"))
    table = pd.DataFrame(rows, columns=["series", "period", "value", "made", "kind"])
    return table.assign(forecaster="Made-up ministry")


def _outlook(real_growth: list[float], inflation: list[float]) -> list[dict[str, Any]]:
    nominal = [r + p + r * p / 100 for r, p in zip(real_growth, inflation, strict=True)]
    rates = {
        "GDP": nominal,
        "Prices": inflation,
        "Population": [1.2] * len(inflation),
        "Exchange rate": [rate - 2.5 for rate in inflation],  # less inflation abroad
    }
    fixed = {"growth": True, "lasting": True, "reason": "The economic outlook (made up)"}
    return [
        {"series": name, "year": year, "value": round(rate, 4), **fixed}
        for name, path in rates.items()
        for year, rate in enumerate(path, YEARS[-1])
    ]


def _price_volume(price: str, volume: str) -> dict[str, Any]:
    return {"method": "price-volume", "settings": {"price": price, "volume": volume}}


def _assumptions(pay_award: float) -> list[dict[str, Any]]:
    stated = (
        ("Pay award", "policy", pay_award),
        ("Growth in staff", "policy", 1.5),
        ("Growth in pensioners", "population", 3.2),
    )
    return [
        {
            "name": name,
            "category": category,
            "value": value,
            "unit": "% a year",
            "source": "Made up",
        }
        for name, category, value in stated
    ]


def _spring_plans() -> dict[str, Any]:
    crisis = {"period": f"{CRISIS}-04", "end": f"{CRISIS}-12", "kind": "one-off"}
    events: list[dict[str, Any]] = [
        {"series": item.name, **crisis, "label": f"Crisis of {CRISIS}"}
        for item in ITEMS
        if item.crisis
    ]
    events.append(
        {"series": "VAT", "period": f"{VAT_RISE_YEAR}-01", "kind": "step", "amount": VAT_RISE,
         "percent": True, "policy": True, "known": f"{VAT_RISE_YEAR - 1}-11",
         "label": "VAT raised from 15% to 16%"}
    )  # fmt: skip
    pay = _price_volume("Pay award", "Growth in staff")
    return {
        "events": events,
        "overrides": _outlook([4.0, 4.2, 4.2, 4.2, 4.2, 4.2], [7.8, 7.5, 7.0, 7.0, 7.0, 7.0]),
        "assumptions": _assumptions(pay_award=8.5),
        "choices": {"Wages and salaries": pay, "Employer contributions": pay},
    }


def _autumn_plans() -> dict[str, Any]:
    """Since the spring, something has changed under each of the five causes."""
    spring = _spring_plans()
    year = YEARS[-1] + 1
    step = {"period": f"{year}-01", "kind": "step", "percent": True, "policy": True}
    fuel = {"series": "Fuel excise", **step, "amount": 10, "label": "Fuel excise raised"}
    roads = {"series": "Roads and water", "year": year, "value": 16, "growth": True}
    outlook = _outlook([3.2, 3.4, 3.8, 4.0, 4.0, 4.0], [8.0, 7.8, 7.5, 7.0, 7.0, 7.0])
    consolidation = [
        {"series": "VAT", **step, "amount": 6, "label": "Fewer VAT exemptions"},
        {"series": "Energy subsidies", **step, "amount": -40, "label": "Subsidy reform"},
    ]
    return {
        "events": [*spring["events"], fuel],
        "overrides": [*outlook, roads | {"reason": "The coast road is to be finished"}],
        "assumptions": _assumptions(pay_award=9.5),
        "choices": spring["choices"]
        | {"Pensions": _price_volume("Prices", "Growth in pensioners")},
        "rules": [{"kind": "deficit", "limit": 4}, {"kind": "debt", "limit": 50}],
        "scenarios": [
            {"name": "Recession", "shocks": {"growth": -4, "depreciation": 20}},
            {"name": "Consolidation", "measures": consolidation, "assumptions": {"Pay award": 8}},
        ],
    }


def _tree(project: Document) -> dict[str, Any]:
    """The headings, and the one that each line stands under."""
    above = {child: top for top, children in GROUPS.items() for child in children}
    sides = {item.parent: project.line(item.name).side for item in ITEMS if item.parent}
    sides |= {above[name]: side for name, side in sides.items() if name in above}
    groups = [
        {"name": name, "side": side, "parent": above.get(name)} for name, side in sides.items()
    ]
    return {"groups": groups, "parents": {item.name: item.parent for item in ITEMS if item.parent}}


def _spring_round(project: Document) -> dict[str, Any]:
    last = YEARS[-1] * 12 + MONTHS_AT_THE_ROUND - 1
    lines = [
        line if line.side == "driver" else line.but(**Line.figures_of(line.series.until(last)))
        for line in project.lines
    ]
    spring = project.but(lines=lines, rules=(), scenarios=(), **_spring_plans())
    frozen = freeze(spring, f"Spring {YEARS[-1]}", 3)[0].rounds[-1]
    yearly = [row.but(**_rounded(row.model_dump())) for row in frozen.figures if row.is_yearly]
    dated = frozen.but(frozen=f"{YEARS[-1]}-04-20", figures=yearly)
    return dated.model_dump(mode="json", exclude_defaults=True)


def _rounded(fields: dict[str, Any]) -> dict[str, float]:
    return {name: round(value, 6) for name, value in fields.items() if isinstance(value, float)}


def main() -> None:
    folder = Path(__file__).parent
    random = np.random.default_rng(SEED)
    lines = _primary_lines(random)
    debt = _with_debt(lines, random)
    _figures(lines, debt).to_csv(folder / f"{FILE}.csv", index=False, lineterminator="\n")
    official = _budgets(lines, random)
    official.to_csv(folder / f"{FILE}_official.csv", index=False, lineterminator="\n")
    demo = demo_named(FILE)
    plans = _tree(demo.built({})) | _autumn_plans()
    plans["rounds"] = [_spring_round(demo.built(plans))]
    fields = ",\n".join(f"{json.dumps(name)}: {json.dumps(value)}" for name, value in plans.items())
    (folder / f"{FILE}_plans.json").write_text(
        f"{{\n{fields}\n}}\n", encoding="utf-8", newline="\n"
    )


if __name__ == "__main__":
    main()
