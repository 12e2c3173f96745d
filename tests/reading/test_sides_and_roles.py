"""Sides and roles that are guessed from titles, blocks and names."""

import pytest

from tests.reading.files import read
from tests.reading.trees import A, B, C, D, E, long_table, plus, roles, sides, table, times, tree


@pytest.mark.parametrize(
    ("revenue", "spending", "financing"),
    [
        ("Revenue", "Expenditure", "Financing"),
        ("Recettes", "Dépenses", "Financement du déficit"),
        ("Ingresos", "Gastos", "Financiamiento"),
        ("Receitas", "Despesas", "Financiamento"),
    ],
)
def test_blocks(revenue, spending, financing):
    text = table([revenue, ("a", A), spending, ("b", B), financing, ("c", C)])
    assert sides(text) == {"a": "revenue", "b": "expenditure", "c": "financing"}


def test_names_with_revenue_in_them_may_be_spending():
    text = table([("Revenue sharing", A), ("Tax office", B)], corner="Expenses")
    assert set(sides(text).values()) == {"expenditure"}
    assert sides(table([("Revenue expenditure", A)])) == {"Revenue expenditure": "expenditure"}


@pytest.mark.parametrize(
    ("name", "side"),
    [
        ("Debt amortisation", "financing"),
        ("Repayment of principal", "financing"),
        ("Amortissement de la dette", "financing"),
        ("Amortización de la deuda", "financing"),
        ("Amortização da dívida", "financing"),
        ("Debt service", "expenditure"),
        ("Interest on borrowings", "expenditure"),
        ("Depreciation and amortisation", "expenditure"),
        ("Health financing", "expenditure"),
    ],
)
def test_financing_inside_a_spending_total(name, side):
    text = table([("Wages", A), (name, B), ("Total expenditure", plus(A, B))])
    assert tree(text) == f"Total expenditure(Wages, {name})"
    assert sides(text)[name] == sides(text, side="expenditure")[name] == side


@pytest.mark.parametrize(
    "name", ["Borrowings", "Emprunts", "Emisión de deuda", "Operações de crédito"]
)
def test_borrowing_inside_receipts(name):
    text = table([("Taxes", A), (name, B), ("Total receipts", plus(A, B))])
    assert tree(text) == f"Total receipts(Taxes, {name})"
    assert sides(text) == {"Taxes": "revenue", name: "financing", "Total receipts": "revenue"}


def test_repayments_reduce_financing_once():
    rows = [("Borrowing", A), ("Amortisation", plus(C, D)), (" Debt repayment", C), (" Other", D)]
    assert tree(table(rows)) == "Borrowing, -Amortisation(Debt repayment, Other)"
    assert (
        tree(table([("Borrowing", A), ("Amortisation", times(C, -1))])) == "Borrowing, Amortisation"
    )


def test_a_parent_takes_the_side_of_its_children():
    assert sides(table([("VAT", A), ("Excise", B), ("All", plus(A, B))]))["All"] == "revenue"


def test_a_side_for_only_a_few_lines_is_not_kept():
    assert set(sides(table([("Fees", A), ("b", B), ("c", C)])).values()) == {None}


def test_lines_with_no_side_beside_others_are_a_doubt():
    reading = read(table([("VAT", A), ("Wages", B), ("Other", C)]))
    assert "nothing tells their side: “Other”" in reading.warnings[0]


@pytest.mark.parametrize(
    ("corner", "countries"),
    [("Area", "Kenya Ghana Peru"), ("Area", "KEN GHA PER"), ("Country", "Norland Sudavia Estmark")],
)
def test_countries_are_not_added_up_unless_a_side_is_stated(corner, countries):
    rows = list(zip(countries.split(), [A, B, C], strict=True))
    for text in (table(rows, corner), long_table(corner, rows)):
        assert set(sides(f"Tax revenue\n{text}").values()) == {None}
        assert set(sides(text, side="revenue").values()) == {"revenue"}


def test_driver_roles():
    names = ["Real GDP", "Nominal GDP (USD million)", "GDP growth", "GDP deflator", "Population"]
    names += ["Taux de change", "Public debt", "External debt stock", "GDP per capita"]
    text = table([(name, (n, 31 * n + 7, 11, n * n)) for n, name in enumerate(names, start=2)])
    assert roles(text) == {
        "Nominal GDP (USD million)": "gdp",
        "GDP deflator": "prices",
        "Population": "population",
        "Taux de change": "exchange-rate",
        "Public debt": "debt",
        "External debt stock": "foreign-debt",
    }
    assert set(sides(text).values()) == {"driver"}


def test_a_vote_named_public_debt_is_spending():
    text = table([("Health", A), ("Public debt", B), ("Total expenditure", plus(A, B))])
    assert sides(text)["Public debt"] == "expenditure"


def test_line_roles_go_on_the_highest_node():
    rows = ["Revenue", ("Interest received", E), ("Grants", D), "Expenditure", ("Interest", A)]
    rows += [("  Domestic interest", B), ("Wages and salaries", C), ("Grants to schools", E)]
    rows += [("Non-interest spending", times(B, 3))]
    assert roles(table(rows)) == {
        "Grants": "grants",
        "Interest": "interest",
        "Wages and salaries": "wages",
    }


@pytest.mark.parametrize(
    ("name", "unit"),
    [
        ("Annual GDP growth (%)", "%"),
        ("Tax (% of GDP)", "% of GDP"),
        ("Impôts (en % du PIB)", "% of GDP"),
    ],
)
def test_only_a_share_of_gdp_is_one(name, unit):
    assert read(table([(name, E)])).series[0].unit == unit


def test_the_unit_of_an_indicator_that_all_countries_share():
    rows = [("Kenya;GDP (current LCU)", A), ("Ghana;GDP (current LCU)", B)]
    text = table(rows, "Country Name;Indicator Name")
    assert {item.unit for item in read(text).series} == {"LCU"}
    assert roles(text) == {}
