"""Growth rates in a drivers file, which are an outlook and no level to follow."""

from forecasting.api.outlook_sheets import are_shares, measure_in
from forecasting.core.phrases import Phrase, say
from forecasting.core.units import unit_of
from forecasting.project import outlook
from forecasting.project.document import Document
from forecasting.project.indicators import RATES, Measure, has_gdp_level, line_of, stated_inflation
from forecasting.project.lines import Line
from forecasting.project.updates import updated


def _is_per_cent(line: Line) -> bool:
    return unit_of(line.unit).kind == "per cent" or line.unit.casefold() in ("percent", "per cent")


def _rate_lines(drivers: Document) -> dict[Measure, Line]:
    """The yearly rates of GDP and of prices, where the file has no level for them."""
    gdp, prices = drivers.driver("gdp"), drivers.driver("prices")
    found: dict[Measure, Line] = {}
    for line in drivers.lines:
        is_rate = _is_per_cent(line) or (line.name == gdp and not line.series.never_negative)
        measure = measure_in(line.name, is_rate)
        if is_rate and measure not in RATES and line.name in (gdp, prices):
            measure = "gdp_growth" if line.name == gdp else "inflation"
        if measure and measure in RATES and line.series.calendar.per_year == 1:
            found.setdefault(measure, line)
    names = {line.name for line in found.values()}
    levels = {"gdp_growth": gdp, "real_growth": gdp, "inflation": prices}
    return {measure: line for measure, line in found.items() if levels[measure] in (None, *names)}


def with_driver_lines(project: Document, drivers: Document) -> tuple[Document, list[Phrase]]:
    """The project with the file's series. Its rates stay as series too, for methods that name them."""
    rates = _rate_lines(drivers) if project.lines else {}
    if not rates:
        return updated(project, drivers), []
    names = [line.name for line in rates.values()]
    lines = [
        line.but(role=None) if line.name in names else line
        for line in drivers.lines
        if line.name not in names or line.name.casefold() not in ("gdp", "prices")
    ]
    project = updated(project, drivers.but(lines=lines))
    given = {measure: line.series.figures for measure, line in rates.items()}
    bare = {measure: given[measure] for measure, line in rates.items() if not _is_per_cent(line)}
    if are_shares(bare.items()):
        given |= {m: {year: 100 * rate for year, rate in row.items()} for m, row in bare.items()}
    calendar = next(iter(rates.values())).series.calendar
    notes = [say("These were taken as growth rates of the economy: {names}.", names=names)]
    if real := given.get("real_growth"):
        known = {*stated_inflation(project, calendar), *given.get("inflation", ())}
        given["real_growth"] = {year: rate for year, rate in real.items() if year in known}
        if lacking := sorted(real.keys() - known - set(given.get("gdp_growth", ()))):
            years = [calendar.label(year) for year in lacking]
            notes.append(
                say(
                    "Real growth for {years} was not used, as those years have no inflation.",
                    years=years,
                )
            )
    project, said = outlook.with_outlook(
        project, given, year_start=calendar.fiscal_start, file=drivers.name
    )
    if line_of(project, "gdp") and not has_gdp_level(project):
        said.append(say("Shares of GDP need its level for at least one year."))
    return project, notes + said
