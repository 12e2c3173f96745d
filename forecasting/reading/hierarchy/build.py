"""Work out the tree of a file's outturns: what is stated first, then what can be guessed."""

from dataclasses import dataclass, replace

from forecasting.core.phrases import say
from forecasting.reading.hierarchy import budget_roles, sides, totals
from forecasting.reading.hierarchy.headings import make_headings, name_headings
from forecasting.reading.hierarchy.nodes import MARKED, Node, in_order, nodes_of, quoted
from forecasting.reading.hierarchy.outline import link_outline
from forecasting.reading.hierarchy.panels import countries_of
from forecasting.reading.hierarchy.stated import apply_stated
from forecasting.reading.hierarchy.sums import link_sums
from forecasting.reading.meaning.assembly import STOCK_ROLES, FileSeries, GroupHeading
from forecasting.reading.options import Options
from forecasting.reading.tables.raw_series import RawSeries


@dataclass(frozen=True)
class Hierarchy:
    series: tuple[FileSeries, ...]  # in the order given, official forecasts among them
    headings: tuple[GroupHeading, ...]
    notes: tuple[str, ...]
    warnings: tuple[str, ...]


def _spread_left_out(nodes: list[Node]) -> None:
    """What stands under a row that is not counted is not counted either."""
    for node in nodes:
        if node.left_out and node.left_out != MARKED:
            for member in node.family():
                member.leave_out(node.left_out)


def _arrange(rows: list[Node], options: Options, warnings: list[str]) -> list[Node]:
    """Link the rows and give them sides and roles. Returns the headings."""
    guessing = options.sums != "ignore"
    parents_stated = any(row.fact("parent") for row in rows)
    headings = apply_stated(rows)
    nodes = [*rows, *headings]
    countries = countries_of(rows)
    rows_are_countries = any(row.label == country for row, country in countries.items())
    budget_roles.mark_sure_drivers(rows)
    if guessing:
        link_outline(rows, parents_stated)
        link_sums(nodes, {} if rows_are_countries else countries, parents_stated, warnings)
    budget_roles.mark_other_drivers(rows, options.side)
    if guessing and (not countries or options.side):
        totals.link_named_totals(nodes, warnings)
    sides.assign_sides(nodes, options.side, bool(countries), warnings)
    if guessing and not countries and not parents_stated:
        totals.leave_out_below_totals(nodes, warnings)
    _spread_left_out(nodes)
    sides.note_unsided(nodes, warnings)
    sides.subtract_repayments(nodes)
    if guessing and not rows_are_countries and not parents_stated:
        headings += make_headings(nodes)
    budget_roles.assign_budget_roles([*rows, *headings])
    return in_order(headings)


def _placed(item: FileSeries, node: Node) -> FileSeries:
    series = item.series
    stock = node.budget_role in STOCK_ROLES and not node.fact("nature")
    if stock or series.side != node.side:
        series = replace(series, side=node.side, nature="stock" if stock else series.nature)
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


def build_hierarchy(pairs: list[tuple[FileSeries, RawSeries]], options: Options) -> Hierarchy:
    outturns = [pair for pair in pairs if pair[0].role == "outturn"]
    warnings: list[str] = []
    rows = nodes_of(outturns) if outturns else []
    headings = _arrange(rows, options, warnings)
    name_headings(headings, {item.series.name for item, _ in pairs})
    by_name = {row.name: row for row in rows}
    placed = [
        _placed(item, by_name[item.series.name]) if item.series.name in by_name else item
        for item, _ in pairs
    ]
    left_out = [row for row in rows if row.left_out]
    notes = []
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
        warnings=tuple(warnings),
    )
