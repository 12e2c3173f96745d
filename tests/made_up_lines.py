"""Made-up lines whose future is known, alone or within a budget."""

import numpy as np

from forecasting.core.periods import Calendar
from forecasting.core.series import Series
from forecasting.engine.forecast import forecast
from tests.helpers import SEASON, project, spec_for

FIRST_YEAR = 2010
COMPANY = ["alone", "neighbours", "gdp"]
PATTERNS = {1: [1], 4: [0.9, 1.1, 0.95, 1.05], 12: 1 + SEASON / 100}


def noise(count, size, seed=0):
    return np.exp(np.random.default_rng(seed).normal(0, size, count))


def growing(season, years, growth=0.05):
    count = season * years
    return 100 * (1 + growth) ** (np.arange(count) / season) * np.resize(PATTERNS[season], count)


def line(values, season=1, name="VAT", fiscal_start=1, side="revenue"):
    calendar = Calendar(season, fiscal_start)
    return Series(name, calendar, calendar.periods_of(FIRST_YEAR)[0], values, side=side).trimmed()


def budget(values, season=1, company="alone", fiscal_start=1, growth=0.05, gdp=None, method=None):
    """A project around the line "VAT". GDP runs on for three years or more."""
    years = len(values) // season + 4
    lines = [line(values, season, "VAT", fiscal_start, None if company == "alone" else "revenue")]
    if company == "neighbours":
        for seed, name in enumerate(["Customs", "Excise"]):
            others = 20 * growing(season, years, growth) * noise(season * years, 0.02, seed)
            lines.append(line(others[: len(values)], season, name, fiscal_start))
    if company == "gdp":
        gdp = 100 * growing(1, years, growth) * noise(years, 0.015, 3) if gdp is None else gdp
        lines.append(line(gdp, 1, "GDP", fiscal_start, "driver"))
    choices = {"VAT": {"method": method, "settings": {"driver": "GDP"}}} if method else {}
    return project(*lines, choices=choices)


def ahead(horizon, *described, **more):
    return forecast(spec_for(budget(*described, **more), "VAT"), horizon)


def years_of(result):
    """The fiscal years that outturns and forecast together cover in full."""
    years = result.series.extended(result.point).by_year()
    return list(years.since(result.series.calendar.fiscal_year(result.periods[0])).figures.values())
