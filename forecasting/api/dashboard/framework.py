"""The fiscal framework and what changed, as tables for programs. Not promised."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from forecasting.analysis.changes import CAUSES, Changes
from forecasting.core.errors import FiscastError, unknown
from forecasting.core.events import MOST_YEARS
from forecasting.core.phrases import say
from forecasting.model.framework import Framework, View
from forecasting.project.document import Document
from forecasting.project.plans import BASELINE, SHOCKS, Scenario

_OTHER_NAMES = {
    "contingent-liability": "liability",
    "contingent": "liability",
    "interest-rate": "interest",
}


def check_years(years: int, least: int = 1) -> None:
    if not least <= years < MOST_YEARS:
        raise FiscastError(
            say(
                "The years ahead must be from {least} to {most}, not {given}.",
                least=least,
                most=MOST_YEARS - 1,
                given=str(years),
            )
        )


def shocked(
    project: Document, scenario: str | None, shocks: Mapping[str, object] | None
) -> Scenario | None:
    """A stored scenario, or the baseline, with further shocks in place of its own of those kinds."""
    stored = project.scenario(scenario)
    if not shocks:
        return stored
    given = {_OTHER_NAMES.get(kind, kind): size for kind, size in shocks.items()}
    for kind in given.keys() - SHOCKS.keys():
        raise unknown("There is no shock “{name}”.", kind, SHOCKS)
    base = stored or Scenario(name=BASELINE)
    for kind, size in given.items():
        try:
            base = base.but(shocks={**base.shocks, kind: size})
        except FiscastError:
            raise FiscastError(
                say(
                    "“{size}” is not a size for the shock “{kind}”. Give a number above -100 and up "
                    "to 10,000, such as growth=-2.",
                    size=str(size),
                    kind=kind,
                )
            ) from None
    return base


def framework_table(framework: Framework, view: View = "money") -> pd.DataFrame:
    """An outturn's band is the outturn. Rates and indices have no share of GDP."""
    rows = []
    nothing = np.full(len(framework.years), np.nan)
    for key, row in framework.rows.items():
        shares = (nothing, nothing, nothing)
        share_statuses: list[str] = [""] * len(nothing)
        if "gdp" in framework.rows and row.unit is None:
            share = framework.shown(key, "gdp")
            shares = (share.values, *share.band())
            share_statuses = list(framework.statuses(share))
        shown = framework.shown(key, view)
        unit = framework.unit if shown.unit is None else shown.unit
        columns = (
            framework.years,
            framework.statuses(shown),
            shown.values,
            *shown.band(),
            *shares,
            share_statuses,
        )
        for year, status, value, *rest in list(zip(*columns, strict=True))[1:]:
            if not np.isnan(value):
                rows.append((key, str(year), status, value, *rest, unit, row.depth))
    names = ["row", "period", "status", "value", "lo80", "hi80", "percent_of_gdp"]
    names += ["percent_lo80", "percent_hi80", "percent_status", "unit", "depth"]
    return pd.DataFrame(rows, columns=names)


def changes_table(changes: Changes) -> pd.DataFrame:
    rows = [
        (name, str(year), cause, float(amounts[row, column]))
        for name, amounts in changes.causes.items()
        for column, year in enumerate(changes.years)
        for row, cause in enumerate(CAUSES)
    ]
    return pd.DataFrame(rows, columns=["series", "period", "cause", "amount"])
