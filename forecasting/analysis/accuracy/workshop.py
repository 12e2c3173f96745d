"""Set a workshop contest from a project, score its entries, and keep them."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from forecasting.core.contest import (
    MODEL,
    OFFICIAL,
    ROOM,
    Contest,
    ContestAnswer,
    ContestQuestion,
    Entry,
    Solution,
)
from forecasting.core.errors import FiscastError
from forecasting.core.official import PUBLISHED, OfficialForecast, latest_figures
from forecasting.core.periods import MONTHLY
from forecasting.core.phrases import say
from forecasting.core.series import Series
from forecasting.core.words import shown
from forecasting.engine.spec import LineSpec
from forecasting.methods.judgement import Judgement
from forecasting.model.forecasts import SeriesForecast
from forecasting.model.results import evaluate
from forecasting.project import edits
from forecasting.project.document import Document

MOST_QUESTIONS = 12  # three figures each is as much as anybody will type on a phone
_FEWEST_SHOWN = 3  # years, to see a trend in
_LEVEL = 80
# The interval score (Gneiting and Raftery, 2007): at this price, an honest range scores best.
_PRICE_OUTSIDE = 2 / (1 - _LEVEL / 100)
_TIE_DECIMALS = 9


def _without_true_drivers(spec: LineSpec) -> LineSpec:
    around = spec.economic_drivers
    return replace(
        spec,
        true_drivers=False,
        drivers=tuple(map(_without_true_drivers, spec.drivers)),
        economic_drivers=around and replace(around, driver=_without_true_drivers(around.driver)),
    )


def _model(
    project: Document, name: str, origin: int, years: list[int]
) -> tuple[dict[int, ContestAnswer], tuple[str, ...]]:
    """The model's answers from what was known at the origin, with its warnings or its refusal."""
    calendar = project.series(name).calendar
    today = evaluate(project).varied(_without_true_drivers)
    then = today.as_of(calendar.yearly.last_month(origin), within=name)
    try:
        horizon = calendar.periods_of(years[-1])[-1] - then.spec(name).series.end
        forecast = SeriesForecast.of(then, name, horizon)
        figure = forecast.by_year
        figures = zip(figure.ahead, figure.point, *figure.band(_LEVEL), strict=True)
    except FiscastError as error:
        return {}, (
            say(
                "The model has no forecast of “{series}”. {reason}",
                series=name,
                reason=error,
            ),
        )
    answers = {year: ContestAnswer(value=at, low=low, high=high) for year, at, low, high in figures}
    return answers, tuple(warning.phrase for warning in forecast.warnings)


def _official(project: Document, series: Series, origin: int) -> dict[int, ContestAnswer]:
    """The latest figure published by the end of the origin, for each fiscal year."""
    yearly = series.calendar.yearly
    known = [
        row
        for row in project.official_of(series.name)
        if row.kind in PUBLISHED
        and row.last_month_known(yearly.fiscal_start) <= yearly.last_month(origin)
        and (row.is_yearly or series.nature == "flow")
    ]
    stated = {(row.period, row.value): row for row in known}
    answers = {}
    for year, value in latest_figures(known, yearly).items():
        row = stated.get((str(year), value))
        answers[year] = ContestAnswer(
            value=value, low=row.low if row else None, high=row.high if row else None
        )
    return answers


def _refuse_a_sum(project: Document, name: str) -> None:
    if name not in project.tree.lines and project.ledger.is_parent(name):
        raise FiscastError(
            say(
                "“{name}” is the sum of its lines, so it cannot take a judgement of the open "
                "year. Choose its lines instead, or leave the open year out.",
                name=name,
            )
        )


def open_year(series: Series) -> int:
    return series.calendar.fiscal_year(series.end + 1)


def set_contest(project: Document, asked: Sequence[tuple[str, int]], origin: int) -> Contest:
    """A contest on these lines and fiscal years, for people who see the years up to `origin`."""
    questions, solutions = [], []
    for name in dict.fromkeys(name for name, _ in asked):
        series = project.series(name)
        outturns = series.by_year().figures
        history = {year: value for year, value in outturns.items() if year <= origin}
        if len(history) < _FEWEST_SHOWN:
            raise FiscastError(
                say(
                    "“{name}” would show fewer than {fewest} whole years. Hide fewer years, or "
                    "choose another line.",
                    name=name,
                    fewest=_FEWEST_SHOWN,
                )
            )
        years = sorted(year for line, year in asked if line == name)
        model, notes = _model(project, name, origin, years)
        official = _official(project, series, origin)
        start = series.calendar.fiscal_start
        for year in years:
            question = ContestQuestion(
                series=name, year=year, unit=series.unit, fiscal_start=start, history=history
            )
            if year >= open_year(series):
                _refuse_a_sum(project, name)
            elif year not in outturns:
                raise FiscastError(
                    say(
                        "{question}: the outturn has a gap. Choose other lines or years.",
                        question=question.title,
                    )
                )
            questions.append(question)
            solutions.append(
                Solution(
                    outturn=outturns.get(year),
                    model=model.get(year),
                    official=official.get(year),
                    notes=tuple(map(shown, notes)),  # stored in the facilitator's language
                )
            )
    return Contest(origin=origin, questions=tuple(questions), solutions=tuple(solutions))


