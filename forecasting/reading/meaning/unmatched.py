"""Rows of events or official forecasts whose series is no line of the project."""

from collections import Counter
from collections.abc import Collection, Iterable

from forecasting.core.errors import nearest
from forecasting.core.words import counted

_NAMES_LISTED = 20  # each costs a comparison with every line


def unmatched(names: Iterable[str], known: Collection[str]) -> str:
    """The names that are not known, each with its count of rows and the nearest line; or ""."""
    counts = Counter(name for name in names if name and name not in known)
    entries = []
    for name, count in list(counts.items())[:_NAMES_LISTED]:
        close = nearest(name, known)
        offer = f"; nearest: “{close}”" if close else ""
        entries.append(f"“{name}” ({counted(count, 'row')}{offer})")
    more = len(counts) - len(entries)
    return ", ".join(entries) + (f" and {more:,} more" if more else "")
