"""Notice a table of many countries, whose figures must not be added together."""

from collections import defaultdict
from functools import cache

from forecasting.reading import vocabulary as words
from forecasting.reading.hierarchy.nodes import Node

_LANGUAGES = ("en", "fr", "es", "pt")
_COUNTRY_SHARE = 0.6  # of a column's labels; the rest are regions and other spellings
_FEWEST_CODES = 3  # one or two may be chance: VAT is also the code of the Vatican


@cache
def _country_names() -> frozenset[str]:
    from babel import Locale

    return frozenset(
        words.fold(name)
        for language in _LANGUAGES
        for code, name in Locale(language).territories.items()
        if code.isalpha()
    )


@cache
def _country_codes() -> frozenset[str]:
    from babel.core import get_global

    return frozenset(code for code in get_global("territory_aliases") if code.isalpha())


def are_countries(labels: set[str]) -> bool:
    if len(labels) < 2:
        return False
    needed = _COUNTRY_SHARE * len(labels)
    codes = {label for label in labels if len(label) == 3 and label.isupper()}
    if len(codes) >= max(needed, 2):
        known = codes & _country_codes() - {"VAT"}
        return len(known) >= needed and (len(known) >= _FEWEST_CODES or known == labels)
    return sum(words.fold(label) in _country_names() for label in labels) >= needed


def countries_of(rows: list[Node]) -> dict[Node, str]:
    """Each row's country, if the table is a panel; else nothing."""
    stated = {row: row.fact("country") for row in rows if row.fact("country")}
    if len(set(stated.values())) > 1:
        return stated
    levels: dict[int, dict[Node, str]] = defaultdict(dict)
    for row in rows:
        if row.raw is None or row.raw.parent is not None:
            continue
        labels = [*row.above, *row.label.split(" | ")]
        for depth, label in enumerate(reversed(labels)):
            levels[depth][row] = label
    free = len(levels[0])
    for labelled in levels.values():
        if 2 * len(labelled) > free and are_countries(set(labelled.values())):
            return labelled
    return {}
