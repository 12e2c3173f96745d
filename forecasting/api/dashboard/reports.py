"""A report that is previewed before it is written in any format. Not promised."""

from dataclasses import dataclass
from datetime import date

from forecasting.api.base import Base, document_in
from forecasting.api.dashboard.budget import briefing
from forecasting.core.language import current
from forecasting.engine.batch import Progress
from forecasting.reporting.build import compose, render
from forecasting.reporting.content import Report
from forecasting.reporting.sections import SECTIONS
from forecasting.views.briefing import Briefing

SECTION_TITLES = {name: title for name, (title, *_) in SECTIONS.items()}


@dataclass(frozen=True)
class DraftReport:
    content: Report
    briefing: Briefing

    @classmethod
    def of(
        cls,
        project: Base,
        sections: list[str],
        years: int,
        scenario: str | None,
        progress: Progress | None = None,
        year: int | None = None,
    ) -> "DraftReport":
        """Kept with the project, so that turning to another section does not write it again."""
        derived = document_in(project).derived
        brief = briefing(project, years, scenario, progress)
        brief.year = year if year in brief.years_ahead else None
        in_view = brief.framework and brief.year_in_view
        choices = tuple(sections), years, scenario, in_view, project.revision, date.today()
        key = cls, current()
        kept, draft = derived.get(key, (None, None))
        if kept != choices:
            revision = None if project.revision is None else str(project.revision)
            draft = cls(compose(brief, revision, sections), brief)
            brief.progress = None  # the file is made later, outside the page
            derived[key] = choices, draft
        assert isinstance(draft, cls)
        return draft

    def file(self, kind: str) -> bytes:
        return render(self.content, self.briefing, kind)
