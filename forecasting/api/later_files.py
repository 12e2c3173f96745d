"""Read a file for a project in the way that the project's last file from that source was read."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np

from forecasting.core.errors import FiscastError, message_of
from forecasting.core.phrases import Phrase, say, say_counted
from forecasting.core.words import joined
from forecasting.project.document import Document
from forecasting.project.sources import KnownSource, Layouts, source_of, sources_like
from forecasting.project.updates import IncomingChanges, compare, document_of
from forecasting.reading.grids.upload import Upload
from forecasting.reading.meaning.series_files import Reading, read_figures
from forecasting.reading.meaning.year_to_date import differenced
from forecasting.reading.messages import some_quoted
from forecasting.reading.options import Options
from forecasting.reading.questions import Answer

_MANY_REVISIONS = 12  # fewer are easily checked one by one
_MOST_REVISED = 0.5  # of the figures that both have; publishers revise only the latest
_FALLS = 0.25  # running totals seldom fall within a year, and flows do about half the time


def _worded(name: str, value: object) -> Phrase:
    if name == "line" and isinstance(value, tuple):
        return say_counted(
            "what was said of {count} line",
            "what was said of {count} lines",
            len({plan.name for plan in value}),
        )
    if isinstance(value, bool):
        text = say("yes") if value else say("no")
    else:
        text = ", ".join(value) if isinstance(value, tuple) else str(value)
    return say("“{option}: {value}”", option=Options.model_fields[name].title, value=text)


def note_on(recalled: dict[str, object]) -> Phrase:
    return say(
        "Read like the last file with these headings: {options}.",
        options=[_worded(name, value) for name, value in recalled.items()],
    )


def _are_flows(project: Document, name: str, printed: Reading) -> bool:
    """Whether figures are each period's own as printed, though their layout is a year-to-date one."""
    if printed.looks_cumulative:
        return False
    as_printed = document_of(name, printed)
    steps = {series.name: differenced(series) for series in printed.series}
    same = same_differenced = falls = moves = 0
    for line in as_printed.lines:
        figures, own = line.series.figures, steps[line.name].figures
        known = project.tree.lines.get(project.current_names.get(line.name, line.name))
        stored = known.series.figures if known else {}
        same += sum(math.isclose(v, stored.get(p, math.nan)) for p, v in figures.items() if v)
        same_differenced += sum(
            math.isclose(v, stored.get(p, math.nan)) for p, v in own.items() if v
        )
        later = [p for p in own if figures[p] and own[p] != figures[p]]
        falls += sum(bool(np.sign(own[p]) != np.sign(figures[p])) for p in later)
        moves += len(later)
    return same > same_differenced if same != same_differenced else falls > _FALLS * moves


@dataclass
class LaterFile:
    """A file on its way into a project. `options` are those of the last attempt to read it."""

    project: Document
    upload: Upload
    options: Options = field(default_factory=Options)
    recalled: dict[str, object] = field(default_factory=dict)
    known_as: KnownSource | None = None

    def __post_init__(self) -> None:
        self._layouts = Layouts(self.upload)
        self._suggested: tuple[str, ...] = ()

    def _read(self, options: Options) -> Reading:
        self.options = options
        usual_start = self.project.fiscal_start if self.project.lines else None
        reading = read_figures(
            self.upload, options.but(fiscal_start=options.fiscal_start or usual_start)
        )
        self._suggested = reading.grid.choices.grouping
        return reading

    def _read_like(self, source: KnownSource, stated: Options) -> Reading | None:
        """None if the figures show that the file only looks like the source's."""
        remembered = source.options_for(self._layouts)
        self.known_as = source
        names = remembered.model_dump(exclude_defaults=True, exclude=stated.model_fields_set)
        self.recalled = {name: getattr(remembered, name) for name in names}
        if not self.recalled:
            return self._read(stated)
        options = stated.but(**self.recalled)
        if self.recalled.get("cumulative"):
            try:
                printed = self._read(options.but(cumulative=None, frequency=None))
            finally:
                self.options = options
            if _are_flows(self.project, self.upload.name, printed):
                return None
        reading = self._read(options)
        new = compare(self.project, document_of(self.upload.name, reading)).new_series
        return reading if len(new) < len(reading.series) or not reading.series else None

    def read(self, stated: Options) -> Reading:
        """An option that was given wins over a remembered one, even if it was given as None."""
        for source in sources_like(self.project.sources, self._layouts):
            if reading := self._read_like(source, stated):
                return reading
        self.recalled = {}
        self.known_as = None
        return self._read(stated)

    def read_again(self, options: Options) -> Reading:
        """With exactly these options, as when the user has overruled some."""
        self.recalled = {n: v for n, v in self.recalled.items() if getattr(options, n) == v}
        return self._read(options)

    @property
    def note(self) -> Phrase | None:
        return note_on(self.recalled) if self.recalled else None

    def remembered_in(self, project: Document, accepted: Iterable[Answer] = ()) -> Document:
        """The project with how the file was read. A suggested grouping is kept, as it could change."""
        options = self.options.but(group_by=self.options.group_by or self._suggested)
        for answer in accepted:
            options = answer.given(options)
        source = source_of(self._layouts, options, project.fiscal_start)
        others = [each for each in project.sources if each not in (self.known_as, source)]
        return project.but(sources=(*others, source) if source else others)

    def explained(self, error: FiscastError) -> FiscastError:
        """A refusal may be due to options that the caller never gave."""
        return FiscastError(joined([message_of(error), self.note])) if self.note else error


def warning_about(changes: IncomingChanges) -> Phrase | None:
    """A file that contradicts most of a project was probably read in another way."""
    count = len(changes.revised)
    if count < _MANY_REVISIONS or count <= _MOST_REVISED * (count + changes.same_figures):
        return None
    return say(
        "This file differs from the project in {count} of the {shared} figures that both have. It "
        "was probably not read as the earlier one was: check whether it is year-to-date, its unit "
        "and its fiscal year before you rely on it.",
        count=count,
        shared=count + changes.same_figures,
    )


def changes_of_shape(changes: IncomingChanges) -> list[Phrase]:
    """How a file's lines differ from those of the earlier file, and what that does to totals."""
    said = [
        say(
            "The file has the money of “{total}” under another grouping. So that it is not counted "
            "twice, these are kept out of totals: {names}. If they are lines of the project under "
            "new names, rename them to match before adding the file.",
            total=total,
            names=some_quoted(names),
        )
        for total, names in changes.regrouped.items()
    ]
    if changes.earlier_file:
        parts = [say("This file is not shaped like “{file}”.", file=changes.earlier_file)]
        if changes.new_series:
            parts.append(say("New lines: {names}.", names=some_quoted(changes.new_series)))
        if changes.lacking:
            names = some_quoted(changes.lacking)
            parts.append(
                say("Lines that it lacks, which get no new figures: {names}.", names=names)
            )
        said.append(say("Check: {question}", question=joined(parts)))
    return said
