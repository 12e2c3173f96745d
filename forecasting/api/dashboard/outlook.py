"""The framework under a scenario and shocks that need not be saved, and what changed. Not promised."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from forecasting.analysis.changes import Changes, changes, since_round
from forecasting.analysis.differences import (
    ShockEffect,
    effective_shocks,
    lines_with_new_figures,
    one_point_effects,
)
from forecasting.analysis.rules import RuleOutlook, rule_outlook, rules_of
from forecasting.analysis.shock_effects import unmoved
from forecasting.api.base import Base, P, changed, document_in, origin_of
from forecasting.api.dashboard.budget import check_ahead, round_named
from forecasting.api.dashboard.framework import shocked
from forecasting.api.dashboard.workspace import Workspace
from forecasting.core.errors import FiscastError
from forecasting.core.language import current
from forecasting.core.phrases import Phrase, say
from forecasting.engine.batch import Progress
from forecasting.model import checks
from forecasting.model.framework import Framework, View, framework
from forecasting.model.shocks import last_month
from forecasting.project import edits
from forecasting.project.document import Document
from forecasting.project.plans import BASELINE, Rule, Scenario, ShockKind
from forecasting.views import change_views


@dataclass(frozen=True)
class FiscalOutlook:
    """`name` is the stored scenario's, and `scenario` is that with any unsaved shocks."""

    project: Base
    years: int
    name: str | None
    scenario: Scenario | None
    framework: Framework

    @classmethod
    def of(
        cls,
        project: Base,
        years: int,
        name: str | None = None,
        shocks: Mapping[str, float] | None = None,
        spending_follows: bool | None = None,
        progress: Progress | None = None,
    ) -> "FiscalOutlook":
        """`shocks` replace the scenario's own of those kinds, and a size of nil takes one away."""
        check_ahead(project, years)
        document = document_in(project)
        scenario = shocked(document, name, shocks)
        if scenario:
            follows = scenario.spending_follows if spending_follows is None else spending_follows
            sizes = {kind: size for kind, size in scenario.shocks.items() if size}
            scenario = scenario.but(shocks=sizes, spending_follows=follows)
            scenario = scenario if name or sizes else None
        return cls(project, years, name, scenario, framework(document, years, scenario, progress))

    @property
    def document(self) -> Document:
        return document_in(self.project)

    @property
    def is_unsaved(self) -> bool:
        return self.scenario != self.document.scenario(self.name)

    @property
    def title(self) -> str:
        name = self.name or BASELINE
        return say("{scenario} with these shocks", scenario=name) if self.is_unsaved else name

    @property
    def whole_years(self) -> range:
        """Those ahead of which nothing is in yet."""
        return range(self.framework.first_forecast_year, self.framework.years.stop)

    @cached_property
    def baseline(self) -> Framework:
        return framework(self.document, self.years) if self.scenario else self.framework

    @property
    def notes(self) -> list[Phrase]:
        return [*checks.notes(self.framework.budget), *self.framework.notes]

    @property
    def unmoved(self) -> list[Phrase]:
        return unmoved(self.document, self.whole_years, self.scenario) if self.scenario else []

    @property
    def rules(self) -> list[Rule]:
        return rules_of(self.document)

    def rule_result(self, rule: Rule) -> RuleOutlook:
        return rule_outlook(self.framework, rule)

    def ready_reckoner(self, view: View) -> dict[ShockKind, ShockEffect]:
        return one_point_effects(self.document, self.whole_years, self.scenario, view == "gdp")

    def under_each_scenario(self, progress: Progress | None = None) -> dict[str, Framework]:
        """By name: the baseline first, and unsaved shocks last."""
        stored = {
            each.name: framework(self.document, self.years, each, progress)
            for each in self.document.scenarios
            if each != self.scenario
        }
        every = {BASELINE: self.baseline, **stored, self.title: self.framework}
        order = [BASELINE, *(each.name for each in self.document.scenarios), self.title]
        return {name: every[name] for name in order}


def shocks_on_offer(project: Base) -> list[ShockKind]:
    return effective_shocks(document_in(project))


def kept_as(project: P, outlook: FiscalOutlook, name: str) -> P:
    """The outlook's scenario saved: in place of the one that it came from, or under a new name."""
    if not name.strip():
        raise FiscastError(say("Give the scenario a name."))
    scenario = (outlook.scenario or Scenario(name=BASELINE)).but(name=name)
    old = outlook.name if scenario.name == outlook.name else None
    return changed(project, edits.with_named(document_in(project), "scenarios", old, scenario))


def _at_revision(project: Base, number: int) -> Document:
    origin = origin_of(project)
    if origin.saved is None:
        raise FiscastError(
            say("This project has no earlier revisions. Save it to the store first.")
        )
    return Workspace(Base, origin.folder).open(origin.saved.revision.project_id, number).project


def changes_since(
    project: Base, since: str | int | Base, years: int, scenario: Scenario | None = None
) -> Changes:
    """Since a round, a revision or another project. One that lacks the scenario is at its baseline."""
    check_ahead(project, years)
    document = document_in(project)
    if isinstance(since, str):
        result = since_round(document, round_named(project, since), years, scenario)
    else:
        old = document_in(since) if isinstance(since, Base) else _at_revision(project, since)
        was = next((s for s in old.scenarios if scenario and s.name == scenario.name), None)
        result = changes(old, document, years, was, scenario)
    if not (result.old and result.years):
        raise FiscastError(say("The two forecasts have no series and year in common."))
    return result


class Update(NamedTuple):
    since: int  # the revision before it
    sentences: list[Phrase]


def latest_update(project: Base) -> Update | None:
    """What the newest revision did to the forecast, if it added figures to the budget's lines."""
    saved = origin_of(project).saved
    if saved is None or saved.revision.number == 1:
        return None
    document = document_in(project)
    key = Update, saved.revision, current()
    if key not in document.derived:
        update = None
        since = saved.revision.number - 1
        with suppress(FiscastError):  # it was not asked for, so it raises no complaint
            if names := lines_with_new_figures(_at_revision(project, since), document):
                result = changes_since(project, since, 1)
                year = result.calendar.containing(last_month(document) + 1)
                name = change_views.lead(result, names[0])
                update = Update(since, change_views.sentences(result, name, year))
        document.derived[key] = update
    found: Update | None = document.derived[key]
    return found
