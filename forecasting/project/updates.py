"""Bring a file's figures into a project: new series and periods at once, revisions if approved."""

import math
from collections import Counter
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from forecasting.core.errors import FiscastError
from forecasting.core.official import OfficialForecast
from forecasting.core.phrases import say
from forecasting.core.roles import DRIVER_ROLES
from forecasting.core.series import Series
from forecasting.core.units import comparable, conversion
from forecasting.project.document import Document
from forecasting.project.edits import with_official
from forecasting.project.lines import Group, Line
from forecasting.project.regrouping import kept_apart
from forecasting.project.tree_edits import with_nodes
from forecasting.reading.figure_sources import TYPED
from forecasting.reading.hierarchy.budget_roles import says_foreign
from forecasting.reading.meaning.assembly import FileSeries
from forecasting.reading.meaning.official_files import official_in
from forecasting.reading.meaning.series_files import Reading


class Revised(NamedTuple):
    series: str
    period: int
    old: float
    new: float


@dataclass
class IncomingChanges:
    new_series: list[str] = field(default_factory=list)
    new_figures: int = 0
    same_figures: int = 0
    revised: list[Revised] = field(default_factory=list)
    other_units: list[str] = field(default_factory=list)
    brings_its_tree: bool = False
    earlier_file: str = ""  # the file that this one follows, if their lines differ
    lacking: list[str] = field(default_factory=list)  # lines of that file
    regrouped: dict[str, list[str]] = field(default_factory=dict)  # lines kept out, by side's total


def _as_stored(project: Document, series: Series) -> Series:
    """A file's series under the name, and in the scale, that it has in the project."""
    name = project.current_names.get(series.name, series.name)
    if name not in project.tree.lines:
        return series
    old = project.line(name).series
    if old.calendar.per_year != series.calendar.per_year:
        raise FiscastError(
            say(
                "“{name}” is {frequency} in the project but {file_frequency} in the file. "
                "Leave it out, or remove it from the project first.",
                name=name,
                frequency=old.calendar.frequency,
                file_frequency=series.calendar.frequency,
            )
        )
    if not comparable(series.unit, old.unit):
        return replace(series, name=name)
    values = series.values * conversion(series.unit, old.unit)
    return replace(series, name=name, values=values, unit=old.unit)


def _with_outlook(reading: Reading) -> list[FileSeries]:
    """A driver's projections continue its figures, as its outlook."""
    found = list(reading.found)
    drivers = {
        item.series.name: at
        for at, item in enumerate(found)
        if item.role == "outturn" and item.series.side == "driver"
    }
    for item in reading.found:
        at = drivers.get(item.series.name)
        if at is not None and item.role == "official" and item.label == "Projection":
            found[at] = found[at].continued_by(item)
    return [i for i in found if not (i.label == "Projection" and i.series.name in drivers)]


def document_of(name: str, reading: Reading) -> Document:
    """A file as a project of its own, which can be shown and edited before it is added."""
    found = _with_outlook(reading)
    outturns = {item.series.name: item for item in found if item.role == "outturn"}
    parents = {heading.name: heading.parent for heading in reading.headings}
    parents |= {each: item.parent for each, item in outturns.items()}

    def printed_total(item: FileSeries) -> str | None:
        above = item.parent
        while above and above not in outturns:
            above = parents[above]
        return None if item.left_out else above or None

    lines = [
        Line.holding(
            item.series,
            role=item.budget_role,
            foreign=item.budget_role == "interest" and says_foreign(item.series.name),
            parent=item.parent or None,
            within=printed_total(item),
            subtracted=item.subtracted,
            counted=not item.left_out,
            sources=item.sources,
        )
        for item in outturns.values()
    ]
    groups = [Group.of(name=h.name, side=h.side, parent=h.parent or None) for h in reading.headings]
    official = official_in(item for item in found if item.role == "official")
    if reading.grid.is_download:
        official = tuple(row.but(kind="projection") for row in official)
    return Document.of(name=name, lines=lines, groups=groups, official=official)


def _brings_its_tree(project: Document, incoming: Document) -> bool:
    """Whether the project has the file's lines as a flat list, with its totals merely kept out."""
    tree = project.tree
    totals = (_known_name(project, incoming.tree.lines[name]) for name in incoming.tree.printed)
    return any(
        n in tree.lines and not tree.lines[n].counted and n not in tree.printed for n in totals
    )


def _last_sheet(line: Line) -> tuple[str, str] | None:
    """The file and sheet that gave the latest of a line's figures."""
    ends = {
        run.periods.stop: (source.file, source.sheet)
        for source in line.sources
        if source.kind == "file"
        for run in source.unpacked()
    }
    return ends[max(ends)] if ends else None


def _note_shape(changes: IncomingChanges, project: Document, incoming: Document) -> None:
    """The earlier file is the one from which most of the lines that both have last came."""
    names = set(_known_names(project, incoming).values())
    sheets = {line.name: sheet for line in project.lines if (sheet := _last_sheet(line))}
    shared = Counter(sheet for name, sheet in sheets.items() if name in names)
    for earlier, _ in shared.most_common(1):
        changes.lacking = [n for n, sheet in sheets.items() if sheet == earlier and n not in names]
        if changes.lacking or changes.new_series:
            changes.earlier_file = earlier[0]


