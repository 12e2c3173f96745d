"""Read a file of line items as a small book of sums."""

import pandas as pd

from forecasting.core.errors import FiscastError
from forecasting.core.phrases import say, say_counted
from forecasting.core.words import joined
from forecasting.reading import vocabulary as words
from forecasting.reading.databases.selection import NONE_LEFT
from forecasting.reading.grids.archives import unpacked
from forecasting.reading.grids.books import Book
from forecasting.reading.grids.grid import Grid, nowhere, text_of
from forecasting.reading.grids.upload import Upload
from forecasting.reading.line_items import wording
from forecasting.reading.line_items.columns import ItemColumns, classify, find_column
from forecasting.reading.line_items.figures import in_months, read_amounts, relabelled
from forecasting.reading.line_items.grouping import choices_of, line_names
from forecasting.reading.line_items.source import DAMAGED, SAMPLE_ROWS, ItemFile, sources
from forecasting.reading.line_items.subtotals import subtotal_rows
from forecasting.reading.line_items.sums import counted_amounts, long_sums, tree_rows
from forecasting.reading.messages import as_written, in_quotes, no_such_value, some, some_quoted
from forecasting.reading.options import Choices, Options, QuestionError, by_column

_WIDEST = 200  # columns; a wider table has periods across and is not a list of items
_MANY_LABELS = 4  # describing columns, more than a printed table has
_SERIES_COLUMNS = ("series", "parent", "nature", "made", "counted")


def _are_items(source: ItemFile, columns: ItemColumns) -> bool:
    """Whether the rows are line items, without the user having said so."""
    for name in source.headings:
        if words.column_meaning(name) in _SERIES_COLUMNS:
            return False
        if wording.NEVER_SUMMED.search(words.fold(name)):
            return False
    rows = len(source.sample[source.headings[0]])
    long = rows > SAMPLE_ROWS / 2
    named_codes = sum(label is not None for label in columns.codes.values())
    stages = {amount.stage for amount in columns.amounts} - {None, "other"}
    if not columns.periods:
        return long and named_codes > 1
    if len(columns.amounts) > 1 and not stages and not any(a.period for a in columns.amounts):
        return long and named_codes > 1
    levels = sum(any(source.sample[name]) for name in columns.labels)
    keys = [source.sample[name] for name in [*columns.periods, *columns.describing]]
    repeated = len(set(zip(*keys, strict=True))) < rows / 2 and not columns.kind
    detailed = levels >= _MANY_LABELS or (levels > 1 and repeated)
    return named_codes > 1 or (detailed and (long or len(stages) > 1))


def _filtered(items: pd.DataFrame, columns: ItemColumns, options: Options) -> pd.DataFrame:
    wanted = pd.Series(True, items.index)
    for pairs, keep in ((options.keep, True), (options.leave_out, False)):
        for given, values in by_column(pairs).items():
            name = find_column(given, list(items))
            if any(amount.column == name for amount in columns.amounts):
                raise FiscastError(
                    say("“{column}” holds amounts. Pick rows by a label or a code.", column=name)
                )
            known = list(items[name].cat.categories)
            folded = set(map(words.fold, values))
            for value in values:
                if words.fold(value) not in map(words.fold, known):
                    raise no_such_value(name, value, known)
            wanted &= items[name].isin([v for v in known if words.fold(v) in folded]) == keep
    if not wanted.any():
        raise QuestionError(NONE_LEFT, "keep")
    return items if wanted.all() else items[wanted]


def _check_alike(
    items: pd.DataFrame, columns: ItemColumns, grouping: list[str], choices: Choices
) -> None:
    """Countries, indicators and units are never added together."""
    apart = [n for n in columns.describing if wording.NEVER_SUMMED.match(words.fold(n))]
    for name in [*apart, *columns.units]:
        is_indicator = words.fold(name).startswith("indica")
        if is_indicator and items.groupby(grouping[0], observed=True)[name].nunique().max() == 1:
            continue
        if len(values := [value for value in items[name].unique() if value]) > 1:
            raise QuestionError(
                say(
                    "The rows differ in “{column}” and cannot be added together. Pick one, as in "
                    "--keep “{column}={value}”.",
                    column=as_written(name),
                    value=as_written(values[0]),
                ),
                "keep",
                choices,
            )


def _sides(
    items: pd.DataFrame, columns: ItemColumns, titles: list[str], options: Options
) -> pd.Series:
    """From a column that names nothing but sides; else from a heading, a title or the file's name."""
    for name in columns.labels:
        values = [value for value in items[name].cat.categories if value]
        sides: dict[str, str] = {value: wording.side_in(value) or "" for value in values[:20]}
        if all(sides.values()) and len(set(sides.values())) > 1 and len(sides) == len(values):
            return relabelled(items[name], sides)
    side = options.side or next(filter(None, map(wording.side_in, titles)), None)
    if side is None and any(wording.FUNCTION.match(words.fold(name)) for name in columns.labels):
        side = "expenditure"
    return pd.Series(side or "", items.index, dtype="category")


