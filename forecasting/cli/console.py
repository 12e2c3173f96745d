"""Results go to standard output as CSV; everything else goes to standard error."""

import csv
import io
import sys
import time
import warnings
from collections.abc import Iterator
from contextlib import contextmanager

import click
import pandas as pd

from forecasting.core.errors import FiscastError, FiscastWarning
from forecasting.core.language import ENGLISH, speaking
from forecasting.engine.batch import showing_progress
from forecasting.methods.compiling import explaining_waits


def _tell(message: object) -> None:
    with speaking(ENGLISH):  # even while a report is written in another language
        click.echo(str(message), err=True)


@contextmanager
def reporting() -> Iterator[None]:
    """Print notes plainly, and turn bad input into a message and exit status 2."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace")
    with warnings.catch_warnings(), explaining_waits(_tell), showing_progress(ProgressBar()):
        warnings.simplefilter("always", FiscastWarning)
        warnings.showwarning = lambda message, *_, **__: _tell(message)
        try:
            yield
        except FiscastError as error:
            _tell(f"Error: {error}")
            sys.exit(2)


class ProgressBar:
    """Shown once the work has taken a second: redrawn on a terminal, now and then in a log."""

    def __init__(self) -> None:
        self.terminal = sys.stderr.isatty()
        self.due = time.monotonic() + (1 if self.terminal else 5)
        self.shown = False

    def __call__(self, done: int, total: int) -> None:
        if time.monotonic() >= self.due or (self.shown and done == total):
            self.due = time.monotonic() + (0.2 if self.terminal else 5)
            self.shown = True
            bar = f"[{'#' * (30 * done // total):.<30}] {done:,} of {total:,}"
            line = f"\r{bar}" if self.terminal else bar
            click.echo(line, err=True, nl=done == total or not self.terminal)


def emit(table: pd.DataFrame) -> None:
    text = io.StringIO()  # pandas' own writer takes three times as long
    columns = (column.to_numpy(object, na_value=None).tolist() for _, column in table.items())
    csv.writer(text, lineterminator="\n").writerows([table.columns, *zip(*columns, strict=True)])
    sys.stdout.write(text.getvalue())
    sys.stdout.flush()
    if table.attrs.get("failed"):
        sys.exit(1)
