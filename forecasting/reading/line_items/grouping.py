"""The columns to add up by, and the names of the lines that they give."""

from difflib import SequenceMatcher

import pandas as pd

from forecasting.core.phrases import say, say_as
from forecasting.reading import vocabulary as words
from forecasting.reading.line_items import wording
from forecasting.reading.line_items.columns import ItemColumns
from forecasting.reading.line_items.figures import relabelled
from forecasting.reading.messages import some_of, some_quoted
from forecasting.reading.options import Choices

_MOST_SUGGESTED = 80  # lines that a person can still look through
_ENOUGH = 20  # lines, past which a further level is not suggested
_MOST_OFFERED = 500  # values of one column
_RESPELT = 0.85  # likeness of two names of one code that are taken for one name
_TOPICS = words.any_of(r"(?:econ|func|fonc|capitul|chapter|chapitre|minist|sector|secteur)\w*")
UNNAMED = "Not stated"


def _suggested(items: pd.DataFrame, columns: ItemColumns) -> tuple[str, ...]:
    names = [*columns.labels, *(code for code, label in columns.codes.items() if not label)]
    counts = {n: len(items[n].cat.categories) for n in names}
    varied = [n for n in names if counts[n] > 1 and (items[n] == "").mean() < 0.2] or names
    few = [n for n in varied if counts[n] <= _MOST_SUGGESTED]
    if not few:
        return (min(varied, key=counts.__getitem__),) if varied else ()
    few.sort(key=lambda n: (n not in columns.labels, not _TOPICS.search(words.fold(n))))
    chosen, lines = few[:1], counts[few[0]]
    for name in few[1:]:
        if lines >= _ENOUGH or len(chosen) == 2:
            break
        more = items.groupby([*chosen, name], observed=True).ngroups
        if lines < more <= _MOST_SUGGESTED:
            chosen, lines = [*chosen, name], more
    return tuple(sorted(chosen, key=counts.__getitem__))


def choices_of(items: pd.DataFrame, columns: ItemColumns) -> Choices:
    offered = {*columns.describing, *columns.units, columns.kind}
    values = {n: [v for v in items[n].cat.categories if v] for n in items if n in offered}
    advised = [
        f"{name}={value}"
        for name in columns.labels
        if len(values[name]) <= _MOST_OFFERED
        for value in values[name]
        if wording.ADVISED_OUT.search(words.fold(value))
    ]
    return Choices(
        {name: tuple(sorted(found)[:_MOST_OFFERED]) for name, found in values.items() if found},
        can_group=True,
        grouping=_suggested(items, columns),
        advised_out=tuple(advised),
    )


def line_names(items: pd.DataFrame, name: str, columns: ItemColumns, notes: list[str]) -> pd.Series:
    """A code takes its latest label. A label takes its code's latest spelling."""
    code, label = (
        (name, columns.codes[name]) if name in columns.codes else (columns.code_of(name), name)
    )
    if not (code and label):
        return relabelled(items[name], {"": UNNAMED})
    keys = [*columns.periods[:1], code, label]
    seen = items.groupby(keys, observed=True).size().index.to_frame(index=False).astype(str)
    seen = seen[(seen[code] != "") & (seen[label] != "")].sort_values(keys[0], kind="stable")
    latest = dict(zip(seen[code], seen[label], strict=True))
    # A code with two labels in one period is a code only within some outer level.
    local = set(seen[code][seen.duplicated(keys[:-1])])
    pairs = seen.drop_duplicates([code, label])
    shared = set(pairs[label][pairs.duplicated(label)])
    old = {
        text: latest[key]
        for key, text in zip(pairs[code], pairs[label], strict=True)
        if key not in local and text != latest[key]
    }
    if name == code:
        names = {key: f"{key} {text}" for key, text in latest.items() if key not in local}
        if old:
            notes.append(
                say(
                    "Codes that were renamed have their latest name: {changes}.",
                    changes=_changes(old),
                )
            )
        return relabelled(items[name], names | {"": UNNAMED})
    respelt = {
        text: new
        for text, new in old.items()
        if text not in shared
        and SequenceMatcher(None, words.fold(text), words.fold(new)).ratio() >= _RESPELT
    }
    if respelt:
        notes.append(
            say("One code spelt in two ways is one line: {changes}.", changes=_changes(respelt))
        )
    if renamed := {text: new for text, new in old.items() if text not in respelt}:
        notes.append(
            say(
                "Some codes changed their name, and each name is a line: {changes}. To join them, "
                "add up by “{column}”.",
                changes=_changes(renamed),
                column=code,
            )
        )
    if shared:
        notes.append(
            say(
                "Names with several codes are one line each: {names}. To part them, add up by "
                "“{column}”.",
                names=some_quoted(sorted(shared), 3),
                column=code,
            )
        )
    return relabelled(items[name], respelt | {"": UNNAMED})


def _changes(names: dict[str, str]) -> str:
    def change(old: str) -> str:
        return say_as("renamed", "“{old}” to “{new}”", old=old, new=names[old])

    return some_of(list(names), change, 3)
