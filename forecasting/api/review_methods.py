"""The methods of `Project` that review past forecasts and budgets."""

import math
from collections.abc import Mapping
from typing import Any

import pandas as pd

from forecasting.analysis.accuracy import assumptions, execution, pefa
from forecasting.analysis.accuracy.cases import evaluation
from forecasting.analysis.accuracy.standings import standings
from forecasting.analysis.accuracy.track_record import track_record
from forecasting.analysis.tax_bases import all_taxes
from forecasting.api import results
from forecasting.api.arguments import Names, as_list, validated
from forecasting.api.base import Base
from forecasting.api.inputs import warn_of
from forecasting.core.errors import FiscastError
from forecasting.core.phrases import say
from forecasting.core.words import joined, listed


def _by_period(table: pd.DataFrame) -> pd.DataFrame:
    return table.astype({"year": str}).rename(columns={"year": "period"})


class ReviewMethods(Base):
    @validated
    def accuracy(
        self, *, rules: Mapping[str, Any] | None = None, by_year: bool = False, totals: bool = False
    ) -> pd.DataFrame:
        """Each forecaster's record and the model's, as `forecasting.review_accuracy` gives them.

        Examples
        --------
        >>> misses = project.accuracy(rules={"percent_of": "forecast"})["mape"]
        """
        return results.accuracy(self._document, rules or {}, by_year, totals)

    @validated
    def pefa(self, excluded: Names | None = None) -> pd.DataFrame:
        """PEFA's indicators of the outturn against the approved budget, over the last three years.

        Parameters
        ----------
        excluded : str or list of str, optional
            Lines left out of the composition scores; by default those saved with `configure`, or
            else the spending with the role interest or contingency.

        Returns
        -------
        DataFrame
            `indicator`, `title`, `period`, `value`, `score`. `value` is the outturn in per cent of
            the budget, or the variance in its composition. A `score` needs three years.

        Examples
        --------
        >>> scores = project.pefa().groupby("indicator")["score"].first()
        """
        document = self._document
        names = pefa.left_out(document) if excluded is None else as_list(excluded)
        left_out = pefa.known_lines(document, names)
        rows = [
            (indicator.code, indicator.title, str(year), value, indicator.score)
            for indicator in pefa.indicators(document.structure, document.official, left_out)
            for year, value in indicator.by_year.items()
        ]
        return pd.DataFrame(rows, columns=["indicator", "title", "period", "value", "score"])

    @validated
    def standings(self, series: str, *, years_ahead: int | None = None) -> pd.DataFrame:
        """Every forecaster of a series, and the model, ranked on the periods that they share.

        Returns
        -------
        DataFrame
            `rank`, `forecaster`, `n`, the mean `miss`, and the `lean` of outturn less forecast. Both
            are in per cent, or for a rate in its own unit.

        Examples
        --------
        >>> best = project.standings("VAT")["forecaster"].iloc[0]
        """
        record = track_record(self._document, evaluation(self._document), series, None, years_ahead)
        table, left_out, as_published = standings(record.all_forecasters, record.forecaster)
        if left_out:
            warn_of([f"Left out, for sharing too few periods with the rest: {listed(left_out)}."])
        if as_published:
            warn_of(["Only some allow for later policy, so all are ranked as published."])
        return table

    @validated
    def execution(self, *, habits: bool = False) -> pd.DataFrame:
        """The outturn over the approved and the revised budget, by fiscal year and down the tree.

        Returns
        -------
        DataFrame
            `series`, `parent`, `period`, `outturn`, `approved`, `revised`, and in per cent
            `of_approved` and `of_revised`. With `habits`, the lines that were on one side of their
            approved budget every year: `series`, `years`, and the mean `of_approved` and `gap`.

        Examples
        --------
        >>> rates = project.execution()["of_approved"]
        """
        table = execution.execution(self._document.structure, self._document.official)
        return execution.habits(table) if habits else _by_period(table).drop(columns="depth")

    @validated
    def split_misses(
        self,
        series: str,
        *,
        driver: str | None = None,
        elasticity: float = 1.0,
        forecaster: str | None = None,
        years_ahead: int | None = None,
    ) -> pd.DataFrame:
        """Each year's miss, split into the part from the economic outlook and the rest.

        The outlook is the official forecast of the `driver`, by default GDP, with the same date and
        forecaster. The line is taken to move `elasticity` per cent with each per cent of it.

        Returns
        -------
        DataFrame
            `period`, `forecast`, `outturn`, `miss`, the driver's `surprise` in per cent, `economy`, `rest`.

        Examples
        --------
        >>> outlook = pd.DataFrame({"series": ["GDP"], "period": ["2024"], "value": [9000]})
        >>> parts = project.add_official(outlook).split_misses("VAT")
        """
        document = self._document
        record = track_record(document, evaluation(document), series, forecaster, years_ahead)
        drivers = record.drivers_with_an_outlook
        if not drivers or driver not in (None, *drivers):
            lack = (
                say(
                    "“{forecaster}” has no forecasts of {driver}.",
                    forecaster=record.forecaster,
                    driver=driver,
                )
                if driver
                else say(
                    "“{forecaster}” has no forecasts of a driver such as GDP.",
                    forecaster=record.forecaster,
                )
            )
            remedy = say("Add the outlook of the time as official forecasts, with the same dates.")
            raise FiscastError(joined([lack, remedy]))
        outturns = document.series(driver or drivers[0])
        parts = assumptions.split_misses(record.own, outturns, document.official, elasticity)
        return _by_period(parts)

    @validated
    def tax_bases(self) -> pd.DataFrame:
        """Every line of revenue against its base, or else GDP, by fiscal year.

        Returns
        -------
        DataFrame
            `series`, `base`, `years`; `buoyancy`, the long-run `elasticity` net of tagged measures
            and the `short_run` one, each with `_lo95` and `_hi95`; and `share_of_gdp_2024` and so on.

        Examples
        --------
        >>> buoyancy = project.tax_bases().set_index("series")["buoyancy"]
        """
        rows = []
        for record in all_taxes(self._document):
            row = {"series": record.name, "base": record.base, "years": record.years}
            for name in ("buoyancy", "elasticity", "short_run"):
                interval = getattr(record, name) or [math.nan] * 3
                row |= zip((name, f"{name}_lo95", f"{name}_hi95"), interval, strict=True)
            shares = record.shares.figures if record.shares else {}
            rows.append(row | {f"share_of_gdp_{year}": share for year, share in shares.items()})
        table = pd.DataFrame(rows)
        by_year = sorted(table.filter(like="share_of_gdp"))
        return table[[*table.columns.drop(by_year), *by_year]]