def _summed(upload: Upload, source: ItemFile, columns: ItemColumns, options: Options) -> Grid:
    notes = source.notes
    complete = _are_items(source, columns)
    items = source.load([amount.column for amount in columns.amounts])
    for name in items.select_dtypes("category"):
        items[name] = relabelled(items[name], {v: text_of(v) for v in items[name].cat.categories})
    choices = choices_of(items, columns)
    grouping = [find_column(name, source.headings) for name in options.group_by or choices.grouping]
    grouping = list(dict.fromkeys(grouping))
    if not grouping or not set(grouping) <= set(columns.describing):
        raise QuestionError(
            say(
                "Add up by columns of labels or codes: {columns}.",
                columns=some_quoted(choices.values, 12),
            ),
            "group_by",
            choices,
        )
    items = _filtered(items, columns, options)
    _check_alike(items, columns, grouping, choices)
    columns.amounts = counted_amounts(columns.amounts, notes)
    amounts = [amount.column for amount in columns.amounts]
    read_amounts(items, amounts, options, notes)
    left_out = subtotal_rows(items, columns, amounts, notes)
    for name in columns.periods[:1]:
        if undated := ((items[name] == "") & ~left_out & items[amounts].notna().any(axis=1)).sum():
            notes.append(
                say_counted(
                    "Left out {count} row that has amounts but no “{column}”.",
                    "Left out {count} rows that have amounts but no “{column}”.",
                    undated,
                    column=name,
                )
            )
        items[name] = in_months(items[name], options, notes)
        left_out |= items[name] == ""
    items = items[~left_out] if left_out.any() else items
    titles = [*amounts, *source.titles, source.sheet, upload.name.rpartition(".")[0]]
    levels = {f"level {at}": line_names(items, n, columns, notes) for at, n in enumerate(grouping)}
    table = long_sums(
        items, levels | {"side": _sides(items, columns, titles, options)}, columns, notes
    )
    if table.empty:
        raise FiscastError(
            say(
                "“{file}” has no amounts to add up under {columns}.",
                file=upload.name,
                columns=some(amounts),
            )
        )
    stated = [str(value) for name in columns.units for value in items[name].unique()]
    unit = next(filter(None, map(words.unit_in, [" ".join(stated), *titles])), "")
    notes.insert(0, _summary(len(items), grouping, columns, options))
    if advised := [pair for pair in choices.advised_out if pair not in options.leave_out]:
        notes.append(
            say(
                "Transfers within government and financing may swell the totals. Consider leaving "
                "out (--leave-out) {filters}.",
                filters=some_quoted(advised, 3),
            )
        )
    rows, cells = tree_rows(table, list(levels), unit, complete)
    moved_from = (lambda row, _: cells[row - 1]) if source.has_addresses else nowhere
    return Grid(source.sheet, rows, notes=notes, choices=choices, moved_from=moved_from)


def _summary(count: int, grouping: list[str], columns: ItemColumns, options: Options) -> str:
    by, *inner = map(in_quotes, grouping)
    for name in inner:
        by = say("{outer_columns}, then {column}", outer_columns=by, column=name)
    summary = say_counted(
        "Added up {amounts} of {count} line item by {columns}.",
        "Added up {amounts} of {count} line items by {columns}.",
        count,
        amounts=some_quoted(amount.column for amount in columns.amounts),
        columns=by,
    )
    if options.group_by:
        return summary
    return joined([summary, say("To add them up by other columns, name those (--group-by).")])


def _is_database(source: ItemFile) -> bool:
    return any(words.fold(name).startswith("obs value") for name in source.headings)


def summed_items(upload: Upload, options: Options) -> Book | None:
    """None for a file that is not line items, which is then read as it stands."""
    try:
        upload = unpacked(upload)
    except DAMAGED:
        return None  # the ordinary reader says what is wrong with it
    for source in sources(upload, options):
        if _is_database(source):
            break
        if not (2 if options.group_by else 4) <= len(source.headings) <= _WIDEST:
            continue
        try:
            columns = classify(source, options)
        except FiscastError:
            if options.group_by:
                raise
            continue  # the columns that the user named may be those of an ordinary table
        timed = columns.periods or any(amount.period for amount in columns.amounts)
        if columns.amounts and timed and (options.group_by or _are_items(source, columns)):
            return _book_of(_summed(upload, source, columns, options), source.sheets)
    else:
        if options.group_by:
            raise QuestionError(
                say(
                    "“{file}” cannot be added up: that needs one sheet with a row of headings, "
                    "periods and amounts. Name the sheet (--sheet) or the columns (--column).",
                    file=upload.name,
                ),
                "column",
            )
    return None


def options_for_sums(options: Options) -> Options:
    """The options less those that describe the file of items, since the sums state their layout."""
    spent = {"group_by", "keep", "leave_out", "column", "heading_rows", "skip_rows", "periods"}
    return Options(**options.model_dump(exclude=spent) | {"sums": "ignore"})


def _book_of(grid: Grid, sheets: list[str]) -> Book:
    return Book(sheets, lambda name: grid if name == grid.name else Grid(name, []))
