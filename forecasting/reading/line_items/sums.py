"""Add items up to a long table, with a row for each line, stage and period."""

import pandas as pd

from forecasting.core.errors import FiscastError
from forecasting.core.phrases import say, say_as
from forecasting.core.words import percent
from forecasting.reading.grids.grid import NO_CELLS, Cell, CellRange
from forecasting.reading.line_items import wording
from forecasting.reading.line_items.columns import AmountColumn, ItemColumns
from forecasting.reading.messages import as_written, some, some_of, some_quoted
from forecasting.reading.options import QuestionError

_MOST_LINES = 20_000
_ENCLOSING = {"top": "min", "left": "min", "bottom": "max", "right": "max", "used": "sum"}
_PART_YEAR = 0.8  # of the usual share of the budget executed, below which a year looks unfinished
_STAGE_NAMES = {
    "Actual": say_as("kind of figure", "Actual"),
    "Budget": say_as("kind of figure", "Budget"),
    "Revised budget": say_as("kind of figure", "Revised budget"),
}


def counted_amounts(amounts: list[AmountColumn], notes: list[str]) -> list[AmountColumn]:
    """One amount for each stage and period. Payments stand in where nothing is called executed."""
    stages = {amount.stage for amount in amounts}
    outturn = next((s for s in ("Actual", "Paid", None) if s in stages), "Actual")
    kept = [
        amount._replace(stage="Actual") if amount.stage == outturn else amount
        for amount in amounts
        if amount.stage in (outturn, "Budget", "Revised budget")
    ]
    if any(amount.period for amount in kept) and outturn is None:
        kept = [amount for amount in kept if amount.period or amount.stage != "Actual"]
    if not kept or len({amount[1:] for amount in kept}) < len(kept):
        raise QuestionError(
            say(
                "It is not clear which of {columns} to add up. Name it, as in --column "
                "“{column}=amount”, or set the others to ignore.",
                columns=some_quoted((a.column for a in amounts), 8),
                column=as_written(amounts[-1].column),
            ),
            "column",
        )
    read = {amount.column for amount in kept}
    if unread := [amount.column for amount in amounts if amount.column not in read]:
        notes.append(
            say("Amounts of other stages were not read: {columns}.", columns=some_quoted(unread))
        )
    return kept


def long_sums(
    items: pd.DataFrame, keys: dict[str, pd.Series], columns: ItemColumns, notes: list[str]
) -> pd.DataFrame:
    """The columns of `keys`, then `year`, `part`, `stage`, `value` and those of a `CellRange`."""
    by = keys | dict(zip(("year", "part"), (items[n] for n in columns.periods), strict=False))
    if columns.kind:
        by["stage"] = items[columns.kind]
    rows = items.index.to_series()
    filled = {f"rows of {a.column}": rows.where(items[a.column].notna()) for a in columns.amounts}
    grouped = items.assign(**filled).groupby(
        [column.rename(name) for name, column in by.items()], observed=True
    )
    pieces = []
    for amount in columns.amounts:
        sums = grouped[amount.column].sum(min_count=1).dropna()
        piece = sums.index.to_frame(index=False).astype(str).assign(value=sums.to_numpy())
        places = grouped[f"rows of {amount.column}"].agg(["min", "max", "count"]).dropna()
        piece[["top", "bottom", "used"]] = places.to_numpy(int)
        piece["left"] = piece["right"] = list(items).index(amount.column)
        if amount.period:
            piece["part" if columns.periods else "year"] = amount.period
        pieces.append(piece if columns.kind else piece.assign(stage=amount.stage))
    table = pd.concat(pieces, ignore_index=True)
    if columns.kind:
        kinds = [AmountColumn(kind, wording.stage_in(kind)) for kind in table["stage"].unique()]
        stages = {kind.column: kind.stage for kind in counted_amounts(kinds, notes)}
        table = table.assign(stage=table["stage"].map(stages)).dropna(subset="stage")
    table["part"] = table["part"].fillna("") if "part" in table else ""
    if (table["part"] != "").any():
        if yearly := list(table["stage"][table["part"] == ""].unique()):
            notes.append(
                say(
                    "Amounts with no month or quarter were left out: {stages}.",
                    stages=some_of(yearly, _STAGE_NAMES.__getitem__),
                )
            )
        table = table[table["part"] != ""]
    return _without_empty_periods(table, notes)


