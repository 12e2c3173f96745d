"""Sentences kept as data: a template and its values, worded only when somebody reads them."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

from forecasting.core import words


class Quantity(NamedTuple):
    value: float
    unit: str = ""


@dataclass(frozen=True)
class Phrase:
    """A whole sentence with named placeholders. Users' names are values, never part of it."""

    template: str
    values: tuple[tuple[str, object], ...] = ()

    def __str__(self) -> str:
        return self.template.format_map({name: _worded(value) for name, value in self.values})


def _worded(value: object) -> str:
    if isinstance(value, Quantity):
        return words.amount(*value)
    if isinstance(value, tuple):
        return words.listed(map(_worded, value))
    if isinstance(value, float):
        return words.number(value)
    return f"{value:,}" if isinstance(value, int) else str(value)


def say(template: str, /, **values: object) -> Phrase:
    """Mark a sentence. A list is worded as “a, b and c”, and a `Quantity` with its unit."""
    pairs = ((name, tuple(v) if isinstance(v, list) else v) for name, v in values.items())
    return Phrase(template, tuple(pairs))


def say_counted(one: str, many: str, count: int, /, **values: object) -> Phrase:
    """Mark a sentence whose wording depends on its placeholder `count`."""
    return say(one if count == 1 else many, count=count, **values)


DoubtKind = Literal["jump", "sign", "share-of-gdp", "year-to-date", "unit-slip", "late", "tree"]


@dataclass(frozen=True)
class Doubt:
    """A reason not to trust a figure yet. It is part of the result, and of every total above it."""

    kind: DoubtKind
    series: str
    phrase: Phrase

    def __str__(self) -> str:
        return str(self.phrase)
