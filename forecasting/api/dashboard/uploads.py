"""Files that arrive through the dashboard, and the demos that stand in for them."""

from collections.abc import Collection
from contextlib import suppress
from dataclasses import dataclass, field
from functools import reduce

from forecasting.api import inputs
from forecasting.api.base import changed, document_in, wrapped
from forecasting.api.later_files import LaterFile
from forecasting.api.project import Project
from forecasting.core.errors import FiscastError
from forecasting.core.phrases import say
from forecasting.core.words import shown
from forecasting.project.demos import Demo
from forecasting.project.updates import IncomingChanges, Revised, document_of, updated
from forecasting.reading.grids.books import Book
from forecasting.reading.grids.grid import Grid
from forecasting.reading.grids.opening import opening_of
from forecasting.reading.grids.upload import Upload
from forecasting.reading.meaning.series_files import Reading
from forecasting.reading.options import Choices, Options, QuestionError, by_column
from forecasting.reading.questions import Answer, Question
from forecasting.storage.exchange import import_project, is_project

_OF_CELLS = ("encoding", "separator", "hidden", "page")  # the options that change a sheet's cells


def demo_copy(demo: Demo) -> Project:
    """For somebody to keep, with its name and source in their language."""
    return wrapped(Project, demo.project().but(name=shown(demo.name), source=shown(demo.source)))


def imported(upload: Upload) -> Project:
    return wrapped(Project, import_project(upload))


def _without(options: Options, answer: Answer) -> Options:
    changes = {
        name: tuple(each for each in getattr(options, name) if each not in value)
        if isinstance(value, tuple)
        else None
        for name, value in answer.options.items()
    }
    return options.but(**changes)


def _holds(answer: Answer, options: Options) -> bool:
    """Whether the options still say what the answer did."""
    given = answer.given(options)
    return all(
        set(getattr(given, name)) == set(getattr(options, name))
        if isinstance(value, tuple)
        else getattr(given, name) == getattr(options, name)
        for name, value in answer.options.items()
    )


