"""Tell outturns from the official forecasts that stand beside them."""

import re
from collections import Counter
from dataclasses import replace
from functools import lru_cache
from typing import Literal

from forecasting.core.periods import MONTHLY, Calendar
from forecasting.reading import vocabulary as words
from forecasting.reading.tables.period_labels import PeriodLabel, readings
from forecasting.reading.tables.raw_series import RawSeries

ColumnStatus = Literal["outturn", "official", "estimate", "derived"]
_PUBLISHED = re.compile("as of|.*publi.*")  # of the headings that may date a forecast
_ROLES: dict[ColumnStatus, re.Pattern[str]] = {
    "derived": words.DERIVED,
    "outturn": words.OUTTURN,
    "official": words.OFFICIAL,
    "estimate": words.ESTIMATE,
}


def role_in(text: str) -> ColumnStatus | None:
    return next(
        (role for role, pattern in _ROLES.items() if pattern.search(words.fold(text))), None
    )


def role_words(text: str) -> str:
    """The words of a text that say what kind of figure it is."""
    patterns = (words.QUALIFIER, *_ROLES.values())
    return " ".join(word for pattern in patterns for word in pattern.findall(words.fold(text)))


@lru_cache(maxsize=4096)
def is_role(text: str) -> bool:
    """Whether a label says only what kind of figure this is, as "Revised budget" does."""
    rest = words.fold(words.unmarked(text))
    for pattern in (*_ROLES.values(), words.QUALIFIER):
        rest = pattern.sub("", rest)
    return not re.search(r"\w", rest) and (role_in(text) is not None or "revised" in text.lower())


def _affix(label: str) -> tuple[str, str] | None:
    """Split `VAT (Budget)` or `Actual VAT` into the name and the role."""
    pieces = re.split(r"([\s_|:()\[\]/-]+)", label)
    for size in (3, 1):
        ends = len(pieces) - 2 if pieces[-1] == "" else len(pieces)
        for name, role in (
            (pieces[: ends - size], pieces[ends - size : ends]),
            (pieces[size:], pieces[:size]),
        ):
            if ends > size and is_role("".join(role)) and (base := "".join(name).strip(" _|:([/-")):
                return base, "".join(role)
    return None


def _split(raw: RawSeries) -> tuple[tuple[str, ...], str] | None:
    for at in reversed(range(len(raw.path))):
        if is_role(raw.path[at]):
            return raw.path[:at] + raw.path[at + 1 :], raw.path[at]
    affixed = _affix(raw.path[-1]) if role_in(raw.path[-1]) else None
    return ((*raw.path[:-1], affixed[0]), affixed[1]) if affixed else None


def vintage_of(label: str) -> PeriodLabel | None:
    """The date in a label such as "March 2021" or "Budget Nov 2022"."""
    period_label = next((s for key, s in readings(label).items() if key != "serial"), None)
    return (
        period_label
        if period_label and period_label.year and (period_label.per_year > 1 or period_label.words)
        else None
    )


