"""The commands."""

import atexit
import gc
import sys
from typing import Any

import click

from forecasting.api import functions, results
from forecasting.api.arguments import pairs
from forecasting.api.functions import list_methods
from forecasting.api.inputs import Loaded, text_of_file
from forecasting.api.listing_methods import figures_table
from forecasting.api.reports import write_report
from forecasting.cli import options
from forecasting.cli.console import emit, reporting
from forecasting.cli.dashboard import serve
from forecasting.reporting.sections import SECTIONS


class _Commands(click.Group):
    def main(self, *args: Any, **options: Any) -> Any:
        """On Windows, Click would turn `--sheet "*"` into the names of the folder's files."""
        return super().main(*args, windows_expand_args=False, **options)


@click.group(
    cls=_Commands,
    invoke_without_command=True,
    context_settings={"help_option_names": ["-h", "--help"]},
)
@click.option("--port", type=click.IntRange(1, 65535), metavar="N", help="The dashboard's port.")
@click.option(
    "--host", default="127.0.0.1", metavar="ADDRESS", help="Listen here. Others need a passcode."
)
@click.option("--no-browser", is_flag=True, help="Do not open a browser.")
@click.version_option(package_name="fiscast", prog_name="fiscast")
@click.pass_context
def main(context: click.Context, host: str, port: int | None, no_browser: bool) -> None:
    """Revenue and spending forecasts for budget offices. With no command, start the dashboard."""
    context.with_resource(reporting())
    gc.set_threshold(200_000)  # a large table is millions of small objects, none of them garbage
    atexit.register(gc.freeze)  # spares Python a last search of the heap, which is about to go
    if context.invoked_subcommand is None:
        serve(host, port, browser=not no_browser)


@main.command()
@options.project_file
@click.option("--sources", is_flag=True, help="Add each figure's sheet and cell, or who typed it.")
def read(loaded: Loaded, sources: bool) -> None:
    """Print the series in FILE as a long table."""
    emit(figures_table(loaded.printed, sources).drop(columns="side", errors="ignore"))


@main.command()
@options.project_file
@click.option("--horizon", type=int, required=True, metavar="H", help="Periods to forecast.")
@options.method
@options.series
@click.option("--by-year", is_flag=True, help="Sum to fiscal years, outturns to date included.")
@options.totals
@click.option("--scenario", metavar="NAME", help="A scenario of an exported project.")
def forecast(loaded: Loaded, **given: Any) -> None:
    """Forecast each series, with 80% and 95% bands."""
    emit(results.forecasts(loaded.project, **given))


@main.command()
@options.project_file
@click.option(
    "--horizon", type=int, metavar="H", help="Steps ahead; by default a year, or 3 years."
)
@options.method
@options.series
def backtest(loaded: Loaded, horizon: int | None, series: list[str]) -> None:
    """Score a method from rolling origins."""
    emit(results.backtests(loaded.project, horizon, series))


@main.command()
@options.project_file
@options.official
@options.method
@options.review
@click.option("--by-year", is_flag=True, help="Sum monthly profiles to fiscal years.")
@options.totals
def accuracy(loaded: Loaded, by_year: bool, totals: bool, **rules: Any) -> None:
    """Score official forecasts, and the model on the same dates."""
    emit(results.accuracy(loaded.project, rules, by_year, totals))


@main.command()
@options.project_file
@click.option(
    "--as-of", metavar="PERIOD", help="The last month or quarter to use; by default the latest."
)
@options.official
@options.method
def monitor(loaded: Loaded, as_of: str | None) -> None:
    """Forecast the end of the fiscal year from the months so far."""
    emit(results.in_year(loaded.project, as_of))


