"""A small budget whose lines are straight, so that every forecast can be worked out by hand.

In 2024: VAT 500 (+20 a year), Fees 60 (+2), Wages 600 (+10) and GDP 5,000 (+200).
"""

import numpy as np
import pandas as pd

from forecasting import Project

LINES = {
    "VAT": ("revenue", 500, 20),
    "Fees": ("revenue", 60, 2),
    "Wages": ("expenditure", 600, 10),
    "GDP": ("driver", 5000, 200),
}


def figures(lines=LINES):
    rows = [
        (name, str(year), last + rise * (year - 2024), side)
        for name, (side, last, rise) in lines.items()
        for year in range(2015, 2025)
    ]
    return pd.DataFrame(rows, columns=["series", "period", "value", "side"])


def budgets():
    """Each line's approved budget for 2022 to 2024, made so that the outturn is 125% of it."""
    table = figures().query("period >= '2022' and side != 'driver'")
    return table.assign(value=table["value"] / 1.25).drop(columns="side")


def yearly():
    project = Project.read(figures(), name="Plain", official=budgets(), unit="USD million")
    return project.set_method("average-difference").add_scenario("Reform")


def monthly():
    """VAT is 10 in January and one more each month, 186 a year, from 2018 to September 2024."""
    months = pd.period_range("2018-01", "2024-09", freq="M")
    vat = pd.Series(np.resize(np.arange(10.0, 22), len(months)), months.astype(str), name="VAT")
    return Project.read(vat, side="revenue").set_method("seasonal-naive")


def value(project, series, year="2025", **options):
    return project.budget(**options).set_index(["series", "period"])["value"][series, year]


def node(project, series):
    return project.tree().set_index("series").loc[series]


def indebted():
    """With a debt of 2,000 at 5%, and a spending line for its interest."""
    lines = LINES | {"Interest": ("expenditure", 100, 0), "Debt": ("driver", 2000, 0)}
    project = Project.read(figures(lines), name="Plain", unit="USD million")
    project = project.set_role("Debt", "debt").set_role("Interest", "interest")
    return project.set_method("average-difference", series=list(LINES)).add_scenario("Reform")
