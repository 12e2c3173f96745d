"""A workshop contest in sentences, tables and charts."""

from collections.abc import Sequence

import pandas as pd
import plotly.graph_objects as go

from forecasting.analysis.accuracy.workshop import answers_to, scores
from forecasting.core.amounts import unit_name
from forecasting.core.contest import (
    MODEL,
    OFFICIAL,
    ROOM,
    Contest,
    ContestAnswer,
    ContestQuestion,
    Entry,
)
from forecasting.core.language import current
from forecasting.core.phrases import tr, tr_as, tr_counted
from forecasting.core.words import (
    NONE,
    decimals_for,
    exact,
    joined,
    number,
    percent,
    shortened,
    shown,
)
from forecasting.views import chart
from forecasting.views.chart import Chart, Trace
from forecasting.views.plotly_charts import text
from forecasting.views.words import labelled

_YEARS_DRAWN = 12
_YEARS_LISTED = 4  # as many as fit across a phone
_SLIP = 10  # times the latest figure, or a tenth of it, suggests a slip in the unit
_REACH = 3  # times the usual distance from the centre; a wilder entry must not squash the rest
_MOST_PER_CENT = 999  # a longer figure would widen its column past a phone
_COLOURS = {MODEL: chart.MODEL, OFFICIAL: chart.OFFICIAL, ROOM: chart.EVENT}
_CONTENDERS = {name: name for name in _COLOURS}  # turns a stored name back into its phrase
_PERSON = "#8C6BB1"


def _who(name: str) -> str:
    return str(_CONTENDERS.get(name, name))


def _unrounded(value: float | None) -> str:
    if value is None:
        return NONE
    text = f"{value:.15g}"
    return exact(value) if "e" in text else number(value, len(text.partition(".")[2]))


def history_chart(question: ContestQuestion) -> Chart:
    known = question.history
    years = range(max(min(known), max(known) - _YEARS_DRAWN + 1), max(known) + 1)
    figures = [known.get(year, float("nan")) for year in years]
    outturn = Trace(
        tr("Outturn"), list(years), figures, chart.ACTUAL, "dotted-line", in_legend=False
    )
    return Chart(question.series, unit_name(question.unit), question.calendar, traces=[outturn])


def latest_figures(question: ContestQuestion) -> str:
    latest = sorted(question.history.items())[-_YEARS_LISTED:]
    places = decimals_for(value for _, value in latest)
    return " · ".join(
        shown(labelled(question.calendar.label(y), number(v, places))) for y, v in latest
    )


def echo(question: ContestQuestion, answer: ContestAnswer) -> str:
    """An answer as it was understood, unrounded."""
    value, low, high = map(_unrounded, (answer.value, answer.low, answer.high))
    return tr(
        "{question}: {value}, in a range from {low} to {high}.",
        question=question.title,
        value=f"{value} {unit_name(question.unit)}".strip(),
        low=low,
        high=high,
    )


def slip(question: ContestQuestion, answer: ContestAnswer) -> str | None:
    latest = abs(question.latest)
    if not latest or latest / _SLIP <= abs(answer.value) <= latest * _SLIP:
        return None
    return tr(
        "{question}: the forecast is far from the latest figure, {latest}. Check its unit.",
        question=question.title,
        latest=question.latest,
    )


def slips(questions: Sequence[ContestQuestion], entries: Sequence[Entry]) -> list[str]:
    """Warn of entries that may be in the wrong unit, as one would spoil the room's mean."""
    return [
        tr(
            "“{name}” is far from the latest figure for {question}. Leave it out if it is a slip.",
            name=entry.name,
            question=question.title,
        )
        for entry in entries
        for question, answer in zip(questions, entry.answers, strict=True)
        if slip(question, answer)
    ]


def verdict(contest: Contest, entries: Sequence[Entry]) -> str:
    if not contest.hidden:
        return tr("The year is still open, so the entries are shown without a ranking.")
    table = scores(contest, entries).dropna(subset="rank")
    best = table[table["rank"] == 1]
    closest, miss = list(map(_who, best["forecaster"])), percent(best["miss"].iloc[0])
    said = [tr("Closest: {names}, with a miss of {miss}.", names=closest, miss=miss)]
    misses = dict(zip(table["forecaster"], table["miss"], strict=True))
    if MODEL in misses:
        ranks = dict(zip(table["forecaster"], table["rank"], strict=True))
        said.append(
            tr_counted(
                "The model missed by {miss}, and {count} of {total} entries beat it.",
                "The model missed by {miss}, and {count} of {total} entries beat it.",
                sum(int(ranks[entry.name] < ranks[MODEL]) for entry in entries),
                miss=percent(misses[MODEL]),
                total=len(entries),
            )
        )
    ranges = table.dropna(subset="range_rank").query("range_rank == 1")
    said.append(tr("Best range: {names}.", names=list(map(_who, ranges["forecaster"]))))
    return " ".join(said)


