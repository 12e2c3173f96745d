"""The tree that the layout, the names and the figures of a table imply."""

import io

import openpyxl
import pytest
from openpyxl.styles import Alignment

from tests.reading.files import read, workbook
from tests.reading.trees import YEARS, A, B, C, D, E, long_table, plus, table, times, tree

AB = plus(A, B)
ABC = plus(A, B, C)
CD = plus(C, D)
ABCD = plus(A, B, C, D)
A_LESS_C = plus(A, times(C, -1))

FLAT = {
    "totals below": (
        [("a", A), ("b", B), ("X", AB), ("c", C), ("T", ABC)],
        "T(X(a, b), c)",
    ),
    "totals above": (
        [("T", ABC), ("c", C), ("X", AB), ("a", A), ("b", B)],
        "T(c, X(a, b))",
    ),
    "a long inner run": (
        [("a", A), ("b", B), ("c", C), ("X", ABC), ("d", D), ("T", ABCD)],
        "T(X(a, b, c), d)",
    ),
    "a subtotal of one line": (
        [("a", A), ("b", B), ("X", AB), ("c", C), ("Total fees", C), ("T", ABC)],
        "T(X(a, b), Total fees(c))",
    ),
    "a subtotal a hair off": (
        [("X", times(AB, 1.001)), ("a", A), ("b", B), ("c", C)],
        "X(a, b), c",
    ),
    "an unnamed subtotal 3% off, in an exact total": (
        [("X", times(AB, 1.03)), ("a", A), ("b", B), ("c", C), ("T", plus(times(AB, 1.03), C))],
        "T(X(a, b), c)",
    ),
    "a named subtotal 3% off, in an exact total": (
        [("a", A), ("b", B), ("Taxes", times(AB, 1.03)), ("c", C), ("T", plus(times(AB, 1.03), C))],
        "T(Taxes(a, b), c)",
    ),
    "the word in mid-name": (
        [("a", A), ("b", B), ("Recaudación total neta", times(AB, 1.04))],
        "Recaudación total neta(a, b)",
    ),
    "a missing cell": (
        [("a", A), ("b", (B[0], "", *B[2:])), ("c", C), ("T", ABC)],
        "T(a, b, c)",
    ),
    "a total among rows sorted by name": (
        [("a", A), ("Total", ABC), ("u", B), ("v", C)],
        "Total(a, u, v)",
    ),
    "a grand total far off": (
        [("a", A), ("b", B), ("c", C), ("Total des recettes", times(AB, 0.9))],
        "Total des recettes(a, b, c)",
    ),
    "grand totals far off, above their lines": (
        [("Total revenue", ABC), ("a", A), ("Total spending", ABCD), ("b", B), ("d", D)],
        "Total revenue(a), Total spending(b, d)",
    ),
    "a balanced budget": (
        [
            *[("a", A), ("b", B), ("c", C), ("Total revenue", ABC)],
            *[("d", plus(A, D)), ("e", plus(B, C, times(D, -1))), ("Total expenditure", ABC)],
        ],
        "Total revenue(a, b, c), Total expenditure(d, e)",
    ),
    "of which": (
        [("a", A), ("dont x", E), ("dont y", D), ("b", B), ("Total", AB)],
        "Total(a(dont x, dont y), b)",
    ),
    "less": (
        [("Gross", A), ("Less: refunds", C), ("Net", A_LESS_C), ("b", B)],
        "Net(Gross, -Less: refunds), b",
    ),
    "less, printed negative": (
        [("Gross", A), ("Less: refunds", times(C, -1)), ("Net", A_LESS_C)],
        "Net(Gross, Less: refunds)",
    ),
    "refunds with no sign": (
        [("Gross VAT", A), ("Refunds", C), ("Net VAT", A_LESS_C)],
        "Net VAT(Gross VAT, -Refunds)",
    ),
    "a + b - c": (
        [("a", A), ("b", B), ("c", C), ("T", plus(A_LESS_C, B))],
        "T(a, b, -c)",
    ),
    "grants and a memo item below the total": (
        [("a", A), ("b", B), ("Total revenue", AB), ("Grants", D), ("Oil-related", C)],
        "Total revenue(a, b), Grants, !Oil-related",
    ),
    "additions below the totals of both sides": (
        [
            *[("a", A), ("b", B), ("Total des recettes", AB), ("Dons", E), ("c", C), ("d", D)],
            *[("Total des dépenses", times(CD, 1.1)), ("Prêts nets", times(B, 0.1))],
        ],
        "Total des recettes(a, b), Dons, Total des dépenses(c, d), Prêts nets",
    ),
    "lines below a subtotal": (
        [("a", A), ("b", B), ("Total tax revenue", AB), ("Fees", D)],
        "Total tax revenue(a, b), Fees",
    ),
    "a second breakdown": (
        [("a", A), ("b", B), ("c", C), ("Total", ABC), ("x", plus(AB, E)), ("y", plus(C, times(E, -1)))],
        "Total(a, b, c, !x, !y)",
    ),
    "a cross-cutting total": (
        [("a", A), ("b", B), ("c", C), ("d", D), ("Total oil", plus(A, C)), ("Total", ABCD)],
        "!Total oil, Total(a, b, c, d)",
    ),
    "a total printed twice": (
        [("Total revenue", AB), ("a", A), ("b", B), ("Total receipts", AB)],
        "Total revenue(a, b), !Total receipts",
    ),
    "a balance": (
        [("Ingresos", A), ("Gastos", C), ("Saldo", A_LESS_C)],
        "Ingresos, Gastos, !Saldo",
    ),
    "dotted codes": (
        [("1 a", A), ("1.1 b", B), ("1.1.1 d", D), ("1.2 c", C), ("2 e", E)],
        "1 a(1.1 b(1.1.1 d), 1.2 c), 2 e",
    ),
    "codes after the name": (
        [("a (D2)", A), ("b (D21)", B), ("d (D211)", D), ("c (D5)", C)],
        "a (D2)(b (D21)(d (D211))), c (D5)",
    ),
    "unrelated lines": ([("a", A), ("b", B), ("c", C), ("d", D), ("e", E)], "a, b, c, d, e"),
}  # fmt: skip


