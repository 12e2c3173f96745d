"""Carry a correction of the current law into its reform."""

from contextlib import suppress
from itertools import product
from typing import Any

from forecasting.core.errors import FiscastError
from forecasting.microsim.tax_law import Law, Provision

LawRows = tuple[Provision, ...]


def _counterparts(old: LawRows, edited: LawRows) -> dict[int, int]:
    """The place in `edited` of each old row that is still there. The most alike pair off first."""

    def likeness(pair: tuple[int, int]) -> tuple[int, bool, int]:
        one, other = old[pair[0]], edited[pair[1]]
        fields = type(one).model_fields
        same = [name for name, value in one if value == getattr(other, name)]
        stated = sum(getattr(one, name) != fields[name].default for name in same)
        return stated, next(iter(fields)) in same, -abs(pair[0] - pair[1])

    places: dict[int, int] = {}
    pairs = product(range(len(old)), range(len(edited)))
    for at, to in sorted(pairs, key=likeness, reverse=True):
        is_free = at not in places and to not in places.values()
        if is_free and (likeness((at, to))[0] or len(old) == len(edited)):
            places[at] = to
    return places


def _own(old: Provision | Law, proposed: Provision | Law) -> dict[str, Any]:
    return {name: value for name, value in proposed if value != getattr(old, name)}


def _rows(old: LawRows, new: LawRows, proposed: LawRows) -> LawRows:
    in_new = _counterparts(old, new)
    origins = {to: at for at, to in _counterparts(old, proposed).items()}
    rows = []
    for place, row in enumerate(proposed):
        at = origins.get(place)
        if at is not None and at in in_new:
            rows.append(new[in_new[at]].but(**_own(old[at], row)))
        elif at is None or row != old[at]:
            rows.append(row)
    for place, row in enumerate(new):
        if place not in in_new.values() and row not in rows:
            rows.insert(place, row)
    return tuple(rows)


def amended(reform: Law, old: Law, new: Law) -> Law:
    """The reform under the `new` law: only the figures in which it differed from `old` stay.

    A table that cannot be combined, as when brackets would overlap, stays as the reform has it.
    """
    own = _own(old, reform)
    law = new.but(**own)
    for name, part in own.items():
        if isinstance(part, tuple):
            with suppress(FiscastError):
                law = law.but(**{name: _rows(getattr(old, name), getattr(new, name), part)})
    return law
