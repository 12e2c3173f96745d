"""The reader's language. Each thread has its own, so two people on one server can differ."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field, replace
from functools import cache, cached_property
from gettext import NullTranslations
from typing import TYPE_CHECKING

from forecasting.core.catalogues import catalogue_names, translations

if TYPE_CHECKING:
    from babel import Locale


@dataclass(frozen=True)
class Language:
    """`name` is the catalogue's. `region` is the locale that gives the marks in numbers and dates."""

    name: str
    region: str
    as_typed: frozenset[str] = field(default=frozenset(), compare=False, repr=False)

    def keeping(self, names: Iterable[str]) -> "Language":
        """The same language, leaving a user's names as they are even where Fiscast has them too."""
        kept = frozenset(names)
        return self if kept == self.as_typed else replace(self, as_typed=kept)

    @cached_property
    def catalogue(self) -> NullTranslations:
        return translations(self.name)

    @cached_property
    def locale(self) -> "Locale":
        from babel import Locale

        return Locale.parse(self.region)

    @cached_property
    def marks(self) -> tuple[str, str]:
        """The decimal mark, and the one between thousands."""
        if self == ENGLISH:
            return ".", ","
        symbols = self.locale.number_symbols["latn"]
        return symbols["decimal"], symbols["group"]

    @property
    def tag(self) -> str:
        """As browsers and Office write it, such as `pt-BR`."""
        return self.region.replace("_", "-")

    def __reduce__(self) -> tuple[object, ...]:
        return Language, (self.name, self.region)


ENGLISH = Language("en", "en_GB")
_one_of_each = cache(Language)
_chosen: ContextVar[Language | None] = ContextVar("language", default=None)


def _english() -> Language:
    return ENGLISH


_otherwise: Callable[[], Language] = _english


def language_names() -> list[str]:
    return list(dict.fromkeys([ENGLISH.name, *catalogue_names()]))


def language_for(tag: str) -> Language | None:
    """The language for a tag such as `fr` or `es-MX`, if there is a catalogue for it."""
    from babel.core import get_global
    from babel.localedata import exists

    code, *rest = tag.strip().replace("-", "_").split("_")
    code = code.lower()
    if code == ENGLISH.name:
        return ENGLISH
    region = f"{code}_{rest[-1].upper()}" if rest else code
    # Angola and Mozambique, for example, write as Portugal does.
    kin = (region, get_global("parent_exceptions").get(region), code)
    known = catalogue_names()
    name = next((each for each in kin if each in known and exists(each)), None)
    if name is None:
        return None
    return _one_of_each(
        name, region if region.replace("_", "").isalnum() and exists(region) else name
    )


def current() -> Language:
    return _chosen.get() or _otherwise()


@contextmanager
def speaking(language: Language) -> Iterator[None]:
    token = _chosen.set(language)
    try:
        yield
    finally:
        _chosen.reset(token)


def outside_speaking(ask: Callable[[], Language]) -> None:
    """Give the language to code that a framework calls on its own, such as a dialog's rerun."""
    global _otherwise
    _otherwise = ask
