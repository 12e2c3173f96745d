"""CSV files for people to open in a spreadsheet."""

import math
import re
import unicodedata
from collections import Counter

import pandas as pd

from forecasting.core.language import current
from forecasting.core.words import shown
from forecasting.project.document import Document
from forecasting.project.lines import Line
from forecasting.project.tree import Tree
from forecasting.reading.own_files.lists import code_words, headings, year_start_line

_FORMULA = re.compile(r"'*[\s]*[=+\-@]|[\t\r]")
_LIKE_THOUSANDS = re.compile(r"-?[1-9]\d{0,2},\d{3}")
_LONGEST_STEM = 80  # characters of a file's name


def as_text(cell: object) -> object:
    """A leading apostrophe stops a spreadsheet from running text; our reader takes it off."""
    return f"'{cell}" if isinstance(cell, str) and _FORMULA.match(cell) else cell


def _with_decimal_comma(cell: object) -> object:
    """1,234 is written 1,2340, which nobody can take for thousands."""
    if not isinstance(cell, float) or math.isnan(cell):
        return cell
    text = str(cell).replace(".", ",")
    return f"{text}0" if _LIKE_THOUSANDS.fullmatch(text) else text


def translated_list(table: pd.DataFrame) -> pd.DataFrame:
    """Figures, events or forecasts, with their headings and codes in the reader's language."""
    columns = list(table.columns)
    codes = {name: words for name in columns if (words := code_words(columns, name))}
    return table.replace(codes).set_axis(headings(columns), axis=1)


def _is_counted(tree: Tree, line: Line) -> bool:
    return all(
        tree.nodes[name].counted
        for name in (line.name, *tree.ancestors(line.name))
        if name in tree.nodes
    )


def figures_list(project: Document) -> pd.DataFrame:
    """Every figure, with what the reader needs to give the same totals.

    A line stands under the printed total that includes it, or it would be counted twice.
    """
    rows = []
    for line in project.lines:
        described = (line.side, line.unit, line.nature, line.within or line.parent, line.role)
        counted = "yes" if _is_counted(project.tree, line) else "no"
        flags = (counted, "yes" if line.subtracted else None)
        code = line.series.calendar.code
        figures = line.series.figures.items()
        rows += [(line.name, code(period), value, *described, *flags) for period, value in figures]
    columns = ["series", "period", "value", "side", "unit", "flow_stock_rate"]
    columns += ["parent", "role", "counted", "subtracted"]
    frame = pd.DataFrame(rows, columns=columns).replace("", None).dropna(axis=1, how="all")
    return translated_list(frame)


def with_units(table: pd.DataFrame, project: Document) -> pd.DataFrame:
    """A last column with the unit of each row's series, which is in `series` or the first column."""
    names = table["series"] if "series" in table else table.iloc[:, 0]
    ledger = project.ledger
    known = {*project.names, *(parent for n in project.names for parent in ledger.ancestors(n))}
    by_label = {str(shown(name)): name for name in known} | {name: name for name in known}
    found = [by_label.get(str(name).strip()) for name in names]
    units = {name: project.series(name).unit for name in set(found) if name}
    return table.assign(unit=[units[name] if name else "" for name in found])


def fiscal_start(project: Document) -> int:
    """A file has one fiscal year: that of most lines of the budget."""
    lines = [line for line in project.lines if line.can_be_added] or project.lines
    starts = Counter(line.fiscal_start for line in lines)
    return max(starts, key=starts.__getitem__, default=1)


def in_other_years(project: Document) -> list[str]:
    """The series whose fiscal year a file of the figures does not state."""
    start = fiscal_start(project)
    return [line.name for line in project.lines if line.fiscal_start != start]


def figures_csv(project: Document) -> bytes:
    start = fiscal_start(project)
    return csv_bytes(figures_list(project), year_start_line(start) if start > 1 else "")


def csv_bytes(table: pd.DataFrame, title: str = "") -> bytes:
    """As the reader's Excel expects: a byte-order mark for accents, and `;` beside decimal commas."""
    safe = table.map(as_text).rename(columns=as_text)
    separator = ","
    if current().marks[0] == ",":
        safe, separator = safe.astype(object).map(_with_decimal_comma), ";"
    text = safe.to_csv(index=False, sep=separator)
    if title:
        above = pd.DataFrame([[title, *[""] * (table.shape[1] - 1)]])
        text = above.to_csv(index=False, header=False, sep=separator) + text
    return text.encode("utf-8-sig")


def file_name(title: str, extension: str) -> str:
    """Vowel signs and other marks are kept, as Bengali and Thai cannot be read without them."""
    kept = "".join(
        c if unicodedata.category(c)[0] in "LMN" or c == "_" else " " for c in shown(title)
    )
    stem = "-".join(kept.split())[:_LONGEST_STEM]
    return f"{stem or 'fiscast'}.{extension}"
