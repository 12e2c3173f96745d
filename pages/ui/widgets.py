"""Small pieces of screen. Users' text goes through `plain` or `html.escape`, never raw."""

import html
import re
import time
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from forecasting.api.dashboard.server import has_passcodes
from forecasting.core.errors import FiscastError
from forecasting.core.language import ENGLISH, current, speaking
from forecasting.core.phrases import tr
from forecasting.core.worded import unworded
from forecasting.core.words import NONE, number, shown
from forecasting.engine.batch import showing_progress
from forecasting.methods.compiling import explaining_waits
from forecasting.reading.grids.upload import Upload
from forecasting.views import plotly_charts, words
from forecasting.views.chart import Chart
from forecasting.views.downloads import csv_bytes, file_name
from forecasting.views.scaled_tables import scaled_table
from forecasting.views.scales import Scale
from forecasting.views.year_tables import YearTable
from pages.ui import browser

_WARNINGS_IN_VIEW = 2
_MOST_STYLED_CELLS = 20_000  # beyond this it takes seconds, and the browser writes the figures


def plain(text: object) -> str:
    """Text that Markdown shows as typed. A word joiner stops `:name:` from becoming an icon."""
    joined = re.sub(r":(?=\S)", ":\u2060", shown(text))
    return re.sub(r"([\\`*_{}\[\]<>()#+\-.!|$~&:=@])", r"\\\1", joined)


def answer(sentence: str) -> None:
    st.html(f'<p class="answer">{html.escape(shown(sentence))}</p>')


def finding(sentence: str) -> None:
    st.html(f'<p class="finding">{html.escape(shown(sentence))}</p>')


def note(text: str) -> None:
    if text:
        st.caption(plain(text))


def warning(text: object) -> None:
    st.warning(plain(text), icon=":material/warning:")


def warnings(items: Iterable[object]) -> None:
    """Warnings about a result, to stand right under it. Beyond the first few they are folded."""
    said = list(dict.fromkeys(map(str, items)))
    for text in said[:_WARNINGS_IN_VIEW]:
        warning(text)
    if rest := said[_WARNINGS_IN_VIEW:]:
        with st.expander(tr("More to check ({count})", count=len(rest)), icon=":material/warning:"):
            st.markdown("\n".join(f"- {plain(text)}" for text in rest))


def problem(error: object) -> None:
    st.error(plain(words.without_flags(shown(error))), icon=":material/block:")


@contextmanager
def problems() -> Iterator[None]:
    """Show bad input as a message, and carry on with the rest of the page."""
    try:
        yield
    except FiscastError as error:
        problem(error)


def link(page: str, label: str, icon: str = "arrow_forward", **asked: str) -> None:
    """`asked` goes in the address, such as the `section` to open."""
    st.page_link(
        f"pages/{page}.py", label=plain(label), icon=f":material/{icon}:", query_params=asked
    )


def guarded() -> bool:
    """Whether this server asks for a passcode."""
    return has_passcodes()


def needs(message: str, page: str, label: str) -> None:
    st.info(plain(message), icon=":material/info:")
    link(page, label)


def figures_row(items: Mapping[str, str]) -> None:
    for column, (label, value) in zip(st.columns(max(len(items), 3)), items.items(), strict=False):
        column.metric(plain(label), plain(value))


def chart(
    drawn: Chart,
    height: int = 380,
    key: str | None = None,
    type_size: int = 0,
    stretch: bool = False,
) -> None:
    """With `stretch`, it takes the height that is left in its container."""
    figure = plotly_charts.figure(drawn, height)
    if type_size:
        plotly_charts.enlarge(figure, type_size)
    st.plotly_chart(
        figure,
        config=plotly_charts.CONFIG,
        key=key,
        alt=plain(drawn.title),
        height="stretch" if stretch else "content",
    )


def charts(drawn: list[Chart], height: int = 320) -> None:
    for column, each in zip(st.columns(len(drawn) or 1), drawn, strict=False):
        with column:
            chart(each, height)


def table(frame: pd.DataFrame, decimals: int | None = None, **options: Any) -> None:
    """Streamlit's own formats have English marks, so other languages' figures are written here."""
    places = words.column_decimals(frame, decimals)
    content: Any = frame
    if current() == ENGLISH or frame.size > _MOST_STYLED_CELLS:
        style = "%,.{}f" if current() == ENGLISH else "localized"
        formats = {
            c: st.column_config.NumberColumn(format=style.format(n)) for c, n in places.items()
        }
    else:
        formats = {}
        writers = {column: partial(number, decimals=n) for column, n in places.items()}
        content = frame.reset_index(drop=True).style.format(writers, na_rep=NONE)
    columns = formats | options.pop("column_config", {})
    st.dataframe(content, hide_index=True, column_config=columns, placeholder=NONE, **options)


