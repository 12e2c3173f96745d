"""What a label says about its row's place in a budget, in the reader's four languages."""

import re
from functools import cached_property, lru_cache

from forecasting.core.series import Side
from forecasting.reading import vocabulary as words
from forecasting.reading.vocabulary import any_of

# Brackets, a formula after "=", and numbering such as "1.2", "B." or "IV)".
_ASIDES = re.compile(r"\([^)]*\)|\[[^\]]*\]|=.*|^(?:[a-z]|[ivx]+)[.)]\s|^[a-z]{0,2}[\d.]+")
LINKS = any_of(
    "of|the|and|on|in|for|from|at|de|des|du|d|l|la|le|les|et|en|sur|a|au|aux|del|el|los|las|y"
    "|al|por|do|da|dos|das|e|em|com|o|os|as"
)
# Words that can be added to "revenue" or "expenditure" while it still means all of it.
_WHOLE = any_of(
    "(?:and|including|incl|excluding|excl|et|hors|y|e) (?:grants|net lending|dons|prets nets"
    "|donaciones|doacoes)|all|overall|general|generale?s|geral|central|federal|national|state"
    "|government|public|sector|budget|budgetary|consolidated|gross|net|nette?s?|brute?s?|etat"
    "|budgetaires?|publiques?|gobierno|governo|publi[ck][oa]s?|net[oa]s?|liquid[oa]s?|brut[oa]s?"
)
# Words that name one of the few large parts of a side.
_PARTIAL = any_of(
    "non|no|nao|tax|nontax|fiscale?s|tributari[oa]s?|current|recurrent|courante?s?|corrientes?"
    "|correntes?|capital|development|investment|investissement|fonctionnement|operating|primary"
    "|primaires|primari[oa]s?|domestic|external|foreign|interieure?|exterieure?|intern[oa]"
    "|extern[oa]|ordinary|own|direct|indirect|directs|indirects|direct[oa]s|indirect[oa]s"
)
_TAXES = any_of("taxes|taxation|impots|impuestos|impostos|tributos")
_REVENUE_ACCOUNT = any_of("revenue (?:expenditures?|spending|expenses?)|on revenue account")
_TAX_RELIEF = any_of("tax expenditures?|depenses fiscales|gastos tributarios")
# Bodies and programmes that are named after revenue, but spend.
_ABOUT_REVENUE = any_of(
    "(?:revenues?|tax|customs) (?:sharing|authority|agency|administration|service|office"
    "|department|board|commission)|(?:department|ministry|office|board|bureau) of revenue"
)
_REVENUE_LINE = any_of(
    "tax(?:es|ation)?|vat|gst|pit|cit|paye|excises?|customs|dut(?:y|ies)|stamps|lev(?:y|ies)|fees"
    "|fines|royalt(?:y|ies)|dividends|impots?|taxe|tva|accises?|douanes?|amendes|cotisations"
    "|impuestos?|iva|isr|aranceles|tasas|multas|regalias|recaudacion|impostos?|taxas|tributos"
    "|arrecadacao|contribuicao|contribuicoes|irpf|irpj|irrf|ipi|iof|icms|cofins|csll"
)
_SPENDING_LINE = any_of(
    "wages|salaries|compensation of employees|personnel|goods and services|subsid(?:y|ies)"
    "|interest payments?|pensions|debt service|salaires|masse salariale|biens et services"
    "|sueldos|salarios|remuneraciones|bienes y servicios|subsidios|pessoal|bens e servicos"
)
_FINANCING_WORD = any_of("financing|financement|financiamiento|financiacion|financiamento")
_DEFICIT = any_of("deficit|sources?|items?|fuentes|fontes|operations")
_DEBT = "(?:debt|loans?|bonds?|dette|emprunts?|deuda|prestamos|divida|emprestimos)"
_BORROWING = any_of(
    rf"borrowings?|{_DEBT} (?:issu\w+|proceeds|receipts|received|drawings)|loan disbursements?"
    rf"|(?:issu\w+|proceeds|sales?|placements?|emissions?|emision|emissao|colocacion|vent[ae]s?)"
    rf"(?: \w+){{0,3}} {_DEBT}|{_DEBT} sales"
    "|(?:external|foreign|domestic|project|programme|program) loans|treasury bills|drawings"
    "|incurrence of liabilities|emprunts?|tirages|endeudamiento|pasivos financieros"
    "|passivos financeiros|operac(?:oes|iones) de credito"
)
_REPAYMENT = any_of(
    rf"amorti[sz]ations?|amortissement|amortizacion(?:es)?|amortizac(?:ao|oes)|^principal$"
    rf"|(?:{_DEBT}|principal) (?:re)?(?:payments?|demptions?)|debt principal"
    rf"|(?:repayments?|redemptions?|remboursements?|reembolsos?|amortissements)(?: \w+){{0,3}}"
    rf" (?:{_DEBT}|principal|capital|borrowings?)"
)
# The cost of debt, depreciation, and taxes that are earmarked for debt.
_NOT_FINANCING = any_of(
    "interests?|interets?|intereses|juros|costs?|charges?|servic(?:e|es|ing|io|o)|fees?|frais"
    "|commissions?|depreciation|depreciacion|depreciacao|dotations?|tax|taxe|levy|contributions?"
    "|excluding|excl|before|hors|sin|exceto|non|guarantees?"
)
_ABOUT_DEBT = any_of(f"{_DEBT}|treasury bills|securities|titres|titulos|bonos")
_PRINCIPAL = any_of(r"principal|amorti[sz]\w+|redemptions?|repayments?")
INTEREST = any_of(
    "interests?|interets|intereses|juros|charges? de la dette|debt.servic(?:e|ing) costs?"
)
_REFUND = any_of(
    "refunds?|rebates?|repayments?|redemptions?|drawbacks?|remboursements?|degrevements?"
    "|devolucion(?:es)?|reembolsos?|restituic(?:ao|oes)|deduc(?:ao|oes|tions?|ciones)"
)
_BALANCE = any_of(
    r"balance|surplus|deficit|solde|saldo|superavit|excedent|resultado|change.in.cash"
    r"|net lending\W+(?:net )?borrowing|financing (?:gap|needs?|requirements?)"
    "|borrowing requirements?|besoin de financement"
)
_NOT_BALANCE = any_of(
    "gross operating surplus|surplus (?:of|from)|balance of payments|transfers?|grants? (?:to|for)"
)
_LESS = re.compile(r"\W*(?:(?:less|minus|deduct|moins|menos|a deduire)(?![a-z-])|\(-\))")
_GRANTS = any_of("grants?|dons|donaciones|doacoes")
_NET = any_of("net|nette?s?|net[oa]s?|liquid[oa]s?")
_GROSS = any_of("gross|brute?s?|brut[oa]s?")
_ALL_MEMBERS = re.compile(r"t|all(?: \w+)?|tous|toutes|tod[oa]s")  # "_T" folds to "t"


