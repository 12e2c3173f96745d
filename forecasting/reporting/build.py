"""Put a report together, and write it in one of the formats."""

from collections.abc import Sequence
from datetime import date
from importlib.metadata import version

from forecasting.budget.terms import Shown
from forecasting.core.errors import FiscastError, unknown
from forecasting.core.forecast import Forecast
from forecasting.project.plans import BASELINE
from forecasting.reporting.content import Report, Section
from forecasting.reporting.sections import SECTIONS
from forecasting.storage.exchange import fingerprint
from forecasting.views.briefing import Briefing

FORMATS = {"docx": "Word document", "xlsx": "Excel workbook", "html": "Web page"}


def compose(briefing: Briefing, revision: str, sections: Sequence[str] = ()) -> Report:
    """With no `sections`, all of them. They keep their usual order."""
    project = briefing.project
    today = date.today()
    for name in sections:
        if name not in SECTIONS:
            raise unknown("section", name, SECTIONS)
    if not project.lines:
        raise FiscastError("A report needs figures to work from, and there are none.")
    chosen = [entry for name, entry in SECTIONS.items() if name in sections or not sections]
    settings = {
        "Project": project.name,
        "Revision": revision,
        "Fingerprint": fingerprint(project),
        "Scenario": briefing.scenario.name if briefing.scenario else BASELINE,
        "Years ahead": str(briefing.years),
        "Made on": f"{today.day} {today:%B %Y}",
        "Fiscast version": version("fiscast"),
    }
    stamp = "Revision {Revision} · fingerprint {Fingerprint} · {Scenario} · {Made on}"
    written = [Section(title, list(write(briefing))) for title, write in chosen]
    failed = dict(briefing.budget.budget.failed) if isinstance(briefing.budget, Shown) else {}
    for name, result in briefing.forecasts(briefing.main_lines).items():
        failed |= {} if isinstance(result, Forecast) else {name: str(result)}
    return Report(project, stamp.format_map(settings), settings, written, failed)


def render(report: Report, briefing: Briefing, kind: str) -> bytes:
    """Each format's libraries are slow to import, so only the wanted one is."""
    if kind == "docx":
        from forecasting.reporting.word import document

        return document(report)
    if kind == "xlsx":
        from forecasting.reporting.workbook import workbook

        return workbook(report, briefing)
    from forecasting.reporting.web_page import web_page

    return web_page(report)