@pytest.mark.parametrize("layout", ["across", "down", "long"])
@pytest.mark.parametrize("case", FLAT)
def test_flat_tables(case, layout):
    rows, expected = FLAT[case]
    text = (
        long_table("series", rows) if layout == "long" else table(rows, transposed=layout == "down")
    )
    assert tree(text) == expected


LAID_OUT = {
    "indents that do not add up": (
        [("a", A), ("  b", B), ("    d", D), ("      e", E), ("c", C)],
        "a(b(d(e))), c",
    ),
    "subtotals below indented lines": (
        [("  a", A), ("  b", B), ("X", AB), ("  c", C), ("  d", D), ("Y", CD), ("T", ABCD)],
        "T(X(a, b), Y(c, d))",
    ),
    "a total indented further than its lines": (
        [("a", A), ("b", B), ("    Total", AB)],
        "Total(a, b)",
    ),
    "headings": (
        ["Revenue", " Taxes", ("  a", A), ("  b", B), " Other", ("  c", C), " Aid", ("  d", D), ("  e", E)],
        "c, [Taxes](a, b), [Aid](d, e)",
    ),
    "a total after the last heading's lines": (
        ["Taxes", ("a", A), ("b", B), "Fees", ("c", C), ("d", D), ("Total", times(ABCD, 1.2))],
        "Total([Taxes](a, b), [Fees](c, d))",
    ),
    "the figures overrule a heading": (
        ["Running", ("a", A), ("b", B), ("Total running", AB), ("c", C), "Other", ("d", D)],
        "Total running(a, b), c, d",
    ),
    "a heading 'of which' level with the lines": (
        [("a", A), "of which:", ("d", D), ("e", E), ("Big", times(B, 2))],
        "a(d, e), Big",
    ),
    "memo items": (
        [("a", A), ("b", B), "Pour mémoire", ("c", C), ("d", D)],
        "a, b, !c, !d",
    ),
    "an indented part that is taken off": (
        [("X", A_LESS_C), ("  a", A), ("  c", C)],
        "X(a, -c)",
    ),
}  # fmt: skip


