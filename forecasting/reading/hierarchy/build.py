"""The tree of a file's outturns: rules propose, the file's sums judge, and a plan overrules."""

from dataclasses import dataclass, replace

from forecasting.core.phrases import say
from forecasting.reading.hierarchy import (
    budget_roles,
    judge,
    planned,
    printing,
    repeats,
    sides,
    standards,
    totals,
)
from forecasting.reading.hierarchy.headings import make_headings, name_headings
from forecasting.reading.hierarchy.nodes import MARKED, Node, in_order, nodes_of, quoted
from forecasting.reading.hierarchy.outline import link_outline
from forecasting.reading.hierarchy.panels import countries_of
from forecasting.reading.hierarchy.stated import apply_stated
from forecasting.reading.hierarchy.sums import link_sums
from forecasting.reading.line_plans import LinePlan, merged
from forecasting.reading.meaning.assembly import FileSeries, GroupHeading
from forecasting.reading.options import Options
from forecasting.reading.questions import Question
from forecasting.reading.tables.raw_series import RawSeries


@dataclass(frozen=True)
class Hierarchy:
    series: tuple[FileSeries, ...]  # in the order given, official forecasts among them
    headings: tuple[GroupHeading, ...]
    notes: tuple[str, ...]
    questions: tuple[Question, ...]
    plans: tuple[LinePlan, ...]
    balance: str  # the row that is the overall balance, if one is printed


def _spread_left_out(nodes: list[Node]) -> None:
    """What stands under a row that is not counted is not counted either."""
    for node in nodes:
        if node.left_out and node.left_out != MARKED:
            for member in node.family():
                member.leave_out(node.left_out)


def _propose(
    nodes: list[Node], options: Options, is_download: bool, questions: list[Question]
) -> None:
    """Link the rows and give them sides."""
    rows = [node for node in nodes if node.series is not None]
    guessing = options.sums != "ignore"
    parents_stated = any(row.fact("parent") for row in rows)
    countries = countries_of(rows)
    rows_are_countries = any(row.label == country for row, country in countries.items())
    placed = [] if countries else standards.place_standard_rows(rows, is_download, not guessing)
    nodes, rows = ([n for n in each if n not in placed] for each in (nodes, rows))
    budget_roles.mark_sure_drivers(rows)
    if guessing:
        link_outline(rows, parents_stated)
        link_sums(nodes, {} if rows_are_countries else countries, parents_stated, questions)
    budget_roles.mark_other_drivers(rows, options.side)
    if guessing and (not countries or options.side):
        totals.link_named_totals(nodes, questions)
    sides.assign_sides(nodes, options.side, bool(countries), questions)
    if guessing and not countries and not parents_stated:
        totals.leave_out_below_totals(nodes)
        standards.side_by_standard_names(rows)
    standards.keep_inside_totals(nodes, placed)


def _arrange(
    rows: list[Node],
    options: Options,
    is_download: bool,
    notes: list[str],
    questions: list[Question],
) -> tuple[list[Node], Node | None]:
    """Returns the headings, and the printed balance."""
    headings = apply_stated(rows)
    nodes = [*rows, *headings]
    _propose(nodes, options, is_download, questions)
    countries = countries_of(rows)
    is_guessed = options.sums != "ignore" and not any(row.fact("parent") for row in rows)
    balance = None
    if options.sums != "ignore" and not countries:
        judge.turn_negative_sides(nodes, questions)
    if is_guessed and not countries:
        judge.mend_totals(nodes, notes)
        repeats.leave_out_other_frequencies(nodes, questions)
        repeats.leave_out_second_totals(nodes, questions)
        balance = judge.reconcile_balance(nodes, notes, questions)
        if balance is None:
            totals.ask_about_memos(nodes, questions)
            repeats.leave_out_wider_totals(nodes, questions)
        judge.ask_about_excess(nodes, questions)
    _spread_left_out(nodes)
    sides.note_unsided(nodes, questions)
    sides.subtract_repayments(nodes)
    if is_guessed and not any(row.label == country for row, country in countries.items()):
        headings += make_headings(nodes)
    budget_roles.assign_budget_roles([*rows, *headings], questions)
    if options.sums != "ignore":
        budget_roles.ask_about_debt(rows, questions)
    printing.check_figures(rows, questions)
    return in_order(headings), balance


def _placed(item: FileSeries, node: Node) -> FileSeries:
    series = item.series
    if (series.side, series.nature) != (node.side, node.kept_nature):
        series = replace(series, side=node.side, nature=node.kept_nature)
    if node.budget_role == "gdp" and node.nature == "rate" and not series.unit:
        series = replace(series, unit="%")
    series = printing.as_kept(series, node.printing)
    if item.role != "outturn":
        return replace(item, series=series)
    return replace(
        item,
        series=series,
        parent=node.parent.name if node.parent else "",
        subtracted=node.subtracted,
        left_out=node.left_out,
        budget_role=node.budget_role,
    )


def build_hierarchy(
    pairs: list[tuple[FileSeries, RawSeries]], options: Options, is_download: bool
) -> Hierarchy:
    plans = merged(options.line)
    names = [item.series.name for item, _ in pairs]
    skipped = {name for name, plan in plans.items() if plan.kept is False}
    pairs = [pair for pair in pairs if pair[0].series.name not in skipped]
    outturns = [pair for pair in pairs if pair[0].role == "outturn"]
    notes: list[str] = []
    questions: list[Question] = []
    rows = nodes_of(outturns) if outturns else []
    if all(planned.is_complete(plans.get(row.name)) for row in rows):
        headings, balance = list[Node](), None
    else:
        headings, balance = _arrange(rows, options, is_download, notes, questions)
    name_headings(headings, set(names))
    headings += planned.apply_plans([*rows, *headings], plans)
    questions = [each for each in questions if not planned.is_answered(each, plans)]
    questions += planned.unmatched(plans, names + [node.name for node in headings])
    by_name = {row.name: row for row in rows}
    placed = [
        _placed(item, by_name[item.series.name]) if item.series.name in by_name else item
        for item, _ in pairs
    ]
    left_out = [row for row in rows if row.left_out]
    if left_out:
        notes.append(
            say(
                "Kept out of totals, so that nothing counts twice: {lines}.", lines=quoted(left_out)
            )
        )
    return Hierarchy(
        series=tuple(placed),
        headings=tuple(
            GroupHeading(node.name, node.parent.name if node.parent else "", node.side)
            for node in headings
        ),
        notes=tuple(notes),
        questions=tuple(questions),
        plans=(
            *map(planned.plan_of, [*rows, *headings]),
            *(plans[name] for name in sorted(skipped)),
        ),
        balance=balance.name if balance else "",
    )
