"""The document that leaves the room."""

from datetime import date
from functools import partial
from itertools import compress
from operator import attrgetter

import pandas as pd
import streamlit as st

from forecasting.core.language import Language, current, speaking
from forecasting.core.phrases import tr, tr_as
from forecasting.core.words import shown
from forecasting.project.document import Document
from forecasting.project.report_text import SectionText
from forecasting.reporting.build import FORMATS, compose, render
from forecasting.reporting.content import Block, Bullet, Finding, Heading, Report, Table
from forecasting.reporting.sections import SECTIONS
from forecasting.views.briefing import Briefing
from forecasting.views.chart import Chart
from forecasting.views.downloads import file_name
from pages.ui import choices, drafts, languages, shell, widgets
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

    def own(document: Document) -> SectionText:
        return document.sections.get(name) or SectionText()

    with speaking(language):
        usual = shown(SECTIONS[name].title)
    with st.expander(tr("Your title and commentary")), widgets.problems():
        title = drafts.text(
            session,
            f"title:{name}",
            tr("Title of the section"),
            lambda document: own(document).title,
            max_chars=200,
            placeholder=usual,
        )
        commentary = drafts.text(
            session,
            f"commentary:{name}",
            tr("Commentary"),
            lambda document: own(document).commentary,
            st.text_area,
            max_chars=20_000,
            help=tr("Each line is a paragraph. On the slides it goes into the speaker's notes."),
        )
        if st.button(tr("Save the section")):
            project = session.project.set_section(name, title=title, commentary=commentary)
            session.save(project, tr("Wrote on “{section}”", section=SECTIONS[name].title))


def _cover(session: Session) -> None:
    cover = session.document.cover
    with (
        st.expander(tr("Title and logo")),
        widgets.problems(),
    ):
        title = drafts.text(
            session,
            "title",
            tr("Title of the report"),
            attrgetter("cover.title"),
            max_chars=200,
            placeholder=session.document.name,
        )
        author = drafts.text(
            session, "author", tr("Written by"), attrgetter("cover.author"), max_chars=200
        )
        upload = widgets.uploader(
            tr("Logo"),
            f"logo:{session.id}:{hash(cover.logo)}",
            type=["png", "jpg", "jpeg"],
            max_upload_size=5,
        )
        removed = cover.logo and st.checkbox(tr("Remove the logo"))
        if st.button(tr("Save the cover")):
            logo = upload.content if upload else b"" if removed else None
            session.save(
                session.project.set_cover(title=title, author=author, logo=logo),
                tr("Changed the report's cover"),
            )


def _preview(session: Session, report: Report, language: Language) -> None:
    """The report's own text is in its language, and the controls in the screen's."""
    sections = {section.name: section for section in report.sections}
    with speaking(language):
        titles = {name: shown(section.title) for name, section in sections.items()}
        byline = shown(report.byline)
    name = st.selectbox(tr("Preview"), titles, format_func=titles.__getitem__, key="previewed")
    widgets.note(byline)
    _own_words(session, name, language)
    with speaking(language):
        for at, block in enumerate(sections[name].blocks):
            _draw(block, f"preview-{name}-{at}")


def _written(session: Session, briefing: Briefing, sections: list[str]) -> Report:
    """Kept with the results, so that turning to another section does not write it again."""
    revision = None if session.project.revision is None else str(session.project.revision)
    key = Report, tuple(sections), briefing.year, revision, date.today(), current()
    return briefing.results.remembered(key, partial(compose, briefing, revision, sections))


def _downloads(session: Session, report: Report, briefing: Briefing) -> None:
    with speaking(report.language):
        stem = tr_as(
            "file name",
            "{title} revision {number}",
            title=report.title,
            number=str(session.revision),
        )
    for kind, label in FORMATS.items():
        content = partial(render, report, briefing, kind)
        widgets.download(label, content, file_name(stem, kind), width="stretch")


def show(session: Session) -> None:
    st.title(tr("Report"), anchor=False)
    if not session.has_series(tr("A report needs figures to work from.")):
        return
    widgets.answer(tr("A report to annex or pass round, with the same figures as these pages."))
    left, right = st.columns([2, 5], gap="large")
    with left:
        choices.scenario(session)
        choices.years_ahead()
        language = languages.chooser(tr("Language of the report"), key="report-language")
        buttons = st.container(gap="xsmall")
        _cover(session)
        with st.expander(tr("Sections")):
            chosen = [
                name
                for name, (title, *_) in SECTIONS.items()
                if st.checkbox(shown(title), True, key=f"report-{name}", persist_state="session")
            ]
    if not chosen:
        right.info(tr("Tick at least one section."), icon=":material/info:")
        return
    briefing = choices.briefing(session)
    if not briefing.results.no_budget:
        with buttons:
            briefing.year = choices.year(briefing.results)
    with right, widgets.progress(tr("Writing the report")), speaking(language):
        report = _written(session, briefing, chosen)
    with buttons:
        _downloads(session, report, briefing)
    with right.container(border=True):
        _preview(session, report, language)


shell.serve(show)
