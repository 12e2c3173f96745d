"""Tell the columns that state a line's code, country, parent or role from those that name it."""

import re
from collections.abc import Iterable, Sequence
from itertools import pairwise

from forecasting.core.roles import DRIVER_ROLES, LINE_ROLES
from forecasting.core.units import SCALE_WORDS
from forecasting.reading import vocabulary as words
from forecasting.reading.meaning.roles import is_role
from forecasting.reading.tables.stated_checks import kind_meaning
from forecasting.reading.tables.view import OrientedGrid

_COUNTRY = words.any_of("country(?: name| code)?|ref area|economy|iso3?|pays|pais")
_STANDARD_CODES = re.compile("(?:indicator |series |weo subject )?code")  # as databases head theirs
_LONGEST_NAME = 80  # characters; longer text with a full stop in it is prose
_CODED_SHARE = 0.7  # of a column's labels; totals often have a word or nothing for a code


def role_named(text: str) -> str:
    """The text as a role is spelt, so that "Exchange rate" is `exchange-rate`."""
    return words.fold(text).replace(" ", "-")


class LabelColumns:
    """The columns of text beside some lines of figures, and which of them state facts.

    `turned` is for the labels down the side of a table whose periods run across.
    """

    def __init__(
        self, view: OrientedGrid, headings: dict[int, str], lines: Sequence[int], turned: bool
    ) -> None:
        def cells(at: int) -> Iterable[tuple[int, int]]:
            return ((line, at) if turned else (at, line) for line in lines)

        self.headings = headings
        self.texts = {at: [view.text(*cell) for cell in cells(at)] for at in headings}
        uses = view.stated.uses if turned == view.across else {}
        self.chosen = [at for at in headings if uses.get(at) == "label"]
        meanings = {at: words.column_meaning(heading) for at, heading in headings.items()}
        meanings |= {at: None for at in self.chosen if meanings[at] != "series"}
        meanings |= {at: kind_meaning(view, cells(at)) for at in meanings if uses.get(at) == "kind"}
        self.explicit = [at for at in headings if meanings[at] == "series"]
        if (side := self._side(meanings)) is not None and side not in uses:
            meanings[side] = "side"
        self.stated = {
            at: name for at, name in meanings.items() if name and name not in ("series", "value")
        }
        self.stated = {at: name for at, name in self.stated.items() if self._is_fact(at)}
        self._units = self._unit_columns()
        rest = [self.texts[at] for at in self.free if at not in self._units]
        for at in self._units:
            lines_apart = len(set(zip(*rest, self.texts[at], strict=True)))
            if at not in uses and rest and lines_apart == len(set(zip(*rest, strict=True))):
                self.stated[at] = "unit"

    @property
    def free(self) -> list[int]:
        return [at for at in self.headings if at not in self.stated]

    def _side(self, meanings: dict[int, str | None]) -> int | None:
        """The column of sides under a looser heading than "Side", beside one of names."""
        naming = [at for at in meanings if meanings[at] in (None, "series") and any(self.texts[at])]
        if "side" in meanings.values() or len(naming) < 2:
            return None
        for at in naming:
            if not words.MAYBE_SIDE.fullmatch(words.fold(self.headings[at])):
                continue
            sides = self.texts[at]
            # A side that is written once above blanks heads a block.
            on_each_row = all(sides) or any(one == other != "" for one, other in pairwise(sides))
            if on_each_row and all(map(words.is_side, set(sides) - {""})):
                return at
        return None

    def _is_fact(self, at: int) -> bool:
        """Whether a column such as "Role" or "Parent" holds that fact, and not mere labels."""
        said = set(self.texts[at]) - {""}
        if self.stated[at] == "budget_role":
            known = [role_named(text) in (*DRIVER_ROLES, *LINE_ROLES) for text in said]
            return all(known) or (bool(self.explicit) and not all(map(is_role, said)))
        if self.stated[at] == "parent":
            named = any(not said.isdisjoint(self.texts[other]) for other in self.free)
            return bool(self.explicit) or "" in self.texts[at] or named
        return True

    def _unit_columns(self) -> list[int]:
        """Under any heading, a column of scales such as "millions", and its currencies."""
        found = {}
        for at, texts in self.texts.items():
            said = [text for text in set(texts) if words.fold(text) not in ("", "unit", "units")]
            if self.stated.get(at, "unit") == "unit" and at not in self.explicit:
                found[at] = said if 2 * sum(map(words.only_unit, said[:20])) >= len(said) else []
        scaled = any(
            words.fold(text).rstrip("s") in SCALE_WORDS for s in found.values() for text in s
        )
        return [at for at, said in found.items() if said and scaled]

    def facts(self) -> dict[str, list[str]]:
        """What the columns say of each line, besides its name."""
        facts = {name: self.texts[at] for at, name in self.stated.items() if name != "remark"}
        if self._units:
            said = zip(*(self.texts[at] for at in self._units), strict=True)
            facts["unit"] = [words.unit_in(" ".join(parts)) or parts[0] for parts in said]
        return facts

    def identities(self, texts: dict[int, list[str]]) -> dict[str, list[str]]:
        """Each line's code and country, from the label columns as they were filled in."""
        countries = (at for at in texts if _COUNTRY.fullmatch(words.fold(self.headings[at])))
        standard = (at for at in texts if _STANDARD_CODES.fullmatch(words.fold(self.headings[at])))
        found = {"code": next(standard, code_column(texts)), "country": next(countries, None)}
        return {name: texts[at] for name, at in found.items() if at is not None}


