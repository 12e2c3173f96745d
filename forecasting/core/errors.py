"""The errors that a user can act on. Each message names the place and the remedy."""

from collections.abc import Iterable
from difflib import get_close_matches


class FiscastError(ValueError):
    """Input that cannot be used as it stands."""


class UnsuitableError(FiscastError):
    """A method cannot run on this series."""


class FiscastWarning(UserWarning):
    """Something that the caller of the Python API should know about a result."""


def nearest(name: str, known: Iterable[str]) -> str | None:
    """The known name most like `name`, if any comes close."""
    folded = {item.casefold(): item for item in known}
    close = get_close_matches(name.casefold(), folded, n=1, cutoff=0.5)
    return folded[close[0]] if close else None


def unknown(what: str, name: str, known: Iterable[str]) -> FiscastError:
    """The error for a name that matches nothing, offering the nearest one."""
    names = list(known)
    close = nearest(name, names)
    listed = ", ".join(names[:30]) + (", …" if len(names) > 30 else "")
    remedy = f"Did you mean “{close}”?" if close else f"Choose from: {listed or 'none'}."
    return FiscastError(f"There is no {what} “{name}”. {remedy}")
