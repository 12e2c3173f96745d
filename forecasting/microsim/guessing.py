"""A first guess at what each column of tax records holds, for the user to confirm.

The words in French, Spanish and Portuguese are machine translations.
"""

import re
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from forecasting.core.errors import FiscastError
from forecasting.microsim.population import LARGEST_COUNT, MOST_STATUSES, Records
from forecasting.reading.vocabulary import answer_in, any_of, fold

_SAMPLE = 2000  # records looked at, so that a guess on millions is quick
_YEARS = (1900, 2200)


_WEIGHT = any_of(
    r"(?:hh|p|f)?w(?:eigh|g|gh)?ts?|poids|ponder\w+|pesos? (?:amostral|muestral)|^peso$|"
    r"expansion|expansao|grossing|fexp?|multiplier"
)
_STRATUM = any_of("strat(?:um|a|e)|estrato")
_FILER = any_of("file[srd]|filing|declarante?")
_STATUS = any_of("status|statut|situation|estado|situacion|situacao")
_SIZE = any_of("(?:hh|household|family) ?size|members|taille|tamano|miembros|moradores")
_SPENDING = any_of("spending|expenditures?|consumption|depenses?|consommation|gastos?|consumo")
_EARLIER = any_of("last|previous|earlier|before|prior|precedente?|anterior")
_YEAR = any_of("year|fy|annee|exercice|ano")
_NOT_MONEY = any_of(
    r"id|tin|pin|nif|ruc|cpf|ssn|code|codigo|no|number|numero|age|edad|idade|zip|hhid|"
    r"rate|share|taux|tasa|size|hours"
)
_INCOME = any_of(
    r"incomes?|wages?|salar\w+|salaires?|pay|earnings|pensions?|profits?|dividend\w*|"
    r"revenus?|benefices?|ingresos?|rentas?|sueldos?|utilidad(?:es)?|rendimentos?|renda|lucros?"
)
_PAY = any_of(r"wages?|salar\w+|salaires?|pay|sueldos?")
# Income for a person, but a cost or already a part of profit for a company.
_INCOME_BESIDE_PAY = any_of(r"interest|interets?|intereses|juros|bonus(?:es)?|gains|rental")
_NOT_INCOME = any_of(
    r"tax|paid|withheld|deduct\w+|contributions?|loss(?:es)?|credits?|allowances?|relief|"
    r"mortgages?|loans?|expenses?|emprunts?|hipotec\w+|"
    r"impots?|impuestos?|impostos?|cotisations?|pertes?|perdidas?"
)
_DERIVED = any_of("net|nets|neto|liquido|taxable|imposable|gravable|tributavel")
_TOTAL = any_of("total|totale|totaux")


@dataclass(frozen=True)
class Guess:
    """`amounts` are all the columns that look like money, and `incomes` those among them that are income."""

    roles: dict[str, str | None]
    incomes: tuple[str, ...]
    amounts: tuple[str, ...]
    year: int | None


def _spelt_out(heading: str) -> str:
    """Split a heading such as “grossPay2024” into folded words."""
    return fold(re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[^\W\d])(?=\d)|[.-]", " ", heading))


def _numbers(sample: Records) -> dict[str, np.ndarray]:
    found = {}
    for name in sample.table.columns:
        with suppress(FiscastError):
            found[name] = sample.numbers(name)
    return found


def _is_count(values: np.ndarray) -> bool:
    return bool(np.all((values == values.round()) & (values >= 0) & (values <= LARGEST_COUNT)))


def without_totals(names: list[str], numbers: dict[str, np.ndarray]) -> list[str]:
    """Drop any column that is the sum of others, as it would be counted twice."""
    if len(names) < 3:
        return names
    whole = np.sum([numbers[name] for name in names], axis=0)
    totals = [name for name in names if np.allclose(2 * numbers[name], whole, atol=len(names))]
    return [name for name in names if name not in totals[-1:]]


def _incomes(
    amounts: list[str], numbers: dict[str, np.ndarray], words: dict[str, str]
) -> list[str]:
    """The columns of income, never with both a total and its parts, or both gross and net."""
    possible = [
        name
        for name in amounts
        if not (_NOT_INCOME.search(words[name]) or _EARLIER.search(words[name]))
    ]
    has_pay = any(_PAY.search(words[name]) for name in possible)
    kinds = (_INCOME, _INCOME_BESIDE_PAY) if has_pay else (_INCOME,)
    named = [name for name in possible if any(kind.search(words[name]) for kind in kinds)]
    named = [name for name in named if not _DERIVED.search(words[name])] or named[:1]
    if totals := [name for name in named if _TOTAL.search(words[name])]:
        return totals[:1]
    return without_totals(named, numbers) or (possible if len(possible) == 1 else [])


def guess(records: Records) -> Guess:
    """Guess each column's role. A role needs both a matching heading and values that fit it."""
    step = max(len(records.table) // _SAMPLE, 1)
    sample = Records(records.table.iloc[::step])
    words = {name: _spelt_out(name) for name in sample.table.columns}
    numbers = _numbers(sample)

    def headed(pattern: re.Pattern[str]) -> list[str]:
        return [name for name, said in words.items() if pattern.search(said)]

    def is_yes_or_no(name: str) -> bool:
        return all(answer_in(label) is not None for label in sample.groups(name)[1])

    filers = [name for name in headed(_FILER) if is_yes_or_no(name)]
    statuses = [
        name
        for name in headed(_STATUS)
        if name not in filers and len(sample.groups(name)[1]) <= MOST_STATUSES
    ]
    candidates = {
        "weight": [name for name in headed(_WEIGHT) if name in numbers],
        "stratum": headed(_STRATUM),
        "filer": filers,
        "status": [name for name in statuses if not _EARLIER.search(words[name])],
        "earlier_status": [name for name in statuses if _EARLIER.search(words[name])],
        "spending": [n for n in headed(_SPENDING) if n in numbers and _TOTAL.search(words[n])],
        "household_size": [n for n in headed(_SIZE) if n in numbers and _is_count(numbers[n])],
    }
    years = [
        name
        for name in headed(_YEAR)
        if name in numbers and np.all((_YEARS[0] <= numbers[name]) & (numbers[name] <= _YEARS[1]))
    ]
    taken = {name for names in (*candidates.values(), years, headed(_NOT_MONEY)) for name in names}
    amounts = [n for n, values in numbers.items() if n not in taken and not _is_count(values)]
    only_year = {int(year) for name in years[:1] for year in numbers[name]}
    return Guess(
        roles={role: next(iter(names), None) for role, names in candidates.items()},
        incomes=tuple(_incomes(amounts, numbers, words)),
        amounts=tuple(amounts),
        year=only_year.pop() if len(only_year) == 1 else None,
    )
