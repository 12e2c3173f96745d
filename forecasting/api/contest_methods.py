"""The methods of `Project` that score and keep the entries of a workshop contest."""

from typing import Self

import pandas as pd

from forecasting.analysis.accuracy import workshop
from forecasting.api.base import Base
from forecasting.api.inputs import warn_of
from forecasting.core.contest import Contest, ContestAnswer, Entry, checked_entry
from forecasting.core.errors import FiscastError
from forecasting.core.phrases import say
from forecasting.core.words import listed
from forecasting.project.document import Document
from forecasting.views.contest_views import slips

_COLUMNS = ["forecaster", "series", "period", "value", "low", "high"]


def _answers_in(table: pd.DataFrame) -> dict[str, dict[tuple[str, int], ContestAnswer]]:
    if not isinstance(table, pd.DataFrame) or table.empty or not set(_COLUMNS) <= set(table):
        raise FiscastError(
            say("Give the entries as a DataFrame with {columns}.", columns=listed(_COLUMNS, most=6))
        )
    given: dict[str, dict[tuple[str, int], ContestAnswer]] = {}
    for number, row in enumerate(table[_COLUMNS].itertuples(index=False), 1):
        person, series, period, value, low, high = row
        try:
            if any(map(pd.isna, row)):
                raise FiscastError(say("A cell is blank. Fill it in."))
            if not str(period).isdecimal():
                raise FiscastError(
                    say("“{text}” is not a fiscal year. Write it as 2024.", text=str(period))
                )
            own = given.setdefault(" ".join(str(person).split()), {})
            if (key := (str(series), int(period))) in own:
                raise FiscastError(
                    say("“{person}” has this line and year twice. Remove one.", person=str(person))
                )
            own[key] = ContestAnswer.of(value=value, low=low, high=high)
        except FiscastError as error:
            raise FiscastError(
                say("Row {number} of the entries: {error}", number=number, error=error)
            ) from None
    return given


def _contest_in(project: Document, table: pd.DataFrame) -> tuple[Contest, list[Entry]]:
    given = _answers_in(table)
    asked = list(dict.fromkeys(key for own in given.values() for key in own))
    contest = workshop.set_contest(project, asked, min(year for _, year in asked) - 1)
    entries = []
    for person, own in given.items():
        if lacking := [q.title for q in contest.questions if (q.series, q.year) not in own]:
            raise FiscastError(
                say(
                    "“{person}” has no row for {question}. Everybody needs one.",
                    person=person,
                    question=lacking[0],
                )
            )
        answers = [own[question.series, question.year] for question in contest.questions]
        entries.append(checked_entry(person, answers, contest.questions))
    return contest, entries


class ContestMethods(Base):
    def score_entries(self, entries: pd.DataFrame) -> pd.DataFrame:
        """Rank people's forecasts with their median, the official forecast and the model.

        The last two use only what was known before the first year entered.

        Parameters
        ----------
        entries : DataFrame
            `forecaster`, `series`, the fiscal year as `period`, `value`, and an 80% range from
            `low` to `high`, in the line's unit. Everybody gives the same lines and years.

        Returns
        -------
        DataFrame
            `rank` by the mean `miss` in per cent, `forecaster`, the `n` figures scored, how many
            ranges `held`, and `range_rank` by `range_score`: a range's width plus ten times the
            outturn's distance outside it, in per cent. Lower is better.

        Examples
        --------
        >>> entry = {"forecaster": "Ana", "series": "VAT", "period": 2024}
        >>> entries = pd.DataFrame([entry | {"value": 490, "low": 480, "high": 510}])
        >>> project.score_entries(entries).set_index("forecaster")["miss"].to_dict()["Ana"]
        2.0
        """
        contest, given = _contest_in(self._document, entries)
        if not contest.hidden:
            raise FiscastError(
                say("None of these years has an outturn yet, so nothing can be scored.")
            )
        warn_of(dict.fromkeys(note for each in contest.solutions for note in each.notes))
        return workshop.scores(contest, given)

    def keep_entries(self, entries: pd.DataFrame) -> Self:
        """Keep a table like that of `score_entries`.

        Entries for past years become official forecasts of the kind `entry`. Those for open years
        replace their line's method with a `judgement` that names its contributors.

        Examples
        --------
        >>> entry = {"forecaster": "Ana", "series": "VAT", "period": 2025}
        >>> entries = pd.DataFrame([entry | {"value": 530, "low": 500, "high": 550}])
        >>> project = project.keep_entries(entries)
        """
        contest, given = _contest_in(self._document, entries)
        warn_of(slips(contest.questions, given))
        return self._with(workshop.kept(self._document, contest, given))