def names_code(heading: str) -> bool:
    """Whether a heading announces codes, as "Account", "Cod. entidad" and "RegionID" do."""
    folded = words.fold(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading)).rstrip(".")
    return bool(words.CODE.fullmatch(folded) or words.CODE_OF.search(folded))


def identifies_rows(texts: list[str], names: list[list[str]]) -> bool:
    """Whether a column that could be read as amounts holds identifiers.

    They have leading zeros or differing letters, or each name in a column of `names` keeps its
    whole number in every period.
    """
    said = set(texts) - {""}
    if not all(re.fullmatch(r"[A-Z]*\d+", text) for text in said):
        return False
    if any(re.match(r"0\d", text) for text in said):
        return True
    if len({text.rstrip("0123456789") for text in said} - {""}) > 1:
        return True
    return len(said) > 1 and any(
        len(set(zip(column, texts, strict=True))) == len(set(column)) <= len(texts) / 2
        for column in names
    )


def is_free_text(heading: str, texts: list[str]) -> bool:
    """Whether a column of text comments on its rows, by its heading or by its long sentences."""
    said = set(texts) - {""}
    sentences = sum(len(text) > _LONGEST_NAME and ". " in text for text in said)
    return bool(words.REMARKS_ON.search(words.fold(heading))) or 2 * sentences > len(said)


def code_column(labels: dict[int, list[str]]) -> int | None:
    """The label column of classification codes. Of several, the one that tells most rows apart."""
    counts = {}
    for at, texts in labels.items():
        distinct = set(texts) - {""}
        coded = sum(bool(words.CODE_VALUE.fullmatch(text)) for text in distinct)
        if coded > 1 and coded >= _CODED_SHARE * len(distinct):
            counts[at] = coded
    return max(counts, key=counts.__getitem__, default=None)


def shared_indicator(labels: dict[int, list[str]]) -> str:
    """A label with a unit that all rows share, as "GDP (current LCU)" in a table of countries."""
    for texts in labels.values():
        bracketed = bool(texts) and texts[0].endswith(")")
        if bracketed and len(set(texts)) == 1 and words.unit_in(texts[0].rpartition("(")[2]):
            return texts[0]
    return ""
