"""The demo projects, built from the files in `data/`."""

from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

from forecasting.project.document import Line, Project
from forecasting.reading.figures import Options, read_figures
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
        folder, options = app_folder() / "data", Options(fiscal_start=self.fiscal_start)
        series = read_figures(Upload.at(folder / f"{self.file}.csv"), options).series
        official = folder / f"{self.file}_official.csv"
        return Project.of(
            name=self.name,
            source=self.source,
            lines=[Line.holding(replace(item, unit=item.unit or self.unit)) for item in series],
            official=read_official(Upload.at(official), options) if official.exists() else (),
        )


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
)
