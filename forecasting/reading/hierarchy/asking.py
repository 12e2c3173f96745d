"""Questions about rows of a file, and the answers that they share."""

from collections.abc import Sequence

from forecasting.core.phrases import say, say_as
from forecasting.reading.hierarchy.nodes import Node
from forecasting.reading.messages import some
from forecasting.reading.questions import Answer, Question

_ANSWERS = {
    "revenue": say("Revenue"),
    "expenditure": say("Expenditure"),
    "financing": say("Financing"),
    "interest": say("Interest"),
    "no-role": say_as("what a line is", "None of these"),
    "memo": say("Keep out of totals"),
    "counted": say("Count in totals"),
    "as-printed": say("Take the figures as printed"),
    "negative": say("Turn their sign"),
    "annual-rate": say("At an annual rate"),
    "inflation": say("Inflation, in per cent"),
    "previous-year-100": say("The year before is 100"),
    "stock": say_as("measured as", "Stock"),
    "flow": say_as("measured as", "Flow"),
    "rate": say_as("measured as", "Rate"),
}


def cells_of(rows: Sequence[Node]) -> str:
    spans = []
    for raw in filter(None, (row.raw for row in rows)):
        first, last = (grid.cells_at(*at).address for grid, *at in (raw.places[0], raw.places[-1]))
        span = ":".join(dict.fromkeys(filter(None, [first.split(":")[0], last.split(":")[-1]])))
        sheet = raw.places[0][0].name
        spans += [f"{sheet}!{span}" if sheet else span] if span else []
    return some(spans, 3)


def question(text: str, rows: Sequence[Node], *uses: str) -> Question:
    """The first use is the one that was taken."""
    names = [row.name for row in rows]
    answers = tuple(Answer.on_lines(_ANSWERS[use], names, use) for use in uses)
    return Question(text, cells_of(rows), answers, sum(row.size for row in rows))
