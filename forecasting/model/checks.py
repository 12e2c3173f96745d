"""What a reader should know about a budget's totals: how they were made, and their warnings."""

import math
from typing import TYPE_CHECKING

import numpy as np

from forecasting.core.amounts import amount
from forecasting.core.coverage import nil_filled
from forecasting.core.errors import FiscastError
from forecasting.core.phrases import FigureWarning, Phrase, say, say_counted, template
from forecasting.core.series import Series
from forecasting.core.units import comparable, conversion
from forecasting.core.words import joined
from forecasting.model.economy import gdp_for
from forecasting.model.lines import load_ranges
from forecasting.project.ledger import Ledger
from forecasting.project.printed_totals import compare, departures
from forecasting.project.structure import Structure
from forecasting.project.tree import BALANCE, ROOTS

if TYPE_CHECKING:
    from forecasting.model.results import Results

_ABOUT = 0.15  # of a side's total


def _late(structure: Structure) -> list[Series]:
    return [
        series
        for name, series in structure.leaves.items()
        if name in structure.ledger.tree.lines
        and not structure.ledger.has_ended(name)
        and series.end < series.calendar.last_complete(structure.last_month)
    ]


def headline_totals(ledger: Ledger) -> list[str]:
    """For each side, the largest of the printed totals that stand under no other."""
    tops: dict[object, str] = {}
    highest = [
        total
        for total in ledger.tree.printed
        if ledger.side(total) in ROOTS
        and ledger.tree.nodes[total].counted
        and not any(name in ledger.tree.printed for name in ledger.ancestors(total))
    ]
    for total in sorted(highest, key=lambda name: ledger.recorded(name).typical):
        tops[ledger.side(total)] = total
    return [tops[side] for side in ROOTS if side in tops]


def namesake_note(ledger: Ledger, name: str | None = None) -> Phrase:
    """Why a side's total is not the line of nearly the same name; with `name`, if it is either."""
    said = []
    for root in filter(ledger.is_parent, ROOTS.values()):
        parts = ledger.children(root)
        for twin in parts:
            others = sorted(parts.keys() - {twin})
            if twin.casefold() == root.casefold() and others and name in (None, root, twin):
                text = template(
                    "“{twin}” is the source's own figure. “{root}” also counts {names}, so the two differ."
                )
                said.append(say(text, twin=twin, root=root, names=others))
    return joined(said)


def tree_warnings(ledger: Ledger, name: str) -> list[FigureWarning]:
    """Printed totals at or under the node whose lines come to clearly more than they do."""
    warnings = []
    for total, _ in ledger.walk(name):
        if total in ledger.tree.printed and (comparison := compare(ledger, total)).is_exceeded:
            phrase = say(
                "The lines of “{total}” come to more than its printed figure. {gap} {suspect}",
                total=total,
                gap=comparison.latest_gap,
                suspect=comparison.suspect or say("Check for a row that is counted twice."),
            )
            warnings.append(FigureWarning("tree", total, phrase))
    return warnings


def unused_totals(ledger: Ledger) -> list[FigureWarning]:
    """A row that is kept out and is about as large as its side is probably that side's own total."""
    warnings = []
    for root in filter(ledger.is_parent, ROOTS.values()):
        try:
            ours = ledger.series(root).by_year().figures if len(ledger.series(root)) else {}
        except FiscastError:
            continue  # the totals say why they cannot be made
        if not ours or _is_printed_whole(ledger, root):
            continue
        year = max(ours)
        theirs = {
            name: conversion(line.unit, ledger.unit(root)) * line.series.by_year().at(year)
            for name, line in ledger.tree.lines.items()
            if line.side == ledger.side(root) and line.can_be_added and not line.counted
            if name not in ledger.tree.printed and comparable(line.unit, ledger.unit(root))
        }
        near = {n: v for n, v in theirs.items() if abs(v - ours[year]) < _ABOUT * abs(ours[year])}
        if near and not any(math.isclose(v, ours[year], rel_tol=1e-3) for v in near.values()):
            name = max(near, key=near.__getitem__)
            phrase = say(
                "{root} comes to {ours} in {year}, but “{name}”, which is kept out, is {theirs}. "
                "If "
                "that is the source's total, upload the file again so that its tree is read.",
                root=root,
                ours=amount(ours[year], ledger.unit(root)),
                year=ledger.calendar(root).yearly.label(year),
                name=name,
                theirs=amount(near[name], ledger.unit(root)),
            )
            warnings.append(FigureWarning("tree", name, phrase))
    return warnings


