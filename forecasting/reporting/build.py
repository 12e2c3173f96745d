"""Put a report together, and write it in one of the formats."""

from collections.abc import Sequence
from datetime import date
from importlib.metadata import version
from string import ascii_uppercase

from forecasting.core.errors import unknown
from forecasting.core.language import current, speaking
from forecasting.core.phrases import say, tr
from forecasting.core.words import day, shown
from forecasting.project.plans import BASELINE
from forecasting.project.report_text import SectionText
from forecasting.reporting.content import Paragraph, Report, Section, in_words
from forecasting.reporting.sections import SECTIONS, why_empty
from forecasting.storage.exchange import fingerprint
from forecasting.views.briefing import Briefing
from forecasting.views.slides import slides

FORMATS = {
    "docx": say("Word document"),
    "pptx": say("PowerPoint slides"),
    "xlsx": say("Excel workbook"),
    "html": say("Web page"),
}


def _written(briefing: Briefing, chosen: Sequence[str]) -> list[Section]:
    """Each with the team's own title and commentary. The findings keep their place at the top."""
    sections = []
    letters = iter(ascii_uppercase)
    for name, (title, write, is_appendix) in SECTIONS.items():
        if chosen and name not in chosen:
            continue
        own = briefing.project.sections.get(name, SectionText())
        words = [Paragraph(line.strip()) for line in own.commentary.splitlines() if line.strip()]
        blocks = list(map(in_words, write(briefing)))
        blocks = [*blocks, *words] if name == "summary" else [*words, *blocks]
        if blocks:
            heading = own.title or shown(title)
            if is_appendix:
                heading = tr("Appendix {letter}. {title}", letter=next(letters), title=heading)
            sections.append(Section(name, heading, blocks, is_appendix))
    return sections or [Section("summary", tr("Nothing to report"), [why_empty(briefing)])]


def compose(briefing: Briefing, revision: str | None, sections: Sequence[str] = ()) -> Report:
    """In the current language. With no `sections`, all of them. They keep their usual order."""
    with speaking(current().keeping(briefing.project.typed_names)):
        return _composed(briefing, revision, sections)


def _composed(briefing: Briefing, revision: str | None, sections: Sequence[str]) -> Report:
    project = briefing.project
    for name in sections:
        if name not in SECTIONS:
            raise unknown("There is no section “{name}”.", name, SECTIONS)
    scenario = shown(briefing.results.scenario.name if briefing.results.scenario else BASELINE)
    today = shown(day(date.today()))
    settings = {
        tr("Project"): project.name,
        tr("Revision"): shown(revision or tr("none (made straight from a file)")),
        tr("Check code"): fingerprint(project),
        tr("Scenario"): scenario,
        tr("Years ahead"): str(briefing.years),
        tr("Made on"): today,
        tr("Fiscast version"): version("fiscast"),
    }
    numbered = revision and tr("Revision {number}", number=revision)
    stamp = " · ".join(filter(None, [numbered, scenario, today]))
    return Report(project, stamp, settings, _written(briefing, sections), briefing.failed)


def render(report: Report, briefing: Briefing, kind: str) -> bytes:
    """In the language that the report was composed in, whichever thread asks for the file."""
    with speaking(report.language):
        return _file(report, briefing, kind)


def _file(report: Report, briefing: Briefing, kind: str) -> bytes:
    """Each format's libraries are slow to import, so only the wanted one is."""
    if kind == "docx":
        from forecasting.reporting.word import document

        return document(report)
    if kind == "pptx":
        from forecasting.reporting.powerpoint import presentation

        names = {section.name for section in report.sections}
        return presentation(report, [s for s in slides(briefing) if s.section in names])
    if kind == "xlsx":
        from forecasting.reporting.workbook import workbook

        return workbook(report, briefing)
    from forecasting.reporting.web_page import web_page

    return web_page(report)
