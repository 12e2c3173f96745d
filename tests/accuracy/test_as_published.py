"""The review shows official figures as published, and PEFA's composition without interest."""

import pandas as pd
from pytest import approx

from forecasting import Project
from forecasting.core.periods import Calendar
from forecasting.core.series import Series
from forecasting.views.accuracy_views import vintages_chart
from tests.api.budgets import figures


def test_later_policy_is_drawn_apart_from_the_published_forecast():
    series = Series.of("Tax", Calendar(1), {2018: 1684, 2019: 1718, 2020: 1609})
    case = {"period": "2020", "forecaster": "official", "made": 2020 * 12, "model": 1500}
    cases = pd.DataFrame([case | {"official": 1330, "later": -462}])
    drawn = {trace.name: trace for trace in vintages_chart(cases, series).traces}
    assert list(drawn["Official forecasts"].y) == [1792]
    assert list(drawn["Official, allowing for later policy"].y) == [1330]


def test_a_miss_on_interest_does_not_count_against_composition():
    lines = dict.fromkeys(("Schools", "Roads", "Debt service"), ("expenditure", 100, 0))
    budgets = figures(lines).query("period >= '2022'").drop(columns="side")
    budgets.loc[budgets["series"] == "Debt service", "value"] = 40
    project = Project.read(figures(lines)).add_official(budgets)
    project = project.set_role("Debt service", "interest")

    def variance(**given):
        return list(project.pefa(**given).query("indicator == 'PI-2'")["value"])

    assert variance() == approx([0] * 3)
    # Scaled to the outturn of 300, the budgets are 125, 125 and 50.
    assert variance(excluded=[]) == approx([100 * (25 + 25 + 50) / 300] * 3)
