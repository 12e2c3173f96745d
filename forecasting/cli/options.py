"""Options that several commands share."""

from collections.abc import Callable
from functools import wraps
from typing import Any

import click

from forecasting.api.inputs import load
from forecasting.api.results import choose
from forecasting.reading.figures import Options

Command = Callable[..., None]


def _pairs(_: click.Context, __: click.Parameter, given: tuple[str, ...]) -> dict[str, str]:
    for item in given:
        if "=" not in item:
            raise click.BadParameter(f"write “{item}” as KEY=VALUE, such as alpha=0.3")
    return {key.strip(): value.strip() for key, _, value in (item.partition("=") for item in given)}


_READING = (
    click.argument("file"),
    click.option("--sheet", metavar="NAME", help="The sheet of a workbook to read."),
    click.option(
        "--fiscal-year-start",
        "fiscal_start",
        type=click.IntRange(1, 12),
        metavar="MONTH",
        help="The fiscal year's first month.",
    ),
    click.option("--cumulative", is_flag=True, help="The figures are year-to-date."),
)
_METHOD = (
    click.option("--method", metavar="NAME", help="See `fiscast methods`. The default is auto."),
    click.option(
        "--set",
        "settings",
        multiple=True,
        metavar="KEY=VALUE",
        callback=_pairs,
        help="A setting of the method.",
    ),
    click.option("--events", metavar="FILE", help="A table of special events."),
)
series = click.option("--series", multiple=True, metavar="NAME", help="Only this series.")
official = click.option("--official", metavar="FILE", help="A table of official forecasts.")


def _decorated(command: Command, decorators: tuple[Callable[[Any], Any], ...]) -> Command:
    for decorator in reversed(decorators):
        command = decorator(command)
    return command


def method(command: Command) -> Command:
    return _decorated(command, _METHOD)


def project_file(command: Command) -> Command:
    """Add FILE and the reading options, and hand the command the project that they describe."""

    @wraps(command)
    def run(file: str, **given: Any) -> None:
        options = Options(**{name: given.pop(name) for name in Options.__dataclass_fields__})
        project = load(file, options, given.pop("events", None), given.pop("official", None))
        command(choose(project, given.pop("method", None), given.pop("settings", None)), **given)

    return _decorated(run, _READING)
