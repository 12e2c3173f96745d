import pandas as pd
import pytest
from pytest import approx

from forecasting import Project
from tests.api.budgets import figures, node, value


def test_the_tree_has_each_node_under_its_parent(project):
    assert node(project, "Total revenue")[["value", "method"]].tolist() == [500 + 60, "sum"]
    vat = node(project, "VAT")[["parent", "depth", "year", "method"]]
    assert vat.tolist() == ["Total revenue", 1, 2024, "average-difference"]


def test_an_edit_leaves_the_project_as_it_was(project):
    assert project.remove("Fees") != project
    assert value(project, "Total revenue") == approx(520 + 62)
    with pytest.raises(AttributeError):
        project.name = "Another"


@pytest.mark.parametrize(
    ("edit", "revenue", "spending"),
    [
        (lambda p: p.move("Fees", "Total expenditure"), 520, 610 + 62),
        (lambda p: p.set_side("Fees", "financing"), 520, 610),
        (lambda p: p.exclude("Fees"), 520, 610),
        (lambda p: p.exclude("Fees", memo=True), 520, 610),
        (lambda p: p.exclude("Fees").include("Fees"), 520 + 62, 610),
        (lambda p: p.remove(pd.Series(["Fees"])), 520, 610),
        (lambda p: p.set_sign("Fees", subtracted=True), 520 - 62, 610),
        (lambda p: p.set_unit("Fees", "USD thousand"), 520 + 62 / 1000, 610),
    ],
)
def test_edits_of_the_tree_move_the_totals(project, edit, revenue, spending):
    assert value(edit(project), "Total revenue") == approx(revenue)
    assert value(edit(project), "Balance") == approx(revenue - spending)


def test_a_group_is_the_sum_of_its_lines(project):
    grouped = project.group(["VAT", "Fees"], "Own")
    assert value(grouped, "Own") == approx(520 + 62)
    assert grouped.outturns("Own")["value"].iloc[-1] == 500 + 60


def test_a_renamed_line_keeps_its_method_and_its_budgets(project):
    renamed = project.rename("VAT", "Sales tax")
    assert value(renamed, "Sales tax") == approx(520)
    assert (renamed.official()["series"] == "Sales tax").sum() == 3


def test_a_role_makes_a_series_the_price_index(project):
    indexed = project.set_role("GDP", "prices")
    assert value(indexed, "VAT", terms="prices") == approx(520 * 5000 / 5200)


def test_a_fiscal_year_set_on_a_total_reaches_its_lines(project):
    july = project.set_unit(["Total revenue", "Total expenditure"], fiscal_year_start=7)
    assert value(july, "VAT", terms="gdp") == approx(100 * 520 / ((5000 + 5200) / 2))


def test_a_new_line_counts_once_it_has_a_figure(project):
    sale = project.add_line("Sale", "revenue").set_method(
        "judgement", {"likely": [40]}, series="Sale"
    )
    assert value(sale, "Total revenue") == approx(520 + 62 + 40)


def test_corrections_change_add_and_blank_figures(project):
    corrected = project.correct("VAT", {2024: 505, "2025": 530, "2020": float("nan")})
    vat = corrected.outturns("VAT").set_index("period")["value"]
    assert vat[["2024", "2025"]].tolist() == [505, 530]
    assert "2020" not in vat


def test_checks_set_a_printed_total_against_its_lines():
    lines = {"VAT": ("revenue", 500, 20), "Fees": ("revenue", 60, 2), "Taxes": ("revenue", 590, 22)}
    project = Project.read(figures(lines), sums="ignore")
    table = project.move(["VAT", "Fees"], "Taxes", included=True).checks()
    last = table.iloc[-1][["series", "printed", "lines", "remainder", "agrees"]]
    assert last.tolist() == ["Taxes", 590, 500 + 60, 30, False]
