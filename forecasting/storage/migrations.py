"""Turn the fields of an older format into those of the next. Released steps never change."""

import re
from collections import defaultdict
from collections.abc import Callable
from typing import Any

import numpy as np

from forecasting.core.arrays import Floats
from forecasting.core.periods import parse_code

Fields = dict[str, Any]

_RESERVED = ("Total revenue", "Total expenditure", "Total financing", "Balance")
_INTEREST = re.compile(
    r"(net |domestic |(?P<foreign>foreign |external ))?interest( payments)?", re.I
)
_PERIODS = 36  # the latest, on which a stored sum is compared with its parts
_TOLERANCE = 0.005
_AGREEING = 0.8  # of those periods: sources have slips


def _latest(line: Fields, like: Fields) -> Floats | None:
    """The line's figures in the last periods of `like`, if they have one frequency and unit."""
    per_year, start = parse_code(line["start"])
    like_per_year, like_start = parse_code(like["start"])
    if (per_year, line.get("unit")) != (like_per_year, like.get("unit")):
        return None
    figures = dict(enumerate(line["values"], start))
    periods = [p for p, value in enumerate(like["values"], like_start) if value is not None]
    return np.array([figures.get(period) or 0.0 for period in periods[-_PERIODS:]], float)


def _parts_of(total: Fields, free: list[Fields], lines: list[Fields]) -> list[Fields]:
    """The counted lines that add up to an uncounted one: a group, or a run next to it."""
    position = {line["name"]: at for at, line in enumerate(lines)}
    above = [line for line in free if position[line["name"]] < position[total["name"]]]
    below = free[len(above) :]
    by_group = defaultdict(list)
    for line in free:
        by_group[line.get("group")].append(line)
    candidates = [
        *(above[-count:] for count in range(2, len(above) + 1)),
        *(below[:count] for count in range(2, len(below) + 1)),
        *(members for members in (*by_group.values(), free) if len(members) > 1),
    ]
    figures = {line["name"]: _latest(line, total) for line in (total, *free)}
    target = figures[total["name"]]
    assert target is not None
    best, closest = [], np.inf
    for parts in candidates:
        values = [each for line in parts if (each := figures[line["name"]]) is not None]
        misses = np.abs(sum(values) - target)
        agrees = (misses <= _TOLERANCE * np.abs(target)).mean() >= _AGREEING and target.any()
        if len(values) == len(parts) and agrees and misses.sum() < closest:
            best, closest = parts, misses.sum()
    return best


def _link_sums(lines: list[Fields]) -> None:
    """Format 1 only kept sums out of totals. One that its parts add up to becomes their parent."""
    flows = [line for line in lines if line.get("nature", "flow") == "flow"]
    sums = [
        line for line in flows if not line.get("counted", True) and line.get("side") != "driver"
    ]
    for total in sorted(sums, key=lambda line: abs(line["values"][-1])):
        free = [
            line
            for line in flows
            if line.get("counted", True) and not line.get("within")
            if line.get("side") == total.get("side") and line["name"] not in _RESERVED
        ]
        if total["name"] != "Balance" and (parts := _parts_of(total, free, lines)):
            total["counted"] = True
            for part in parts:
                part["within"] = part["parent"] = total["name"]


def _groups(lines: list[Fields]) -> list[Fields]:
    """A label that was only the heading over a printed total gives way to that total."""
    members = defaultdict(list)
    for line in lines:
        if label := line.pop("group", "").strip():
            members[label, line.get("side")].append(line)
    totals = {line.get("within") for line in lines}
    taken = {line["name"] for line in lines} | set(_RESERVED)
    groups = []
    for (label, side), own in members.items():
        if label in totals or any(line["name"] in totals for line in own):
            continue
        name = label
        while name in taken:
            name += f" ({side or 'group'})"
        taken.add(name)
        parents = {line.get("within") for line in own}
        parent = parents.pop() if len(parents) == 1 else None
        groups.append({"name": name, "side": side, "parent": parent})
        for line in own:
            line["parent"] = name
    return groups


def _from_1(fields: Fields) -> Fields:
    """Groups and sums become a tree, GDP and prices roles, and frozen forecasts rounds."""
    lines = [dict(line) for line in fields.get("lines", ())]
    for line in lines:
        if line["name"] in _RESERVED and line.get("side") in ("revenue", "expenditure"):
            line["counted"] = False  # format 1 never counted these
        if line.get("side") == "expenditure" and (interest := _INTEREST.fullmatch(line["name"])):
            line |= {"role": "interest", "foreign": bool(interest["foreign"])}
        for role in ("prices", "gdp"):
            if fields.get(role) == line["name"]:
                line["role"] = role
    _link_sums(lines)
    official = []
    frozen = defaultdict(list)
    for row in fields.get("official", ()):
        if row.get("low") is None:
            official.append(row)
        else:
            frozen[row.get("forecaster", "official")].append(row | {"kind": "round"})
    return {name: value for name, value in fields.items() if name not in ("gdp", "prices")} | {
        "groups": _groups(lines),
        "lines": lines,
        "official": official,
        "rounds": [{"name": name, "figures": rows} for name, rows in frozen.items()],
    }


def _from_2(fields: Fields) -> Fields:
    """Lines gain their figures' sources, which are unknown. A scenario in which spending did not
    follow growth now goes by the project's setting, whose default has the same effect."""
    return fields | {
        "lines": [line | {"sources": []} for line in fields.get("lines", ())],
        "scenarios": [
            each | {"spending_follows": each.get("spending_follows") or None}
            for each in fields.get("scenarios", ())
        ],
    }


STEPS: dict[int, Callable[[Fields], Fields]] = {1: _from_1, 2: _from_2}
