"""Series from a clean table, long or wide."""

import io
from dataclasses import dataclass, replace

import pandas as pd

from forecasting.core.errors import FiscastError
from forecasting.core.periods import Calendar, parse_code
from forecasting.core.series import Series
from forecasting.reading.upload import Upload


@dataclass(frozen=True)
class Options:
    sheet: str | None = None
    fiscal_start: int | None = None
    cumulative: bool = False


@dataclass(frozen=True)
class Reading:
    series: tuple[Series, ...]
    notes: tuple[str, ...] = ()


def table_of(upload: Upload, options: Options) -> pd.DataFrame:
    file = io.BytesIO(upload.content)
    try:
        if upload.content.startswith(b"PK"):
            return pd.read_excel(file, options.sheet or 0, dtype=str, engine="calamine").fillna("")
        return pd.read_csv(file, dtype=str, keep_default_na=False)
    except Exception as error:
        raise FiscastError(f"“{upload.name}” cannot be read as a table: {error}.") from None


def read_figures(upload: Upload, options: Options) -> Reading:
    table = table_of(upload, options)
    if not {"series", "period", "value"} <= set(table.columns):
        table = table.rename(columns={table.columns[0]: "period"})
        table = table.melt("period", var_name="series", value_name="value")
    found = []
    for name, rows in table[table["value"] != ""].groupby("series", sort=False):
        kinds, periods = zip(*map(parse_code, rows["period"]), strict=True)
        values = pd.to_numeric(rows["value"], errors="coerce")
        if values.isna().any() or len(set(kinds)) > 1 or len(set(periods)) < len(periods):
            raise FiscastError(f"“{name}” needs one number for each period. Correct its rows.")
        calendar = Calendar(kinds[0], options.fiscal_start or 1)
        figures = dict(zip(periods, values, strict=True))
        if options.cumulative:
            figures = {
                p: v - (figures.get(p - 1, float("nan")) if calendar.position(p) else 0)
                for p, v in figures.items()
            }
        side = rows["side"].iloc[0] or None if "side" in rows else None
        found.append(replace(Series.of(str(name), calendar, figures).trimmed(), side=side))
    if not found:
        raise FiscastError(f"“{upload.name}” holds no figures.")
    return Reading(tuple(found))
