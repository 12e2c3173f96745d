"""Text beside the periods: the label columns of a long table, and "Budget" or "Actual" rows."""

from collections import Counter
from collections.abc import Hashable, Sequence
from itertools import pairwise

from forecasting.reading import vocabulary as words
from forecasting.reading.meaning.roles import is_role
from forecasting.reading.tables.fact_columns import (
    code_column,
    country_column,
    is_free_text,
    names_code,
    shared_indicator,
    side_column,
    states_fact,
)
from forecasting.reading.tables.headings import distinct_labels
from forecasting.reading.tables.stated_checks import kind_meaning
from forecasting.reading.tables.view import OrientedGrid


def _filled(view: OrientedGrid, at: int, rows: list[int], inner: bool) -> list[str]:
    """A column's texts. Blanks repeat the label above only where no label is ever written twice."""
    column = view.columns[at]
    seen: dict[object, str] = {}
    texts = [seen.get(column[r]) or seen.setdefault(column[r], view.text(at, r)) for r in rows]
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


def _repeats(*columns: Sequence[Hashable]) -> int:
    return sum(count - 1 for count in Counter(zip(*columns, strict=True)).values())


def _true_facts(
    view: OrientedGrid, rows: list[int], stated: dict[int, str], meanings: dict[int, str | None]
) -> dict[int, str]:
    """The stated columns, without a "Role" or "Parent" that only holds labels."""
    unsure = [at for at, name in stated.items() if name in ("parent", "budget_role")]
    if not unsure:
        return stated
    labels = {view.text(at, row) for at in meanings if at not in stated for row in rows}
    has_series = "series" in meanings.values()
    return {
        at: name
        for at, name in stated.items()
        if at not in unsure
        or states_fact(name, [view.text(at, row) for row in rows], labels, has_series)
    }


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
        meanings = {at: words.column_meaning(heading) for at, heading in headings.items()}
        chosen = [] if view.across else [at for at in view.used_as("label") if at in headings]
        meanings |= {at: None for at in chosen if meanings[at] != "series"}
        for at in [] if view.across else view.used_as("kind"):
            meanings[at] = kind_meaning(view, ((at, row) for row in rows))
        side = side_column(headings, meanings, lambda at: [view.text(at, row) for row in rows])
        if side is not None and side not in chosen:
            meanings[side] = "side"
        stated = {
            at: name for at, name in meanings.items() if name and name not in ("series", "value")
        }
        stated = _true_facts(view, rows, stated, meanings)
        repeated_times = len(set(times)) < len(times)
        if len(stated) == len(headings) and repeated_times:  # such as revenue by "Source"
            naming = [at for at, name in stated.items() if name in ("remark", "group", "unit")][:1]
            stated = {at: name for at, name in stated.items() if at not in naming}
        self.facts = {
            name: [view.text(at, row) for row in rows]
            for at, name in stated.items()
            if name != "remark"
        }
        free = [at for at in headings if at not in stated]
        texts = {at: _filled(view, at, rows, inner=at == free[-1]) for at in free}
        roles = [
            at for at in free if any(texts[at]) and all(is_role(t) for t in set(texts[at]) if t)
        ]
        roles = [at for at in roles if at not in chosen]
        coding = [at for at in free if names_code(headings[at])]
        if names := [texts[at] for at in free if at not in (*coding, *roles)]:
            texts |= {at: _own_codes(view, at, rows, names) for at in coding if "" not in texts[at]}
        self.roles = [
            " ".join(filter(None, row)) for row in zip(*(texts[at] for at in roles), strict=True)
        ]
        explicit = [at for at in free if meanings[at] == "series"]
        self.verbatim = bool(explicit)
        leading = {at: texts[at] for at in free if at < first_figures and at not in roles}
        codes = [
            at for at in leading if "code" in words.fold(headings[at]).split() and len(leading) == 2
        ]
        self.used = explicit or distinct_labels(leading, codes)
        if self.used and set(self.used) <= set(coding):  # codes alone tell a reader nothing
            chosen += [at for at in leading if words.NAME.fullmatch(words.fold(headings[at]))][:1]
        self.used = sorted({*self.used, *chosen})

        vintages = [self.facts[name] for name in ("made", "forecaster") if name in self.facts]
        fixed: list[Sequence[Hashable]] = [times, *vintages, *(texts[at] for at in roles)]
        for at in [at for at in self.used if at not in (*explicit, *chosen)]:
            numbers_rows = len(set(texts[at])) == len(rows) and len(set(times)) > 1
            others = [texts[used] for used in self.used if used != at]
            idle = numbers_rows or is_free_text(headings[at], texts[at])
            if idle and others and not _repeats(*fixed, *others):
                self.used.remove(at)
        self.constant = not explicit and all(len(set(texts[at])) == 1 for at in self.used)
        spare = {at: texts[at] for at in free if at not in self.used and at not in roles}
        spare |= {
            at: self.facts[name]
            for at, name in stated.items()
            if name in ("side", "group", "parent", "unit")
        }
        texts |= spare
        for at in spare:  # other columns join the name only where they tell rows apart
            clashes = _repeats(*fixed, *(texts[used] for used in self.used))
            if (
                clashes
                and _repeats(*fixed, *(texts[used] for used in (*self.used, at))) <= clashes / 2
            ):
                self.constant = False
                recurs = len(set(texts[at])) <= (len(rows) - 1 if at in coding else len(rows) / 2)
                if recurs or at in stated:
                    self.used = sorted([*self.used, at])
        self.skipped = [at for at in free if at not in (*self.used, *roles) and at > first_figures]
        if (coded := code_column({at: texts[at] for at in free})) is not None:
            self.facts["code"] = texts[coded]
        if (country := country_column({at: headings[at] for at in free})) is not None:
            self.facts["country"] = texts[country]
        self.indicator = shared_indicator(leading)
        columns = [texts[at] for at in self.used]
        self.labels = list(zip(*columns, strict=True)) if columns else [()] * len(rows)

    def keys(self) -> list[tuple[object, ...]]:
        """For each row, all that sets its series apart from the others in a column."""
        parts = [self.roles, *(self.facts.get(name) for name in ("made", "forecaster"))]
        return list(zip(self.labels, *filter(None, parts), strict=True))