@pytest.mark.parametrize("case", LAID_OUT)
def test_laid_out_tables(case):
    rows, expected = LAID_OUT[case]
    assert tree(table(rows)) == expected


@pytest.mark.parametrize(
    "codes", ["1 11 111 12 2", "1000 1100 1110 1200 2000", "A.1 A.1.1 A.1.1.1 A.1.2 A.2"]
)
def test_a_code_column(codes):
    lines = zip(
        codes.split(), ["Alpha", "Beta", "Delta", "Gamma", "Omega"], [A, B, D, C, E], strict=True
    )
    rows = [(f"{code};{name}", values) for code, name, values in lines]
    for text in (table(rows, "Code;Item"), long_table("code;series", rows)):
        assert tree(text) == "Alpha(Beta(Delta), Gamma), Omega"


def test_numbered_rows_are_not_codes():
    rows = [
        (f"{n}. Line", (9000 // n**2, 9500 // n**2 + n, 9900 // n**2, 7 * n)) for n in range(1, 14)
    ]
    assert "(" not in tree(table(rows))


def test_offset_label_columns():
    rows = [[None, None, *YEARS], ["Taxes", None, *A], [None, "Beer", *D], ["Fees", None, *C]]
    assert tree(workbook({"Table": rows})) == "Taxes(Beer), Fees"


def test_cell_indents_give_parents_but_leave_the_names():
    book = openpyxl.Workbook()
    book.active.append(["Item", *YEARS])
    lines = [("Taxes", 0, A), ("Other", 1, D), ("Fees", 0, B), ("Other", 1, C), ("Permits", 2, E)]
    for row, (label, indent, values) in enumerate(lines, start=2):
        book.active.append([label, *values])
        book.active.cell(row, 1).alignment = Alignment(indent=indent)
    file = io.BytesIO()
    book.save(file)
    assert tree(file.getvalue()) == "Taxes(Other), Fees(Other (2)(Permits))"


def test_label_columns_become_headings():
    rows = [("Health;Clinics", A), ("Roads;Repairs", B), ("Health;Drugs", C), ("Roads;Bridges", D)]
    expected = (
        "[Health](Health | Clinics, Health | Drugs), [Roads](Roads | Repairs, Roads | Bridges)"
    )
    assert tree(table(rows, "Ministry;Programme")) == expected
    assert tree(long_table("Ministry;Programme", rows)) == expected


@pytest.mark.parametrize("total", ["Total", "_T"])
def test_the_total_member_of_a_dimension(total):
    rows = [(f"Levy;{total}", A), (f"Excise;{total}", B), ("Excise;Beer", D)]
    expected = f"Levy | {total}, Excise | {total}(Excise | Beer)"
    assert tree(long_table("Tax;Detail", rows)) == expected


def test_both_margins_of_a_two_way_table_count_once():
    rows = [("North;Fees", A), ("North;Rent", B), ("North;Total", AB)]
    rows += [("South;Fees", C), ("South;Rent", D), ("South;Total", CD)]
    rows += [("Total;Fees", plus(A, C)), ("Total;Rent", plus(B, D)), ("Total;Total", ABCD)]
    assert tree(long_table("Region;Tax", rows)) == (
        "Total | Total(North | Total(North | Fees, North | Rent), "
        "South | Total(South | Fees, South | Rent), !Total | Fees, !Total | Rent)"
    )


def test_a_heading_never_has_the_name_of_a_series():
    rows = ["Fees", (" Fees", A), (" Fines", B), "Aid", (" c", C), (" d", D)]
    assert tree(table(rows, "Revenue")) == "[Fees (revenue)](Fees, Fines), [Aid](c, d)"


def test_an_unnamed_total_a_few_per_cent_off_comes_with_a_doubt():
    text = table([("a", A), ("b", B), ("c", C), ("Resources", times(ABC, 1.02))])
    assert tree(text) == "Resources(a, b, c)"
    assert "“Resources” was taken for the total" in read(text).warnings[0]


def test_guessing_can_be_turned_off():
    text = table([("Taxes", AB), ("  a", A), ("  b", B), ("of which c", C), ("Total", AB)])
    assert tree(text, sums="ignore") == "Taxes, a, b, of which c, Total"
