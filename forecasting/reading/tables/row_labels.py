"""Text beside the periods: the label columns of a long table, and "Budget" or "Actual" rows."""

from collections import Counter
from collections.abc import Hashable, Sequence
from itertools import pairwise

from forecasting.reading import vocabulary as words
from forecasting.reading.meaning.roles import is_role
from forecasting.reading.tables.fact_columns import (
    LabelColumns,
    is_free_text,
    names_code,
    shared_indicator,
)
from forecasting.reading.tables.headings import distinct_labels
from forecasting.reading.tables.view import OrientedGrid

_MAY_NAME = ("remark", "group", "unit")
_MAY_SET_APART = ("side", "group", "parent", "unit")


def _filled(
    view: OrientedGrid, at: int, rows: list[int], texts: list[str], inner: bool
) -> list[str]:
    """A column's texts. Blanks repeat the label above only where no label is ever written twice."""
    if "" not in texts:
        return texts
    texts = [text or view.text(*view.anchor(at, r)) for text, r in zip(texts, rows, strict=True)]
    written_once = not any(before == after != "" for before, after in pairwise(texts))
    spanning = view.across and all(is_role(text) for text in texts if text)
    if spanning or (written_once and texts[0] and (not inner or texts.count("") >= len(texts) / 2)):
        for i in range(1, len(texts)):
            texts[i] = texts[i] or texts[i - 1]
    return texts


def _own_codes(view: OrientedGrid, at: int, rows: list[int], names: list[list[str]]) -> list[str]:
    """A column of codes. A blank repeats the code above only while the names stay the same."""
    codes = [view.text(*view.anchor(at, row)) for row in rows]
    for i in range(1, len(codes)):
        if not codes[i] and all(column[i] == column[i - 1] for column in names):
            codes[i] = codes[i - 1]
    return codes


class RowLabels:
    """For each data row: its labels, and the facts, such as side or unit, that it states."""

    def __init__(
        self,
        view: OrientedGrid,
        headings: dict[int, str],
        rows: list[int],
        times: list[Hashable],
        first_figures: int,
    ) -> None:
        self._columns = columns = LabelColumns(view, headings, rows, turned=False)
        if not columns.free and len(set(times)) < len(times):  # such as revenue by "Source"
            naming = [at for at, name in columns.stated.items() if name in _MAY_NAME]
            columns.stated = {at: n for at, n in columns.stated.items() if at not in naming[:1]}
        self.facts = columns.facts()
        self.verbatim = bool(columns.explicit)
        self._fill(view, rows)
        texts = self._texts
        kinds = [texts[at] for at in self._kinds]
        self.roles = [" ".join(filter(None, row)) for row in zip(*kinds, strict=True)]
        vintages = [self.facts[name] for name in ("made", "forecaster") if name in self.facts]
        self._fixed: list[Sequence[Hashable]] = [times, *vintages, *kinds]
        self.facts |= columns.identities(texts)
        labels = [at for at in texts if at not in self._kinds]
        leading = {at: texts[at] for at in labels if at < first_figures}
        self.indicator = shared_indicator(leading)
        self.used = self._naming(leading)
        self.constant = not self.verbatim and all(len(set(texts[at])) == 1 for at in self.used)
        spare = [at for at, name in columns.stated.items() if name in _MAY_SET_APART]
        texts |= {at: columns.texts[at] for at in spare}
        self._set_apart([at for at in (*labels, *spare) if at not in self.used])
        self.skipped = [at for at in labels if at not in self.used and at > first_figures]
        self.labels = list(zip(*(texts[at] for at in self.used), strict=True)) or [()] * len(rows)

    def _fill(self, view: OrientedGrid, rows: list[int]) -> None:
        """Fill the blanks of the label columns, and find those of codes and of kinds of figure."""
        columns, free = self._columns, self._columns.free
        texts = {at: _filled(view, at, rows, columns.texts[at], at == free[-1]) for at in free}
        self._kinds = [
            at
            for at in free
            if at not in columns.chosen
            and any(texts[at])
            and all(map(is_role, {*texts[at]} - {""}))
        ]
        self._coding = coding = [at for at in free if names_code(columns.headings[at])]
        if names := [texts[at] for at in free if at not in (*coding, *self._kinds)]:
            texts |= {at: _own_codes(view, at, rows, names) for at in coding if "" not in texts[at]}
        self._texts = texts

    def _clashes(self, used: Sequence[int]) -> int:
        """How many rows these columns leave with another's name and period."""
        rows = Counter(zip(*self._fixed, *(self._texts[at] for at in used), strict=True))
        return rows.total() - len(rows)

    def _naming(self, leading: dict[int, list[str]]) -> list[int]:
        """Of the columns before the figures, those that make up the names."""
        headings = {at: words.fold(self._columns.headings[at]) for at in self._texts}
        codes = [at for at in leading if "code" in headings[at].split() and len(leading) == 2]
        used = self._columns.explicit or distinct_labels(leading, codes)
        needed = [*self._columns.explicit, *self._columns.chosen]
        if used and set(used) <= set(self._coding):  # codes alone tell a reader nothing
            named = (at for at in self._texts if words.NAME.fullmatch(headings[at]))
            needed += list(named)[:1]
        used = sorted({*used, *needed})
        for at in [at for at in used if at not in needed]:
            texts, others = leading[at], [other for other in used if other != at]
            numbers_rows = len(set(texts)) == len(texts) and len(set(self._fixed[0])) > 1
            idle = numbers_rows or is_free_text(headings[at], texts)
            if idle and others and not self._clashes(others):
                used = others
        return used

    def _set_apart(self, spare: list[int]) -> None:
        """Other columns join the name only where they tell rows apart."""
        for at in spare:
            clashes = self._clashes(self.used)
            if clashes and self._clashes([*self.used, at]) <= clashes / 2:
                self.constant = False
                texts = self._texts[at]
                most = len(texts) - 1 if at in self._coding else len(texts) / 2
                if len(set(texts)) <= most or at in self._columns.stated:
                    self.used = sorted([*self.used, at])

    def add(self, texts: list[str]) -> None:
        """Set the rows apart by one more label."""
        self.labels = [(*own, text) for own, text in zip(self.labels, texts, strict=True)]
        self.constant = False

    def keys(self) -> list[tuple[object, ...]]:
        """For each row, all that sets its series apart from the others in a column."""
        parts = [self.roles, *(self.facts.get(name) for name in ("made", "forecaster"))]
        return list(zip(self.labels, *filter(None, parts), strict=True))
