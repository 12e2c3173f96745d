"""What a plan says of one line of a file. Whatever it leaves unsaid is left to the rules."""

from collections.abc import Iterable
from typing import Any, Literal, get_args

from forecasting.core.errors import unknown
from forecasting.core.roles import DRIVER_ROLES, LINE_ROLES, Role
from forecasting.core.series import Nature, Side
from forecasting.core.validated import Record

# How the printed figures stand to those that are kept.
Printing = Literal["as-printed", "negative", "annual-rate", "inflation", "previous-year-100"]
_UNDER = "under:"


class LinePlan(Record):
    """`parent` is blank at the top of a side. A line that is not `kept` is skipped."""

    name: str
    kept: bool | None = None
    parent: str | None = None
    side: Side | Literal["none"] | None = None
    role: Role | Literal["none"] | None = None
    nature: Nature | None = None
    counted: bool | None = None
    subtracted: bool | None = None
    printing: Printing | None = None

    @classmethod
    def parsed(cls, text: str) -> "LinePlan":
        """From `NAME=USE`."""
        name, under, parent = text.partition(f"={_UNDER}")
        if under:
            return cls(name=name.strip(), parent=parent.strip())
        name, _, use = text.rpartition("=")
        if (said := USES.get(use.strip().lower())) is None:
            raise unknown("A line cannot be “{name}”.", use, [*USES, f"{_UNDER}PARENT"])
        return cls(name=name.strip(), **said)

    @property
    def stated(self) -> dict[str, Any]:
        return self.model_dump(exclude_none=True, exclude={"name"})

    def __str__(self) -> str:
        stated = self.stated
        exact = [use for use, said in USES.items() if said == stated]
        uses = exact or [use for use, said in USES.items() if said.items() <= stated.items()]
        uses += [_UNDER + self.parent] if self.parent else []
        return f"{self.name}={', '.join(uses)}"


_SIDES_OF_ROLES = {"grants": "revenue"} | dict.fromkeys(DRIVER_ROLES, "driver")
USES: dict[str, dict[str, Any]] = {
    **{side: {"side": side, "counted": True} for side in get_args(Side)},
    **{
        role: {"role": role, "side": _SIDES_OF_ROLES.get(role, "expenditure")}
        for role in (*LINE_ROLES, *DRIVER_ROLES)
    },
    "no-role": {"role": "none"},
    "memo": {"counted": False},
    "counted": {"counted": True},
    "subtracted": {"subtracted": True},
    "added": {"subtracted": False},
    "top": {"parent": ""},
    **{nature: {"nature": nature} for nature in get_args(Nature)},
    **{printing: {"printing": printing} for printing in get_args(Printing)},
    "ignore": {"kept": False},
}


def merged(plans: Iterable[LinePlan]) -> dict[str, LinePlan]:
    """One plan for each name. A later statement overrules an earlier one."""
    by_name: dict[str, LinePlan] = {}
    for plan in plans:
        earlier = by_name.get(plan.name)
        by_name[plan.name] = earlier.model_copy(update=plan.stated) if earlier else plan
    return by_name