def compare(project: Document, incoming: Document) -> IncomingChanges:
    incoming, regrouped = kept_apart(project, incoming, _known_names(project, incoming))
    changes = IncomingChanges(
        brings_its_tree=_brings_its_tree(project, incoming), regrouped=regrouped
    )
    for line in incoming.lines:
        series = _as_stored(project, _by_known_name(project, line).series)
        if series.name not in project.tree.lines:
            changes.new_series.append(series.name)
            continue
        stored = project.line(series.name).series
        if not comparable(series.unit, stored.unit):
            changes.other_units.append(series.name)
        old = stored.figures
        for period, value in series.figures.items():
            if period not in old:
                changes.new_figures += 1
            elif not math.isclose(value, old[period], rel_tol=1e-12):
                changes.revised.append(Revised(series.name, period, old[period], value))
            else:
                changes.same_figures += 1
    if not regrouped:
        _note_shape(changes, project, incoming)
    return changes


def _known_name(project: Document, node: Line | Group) -> str:
    """The project's name for a file's line or group, which either side may have renamed."""
    for name in (node.name, *node.former_names):
        name = project.current_names.get(name, name)
        if name in project.tree.nodes:
            return name
    return node.name


def _known_names(project: Document, incoming: Document) -> dict[str, str]:
    return {name: _known_name(project, node) for name, node in incoming.tree.nodes.items()}


def _by_known_name(project: Document, line: Line) -> Line:
    name = _known_name(project, line)
    return line if name == line.name else line.but(name=name)


def updated(project: Document, incoming: Document, declined: Collection[Revised] = ()) -> Document:
    """Add a file's series and official forecasts. Tags, choices and the tree so far stay."""
    if not project.lines and not project.official:
        return project.but(lines=incoming.lines, groups=incoming.groups, official=incoming.official)
    incoming, _ = kept_apart(project, incoming, _known_names(project, incoming))
    names = _known_names(project, incoming)
    kept = {(revision.series, revision.period) for revision in declined}
    nodes = dict(project.tree.nodes)
    for node in incoming.tree.nodes.values():
        name = names[node.name]
        old = nodes.get(name)
        if isinstance(node, Line) and isinstance(old, Line):
            series = _as_stored(project, replace(node.series, name=name))
            taken = {p: value for p, value in series.figures.items() if (name, p) not in kept}
            nodes[name] = old.revised(old.series.figures | taken, taken, node.sources)
        elif old is None or isinstance(node, Line):
            links = {
                f: names.get(getattr(node, f)) for f in ("parent", "within") if hasattr(node, f)
            }
            if isinstance(node, Line) and node.role in DRIVER_ROLES and project.driver(node.role):
                links["role"] = None
            nodes[name] = node.but(name=name, **links)
    _adopt(nodes, project, incoming, names)
    for line in incoming.lines if _brings_its_tree(project, incoming) else ():
        links = {"parent": names.get(line.parent or ""), "within": names.get(line.within or "")}
        place = {name: getattr(line, name) for name in ("counted", "subtracted", "side")}
        nodes[names[line.name]] = nodes[names[line.name]].but(**links, **place)
    merged = with_nodes(project, nodes.values())
    return with_official(merged, _official_for(merged, incoming, names))


def _official_for(
    project: Document, incoming: Document, names: dict[str, str]
) -> Iterator[OfficialForecast]:
    """A file's forecasts change scale with its figures. Their kinds are guessed afresh."""
    for row in incoming.official:
        name = names.get(row.series, row.series)
        unit = row.unit
        if incoming.ledger.knows(row.series) and project.ledger.knows(name):
            own = incoming.ledger.unit(row.series)
            unit = own if comparable(own, project.ledger.unit(name)) else ""
        yield row.but(series=name, unit=unit, kind=None)


def _adopt(
    nodes: dict[str, Line | Group], project: Document, incoming: Document, names: dict[str, str]
) -> None:
    """A printed total that is new takes in the lines that the project has, or they would count twice."""
    for line in incoming.lines:
        old = nodes[names[line.name]]
        total = names.get(line.within or "")
        if total and total not in project.tree.lines and isinstance(old, Line):
            in_a_group = old.parent in project.tree.groups
            nodes[old.name] = old.but(
                within=total, parent=old.parent if in_a_group else names[line.parent or ""]
            )


def with_figures(project: Document, name: str, corrections: dict[int, float | None]) -> Document:
    """Correct, add or (with None) blank single figures."""
    line = project.line(name)
    figures = {p: v for p, v in (line.series.figures | corrections).items() if v is not None}
    changed = {p for p, value in corrections.items() if value != line.series.at(p)}
    line = line.revised(figures, changed, TYPED.over(changed & figures.keys()))
    return with_nodes(project, (project.tree.nodes | {name: line}).values())
