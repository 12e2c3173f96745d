"""Guess drivers and the roles of lines from their names. A name with any other word gets none."""

import re
from collections import defaultdict
from functools import lru_cache

import numpy as np

from forecasting.core.phrases import say
from forecasting.core.roles import DriverRole, LineRole
from forecasting.core.series import Side
from forecasting.reading import vocabulary as words
from forecasting.reading.hierarchy.asking import cells_of, question
from forecasting.reading.hierarchy.nodes import Node, quoted
from forecasting.reading.hierarchy.sides import block_side, table_side
from forecasting.reading.hierarchy.wording import INTEREST, only, wording_of
from forecasting.reading.questions import Answer, Question
from forecasting.reading.vocabulary import any_of

_GDP = "gdp|pib|gross domestic product|produit interieur brut|produc?to interno bruto"
_DEBT = "debt|dette|deuda|divida"
_STOCK = "stock|outstanding|encours|saldo|estoque|end of (?:year|period)"
_FOREIGN = "foreign|external|exterieure|externa|en devises|moneda extranjera"
_DEBT_EXTRAS = (
    f"{_STOCK}|gross|public|publique|publica|government|central|general|national|brute|bruta"
)
# For each role: the words that its name must have, and the others that it may have.
_DRIVERS: dict[DriverRole, tuple[re.Pattern[str], re.Pattern[str]]] = {
    "gdp": (
        any_of(_GDP),
        any_of(
            "nominal|current|market|prices?|prix|courants?|precios|corrientes|precos|correntes"
            "|annual|fiscal year|valeur|lcu"
        ),
    ),
    "prices": (
        any_of(
            "^prices$|cpi|ipc|ipca|hicp|deflator|deflateur|deflactor|price (?:index|level)"
            "|indice des prix|indice de prec(?:i)?os"
        ),
        any_of(f"{_GDP}|consumer|consommation|consumidor|consumo|index|implicit|average"),
    ),
    "population": (any_of("population|poblacion|populacao"), any_of("resident|mid.year|totale")),
    "exchange-rate": (
        any_of("exchange rate|taux de change|tipo de cambio|taxa de cambio"),
        any_of(r"nominal|official|average|period|moyen|promedio|media|per \w+|\w{3}/\w{3}"),
    ),
    "foreign-debt": (
        re.compile(rf"(?=.*\b(?:{_FOREIGN})\b).*?\b(?:{_DEBT})\b"),
        any_of(f"{_DEBT}|{_FOREIGN}|{_DEBT_EXTRAS}|currency"),
    ),
    "debt": (any_of(_DEBT), any_of(_DEBT_EXTRAS)),
}
_NOT_A_LEVEL = re.compile(
    r"%|\b(?:real|reel|constante?s?|volume|chained|growth|change in|croissance|crecimiento"
    r"|crescimento|variation|variacion|variacao|per ?cent|capita|habitant|ppp)\b"
    r"|\d\d\W+(?:\w+ )?prices|(?:prices|prix|precios|precos)(?: \w+){0,2} \d{4}"
)
_ECONOMY = any_of(_GDP)
_OTHER_DRIVER = any_of("cpi|deflator|inflation|drivers?")
_SAYS_STOCK = any_of(_STOCK)
_ALSO_A_VOTE = ("population", "debt", "foreign-debt")  # budgets have spending lines so named

_LINES: dict[LineRole, tuple[Side, re.Pattern[str], re.Pattern[str]]] = {
    "interest": (
        "expenditure",
        INTEREST,
        any_of(
            f"{_DEBT}|{_FOREIGN}|net|payments?|paid|costs?|charges?|public|publique|publica"
            "|domestic|interieure|interna|pagos?|encargos|loans?|borrowings?|bonds?|emprunts?"
            "|prestamos|emprestimos|servic(?:e|es|ing|io|o)|government|state|national|payable|due"
        ),
    ),
    "wages": (
        "expenditure",
        any_of(
            "wages?|salaries|compensation of employees|personnel|payroll|staff costs|salaires"
            "|masse salariale|sueldos|salarios|remuneraciones|personal|pessoal"
        ),
        any_of("bill|costs?|emoluments|allowances|traitements|charges|encargos|sociais|servicios"),
    ),
    "capital": (
        "expenditure",
        any_of(
            "capital|investments?|investissements?|inversion(?:es)?|investimentos?"
            "|development (?:expenditures?|spending)|acquisition of non.?financial assets"
        ),
        any_of("public|publica|gross|net|reales"),
    ),
    "contingency": (
        "expenditure",
        any_of("contingency|contingencies|imprevue?s|imprevistos|contingencias?"),
        any_of("reserves?|reserva|fund|fondo|provision"),
    ),
    "grants": (
        "revenue",
        any_of("grants|dons|donaciones|doacoes"),
        any_of("foreign|external|donor|received|projects?|projets?|programmes?|programs?|budget"),
    ),
}


@lru_cache(maxsize=4096)
def driver_role_in(label: str) -> DriverRole | None:
    if " | " in label:  # of one country or region among several
        return None
    wording = wording_of(label)
    for role, (needed, allowed) in _DRIVERS.items():
        if needed.search(wording.core) and not _NOT_A_LEVEL.search(wording.text):
            name = words.without_unit(re.sub(r"\([^)]*\)", " ", label))
            core = wording_of(name).core
            patterns = (allowed,) if role == "foreign-debt" else (needed, allowed)
            if only(core, *patterns, words.TOTAL):
                return role
    return None


