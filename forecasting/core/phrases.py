"""Sentences for translation. Each is whole, with named placeholders such as `{series}`.

`say` makes a phrase, which equals its English and is translated when somebody reads it. Use it for
anything that may be cached, compared or kept in a constant. `tr` translates at once, for text that
goes straight to a page or a report. docs/languages.md has the rules.
"""

from dataclasses import dataclass
from functools import partial
from typing import Literal, TypeAlias

from forecasting.core.catalogues import PLACEHOLDER
from forecasting.core.language import ENGLISH, current, speaking
from forecasting.core.worded import Worded
from forecasting.core.words import listed, number, shown

Phrase: TypeAlias = str


def _value(value: object) -> object:
    if isinstance(value, list | tuple):
        return listed(map(_value, value))
    if isinstance(value, float):
        return number(value)
    if isinstance(value, int):
        return number(value, 0)
    if isinstance(value, ValueError) and len(value.args) == 1:
        return value.args[0]
    return value


def _filled(context: str, one: str, many: str, count: int, values: dict[str, object]) -> str:
    catalogue = current().catalogue
    if many:
        text = catalogue.ngettext(one, many, count)
    elif context:
        text = catalogue.pgettext(context, one)
    else:
        text = catalogue.gettext(one) if one else ""
    return PLACEHOLDER.sub(lambda name: shown(values[name[1]]), text) if values else str(text)


def _phrase(context: str, one: str, many: str, count: int, values: dict[str, object]) -> Worded:
    parts = context, one, many, count, values
    with speaking(ENGLISH):
        english = _filled(*parts)
    return Worded(english, partial(_filled, *parts), partial(_phrase, *parts))


def _values(values: dict[str, object]) -> dict[str, object]:
    return {name: _value(value) for name, value in values.items()}


def say(text: str, /, **values: object) -> Phrase:
    """A list is worded as “a, b and c”, and a number with its marks, so give a year as text."""
    return _phrase("", text, "", 0, _values(values))


def say_as(context: str, text: str, /, **values: object) -> Phrase:
    """For words with several meanings. `context` tells the translator which."""
    return _phrase(context, text, "", 0, _values(values))


def say_counted(one: str, many: str, count: int, /, **values: object) -> Phrase:
    """For a sentence whose wording depends on its placeholder `count`."""
    return _phrase("", one, many, int(count), _values({"count": int(count)} | values))


def tr(text: str, /, **values: object) -> str:
    return _filled("", text, "", 0, _values(values))


def tr_as(context: str, text: str, /, **values: object) -> str:
    return _filled(context, text, "", 0, _values(values))


def tr_counted(one: str, many: str, count: int, /, **values: object) -> str:
    return _filled("", one, many, int(count), _values({"count": int(count)} | values))


def template(text: str) -> str:
    """Marks a sentence that is filled in later, by `say` or `tr`."""
    return text


WarningKind = Literal["jump", "sign", "share-of-gdp", "year-to-date", "unit-slip", "late", "tree"]


@dataclass(frozen=True)
class FigureWarning:
    """A reason not to trust a figure yet. It is part of the result, and of every total above it."""

    kind: WarningKind
    series: str
    phrase: Phrase

    def __str__(self) -> str:
        return str(self.phrase)
