"""Made-up laws to start from, and a law's rates for a chart. No country has these laws.

The words in French, Spanish and Portuguese are machine translations.
"""

import re
from collections.abc import Sequence

import numpy as np
import pandas as pd

from forecasting.core.arrays import Floats
from forecasting.core.errors import FiscastError, unknown
from forecasting.core.phrases import say
from forecasting.microsim.guessing import without_totals
from forecasting.microsim.income_tax import assess, marginal_rates
from forecasting.microsim.population import Population
from forecasting.microsim.tax_law import Allowance, Bracket, Condition, Deduction, Item, Law
from forecasting.microsim.taxpayers import Taxpayers
from forecasting.reading.vocabulary import any_of, fold

TEMPLATES = {"income": say("Income tax"), "company": say("Company tax"), "vat": say("VAT")}

_BRACKETS = ((0, 10), (1, 20), (3, 30))  # from so many median incomes, at this rate
_ALLOWANCE = 0.5  # of the median income
_COMPANY_RATE = 25
_VAT = 15
_CHARTED_SHARE = 0.99  # of taxpayers, so that a few top incomes do not squeeze the chart
_CHARTED_POINTS = 400
_PAST_THE_TOP = 1.25  # times the last threshold, so that the top rate shows
_NOT_AN_ITEM = any_of(
    r"totals?|totale|totaux|incomes?|wages?|salar\w+|salaires?|pensions?|revenus?|ingresos?|renda|"
    r"tax|vat|tva|iva|savings?|litres?|liters?|litros?|kg|units|packs|quantity|qty|quantite|cantidad"
)


def _income_at(population: Population, share: float) -> float:
    """The income that this share of those with an income do not exceed."""
    if not population.setup.incomes:
        raise FiscastError(say("Choose at least one income column."))
    income = np.sum([population.records.numbers(name) for name in population.setup.sources], axis=0)
    earning = income > 0
    if not earning.any():
        raise FiscastError(say("No record has an income above zero. Check the columns of income."))
    weights = population.first_weights[earning]
    return float(np.quantile(income[earning], share, weights=weights, method="inverted_cdf"))


def _round(amount: float) -> float:
    return float(f"{amount:.2g}")


def _items(population: Population, amounts: Sequence[str]) -> tuple[Item, ...]:
    """The columns to tax as items. A total is left out, as its parts would be taxed twice."""
    setup, numbers = population.setup, population.records.numbers
    names = [
        name
        for name in amounts
        if name not in (*setup.sources, setup.spending)
        and not _NOT_AN_ITEM.search(fold(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name)))
    ]
    names = without_totals(names, {name: numbers(name) for name in names})
    if not names:
        raise FiscastError(
            say("No column looks like spending on an item. List the items yourself.")
        )
    return tuple(Item(column=name) for name in names)


def starting_law(kind: str, population: Population, amounts: Sequence[str] = ()) -> Law:
    """One of `TEMPLATES`, scaled to the records. `amounts` are the columns that hold money."""
    if kind not in TEMPLATES:
        raise unknown("There is no template “{name}”.", kind, TEMPLATES)
    if kind == "vat":
        return Law(vat=_VAT, items=_items(population, amounts))
    if kind == "company":
        others = [name for name in amounts if name not in population.setup.sources]
        losses = [name for name in others if Deduction(column=name).is_losses]
        return Law(
            brackets=(Bracket(lower=0, rate=_COMPANY_RATE),),
            deductions=tuple(Deduction(column=name, kind="losses") for name in losses[:1]),
            carry_losses=True,
        )
    median = _income_at(population, 0.5)
    return Law(
        brackets=tuple(Bracket(lower=_round(at * median), rate=rate) for at, rate in _BRACKETS),
        allowances=(Allowance(amount=_round(_ALLOWANCE * median)),),
    )


def charted_incomes(population: Population) -> Floats:
    """Even steps that cover nearly all taxpayers, and every bracket of both laws."""
    laws = (population.setup.baseline, population.setup.reform)
    lowers = [bracket.lower for law in laws for bracket in law.brackets]
    top = max(_income_at(population, _CHARTED_SHARE), _PAST_THE_TOP * max(lowers, default=0))
    return np.linspace(0, top, _CHARTED_POINTS + 1)[1:]


def rates(law: Law, incomes: Floats, source: str, meets: Sequence[Condition] = ()) -> pd.DataFrame:
    """`Income`, `Marginal rate, %` and `Average rate, %` in the records' year.

    They are for a taxpayer whose income is all in the column `source`, who has nothing in any
    other column, and who meets only the conditions in `meets`.
    """
    income = np.asarray(incomes, float)
    columns = dict.fromkeys(law.columns, np.zeros(len(income))) | {source: income}
    matches = {
        part.condition: np.full(len(income), part.condition in meets)
        for part in law.parts
        if part.condition
    }
    payers = Taxpayers(columns, (source,), matches)
    due = assess(law, payers)[0]
    marginal = marginal_rates(lambda factor: assess(law, payers.earning(factor))[0], income, due)
    return pd.DataFrame(
        {
            "Income": income,
            "Marginal rate, %": 100 * marginal.round(6),
            "Average rate, %": 100 * due / np.where(income > 0, income, np.nan),
        }
    )


def rate_table(population: Population) -> pd.DataFrame:
    """Both laws' rates by income, for the commonest kind of taxpayer.

    The income is all from the largest source. The columns are `Income`, and
    `Marginal rate now, %`, `Average rate now, %` and the same two `after`.
    """
    setup, weights = population.setup, population.first_weights
    incomes = charted_incomes(population)
    source = max(setup.sources, key=lambda n: population.records.numbers(n) @ weights)
    meets = commonest_conditions(population)
    table = {"Income": incomes}
    for when, law in (("now", setup.baseline), ("after", setup.reform)):
        own = rates(law, incomes, source, meets)
        for kind in ("Marginal", "Average"):
            table[f"{kind} rate {when}, %"] = own[f"{kind} rate, %"].to_numpy()
    return pd.DataFrame(table)


def commonest_conditions(population: Population) -> list[Condition]:
    """The laws' conditions that ask for the commonest value of their column."""
    met = []
    for condition, meets in population.matches.items():
        codes = population.records.groups(condition[0])[0]
        if meets[codes == np.bincount(codes, population.first_weights).argmax()].any():
            met.append(condition)
    return met
