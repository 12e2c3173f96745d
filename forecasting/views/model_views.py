"""A tax against its base, as sentences and tables."""

import pandas as pd

from forecasting.analysis.diagnosis import relation
from forecasting.analysis.diagnosis.bases import CATEGORIES, category_of
from forecasting.core.phrases import say, tr, tr_as
from forecasting.core.series import Series
from forecasting.core.words import joined, number, shown
from forecasting.methods.contract import History
from forecasting.methods.elasticity import Elasticity
from forecasting.views.tax_views import worded

_SIDES = {"revenue": say("Revenue"), "expenditure": say("Expenditure")}


def advice(series: Series) -> str:
    category = category_of(series)
    if category is None:
        return tr(
            "The Public Expenditure Review (PER) annex has no category with this name; GDP is the usual first choice of base."
        )
    said = tr(
        "For “{category}”, the Public Expenditure Review (PER) annex suggests: {methods}.",
        category=category.name,
        methods=category.methods,
    )
    return joined([said, category.base and tr("Base: {tax_base}.", tax_base=category.base)])


def categories_table() -> pd.DataFrame:
    rows = [list(map(shown, (_SIDES[c.side], c.name, c.methods, c.base))) for c in CATEGORIES]
    return pd.DataFrame(
        rows,
        columns=[
            tr_as("revenue or expenditure", "Side"),
            tr("Category"),
            tr("Method"),
            tr("Base or indicator"),
        ],
    )


def elasticity_figures(method: Elasticity, history: History, series: Series) -> dict[str, str]:
    actual = series.over(history.periods)
    intervals = zip(
        (tr("Elasticity, net of policy"), tr("Buoyancy, policy included")),
        relation.elasticity_and_buoyancy(method, history, actual),
        strict=True,
    )
    figures = {name: worded(interval) for name, interval in intervals if interval}
    return (
        figures
        if method.assumed is None
        else {tr("Assumed elasticity"): number(method.assumed, 2)} | figures
    )
