"""Which method and base suit a budget category, after the PER annex's Tables 3-4 and 3-5."""

import re
from typing import NamedTuple

from forecasting.core.phrases import say
from forecasting.core.series import Series
from forecasting.reading.vocabulary import fold


class Category(NamedTuple):
    side: str
    name: str
    pattern: str  # words in a series' name that point to the category
    methods: str
    base: str


_ELASTIC = say("Elasticity")
_EITHER = say("Trend or elasticity")
_FLAT = say("Last year, or trend")
CATEGORIES = (
    Category("revenue", say("Company tax"), "corporat|compan|profits? tax|business", _ELASTIC, say("Business profits (operating surplus)")),
    Category("revenue", say("Personal income tax"), "income|paye|wage|social (insur|secur)", _ELASTIC, say("Personal income")),
    Category("revenue", say("Alcohol and tobacco taxes"), "alcohol|tobacco|cigar|excise", _ELASTIC, say("Sales of those goods")),
    Category("revenue", say("VAT and sales taxes"), r"\b(vat|tva|iva)\b|value.added|sales", _ELASTIC, say("Taxable consumer spending")),
    Category("revenue", say("Travel taxes"), "travel|airport|departure", _ELASTIC, say("Airline sales")),
    Category("revenue", say("Property taxes"), "property|real estate|realty|land", say("Elasticity, or rate times base"), say("Property sales or values")),
    Category("revenue", say("Fees"), "fee|licen|permit", _ELASTIC, say("Permits issued, and use of schools and clinics")),
    Category("revenue", say("Tariffs"), "custom|import|export|tariff", _ELASTIC, say("Imports or exports")),
    Category("revenue", say("Grants and asset sales"), "grant|asset|privati", say("Judgement"), say("Signed agreements")),
    Category("expenditure", say("Employers' social contributions"), "employer|employee benefit", _ELASTIC, say("The wage bill")),
    Category("expenditure", say("Imputed social contributions"), "imputed", say("Trend"), ""),
    Category("expenditure", say("Wages and salaries"), "wage|salar|payroll|compensation", _EITHER, say("Pay settlements, prices and staff numbers")),
    Category("expenditure", say("Goods and services"), "goods|material|contract|intermediate", say("Last year, trend or elasticity"), say("Its subcategories; health reform")),
    Category("expenditure", say("Tax allowances on production"), "allowance.*(production|import)", _ELASTIC, say("The wage bill")),
    Category("expenditure", say("Interest and allowances on property income"), "interest|debt", _ELASTIC, say("Interest rates, and the debt's size and maturity")),
    Category("expenditure", say("Tax allowances on income and wealth"), "allowance|incentive", say("Last year"), say("Its subcategories")),
    Category("expenditure", say("Subsidies"), "subsid", _FLAT, ""),
    Category("expenditure", say("Pensions"), "pension", _EITHER, say("Pension rises and the number of pensioners")),
    Category("expenditure", say("Unemployment benefits"), "unemploy", _ELASTIC, say("The number unemployed")),
    Category("expenditure", say("Long-term care"), "long.term care", say("Trend"), say("Recipients, by level of care")),
    Category("expenditure", say("Family benefits"), "family|child", _EITHER, say("Demographic change")),
    Category("expenditure", say("Transfers in kind"), "in.kind", _EITHER, say("Prices, and numbers of pupils and other recipients")),
    Category("expenditure", say("Other social benefits"), "benefit", say("Last year"), ""),
    Category("expenditure", say("Transfers to regional bodies"), "regional|caricom|oecs", say("Judgement"), say("Their budgets")),
    Category("expenditure", say("Bank support"), "bank", say("Judgement"), say("Interest rates, annual reports and the budget plan")),
    Category("expenditure", say("Other capital transfers"), "capital transfer", _FLAT, ""),
    Category("expenditure", say("Other current transfers"), "transfer", say("Trend"), say("Its subcategories")),
    Category("expenditure", say("Investment in health or education"), "health|education|school", say("Judgement"), say("The sector's reform or development plan")),
    Category("expenditure", say("Investment in transport, research and general services"), "road|street|transport|research|capital|develop", say("Trend"), say("The public works plan")),
    Category("expenditure", say("National security"), "defen[cs]e|security|police|military", say("Last year"), ""),
    Category("expenditure", say("Maintenance and depreciation"), "mainten|depreciat", say("Judgement"), say("Financial rules and reform programmes")),
    Category("expenditure", say("Contingencies"), "contingen", say("Last year"), ""),
)  # fmt: skip


def category_of(series: Series) -> Category | None:
    name = fold(series.name)
    return next(
        (c for c in CATEGORIES if series.side in (None, c.side) and re.search(c.pattern, name)),
        None,
    )
