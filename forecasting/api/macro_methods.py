"""The methods of `Project` for a macro model made from a template."""

from collections.abc import Mapping
from typing import Self

import pandas as pd

from forecasting.analysis.changes import moved_spending
from forecasting.api import inputs
from forecasting.api.arguments import validated
from forecasting.api.base import Base
from forecasting.core.errors import FiscastError
from forecasting.core.phrases import say
from forecasting.macro.templates import SLOTS, TEMPLATES
from forecasting.model import macro_outlook
from forecasting.model.macro_matching import MacroDraft, warnings
from forecasting.model.macro_system import System
from forecasting.model.results import check_years


class MacroMethods(Base):
    def _draft(self, template: str) -> MacroDraft:
        in_use = MacroDraft.in_use(self._document)
        if in_use and in_use.template == template:
            return in_use
        return MacroDraft.guessed(self._document, template)

    @validated
    def macro_variables(self, template: str = "small") -> pd.DataFrame:
        """A template's variables: `variable`, its `meaning`, and the `series` matched or guessed.

        Examples
        --------
        >>> project.macro_variables()["variable"].tolist()
        ['gdp', 'prices', 'revenue', 'spending']
        """
        matches = self._draft(template).matches
        rows = [(slot, SLOTS[slot].words, matches.get(slot)) for slot in TEMPLATES[template].slots]
        return pd.DataFrame(rows, columns=["variable", "meaning", "series"])

    @validated
    def set_macro_template(
        self, template: str = "small", matches: Mapping[str, str | None] | None = None
    ) -> Self:
        """Write the macro model from a template. A warning names each equation left out.

        Parameters
        ----------
        template : str
            "small", or "annex" for the Public Expenditure Review annex's model.
        matches : dict, optional
            A series or total by variable, or None for none. The rest are as in `macro_variables`.

        Examples
        --------
        >>> project = project.set_macro_template("small", {"revenue": "VAT"})
        """
        given = matches or {}
        others = {s: n for s, n in self._draft(template).matches.items() if n not in given.values()}
        draft = MacroDraft(
            template, {slot: name for slot, name in {**others, **given}.items() if name}
        )
        document = draft.applied(self._document)
        inputs.warn_of([*draft.dropped, *warnings(System.of(document))])
        return self._with(document)

    @validated
    def set_economy_from_macro(self, years: int = macro_outlook.YEARS) -> Self:
        """Make the macro model's GDP growth and inflation the outlook, as `set_economy` would.

        Parameters
        ----------
        years : int
            How many, after the last figures of GDP and prices. Figures are never replaced.

        Examples
        --------
        >>> project = project.set_macro_template().set_economy_from_macro(3)
        """
        check_years(years)
        if not self._document.macro.equations:
            raise FiscastError(
                say("The project has no macro model. Call `set_macro_template` first.")
            )
        system = System.of(self._document)
        document, notes = macro_outlook.with_solution(self._document, system, years)
        inputs.warn_of([*warnings(system), *notes, *moved_spending(self._document, document)])
        return self._with(document)
