"""Whole columns of written amounts as numbers, and of dates as periods."""

import re

import numpy as np
import pandas as pd

from forecasting.core.errors import FiscastError
from forecasting.core.phrases import say, say_counted
from forecasting.reading.line_items.columns import label_of
from forecasting.reading.messages import some_quoted
from forecasting.reading.options import Options, QuestionError
from forecasting.reading.tables.amounts import LARGEST, is_missing, written
from forecasting.reading.tables.decimal_marks import JUDGED, decimal_mark
from forecasting.reading.tables.period_labels import readings

_SCIENTIFIC = r"-?[0-9](?:\.[0-9]+)?[eE][-+]?[0-9]{1,2}"
_DOUBTFUL = r"\D*[1-9]\d{0,2}[.,]\d{3}\D*"
_MONTH_END = 25  # a last month whose items stop before this day is only a part


def _decimal_mark(items: pd.DataFrame, names: list[str], options: Options) -> str:
    """From the first rows, and from cells all down each column that read one way only."""
    if options.decimal:
        return "." if options.decimal == "point" else ","
    telling: list[str] = []
    doubtful = False
    for name in names:
        texts = items[name]
        texts = texts[texts.str.contains(r"\d[.,]\d") & ~texts.str.fullmatch(_SCIENTIFIC)]
        unsure = texts.str.fullmatch(_DOUBTFUL)
        doubtful |= bool(unsure.any())
        texts = texts[~unsure]
        telling += list(texts.iloc[:: len(texts) // JUDGED + 1])
    # Of the other cells only words count: codes and dates are no amounts.
    top = items.head(JUDGED).astype(str)
    labels = top.drop(columns=names).replace(r"\d", "", regex=True)
    amounts = top[names].replace(f"^{_SCIENTIFIC}$", "", regex=True)
    rows = [[*labels, *names], *labels.join(amounts).to_numpy().tolist()]
    if mark := decimal_mark(rows, telling):
        return mark
    if doubtful or any(map(written, telling)):
        raise QuestionError(
            say(
                "The amounts do not show whether their decimal mark is a point or a comma. Say "
                "which (--decimal)."
            ),
            "decimal",
        )
    return "."


def _numbers(texts: pd.Series, mark: str, notes: list[str]) -> pd.Series:
    group = "," if mark == "." else "."
    plain = texts.str.fullmatch(
        rf"-?(?:[0-9]{{1,25}}|[0-9]{{1,3}}(?:[{group} ][0-9]{{3}}){{1,8}})(?:[{mark}][0-9]+)?"
    )
    scientific = texts.str.fullmatch(_SCIENTIFIC)
    digits = texts[plain].str.replace(group, "").str.replace(" ", "").str.replace(mark, ".")
    values = pd.Series(np.nan, texts.index)
    values[plain] = digits.astype("float64[pyarrow]").to_numpy(float)
    values[scientific] = texts[scientific].astype("float64[pyarrow]").to_numpy(float)
    others = texts[~plain & ~scientific & (texts != "")]
    read = {}
    for text in others.unique():
        amount = written(text)
        read[text] = amount and (amount.point if mark == "." else amount.comma)
    values[others.index] = others.map(read).astype(float)
    if bad := [text for text, value in read.items() if value is None and not is_missing(text)]:
        notes.append(
            say_counted(
                "The sums of “{column}” lack {count} cell that is not a number: {texts}.",
                "The sums of “{column}” lack {count} cells that are not numbers: {texts}.",
                others.isin(bad).sum(),
                column=texts.name,
                texts=some_quoted(bad),
            )
        )
    return values.where(values.abs() < LARGEST)


def read_amounts(items: pd.DataFrame, names: list[str], options: Options, notes: list[str]) -> None:
    mark = _decimal_mark(items, names, options)
    for name in names:
        items[name] = _numbers(items[name], mark, notes)


def relabelled(column: pd.Series, names: dict[str, str]) -> pd.Series:
    """The categories under new names, which several of them may share."""
    codes, kept = pd.factorize(pd.Index([names.get(old, old) for old in column.cat.categories]))
    return pd.Series(
        pd.Categorical.from_codes(codes.astype(np.int32)[column.cat.codes], kept), column.index
    )


def in_months(dates: pd.Series, options: Options, notes: list[str]) -> pd.Series:
    """Days become their months, and a part month at the end becomes blank. Other periods stay."""
    days = [text for text in dates.unique() if (label := label_of(text)) and label.day]
    ways = [dict(readings(text)) for text in days]
    if len({re.sub(r"\d{4}", "", text) for text in days}) < 2:  # one date stands for each year
        return dates
    orders = [key for key in ("day-first", "month-first") if any(key in way for way in ways)]
    possible = [key for key in orders if all(key in w or not set(orders) & set(w) for w in ways)]
    chosen = [options.date_order] if options.date_order else possible
    if orders and not chosen:
        raise FiscastError(
            say("The dates under “{column}” mix two orders. Write them one way.", column=dates.name)
        )
    options_read = [
        [way.get(order) or next(iter(way.values())) for way in ways] for order in chosen or [""]
    ]
    labels = options_read[0]
    if any(len({s[:3] for s in read}) == len(days) for read in options_read):
        return dates
    if any(read != labels for read in options_read):
        raise QuestionError(
            say(
                "The dates under “{column}” may have the day or the month first. Say which "
                "(--date-order).",
                column=dates.name,
            ),
            "date_order",
        )
    months = {text: f"{s.year}-{s.part:02d}" for text, s in zip(days, labels, strict=True)}
    last = max(months.values())
    if (
        max(s.day for text, s in zip(days, labels, strict=True) if months[text] == last)
        < _MONTH_END
    ):
        notes.append(say("Left out {month}, as its items stop before the month's end.", month=last))
        months = {text: "" if month == last else month for text, month in months.items()}
    return relabelled(dates, months)
