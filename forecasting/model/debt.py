"""The debt's path, with its uncertainty, and why it moves."""

from dataclasses import dataclass

import numpy as np

from forecasting.core.arrays import Flags, Floats
from forecasting.core.forecast import independent_shocks
from forecasting.core.phrases import FigureWarning, Phrase, say, template
from forecasting.core.words import percent
from forecasting.engine.points import debt_of
from forecasting.model.debt_terms import PastDebt, financing_of, latest_rates, past_debt
from forecasting.model.totals import Budget
from forecasting.project.document import Document
from forecasting.project.plans import Scenario
from forecasting.project.tree import BALANCE

# Standard errors a year, where the past has too few figures to tell.
_USUAL_DEPRECIATION_ERROR = 0.07
_USUAL_OTHER_FLOWS = 0.015  # of the debt
_FEWEST = 4  # figures, for their own spread to be used
_TO_STANDARD_ERROR = 1.25  # from a mean absolute deviation, as for a normal distribution
_ABSURD_RATE = 1.0  # a year's interest as large as the debt points to a slip of units


@dataclass(frozen=True)
class DebtOutlook:
    """By year, past and ahead, in the budget's unit. `paths` cover the years ahead."""

    debt: Floats
    foreign: Floats
    interest: Floats
    foreign_interest: Floats
    primary_balance: Floats
    revaluation: Floats
    other_flows: Floats
    estimated: Flags
    paths: Floats
    notes: tuple[Phrase, ...]
    warnings: tuple[FigureWarning, ...]

    @property
    def compounding(self) -> Floats:
        """What one more unit of debt at the start of each year has become by its end."""
        before = np.append(np.nan, np.where(self.debt[:-1] > 0, self.debt[:-1], np.nan))
        return 1 + np.nan_to_num((self.interest + self.revaluation) / before)


def _spread(values: Floats, usual: float) -> float:
    known = values[~np.isnan(values)]
    if len(known) < _FEWEST or not known.any():
        return usual
    return float(_TO_STANDARD_ERROR * np.abs(known - np.median(known)).mean())


def _past_flows(past: PastDebt) -> tuple[Floats, Floats]:
    """The revaluation, and whatever else the balance leaves unexplained."""
    revaluation = np.append(np.nan, past.foreign[:-1] * past.depreciation[1:])
    return revaluation, np.append(np.nan, np.diff(past.debt)) + past.balance - revaluation


def _paths(
    past: PastDebt, debt: Floats, foreign: Floats, growth: Floats, surprises: Floats
) -> Floats:
    """`debt` and `foreign` begin with the opening stock, and `surprises` are the balance's."""
    count = surprises.shape[1]
    other_flows = _past_flows(past)[1][1:] / np.where(past.debt[:-1] > 0, past.debt[:-1], np.nan)
    flows_error = _spread(np.where(past.estimated[1:], np.nan, other_flows), _USUAL_OTHER_FLOWS)
    dearer_error = _spread(np.log1p(past.depreciation), _USUAL_DEPRECIATION_ERROR)
    shocks = foreign[:-1] * np.expm1(dearer_error * independent_shocks("the exchange rate", count))
    shocks += np.abs(debt[:-1]) * flows_error * independent_shocks("other flows", count) - surprises
    gaps = np.zeros_like(shocks)
    for at in range(count):
        gaps[:, at] = (gaps[:, at - 1] * growth[at] if at else 0) + shocks[:, at]
    return debt[1:] + gaps


