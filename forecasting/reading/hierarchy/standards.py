"""Place rows by the codes and names of GFSM 2001 and 2014, ESA, COFOG, the WEO and the WDI."""

import csv
import re
from collections import Counter
from functools import cache
from importlib.resources import files
from typing import Any

from forecasting.reading import vocabulary as words
from forecasting.reading.hierarchy.nodes import BELOW_TOTAL, MEMO, Node, tops

StandardItem = dict[str, Any]  # a row of standards.csv
_FINER_CODE = re.compile(r"((?:G|GF|D)\d+)\d(REC|PAY|)")  # G1141 is a part of G114
_NOT_A_TOTAL = re.compile("per capita|per head|purchasing power")
_TELLING_WORDS = 4  # a name so long is no coincidence, even in a table that has no codes


@cache
def _items() -> dict[str, StandardItem]:
    text = files(__package__).joinpath("standards.csv").read_text("utf-8")
    return {row["item"]: row for row in csv.DictReader(text.splitlines())}


@cache
def _by(column: str, separator: str) -> dict[str, str]:
    return {key: item for item, row in _items().items() for key in row[column].split(separator)}


def _named(label: str) -> str | None:
    """Databases follow an item's name with its sector and unit, after commas or in brackets."""
    clauses = re.sub(r" ?\([^)]*\)", "", words.fold(label)).split(", ")
    names = (", ".join(clauses[:count]) for count in range(len(clauses), 0, -1))
    return next(filter(None, map(_by("names", "|").get, names)), None)


def _lineage(row: Node) -> list[str]:
    """The row's item, then each that it is a part of. Empty if no standard has it."""
    code, lineage = row.fact("code").removesuffix("_T"), []
    while code not in _by("codes", " ") and (finer := _FINER_CODE.fullmatch(code)):
        lineage.append(code)
        code = finer[1] + finer[2]
    item = _by("codes", " ").get(code)
    if item is None:
        lineage, item = [], _named(row.label)
    while item:
        lineage.append(item)
        item = _items()[item]["parent"]
    return lineage


def place_standard_rows(rows: list[Node], is_download: bool, only_drivers: bool) -> list[Node]:
    """Returns the rows that were placed. Of two rows for one item, neither is."""
    amounts = [r for r in rows if r.is_amount and not _NOT_A_TOTAL.search(r.wording.text)]
    if not (is_download or all(row.fact("country") for row in rows)):
        return []
    lineages = {row: lineage for row in amounts if (lineage := _lineage(row))}
    if only_drivers:
        lineages = {
            r: keys for r, keys in lineages.items() if _items()[keys[-1]]["side"] == "driver"
        }
    claims = Counter(lineage[0] for lineage in lineages.values())
    owners = {lineage[0]: row for row, lineage in lineages.items() if claims[lineage[0]] == 1}
    for key, row in owners.items():
        item = next(_items()[each] for each in lineages[row] if each in _items())
        row.side = row.stated_side or item["side"]
        row.move_under(next(filter(None, map(owners.get, lineages[row][1:])), None))
        row.subtracted = key == "financial assets"
        has_role = any(each.budget_role == item["role"] for each in (*owners.values(), *rows))
        if item["item"] == key and item["role"] and not has_role:
            row.budget_role = item["role"]
    if {"expense", "function 1"} <= owners.keys():  # the same money, by type and by function
        for key in (key for key in owners if key.startswith("function")):
            owners[key].leave_out(MEMO)
    return list(owners.values())


def keep_inside_totals(others: list[Node], placed: list[Node]) -> None:
    """A database's other rows are somewhere inside its standard totals."""
    whole = {row.side for row in placed if _lineage(row)[0] in ("revenue", "expenditure")}
    for row in tops(others):
        if row.side in whole:
            row.leave_out(MEMO)


def side_by_standard_names(rows: list[Node]) -> None:
    """For the rows of any table that nothing else has placed."""
    for row in rows:
        is_loose = row.parent is None and (row.left_out == BELOW_TOTAL or not row.side)
        if not (is_loose and row.is_amount and len(row.wording.core.split()) >= _TELLING_WORDS):
            continue
        if (item := _named(row.wording.core)) in ("investment", "financial assets", "liabilities"):
            row.take_side(_items()[item]["side"])
            row.count_in()
            row.subtracted = item == "financial assets"
            row.budget_role = row.budget_role or _items()[item]["role"] or None
