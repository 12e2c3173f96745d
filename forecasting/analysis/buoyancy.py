"""Every tax against its base, by fiscal year: buoyancy, elasticities and the share of GDP."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from forecasting.analysis.diagnosis.relation import Interval, elasticity_and_buoyancy, short_run
from forecasting.core.arrays import Floats
from forecasting.core.errors import FiscastError
from forecasting.core.phrases import Phrase, say
from forecasting.core.series import Series
from forecasting.engine.points import whole_history
from forecasting.methods.contract import History
from forecasting.methods.elasticity import Elasticity
from forecasting.model.economy import gdp_for
from forecasting.model.results import evaluate
from forecasting.project import edits
from forecasting.project.document import Document
from forecasting.project.tree import REVENUE


class TaxRecord(NamedTuple):
    """An interval is None where it cannot be estimated. `shares` are in per cent of GDP."""

    name: str
    base: str
    years: int
    buoyancy: Interval | None
    elasticity: Interval | None
    short_run: Interval | None
    shares: Series | None
    gdp_notes: tuple[Phrase, ...]  # what was assumed, or is doubtful, about the shares


def _by_year(history: History, method: Elasticity) -> History:
    """Net of measures, in whole fiscal years, so that seasons and odd months cannot matter."""

    def yearly(values: Floats) -> Series:
        return Series("", history.calendar, history.start, values[: len(history)]).by_year()

    line, base = yearly(method.adjusted(history)), yearly(history.driver(str(method.driver), 0))
    both = replace(line, values=line.values + 0 * base.values).trimmed()
    known = yearly(history.known.astype(float)).over(both.periods) > 0
    drivers = {str(method.driver): base.over(both.periods)}
    return History(both.values, known, both.calendar, both.start, drivers=drivers)


def _shares(project: Document, years: Series) -> tuple[Series | None, tuple[Phrase, ...]]:
    with suppress(FiscastError):  # there is no GDP in money
        gdp = gdp_for(project, years.calendar, years.unit)
        shares = 100 * years.values / gdp.outturns.over(years.periods)
        notes = (*gdp.notes, *(warning.phrase for warning in gdp.warnings))
        return replace(years, values=shares, unit="% of GDP").trimmed(), notes
    return None, ()


def _record(project: Document, name: str, base: str) -> TaxRecord:
    method = Elasticity(driver=base)
    years = project.series(name).by_year()
    shares, notes = _shares(project, years)
    with suppress(FiscastError), np.errstate(all="ignore"):
        spec = evaluate(edits.with_method(project, [name], method)).spec(name)
        history = _by_year(whole_history(spec, 0), method)
        if len(history):
            net, raw = elasticity_and_buoyancy(method, history, years.over(history.periods))
            within = short_run(method, history)
            return TaxRecord(name, base, len(history), raw, net, within, shares, notes)
    return TaxRecord(name, base, 0, None, None, None, shares, notes)


def tax_records(project: Document) -> Iterator[TaxRecord]:
    """Of the running lines of revenue. The base is the one that a line's method names, or else GDP."""
    ledger = project.ledger
    drivers = [line.name for line in project.lines if line.side == "driver"]
    if not drivers:
        raise FiscastError(say("This needs a driver such as GDP. Add one on the Data page."))
    names = ledger.members(REVENUE) if ledger.is_parent(REVENUE) else project.names
    for name in names:
        if name in project.tree.lines and name not in drivers and not ledger.has_ended(name):
            named = filter(ledger.knows, project.choice(name).build().driver_names)
            yield _record(project, name, next(named, project.driver("gdp") or drivers[0]))