def made_text(label: PeriodLabel) -> str:
    """A vintage known only by its quarter counts as made at that quarter's end."""
    month = label.part * (12 // label.per_year)
    return f"{label.year}-{month:02d}" + (f"-{label.day:02d}" if label.day else "")


def date_made(text: str, fiscal_start: int) -> str:
    """A vintage's label as a date. "Budget 2021" counts as made just before that year."""
    for season, month in {"spring": "Mar", "summer": "Jul", "autumn": "Nov", "fall": "Nov"}.items():
        text = re.sub(rf"(?i)\b{season}\b( statement)?", month, text)
    label = next(iter(readings(text).values()), None)
    if label is None or label.year is None:
        return text
    if label.per_year == 1 and label.words:
        return MONTHLY.code(Calendar(1, fiscal_start).first_month(label.year) - 1)
    return made_text(label)


def _drop_release_stamps(raw_series: list[RawSeries]) -> None:
    """A date of publication on figures that are mostly past is no forecast's date.

    The period in which it falls is an estimate, and only later ones were forecast.
    """
    stamps = {
        raw: stamp
        for raw in raw_series
        if "forecaster" not in raw.facts
        and any(_PUBLISHED.fullmatch(words.fold(heading)) for heading in raw.context)
        and (stamp := next(iter(readings(raw.facts.get("made", "")).values()), None))
    }
    leads = {
        raw: [s.period - stamp.period * s.per_year // stamp.per_year for s in raw.period_labels]
        for raw, stamp in stamps.items()
    }
    every = [lead for each in leads.values() for lead in each]
    figures = {(raw.path, label[:3]) for raw in stamps for label in raw.period_labels}
    if len(figures) < len(every) or 2 * sum(lead < 0 for lead in every) <= len(every):
        return  # several vintages, or a forecast with a little history
    for raw, each in leads.items():
        past = replace(raw, period_labels=[], cells=[], places=[], facts=dict(raw.facts))
        ahead = replace(raw, period_labels=[], cells=[], places=[])
        for lead, label, cell, place in zip(
            each, raw.period_labels, raw.cells, raw.places, strict=True
        ):
            said = label.words or ("" if lead else "estimate")
            (ahead if lead > 0 else past).add(label._replace(words=said), cell, place)
        if past.cells:
            del past.facts["made"]
            vars(raw).update(vars(past))  # in place, as other series may stand under it
            raw_series += [ahead] if ahead.cells else []


def assign_roles(raw_series: list[RawSeries], title: str) -> None:
    """Move labels such as "Budget" from each path to the facts `label` and `role`.

    A word counts as a role only where the same series also appears in another, so that a
    department called "Budget" stays a series.
    """
    _drop_release_stamps(raw_series)
    dated = [raw for raw in raw_series if vintage_of(raw.path[-1])]
    for raw in dated if len(dated) > 1 else ():
        raw.facts |= {"label": raw.path[-1], "role": "official"}
        raw.facts["made"] = raw.path[-1]
        raw.path = raw.path[:-1]
        raw.keep = raw.keep - 1
    splits = {raw: _split(raw) for raw in raw_series if "role" not in raw.facts}
    bases = Counter(
        (splits.get(raw) or (raw.path,))[0]
        for raw in {(t.path, t.facts.get("label")): t for t in raw_series}.values()
    )
    paired = {raw: split for raw, split in splits.items() if split and bases[split[0]] > 1}
    labels = {label for _, label in paired.values()}
    with_outturn = {path for path, label in paired.values() if role_in(label) == "outturn"}
    for raw, split in splits.items():
        if split and (
            raw in paired
            or split[1] in labels
            or (split[1] in raw.path[1:] and split[1] == raw.path[-1])
        ):
            role = role_in(split[1]) or "official"
            if role == "estimate" and split[0] in with_outturn and _overlaps(raw, paired, split[0]):
                role = "official"
            raw.facts |= {"label": split[1], "role": role}
            raw.keep -= len(raw.path) - len(split[0]) if split[1] in raw.path[-raw.keep :] else 0
            raw.path = split[0]
    for raw in raw_series:
        if "made" in raw.facts or "forecaster" in raw.facts:
            raw.facts.setdefault("role", "official")
        if not raw.path:
            raw.path = (title,)
            raw.facts["bare"] = "yes"
        raw.keep = max(raw.keep, 1)


def _overlaps(
    raw: RawSeries, paired: dict[RawSeries, tuple[tuple[str, ...], str]], path: tuple[str, ...]
) -> bool:
    """An estimate beside an outturn for the same period was a forecast of it."""
    periods = {period_label[:3] for period_label in raw.period_labels}
    return any(
        base == path
        and role_in(label) == "outturn"
        and periods & {s[:3] for s in other.period_labels}
        for other, (base, label) in paired.items()
    )