def _capped(value: float, decimals: int) -> str:
    return f">{percent(_MOST_PER_CENT, 0)}" if value > _MOST_PER_CENT else percent(value, decimals)


def ranking(contest: Contest, entries: Sequence[Entry], only: int | None) -> pd.DataFrame:
    """The ranking as a table of text, in few enough columns for a phone."""
    rows = []
    for row in scores(contest, entries, only).to_dict("records"):
        has_range = not pd.isna(row["held"])
        score = _capped(row["range_score"], 0)
        rows.append(
            {
                tr("Rank"): str(row["rank"] or NONE),
                tr("Who"): _who(row["forecaster"]),
                tr_as("size of an error", "Miss"): _capped(row["miss"], 1),
                tr("Ranges held"): tr(
                    "{part} of {total}", part=int(row["held"]), total=int(row["n"])
                )
                if has_range
                else NONE,
                tr("Range rank (score)"): f"{row['range_rank'] or NONE} ({score})"
                if has_range
                else NONE,
            }
        )
    return pd.DataFrame(rows)


def _axis_range(
    answers: list[ContestAnswer], centre: float, others: list[ContestAnswer]
) -> list[float]:
    """An axis range that holds the centre, the `others`, and every answer but outliers."""
    ends = pd.Series([x for each in answers for x in (each.value, each.low, each.high)]).dropna()
    distances = (ends - centre).abs()
    near = ends[distances <= _REACH * distances.quantile(0.75, interpolation="lower")]
    drawn = [centre, *near, *(each.value for each in others)]
    margin = (max(drawn) - min(drawn)) / 12 or abs(centre) / 12 or 1
    return [min(drawn) - margin, max(drawn) + margin]


def reveal_figure(contest: Contest, entries: Sequence[Entry], at: int) -> go.Figure:
    """A row for each contender, the closest first, with a line at the outturn."""
    question, outturn = contest.questions[at], contest.solutions[at].outturn
    answers = answers_to(contest, entries, at)
    centre = pd.Series([a.value for a in answers.values()]).median() if outturn is None else outturn
    names = sorted(answers, key=lambda name: abs(answers[name].value - centre))
    others = [answers[name] for name in _COLOURS if name in answers]
    left, right = _axis_range(list(answers.values()), centre, others)
    figure = go.Figure()
    for row, name in enumerate(names):
        answer, colour = answers[name], _COLOURS.get(name, _PERSON)
        line = {"color": colour, "width": 7}
        span = {"x": [answer.low, answer.high], "y": [row, row], "hoverinfo": "x"}
        figure.add_scatter(**span, mode="lines", line=line, opacity=0.4)
        beyond = {left: "triangle-left", right: "triangle-right"}
        place = min(max(answer.value, left), right)
        figure.add_scatter(
            x=[place],
            y=[row],
            mode="markers",
            marker={"color": colour, "size": 13, "symbol": beyond.get(place, "circle")},
            hovertext=text(shown(labelled(_who(name), number(answer.value)))),
            hoverinfo="text",
            cliponaxis=False,
        )
    if outturn is not None:
        figure.add_vline(outturn, line={"color": chart.ACTUAL, "width": 3})
        label = tr("Outturn {amount}", amount=number(outturn))
        figure.add_annotation(
            x=outturn, y=1, yref="paper", yanchor="bottom", text=label, showarrow=False
        )
    return figure.update_layout(
        height=max(260, 100 + 24 * len(names)),
        margin={"l": 8, "r": 16, "t": 30, "b": 8},
        showlegend=False,
        font_size=15,
        separators="".join(current().marks),
        dragmode=False,
        xaxis={
            "title": text(joined((question.title, unit_name(question.unit)), ", ")),
            "range": [left, right],
            "tickformat": ",~r",
            "automargin": True,
        },
        yaxis={
            "tickvals": list(range(len(names))),
            "ticktext": [text(shortened(_who(name), 20)) for name in names],
            "tickfont_size": 15,
            "range": [len(names) - 0.5, -0.5],
            "zeroline": False,
            "automargin": True,
        },
    )
