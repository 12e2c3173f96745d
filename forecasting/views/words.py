"""Words and rounding for what is shown on screen."""

import re

import pandas as pd

from forecasting.core.phrases import Phrase, say, tr_as
from forecasting.core.words import decimals_for, percent, shown

_PER_CENT = re.compile(r",\s*%$")  # some languages put a no-break space before the sign
# The same in every language. MSE is too.
_SYMBOLS = {"U1": 2, "U2": 2}
_STATISTICS = {
    say("p-value"): 3,
    say("Paired test p"): 2,
    say("Diebold-Mariano p"): 2,
    say("Ljung-Box p"): 2,
    say("Bartlett p"): 2,
    say("Skewness"): 2,
    say("Kurtosis"): 2,
}


def _fixed_decimals(table: pd.DataFrame) -> dict[str, int]:
    """Of percentages (“…, %”), p-values and ratios, headed in English or the reader's language."""
    known = _SYMBOLS | _STATISTICS | {shown(name): n for name, n in _STATISTICS.items()}
    fixed = {}
    for column in table.select_dtypes("float").columns:
        if _PER_CENT.search(str(column)):
            fixed[column] = 1
        elif column in known:
            fixed[column] = known[column]
        elif column == "MSE":
            fixed[column] = decimals_for(table[column])
    return fixed


def amount_columns(table: pd.DataFrame) -> list[str]:
    fixed = _fixed_decimals(table)
    return [column for column in table.select_dtypes("float").columns if column not in fixed]


def column_decimals(table: pd.DataFrame, decimals: int | None = None) -> dict[str, int]:
    """Amounts share one rounding; other figures have their own."""
    amounts = amount_columns(table)
    shared = decimals_for(table[amounts].to_numpy().ravel()) if decimals is None else decimals
    return _fixed_decimals(table) | dict.fromkeys(amounts, shared)


def without_flags(message: object) -> str:
    """A message without its advice on command-line options and on Python."""
    return re.sub(r"\s\((?:--|Python: )[^)]*\)", "", shown(message))


def quoted(name: object) -> Phrase:
    return say("“{name}”", name=name)


def labelled(label: object, value: object) -> Phrase:
    return say("{label}: {value}", label=label, value=value)


def chance(share: float) -> str:
    if share < 0.01:
        return tr_as("the chance is…", "under 1%")
    return tr_as("the chance is…", "over 99%") if share > 0.99 else percent(100 * share, 0)
