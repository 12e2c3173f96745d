"""A random table, written in a random layout and style, reads back as the same series."""

import csv
import io
import random

from babel.dates import get_month_names
from babel.numbers import format_decimal
from hypothesis import example, given, settings
from hypothesis import strategies as st

from tests.reading.files import figures, workbook

NAMES = [
    "VAT",
    "Impôt sur le revenu",
    "Fees ($) & fines ($)",
    "<b>x</b>",
    "Customs, other",
    "Zone 2",
]


def month_name(month, language, width):
    return get_month_names(width, locale=language)[month]


def period_writer(per_year, chance):
    language, width = (
        chance.choice(["en", "fr", "es", "pt"]),
        chance.choice(["wide", "abbreviated"]),
    )
    styles = {
        1: [lambda y, _: y, lambda y, _: f"{y - 1}/{y % 100:02d}", lambda y, _: f"FY{y % 100:02d}"],
        4: [
            lambda y, q: f"{y}Q{q}",
            lambda y, q: f"T{q} {y}",
            lambda y, q: f"{y}-{3 * q - 2:02d}-01",
        ],
        12: [
            lambda y, m: f"{y}M{m:02d}",
            lambda y, m: f"01/{m:02d}/{y}",
            lambda y, m: f"{m}/1/{y}",
            lambda y, m: f"{month_name(m, language, width)} {y}",
            lambda y, m: f"{month_name(m, language, width)}-{y % 100:02d}",
        ],
    }
    return chance.choice(styles[per_year])


def amount_writer(chance):
    locale, brackets = chance.choice(["en", "de", "fr", "de_CH", "en_IN"]), chance.random() < 0.5
    missing, sign = chance.choice(["", "..", "n/a", "-"]), chance.choice(["", "$", "€ "])

    def write(value):
        if value is None:
            return missing
        text = sign + format_decimal(abs(value), "#,##0.00", locale=locale)
        return text if value >= 0 else f"({text})" if brackets else f"-{text}"

    return write


@settings(max_examples=250)
@given(st.integers(0, 10**9))
@example(15143273)  # the first figure could be an Excel date
@example(117)  # an indented table of one row, under titles
def test_a_table_reads_back(seed):
    chance = random.Random(seed)
    per_year, first = chance.choice([1, 4, 12]), chance.randint(1995, 2020)
    start = first * per_year + chance.randrange(per_year)
    periods = [
        (p // per_year, p % per_year + 1) for p in range(start, start + chance.randint(4, 20))
    ]
    table = {
        name: {
            period: None
            if i > 2 and chance.random() < 0.1
            else chance.randint(-(10**5), 10**8) / 100
            for i, period in enumerate(periods)
        }
        for name in chance.sample(NAMES, chance.randint(1, 4))
    }
    as_workbook, label = chance.random() < 0.3, period_writer(per_year, chance)
    amount = (lambda value: value) if as_workbook else amount_writer(chance)
    order = periods[:: chance.choice([1, -1])]
    layout = chance.choice(["down", "across", "long"])
    if layout == "long":
        rows = [[name, label(*p), amount(table[name][p])] for name in table for p in order]
        rows = [["Tax", "Period", "Amount"], *rows]
    else:
        rows = [[chance.choice(["", "Period"]) if layout == "down" else "", *table]]
        rows += [[label(*p), *(amount(table[name][p]) for name in table)] for p in order]
        rows = rows if layout == "down" else [list(row) for row in zip(*rows, strict=True)]
    if chance.random() < 0.4:
        rows.insert(chance.randint(1, len(rows)), [])
    rows = chance.choice([[], [["Table 3: collections"], ["(in thousands)"], []]]) + rows
    rows += chance.choice([[], [[], ["Source: Treasury, 2024."]]])
    rows = [[""] * (seed % 2) + row for row in rows]
    if as_workbook:
        content = workbook({"Sheet1": rows})
    else:
        text = io.StringIO()
        csv.writer(text, delimiter=chance.choice(",;\t")).writerows(rows)
        content = text.getvalue().encode(chance.choice(["utf-8", "utf-8-sig", "utf-16"]))
    code = {1: "{}", 4: "{}-Q{}", 12: "{}-{:02d}"}[per_year].format
    assert figures(content) == {
        name: {code(*period): value for period, value in line.items() if value is not None}
        for name, line in table.items()
    }
