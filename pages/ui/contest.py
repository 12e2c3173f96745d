"""What the facilitator's and the participants' pages share: the entry form and the reveal."""

from collections.abc import Callable, Sequence

import streamlit as st

from forecasting.core.amounts import unit_name
from forecasting.core.contest import (
    LONGEST_NAME,
    Contest,
    ContestAnswer,
    ContestQuestion,
    Entry,
    checked_entry,
)
from forecasting.core.errors import FiscastError
from forecasting.core.phrases import say, template, tr
from forecasting.core.words import exact, shown
from forecasting.views import contest_views, plotly_charts
from pages.ui import widgets
from pages.ui.amounts import Quantity

REFRESH = 3  # seconds between looks at the store
_FIELDS = {
    "value": template("Forecast for {year}, {unit}"),
    "low": template("Low for {year}, {unit}"),
    "high": template("High for {year}, {unit}"),
}


def history(question: ContestQuestion, key: str) -> None:
    st.subheader(widgets.plain(question.series), anchor=False)
    drawn = contest_views.history_chart(question)
    figure = plotly_charts.figure(drawn, 220).update_layout(margin_t=8, dragmode=False)
    config = {"displayModeBar": False}
    st.plotly_chart(figure, config=config, key=key, alt=widgets.plain(drawn.title))
    widgets.note(contest_views.latest_figures(question))


def _fields(question: ContestQuestion, given: dict[str, float], key: str) -> dict[str, str]:
    unit = unit_name(question.unit) or tr("in the unit of the figures shown")
    year = question.calendar.label(question.year)
    return {
        field: column.text_input(
            widgets.plain(tr(label, year=year, unit=unit)),
            exact(given.get(field)),
            max_chars=30,
            key=f"{key}:{field}",
            autocomplete="off",
        )
        for column, (field, label) in zip(st.columns(3), _FIELDS.items(), strict=True)
    }


def _answer(question: ContestQuestion, texts: dict[str, str]) -> ContestAnswer:
    quantity = Quantity.of(question.unit, question.latest)
    given = {field: quantity.entry(text, question.title).value for field, text in texts.items()}
    if None in given.values():
        raise FiscastError(
            say("{question}: give a forecast, a low and a high figure.", question=question.title)
        )
    return ContestAnswer.of(**given)


def entry_form(
    questions: Sequence[ContestQuestion], own: Entry | None, key: str, save: Callable[[Entry], None]
) -> bool:
    """Returns whether an entry was just refused."""
    sent = False
    with st.form(key, border=False, enter_to_submit=False), widgets.problems():
        name = st.text_input(tr("Name"), own.name if own else "", LONGEST_NAME, key=f"{key}:name")
        widgets.note(
            tr("Choose low and high so that you give 8 chances in 10 to a figure between them.")
        )
        typed = []
        for at, question in enumerate(questions):
            if at == 0 or question.series != questions[at - 1].series:
                history(question, f"{key}:{at}:history")
            typed.append(
                _fields(question, own.answers[at].model_dump() if own else {}, f"{key}:{at}")
            )
        if sent := st.form_submit_button(tr("Save the entry"), type="primary"):
            save(checked_entry(name, list(map(_answer, questions, typed)), questions))
            st.rerun()
    return sent


def echo(questions: Sequence[ContestQuestion], entry: Entry) -> None:
    pairs = list(zip(questions, entry.answers, strict=True))
    lines = [
        tr("Saved for {name}.", name=entry.name),
        *(contest_views.echo(*pair) for pair in pairs),
    ]
    st.success("\n\n".join(map(widgets.plain, lines)), icon=":material/check:")
    widgets.warnings(filter(None, (contest_views.slip(*pair) for pair in pairs)))


def reveal(contest: Contest, entries: Sequence[Entry]) -> None:
    widgets.answer(contest_views.verdict(contest, entries))
    widgets.warnings(note for solution in contest.solutions for note in solution.notes)
    titles = [shown(question.title) for question in contest.questions]
    left, right = st.columns([5, 4], gap="medium")
    at = 0
    if len(titles) > 1:
        at = left.selectbox(tr("Line and year"), range(len(titles)), format_func=titles.__getitem__)
    figure = contest_views.reveal_figure(contest, entries, at)
    left.plotly_chart(figure, config={"displayModeBar": False}, alt=widgets.plain(titles[at]))
    if not contest.hidden:
        return
    with right:
        can_narrow = len(contest.hidden) > 1 and at in contest.hidden
        only = at if can_narrow and st.toggle(tr("Rank on this line and year alone")) else None
        table = contest_views.ranking(contest, entries, only)
        st.html(f'<div class="ranking">{table.to_html(index=False, border=0)}</div>')
        widgets.note(
            tr(
                "A range's score is its width, plus ten times the distance by which it missed. Lower is better, so width alone does not win. Whoever lacks a figure has no rank."
            )
        )
        if not any(contest.solutions[place].official for place in contest.hidden):
            widgets.note(tr("The project has no official forecast made before the hidden years."))
