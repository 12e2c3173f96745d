"""A workshop contest: what is asked, what is held back, and what people answer."""

from collections.abc import Sequence
from typing import NamedTuple

from forecasting.core.errors import FiscastError
from forecasting.core.periods import Calendar
from forecasting.core.phrases import say
from forecasting.core.validated import Amount, Record
from forecasting.core.words import shown

MODEL = say("The model")
OFFICIAL = say("Official forecast")
ROOM = say("Room's median")
LONGEST_NAME = 40  # characters; more would not fit beside a chart on a phone


class ContestQuestion(Record):
    """One line in one fiscal year. It holds only what a participant may see."""

    series: str
    year: int
    unit: str
    fiscal_start: int
    history: dict[int, float]

    @property
    def calendar(self) -> Calendar:
        return Calendar(1, self.fiscal_start)

    @property
    def title(self) -> str:
        return say("{name}, {period}", name=self.series, period=self.calendar.label(self.year))

    @property
    def latest(self) -> float:
        return self.history[max(self.history)]


class ContestAnswer(Record):
    """A forecast and its 80% range. Only an official forecast can lack the range."""

    value: Amount
    low: Amount | None = None
    high: Amount | None = None


class Solution(Record):
    """The outturn and rival forecasts, hidden until the reveal. An open year has no outturn."""

    outturn: float | None
    model: ContestAnswer | None
    official: ContestAnswer | None
    notes: tuple[str, ...] = ()


class Contest(Record):
    """`origin` is the last fiscal year shown. Each question has the solution at its position."""

    origin: int
    questions: tuple[ContestQuestion, ...]
    solutions: tuple[Solution, ...]

    @property
    def hidden(self) -> list[int]:
        """The positions of the questions that have an outturn."""
        return [at for at, each in enumerate(self.solutions) if each.outturn is not None]


class Entry(NamedTuple):
    name: str
    answers: tuple[ContestAnswer, ...]


def name_key(name: str) -> str:
    """Names that differ only in case, spacing or the kind of apostrophe are one name."""
    return " ".join(name.casefold().replace("’", "'").split())


def checked_entry(
    name: str, answers: Sequence[ContestAnswer], questions: Sequence[ContestQuestion]
) -> Entry:
    name = " ".join(name.split())
    if not 0 < len(name) <= LONGEST_NAME:
        raise FiscastError(
            say("Give the entry a name of up to {most} characters.", most=LONGEST_NAME)
        )
    taken = (MODEL, OFFICIAL, ROOM)
    if name_key(name) in map(name_key, (*taken, *map(shown, taken))):
        raise FiscastError(
            say("“{name}” is in the contest already. Choose another name.", name=name)
        )
    for question, answer in zip(questions, answers, strict=True):
        if answer.low is None or answer.high is None:
            raise FiscastError(
                say(
                    "{question}: “{name}” needs a low and a high figure.",
                    question=question.title,
                    name=name,
                )
            )
        if not answer.low <= answer.value <= answer.high:
            raise FiscastError(
                say(
                    "{question}: the forecast of “{name}” must lie between its low and its high figure.",
                    question=question.title,
                    name=name,
                )
            )
    return Entry(name, tuple(answers))
