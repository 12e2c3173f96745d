"""The methods of `Project` that say how lines are forecast: methods, events and equations."""

from collections.abc import Mapping, Sequence
from typing import Any, Literal, Self

from forecasting.analysis.diagnosis.offers import Offer
from forecasting.analysis.diagnosis.suggestions import dated
from forecasting.analysis.series import SeriesStudy, suggested
from forecasting.api import inputs, results
from forecasting.api.arguments import Names, Source, as_list, validated
from forecasting.api.base import Base
from forecasting.api.record_inputs import events_in, tagged
from forecasting.core.errors import FiscastError, unknown
from forecasting.core.events import DECAY, Event, Kind
from forecasting.core.phrases import say
from forecasting.core.words import listed
from forecasting.model.tags import checked
from forecasting.project import edits


class ModelMethods(Base):
    def _forecast_alone(self, series: Names) -> list[str]:
        document = self._document
        for name in as_list(series):
            document.series(name)
            if name not in document.tree.lines and document.ledger.is_parent(name):
                raise FiscastError(
                    say("“{name}” is the sum of its lines. Choose for those instead.", name=name)
                )
        return as_list(series)

    @validated
    def set_method(
        self, method: str, settings: Mapping[str, Any] | None = None, *, series: Names | None = None
    ) -> Self:
        """Choose how lines are forecast.

        Parameters
        ----------
        method, settings : str, dict
            A name from `forecasting.list_methods`, and its settings.
        series : str or list of str, optional
            By default every line, except the drivers if the method uses any.

        Examples
        --------
        >>> project = project.set_method("growth", {"rate": 5}, series="VAT")
        """
        document = self._document
        if series is None:
            return self._with(results.choose(document, method, settings))
        chosen = results.method_for(document, method, settings)
        return self._with(edits.with_method(document, self._forecast_alone(series), chosen))

    @validated
    def set_fitting(
        self, series: str, *, current_only: bool | None = None, true_drivers: bool | None = None
    ) -> Self:
        """Choose what a line's method is given. What is left out stays as it was.

        Parameters
        ----------
        current_only : bool, optional
            Fit on the current steady state alone.
        true_drivers : bool, optional
            Give backtests the drivers' later outturns.

        Examples
        --------
        >>> project = project.set_fitting("VAT", current_only=True)
        """
        (name,) = self._forecast_alone(series)
        given = {"current_only": current_only, "true_drivers": true_drivers}
        changes = {field: value for field, value in given.items() if value is not None}
        document = edits.with_choice(self._document, name, **changes)
        if current_only is not None:
            checked(document, SeriesStudy.of(self._document, name).spec.events)
        return self._with(document)

    @validated
    def set_macro(
        self,
        equations: str | None = None,
        *,
        estimator: Literal["3sls", "2sls", "ols"] | None = None,
        add_factors: Sequence[Mapping[str, Any]] | None = None,
    ) -> Self:
        """Keep a system of equations, for `forecasting.solve_macro` and the method "macro-model".

        What is left out stays as it was.

        Parameters
        ----------
        add_factors : list of dict, optional
            Each adds an `amount` to the equation of a `variable`, from `first_year` to `last_year`.
            With `percent` true, the variable is that many per cent above what its equation gives.

        Examples
        --------
        >>> project = project.set_macro("VAT ~ GDP", estimator="ols")
        """
        given = {"equations": equations, "estimator": estimator, "add_factors": add_factors}
        changes = {field: value for field, value in given.items() if value is not None}
        return self._with(self._document.but(macro=self._document.macro.but(**changes)))

    @validated
    def add_event(
        self,
        series: Names,
        period: str,
        kind: Kind,
        *,
        end: str | None = None,
        amount: float | None = None,
        percent: bool = False,
        low: float | None = None,
        high: float | None = None,
        decay: float = DECAY,
        label: str = "",
        note: str = "",
        source: str = "",
        policy: bool = False,
        known: str | None = None,
        units: float | None = None,
        unit_name: str = "",
        sized_as: Literal["proportion", "amount"] | None = None,
        other: str | None = None,
    ) -> Self:
        """Tag a special event. One on a group or total is shared among its lines.

        Parameters
        ----------
        series : str or list of str
            A fixed amount belongs to the first; the others' are estimated.
        period, end : str
            Its first and last period, such as "2024" or "2024-07".
        kind : str
            "one-off", "step", "slope", "fading", "delay", "steady-state" or "transition"; or, for
            good, "begins", "ends", "rebasing", "split", "merge" or "calendar".
        amount, low, high : float, optional
            Its size per period and that size's 80% range, in per cent of the line if `percent`.
            A past event's size is estimated when it is left out. A rebasing's is the number of
            old units in a new one, unless `percent`.
        decay : float
            The share of a fading event that is left each period.
        policy : bool
            Whether it is a policy measure.
        known : str, optional
            The period in which it was announced.
        units, unit_name : float, str
            Its size in other terms, such as 1200 "jobs lost".
        sized_as : {"proportion", "amount"}, optional
            How a step with no amount is estimated. By default the figures decide.
        other : str, optional
            The line that takes over in a split or merger.

        Examples
        --------
        >>> project = project.add_event("VAT", "2025", "step", amount=30, label="Rate rise")
        """
        if not (names := as_list(series)):
            raise FiscastError(say("Name the series that the event belongs to."))
        event = Event.of(
            series=names[0], period=period, kind=kind, end=end, known=known,
            amount=amount, percent=percent, low=low, high=high, decay=decay, policy=policy,
            label=label, note=note, source=source, units=units, unit_name=unit_name,
            sized_as=sized_as, other=other,
        )  # fmt: skip
        copies = edits.copies_of(self._document, event, names)
        return self._with(tagged(self._document, copies))

    def add_events(self, events: Source, **reading: Any) -> Self:
        """Tag the events in a file or DataFrame with the columns `series`, `period` and `kind`.

        Examples
        --------
        >>> events = pd.DataFrame({"series": ["VAT"], "period": ["2021"], "kind": ["one-off"]})
        >>> project = project.add_events(events)
        """
        read = events_in(self._document, inputs.upload_of(events), inputs.reading_options(reading))
        inputs.warn_of(read.notes)
        return self._with(tagged(read.project, read.rows))

    @validated
    def remove_events(self, series: str, **matching: Any) -> Self:
        """Remove a series' events: all, or those with the given values in `events`' columns.

        Examples
        --------
        >>> tagged = project.add_event("VAT", "2021", "one-off")
        >>> project = tagged.remove_events("VAT", period="2021")
        """
        for field in matching.keys() - Event.model_fields.keys():
            raise unknown("There is no column of events “{name}”.", field, Event.model_fields)
        own = self._document.events_of(series)
        gone = [event for event in own if _matches(event, matching)]
        if not gone:
            self._document.series(series)
            raise FiscastError(
                say(
                    "“{series}” has no such event of its own. One that it shares with a group or total is removed there.",
                    series=series,
                )
            )
        return self._with(edits.with_events(self._document, removed=gone))

    def _suggested(
        self, series: Names | None, period: str | None, kind: Kind | None
    ) -> list[Offer]:
        """With a period, the kind may be any answer to its question."""
        matching = [
            offer
            for offer in suggested(self._document, None if series is None else as_list(series))
            if period in (None, offer.event().period)
            if kind in (None, offer.evidence.kind) or (period and kind in offer.effects)
        ]
        if period and not matching:
            raise FiscastError(
                say(
                    "Nothing like that is suggested for {period}. See `suggestions`.", period=period
                )
            )
        return matching

    @validated
    def accept_suggestions(
        self, series: Names | None = None, period: str | None = None, kind: Kind | None = None
    ) -> Self:
        """Tag the events that `suggestions` lists: all, or those that match.

        A question is tagged only when its `period` and `kind` are given, which answers it. Each
        event is `known` from when it could have been found, so past tests gain no hindsight.

        Examples
        --------
        >>> project = project.accept_suggestions("VAT")
        """
        events = []
        for offer in self._suggested(series, period, kind):
            if offer.evidence.is_question and not (period and kind):
                if period:
                    answers = listed(f"“{answer}”" for answer in offer.effects)
                    raise FiscastError(
                        say(
                            "The figures cannot tell what {period} was. Give its kind; there are {kinds}.",
                            period=period,
                            kinds=answers,
                        )
                    )
                continue
            spec = SeriesStudy.of(self._document, offer.series.name).spec
            event = offer.event(kind)
            events.append(dated(event, spec.series, spec.events, self._document.threshold))
        return self._with(tagged(self._document, events))

    @validated
    def dismiss_suggestions(
        self, series: Names | None = None, period: str | None = None, kind: Kind | None = None
    ) -> Self:
        """Stop suggesting events: all, or those that match.

        Examples
        --------
        >>> project = project.dismiss_suggestions("VAT")
        """
        events = (offer.event() for offer in self._suggested(series, period, kind))
        dismissed = (*self._document.dismissed, *events)
        return self._with(self._document.but(dismissed=dismissed))

    @validated
    def restore_suggestions(self, series: str) -> Self:
        """Suggest a series' dismissed events again.

        Examples
        --------
        >>> project = project.restore_suggestions("VAT")
        """
        self._document.series(series)
        kept = tuple(event for event in self._document.dismissed if event.series != series)
        return self._with(self._document.but(dismissed=kept))


def _matches(event: Event, wanted: Mapping[str, Any]) -> bool:
    """A year may be given as a number."""
    return all(getattr(event, field) in (value, str(value)) for field, value in wanted.items())
