"""Models to start from, whose variables are named in words and matched to a project's series."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

from forecasting.core.phrases import say
from forecasting.macro.estimation import Estimator

KLEIN = """\
# Klein's Model I of the United States
Consumption ~ Profits + L.Profits + Wages
Investment ~ Profits + L.Profits + L.Capital
"Private wages" ~ GNP + L.GNP + (year - 1931)
GNP = Consumption + Investment + "Government spending"
Profits = GNP - Taxes - "Private wages"
Wages = "Private wages" + "Government wages"
Capital = L.Capital + Investment
"""


@dataclass(frozen=True)
class Slot:
    """A variable of a template. `pattern` fits the whole of a name that it often goes by."""

    words: str
    pattern: str


SLOTS = {
    "gdp": Slot(say("GDP in current prices"), r"(nominal )?(gdp|gross domestic product)|pib( nominal)?"),
    "prices": Slot(say("Price index"), r"prices?( index| level)?|cpi|ipc|consumer prices?( index)?|(gdp )?deflator"),
    "revenue": Slot(say("Government revenue"), r"(total |government )*(revenues?|receipts)|recettes|ingresos|receitas?"),
    "spending": Slot(say("Government spending"), r"(total |government )*(spending|expenditures?|outlays)|dépenses|gastos|despesas?"),
    "population": Slot(say("Population"), r"population"),
    "exchange_rate": Slot(say("Exchange rate"), r"exchange rate"),
    "deflator": Slot(say("GDP deflator"), r"(gdp )?deflator"),
    "investment_prices": Slot(say("Investment deflator"), r"investment (deflator|prices)"),
    "exports": Slot(say("Exports"), r"(total )?exports"),
    "imports": Slot(say("Imports"), r"(total )?imports"),
    "consumption": Slot(say("Effective consumption"), r"(effective |total )?consumption"),
    "industry": Slot(say("Mining and manufacturing output"), r"mining and manufacturing( output)?"),
    "other_output": Slot(say("Other output"), r"other output"),
    "capital": Slot(say("Capital stock"), r"capital stock"),
    "us_capital": Slot(say("US capital per head"), r"usa? capital per (head|capita)"),
    "reserves": Slot(say("Foreign reserves"), r"(foreign|international) (exchange )?reserves"),
    "money": Slot(say("Money supply"), r"m2|(broad )?money( supply)?"),
    "saving_rate": Slot(say("Saving rate"), r"savings? rate"),
    "bill_rate": Slot(say("Treasury bill rate"), r"(treasury |t-)?bill rate"),
    "us_bill_rate": Slot(say("US Treasury bill rate"), r"usa? (treasury |t-)?bill rate"),
}  # fmt: skip


def slots_in(form: str) -> list[str]:
    """The slots that an equation names, starting with the one that it explains."""
    return list(dict.fromkeys(re.findall(r"{(\w+)}", form)))


@dataclass(frozen=True)
class Template:
    """Each equation has one or more forms, of which the first that has all its series is used."""

    title: str
    about: str
    estimator: Estimator
    equations: tuple[tuple[str, ...], ...]
    options: tuple[str, ...]

    @property
    def slots(self) -> list[str]:
        used = {slot for forms in self.equations for slot in slots_in(" ".join(forms))}
        return [slot for slot in SLOTS if slot in used]

    def dropped(self, matches: Mapping[str, str]) -> dict[str, list[str]]:
        """The missing slots of each equation that cannot be written, by its explained variable."""
        simplest = (slots_in(forms[-1]) for forms in self.equations)
        lacking = {slots[0]: [s for s in slots if s not in matches] for slots in simplest}
        return {slot: missing for slot, missing in lacking.items() if missing}

    def written(self, matches: Mapping[str, str]) -> str:
        """The model in the series' own names; blank if no equation has its series."""
        names = {slot: n if n.isidentifier() else f'"{n}"' for slot, n in matches.items()}
        possible = (
            [f for f in forms if set(slots_in(f)) <= set(names)] for forms in self.equations
        )
        lines = [forms[0].format_map(names) for forms in possible if forms]
        heading = "# " + self.title  # in English, as `Draft.in_use` compares the text
        return "\n".join([heading, *self.options, *lines, ""]) if lines else ""


# The slopes are round figures, fixed below 1 so that no history can make the model explode: a few
# years cannot estimate them. Only the constants are estimated, and on ten years, so that an
# inflation of long ago is forgotten. All is in logs of ratios, so units do not matter.
_SMALL = Template(
    say("The small model"),
    say(
        "It needs only GDP, prices, revenue and spending. "
        "Growth and inflation return to their pace of the last ten years. Revenue follows GDP, and "
        "spending adjusts gradually to revenue. The speeds of adjustment are fixed, not estimated."
    ),
    "ols",
    (
        ("D.log({revenue} / {gdp}) + 0.1 * L.log({revenue} / {gdp}) ~ 1",),
        (
            "D.log({spending} / {gdp}) + 0.25 * L.log({spending} / {revenue}) ~ 1",
            "D.log({spending} / {gdp}) + 0.1 * L.log({spending} / {gdp}) ~ 1",
        ),
        (
            "D.log({gdp} / {prices}) - 0.2 * L.D.log({gdp} / {prices}) ~ 1",
            "D.log({gdp}) - 0.5 * L.D.log({gdp}) ~ 1",
        ),
        ("D.log({prices}) - 0.6 * L.D.log({prices}) ~ 1",),
    ),
    ("@yearly", "@hold", "@last 10"),
)

_ANNEX = Template(
    say("The Public Expenditure Review (PER) annex's model"),
    say(
        "Its equations 64 to 67 explain spending, consumption, prices and capital. It needs long "
        "series of the whole economy. Match the figures themselves, not their logarithms."
    ),
    "3sls",
    (
        (
            "log({spending} / {gdp}) ~ log({investment_prices}) + log({other_output} / {industry})"
            " + L.log({investment_prices}) + L2.log({exports} / {population})"
            " + L.log({consumption} / {imports}) + L.log({spending} / {gdp})"
            " + L.log({capital} / {population})",
        ),
        (
            "log({consumption} / {imports}) ~ log({reserves} / {spending})"
            " + log({exports} / {imports}) + log({capital} / {population} / {us_capital})"
            " + log({exchange_rate}) + log({us_bill_rate} / {bill_rate})",
        ),
        (
            "log({prices}) ~ log({money}) + log({deflator}) + L.log({saving_rate})"
            " + log({consumption} / {imports}) + log({exchange_rate})"
            " + log({us_bill_rate} / {bill_rate})",
        ),
        (
            "log({capital} / {population}) ~ (year - 1969) + (year - 1969)^2"
            " + (year - 1969) * log(year - 1969) + log({prices})"
            " + log({us_bill_rate} / {bill_rate}) + log({bill_rate})"
            " + L.log({us_bill_rate} / {bill_rate}) + L.log({spending}) + log({saving_rate})"
            " + L.log({saving_rate})",
        ),
    ),
    ("@yearly",),
)

TEMPLATES = {"small": _SMALL, "annex": _ANNEX}