def _is_printed_whole(ledger: Ledger, root: str) -> bool:
    """Whether most of the side stands under one printed total."""
    whole = ledger.series(root).typical
    totals = (name for name in (root, *ledger.children(root)) if name in ledger.tree.printed)
    return any(ledger.series(name).typical > (1 - _ABOUT) * whole for name in totals)


def warnings(results: "Results") -> list[FigureWarning]:
    """Those of the lines, which every total above them shares, and those of the totals."""
    project, structure = results.document, results.structure
    lines = results.family(structure.totals[0]).lines
    load_ranges(list(lines.values()))
    own = [w for name, line in lines.items() if name not in results.failed for w in line.warnings]
    for root in structure.roots:
        own += tree_warnings(structure.ledger, root)
    own += unused_totals(structure.ledger)
    if unsided := [
        line.name
        for line in project.lines
        if line.side is None and line.counted and line.can_be_added and line.name != BALANCE
    ]:
        phrase = say(
            "The totals leave out lines that have no side: {names}. Give each a side, or keep it "
            "out of totals.",
            names=sorted(unsided),
        )
        own.append(FigureWarning("tree", unsided[0], phrase))
    for series in _late(structure):
        if series.calendar.per_year == 1:
            phrase = say(
                "“{name}” has no figure after {year}, so it is forecast from there and counted. "
                "If it has ended, give it a figure of 0 for the year after.",
                name=series.name,
                year=series.calendar.label(series.end),
            )
            own.append(FigureWarning("late", series.name, phrase))
    try:
        return own + list(gdp_for(project, results.calendar, structure.unit).warnings)
    except FiscastError:
        return own


def notes(results: "Results") -> list[Phrase]:
    """How the totals were made."""
    structure = results.structure
    ledger = structure.ledger
    lines = [series for name, series in structure.leaves.items() if name in ledger.tree.lines]
    filled = {s.name: nil_filled(s, s.periods, ended=False) for s in lines}
    groups = {
        template("Counted as nil before they start: {names}."): [
            s.name for s in lines if s.calendar.first_month(s.start) > structure.first_month
        ],
        template("Discontinued, and counted as nil since: {names}."): [
            s.name for s in lines if ledger.has_ended(s.name)
        ],
        template("Counted as nil in whole years without figures: {names}."): [
            s.name for s in lines if np.isnan(s.values).sum() > np.isnan(filled[s.name]).sum()
        ],
        template("Past totals are blank where these have a gap inside a year: {names}."): [
            s.name for s in lines if np.isnan(filled[s.name]).any()
        ],
        template("A gap in the current year was filled with an estimate for: {names}."): [
            s.name for s in lines if np.isnan(nil_filled(s, range(s.calendar.periods_of(results.targets.start)[0], s.end + 1), ended=False)).any()
        ],
        template("Their latest figures are not in yet, and were forecast: {names}."): [
            s.name for s in _late(structure) if s.calendar.per_year > 1
        ],
        template("Kept out of the totals: {names}."): [
            node.name for node in ledger.tree.nodes.values() if node.side in ROOTS and not node.counted
        ],
        template("In another scale, and converted for the totals: {names}."): [
            s.name for s in lines if abs(structure.weights[s.name]) != 1
        ],
    }  # fmt: skip
    said = [say(sentence, names=sorted(names)) for sentence, names in groups.items() if names]
    for root in structure.roots:
        if years := sorted(ledger.incomplete(root)):
            label = structure.calendar.yearly.label
            sentence = template(
                "{total} is blank for {years}, as large lines have no figures then."
            )
            span = map(label, dict.fromkeys([years[0], years[-1]]))
            said.append(say(sentence, total=root, years=joined(span, "–")))
    for total in headline_totals(ledger):
        said += departures(ledger, total)
    history = (structure.last_month - structure.first_month + 1) // 12
    if len(results.targets) > history:
        warning = say_counted(
            "The forecast runs further ahead than the {count} year of history, so treat its "
            "later years as an illustration.",
            "The forecast runs further ahead than the {count} years of history, so treat its "
            "later years as an illustration.",
            history,
        )
        said.insert(0, warning)
    return said