def only(text: str, *patterns: re.Pattern[str]) -> bool:
    """Whether the text has no words besides these and linking words."""
    for pattern in (*patterns, LINKS):
        text = pattern.sub(" ", text)
    return not re.search(r"[^\W\d]", text)


class Wording:
    """The readings of one label. Each is worked out when first asked for."""

    def __init__(self, label: str) -> None:
        self.text = words.fold(label)
        self.core = " ".join(_ASIDES.sub(" ", self.text).split()) or self.text
        self.total = bool(words.TOTAL.search(self.core))

    @cached_property
    def subject(self) -> str:
        """The label without the word "total", so that "Total taxes" is "Taxes"."""
        return " ".join(re.findall(r"\w+", LINKS.sub(" ", words.TOTAL.sub(" ", self.core))))

    @cached_property
    def bare_total(self) -> bool:
        return self.total and only(self.core, words.TOTAL, _WHOLE)

    @cached_property
    def all_members(self) -> bool:
        """Whether, in a label column, it stands for all the other labels."""
        return self.bare_total or bool(_ALL_MEMBERS.fullmatch(self.text))

    @cached_property
    def said_side(self) -> Side | None:
        """The side of which the label uses the very word."""
        if words.SPENDING.search(self.text):
            both = words.REVENUE.search(self.text) and not _REVENUE_ACCOUNT.search(self.text)
            return None if both else "expenditure"
        if words.REVENUE.search(self.text) and not _ABOUT_REVENUE.search(self.text):
            return "revenue"
        return None

    @cached_property
    def likely_side(self) -> Side | None:
        """The side on which a line of this name usually stands."""
        if self.said_side or words.SPENDING.search(self.text):
            return self.said_side
        if _REVENUE_LINE.search(self.text):
            return None if _ABOUT_REVENUE.search(self.text) else "revenue"
        return "expenditure" if _SPENDING_LINE.search(self.text) else None

    @cached_property
    def plain_side(self) -> Side | None:
        """The side, if the label names it or a large part of it and says nothing else."""
        extras = (_WHOLE, _PARTIAL, words.TOTAL)
        if _FINANCING_WORD.search(self.core):
            return "financing" if only(self.core, _FINANCING_WORD, _DEFICIT, *extras) else None
        if not self.said_side or _TAX_RELIEF.search(self.core):
            return None
        return self.said_side if only(self.core, *extras, words.REVENUE, words.SPENDING) else None

    @cached_property
    def whole_side(self) -> bool:
        """Whether it means all of a side, as "Total government revenue" does."""
        return bool(self.plain_side) and not (
            _PARTIAL.search(self.core) or _REVENUE_ACCOUNT.search(self.core)
        )

    @property
    def grand(self) -> bool:
        """Whether it is named as a side's grand total could be."""
        return self.whole_side or self.bare_total

    @cached_property
    def collective(self) -> bool:
        """Whether the name suggests a sum, as "Total VAT", "Taxes" and "Current spending" do."""
        if self.total or self.plain_side:
            return True
        return bool(_TAXES.search(self.core)) and only(self.core, _TAXES, _PARTIAL)

    @property
    def about_debt(self) -> bool:
        return bool(_ABOUT_DEBT.search(self.text))

    @cached_property
    def repayment(self) -> bool:
        if self.about_debt and _PRINCIPAL.search(self.text) and "servic" in self.text:
            return not INTEREST.search(self.text)
        return bool(_REPAYMENT.search(self.core)) and not _NOT_FINANCING.search(self.text)

    @cached_property
    def financing(self) -> bool:
        if self.plain_side == "financing" or self.repayment:
            return True
        if not _BORROWING.search(self.core) or _NOT_FINANCING.search(self.text):
            return False
        return not (self.balance or (self.total and self.said_side))

    @cached_property
    def balance(self) -> bool:
        plain = re.sub(r"\([-+]\)", "", self.text)
        if not _BALANCE.search(plain) or _NOT_BALANCE.search(plain):
            return False
        return self.plain_side is None

    @cached_property
    def less(self) -> bool:
        return bool(_LESS.match(self.text) or _LESS.match(self.core))

    @property
    def refund(self) -> bool:
        return bool(_REFUND.search(self.text)) or self.repayment

    @property
    def grants(self) -> bool:
        return bool(_GRANTS.search(self.text))

    @property
    def net(self) -> bool:
        return bool(_NET.search(self.text))

    @property
    def gross(self) -> bool:
        return bool(_GROSS.search(self.text))


@lru_cache(maxsize=65536)
def wording_of(label: str) -> Wording:
    return Wording(label)
