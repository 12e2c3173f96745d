"""Give each track the shortest name that tells it apart, and join a series' pieces."""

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


def tidy_labels(tracks: list[RawSeries], footnotes: list[str]) -> None:
    """Take footnote marks off. A bare digit is one only if a footnote starts with it."""
    numbers = {match[1] for note in footnotes if (match := _FOOTNOTE.match(note))}
    labels = {part for track in tracks for part in track.path}
    stems = Counter(match[1] for label in labels if (match := _NUMBERED.fullmatch(label)))

    def tidy(label: str) -> str:
        match = _NUMBERED.fullmatch(label)
        cited = match and numbers.issuperset(match[2].split(","))
        if match and cited and stems[match[1]] == 1 and not match[1][-1].isdigit():
            return match[1]
        return words.unmarked(unguarded(label)).rstrip(": ") or label

    for track in tracks:
        labels_above = [words.fold(part) for part in track.outline or track.path][:-1]
        if labels_above and words.OF_WHICH.fullmatch(labels_above[-1].rstrip(":. ")):
            track.facts["part_of"] = "yes"
        if any(map(words.MEMO.match, labels_above)):
            track.facts["memo"] = "yes"
        path = [unguarded(part) if track.verbatim else tidy(part) for part in track.path]
        track.path = (
            *(p for p in path[:-1] if not words.ASIDE.fullmatch(words.fold(p))),
            path[-1],
        )


def _kind(track: RawSeries) -> tuple[str, ...]:
    return tuple(track.facts.get(name, "") for name in ("label", "made", "forecaster"))


def _clashing(tracks: list[RawSeries], names: dict[RawSeries, str]) -> set[str]:
    """Names that two tracks of one sheet use for the same period."""
    groups = defaultdict(list)
    for track in tracks:
        groups[track.sheet, names[track], _kind(track)].append(track)
    return {name for (_, name, _), group in groups.items() if len(group) > 1 and _overlap(group)}


def _overlap(group: list[RawSeries]) -> bool:
    periods = [{stamp[:3] for stamp in track.stamps} for track in group]
    return len(set().union(*periods)) < sum(map(len, periods))


def name_tracks(tracks: list[RawSeries], notes: list[str]) -> dict[RawSeries, str]:
    """A repeated label takes its parents' labels, in every sheet alike; failing that, a number."""
    keep = {track: track.keep for track in tracks}
    suffix = {}
    paths = {}
    for track in tracks:
        units = [part for part in track.path[:-1] if words.only_unit(part)]
        rates = [unit for unit in units if words.PERCENT.search(words.fold(unit))]
        suffix[track] = [rates[-1].strip("() ")] if rates else []
        paths[track] = [part for part in track.path[:-1] if part not in units] + [track.path[-1]]
        if units:
            track.facts.setdefault(
                "unit", words.unit_after(track.path[-1]) or words.unit_in(units[-1])
            )

    def name(track: RawSeries) -> str:
        return " | ".join([*paths[track][-keep[track] :], *suffix[track]])

    names = {track: name(track) for track in tracks}
    while clashing := _clashing(tracks, names):
        longer = [t for t in tracks if names[t] in clashing and keep[t] < len(paths[t])]
        differing = defaultdict(set)
        for track in tracks:
            differing[names[track]].add(tuple(paths[track]))
        longer = [track for track in longer if len(differing[names[track]]) > 1]
        if not longer:
            break
        for track in longer:
            keep[track] += 1
            names[track] = name(track)
    seen: Counter[tuple[object, ...]] = Counter()
    for track in tracks:
        if names[track] in clashing:
            seen[key := (track.sheet, names[track], _kind(track))] += 1
            names[track] += f" ({seen[key]})" if seen[key] > 1 else ""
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
    """One track per name: a series may be spread over sheets or blocks, in differing capitals."""
    joined: dict[tuple[object, ...], RawSeries] = {}
    first: dict[RawSeries, RawSeries] = {}
    for track, name in names.items():
        whole = joined.get((name, _kind(track))) or joined.get((name.casefold(), _kind(track), ""))
        if whole is None or (names[whole] != name and whole.sheet == track.sheet):
            whole = joined[name, _kind(track)] = track
            joined.setdefault((name.casefold(), _kind(track), ""), track)
        else:
            whole.absorb(track)
        first[track] = whole
    for track in first.values():
        track.parent = first.get(track.parent) if track.parent else None
    return {track: names[track] for track in first.values()}