def debt_outlook(
    project: Document, budget: Budget, years: range, scenario: Scenario | None
) -> DebtOutlook | None:
    """Over `years`, which end with the budget's. None if the project has no debt."""
    financing = financing_of(project, scenario)
    past = past_debt(project, budget.targets.start - 1)
    if financing is None or past is None:
        return None
    ahead = debt_of(financing, budget.targets[-1])
    balance = budget.figures[BALANCE]
    back = budget.targets.start - years.start

    def joined(before: Floats, after: Floats) -> Floats:
        return np.concatenate([np.full(max(back - len(before), 0), np.nan), before[-back:], after])

    revaluation, other_flows = _past_flows(past)
    foreign_interest = past.foreign_interest
    if not np.nan_to_num(foreign_interest).any():  # one rate for both
        revalued = np.append(np.nan, past.foreign[:-1]) + revaluation
        owed = np.append(np.nan, past.debt[:-1]) + revaluation
        foreign_interest = past.interest * revalued / np.where(owed > 0, owed, np.nan)
    debt = np.append(past.debt[-1], ahead.debt)
    growth = 1 + (ahead.interest + ahead.revaluation) / np.where(debt[:-1] > 0, debt[:-1], np.inf)
    foreign = np.append(past.foreign[-1], ahead.foreign)
    warnings = []
    if (rate := max(latest_rates(past))) > _ABSURD_RATE:
        sentence = template(
            "Last year's interest was {rate} of the debt. Check the debt's unit, and which lines "
            "are interest."
        )
        warnings.append(
            FigureWarning(
                "jump", project.driver("debt") or "", say(sentence, rate=percent(100 * rate, 0))
            )
        )
    return DebtOutlook(
        joined(past.debt, ahead.debt),
        joined(past.foreign, ahead.foreign),
        joined(past.interest, ahead.interest),
        joined(foreign_interest, ahead.foreign_interest),
        joined(past.balance + past.interest, balance.points + ahead.interest),
        joined(revaluation, ahead.revaluation),
        joined(other_flows, ahead.other_flows),
        joined(past.estimated.astype(float), np.zeros(len(ahead.debt))) == 1,
        _paths(past, debt, foreign, growth, balance.paths - balance.points),
        past.notes,
        tuple(warnings),
    )


@dataclass(frozen=True)
class DebtDynamics:
    """Each year's change in the debt's share of GDP, in points, by cause. The first year has none."""

    primary_deficit: Floats
    real_interest: Floats
    growth: Floats
    exchange_rate: Floats
    other_flows: Floats

    @property
    def change(self) -> Floats:
        return (
            self.primary_deficit
            + self.real_interest
            + self.growth
            + self.exchange_rate
            + self.other_flows
        )

    @property
    def stabilising_primary_balance(self) -> Floats:
        """In per cent of GDP: the one that would have left the share as it was the year before."""
        return self.change - self.primary_deficit


def decomposition(
    debt: DebtOutlook,
    gdp: Floats,
    prices: Floats | None = None,
    foreign_inflation: Floats | None = None,
) -> DebtDynamics:
    """Without prices, interest and growth are nominal. Without `foreign_inflation`, a fraction a
    year, it is taken to equal domestic inflation, so that the exchange rate's part is the nominal one."""

    def earlier(values: Floats) -> Floats:
        return np.append(np.nan, values[:-1])

    dearer = np.ones(len(gdp)) if prices is None else prices / earlier(prices)
    dearer_abroad = dearer if foreign_inflation is None else 1 + foreign_inflation
    real_growth = gdp / earlier(gdp) / dearer
    foreign = earlier(debt.foreign)
    domestic = earlier(debt.debt) - foreign
    revalued = foreign + debt.revaluation
    foreign_interest = np.nan_to_num(debt.foreign_interest)
    depreciation = revalued / np.where(foreign > 0, foreign, np.nan)
    real_abroad = np.nan_to_num((revalued + foreign_interest) / depreciation / dearer_abroad)
    real_at_home = (domestic + debt.interest - foreign_interest) / dearer
    per_cent = 100 / earlier(gdp) / real_growth
    return DebtDynamics(
        -100 * debt.primary_balance / gdp,
        (real_at_home + real_abroad - domestic - foreign) * per_cent,
        -(real_growth - 1) * (domestic + foreign) * per_cent,
        ((revalued + foreign_interest) / dearer - real_abroad) * per_cent,
        100 * debt.other_flows / gdp,
    )


def effort(
    debt: DebtOutlook, gdp: Floats, first: int, last: int, target: float
) -> tuple[float, float]:
    """How much better the primary balance must be, in points of GDP, for the debt to be `target`
    per cent of GDP at position `last`: if all at once from position `first`, and if by equal steps."""
    compounding = debt.compounding
    saved = np.array(
        [gdp[at] * compounding[at + 1 : last + 1].prod() for at in range(first, last + 1)]
    )
    gap = 100 * debt.debt[last] - target * gdp[last]
    return float(gap / saved.sum()), float(gap / (saved @ np.arange(1, len(saved) + 1)))
