"""The one check that every forecast passes, whatever made it."""

import numpy as np

from forecasting.core.amounts import amount
from forecasting.core.arrays import Floats
from forecasting.core.phrases import FigureWarning, say, template
from forecasting.core.series import Series
from forecasting.core.words import percent
from forecasting.engine.quality import running_totals, unit_slips

_YEARS_BACK = 10
_YEARS_AHEAD = 3  # later years are too uncertain for a change to be out of line
_BEYOND_THE_RECORD = 1.5  # times the line's largest past departure from its usual change
_CALM_CHANGE = 0.7  # in logarithms, from one period to the next
_SMALLEST_JUMP = 0.3  # of the year before; the calmest line can move this much
_SMALLEST_JUMP_UNTRIED = 1.0  # with under three changes to judge by


def _blocks(series: Series, values: Floats, latest: bool) -> Floats:
    """Whole years of `values`, counted from the last outturn back or ahead."""
    season = series.calendar.per_year
    spare = len(values) % season
    whole = values[spare:] if latest else values[: len(values) - spare]
    return series.combine(whole.reshape(-1, season))


def _jump(series: Series, past: Floats, ahead: Floats) -> FigureWarning | None:
    years = np.concatenate([past, ahead])
    floor = 0.5 * np.abs(past[-3:]).mean()  # so that a year near nil does not magnify the next
    bases = np.maximum(np.abs(years[:-1]), np.minimum(floor, np.abs(years[1:])))
    changes = np.diff(years) / np.where(bases > 0, bases, np.inf)
    seen, coming = changes[: len(past) - 1], changes[len(past) - 1 :]
    usual = float(np.median(seen)) if len(seen) else 0.0
    least = _SMALLEST_JUMP if len(seen) >= 3 else _SMALLEST_JUMP_UNTRIED
    limit = max(least, _BEYOND_THE_RECORD * np.abs(seen - usual).max(initial=0))
    odd = np.flatnonzero((np.abs(coming - usual) > limit) & (np.abs(coming) > least))
    if not len(odd):
        return None
    at = int(odd[0])
    phrase = say(
        "“{name}” is forecast to go from {before} to {after} in the year to {period}, which is "
        "out of line with its history (usually {usual} a year). Check its figures, tags and method.",
        name=series.name,
        before=amount(float(years[len(past) + at - 1]), series.unit),
        after=amount(float(ahead[at]), series.unit),
        period=series.calendar.label(series.end + (at + 1) * series.calendar.per_year),
        usual=percent(100 * usual, 0, signed=True),
    )
    return FigureWarning("jump", series.name, phrase)


def _sign(series: Series, past: Floats, ahead: Floats) -> FigureWarning | None:
    if series.side not in ("revenue", "expenditure") or len(past) < 3:
        return None
    if past.min() > 0 >= ahead.min():
        text = template(
            "“{name}” has always been above zero, but is forecast at {value} for a year."
        )
        value = ahead.min()
    elif past.max() < 0 < ahead.max():
        text = template(
            "“{name}” has always been below zero, but is forecast at {value} for a year."
        )
        value = ahead.max()
    else:
        return None
    phrase = say(text, name=series.name, value=amount(float(value), series.unit))
    return FigureWarning("sign", series.name, phrase)


def _is_calm(series: Series) -> bool:
    """On an erratic line, a figure a hundred times the last is no sign of another unit."""
    sizes = np.abs(series.values[~np.isnan(series.values)])
    if len(sizes) < 4 or (sizes > 0).mean() < 0.9:
        return False
    changes = np.sort(np.abs(np.diff(np.log(sizes[sizes > 0]))))[:-2]  # a slip, and its way back
    return bool(np.quantile(changes, 0.9) < _CALM_CHANGE)


def _data_warnings(series: Series) -> list[FigureWarning]:
    warnings = []
    if running_totals(series):
        text = template("“{name}” looks year-to-date, so its yearly sums may be far too large.")
        warnings.append(FigureWarning("year-to-date", series.name, say(text, name=series.name)))
    recent = series.since(series.end + 1 - _YEARS_BACK * series.calendar.per_year)
    for flag in unit_slips(recent) if _is_calm(recent) else ():
        phrase = say("“{name}”: {finding}", name=series.name, finding=flag.message)
        warnings.append(FigureWarning("unit-slip", series.name, phrase))
    return warnings


def warnings_about(series: Series, point: Floats) -> tuple[FigureWarning, ...]:
    """Faults in the figures, an impossible sign, or a jump out of line with the series' history."""
    warnings = _data_warnings(series)
    season = series.calendar.per_year
    past = _blocks(series, series.values[-_YEARS_BACK * season :], latest=True)
    ahead = _blocks(series, point, latest=False)
    past = past[~np.isnan(past)]
    if series.nature != "rate" and len(past) and len(ahead) and past.any():
        warning = _sign(series, past, ahead) or _jump(series, past, ahead[:_YEARS_AHEAD])
        warnings += [warning] if warning else []
    return tuple(warnings)
