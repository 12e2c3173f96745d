"""The document that leaves the room."""

from collections.abc import Callable
from functools import partial
from itertools import compress

import pandas as pd
import streamlit as st

from forecasting.api.dashboard.reports import SECTION_TITLES, DraftReport
from forecasting.core.language import Language, speaking
from forecasting.core.phrases import tr, tr_as
from forecasting.core.words import shown
from forecasting.reporting.build import FORMATS
from forecasting.reporting.content import Block, Bullet, Finding, Heading, Table
from forecasting.views.chart import Chart
from forecasting.views.downloads import file_name
from pages.ui import languages, scenarios, shell, widgets
from pages.ui.session import Session


def _draw(block: Block, key: str) -> None:
    if isinstance(block, Chart):
        widgets.chart(block, 280, key)
    elif isinstance(block, Table):
        widgets.note(block.caption)
        texts = pd.DataFrame(block.texts(), columns=list(map(shown, block.frame.columns)))
        amounts = compress(texts.columns, block.numeric)
        right = {name: st.column_config.TextColumn(alignment="right") for name in amounts}
        widgets.table(texts, column_config=right)
    elif isinstance(block, Heading):
        st.subheader(widgets.plain(block.text), anchor=False)
    elif isinstance(block, Finding):
        st.markdown(f"**{shown(block.topic)}.** {widgets.plain(block.text)}")
    elif isinstance(block, Bullet):
        st.markdown(f"- {widgets.plain(block.text)}")
    else:
        st.markdown(widgets.plain(block.text))


def _own_words(session: Session, name: str, language: Language) -> None:
    """A title left blank is stored blank, so that it follows the report's language."""
    own = session.document.sections.get(name)
    with speaking(language):
        usual = shown(SECTION_TITLES[name])
    with (
        st.expander(tr("Your title and commentary")),
        st.form(session.key("words", name), border=False),
    ):
        title = st.text_input(
            tr("Title of the section"), own.title if own else "", 200, placeholder=usual
        )
        about = tr("Each line is a paragraph. On the slides it goes into the speaker's notes.")
        commentary = st.text_area(
            tr("Commentary"), own.commentary if own else "", max_chars=20_000, help=about
        )
        if st.form_submit_button(tr("Save the section")):
            project = session.project.set_section(name, title=title, commentary=commentary)
            session.save(project, tr("Wrote on “{section}”", section=SECTION_TITLES[name]))


def _cover(session: Session) -> None:
    cover = session.document.cover
    with (
        st.expander(tr("Title and logo")),
        st.form(session.key("cover"), border=False),
        widgets.problems(),
    ):
        title = st.text_input(
            tr("Title of the report"), cover.title, 200, placeholder=session.document.name
        )
        author = st.text_input(tr("Written by"), cover.author, 200)
        upload = widgets.uploader(
            tr("Logo"), session.key("logo"), type=["png", "jpg", "jpeg"], max_upload_size=5
        )
        removed = cover.logo and st.checkbox(tr("Remove the logo"))
        if st.form_submit_button(tr("Save the cover")):
            logo = upload.content if upload else b"" if removed else None
            session.save(
                session.project.set_cover(title=title, author=author, logo=logo),
                tr("Changed the report's cover"),
            )


def _preview(session: Session, report: DraftReport, language: Language) -> None:
    """The report's own text is in its language, and the controls in the screen's."""
    sections = {section.name: section for section in report.content.sections}
    with speaking(language):
        titles = {name: shown(section.title) for name, section in sections.items()}
        byline = shown(report.content.byline)
    name = st.selectbox(tr("Preview"), titles, format_func=titles.__getitem__, key="previewed")
    widgets.note(byline)
    _own_words(session, name, language)
    with speaking(language):
        for at, block in enumerate(sections[name].blocks):
            _draw(block, f"preview-{name}-{at}")


def _file(draft: Callable[[], DraftReport], kind: str, language: Language) -> bytes:
    """Runs when the button is pressed, outside the page."""
    with speaking(language):
        return draft().file(kind)


def _downloads(
    session: Session, draft: Callable[[], DraftReport], title: str, language: Language
) -> None:
    with speaking(language):
        stem = tr_as(
            "file name", "{title} revision {number}", title=title, number=str(session.revision)
        )
    for kind, label in FORMATS.items():
        content = partial(_file, draft, kind, language)
        widgets.download(label, content, file_name(stem, kind), width="stretch")


def show(session: Session) -> None:
    st.title(tr("Report"), anchor=False)
    if not session.has_series(tr("A report needs figures to work from.")):
        return
    widgets.answer(tr("A report to annex or pass round, with the same figures as these pages."))
    left, right = st.columns([2, 5], gap="large")
    with left:
        scenario = scenarios.choose(session)
        years = widgets.years_ahead()
        language = languages.chooser(tr("Language of the report"), key="report-language")
        buttons = st.container(gap="xsmall")
        _cover(session)
        with st.expander(tr("Sections")):
            chosen = [
                name
                for name, title in SECTION_TITLES.items()
                if st.checkbox(shown(title), True, key=f"report-{name}", persist_state="session")
            ]
    if not chosen:
        right.info(tr("Tick at least one section."), icon=":material/info:")
        return
    year = st.session_state.get("year-in-view")
    draft = partial(DraftReport.of, session.project, chosen, years, scenario, year=year)
    with right, widgets.progress(tr("Writing the report")) as progress, speaking(language):
        report = draft(progress)
    with buttons:
        widgets.year_in_view(report.briefing)
        _downloads(session, draft, report.content.title, language)
    with right.container(border=True):
        _preview(session, report, language)


shell.serve(show)
