"""The methods of `Project` that list what it holds. None of them makes a forecast."""

from collections.abc import Iterable

import pandas as pd

from forecasting.analysis.rounds import round_named
from forecasting.api.arguments import Names, as_list, validated
from forecasting.api.base import Base
from forecasting.core.events import Event
from forecasting.core.official import OfficialForecast
from forecasting.core.overrides import Override
from forecasting.core.series import Series
from forecasting.core.validated import Record
from forecasting.project.plans import Assumption
from forecasting.project.printed_totals import comparisons
from forecasting.project.provenance import SOURCE_COLUMNS, source_rows
from forecasting.reading.figure_sources import Sources, overlaid
from forecasting.views import scenario_views, tree_views
from forecasting.views.tables import series_table

_TREE = [
    "series", "parent", "depth", "kind", "side", "role", "counted", "subtracted", "unit", "year",
    "value",
]  # fmt: skip
_BANDS = {"low": "lo80", "high": "hi80", "lowest": "lo95", "highest": "hi95"}


def _table(kind: type[Record], records: Iterable[Record]) -> pd.DataFrame:
    return pd.DataFrame([each.model_dump() for each in records], columns=list(kind.model_fields))


def figures_table(figures: list[tuple[Series, Sources]], sources: bool) -> pd.DataFrame:
    table = series_table(series for series, _ in figures)
    if sources:
        rows = [row for pair in figures for row in source_rows(*pair)]
        table[SOURCE_COLUMNS] = pd.DataFrame(rows, columns=SOURCE_COLUMNS)
    return table


class ListingMethods(Base):
    @validated
    def outturns(self, series: Names | None = None, *, sources: bool = False) -> pd.DataFrame:
        """The figures of every line, or of the lines, groups and totals named.

        Returns
        -------
        DataFrame
            `series`, `period`, `value`. A missing figure has no row. `sources` adds `sheet`,
            `cell`, `file` and `typed_by`, which are blank for a total that Fiscast added up.

        Examples
        --------
        >>> revenue = project.outturns("Total revenue")
        """
        document = self._document
        chosen = [(line.series, line.sources) for line in document.lines if series is None]
        for own in map(document.series, as_list(series or ())):
            line = document.tree.lines.get(own.name)
            stored = dict(own.figures.items() & line.series.figures.items()) if line else {}
            chosen.append((own, overlaid((), line.sources if line else (), stored)))
        return figures_table(chosen, sources).drop(columns="side", errors="ignore")

    def tree(self) -> pd.DataFrame:
        """Every total, group, line and remainder, from the top down.

        Returns
        -------
        DataFrame
            `series`, `parent`, `depth`, `kind`, `side`, `role`, `counted`, `subtracted`, `unit`;
            the last complete fiscal `year` and its `value`; and the `method`.

        Examples
        --------
        >>> lines = project.tree().query("kind == 'line'")
        """
        document = self._document
        table = tree_views.tree_table(document).reindex(columns=_TREE)
        methods = [
            "sum" if kind not in ("line", "remainder") else document.choice(name).method
            for name, kind in zip(table["series"], table["kind"], strict=True)
        ]
        return table.assign(method=methods)

    def checks(self) -> pd.DataFrame:
        """Each total that the source prints against the sum of its lines, by fiscal year.

        Returns
        -------
        DataFrame
            `series`, `period`, `printed`, `lines`, `remainder`, `agrees`, `likely_cause`.

        Examples
        --------
        >>> all_agree = project.checks()["agrees"].all()
        """
        return tree_views.checks_table(comparisons(self._document.ledger))

    def events(self) -> pd.DataFrame:
        """The tagged events, with a column for each argument of `add_event`.

        Examples
        --------
        >>> measures = project.events().query("policy == True")
        """
        return _table(Event, self._document.events)

    def overrides(self) -> pd.DataFrame:
        """The overrides: `series`, `year`, `value`, `reason`, `growth`, `lasting`.

        Examples
        --------
        >>> reasons = project.overrides()["reason"]
        """
        return _table(Override, self._document.overrides)

    def assumptions(self) -> pd.DataFrame:
        """The assumptions, with a column for each argument of `add_assumption`.

        Examples
        --------
        >>> values = project.assumptions().set_index("name")["value"]
        """
        return _table(Assumption, self._document.assumptions)

    def scenarios(self) -> pd.DataFrame:
        """Each scenario's changes in words: `scenario`, `number`, `change`.

        A scenario without changes has one row, with no number.

        Examples
        --------
        >>> project.scenarios()["scenario"].tolist()
        ['Reform']
        """
        rows: list[tuple[str, int | None, str]] = []
        for scenario in self._document.scenarios:
            changes = enumerate(scenario_views.changes(self._document, scenario), 1)
            own = [(scenario.name, number, text) for number, (text, _) in changes]
            rows += own or [(scenario.name, None, "")]
        table = pd.DataFrame(rows, columns=["scenario", "number", "change"])
        return table.astype({"number": "Int64"})

    def official(self) -> pd.DataFrame:
        """The official forecasts.

        Returns
        -------
        DataFrame
            `series`, `period`, `value`, `made`, `forecaster`, `kind`, `later_measures`, and the
            bands `lo80`, `hi80`, `lo95`, `hi95` where they were given.

        Examples
        --------
        >>> budgets = project.official().query("kind == 'budget'")
        """
        return _table(OfficialForecast, self._document.official).rename(columns=_BANDS)

    def rounds(self) -> pd.DataFrame:
        """The frozen rounds: `name`, the day `frozen`, the project's `revision` then, `scenario`.

        Examples
        --------
        >>> project.freeze("Spring 2025").rounds()["name"].tolist()
        ['Spring 2025']
        """
        columns = ["name", "frozen", "revision", "scenario"]
        rows = [each.model_dump(include=set(columns)) for each in self._document.rounds]
        return pd.DataFrame(rows, columns=columns).astype({"revision": "Int64"})

    @validated
    def round_figures(self, name: str) -> pd.DataFrame:
        """What a round forecast: `series`, `period`, `forecast`, `lo80`, `hi80`, `lo95`, `hi95`.

        Examples
        --------
        >>> spring = project.freeze("Spring 2025").round_figures("Spring 2025")
        """
        table = _table(OfficialForecast, round_named(self._document, name).figures)
        names = {"value": "forecast"} | _BANDS
        return table[["series", "period", *names]].rename(columns=names)
