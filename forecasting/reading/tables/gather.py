"""Gather the cells of one block of a sheet into raw series."""

from collections import Counter

from forecasting.core.phrases import say, template
from forecasting.reading import vocabulary as words
from forecasting.reading.grids.grid import Unreadable
from forecasting.reading.meaning.roles import is_role, role_in
from forecasting.reading.messages import some_of, some_quoted, with_text
from forecasting.reading.tables import headings, period_heads
from forecasting.reading.tables.amounts import is_amount
from forecasting.reading.tables.axis import Axis, names_time
from forecasting.reading.tables.fact_columns import identifies_rows, names_code
from forecasting.reading.tables.headings import numbers_columns
from forecasting.reading.tables.period_labels import PeriodLabel, readings, year_in
from forecasting.reading.tables.raw_series import RawSeries, SheetTable
from forecasting.reading.tables.row_labels import RowLabels
from forecasting.reading.tables.stated_checks import check_periods
from forecasting.reading.tables.view import OrientedGrid

Kinds = dict[int, bool | None]  # by column: figures, text, or nothing
# Read even if all their cells look like marks for a missing figure, as "x" does.
_TEXT_COLUMNS = ("series", "parent", "group", "subtracted")
_ROWS_SAMPLED = 5000  # enough to tell codes from figures


def _timed(raw: RawSeries) -> tuple[tuple[str, ...], PeriodLabel | None]:
    """A raw series' path without a month or quarter, which then completes each row's year."""
    for at, part in reversed(list(enumerate(raw.path))):
        label = readings(part).get("")
        if label and label.year is None:
            return raw.path[:at] + raw.path[at + 1 :], label
    return raw.path, None


def _is_label(heading: str) -> bool:
    """Whether a column with this heading describes its row, even if it holds numbers."""
    return names_code(heading) or words.column_meaning(heading) not in (None, "value")


