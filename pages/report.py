"""The document that leaves the room."""

from functools import partial

import streamlit as st

from forecasting.api.workings.reports import (
    FORMATS,
    SECTION_TITLES,
    Block,
    Bullet,
    DraftReport,
    Heading,
    Table,
)
from forecasting.views.chart import Chart
from forecasting.views.downloads import file_name
from pages.ui import scenarios, shell, widgets
from pages.ui.desk import Desk


def _draw(block: Block, key: str) -> None:
    if isinstance(block, Chart):
        widgets.chart(block, 280, key)
    elif isinstance(block, Table):
        widgets.note(block.caption)
        widgets.table(block.frame)
    elif isinstance(block, Heading):
        st.subheader(widgets.plain(block.text), anchor=False)
    elif isinstance(block, Bullet):
        st.markdown(f"- {widgets.plain(block.text)}")
    else:
        st.markdown(widgets.plain(block.text))


@st.fragment
def _preview(report: DraftReport) -> None:
    """A fragment, so that turning to another section does not write the report again."""
    sections = {section.title: section.blocks for section in report.content.sections}
    title = st.selectbox("Preview", sections)
    widgets.note(report.content.stamp)
    for at, block in enumerate(sections[title]):
        _draw(block, f"preview-{title}-{at}")


def show(desk: Desk) -> None:
    st.title("Report", anchor=False)
    if not desk.has_series("A report"):
        return
    widgets.answer("A report to annex or pass round, with the same figures as these pages.")
    left, right = st.columns([2, 5], gap="large")
    with left:
        scenario = scenarios.choose(desk)
        years = widgets.years_ahead()
        buttons = st.container()
        with st.container(gap="xsmall"):
            widgets.note("Sections")
            chosen = [
                name
                for name, title in SECTION_TITLES.items()
                if st.checkbox(title, True, key=f"report-{name}", persist_state="session")
            ]
    if not chosen:
        right.info("Tick at least one section.", icon=":material/info:")
        return
    with right, widgets.progress("Writing the report") as progress:
        report = DraftReport.of(desk.project, chosen, years, scenario, progress)
    with buttons:
        for kind, title in FORMATS.items():
            name = file_name(f"{desk.document.name} revision {desk.revision}", kind)
            widgets.download(title, partial(report.file, kind), name, width="stretch")
    with right.container(border=True):
        _preview(report)


shell.serve(show)