@main.command()
@options.project_file
@click.option(
    "--model", metavar="FILE", help="The equations, one a line; by default the project's."
)
@click.option("--from", "start", metavar="PERIOD", help="Solve from this period.")
@click.option("--coefficients", is_flag=True, help="Print the estimates instead.")
@click.option("--estimator", type=click.Choice(["3sls", "2sls", "ols"], case_sensitive=False))
@click.option("--static", is_flag=True, help="Use actual figures for the lags.")
@click.option("--horizon", type=int, metavar="H", help="Forecast the exogenous variables this far.")
def macro(loaded: Loaded, model: str | None, **given: Any) -> None:
    """Estimate and solve a system of equations."""
    emit(results.macro(loaded.project, text_of_file(model) if model else None, **given))


@main.command()
@options.project_file
@click.option(
    "--out", required=True, metavar="NAME", help="A .docx, .pptx, .xlsx or .html file to write."
)
@click.option(
    "--section",
    "sections",
    multiple=True,
    type=click.Choice(list(SECTIONS)),
    help="Only this section; may be repeated.",
)
@click.option("--years", type=int, default=2, metavar="N", help="Fiscal years ahead; by default 2.")
@click.option("--scenario", metavar="NAME", help="A scenario of an exported project.")
@click.option(
    "--for-year", type=int, metavar="YEAR", help="The fiscal year that the findings are about."
)
@click.option(
    "--language",
    default="en",
    metavar="TAG",
    help="en, fr, es or pt, or a regional tag such as pt-PT or es-MX; by default en.",
)
@options.official
@options.method
def report(loaded: Loaded, **given: Any) -> None:
    """Write a Word, PowerPoint, Excel or HTML report."""
    if write_report(loaded, **given):
        sys.exit(1)


@main.command()
@options.project_file
@click.option("--years", type=int, default=3, metavar="N", help="Fiscal years ahead; by default 3.")
@click.option("--scenario", metavar="NAME", help="A scenario of an exported project.")
@click.option(
    "--shock",
    "shocks",
    multiple=True,
    metavar="KIND=SIZE",
    help="growth, inflation or interest in points; depreciation in per cent; liability in per cent of GDP.",
)
@options.method
def framework(loaded: Loaded, years: int, scenario: str | None, shocks: tuple[str, ...]) -> None:
    """The fiscal framework: revenue, spending, balances, debt and the economy."""
    emit(
        results.fiscal_framework(
            results.budget_results(loaded.project, years, scenario, pairs(shocks))
        )
    )


@main.command()
@options.project_file
@click.option(
    "--series", required=True, metavar="NAME", help="A line, a parent, Balance or the debt."
)
@click.option("--period", required=True, metavar="YEAR", help="The fiscal year.")
@click.option(
    "--by", type=click.Choice(["line", "cause"]), default="line", help="How a parent opens."
)
@click.option("--scenario", metavar="NAME", help="A scenario of an exported project.")
@options.method
def explain(loaded: Loaded, series: list[str], **given: Any) -> None:
    """The steps from the year before to a figure."""
    emit(results.explanation(loaded.project, series[0], **given))


@main.command()
@click.argument("old")
@click.argument("new")
@options.reading
@click.option("--years", type=int, default=3, metavar="N", help="Fiscal years ahead; by default 3.")
@click.option("--scenario", metavar="NAME", help="A scenario of the exported projects.")
@options.method
@click.option(
    "--old-drivers", metavar="FILE", help="The drivers of OLD, if they are not those of NEW."
)
@click.option(
    "--old-events", metavar="FILE", help="The events of OLD, if they are not those of NEW."
)
def changes(old: str, new: str, true_drivers: bool, **given: Any) -> None:
    """Split the change in the forecasts from OLD to NEW by cause."""
    emit(functions.changes(old, new, **given))


@main.command()
@click.argument("records")
@click.option(
    "--project", required=True, metavar="FILE", help="An exported project that holds the tax law."
)
def microsim(records: str, project: str) -> None:
    """Revenue from the tax RECORDS under the current law and the reform."""
    emit(functions.microsim(records, project))


@main.command()
def methods() -> None:
    """List the methods and their settings."""
    emit(list_methods())