class Gatherer:
    def __init__(self, view: OrientedGrid, table: SheetTable, several_blocks: bool) -> None:
        self.view = view
        self.table = table
        self.several_blocks = several_blocks
        self.blocks: list[tuple[list[str], list[RawSeries]]] = []  # with the texts that head them
        self.first_heads: dict[int, RawSeries] = {}
        self.raw_series: dict[tuple[object, ...], RawSeries] = {}

    def section(self, axis: Axis, lines: range, above: range, rows: list[int]) -> None:
        view = self.view
        check_periods(view, axis)
        stated_rows = view.stated.heading_rows
        ignored = view.used_as("ignore")
        if view.across:
            rows = [row for row in rows if row not in view.used_as("ignore", "label", "kind")]
            if not rows:
                return
        elif stated_rows and stated_rows.start in above:
            above = stated_rows
        kinds = {at: view.holds_figures(at, rows) for at in lines if at not in axis.columns}
        if view.across:
            figures = self._figure_rows(axis, kinds, rows)
        else:
            figures, texts = self._down(axis, kinds, above)
        if not figures:
            return
        if self.several_blocks:
            self._date_block(axis, above, rows)
        if view.across:
            rows = period_heads.without_comparisons(view, axis, rows, figures, self.table)
            period_heads.mark_kinds(view, axis, rows)
            period_heads.name_unknown_kinds(view, axis, self.table)
            texts = self._heading_rows(axis, kinds, rows, figures[0])
            labelled = [at for at in lines if self.several_blocks or at in kinds]
            labelled = [at for at in labelled if at not in texts]
            beside = list(above)
            if not any(view.text(at, row) for at in figures[:50] for row in above):
                after = range(rows[-1] + 1, min(rows[-1] + 2, len(view.columns[0])))
                beside = [r for r in after if not is_amount(view.columns[figures[0]][r])]
            beside = sorted({*beside, *view.used_as("label", "kind")} - set(ignored))
            labelled = [at for at in labelled if at >= stated_rows.stop]
            heads = headings.indented(view, beside, labelled, figures, rows, max(axis.columns))
            stubs = [view.text(max(axis.columns), row) for row in beside]
        else:
            stubs = list(texts.values())
            spanned = [at for at in ignored if kinds.get(at)]  # they may hold a group's heading
            heads = self._stacked(axis, above, sorted([*figures, *spanned]))
            heads = {at: heads[at] for at in figures}
        corner = stubs if view.across else [view.text(axis.columns[0], row) for row in above]
        caption = words.caption_unit(corner[0]) if view.across and corner else ""
        unit = caption or words.unit_beside("\n".join(corner))
        self.table.corner_unit = self.table.corner_unit or unit
        labels = RowLabels(view, texts, rows, [axis.period_labels[row] for row in rows], figures[0])
        if labels.skipped:
            skipped = some_of(labels.skipped, lambda at: with_text(view.line_name(at), texts[at]))
            self.table.notes.append(
                say("Skipped, as text or not the value column: {places}.", places=skipped)
            )
        if axis.rests and len({axis.period_labels[row] for row in rows}) < len(rows):
            labels.add([axis.rests.get(row, "") for row in rows])
        for head in heads.values():
            head.context = tuple(filter(None, stubs))
        known = len(self.raw_series)
        self._gather(axis, rows, heads, labels)
        self._note_undated(axis, rows, figures, above)
        if view.across and self.several_blocks:
            over = [max(axis.columns), *period_heads.bands(view, axis, rows)]
            captions = [view.text(at, row) for at in over for row in above]
            self.blocks.append((captions, list(self.raw_series.values())[known:]))

    def title_blocks(self) -> None:
        """Where blocks repeat a line for the same period, each takes the title that is its own."""
        seen = Counter(
            key
            for _, block in self.blocks
            for key in {(raw.path[-1], s[:3]) for raw in block for s in raw.period_labels}
        )
        shared = Counter(text for captions, _ in self.blocks for text in set(captions))
        for captions, block in self.blocks:
            worded = [text for text in captions if text and not words.only_unit(text)]
            title = next((text for text in worded if shared[text] == 1), None)
            if title and all(seen[raw.path[-1], raw.period_labels[0][:3]] > 1 for raw in block):
                for raw in block:
                    raw.path = (title, *(p for p in raw.path[:-1] if p not in worded), raw.path[-1])
                    if raw.outline:
                        raw.outline = (title, *(p for p in raw.outline if p not in worded))

    def _date_block(self, axis: Axis, above: range, rows: list[int]) -> None:
        """Months with no year take it from their own block's title."""
        view = self.view
        top = min(axis.columns)
        lines = range(top, max(top - 4, -1), -1) if view.across else [top]
        texts = (view.text(at, row) for at in lines for row in reversed(above[-4:] or [0]))
        if year := next(filter(None, map(year_in, texts)), None):
            for row in rows:
                if axis.period_labels[row].year is None:
                    axis.period_labels[row] = axis.period_labels[row]._replace(
                        year=year.year, fiscal=year.fiscal, split=year.split
                    )

    def _figure_rows(self, axis: Axis, kinds: Kinds, rows: list[int]) -> list[int]:
        figures = [at for at, kind in kinds.items() if kind and at > max(axis.columns)]
        figures = [at for at in figures if at >= self.view.stated.heading_rows.stop]
        if figures and numbers_columns(
            [t for row in range(rows[-1] + 1) if (t := self.view.text(figures[0], row))]
        ):
            del figures[0]
        if len(figures) > 1 and period_heads.repeats_years(self.view, axis, figures[0], rows):
            del figures[0]
        return figures

    def _heading_rows(self, axis: Axis, kinds: Kinds, rows: list[int], stop: int) -> dict[int, str]:
        """The rows of headings that set columns of the same period apart."""
        repeated = len({axis.period_labels[row][:3] for row in rows}) < len(rows)
        texts = {}
        for at in range(max(min(axis.columns) - 1, 0), stop):
            said = {self.view.text(at, row) for row in rows} - {""}
            if stated_rows := self.view.stated.heading_rows:
                heads = at in stated_rows and kinds.get(at) is not None
            else:
                heads = kinds.get(at) is False
            if heads and (said or stated_rows) and (repeated or all(map(is_role, said))):
                texts[at] = ""
        return texts

    def _down(self, axis: Axis, kinds: Kinds, above: range) -> tuple[list[int], dict[int, str]]:
        """Columns of figures, and the headings of the columns that describe them."""
        view = self.view
        uses = view.stated.uses
        kinds = {at: kind for at, kind in kinds.items() if uses.get(at) != "ignore"}
        named = {
            at: next(filter(None, (self.view.text(at, r) for r in reversed(above))), "")
            for at in kinds
        }
        amounts = [at for at in view.used_as("amount") if at in kinds]
        labels = {at: named[at] for at in view.used_as("label", "kind") if at in kinds}
        kinds = {at: kind for at, kind in kinds.items() if at not in uses}
        meanings = {at: words.column_meaning(name) for at, name in named.items()}
        if timely := [
            at for at in kinds if names_time(named[at]) and not words.PERCENT.search(named[at])
        ]:
            self.table.notes.append(
                say(
                    "Skipped, as they repeat the date: {columns}.",
                    columns=some_quoted(named[at] for at in timely),
                )
            )
            kinds = {at: kind for at, kind in kinds.items() if at not in timely}
        figures = [at for at in kinds if meanings[at] == "value"]
        repeated = len(set(axis.period_labels.values())) < len(axis.period_labels)
        if len(figures) != 1 or not (
            repeated or "series" in meanings.values() or False in kinds.values()
        ):
            numbering = [at for at in kinds if not named[at] and at < min(axis.columns)]
            figures = [
                at for at in kinds if kinds[at] and not _is_label(named[at]) and at not in numbering
            ]
            rows = [row for row in axis.period_labels if row >= above.stop]
            if repeated and (codes := self._codes(rows, figures, kinds, named)):
                figures = [at for at in figures if at not in codes]
                self.table.notes.append(
                    say(
                        "Read as codes, not as figures: {columns}.",
                        columns=some_quoted(named[at] for at in codes),
                    )
                )
        if empty := [
            named[at] for at in kinds if kinds[at] is None and named[at] and not meanings[at]
        ]:
            self.table.notes.append(
                say("Skipped, as they hold no figures: {columns}.", columns=some_quoted(empty))
            )
        others = [
            at
            for at in kinds
            if at not in figures and (kinds[at] is not None or meanings[at] in _TEXT_COLUMNS)
        ]
        labels |= {at: named[at] for at in others if named[at] or not kinds[at]}
        return sorted([*figures, *amounts]), dict(sorted(labels.items()))

    def _codes(
        self, rows: list[int], figures: list[int], kinds: Kinds, named: dict[int, str]
    ) -> list[int]:
        """The columns before the first real figures whose numbers only identify their rows."""
        view = self.view
        rows = rows[:_ROWS_SAMPLED]
        names = [[view.text(at, row) for row in rows] for at in kinds if kinds[at] is False]
        last = max([*figures, *view.used_as("amount")], default=0)
        codes = []
        for at in figures:
            measured = role_in(named[at]) or words.unit_in(named[at]) or words.side_in(named[at])
            texts = [view.text(at, row) for row in rows]
            if at == last or measured or not identifies_rows(texts, names):
                break
            codes.append(at)
        return codes

    def _stacked(self, axis: Axis, above: range, figures: list[int]) -> dict[int, RawSeries]:
        """Column headings; a later block that has only a title repeats those of the first."""
        heads = headings.stacked(self.view, above, figures, axis.columns[0])
        stubs = [text for row in above if (text := self.view.text(axis.columns[0], row))]
        stubs = [text for text in stubs if not names_time(text)]
        leaves = [head.path[-1] for head in heads.values()]
        if self.first_heads and all(
            leaf.startswith("Unlabelled") or words.only_unit(leaf) for leaf in leaves
        ):
            stubs += [leaf for leaf in leaves if words.only_unit(leaf)][:1]
            heads = {
                at: RawSeries(self.first_heads.get(at, head).path) for at, head in heads.items()
            }
        self.first_heads = self.first_heads or {
            at: RawSeries(head.path) for at, head in heads.items()
        }
        for head in heads.values():
            head.path = (*stubs[-2:], *head.path)
        return heads

    def _gather(
        self, axis: Axis, rows: list[int], heads: dict[int, RawSeries], labels: RowLabels
    ) -> None:
        view = self.view
        period_labels = [axis.period_labels[row] for row in rows]
        timed = {at: _timed(head) for at, head in heads.items()}
        parts = [
            part._replace(fiscal=period_labels[0].fiscal, split=period_labels[0].split)
            for _, part in timed.values()
            if part
        ]
        matrix = len(parts) > 1 and all(label.per_year == 1 for label in period_labels)
        self.table.runs.append(parts if matrix else period_labels)
        keys = labels.keys()
        made: dict[RawSeries | None, RawSeries] = {}
        for at, head in heads.items():
            path, part = timed[at] if matrix else (head.path, None)
            if matrix and part is None:
                self.table.notes.append(
                    say("Skipped, as it is no month or quarter: “{heading}”.", heading=path[-1])
                )
                continue
            column = view.columns[at]
            mine: dict[tuple[object, ...], RawSeries] = {}
            for i, row in enumerate(rows):
                if (cell := column[row]) == "":
                    continue
                if (raw := mine.get(keys[i])) is None:
                    origin = None if matrix else (at, rows[0])
                    raw = made[head] = mine[keys[i]] = self._raw_series(
                        head, path, labels, i, origin
                    )
                label = (
                    period_labels[i]._replace(
                        per_year=part.per_year,
                        part=part.part,
                        months=part.months,
                        closes=part.closes,
                    )
                    if part
                    else period_labels[i]
                )
                raw.add(label, cell, view.place(at, row))
        for each, raw in made.items():
            raw.parent = made.get(each.parent) if each else None

    def _raw_series(
        self, head: RawSeries, path: tuple[str, ...], labels: RowLabels, i: int, origin: object
    ) -> RawSeries:
        """The raw series for one row's labels under one heading."""
        own = tuple(filter(None, labels.labels[i]))
        if labels.used and not labels.labels[i][-1]:
            own = (*own, "Unlabelled")
        facts = head.facts | {name: texts[i] for name, texts in labels.facts.items() if texts[i]}
        if labels.indicator:
            facts["indicator"] = labels.indicator
        role = (labels.roles[i],) if labels.roles and labels.roles[i] else ()
        leaf = path[-1] if path else ""
        nameless = not leaf or (own and leaf.startswith("Unlabelled"))
        if nameless or (not self.view.across and words.column_meaning(leaf) == "value"):
            whole = own or tuple(self.table.titles[:1]) or path[-1:] or ("Series",)
            keep = len(own)
            facts = ({"unit": unit} if (unit := words.unit_in(leaf)) else {}) | facts
        elif own and is_role(leaf):
            whole = (*own, leaf)
            keep = len(own) + 1
        elif labels.constant or not own:
            whole = (*own, *path)
            keep = head.keep
        else:
            whole = (*path[:-1], *own, leaf)
            keep = len(own) + 1
        key = origin, whole, role, facts.get("made"), facts.get("forecaster")
        if key not in self.raw_series:
            self.raw_series[key] = RawSeries(
                path=(*whole, *role),
                keep=max(keep, 1) + len(role),
                verbatim=head.verbatim or labels.verbatim,
                facts=facts,
                outline=head.outline,
                context=head.context,
                sheet=self.view.grid.name,
            )
        return self.raw_series[key]

    def _note_undated(self, axis: Axis, rows: list[int], figures: list[int], above: range) -> None:
        view = self.view
        skipped = []
        later = [row for row in axis.period_labels if row > rows[-1]]
        first = rows[0] if view.across else max(min(rows[0] - 1, above.stop), 1)
        for row in range(first, later[0] if later else len(view.columns[0])):
            cells = (view.columns[at][row] for at in figures[:50])
            passed_over = (
                row in view.used_as("ignore", "label", "kind")
                if view.across
                else row < view.stated.heading_rows.stop
            )
            if (
                not passed_over
                and row not in axis.period_labels
                and any(is_amount(c) or isinstance(c, Unreadable) for c in cells)
            ):
                at = next((c for c in reversed(axis.columns) if view.text(c, row)), axis.columns[0])
                skipped.append((view.address(at, row), view.text(at, row)[:30]))
        if skipped:
            if view.across:
                text = template("Skipped columns that name no period: {cells}.")
            else:
                text = template("Skipped rows that name no period: {cells}.")
            self.table.notes.append(
                say(text, cells=some_of(skipped, lambda cell: with_text(*cell)))
            )
