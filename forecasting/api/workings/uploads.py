"""Files that arrive through the dashboard, and the demos that stand in for them. Not promised."""

from collections.abc import Collection
from dataclasses import dataclass, field

from forecasting.api import inputs
from forecasting.api.base import changed, document_in, wrapped
from forecasting.api.project import Project
from forecasting.core.errors import FiscastError
from forecasting.project.demos import DEMOS, Demo
from forecasting.project.updates import Changes, Revised, document_of, updated
from forecasting.reading.grids.books import open_book
from forecasting.reading.grids.upload import Upload
from forecasting.reading.meaning.series_files import Reading, read_figures
from forecasting.reading.options import ALL_SHEETS, Options, QuestionError
from forecasting.storage.exchange import import_project, is_project

__all__ = [
    "ALL_SHEETS", "DEMOS", "Demo", "Options", "Revised", "Staged", "Upload", "demo_project",
    "imported",
]  # fmt: skip


def demo_project(demo: Demo) -> Project:
    return wrapped(Project, demo.project())


def imported(upload: Upload) -> Project:
    return wrapped(Project, import_project(upload))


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

    def __post_init__(self) -> None:
        if is_project(self.upload):
            raise FiscastError(
                f"“{self.upload.name}” looks like a project file. Import it on the Overview."
            )

    @property
    def is_read(self) -> bool:
        return self.reading is not None or self.error is not None

    def read(self) -> None:
        try:
            reading = read_figures(self.upload, self.options)
            self.draft = wrapped(Project, document_of(self.upload.name, reading))
            self.reading = reading
        except FiscastError as error:
            self.error = error
            if isinstance(error, QuestionError) and error.field not in self.asked:
                self.asked.append(error.field)

    def start_again(self, options: Options) -> None:
        self.options = options
        self.reading = self.draft = self.error = None
        self.is_edited = False

    @property
    def has_question(self) -> bool:
        return isinstance(self.error, QuestionError)

    @property
    def undecided(self) -> bool:
        """Running totals taken for flows make a year several times too large, so the user must say."""
        looks_cumulative = self.reading is not None and self.reading.looks_cumulative
        return looks_cumulative and self.options.cumulative is None

    @property
    def sheets(self) -> tuple[str, ...]:
        try:
            return tuple((self.reading or open_book(self.upload, Options())).sheets)
        except FiscastError:
            return ()

    @property
    def main_options(self) -> list[str]:
        """Those that matter for this file."""
        names = ["fiscal_start", "unit", *self.asked]
        if reading := self.reading:
            matters = {
                "sheet": len(reading.sheets) > 1,
                "cumulative": reading.looks_cumulative,
                "estimates": bool(reading.estimates),
            }
            names += [name for name in matters if matters[name]]
        return list(dict.fromkeys(names))

    def changes_to(self, project: Project) -> Changes:
        assert self.draft is not None
        return inputs.changes_by(
            document_in(project), document_in(self.draft), "Correct the unit above"
        )

    def added_to(self, project: Project, declined: Collection[Revised]) -> Project:
        """As `Project.update`, with revisions declined one by one."""
        assert self.draft is not None
        return changed(project, updated(document_in(project), document_in(self.draft), declined))
