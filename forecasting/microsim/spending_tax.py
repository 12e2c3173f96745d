"""VAT and excises on what households bought, at prices that include the current law's taxes."""

import numpy as np

from forecasting.core.arrays import Floats
from forecasting.core.errors import FiscastError
from forecasting.core.phrases import say
from forecasting.microsim.tax_law import Item, Law
from forecasting.microsim.taxpayers import Taxpayers


def _wedge(law: Law, item: Item, payers: Taxpayers) -> tuple[float, Floats | float]:
    """A factor and an amount: formal purchases cost factor × untaxed value + amount.

    VAT is charged on the price with excises.
    """
    if item.exempt:
        vat = law.vat * item.taxed_inputs / 100
    else:
        vat = law.vat if item.rate is None else item.rate
    units = np.maximum(payers.count(item.per), 0) * (1 - item.informal / 100)
    duties = item.duty * law.index(payers.ahead) * units
    return (1 + item.excise / 100) * (1 + vat / 100), duties * (1 + vat / 100)


def _untaxed(item: Item) -> Item:
    return Item(column=item.column, rate=0, informal=item.informal)


def spending_taxes(
    baseline: Law, reform: Law, payers: Taxpayers, fixed_budgets: bool = False
) -> tuple[Floats, Floats]:
    """Each household's tax under the two laws. A law that omits an item does not tax it."""
    olds, news = ({item.column: item for item in law.items} for law in (baseline, reform))
    before, after = payers.zeros(), payers.zeros()
    for column in olds | news:
        old = olds.get(column) or _untaxed(news[column])
        new = news.get(column) or _untaxed(old)
        spent = payers.columns[column]
        formal = spent * (1 - old.informal / 100)
        markup, duties = _wedge(baseline, old, payers)
        if old.duty and not payers.ahead and np.sum(duties) > formal.sum():
            raise FiscastError(
                say(
                    "The excise per unit on “{column}” comes to more than was spent on it. Check "
                    "that it is for the unit in which “{units_column}” is counted.",
                    column=column,
                    units_column=old.per,
                )
            )
        excess = np.maximum(duties - np.maximum(formal, 0), 0)  # of duty over what was spent
        untaxed = (formal - duties + excess) / markup
        paid = untaxed * (markup - 1) + duties - excess
        if old.informal != new.informal:
            untaxed = _still_formal(spent - paid, untaxed, old.informal, new.informal)
        markup, duties = _wedge(reform, new, payers)
        due = untaxed * (markup - 1) + np.maximum(duties, excess) - excess
        if fixed_budgets:
            cost = spent + (due - paid)
            due *= np.divide(spent, cost, out=np.ones(len(due)), where=cost != 0)
        before += paid
        after += due
    return before, after


def _still_formal(value: Floats, formal: Floats, old: float, new: float) -> Floats:
    """The untaxed value bought formally, once the informal share has moved from `old` to `new`."""
    if new > old:
        return formal * (100 - new) / (100 - old)
    return value - (value - formal) * new / old
