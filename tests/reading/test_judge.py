"""The file's own totals and balance choose among the readings that rules propose."""

import json
import warnings

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import forecasting
from forecasting import FiscastError, Project
from tests.helpers import run
from tests.reading.files import figures, read
from tests.reading.trees import A, B, C, D, E, plus, roles, sides, table, times, tree


def minus(one, other):
    return plus(one, times(other, -1))


def totals(write, text, **options):
    """Revenue and spending in the last year, as a project counts them."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        document = Project.read(write(text), **options)._document
    return [document.series(f"Total {side}").values[-1] for side in ("revenue", "expenditure")]


BUDGET = ["Revenue", ("VAT", A), ("Duty", C), "Expenditure", ("Wages", B), ("Goods", D)]


def test_a_clean_file_asks_nothing():
    assert read(table([*BUDGET, ("Balance", minus(plus(A, C), plus(B, D)))])).questions == ()


def test_a_row_that_spoils_its_total_becomes_a_detail_of_the_row_before():
    rows = [("Total revenue", plus(A, B)), ("  Taxes", A), ("  Oil", D), ("  Fees", B)]
    assert tree(table(rows)) == "Total revenue(Taxes(Oil), Fees)"


def test_a_total_takes_in_the_row_that_it_lacks():
    rows = [("Total revenue", plus(A, B, D)), ("  Taxes", A), ("  Fees", B), ("Aid", E), ("Oil", D)]
    assert tree(table(rows)) == "Total revenue(Taxes, Fees, Oil), !Aid"


@pytest.mark.parametrize("name", ["Net investment in nonfinancial assets", "Works"])
def test_the_printed_balance_says_what_else_is_spending(write, name):
    rows = [
        ("Revenue", plus(A, C)), ("Taxes", A), ("Fees", C),
        ("Expense", plus(B, D)), ("Wages", B), ("Goods", D),
        ("Net operating balance", minus(plus(A, C), plus(B, D))),
        (name, E),
        ("Net lending (+) / net borrowing (-)", minus(plus(A, C), plus(B, D, E))),
    ]  # fmt: skip
    assert totals(write, table(rows)) == [6302 + 1586, 3790 + 917 + 377]
    assert read(table(rows)).questions == ()


def test_a_balance_that_nothing_reproduces_is_a_question():
    (question,) = read(table([*BUDGET, ("Overall balance", (11, 25, 37, 59))])).questions
    assert (question.cells, "Overall balance" in question.text) == ("B8:E8", True)


def test_a_balance_that_counts_borrowing_does_not_make_it_revenue(write):
    cash = minus(plus(A, C, E), plus(B, D))
    text = table([*BUDGET[:3], ("Sale of bonds", E), *BUDGET[3:], ("Balance", cash)])
    assert totals(write, text) == [6302 + 1586, 3790 + 917]


def test_spending_printed_negative_is_turned_unless_the_user_says_not(write):
    text = table([*BUDGET[:4], ("Wages", times(B, -1)), ("Goods", times(D, -1))])
    assert totals(write, text) == [6302 + 1586, 3790 + 917]
    (question,) = read(text).questions
    kept = read(text, line=question.answers[1].options["line"])
    assert (kept.series[-1].values[-1], kept.questions) == (-917, ())


def test_roman_numerals_are_no_prefixes_of_one_another(write):
    rows = [
        ("I. Receita total", plus(A, B)), ("I.1 Tributos", A), ("I.2 Taxas", B),
        ("IV. Despesa total", plus(C, D)), ("IV.1 Pessoal", C), ("IV.2 Custeio", D),
    ]  # fmt: skip
    assert totals(write, table(rows)) == [6302 + 3790, 1586 + 917]


def test_a_wider_total_below_the_sum_is_not_added():
    text = table([("Hafen", C), ("Fang", D), ("Summe", plus(C, D)), ("Land", times(A, 9))])
    assert tree(text, side="revenue") == "Summe(Hafen, Fang), !Land"
    assert tree(text, side="revenue", line="Land=counted") == "Summe(Hafen, Fang), Land"


def test_the_same_money_by_year_and_by_month_counts_once():
    months = [f"Fuel duty,{y}-{m:02},{y - 2010}" for y in (2020, 2021) for m in range(1, 13)]
    years = ["Duty on fuel,2020,120", "Duty on fuel,2021,132"]
    text = "\n".join(["Tax,period,value", *months, *years])
    assert sorted(tree(text).split(", ")) == ["!Duty on fuel", "Fuel duty"]


@pytest.mark.parametrize(
    ("label", "side", "role"),
    [
        ("Debt service - principal", "financing", None),
        ("Debt servicing (amortisation)", "financing", None),
        ("Debt-service costs", "expenditure", "interest"),
        ("Interest on loans", "expenditure", "interest"),
    ],
)
def test_interest_and_principal(label, side, role):
    text = table([*BUDGET, (label, E)])
    assert (sides(text)[label], roles(text).get(label)) == (side, role)


def test_debt_service_is_asked_about_with_the_option_that_changes_it(write):
    file = write(table([*BUDGET, ("Debt service", E)]))
    (line,) = [each for each in run("read", file).stderr.splitlines() if each.startswith("Check:")]
    assert line.startswith("Check: B8:E8: “Debt service” may be interest")
    assert line.endswith('--line "Debt service=interest"')
    assert "Check:" not in run("read", file, "--line", "Debt service=interest").stderr


def test_a_download_is_placed_by_its_standard_names_in_any_order():
    rows = [
        ("Expense (current LCU)", A), ("Interest payments (current LCU)", E),
        ("Net investment in nonfinancial assets (current LCU)", D), ("Tax revenue (current LCU)", C),
        ("Revenue, excluding grants (current LCU)", B),
    ]  # fmt: skip
    text = table([(f"Kenya;{name}", row) for name, row in rows], "Country Name;Indicator Name")
    assert tree(text).replace(" (current LCU)", "") == (
        "Expense(Interest payments), Net investment in nonfinancial assets, "
        "Revenue, excluding grants(Tax revenue)"
    )


def test_gdp_at_a_base_years_prices_is_not_nominal():
    assert roles(table([("GDP at 2015 market prices", A)])) == {}


@pytest.mark.parametrize(
    ("label", "row"),
    [("CPI", (2, 5, 1, 4)), ("CPI (previous year = 100)", (102, 105, 101, 104))],
)
def test_inflation_is_chained_into_an_index(label, row):
    assert figures(table([(label, row)]))[label]["2023"] == approx(102 * 1.05 * 1.01 * 1.04)


def test_an_index_stays_as_it_is():
    assert figures(table([("CPI", (98, 100, 99.5, 104))]))["CPI"]["2023"] == 104


@pytest.mark.parametrize(
    ("label", "printed", "year"),
    [("Sales tax", 60, 60), ("Sales tax", 15, 15), ("Arrears due", 21, 21), ("Population", "", 15)],
)
def test_a_printed_year_says_how_its_quarters_combine(label, printed, year):
    text = f",2022,,,,\n,Q1,Q2,Q3,Q4,Total\n{label},10,12,17,21,{printed}\n"
    assert read(text).series[0].by_year().at(2022) == approx(year)


def test_a_line_named_balance_counts_on_its_stated_side(write):
    rows = [("Balance;revenue", E), ("VAT;revenue", A), ("Pay;expenditure", B)]
    assert totals(write, table(rows, "series;side")) == [377 + 6302, 3790]


@given(st.permutations([("VAT", A), ("Duty", B), ("Pay", C), ("Rent", D)]), st.integers(0, 3))
def test_a_plan_reads_its_file_as_it_was_read(rows, memo):
    text = table(["Revenue", *rows[:2], "Expenditure", "Schools", *rows[2:], ("Roads", E)])
    first = read(text, line=[f"{rows[memo][0]}=memo", "Roads=under:Works"])
    again = read(text, **json.loads(first.plan.model_dump_json(exclude_defaults=True)))
    described = [
        [(i.series, i.parent, bool(i.left_out), i.budget_role) for i in each.found]
        for each in (first, again)
    ]
    assert described[0] == described[1]
    assert not again.questions


def test_a_saved_plan_reads_next_years_file_and_says_what_it_lacks(write, tmp_path):
    plan = tmp_path / "plan.json"
    run("read", write(table(BUDGET)), "--line", "Goods=financing", "--save-plan", plan)
    assert totals(write, table(BUDGET), plan=plan) == [6302 + 1586, 3790]
    with pytest.warns(forecasting.FiscastWarning, match="Check: The file has no line named “Duty”"):
        forecasting.read(write(table(BUDGET).replace("Duty", "Excise")), plan=plan)


def test_bad_plans_are_refused(write):
    with pytest.raises(FiscastError, match="is not a reading plan"):
        forecasting.read(write(table(BUDGET)), plan=write("[1]", "plan.json"))
    with pytest.raises(FiscastError, match="Did you mean “revenue”"):
        read(table(BUDGET), line="VAT=revenu")
    with pytest.raises(FiscastError, match="under itself"):
        read(table(BUDGET), line=["VAT=under:Duty", "Duty=under:VAT"])


def test_one_year_of_long_figures_is_evidence_enough():
    rows = {"Recurrent": 370_986_807, "Pay": 300_268_215, "Goods": 70_718_592, "Works": 122_350_430}
    text = "Item,2015,2016\n" + "".join(f"{name},,{value}\n" for name, value in rows.items())
    assert tree(text) == "Recurrent(Pay, Goods), Works"
    assert tree("Item,2015,2016\nRent,,37\nPay,,30\nGoods,,7\n") == "Rent, Pay, Goods"


def test_standard_codes_outrank_names_in_any_language():
    rows = [("GC.XPN.INTP.CN;Intérêts versés", E), ("GC.XPN.TOTL.CN;Charges", A)]
    text = table(
        [(f"Mali;{n}", row) for n, row in rows], "Country Name;Indicator Code;Indicator Name"
    )
    assert (tree(text), roles(text)) == (
        "Charges(Intérêts versés)",
        {"Intérêts versés": "interest"},
    )


@pytest.mark.parametrize(
    ("first", "later", "block"),
    [
        ("Item,2021,2022,,Staff\nVAT,5,6,,9", "Item,2021,2022,2023,,Staff\nVAT,5,6,7,,9", "A1:C2"),
        (
            "Year,VAT\n2021,5\n2022,6\n\nNote,3",
            "Year,VAT\n2021,5\n2022,6\n2023,7\n\nNote,3",
            "A1:B3",
        ),
    ],
)
def test_a_remembered_block_takes_in_the_new_period(write, first, later, block):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        project = Project.read(write(first), range=block).update(write(later, "later.csv"))
    assert project.outturns()["value"].tolist() == [5, 6, 7]


def test_two_totals_of_one_side_are_not_added_unasked():
    current = [("Current receipts", plus(A, C, D)), ("  Taxes", A), ("  Fees", C), ("  Rent", D)]
    whole = [("Total receipts", plus(times(A, 1.3), E)), ("  Own", times(A, 1.3)), ("  Aid", E)]
    reading = read(table([*current, ("Expenditure", B), *whole]))
    assert [i.series.name for i in reading.outturns if not i.left_out][-1] == "Expenditure"
    assert "Nearly the same total as “Current receipts”" in reading.questions[0].text
