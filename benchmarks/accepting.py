"""Accepting every suggestion against accepting none, in real time.

    python -m benchmarks.accepting FOLDER

FOLDER holds the real tables. At each origin the search sees only the figures then in, and the
next twelve months' total is forecast with and without its suggestions. Questions are left open.
"""

import sys
import warnings
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from benchmarks.suggestions import SIZE, made_up
from forecasting import FiscastError, Project
from forecasting.analysis.diagnosis.suggestions import suggestions
from forecasting.api.base import document_in
from forecasting.core.periods import Calendar
from forecasting.core.series import Series
from forecasting.engine.batch import each
from forecasting.engine.points import point_forecast
from forecasting.engine.spec import LineSpec
from forecasting.methods.rules import THRESHOLD
from forecasting.model.results import evaluate

TABLES = {
    "argentina_monthly": 1, "ireland_monthly": 1, "kazakhstan_monthly": 1, "kenya_monthly": 7,
    "philadelphia_monthly": 7, "philippines_monthly": 1, "uruguay_monthly": 1,
    "caribbean_annual": 1, "philadelphia_departments": 7, "us_federal_annual": 10,
    "us_states_annual": 7, "weo_annual": 1,
}  # fmt: skip
LINES = {1: 60, 12: 8}  # the largest of each table
ORIGINS = 16
MONTHS_APART = 5  # so that the origins fall in every month of the year
PLANTED = {1: 2000, 12: 150}  # yearly series are quick, and their misses noisy
Case = tuple[LineSpec, float]


def _coming_year(spec: LineSpec) -> float:
    return float(spec.series.combine(point_forecast(spec, spec.series.calendar.per_year).point))


def misses(spec: LineSpec, outturn: float) -> tuple[float, float]:
    """Without and with the suggestions, as shares of the outturn. None counts for over 100%."""
    series = spec.series
    offered = [s for s in suggestions(series, (), THRESHOLD) if not s.is_question]
    tagged = replace(spec, events=tuple(s.event(series.name, series.calendar) for s in offered))
    plain, accepted = (min(abs(_coming_year(t) / outturn - 1), 1) for t in (spec, tagged))
    return plain, accepted


def real_cases(path: Path, fiscal_start: int) -> Iterator[Case]:
    project = document_in(Project.read(path, fiscal_year_start=fiscal_start))
    names = [name for name in project.names if not project.ledger.is_parent(name)]
    season = project.series(names[0]).calendar.per_year
    for name in sorted(names, key=lambda name: -project.series(name).typical)[: LINES[season]]:
        spec = evaluate(project).spec(name)
        series = spec.series
        earliest, gap = (4 * season, MONTHS_APART) if season > 1 else (6, 1)
        for origin in range(series.end - season, series.start + earliest, -gap)[:ORIGINS]:
            outturn = series.over(range(origin + 1, origin + 1 + season)).sum()
            if outturn > 0 and not np.isnan(series.at(origin)):
                yield spec.until(origin), float(outturn)


def planted_cases(season: int) -> Iterator[Case]:
    """One step or one-off at any date in the last three years before the origin, or five if yearly."""
    random = np.random.default_rng(season)
    for run in range(PLANTED[season]):
        values, sigma = made_up(season, False, random)
        since = np.arange(len(values)) - (
            len(values) - season - random.integers(1, max(3 * season, 5) + 1)
        )
        values = values + random.choice([-SIZE, SIZE]) * sigma * (
            since >= 0 if run % 2 else since == 0
        )
        yield (
            LineSpec(Series("Made up", Calendar(season), 2000 * season, values[:-season])),
            values[-season:].sum(),
        )


def scored(name: str, cases: Iterator[Case]) -> np.ndarray:
    pairs = np.array([r for r in each(misses, list(cases)) if not isinstance(r, FiscastError)])
    show(name, pairs)
    return pairs


def show(name: str, pairs: np.ndarray) -> None:
    plain, accepted = pairs.mean(axis=0)
    print(f"| {name} | {len(pairs):,} | {plain:.1%} | {accepted / plain:.3f} |", flush=True)


def main(folder: Path) -> None:
    warnings.simplefilter("ignore")
    print("| Table | Origins | Miss with none | With all, as a ratio |\n|---|---|---|---|")
    real = {n: scored(n, real_cases(folder / f"{n}.csv", start)) for n, start in TABLES.items()}
    for title, monthly in (("All monthly", True), ("All yearly", False)):
        show(title, np.vstack([p for n, p in real.items() if n.endswith("monthly") == monthly]))
    for season in (12, 1):
        scored(f"Planted, {Calendar(season).frequency}", planted_cases(season))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
