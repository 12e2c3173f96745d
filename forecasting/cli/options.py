"""Options that several commands share."""

from collections.abc import Callable
from dataclasses import replace
from functools import wraps
from typing import Any, get_args

import click
from pydantic.fields import FieldInfo

from forecasting.api.inputs import load, reading_options
from forecasting.api.results import choose
from forecasting.project.document import Review
from forecasting.reading.options import Options

Command = Callable[..., None]


def _pairs(_: click.Context, __: click.Parameter, given: tuple[str, ...]) -> dict[str, str]:
    for item in given:
        if "=" not in item:
            raise click.BadParameter(f"write “{item}” as KEY=VALUE, such as alpha=0.3")
    return {key.strip(): value.strip() for key, _, value in (item.partition("=") for item in given)}


def _option(name: str, field: FieldInfo) -> Callable[[Any], Any]:
    flag = "--fiscal-year-start" if name == "fiscal_start" else f"--{name.replace('_', '-')}"
    kind: Any = get_args(field.annotation)[0] if field.default is None else field.annotation
    about = field.description or field.title
    if field.default == ():
        return click.option(flag, name, multiple=True, help=about)
    if kind is bool:
        return click.option(f"{flag}/--not-{flag[2:]}", name, default=None, help=about)
    return click.option(
        flag, name, type=click.Choice(get_args(kind)) if get_args(kind) else kind, help=about
    )


_READING = (
    click.argument("file"),
    *(_option(*item) for item in Options.model_fields.items()),
    click.option("--plan", metavar="FILE", help="Read by this plan. Other options overrule it."),
    click.option("--save-plan", metavar="FILE", help="Write how the file was read, as JSON."),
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
    click.option(
        "--drivers", metavar="FILE", help="Drivers, with their future paths if you have them."
    ),
    click.option(
        "--drivers-year-start",
        type=click.IntRange(1, 12),
        metavar="MONTH",
        help="When the drivers' years start; by default, as the fiscal year does.",
    ),
    click.option(
        "--true-drivers", is_flag=True, help="Let past tests use the drivers' later outturns."
    ),
    click.option("--events", metavar="FILE", help="A table of special events."),
)
series = click.option("--series", multiple=True, metavar="NAME", help="Only this series.")
totals = click.option("--totals", is_flag=True, help="Add every group and total, and the balance.")
official = click.option("--official", metavar="FILE", help="A table of official forecasts.")
_TABLE_OPTIONS = tuple(
    click.option(
        f"--{table}-option",
        multiple=True,
        metavar="NAME=VALUE",
        help=f"A reading option for the --{table} file, such as sheet=Budget.",
    )
    for table in ("events", "official")
)


def _decorated(command: Command, decorators: tuple[Callable[[Any], Any], ...]) -> Command:
    for decorator in reversed(decorators):
        command = decorator(command)
    return command


def method(command: Command) -> Command:
    return _decorated(command, _METHOD)


def reading(command: Command) -> Command:
    return _decorated(command, _READING[1:])


def review(command: Command) -> Command:
    return _decorated(command, tuple(_option(*item) for item in Review.model_fields.items()))


def project_file(command: Command) -> Command:
    """Add FILE and the reading options, and hand the command the project that they describe."""

    @wraps(command)
    def run(file: str, **given: Any) -> None:
        options = reading_options(
            {name: given.pop(name) for name in (*Options.model_fields, "plan")}
        )
        loaded = load(
            file,
            options,
            *(
                given.pop(name, None)
                for name in ("events", "official", "drivers", "drivers_year_start")
            ),
            save_plan=given.pop("save_plan"),
            events_options=given.pop("events_option"),
            official_options=given.pop("official_option"),
        )
        if "series" in given:
            given["series"] = loaded.names(given["series"])
        project = choose(
            loaded.project,
            given.pop("method", None),
            given.pop("settings", None),
            given.pop("true_drivers", False),
        )
        command(replace(loaded, project=project), **given)

    return _decorated(run, (*_READING, *_TABLE_OPTIONS))
