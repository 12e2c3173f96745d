"""The framework's tables, with the arithmetic that a workbook keeps live."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from forecasting.core.phrases import tr
from forecasting.model.results import Results
from forecasting.reporting.content import RowSum, Table
from forecasting.views import framework_views
from forecasting.views.year_tables import YearRow, YearTable

_IDENTITIES = {
    "balance": {"revenue": 1.0, "expenditure": -1.0},
    "primary-balance": {"balance": 1.0, "interest": 1.0},
    "financing": {"balance": -1.0},
}


def _children(rows: list[YearRow], at: int) -> Iterator[int]:
    for below in range(at + 1, len(rows)):
        if rows[below].depth <= rows[at].depth:
            return
        if rows[below].depth == rows[at].depth + 1 and rows[below].look == "line":
            yield below


def _with_sums(caption: str, table: YearTable) -> Table:
    places = {row.key: at for at, row in enumerate(table.rows)}
    formulas = {}
    for at, row in enumerate(table.rows):
        if parts := _IDENTITIES.get(row.key):
            if parts.keys() <= places.keys():
                formulas[at] = RowSum(tuple((places[key], sign) for key, sign in parts.items()))
        elif row.key and (children := list(_children(table.rows, at))):
            formulas[at] = RowSum(tuple((child, 1.0) for child in children))
    return replace(Table.by_year(caption, table), formulas=formulas)


def framework_tables(results: Results) -> Iterator[Table]:
    """In money, and in per cent of GDP if there is any."""
    money = framework_views.table(results, "money", framework_views.depths(results)[1])
    money = replace(money, rows=[r for r in money.rows if r.look != "line" or _shows_a_figure(r)])
    yield _with_sums(tr("The fiscal framework"), money)
    places = {row.key: at for at, row in enumerate(money.rows)}
    if "gdp" in places:
        shares = framework_views.table(results, "gdp", 0, economy=False)
        formulas = {
            at: RowSum(((places[row.key], 1.0),), places["gdp"])
            for at, row in enumerate(shares.rows)
            if row.key in places
        }
        yield replace(
            Table.by_year(tr("The framework in per cent of GDP"), shares), formulas=formulas
        )


def _shows_a_figure(row: YearRow) -> bool:
    return row.values is not None and bool(np.nan_to_num(row.values).round(row.decimals).any())


def side_table(results: Results, key: str) -> Table:
    """Every line of revenue, or of expenditure."""
    whole = framework_views.table(
        results, "money", framework_views.depths(results)[0], economy=False
    )
    first = next(at for at, row in enumerate(whole.rows) if row.key == key)
    stop = next((at for at, row in enumerate(whole.rows) if at > first and not row.depth), None)
    rows = [row for row in whole.rows[first:stop] if row.look != "memo" and _shows_a_figure(row)]
    caption = tr("{total} by line", total=framework_views.TITLES[key])
    return _with_sums(caption, replace(whole, rows=rows))
