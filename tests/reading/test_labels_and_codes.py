"""Codes, notes and marks beside the names. All data is made up."""

import pytest

from tests.reading.files import figures, read
from tests.reading.trees import A, B, C, D, long_table, plus, sides, table


@pytest.mark.parametrize("heading", ["Reg", "Cod. entidad", "RegionID", "Код региона"])
def test_codes_are_no_figures(heading):
    text = long_table(f"Name;{heading}", [("North;3", A), ("South;5", B)]).replace("value", "Tax")
    assert [tuple(line.values()) for line in figures(text).values()] == [A, B]


def test_lines_named_after_codes_are_figures():
    rows = [("Code enforcement", A), ("ID cards", B)]
    assert list(figures(table(rows, transposed=True))) == ["Code enforcement", "ID cards"]


def test_a_steady_budget_is_no_code():
    text = long_table("Name;Budget", [("North;3", A), ("South;5", B)]).replace("value", "Actual")
    assert len(read(text).found) == 4


def test_an_identifier_for_each_row_is_not_in_the_name():
    text = "Key,Name,Year,Tax\nNO21,North,2021,1\nNO22,North,2022,2\nSO21,South,2021,3\n"
    assert figures(text) == {"North | Tax": {"2021": 1, "2022": 2}, "South | Tax": {"2021": 3}}


@pytest.mark.parametrize("write", [long_table, lambda corner, rows: table(rows, corner)])
@pytest.mark.parametrize("heading", ["Code", "Kode akun"])
def test_a_code_tells_repeated_names_apart(write, heading):
    rows = [("11;Other", A), ("12;Wages", B), ("21;Other", C)]
    found = figures(write(f"{heading};Name", rows))
    assert [tuple(line.values()) for line in found.values()] == [A, B, C]


def test_a_code_is_not_filled_down():
    rows = [("R.1 (part);Tolls", A), (";Rents", B), ("R.2;Tolls", C)]
    assert "Rents" in figures(table(rows, "Code;Name"))


@pytest.mark.parametrize("mark", ["withheld", "n.a.", "geheim"])
def test_a_withheld_row_is_no_heading(mark):
    rows = [("Mint", [mark] * 4), ("Roads", A), ("Ports", B), ("Army", [mark] * 4), ("Roads", C)]
    assert list(figures(table(rows))) == ["Roads", "Ports", "Roads (2)"]


@pytest.mark.parametrize("write", [long_table, lambda corner, rows: table(rows, corner)])
def test_notes_are_not_in_the_name(write):
    rows = [("Tolls;Raised in May", A), ("Rents;See the annex", B)]
    assert list(figures(write("Name;Series notes", rows))) == ["Tolls", "Rents"]


def test_footnote_digits_go_and_numbered_names_stay():
    names = ["Income tax1,2", "Gas levy12", "Broad money M3", "Tier 4"]
    notes = ["(1) Gross.", "2Cash basis.", "Note 12: Ended in May."]
    found = figures(table([*zip(names, (A, B, C, D), strict=True), *notes]))
    assert list(found) == ["Income tax", "Gas levy", "Broad money M3", "Tier 4"]


@pytest.mark.parametrize(
    "kinds",
    [
        ("Actuals", "Budget Estimates", "Revised Estimates"),
        ("Accounts", "BE", "RE"),
        ("(Actuals)", "(B.E.)", "(R.E.)"),
    ],
)
def test_estimates_beside_actuals_are_official(kinds):
    actual, budget, revised = kinds
    text = f"Item,2020-21 {actual},2021-22 {actual},2022-23 {budget},2022-23 {revised}\nVAT,1,2,3,4"
    found = [(item.role, list(item.series.figures.values())) for item in read(text).found]
    assert found == [("outturn", [1, 2]), ("official", [3]), ("official", [4])]


@pytest.mark.parametrize(
    "names", [("RECURSOS", "EMPLEOS"), ("Einnahmen", "Ausgaben"), ("Доходы", "Расходы")]
)
def test_sides_in_other_words(names):
    rows = [(f";{names[0]}", plus(A, C)), ("R.1 (all);Aa", A), ("R.2;Same", C)]
    rows += [(f";{names[1]}", plus(B, D)), ("GS;Bb", B), ("R.2;Same", D)]
    found = sides(table(rows, "Código;Concepto"))
    assert list(found.values()) == ["revenue"] * 3 + ["expenditure"] * 3


def test_human_resources_are_no_revenue():
    assert set(sides(table([("Recursos humanos", A), ("Obras", B)])).values()) == {None}