@dataclass
class Staged:
    """A file of figures under review. Once read, it has a `reading` and a `draft`, or an `error`."""

    upload: Upload
    options: Options = field(default_factory=Options)
    asked: list[str] = field(default_factory=list)  # the options that the reader has asked about
    reading: Reading | None = None
    draft: Project | None = None  # the file as a project, with the user's changes to its tree
    is_edited: bool = False  # whether there are such changes
    error: FiscastError | None = None
    choices: Choices = field(default_factory=Choices)  # kept while the picks are being changed
    said: list[Answer] = field(default_factory=list)  # the user's answers and marks, in force
    version: int = 0  # rises when options change other than in their own fields
    _file: LaterFile | None = None
    _opening: Book | None = None
    _cells: dict[str, Grid | None] = field(default_factory=dict)  # by sheet

    def __post_init__(self) -> None:
        if is_project(self.upload):
            raise FiscastError(
                say(
                    "“{file}” looks like a project file. Import it on the Overview.",
                    file=self.upload.name,
                )
            )

    @property
    def is_read(self) -> bool:
        return self.reading is not None or self.error is not None

    def read(self, project: Project) -> None:
        """The first time, the options become those that the project remembers for such a file."""
        is_first = self._file is None
        file = self._file = self._file or LaterFile(document_in(project), self.upload)
        offered = Choices()
        try:
            reading = file.read(self.options) if is_first else file.read_again(self.options)
            offered = reading.grid.choices
            self.draft = wrapped(Project, document_of(self.upload.name, reading))
            self.reading = reading
        except FiscastError as error:
            self.error = error
            if isinstance(error, QuestionError):
                offered = error.choices
                if error.field and error.field not in self.asked:
                    self.asked.append(error.field)
        self.options = file.options
        if self.reading or offered != Choices():
            self.choices = offered

    def start_again(self, options: Options) -> None:
        if options.page != self.options.page:
            options = options.but(sheet=None)  # each page has its own tables
        if (options.page, options.sheet) != (self.options.page, self.options.sheet):
            self.version += 1
        if any(getattr(options, name) != getattr(self.options, name) for name in _OF_CELLS):
            self._opening = None
            self._cells = {}
        self.options = options
        self.reading = self.draft = self.error = None
        self.is_edited = False
        self.said = [answer for answer in self.said if _holds(answer, options)]

    def answer(self, answer: Answer) -> None:
        """Take an answer to a question, or a mark on the sheet. The file is then to be read again."""
        self.said = [*(each for each in self.said if each != answer), answer]
        self.start_again(answer.given(self.options))
        self.version += 1

    def take_back(self, answer: Answer) -> None:
        self.start_again(_without(self.options, answer))
        self.version += 1

    @property
    def unsaid(self) -> Options:
        """The options without the user's answers and marks on this file."""
        return reduce(_without, self.said, self.options)

    @property
    def questions(self) -> tuple[Question, ...]:
        return self.reading.questions if self.reading and not self.unpicked else ()

    @property
    def is_pdf(self) -> bool:
        return self.upload.content.startswith(b"%PDF")

    @property
    def recalled(self) -> str:
        """A sentence on the options that came from the project's memory, if any did."""
        return (self._file.note or "") if self._file else ""

    @property
    def has_question(self) -> bool:
        return isinstance(self.error, QuestionError)

    @property
    def undecided(self) -> bool:
        """Running totals taken for flows make a year several times too large, so the user must say."""
        looks_cumulative = self.reading is not None and self.reading.looks_cumulative
        return looks_cumulative and self.options.cumulative is None

    @property
    def unpicked(self) -> list[str]:
        """The columns, such as the country, that have several values and none picked yet."""
        picked = {column.casefold() for column in by_column(self.options.keep)}
        return [
            column
            for column in self.choices.to_pick
            if column.casefold() not in picked and len(self.choices.values.get(column, ())) > 1
        ]

    @property
    def _book(self) -> Book | None:
        self._opening = self._opening or opening_of(self.upload, self.options)
        return self._opening

    @property
    def sheets(self) -> tuple[str, ...]:
        source = self.reading or self._book
        return tuple(source.sheets) if source else ()

    @property
    def cells(self) -> Grid | None:
        """The sheet's top as the file has it, before any option has changed its rows or columns."""
        if not (book := self._book) or not book.sheets:
            return None
        wanted = self.reading.grid.name if self.reading else self.options.sheet
        name = wanted if wanted in book.sheets and wanted else book.sheets[0]
        if name not in self._cells:
            self._cells[name] = None
            with suppress(FiscastError):  # reading the file gives the same message
                self._cells[name] = book.grid(name)
        return self._cells[name]

    @property
    def main_options(self) -> list[str]:
        """Those that matter for this file."""
        names = [*(["page", "sheet"] if self.is_pdf else []), "fiscal_start", "unit", *self.asked]
        if reading := self.reading:
            matters = {
                "sheet": len(reading.sheets) > 1,
                "cumulative": reading.looks_cumulative or self.options.cumulative is not None,
                "hidden": self.options.hidden or any("--hidden" in n for n in reading.notes),
                "estimates": bool(reading.estimates),
            }
            names += [name for name in matters if matters[name]]
        return list(dict.fromkeys(names))

    def changes_to(self, project: Project) -> IncomingChanges:
        assert self.draft is not None
        remedy = say("Correct the unit above, or rename or remove those lines.")
        return inputs.changes_by(document_in(project), document_in(self.draft), remedy)

    def added_to(self, project: Project, declined: Collection[Revised]) -> Project:
        """As `Project.update`, with revisions declined one by one. Open questions keep their answers."""
        assert self.draft is not None
        assert self._file is not None
        document = updated(document_in(project), document_in(self.draft), declined)
        accepted = [question.answers[0] for question in self.questions if question.answers]
        return changed(project, self._file.remembered_in(document, accepted))
