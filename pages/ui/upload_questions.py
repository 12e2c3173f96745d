"""What the reader could not settle about a file, and what the user has said of it."""

import streamlit as st

from forecasting.api.dashboard.uploads import Staged
from forecasting.core.phrases import tr
from forecasting.core.words import joined
from forecasting.reading.questions import Question
from forecasting.views.sheet_marks import marks_in
from forecasting.views.words import labelled, without_flags
from pages.ui import widgets

_IN_VIEW = 3


def _ask(staged: Staged, question: Question, key: str) -> None:
    text = without_flags(
        labelled(question.cells, question.text) if question.cells else question.text
    )
    answers = question.answers
    if len(answers) < 2:
        widgets.warning(text)
        return
    labels = [widgets.plain(answer.label) for answer in answers]
    with st.container(border=True):
        chosen = labels.index(st.radio(widgets.plain(text), labels, key=key, horizontal=True))
    if chosen:
        answer = answers[chosen]
        said = joined([question.text, tr("Your answer: {answer}", answer=answer.label)])
        staged.answer(answer._replace(label=said))
        st.rerun()


def _said(staged: Staged, key: str) -> None:
    if not (said := [*marks_in(staged.unsaid), *staged.said]):
        return
    with st.expander(tr("What you have said ({count})", count=len(said)), bool(staged.said)):
        for at, answer in enumerate(said):
            text, button = st.columns([5, 1], vertical_alignment="center")
            text.markdown(widgets.plain(without_flags(answer.label)))
            if button.button(tr("Take back"), key=f"take-back-{key}-{at}"):
                staged.take_back(answer)
                st.rerun()


def show(staged: Staged, key: str) -> None:
    """The questions come with the most money first."""
    questions = staged.questions
    places = [st.container()] * min(len(questions), _IN_VIEW)
    if more := len(questions) - len(places):
        places += [st.expander(tr("More to check ({count})", count=more))] * more
    for at, (question, place) in enumerate(zip(questions, places, strict=True)):
        with place:
            _ask(staged, question, f"question-{key}-{at}")
    _said(staged, key)
