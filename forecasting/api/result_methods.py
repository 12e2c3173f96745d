"""The methods of `Project` that work out results."""

from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, Self

import pandas as pd

from forecasting.analysis.series import SeriesStudy, suggested
from forecasting.api import charts, results
from forecasting.api.arguments import FilePath, Names, as_list, language_of, validated
from forecasting.api.base import Base
from forecasting.api.framework_methods import earlier
from forecasting.api.inputs import Loaded
from forecasting.api.reports import write_report
from forecasting.core.errors import FiscastError, unknown
from forecasting.core.language import speaking
from forecasting.core.phrases import say
from forecasting.project.report_text import SectionText, as_logo
from forecasting.reading.grids.upload import Upload
from forecasting.reporting.sections import SECTIONS
from forecasting.views import diagnostic_views
from forecasting.views.briefing import Briefing
from forecasting.views.suggestion_views import reason
from forecasting.views.tables import budget_table

if TYPE_CHECKING:
    from plotly.graph_objects import Figure


class ResultMethods(Base):
    @validated
    def forecast(
        self,
        horizon: int,
        *,
        series: Names = (),
        by_year: bool = False,
        totals: bool = False,
        scenario: str | None = None,
    ) -> pd.DataFrame:
        """Forecast `horizon` periods of each series, as `forecasting.forecast` does.

        Returns
        -------
        DataFrame
            `series`, `period`, `forecast`, `lo80`, `hi80`, `lo95`, `hi95`, `method`.

        Examples
        --------
        >>> project.forecast(2, series="VAT")["forecast"].round().tolist()
        [520.0, 540.0]
        """
        names = as_list(series)
        return results.forecasts(self._document, horizon, names, by_year, totals, scenario)

    @validated
    def budget(
        self,
        years: int = 2,
        *,
        terms: Literal["money", "gdp", "prices"] = "money",
        scenario: str | None = None,
    ) -> pd.DataFrame:
        """The whole tree and the balance by fiscal year: up to ten past years, then the forecasts.

        Every amount has the sign and the scale with which it counts toward its side.

        Parameters
        ----------
        years : int
            Fiscal years ahead, besides an unfinished one.
        terms : {"money", "gdp", "prices"}
            Current prices, per cent of GDP, or the prices of the last past year.

        Returns
        -------
        DataFrame
            `series`, `parent`, `period`, `status`, `value`, `lo80`, `hi80`, `lo95`, `hi95`, `unit`.
            `status` is "outturn"; "estimate", for a past year whose GDP or prices had to be
            estimated; or "forecast".

        Examples
        --------
        >>> balance = project.budget(3, terms="gdp").query("series == 'Balance'")
        """
        outlook = results.budget_results(self._document, years, scenario)
        return results.finished(budget_table(outlook, terms), outlook.failed)

    @validated
    def explain(
        self,
        series: str,
        period: str,
        *,
        scenario: str | None = None,
        by: Literal["line", "cause"] = "line",
    ) -> pd.DataFrame:
        """Why a fiscal year's figure is what it is, as `forecasting.explain` gives it.

        Examples
        --------
        >>> steps = project.explain("VAT", 2025).set_index("step")["amount"]
        >>> steps[["previous", "result"]].round().tolist()
        [500.0, 520.0]
        """
        return results.explanation(self._document, series, period, scenario, by)

    @validated
    def doubts(self, years: int = 2, *, scenario: str | None = None) -> pd.DataFrame:
        """Reasons not to trust the forecasts or their totals yet: `series`, `kind`, `message`.

        Examples
        --------
        >>> project.doubts().empty
        True
        """
        warnings = dict.fromkeys(Briefing.of(self._document, years, scenario).warnings)
        rows = [(warning.series, warning.kind, str(warning)) for warning in warnings]
        return pd.DataFrame(rows, columns=["series", "kind", "message"])

    @validated
    def backtest(self, horizon: int | None = None, *, series: Names = ()) -> pd.DataFrame:
        """Errors and band coverage from rolling origins, as `forecasting.backtest` gives them.

        Examples
        --------
        >>> errors = project.backtest(1, series="VAT")["mae"]
        """
        return results.backtests(self._document, horizon, as_list(series))

    @validated
    def monitor(self, as_of: str | None = None) -> pd.DataFrame:
        """The year-end forecast as of a month or quarter, as `forecasting.monitor` gives it.

        Examples
        --------
        >>> year_end = monthly_project.monitor("2024-06")
        """
        return results.in_year(self._document, as_of)

    @validated
    def suggestions(self, series: Names | None = None) -> pd.DataFrame:
        """Events that the figures suggest, and that are neither tagged nor dismissed.

        Returns
        -------
        DataFrame
            `series`, `period`, `kind`, `end`, the estimated `amount`, the `reason` in words,
            `certainty`, and the `effect` of accepting it on the next twelve months. With no
            `series`, the largest effect comes first.

        Examples
        --------
        >>> project.suggestions("VAT").empty
        True
        """
        rows = [
            offer.event().model_dump(include={"series", "period", "kind", "end"})
            | {"amount": offer.evidence.amount, "reason": reason(offer)}
            | {"certainty": offer.certainty, "effect": offer.effects.get(offer.evidence.kind)}
            for offer in suggested(self._document, None if series is None else as_list(series))
        ]
        columns = ["series", "period", "kind", "end", "amount", "reason", "certainty", "effect"]
        return pd.DataFrame(rows, columns=columns)

    @validated
    def diagnostics(self, series: Names) -> pd.DataFrame:
        """What series are like once their events are taken out: `series`, `topic`, `finding`.

        Examples
        --------
        >>> trend = project.diagnostics("VAT").set_index("topic")["finding"]["trend"]
        """
        rows = [
            (name, topic.lower(), finding)
            for name in as_list(series)
            for topic, finding in diagnostic_views.findings(
                SeriesStudy.of(self._document, name)
            ).items()
        ]
        return pd.DataFrame(rows, columns=["series", "topic", "finding"])

    @validated
    def ranking(self, series: str) -> pd.DataFrame:
        """The methods that suit a line, tested on its past, the best first.

        Returns
        -------
        DataFrame
            `method`; `relative_error`, where "same as last year" is 1; whether it is clearly
            `worse_than_best`; and whether it is the one `recommended`.

        Examples
        --------
        >>> ranked = monthly_project.ranking("VAT")
        """
        ranking = SeriesStudy.of(self._document, series).ranking()
        rows = [
            (each.method.name, each.overall, each.worse_than_best, each is ranking.recommended)
            for each in ranking.placings
        ]
        columns = ["method", "relative_error", "worse_than_best", "recommended"]
        return pd.DataFrame(rows, columns=columns)

    @validated
    def chart(
        self,
        kind: str,
        series: str | None = None,
        *,
        years: int = 2,
        terms: Literal["money", "gdp", "prices"] = "money",
        scenario: str | None = None,
        shocks: Mapping[str, float] | None = None,
        since: Any = None,
        year: int | None = None,
        language: str = "en",
    ) -> "Figure":
        """One of the dashboard's charts, as a Plotly figure.

        Parameters
        ----------
        kind : str
            Of the budget: "totals", "balance" or "scenarios", which take `terms`; "risks"; or
            "debt" and "debt-changes", which are in per cent of GDP where there is GDP.
            Of a `series`: "history", "forecast", "forecast-by-year", "events", "trend", "seasons",
            "in-year" or "accuracy". "changes" is of a `series`, or else of the balance.
        shocks : dict, optional
            For the charts of the budget, as for `framework`.
        since, year : optional
            For "changes": what `changes` takes, and the fiscal year; by default the first.
        language : str
            Of its labels and numbers, as for `forecasting.report`.

        Examples
        --------
        >>> figure = project.chart("forecast", "VAT", years=3)
        """
        if shocks and kind not in charts.OF_THE_BUDGET:
            raise FiscastError(
                say("The chart “{kind}” takes no shocks. Give them to a scenario.", kind=kind)
            )
        if kind != "changes" and (since is not None or year is not None):
            raise FiscastError(say("Only the chart “changes” takes `since` and `year`."))
        with speaking(language_of(language)):
            if kind == "changes":
                return charts.changes_figure(self, earlier(since), series, year, years, scenario)
            return charts.figure(self, kind, series, years, terms, scenario, shocks)

    @validated
    def report(
        self,
        out: FilePath,
        *,
        sections: Names = (),
        years: int = 2,
        scenario: str | None = None,
        for_year: int | None = None,
        language: str = "en",
    ) -> Path:
        """Write a .docx, .pptx, .xlsx or .html report, as `forecasting.report` does, and return its path.

        Examples
        --------
        >>> path = project.report("outlook.html", years=3)
        """
        write_report(
            Loaded.of(self),
            out,
            as_list(sections),
            years,
            scenario,
            for_year=for_year,
            language=language,
        )
        return Path(out)

    @validated
    def set_cover(
        self,
        *,
        title: str | None = None,
        author: str | None = None,
        logo: FilePath | bytes | None = None,
    ) -> Self:
        """Give reports and slides a title, an author and a logo. What is left out stays as it was.

        The logo is a PNG or JPEG, as a path or as bytes. An empty text takes any of them away.

        Examples
        --------
        >>> project = project.set_cover(title="Fiscal outlook", author="Budget office")
        """
        content = logo if isinstance(logo, bytes) else Upload.at(str(logo)).content if logo else b""
        given = {"title": title, "author": author, "logo": as_logo(content) if content else logo}
        changes = {name: value or "" for name, value in given.items() if value is not None}
        return self._with(self._document.but(cover=self._document.cover.but(**changes)))

    @validated
    def set_section(
        self, section: str, *, title: str | None = None, commentary: str | None = None
    ) -> Self:
        """Give a section of the report your own title and commentary, a paragraph a line.

        Examples
        --------
        >>> project = project.set_section("revenue", commentary="VAT has held up well.")
        """
        if section not in SECTIONS:
            raise unknown("There is no section “{name}”.", section, SECTIONS)
        texts = self._document.sections
        given = {"title": title, "commentary": commentary}
        own = texts.get(section, SectionText()).but(
            **{k: v for k, v in given.items() if v is not None}
        )
        kept = {
            name: text for name, text in (texts | {section: own}).items() if text != SectionText()
        }
        return self._with(self._document.but(sections=kept))
