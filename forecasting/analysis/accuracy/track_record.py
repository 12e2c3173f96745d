"""One forecaster's scored forecasts of one series, made the same number of years ahead."""

from dataclasses import dataclass

import pandas as pd

from forecasting.analysis.accuracy.cases import Evaluation, usual_horizon
from forecasting.core.errors import unknown
from forecasting.core.series import Series
from forecasting.engine.backtest import hindsight_note
from forecasting.model.results import evaluate
from forecasting.project.document import Document


@dataclass(frozen=True)
class TrackRecord:
    """Every table holds rows of `evaluation.cases`."""

    project: Document
    evaluation: Evaluation
    series: Series
    forecaster: str
    own: pd.DataFrame  # this series, forecaster and horizon
    all_forecasters: pd.DataFrame  # this series and horizon
    all_series: pd.DataFrame  # this forecaster and horizon

    @property
    def lines(self) -> pd.DataFrame:
        """`all_series` without the totals that were added up from their lines."""
        return self.all_series[~self.all_series["series"].isin(self.evaluation.summed)]

    @property
    def drivers(self) -> list[str]:
        lines = self.project.lines
        return [n.name for n in lines if n.side == "driver" and n.name != self.series.name]

    @property
    def drivers_with_an_outlook(self) -> list[str]:
        """The drivers that this forecaster also forecast, GDP first."""
        assumed = {row.series for row in self.project.official if row.forecaster == self.forecaster}
        names = [name for name in self.drivers if name in assumed]
        return sorted(names, key=lambda name: name != self.project.driver("gdp"))

    @property
    def hindsight_note(self) -> str:
        if self.project.review.hindsight or self.series.name not in self.project.calendars:
            return ""
        return hindsight_note([evaluate(self.project).spec(self.series.name)])


def track_record(
    project: Document,
    evaluation: Evaluation,
    name: str,
    forecaster: str | None = None,
    years_ahead: int | None = None,
) -> TrackRecord:
    """The record of the series `name`; by default its first forecaster's, at the usual horizon."""
    cases = evaluation.cases
    of_series = cases["series"] == name
    if not of_series.any():
        names = list(cases["series"].unique())
        raise unknown("There is no series with scored forecasts “{name}”.", name, names)
    forecasters = list(cases["forecaster"][of_series].unique())
    if forecaster is not None and forecaster not in forecasters:
        raise unknown("There is no forecaster “{name}”.", forecaster, forecasters)
    forecaster = forecaster or forecasters[0]
    by_forecaster = cases["forecaster"] == forecaster
    vintages = cases[of_series & by_forecaster]
    if years_ahead is None:
        years_ahead = usual_horizon(vintages)
    elif years_ahead not in (horizons := sorted(set(vintages["years_ahead"]))):
        raise unknown(
            "There is no number of years ahead “{name}”.", str(years_ahead), map(str, horizons)
        )
    at_horizon = cases["years_ahead"] == years_ahead
    return TrackRecord(
        project,
        evaluation,
        evaluation.series[name],
        forecaster,
        own=cases[of_series & by_forecaster & at_horizon],
        all_forecasters=cases[of_series & at_horizon],
        all_series=cases[by_forecaster & at_horizon],
    )
