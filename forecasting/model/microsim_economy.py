"""The project's economy, as the growth that ages tax records."""

from itertools import pairwise

from forecasting.core.periods import Calendar
from forecasting.microsim.setup import Microsim
from forecasting.model.economy import driver_for
from forecasting.project.document import Document


def gdp_growth(project: Document, calendar: Calendar, setup: Microsim) -> dict[int, float]:
    """Of nominal GDP, in per cent, in each simulated year that has it. Empty without GDP."""
    if project.driver("gdp") is None or not setup.years:
        return {}
    years = range(setup.year, setup.year + setup.years + 1)
    levels = driver_for(project, "gdp", calendar).path(years)
    return {
        year: float(100 * (level / before - 1))
        for year, (before, level) in zip(years[1:], pairwise(levels), strict=True)
        if before > 0 and level > 0
    }
