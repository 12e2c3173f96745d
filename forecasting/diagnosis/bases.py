"""Which method and base suit a budget category, after the PER annex's Tables 3-4 and 3-5."""

import re
from typing import NamedTuple

from forecasting.core.series import Series
from forecasting.reading.vocabulary import fold


class Category(NamedTuple):
    side: str
    name: str
    pattern: str  # words in a series' name that point to the category
    methods: str
    base: str


_ELASTIC = "Elasticity"
_EITHER = "Trend or elasticity"
_FLAT = "Last year, or trend"
CATEGORIES = (
    Category("revenue", "Company tax", "corporat|compan|profits? tax|business", _ELASTIC, "Business profits (operating surplus)"),
    Category("revenue", "Personal income tax", "income|paye|wage|social (insur|secur)", _ELASTIC, "Personal income"),
    Category("revenue", "Alcohol and tobacco taxes", "alcohol|tobacco|cigar|excise", _ELASTIC, "Sales of those goods"),
    Category("revenue", "VAT and sales taxes", r"\b(vat|tva|iva)\b|value.added|sales", _ELASTIC, "Taxable consumer spending"),
    Category("revenue", "Travel taxes", "travel|airport|departure", _ELASTIC, "Airline sales"),
    Category("revenue", "Property taxes", "property|real estate|realty|land", "Elasticity, or rate times base", "Property sales or values"),
    Category("revenue", "Fees", "fee|licen|permit", _ELASTIC, "Permits issued, and use of schools and clinics"),
    Category("revenue", "Tariffs", "custom|import|export|tariff", _ELASTIC, "Imports or exports"),
    Category("revenue", "Grants and asset sales", "grant|asset|privati", "Judgement", "Signed agreements"),
    Category("expenditure", "Employers' social contributions", "employer|employee benefit", _ELASTIC, "The wage bill"),
    Category("expenditure", "Imputed social contributions", "imputed", "Trend", ""),
    Category("expenditure", "Wages and salaries", "wage|salar|payroll|compensation", _EITHER, "Pay settlements, prices and staff numbers"),
    Category("expenditure", "Goods and services", "goods|material|contract|intermediate", "Last year, trend or elasticity", "Its subcategories; health reform"),
    Category("expenditure", "Tax allowances on production", "allowance.*(production|import)", _ELASTIC, "The wage bill"),
    Category("expenditure", "Interest and allowances on property income", "interest|debt", _ELASTIC, "Interest rates, and the debt's size and maturity"),
    Category("expenditure", "Tax allowances on income and wealth", "allowance|incentive", "Last year", "Its subcategories"),
    Category("expenditure", "Subsidies", "subsid", _FLAT, ""),
    Category("expenditure", "Pensions", "pension", _EITHER, "Pension rises and the number of pensioners"),
    Category("expenditure", "Unemployment benefits", "unemploy", _ELASTIC, "The number unemployed"),
    Category("expenditure", "Long-term care", "long.term care", "Trend", "Recipients, by level of care"),
    Category("expenditure", "Family benefits", "family|child", _EITHER, "Demographic change"),
    Category("expenditure", "Transfers in kind", "in.kind", _EITHER, "Prices, and numbers of pupils and other recipients"),
    Category("expenditure", "Other social benefits", "benefit", "Last year", ""),
    Category("expenditure", "Transfers to regional bodies", "regional|caricom|oecs", "Judgement", "Their budgets"),
    Category("expenditure", "Bank support", "bank", "Judgement", "Interest rates, annual reports and the budget plan"),
    Category("expenditure", "Other capital transfers", "capital transfer", _FLAT, ""),
    Category("expenditure", "Other current transfers", "transfer", "Trend", "Its subcategories"),
    Category("expenditure", "Investment in health or education", "health|education|school", "Judgement", "The sector's reform or development plan"),
    Category("expenditure", "Investment in transport, research and general services", "road|street|transport|research|capital|develop", "Trend", "The public works plan"),
    Category("expenditure", "National security", "defen[cs]e|security|police|military", "Last year", ""),
    Category("expenditure", "Maintenance and depreciation", "mainten|depreciat", "Judgement", "Financial rules and reform programmes"),
    Category("expenditure", "Contingencies", "contingen", "Last year", ""),
)  # fmt: skip


def category_of(series: Series) -> Category | None:
    name = fold(series.name)
    return next(
        (c for c in CATEGORIES if series.side in (None, c.side) and re.search(c.pattern, name)),
        None,
    )
