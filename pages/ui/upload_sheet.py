"""The uploaded sheet, coloured by how it was read, where the user says what a part of it is."""

from typing import Any

import streamlit as st

from forecasting.api.dashboard.settings import stated
from forecasting.api.dashboard.uploads import Staged
from forecasting.core.phrases import tr
from forecasting.core.words import shown
from forecasting.reading.grids.grid import column_letters
from forecasting.views import sheet_marks, sheet_views, tree_views
from forecasting.views.sheet_views import READ_AS, ColouredSheet, Selection
from pages.ui import tree_editor, widgets

_ROW_HEIGHT, _MOST_ROWS_IN_VIEW = 24, 18
_SIGNS = {True: ":green[:material/check_circle:] ", False: ":red[:material/error:] ", None: ""}


def _selection(sheet: ColouredSheet, chosen: Any) -> Selection:
    places = {column_letters(at): at for at in range(sheet.width)}
    rows, letters = chosen.get("rows", []), chosen.get("columns", [])
    if not rows and not letters and (cells := chosen.get("cells")):
        rows, letters = zip(*cells, strict=True)
    return Selection(sorted(set(rows)), sorted({places[c] for c in letters if c in places}))


def _columns(sheet: ColouredSheet) -> dict[str, Any]:
    widths = sheet.widths
    return {
        name: st.column_config.TextColumn(title, width=widths[name], pinned=name == READ_AS)
        for name, title in sheet.titles.items()
    }


def _mark(staged: Staged, sheet: ColouredSheet, selection: Selection, key: str) -> None:
    if not selection:
        widgets.note(
            tr("If something was misread, select its cells, rows or columns, and say what it is.")
        )
        return
    offered = {shown(title): mark for title, mark in sheet_marks.marks(sheet, selection).items()}
    label = tr("Say what this is: {selection}", selection=sheet_marks.selected(sheet, selection))
    title = st.selectbox(
        widgets.plain(label), list(offered), None, key=f"mark-{key}", placeholder=tr("Choose")
    )
    if title:
        staged.answer(offered[title])
        st.rerun()


def _sheet(staged: Staged, sheet: ColouredSheet, key: str) -> None:
    if captions := sheet.cut_captions:
        st.caption(widgets.plain(" · ".join(captions)))
    if sheet.kinds:
        st.html(sheet.legend())
    event = st.dataframe(
        sheet.styled(),
        height=_ROW_HEIGHT * min(sheet.height, _MOST_ROWS_IN_VIEW) + 48,
        row_height=_ROW_HEIGHT,
        hide_index=False,
        column_config=_columns(sheet),
        key=f"sheet-{key}",
        on_select="rerun",
        selection_mode=["multi-row", "multi-column", "multi-cell"],
    )
    if sheet.is_cut:
        corner = f"{column_letters(sheet.width - 1)}{sheet.height}"
        widgets.note(tr("The sheet is shown as far as {cell}. The rest is read too.", cell=corner))
    _mark(staged, sheet, _selection(sheet, event.selection), key)


def _key_figures(key_figures: sheet_views.KeyFigures) -> None:
    widgets.note(tr("As read, for {year}", year=key_figures.year))
    for figure in key_figures.figures:
        with st.container(gap=None):
            st.markdown(widgets.plain(figure.title))
            widgets.finding(figure.ours)
            st.caption(_SIGNS[figure.agrees] + widgets.plain(figure.printed))


def show(staged: Staged, key: str) -> bool:
    """Returns whether the totals agree with all that the file prints."""
    reading = None if staged.unpicked else staged.reading
    draft = stated(staged.draft) if reading and staged.draft else None
    totals = sheet_views.key_figures(draft, reading.printed_balance) if reading and draft else None
    left, right = st.columns([3, 1], gap="medium") if totals else (st.container(), st.container())
    with left:
        if (grid := staged.cells) and grid.rows:
            _sheet(staged, ColouredSheet.read(grid, reading, draft), key)
        else:
            widgets.note(tr("No cells can be made out in this file."))
    if not (draft and staged.draft):
        return True
    if totals:
        with right:
            _key_figures(totals)
    tree_editor.verdicts(staged.draft)
    differs = totals and any(figure.agrees is False for figure in totals.figures)
    return not differs and all(holds for holds, _ in tree_views.verdicts(draft))