def amounts(frame: pd.DataFrame, scale: Scale | Sequence[Scale]) -> None:
    """A table of amounts in the view's scale, under its unit."""
    scaled = scaled_table(frame, scale)
    with st.container(gap="xxsmall"):
        note(scaled.caption)
        table(scaled.frame, scaled.decimals)


def year_table(years: YearTable) -> None:
    st.html(years.html())


def take_away(years: YearTable, title: str) -> None:
    """Buttons that copy and download a table."""
    browser.copy_button(tr("Copy for Excel"), years.cells())
    download_table(tr("Download"), years.frame, title)


@dataclass
class _Editing:
    number: int
    base: pd.DataFrame  # what the widget was started with
    seen: pd.DataFrame
    edited: pd.DataFrame
    outside_changes: int
    pending: bool = False


def editor(frame: pd.DataFrame, key: str, knock_on: bool = False, **options: Any) -> pd.DataFrame:
    """An editable table of saved things.

    It keeps its widget while `frame` only follows the user's edits, so that quick edits in a row
    are not lost, and starts afresh when `frame` changes for another reason, such as an undo.
    With `knock_on`, saving an edit may change other cells or the order of the rows. The table then
    starts afresh too, since its old cells would otherwise be taken for further edits.
    """
    state = st.session_state
    outside = state.get("outside_changes", 0)
    last = state.get(f"{key}:memory") or _Editing(0, frame, frame, frame, outside)
    unchanged = frame.equals(last.seen)
    followed = last.pending and outside == last.outside_changes and len(frame) == len(last.edited)
    if knock_on:
        followed = followed and frame.equals(last.edited)
    discarded, state[f"{key}:discarded"] = state.get(f"{key}:discarded"), state.get("discarded")
    is_kept = (unchanged or followed) and discarded == state.get("discarded")
    if f"{key}:{last.number}" not in state or not is_kept:
        last = _Editing(last.number + 1, frame, frame, frame, outside)
    if state["read_only"]:
        options |= {"disabled": True, "num_rows": "fixed"}
    edited = st.data_editor(
        last.base, key=f"{key}:{last.number}", hide_index=True, placeholder="", **options
    )
    edited = edited.reset_index(drop=True)
    pending = not edited.equals(last.edited) or (last.pending and unchanged)
    state[f"{key}:memory"] = _Editing(last.number, last.base, frame, edited, outside, pending)
    return edited


def text_cell(cell: object) -> str:
    return cell.strip() if isinstance(cell, str) else ""


def download(label: str, content: Callable[[], bytes], name: str, **options: Any) -> None:
    """Streamlit serves a download at an address that asks for no passcode, so a guarded server does not use it."""
    options["icon"] = ":material/download:"
    label, language = shown(label), current()

    def in_this_language() -> bytes:  # Streamlit calls it later, outside the session
        with speaking(language):
            return content()

    if not guarded():
        st.download_button(label, in_this_language, name, on_click="ignore", **options)
    elif st.button(label, key=f"download:{label}:{name}", **options):
        browser.save_file(content(), name)


def download_table(label: str, frame: Callable[[], pd.DataFrame], title: str) -> None:
    download(label, lambda: csv_bytes(frame()), file_name(title, "csv"))


def sections(key: str, labels: Mapping[str, str]) -> str:
    """Tabs of which only the open one is computed, and which stay open through a save.

    `labels` has each tab's label by its name, and the open one's name is returned.
    """
    first = next(iter(labels))
    if st.query_params.get("section") in labels:
        st.session_state[f"section-{key}"] = st.query_params.pop("section")
    if st.session_state.get(f"section-{key}") not in labels:
        st.session_state[f"section-{key}"] = first
    chosen = st.segmented_control(
        tr("Section"),
        list(labels),
        format_func={name: shown(label) for name, label in labels.items()}.__getitem__,
        required=True,
        key=f"section-{key}",
        label_visibility="collapsed",
        persist_state="session",
    )
    return chosen or first


def show_section(key: str, drawers: Mapping[str, Callable[[], object]]) -> None:
    """Tabs, each with the function that draws it. A label's English is its name in the address."""
    drawers[sections(key, {unworded(label): label for label in drawers})]()


def uploader(label: str, key: str, **options: Any) -> Upload | None:
    file = st.file_uploader(
        shown(label), key=key, disabled=st.session_state["read_only"], **options
    )
    return Upload(file.name, file.getvalue()) if file else None


@contextmanager
def progress(label: str) -> Iterator[None]:
    """A spinner for any wait, and a bar when the work can be counted."""
    slot = st.empty()
    language = current()  # the work itself may run in another
    due = time.monotonic() + 0.5

    def report(done: int, total: int) -> None:
        nonlocal due
        if time.monotonic() > due:
            due = time.monotonic() + 0.2
            with speaking(language):
                slot.progress(done / total, tr("{done} of {total}", done=done, total=total))

    def explain(why: str) -> None:
        with speaking(language):
            slot.caption(shown(why))

    with st.spinner(f"{label}…"), explaining_waits(explain), showing_progress(report):
        yield
    slot.empty()