def _without_empty_periods(table: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    filled = (
        (table["value"] != 0)
        .groupby([table[n] for n in ("stage", "year", "part")])
        .transform("any")
    )
    empty = table[~filled & (table["stage"] == "Actual")]
    if len(empty):
        periods = list((empty["year"] + " " + empty["part"]).str.strip().unique())
        notes.append(
            say(
                "Nothing was executed in {periods}, which counts as missing, not zero.",
                periods=some(periods),
            )
        )
    table = table[filled]
    totals = table.pivot_table("value", "year", "stage", "sum")
    if {"Actual", "Budget"} <= set(totals):
        executed = (totals["Actual"] / totals["Budget"]).dropna()
        if len(executed) > 1 and executed.iloc[-1] < _PART_YEAR * executed.iloc[:-1].median():
            notes.append(
                say(
                    "Only {share} of the budget of {year} was executed. If that year is "
                    "unfinished, leave it out (--leave-out).",
                    share=percent(100 * executed.iloc[-1], 0),
                    year=str(executed.index[-1]),
                )
            )
    return table


def tree_rows(
    table: pd.DataFrame, levels: list[str], unit: str, complete: bool
) -> tuple[list[list[Cell]], list[CellRange]]:
    """Every level's sums, and their cells. In a `complete` list, a line with no items is zero."""
    found: list[tuple[list[Cell], CellRange]] = []
    two_sided = table["side"].nunique() > 1
    staged = set(table["stage"]) != {"Actual"}
    if (count := table.groupby(["side", *levels]).ngroups) > _MOST_LINES:
        raise FiscastError(
            say(
                "This grouping gives {lines} lines; the limit is {limit}. Add up by fewer or "
                "broader columns.",
                lines=int(count),
                limit=_MOST_LINES,
            )
        )
    on_both = table.groupby(levels[0])["side"].nunique() > 1
    # The outermost level is a heading; an inner one needs figures in order to name its parent.
    for depth in range(min(2, len(levels)), len(levels) + 1):
        lines = ["side", *levels[:depth]]
        grouped = table.groupby([*lines, "stage", "year", "part"], sort=False)
        ends = grouped.agg(_ENCLOSING)
        cells = dict(zip(ends.index, map(CellRange._make, ends.to_numpy().tolist()), strict=True))
        wide = grouped["value"].sum().unstack(["stage", "year", "part"])
        if complete:
            reported = wide.notna().groupby(level="side").transform("any")
            wide = wide.mask(wide.isna() & reported, 0.0)
        periods = list(wide.columns)
        for line, values in zip(wide.index, wide.to_numpy().tolist(), strict=True):
            side, *path = line
            if two_sided and on_both[path[0]]:
                path[0] = f"{path[0]} ({side})"
            name, parent = " | ".join(path), " | ".join(path[:-1])
            found += [
                (
                    [name, parent, side, unit, "yes", stage if staged else "", year, part, value],
                    cells.get((*line, stage, year, part), NO_CELLS),
                )
                for (stage, year, part), value in zip(periods, values, strict=True)
                if not pd.isna(value)
            ]
    found.sort(key=lambda each: (str(each[0][0]).split(" | "), each[0][6]))
    rows, ranges = zip(*found, strict=True)
    time = ["year", "month"] if (table["part"] != "").any() else ["period", ""]
    headings = ["series", "parent", "side", "unit", "counted", "role", *time, "value"]
    used = [at for at in range(len(headings)) if any(row[at] != "" for row in rows)]
    return [[row[at] for at in used] for row in [list[Cell](headings), *rows]], list(ranges)