def _driver_role(node: Node) -> DriverRole | None:
    """By its label or, where that is a country, by the indicator that all rows share."""
    if node.series is None or node.series.unit.startswith("%"):
        return None
    indicator = node.fact("indicator")
    return driver_role_in(node.label) or (driver_role_in(indicator) if indicator else None)


def mark_sure_drivers(rows: list[Node]) -> None:
    """Those that cannot be lines of a budget, and so must be kept out of its sums."""
    for row in rows:
        if row.stated_side or row.series is None or row.series.nature == "rate":
            continue
        role = _driver_role(row)
        if role in _ALSO_A_VOTE:
            sure = bool(_SAYS_STOCK.search(row.wording.text) or row.fact("memo"))
        else:
            sure = bool(role or (_ECONOMY.search(row.wording.core) and not row.wording.said_side))
        if sure and not row.stated_parent:
            row.side = "driver"


def mark_other_drivers(rows: list[Node], chosen: Side | None) -> None:
    """Those that might have been spending lines, but turned out to be in no total."""
    for row in rows:
        if row.side or row.parent or row.series is None or row.series.nature == "rate":
            continue
        if "expenditure" in (chosen, block_side(row), table_side(row)) or row.wording.likely_side:
            continue
        if _driver_role(row) or (_OTHER_DRIVER.search(row.wording.core) and not row.children):
            for member in row.family():
                member.side = "driver"
                if not member.stated_parent:
                    member.move_under(None)


def _growth(node: Node) -> float:
    figures = node.filled[node.filled > 0]
    return float(np.log(figures[-1] / figures[0]) / len(figures)) if len(figures) else 0.0


def _choose_gdp(rivals: list[Node], questions: list[Question]) -> None:
    """GDP at current prices is the one that grows fastest."""
    rivals = sorted(rivals, key=_growth, reverse=True)
    rivals[0].budget_role = "gdp"
    text = say(
        "Several series could be GDP at current prices. “{line}” was taken, as it grows fastest.",
        line=rivals[0].name,
    )
    answers = tuple(Answer.on_lines(node.name, [node.name], "gdp") for node in rivals)
    questions.append(Question(text, cells_of(rivals), answers, rivals[0].size))


def _assign_driver_roles(nodes: list[Node], questions: list[Question]) -> None:
    stated = {node.budget_role for node in nodes}
    candidates: dict[DriverRole, list[Node]] = defaultdict(list)
    for node in nodes:
        if node.side == "driver" and not node.budget_role and (role := _driver_role(node)):
            candidates[role].append(node)
    for role, rivals in candidates.items():
        preferred = [node for node in rivals if words.fold(node.name) == role]
        if role == "prices" and not preferred:
            preferred = [node for node in rivals if "defla" in node.wording.text]
        choice = preferred or rivals
        if role not in stated and len(choice) == 1:
            choice[0].budget_role = role
        elif role not in stated and role == "gdp" and not any(n.fact("indicator") for n in choice):
            _choose_gdp(choice, questions)


def _line_role(node: Node) -> LineRole | None:
    core = node.wording.core
    for role, (side, needed, allowed) in _LINES.items():
        if side != node.side or not needed.search(core):
            continue
        if only(core, needed, allowed, words.TOTAL, words.SPENDING):
            return role
    return None


def assign_budget_roles(nodes: list[Node], questions: list[Question]) -> None:
    """A role goes on the highest node that it fits. A heading passes its role to its children."""
    _assign_driver_roles(nodes, questions)
    stated = {node.budget_role for node in nodes}
    pending: list[tuple[Node, LineRole | None]] = [
        (node, None) for node in nodes if node.parent is None
    ]
    for node, handed in pending:
        if node.budget_role or not node.counts or node.side == "financing":
            continue
        role = handed or _line_role(node)
        if role in stated:
            role = None
        if role and node.series is not None:
            node.budget_role = role
        else:
            pending.extend((child, role) for child in node.children)


def ask_about_debt(nodes: list[Node], questions: list[Question]) -> None:
    """Lines of the budget that speak of debt or interest, but have no role that says how."""
    has_interest = any(node.budget_role == "interest" for node in nodes)
    for side in ("revenue", "expenditure"):
        lines = [
            node
            for node in nodes
            if node.side == side and node.counts and node.series and not node.children
            if not any(each.budget_role for each in (node, *node.ancestors()))
        ]
        if borrowed := [node for node in lines if node.wording.financing]:
            text = say(
                "These look like financing, but count in the budget as the file places them: "
                "{lines}.",
                lines=quoted(borrowed),
            )
            questions.append(question(text, borrowed, side, "financing"))
        served = [n for n in lines if n.wording.about_debt or INTEREST.search(n.wording.text)]
        served = [node for node in served if node not in borrowed]
        if served and side == "expenditure" and not has_interest:
            largest = max(served, key=lambda node: node.size)
            text = say(
                "“{line}” may be interest, or may repay debt, which is financing. It was kept as "
                "ordinary spending.",
                line=largest.name,
            )
            questions.append(question(text, [largest], "no-role", "interest", "financing"))


def says_foreign(label: str) -> bool:
    return bool(any_of(_FOREIGN).search(words.fold(label)))
