"""The demo projects, built from the files in `data/`."""

from dataclasses import dataclass
from functools import cache
from pathlib import Path

from forecasting.project.document import Project
from forecasting.project.updates import with_reading
from forecasting.reading.figures import read_figures
from forecasting.reading.options import Options
from forecasting.reading.records import read_official
from forecasting.reading.upload import Upload


def app_folder() -> Path:
    """Where `app.py` and `data/` are: inside an installed package, or at the checkout's root."""
    package = Path(__file__).resolve().parents[1]
    return package / "_app" if (package / "_app" / "app.py").exists() else package.parent


@dataclass(frozen=True)
class Demo:
    file: str
    name: str
    about: str
    source: str
    unit: str
    fiscal_start: int
    first_series: str

    @cache  # noqa: B019 (demos live as long as the process)
    def project(self) -> Project:
        folder = app_folder() / "data"
        options = Options(fiscal_start=self.fiscal_start, unit=self.unit or None)
        reading = read_figures(Upload.at(folder / f"{self.file}.csv"), options)
        project = with_reading(Project.of(name=self.name, source=self.source), reading.found)
        official = folder / f"{self.file}_official.csv"
        if not official.exists():
            return project
        rows = read_official(Upload.at(official), options, project.calendars, [])
        return project.but(official=rows)


_PHILADELPHIA = "City of Philadelphia, compiled by the City Controller"
DEMOS = (
    Demo(
        "philadelphia_monthly",
        "Philadelphia: monthly cash flows",
        "25 revenue and spending lines, with the city's quarterly projections.",
        _PHILADELPHIA,
        "USD million",
        7,
        "Wage, Earnings, Net Profits",
    ),
    Demo(
        "philadelphia_departments",
        "Philadelphia: spending by department",
        "Yearly spending of each department, with its adopted budgets.",
        _PHILADELPHIA,
        "USD",
        7,
        "Police",
    ),
    Demo(
        "bangladesh_tax",
        "Bangladesh: tax revenue",
        "One short yearly series, with the ministry's targets.",
        "Nandi, Chaudhury and Hasan (2015), Table 8",
        "BDT billion",
        7,
        "Tax revenue",
    ),
)
