"""Give each raw series the shortest name that tells it apart, and join a series' pieces."""

import re
from collections import Counter, defaultdict

from forecasting.core.phrases import say
from forecasting.reading import vocabulary as words
from forecasting.reading.messages import some_quoted
from forecasting.reading.tables.raw_series import RawSeries

_GUARD = re.compile(r"^'(?='*\s*[=+\-@])")  # put there so that a spreadsheet does not run the text
_NUMBERED = re.compile(r"(.*[^\W\d].*?) ?(\d\d?(?:,\d\d?)*)")
_FOOTNOTE = re.compile(r"(?i)(?:note )?[(\[]?(\d\d?)(?:[\s./):\]]+\D|(?-i:[A-Z][a-z]))")


def unguarded(text: str) -> str:
    return _GUARD.sub("", text)


def tidy_labels(raw_series: list[RawSeries], footnotes: list[str]) -> None:
    """Take footnote marks off. A bare digit is one only if a footnote starts with it."""
    numbers = {match[1] for note in footnotes if (match := _FOOTNOTE.match(note))}
    labels = {part for raw in raw_series for part in raw.path}
    stems = Counter(match[1] for label in labels if (match := _NUMBERED.fullmatch(label)))

    def tidy(label: str) -> str:
        match = _NUMBERED.fullmatch(label)
        cited = match and numbers.issuperset(match[2].split(","))
        if match and cited and stems[match[1]] == 1 and not match[1][-1].isdigit():
            return match[1]
        return words.unmarked(unguarded(label)).rstrip(": ") or label

    for raw in raw_series:
        labels_above = [words.fold(part) for part in raw.outline or raw.path][:-1]
        if labels_above and words.OF_WHICH.fullmatch(labels_above[-1].rstrip(":. ")):
            raw.facts["part_of"] = "yes"
        if any(map(words.MEMO.match, labels_above)):
            raw.facts["memo"] = "yes"
        path = [unguarded(part) if raw.verbatim else tidy(part) for part in raw.path]
        raw.path = (
            *(p for p in path[:-1] if not words.ASIDE.fullmatch(words.fold(p))),
            path[-1],
        )


def _kind(raw: RawSeries) -> tuple[str, ...]:
    return tuple(raw.facts.get(name, "") for name in ("label", "made", "forecaster"))


def _clashing(raw_series: list[RawSeries], names: dict[RawSeries, str]) -> set[str]:
    """Names that two raw series of one sheet use for the same period."""
    groups = defaultdict(list)
    for raw in raw_series:
        groups[raw.sheet, names[raw], _kind(raw)].append(raw)
    return {name for (_, name, _), group in groups.items() if len(group) > 1 and _overlap(group)}


def _overlap(group: list[RawSeries]) -> bool:
    periods = [{label[:3] for label in raw.period_labels} for raw in group]
    return len(set().union(*periods)) < sum(map(len, periods))


def name_series(raw_series: list[RawSeries], notes: list[str]) -> dict[RawSeries, str]:
    """A repeated label takes its parents' labels, in every sheet alike; failing that, a number."""
    keep = {raw: raw.keep for raw in raw_series}
    suffix = {}
    paths = {}
    for raw in raw_series:
        units = [part for part in raw.path[:-1] if words.only_unit(part)]
        rates = [unit for unit in units if words.PERCENT.search(words.fold(unit))]
        suffix[raw] = [rates[-1].strip("() ")] if rates else []
        paths[raw] = [part for part in raw.path[:-1] if part not in units] + [raw.path[-1]]
        if units:
            raw.facts.setdefault("unit", words.unit_after(raw.path[-1]) or words.unit_in(units[-1]))

    def name(raw: RawSeries) -> str:
        return " | ".join([*paths[raw][-keep[raw] :], *suffix[raw]])

    names = {raw: name(raw) for raw in raw_series}
    while clashing := _clashing(raw_series, names):
        longer = [t for t in raw_series if names[t] in clashing and keep[t] < len(paths[t])]
        differing = defaultdict(set)
        for raw in raw_series:
            differing[names[raw]].add(tuple(paths[raw]))
        longer = [raw for raw in longer if len(differing[names[raw]]) > 1]
        if not longer:
            break
        for raw in longer:
            keep[raw] += 1
            names[raw] = name(raw)
    seen: Counter[tuple[object, ...]] = Counter()
    for raw in raw_series:
        if names[raw] in clashing:
            seen[key := (raw.sheet, names[raw], _kind(raw))] += 1
            names[raw] += f" ({seen[key]})" if seen[key] > 1 else ""
    if clashing:
        notes.append(
            say(
                "Repeated labels were kept apart and numbered: {labels}.",
                labels=some_quoted(sorted(clashing)),
            )
        )
    if unlabelled := sorted({n for n in names.values() if re.search(r"(^|\| )Unlabelled", n)}):
        notes.append(
            say("Figures with no label were kept apart: {names}.", names=some_quoted(unlabelled))
        )
    return names


def join_pieces(names: dict[RawSeries, str]) -> dict[RawSeries, str]:
    """One raw series per name: a series may be spread over sheets or blocks, in differing capitals."""
    joined: dict[tuple[object, ...], RawSeries] = {}
    first: dict[RawSeries, RawSeries] = {}
    for raw, name in names.items():
        whole = joined.get((name, _kind(raw))) or joined.get((name.casefold(), _kind(raw), ""))
        if whole is None or (names[whole] != name and whole.sheet == raw.sheet):
            whole = joined[name, _kind(raw)] = raw
            joined.setdefault((name.casefold(), _kind(raw), ""), raw)
        else:
            whole.absorb(raw)
        first[raw] = whole
    for raw in first.values():
        raw.parent = first.get(raw.parent) if raw.parent else None
    return {raw: names[raw] for raw in first.values()}
