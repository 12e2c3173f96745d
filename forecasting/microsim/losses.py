"""Losses that taxpayers carry from year to year. They keep their amount until used or lapsed."""

from dataclasses import dataclass, replace

import numpy as np

from forecasting.core.arrays import Floats
from forecasting.microsim.tax_law import Law
from forecasting.microsim.taxpayers import Taxpayers


@dataclass(frozen=True, eq=False)
class Loss:
    """A loss carried forward. `row` is the deduction that caps it; the records' year is 0."""

    amounts: Floats
    year: int
    row: int | None


Losses = tuple[Loss, ...]


def _rows(law: Law) -> list[int]:
    return [row for row, deduction in enumerate(law.deductions) if deduction.is_losses]


def carries_losses(law: Law) -> bool:
    return law.carry_losses or bool(_rows(law))


def brought_forward(law: Law, payers: Taxpayers) -> Losses:
    """The losses in the records, taken to date from the year before."""
    losses = []
    for row in _rows(law):
        deduction = law.deductions[row]
        allowed = deduction.share / 100 * np.maximum(payers.columns[deduction.column], 0)
        losses.append(Loss(payers.only(deduction, allowed), -1, row))
    return tuple(losses)


def offset(
    law: Law, losses: Losses, taxable: Floats, income: Floats, ahead: int
) -> tuple[Floats, Losses]:
    """Taxable income after losses, oldest first, and the losses left for the next year."""
    if not carries_losses(law):
        return taxable, ()
    room = law.loss_limit / 100 * np.maximum(taxable, 0)
    caps: dict[int | None, Floats | float] = {
        row: cap * law.index(ahead)
        for row, deduction in enumerate(law.deductions)
        if (cap := deduction.cap) is not None
    }
    left = []
    for loss in losses:
        cap_left = caps.get(loss.row, np.inf)
        used = np.minimum(np.minimum(loss.amounts, room), cap_left)
        room, taxable, caps[loss.row] = room - used, taxable - used, cap_left - used
        left.append(replace(loss, amounts=loss.amounts - used))
    left.append(Loss(np.maximum(-income, 0), ahead, next(iter(_rows(law)), None)))
    life = law.loss_years or np.inf
    return taxable, tuple(loss for loss in left if ahead - loss.year < life and loss.amounts.any())
