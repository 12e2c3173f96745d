"""What a simulation had to assume, or may have been told by mistake."""

from collections.abc import Iterator

import numpy as np

from forecasting.core.phrases import Phrase, say
from forecasting.microsim.ageing import count_columns, money_columns, own_rates
from forecasting.microsim.population import LARGEST_COUNT, Population


def _of_growth(population: Population) -> Iterator[Phrase]:
    setup, economy = population.setup, population.economy
    rates = own_rates(setup)
    laws = (setup.baseline, setup.reform)
    losses = {each.column for law in laws for each in law.deductions if each.is_losses}
    following = sorted(money_columns(setup) - set(rates) - losses)
    missing = [
        str(setup.year + n) for n in range(1, setup.years + 1) if setup.year + n not in economy
    ]
    if following and not economy and not set(rates) & set(setup.sources):
        yield say(
            "The project has no GDP, so these columns stay the same in later years: {columns}. "
            "Add GDP, or give them a growth rate.",
            columns=following,
        )
    elif following and economy and missing:
        yield say("GDP has no growth for {years}, so the nearest year's is used.", years=missing)
    if still := [name for name in setup.sources if rates.get(name) == 0]:
        yield say(
            "Growth is set to 0% for {columns}. Leave it blank to follow the economy.",
            columns=still,
        )


def _of_counts(population: Population) -> Iterator[Phrase]:
    setup = population.setup
    units = {item.per for law in (setup.baseline, setup.reform) for item in law.items}
    for name in sorted(count_columns(setup) - set(own_rates(setup))):
        values = population.records.numbers(name)
        if name in units or values.sum() > LARGEST_COUNT * np.count_nonzero(values):
            yield say(
                "“{column}” is taken for a count, and stays the same in later years. If it grows, "
                "give it a growth rate.",
                column=name,
            )


def _of_deductions(population: Population) -> Iterator[Phrase]:
    setup = population.setup
    payers = population.taxpayers(0)
    for deduction in (*setup.baseline.deductions, *setup.reform.deductions):
        if deduction.kind != "auto":
            continue
        if deduction.is_losses:
            yield say(
                "By its name, “{column}” is taken for losses brought forward, which are used "
                "up. If it recurs, set its kind to “yearly”.",
                column=deduction.column,
            )
        elif np.any((payers.columns[deduction.column] > payers.income) & (payers.income > 0)):
            yield say(
                "“{column}” is larger than some incomes, and is deducted again every year. Set its "
                "kind to “losses” if it is used up, or else to “yearly”.",
                column=deduction.column,
            )


def _of_schedules(population: Population) -> Iterator[Phrase]:
    setup = population.setup
    for law in (setup.baseline, setup.reform):
        conditions = [condition for on, condition in law.schedules if on is None]
        if conditions and all(conditions):
            covered = np.any([population.matches[each] for each in conditions if each], axis=0)
            if not covered.all():
                yield say(
                    "No brackets apply to {count} of the records, so their income is not taxed. "
                    "If it should be, add brackets without a condition.",
                    count=int((~covered).sum()),
                )


def warnings(population: Population) -> list[Phrase]:
    """The warnings to show beside a simulation's results, each once."""
    later = (_of_growth, _of_counts, _of_deductions) if population.setup.years else ()
    return list(
        dict.fromkeys(warning for check in (*later, _of_schedules) for warning in check(population))
    )