def hiding(project: Document, names: Sequence[str], years: int, ask_open_year: bool) -> Contest:
    """Hide the last years that all the lines have, so that no line gives another away."""
    if not names or not (years or ask_open_year):
        raise FiscastError(say("Choose a line, and hide a year or ask for the open one."))
    if (count := len(names) * (years + ask_open_year)) > MOST_QUESTIONS:
        raise FiscastError(
            say(
                "That asks for {count} forecasts, and a contest can have {most}. Choose fewer "
                "lines or years.",
                count=count,
                most=MOST_QUESTIONS,
            )
        )
    first_open = {name: open_year(project.series(name)) for name in names}
    origin = min(first_open.values()) - 1 - years
    asked = [(name, origin + ahead) for name in names for ahead in range(1, years + 1)]
    return set_contest(project, [*asked, *(first_open.items() if ask_open_year else ())], origin)


def answers_to(contest: Contest, entries: Sequence[Entry], at: int) -> dict[str, ContestAnswer]:
    """Every contender's answer to one question. One person alone is not a room."""
    answers = {entry.name: entry.answers[at] for entry in entries}
    if len(answers) > 1:
        figures = np.array([[each.value, each.low, each.high] for each in answers.values()], float)
        value, low, high = np.median(figures, axis=0)
        answers[ROOM] = ContestAnswer(value=value, low=low, high=high)
    solution = contest.solutions[at]
    others = {OFFICIAL: solution.official, MODEL: solution.model}
    return answers | {name: answer for name, answer in others.items() if answer}


def _size(question: ContestQuestion, outturn: float) -> float:
    """What misses are a percentage of: the outturn, unless the line reaches or crosses zero."""
    figures = np.array([*question.history.values(), outturn])
    if outturn == 0 or figures.min() < 0 < figures.max():
        return float(np.abs(figures).mean()) or 1.0
    return abs(outturn)


def _marks(answer: ContestAnswer, outturn: float, size: float) -> tuple[float, float, float]:
    """The miss, whether the range held, and the range's score."""
    miss = 100 * abs(answer.value - outturn) / size
    if answer.low is None or answer.high is None:
        return miss, np.nan, np.nan
    outside = max(answer.low - outturn, outturn - answer.high, 0)
    return miss, outside == 0, 100 * (answer.high - answer.low + _PRICE_OUTSIDE * outside) / size


def scores(contest: Contest, entries: Sequence[Entry], only: int | None = None) -> pd.DataFrame:
    """The ranking on all hidden figures, or on one. Whoever lacks any of them gets no rank."""
    places = contest.hidden if only is None else [only]
    marks: dict[str, list[tuple[float, float, float]]] = {}
    for at in places:
        outturn = contest.solutions[at].outturn
        assert outturn is not None
        size = _size(contest.questions[at], outturn)
        for name, answer in answers_to(contest, entries, at).items():
            marks.setdefault(name, []).append(_marks(answer, outturn, size))
    rows = []
    for name, own in marks.items():
        misses, held, ranges = np.array(own, float).T
        rows.append((name, len(own), misses.mean(), held.sum(), ranges.mean()))
    table = pd.DataFrame(rows, columns=["forecaster", "n", "miss", "held", "range_score"])
    comparable = table.loc[table["n"] == len(places), ["miss", "range_score"]].astype(float)
    ranks = comparable.round(_TIE_DECIMALS).rank(method="min").reindex(table.index)
    table.insert(0, "rank", ranks["miss"])
    table["range_rank"] = ranks["range_score"]
    table = table.astype(dict.fromkeys(["rank", "held", "range_rank"], "Int64"))
    return table.sort_values(["rank", "range_rank", "forecaster"], ignore_index=True)


def _with_judgement(
    project: Document, name: str, given: list[tuple[str, int, ContestAnswer]]
) -> Document:
    people, years, answers = zip(*given, strict=True)
    method = Judgement.of(
        likely=[answer.value for answer in answers],
        low=[answer.low for answer in answers],
        high=[answer.high for answer in answers],
        years=years,
        contributors=people,
    )
    return edits.with_method(project, [name], method)


def kept(
    project: Document, contest: Contest, entries: Sequence[Entry], judgement: bool = True
) -> Document:
    """Entries for past years join the official forecasts; the others become the line's method."""
    published = {row.forecaster for row in project.official if row.kind != "entry"}
    rows = []
    estimates: dict[str, list[tuple[str, int, ContestAnswer]]] = {}
    for at, question in enumerate(contest.questions):
        name = project.current_names.get(question.series, question.series)
        series = project.series(name)
        if (series.unit, series.calendar.yearly) != (question.unit, question.calendar):
            raise FiscastError(
                say(
                    "The unit or the fiscal year of “{name}” has changed since the contest began. "
                    "Change it back to keep the entries.",
                    name=name,
                )
            )
        for person, answers in entries:
            if question.year < open_year(series):
                rows.append(
                    OfficialForecast(
                        series=name,
                        period=str(question.year),
                        made=MONTHLY.code(question.calendar.last_month(contest.origin)),
                        forecaster=f"{person} (contest)" if person in published else person,
                        kind="entry",
                        **answers[at].model_dump(),
                    )
                )
            elif judgement:
                estimates.setdefault(name, []).append((person, question.year, answers[at]))
    for name, given in estimates.items():
        project = _with_judgement(project, name, given)
    return edits.with_official(project, rows)
