"""What the file's own evidence could not settle, with the answer that was taken."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from forecasting.core.phrases import say
from forecasting.core.words import joined
from forecasting.reading.line_plans import LinePlan
from forecasting.reading.options import Options


class Answer(NamedTuple):
    """`options` are those that give it. Lists, such as `line`, add to what was said before."""

    label: str
    options: Mapping[str, Any]

    @classmethod
    def on_lines(cls, label: str, names: Iterable[str], use: str) -> "Answer":
        return cls(label, {"line": tuple(LinePlan.parsed(f"{name}={use}") for name in names)})

    def given(self, options: Options) -> Options:
        changes = {
            name: (*getattr(options, name), *value) if isinstance(value, tuple) else value
            for name, value in self.options.items()
        }
        return options.but(**changes)

    @property
    def flags(self) -> str:
        """As typed on the command line. Of several lines, the first stands for all."""
        name, value = next(iter(self.options.items()))
        flag = "fiscal-year-start" if name == "fiscal_start" else name.replace("_", "-")
        if isinstance(value, bool):
            return f"--{flag}" if value else f"--not-{flag}"
        return f'--{flag} "{value[0] if isinstance(value, tuple) else value}"'


@dataclass(frozen=True)
class Question:
    """`text` says what is unsure and what was chosen. The first answer is the one that was taken.

    `stake` is the money that depends on it, in the file's unit.
    """

    text: str
    cells: str = ""
    answers: tuple[Answer, ...] = ()
    stake: float = math.inf

    @property
    def sentence(self) -> str:
        """The one line for the command line and for Python's warnings."""
        text = say("{place}: {problem}", place=self.cells, problem=self.text)
        others = [answer.flags for answer in self.answers[1:2] if answer.options]
        change = [say("To change that: {option}", option=flags) for flags in others]
        return say(
            "Check: {question}", question=joined([text if self.cells else self.text, *change])
        )


def ranked(questions: Iterable[Question | str]) -> tuple[Question, ...]:
    """The most money first. A bare warning is a question that has no ready answers."""
    every = (each if isinstance(each, Question) else Question(each) for each in questions)
    return tuple(sorted(every, key=lambda question: -question.stake))
