"""The workshop contest, for its two pages. Not promised."""

from collections.abc import Sequence
from dataclasses import dataclass

from forecasting.analysis.accuracy import workshop
from forecasting.api.base import Base, P, changed, document_in
from forecasting.core.contest import Answer, Contest, Entry, Question, checked_entry
from forecasting.core.errors import FiscastError
from forecasting.core.phrases import say
from forecasting.reading.tables.typed_amounts import typed_amount
from forecasting.storage.access import CodeGuard
from forecasting.storage.contests import Contests

_guard = CodeGuard()


@dataclass(frozen=True)
class Paper:
    """All that one participant may see. `results` is None until the reveal."""

    questions: tuple[Question, ...]
    own: Entry | None
    results: tuple[Contest, list[Entry]] | None


def admitted(guess: str, browser: str, client: str | None) -> str:
    """The join code that was meant, if there is such a contest."""
    return _guard.admit(guess, browser, client, lambda code: bool(Contests().with_code(code)))


def paper_for(code: str, browser: str) -> Paper | None:
    """None once the contest has ended."""
    store = Contests()
    running = store.with_code(code)
    if running is None:
        return None
    results = (running.contest, store.entries(code)) if running.revealed else None
    return Paper(running.contest.questions, next(iter(store.entries(code, browser)), None), results)


def typed_entry(name: str, typed: Sequence[dict[str, str]], questions: Sequence[Question]) -> Entry:
    """From the texts of `value`, `low` and `high` for each question."""
    answers = []
    for question, texts in zip(questions, typed, strict=True):
        given = {
            f: typed_amount(text, question.title, question.latest, question.unit)
            for f, text in texts.items()
        }
        if None in given.values():
            raise FiscastError(
                say(
                    "{question}: give a forecast, a low and a high figure.", question=question.title
                )
            )
        answers.append(Answer.of(**given))
    return checked_entry(name, answers, questions)


def hiding(project: Base, names: Sequence[str], years: int, ask_open_year: bool) -> Contest:
    return workshop.hiding(document_in(project), names, years, ask_open_year)


def with_entries(project: P, contest: Contest, entries: Sequence[Entry], judgement: bool) -> P:
    return changed(project, workshop.kept(document_in(project), contest, entries, judgement))
