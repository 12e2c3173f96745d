"""Refuse a stated use that cannot be followed, so that none is passed over in silence."""

from collections.abc import Iterable

from forecasting.core.errors import FiscastError
from forecasting.core.phrases import say
from forecasting.reading import vocabulary as words
from forecasting.reading.grids.grid import column_letters
from forecasting.reading.meaning.roles import is_role
from forecasting.reading.tables.axis import Axis
from forecasting.reading.tables.view import OrientedGrid


def check_periods(view: OrientedGrid, axis: Axis) -> None:
    if view.across:
        return
    if unused := [at for at in view.used_as("period") if at not in axis.columns]:
        raise FiscastError(
            say(
                "Column {column} cannot be joined to the periods in column {other_column}. Name "
                "one column of periods, or one of years and one of months or quarters.",
                column=column_letters(unused[0]),
                other_column=column_letters(axis.columns[0]),
            )
        )


def kind_meaning(view: OrientedGrid, cells: Iterable[tuple[int, int]]) -> str | None:
    """A column of kinds holds sides, or else words such as Actual and Budget, which are no fact."""
    said = {view.text(*cell): cell for cell in cells if view.text(*cell)}
    if said and all(map(words.side_in, said)):
        return "side"
    for text, cell in said.items():
        if not is_role(text):
            raise FiscastError(
                say(
                    "{cell}: “{text}” is not a known kind of figure. Write Actual, Budget, "
                    "Forecast or Estimate there, or call the column a label.",
                    cell=view.address(*cell),
                    text=text,
                )
            )
    return None
