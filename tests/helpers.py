"""Builders that the tests share."""

import io
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner

from forecasting.cli.main import main
from forecasting.core.events import Event
from forecasting.core.periods import Calendar, parse_code
from forecasting.core.series import Series
from forecasting.engine.points import point_forecast
from forecasting.engine.spec import LineSpec
from forecasting.methods.registry import make_method
from forecasting.model.forecasts import SeriesForecast
from forecasting.model.results import evaluate
from forecasting.project.demos import demo_named
from forecasting.project.document import Document
from forecasting.project.lines import Line

ROOT = Path(__file__).parents[1]
ODD_NAMES = ["Fees ($) & fines ($)", "<b>x</b>", "=1+1"]
SEASON = np.array([-9, -6, 2, 14, 3, -2, 5, -7, 1, 4, -8, 3.0])


def shared(path):
    found = ROOT.parent / "shared" / path
    if not found.exists():
        pytest.skip(f"needs ../shared/{path}, which may not be copied into the project")
    return found


def series(values, start="2010", name="VAT", fiscal_start=1, **described):
    per_year, first = parse_code(start)
    return Series(
        name, Calendar(per_year, fiscal_start), first, np.array(values, float), **described
    )


def seasonal(length=72, noise=2.0, seed=0):
    """A rising monthly line with a fixed seasonal pattern."""
    drawn = np.random.default_rng(seed).normal(0, noise, length)
    return 100 + 0.5 * np.arange(length) + np.resize(SEASON, length) + drawn


def event(period, kind, name="VAT", **fields):
    return Event.of(series=name, period=period, kind=kind, **fields)


def spec(values, method="auto", events=(), start="2010", **settings):
    return LineSpec(series(values, start), make_method(method, settings), tuple(events))


def points(values, method, horizon=1, **given):
    return point_forecast(spec(values, method, **given), horizon).point.tolist()


def project(*lines, **fields):
    return Document.of(name="Test", lines=[Line.holding(line) for line in lines], **fields)


def wage_tax():
    """The series behind the reference values from R."""
    line = demo_named("philadelphia_monthly").project().line("Wage, Earnings, Net Profits").series
    return line.until(line.calendar.locate("2019-06"))


def run(*arguments):
    """Run the command line; the result's `table` is what it printed."""
    result = CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)
    if result.stdout.startswith(("series,", "equation,", "method,")):
        result.table = pd.read_csv(io.StringIO(result.stdout), dtype={"period": str, "series": str})
    return result


def tree(revenue, spending=None, start="2010", method="naive", others=(), **fields):
    """A budget from paths such as "Taxes/VAT". A parent that has figures is a printed total."""
    lines, groups = [], {}
    for side, figures in (("revenue", revenue), ("expenditure", spending or {})):
        for path, values in figures.items():
            *above, name = path.split("/")
            printed = [n for at, n in enumerate(above, 1) if "/".join(above[:at]) in figures]
            for at, group in enumerate(above):
                if group not in printed:
                    groups[group] = {"name": group, "side": side, "parent": [None, *above][at]}
            links = {"parent": [None, *above][-1], "within": [None, *printed][-1]}
            lines.append(Line.holding(series(values, start, name, side=side), **links))
    lines += map(Line.holding, others)
    choices = {line.name: {"method": method} for line in lines}
    return Document.of(
        name="Test", lines=lines, groups=list(groups.values()), choices=choices, **fields
    )


def spec_for(document, name, scenario=None):
    return evaluate(document, scenario).spec(name)


def alone(spec, horizon):
    """A lone line's forecast, as the model gives it."""
    results = evaluate(project(spec.series)).varied(lambda _: spec)
    return SeriesForecast.of(results, spec.series.name, horizon)


def by_year(spec, horizon):
    return alone(spec, horizon).by_year


def yearly_points(document, years, scenario=None):
    results = evaluate(document, scenario, years[-1] + 1 - document.first_forecast_year)
    return {name: results.figure(name).over(years) for name in document.calendars}
