"""The methods of `Project` about forecasts that are kept to be scored: official ones, and rounds."""

from typing import Any, Literal, Self

from forecasting.analysis.rounds import freeze, round_named
from forecasting.api import inputs
from forecasting.api.arguments import Source, language_of, validated
from forecasting.api.base import Base
from forecasting.api.record_inputs import official_in
from forecasting.core.errors import FiscastError, unknown
from forecasting.core.language import speaking
from forecasting.core.phrases import say
from forecasting.project import edits
from forecasting.views.template import template_file


class OutsideMethods(Base):
    def add_official(self, official: Source, **reading: Any) -> Self:
        """Add official forecasts from a file or DataFrame, and guess what kind each is.

        They replace any for the same series, period, date and forecaster.

        Examples
        --------
        >>> budget = pd.DataFrame({"series": ["VAT"], "period": ["2025"], "value": [525]})
        >>> project = project.add_official(budget)
        """
        file = inputs.upload_of(official)
        read = official_in(self._document, file, inputs.reading_options(reading))
        inputs.warn_of(read.notes)
        return self._with(edits.with_official(read.project, read.rows))

    @validated
    def template(
        self,
        subject: Literal["official", "events"],
        kind: Literal["xlsx", "csv"] = "xlsx",
        *,
        language: str = "en",
    ) -> bytes:
        """A file with a row for each line, to fill in for `add_official` or `add_events`.

        `language` is that of the sheet's name and the headings, and sets a CSV file's separator.

        Examples
        --------
        >>> project.template("official", "csv").decode("utf-8-sig").splitlines()[0]
        'series,period,value,made,forecaster'
        """
        with speaking(language_of(language)):
            return template_file(self._document, subject, kind)

    @validated
    def set_official_kind(
        self,
        kind: Literal["budget", "revision", "projection", "entry"],
        *,
        year: int | None = None,
        **matching: Any,
    ) -> Self:
        """Say what some official forecasts are.

        A series has one approved budget a year, so an earlier choice stops being it.

        Parameters
        ----------
        kind : {"budget", "revision", "projection", "entry"}
        year : int, optional
            Only those for this fiscal year.
        **matching
            Only those with this `series`, `period`, `made` or `forecaster`; or whose kind `was` this.

        Examples
        --------
        >>> project = project.set_official_kind("projection", year=2024, forecaster="official")
        """
        document = self._document
        fields = {name: name for name in ("series", "period", "made", "forecaster")}
        fields["was"] = "kind"
        for name in matching.keys() - fields.keys():
            raise unknown("There is no column to match “{name}”.", name, fields)
        rows = [
            row
            for row in document.official
            if year in (None, row.year(document.fiscal_start))
            and all(getattr(row, fields[name]) in (v, str(v)) for name, v in matching.items())
        ]
        if not rows:
            raise FiscastError(
                say("No official forecast matches. See `official` for those there are.")
            )
        return self._with(edits.with_kind(document, rows, kind))

    @validated
    def remove_official(self, forecaster: str) -> Self:
        """Remove all of one forecaster's official forecasts.

        Examples
        --------
        >>> project = project.remove_official("official")
        """
        rows = self._document.official
        kept = tuple(row for row in rows if row.forecaster != forecaster)
        if len(kept) == len(rows):
            raise unknown(
                "There is no forecaster “{name}”.",
                forecaster,
                dict.fromkeys(row.forecaster for row in rows),
            )
        return self._with(self._document.but(official=kept))

    @validated
    def freeze(self, name: str, years: int = 2, *, scenario: str | None = None) -> Self:
        """Keep today's forecasts, with their totals and bands, as a round to be scored later.

        A line that cannot be forecast is left out, with a warning.

        Examples
        --------
        >>> project = project.freeze("Spring 2025")
        """
        changes = self._document.scenario(scenario)
        document, failed = freeze(self._document, name, years, changes, self.revision)
        inputs.warn_of(f"“{line}” cannot be forecast, and is not in the round." for line in failed)
        return self._with(document)

    @validated
    def remove_round(self, name: str) -> Self:
        """Remove a frozen round.

        Examples
        --------
        >>> project = project.freeze("Spring 2025").remove_round("Spring 2025")
        """
        gone = round_named(self._document, name)
        kept = tuple(each for each in self._document.rounds if each is not gone)
        return self._with(self._document.but(rounds=kept))
