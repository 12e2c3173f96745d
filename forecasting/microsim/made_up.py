"""A made-up population and a made-up law, for trying microsimulation out. Nobody in it exists."""

import numpy as np
import pandas as pd

from forecasting.microsim.setup import Income, Microsim
from forecasting.microsim.tax_law import Allowance, Bracket, Contribution, Credit, Deduction, Law

_STATUSES = np.array(["Employed", "Self-employed", "Retired"])
_EMPLOYED, _SELF_EMPLOYED, _RETIRED = range(3)


def made_up_records(count: int = 20_000) -> pd.DataFrame:
    random = np.random.default_rng(0)
    before = random.choice(3, count, p=[0.68, 0.15, 0.17])
    status = np.where(random.random(count) < 0.04, random.choice(3, count), before)
    top = random.random(count) < 0.1  # high incomes are sampled more densely
    income = np.round(
        random.lognormal(np.where(top, 11.3, 9.9), np.where(top, 0.5, 0.6))
        * np.where(status == _RETIRED, 0.6, 1)
    )
    non_filing = np.where(status == _SELF_EMPLOYED, 0.35, 0.02)
    return pd.DataFrame(
        {
            "Weight": np.where(top, 12.0, 40.0),
            "Stratum": np.where(top, "High incomes", "Others"),
            "Wages": np.where(status == _EMPLOYED, income, 0),
            "Business income": np.where(status == _SELF_EMPLOYED, income, 0),
            "Pension": np.where(status == _RETIRED, income, 0),
            "Mortgage interest": np.where(random.random(count) < 0.3, np.round(income * 0.08), 0),
            "Children": np.where(status == _RETIRED, 0, random.poisson(1.0, count)),
            "Region": random.choice(["Capital", "Coast", "Highlands"], count),
            "Files": np.where(random.random(count) > non_filing, 1, 0),
            "Status": _STATUSES[status],
            "Status last year": _STATUSES[before],
        }
    )


def made_up_setup(year: int) -> Microsim:
    law = Law(
        brackets=(
            Bracket(lower=0, rate=15),
            Bracket(lower=25_000, rate=25),
            Bracket(lower=70_000, rate=35),
        ),
        allowances=(Allowance(amount=8000),),
        deductions=(Deduction(column="Mortgage interest", cap=4000),),
        credits=(Credit(amount=300, per="Children"),),
        contributions=(Contribution(on="Wages", rate=5, ceiling=60_000),),
        indexation=2,
    )
    brackets = (*law.brackets[:2], Bracket(lower=70_000, rate=42))
    return Microsim(
        made_up=True,
        weight="Weight",
        stratum="Stratum",
        filer="Files",
        status="Status",
        earlier_status="Status last year",
        incomes=tuple(
            Income(column=c, growth=g)
            for c, g in (("Wages", 4), ("Business income", 5), ("Pension", 3))
        ),
        year=year,
        taxpayer_growth=1,
        baseline=law,
        reform=law.but(brackets=brackets, allowances=(Allowance(amount=8200),)),
    )
