"""Tell outturns from the official forecasts that stand beside them."""

import re
from collections import Counter
from functools import lru_cache
from typing import Literal

from forecasting.core.periods import MONTHLY, Calendar
from forecasting.reading import vocabulary as words
from forecasting.reading.tables.period_labels import PeriodLabel, readings
from forecasting.reading.tables.raw_series import RawSeries

ColumnStatus = Literal["outturn", "official", "estimate", "derived"]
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


def _split(track: RawSeries) -> tuple[tuple[str, ...], str] | None:
    for at in reversed(range(len(track.path))):
        if is_role(track.path[at]):
            return track.path[:at] + track.path[at + 1 :], track.path[at]
    affixed = _affix(track.path[-1]) if role_in(track.path[-1]) else None
    return ((*track.path[:-1], affixed[0]), affixed[1]) if affixed else None


def vintage_of(label: str) -> PeriodLabel | None:
    """The date in a label such as "March 2021" or "Budget Nov 2022"."""
    stamp = next((s for key, s in readings(label).items() if key != "serial"), None)
    return stamp if stamp and stamp.year and (stamp.per_year > 1 or stamp.words) else None


def made_text(stamp: PeriodLabel) -> str:
    """A vintage known only by its quarter counts as made at that quarter's end."""
    month = stamp.part * (12 // stamp.per_year)
    return f"{stamp.year}-{month:02d}" + (f"-{stamp.day:02d}" if stamp.day else "")


def date_made(text: str, fiscal_start: int) -> str:
    """A vintage's label as a date. "Budget 2021" counts as made just before that year."""
    for season, month in {"spring": "Mar", "summer": "Jul", "autumn": "Nov", "fall": "Nov"}.items():
        text = re.sub(rf"(?i)\b{season}\b( statement)?", month, text)
    stamp = next(iter(readings(text).values()), None)
    if stamp is None or stamp.year is None:
        return text
    if stamp.per_year == 1 and stamp.words:
        return MONTHLY.code(Calendar(1, fiscal_start).first_month(stamp.year) - 1)
    return made_text(stamp)


def assign_roles(tracks: list[RawSeries], title: str) -> None:
    """Move labels such as "Budget" from each path to the facts `label` and `role`.

    A word counts as a role only where the same series also appears in another, so that a
    department called "Budget" stays a series.
    """
    dated = [track for track in tracks if vintage_of(track.path[-1])]
    for track in dated if len(dated) > 1 else ():
        track.facts |= {"label": track.path[-1], "role": "official"}
        track.facts["made"] = track.path[-1]
        track.path = track.path[:-1]
        track.keep = track.keep - 1
    splits = {track: _split(track) for track in tracks if "role" not in track.facts}
    bases = Counter(
        (splits.get(track) or (track.path,))[0]
        for track in {(t.path, t.facts.get("label")): t for t in tracks}.values()
    )
    paired = {track: split for track, split in splits.items() if split and bases[split[0]] > 1}
    labels = {label for _, label in paired.values()}
    with_outturn = {path for path, label in paired.values() if role_in(label) == "outturn"}
    for track, split in splits.items():
        if split and (
            track in paired
            or split[1] in labels
            or (split[1] in track.path[1:] and split[1] == track.path[-1])
        ):
            role = role_in(split[1]) or "official"
            if (
                role == "estimate"
                and split[0] in with_outturn
                and _overlaps(track, paired, split[0])
            ):
                role = "official"
            track.facts |= {"label": split[1], "role": role}
            track.keep -= (
                len(track.path) - len(split[0]) if split[1] in track.path[-track.keep :] else 0
            )
            track.path = split[0]
    for track in tracks:
        if "made" in track.facts or "forecaster" in track.facts:
            track.facts.setdefault("role", "official")
        if not track.path:
            track.path = (title,)
            track.facts["bare"] = "yes"
        track.keep = max(track.keep, 1)


def _overlaps(
    track: RawSeries, paired: dict[RawSeries, tuple[tuple[str, ...], str]], path: tuple[str, ...]
) -> bool:
    """An estimate beside an outturn for the same period was a forecast of it."""
    periods = {stamp[:3] for stamp in track.stamps}
    return any(
        base == path and role_in(label) == "outturn" and periods & {s[:3] for s in other.stamps}
        for other, (base, label) in paired.items()
    )
