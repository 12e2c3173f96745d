"""What is typed on the three model pages reaches the Budget as it was meant."""

import pandas as pd
import pytest
from pytest import approx

from forecasting import FiscastError, Project
from forecasting.api.dashboard.macro import MacroRun
from forecasting.microsim.population import Records
from pages.ui import widgets
from tests.api.budgets import figures, value
from tests.pages.test_edits import Screen, project  # noqa: F401

PAY = pd.DataFrame({"Pay": [2e9, 3e9]})  # a point of tax raises 50 million
LINE = "The tax's line in the budget"


@pytest.fixture
def plain(project):  # noqa: F811
    return project


def said(screen):
    app = screen.app
    texts = " ".join(each.value for each in (*app.caption, *app.markdown, *app.warning))
    return texts.replace("\\", "")


def type_in_table(monkeypatch, column, cells):
    """AppTest cannot type in a table, so the next one with this column answers with these cells."""
    waiting, editor = [pd.DataFrame(cells)], widgets.editor

    def typed(frame, *args, **options):
        return waiting.pop() if waiting and column in frame else editor(frame, *args, **options)

    monkeypatch.setattr(widgets, "editor", typed)


@pytest.mark.parametrize("equation", ["VAT ~ GDP", "log(VAT) ~ log(GDP)"])
def test_an_add_factor_in_per_cent_is_a_share_of_the_variable(plain, monkeypatch, equation):
    model = plain.set_macro(equation, estimator="ols").set_method("macro-model", series="VAT")
    row = {"variable": "VAT", "first_year": "2025", "last_year": "2025", "amount": "-2%"}
    type_in_table(monkeypatch, "first_year", [row])
    screen = Screen(model, "macro_model", section_macro="paths")
    assert value(screen.stored, "VAT") == approx(520 * 0.98)
    assert value(screen.stored, "VAT", "2026") == approx(540)
    assert "from what its equation gives" in said(screen)


def test_the_default_model_takes_a_shock(plain):
    following = plain.set_method("rate-base", series="VAT", settings={"driver": "GDP"})
    screen = Screen(following, "macro_model", section_macro="shocks").enter("Moves by", "-2%")
    assert "the equations carry that on" in said(screen)
    assert screen.stored == following
    stored = screen.click("Keep it as").stored
    assert value(stored, "VAT", scenario="GDP -2%") == approx(520 * 0.98)


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_a_share_of_gdp_is_a_share_in_an_equation_of_growth_rates(plain):
    model = plain.set_macro_template()
    factor = {"variable": "GDP", "first_year": 2025, "last_year": 2025, "amount": -2}
    judged = MacroRun.of(model.set_macro(add_factors=[factor | {"percent": True}]), None)
    base, shocked = MacroRun.of(model, None).shocked("GDP", -2, True, 2025, 1)
    for solution in (shocked, judged.system.solved(2025, 2025)):
        assert solution.values["GDP"][0, 0] == approx(0.98 * base.values["GDP"][0, 0])


def test_another_model_is_a_preview_and_its_base_is_put_in_the_lines_scale(plain):
    lines = {"VAT": ("revenue", 300, 0), "Base": ("driver", 2, 0)}
    town = Project.read(figures(lines), name="Plain", unit="USD million")
    town = town.set_unit("Base", "USD billion").set_method("naive")
    town = town.set_method("rate-base", series="VAT", settings={"driver": "Base"})
    screen = Screen(town, "tax_bases").enter("Model", "regression")
    assert Project.open("Plain") == town
    screen.enter("Model", "rate-base").enter("Rate, %", "16").enter("Collection factor, %", "95")
    assert screen.stored == town
    assert "In 2025 it would go from" in said(screen)
    assert value(screen.click("Use this forecast").stored, "VAT") == approx(2000 * 0.16 * 0.95)


def reformed(budget):
    taxed = budget.set_tax_records({"Pay": 0}, year=2024, years=1)
    taxed = taxed.set_tax_law(brackets=[{"lower": 0, "rate": 10}])
    return taxed.set_tax_reform(brackets=[{"lower": 0, "rate": 11}])


def at_step(budget, step):
    screen = Screen(budget, "microsimulation", records=Records(PAY))
    screen.app.query_params["section"] = step
    screen.app.run()
    return screen


def test_a_yield_lasts_and_moves_with_its_line(plain):
    screen = at_step(reformed(plain), "revenue").enter(LINE, "Fees").click("Send the yield")
    assert "counted twice" in said(screen.enter(LINE, "VAT"))
    stored = screen.click("Send the yield").stored
    assert value(stored, "Fees", scenario="Tax reform") == approx(62)
    assert value(stored, "VAT", "2027", scenario="Tax reform", years=3) == approx(560 + 50)
    screen.enter(LINE, "Fees").app.checkbox[0].check().run()
    stored = screen.click("Send the yield").stored
    assert value(stored, "Total revenue", scenario="Tax reform") == approx(582 + 100)


@pytest.mark.filterwarnings("ignore::forecasting.FiscastWarning")
def test_the_same_yield_sent_from_python_counts_once(plain):
    sent = reformed(plain).add_reform_yield("A", "Fees", PAY).add_reform_yield("A", "VAT", PAY)
    assert value(sent, "Total revenue", scenario="A") == approx(582 + 50)


def test_a_line_without_a_unit_is_asked_for_one(plain):
    bare = reformed(Project.read(figures(), name="Plain").set_method("average-difference"))
    with pytest.raises(FiscastError, match="has no unit"):
        bare.add_reform_yield("A", "VAT", PAY)
    screen = at_step(bare, "revenue").enter(LINE, "VAT")
    assert next(b for b in screen.app.button if b.label.startswith("Send the yield")).disabled
    screen.enter("Unit of the budget's figures", "USD million").click("Send the yield")
    assert value(screen.stored, "VAT", scenario="Tax reform") == approx(520 + 50)


def test_collections_are_in_whole_units_and_take_a_scale(plain):
    screen = at_step(reformed(plain), "records")
    screen.enter("Actual collections in that year, in whole currency units", "0.4 bn")
    sent = screen.stored.add_reform_yield("A", "VAT", PAY)
    assert value(sent, "VAT", scenario="A") == approx(520 + 40)


def brackets(*rows):
    return [{"lower": lower, "rate": rate} for lower, rate in rows]


@pytest.mark.parametrize(
    ("proposed", "corrected", "expected"),
    [
        ([(0, 10), (9, 25)], [(0, 12), (9, 20)], [(0, 12), (9, 25)]),
        ([(0, 10), (9, 25)], [(0, 10), (8, 20)], [(0, 10), (8, 25)]),
        ([(0, 10), (5, 15), (9, 20)], [(0, 10), (9, 22)], [(0, 10), (5, 15), (9, 22)]),
        ([(0, 10), (9, 25)], [(0, 10), (5, 15), (9, 20)], [(0, 10), (5, 15), (9, 25)]),
        ([(0, 11), (9, 20)], [(0, 10)], [(0, 11)]),
        ([(0, 10)], [(0, 12), (9, 20)], [(0, 12)]),
    ],
)
def test_a_reform_keeps_only_what_was_proposed(plain, proposed, corrected, expected):
    taxed = plain.set_tax_law(brackets=brackets((0, 10), (9, 20)))
    taxed = taxed.set_tax_reform(brackets=brackets(*proposed))
    reform = taxed.set_tax_law(brackets=brackets(*corrected)).tax_law(reform=True)
    assert [(row["lower"], row["rate"]) for row in reform["brackets"]] == expected


def test_a_corrected_rate_is_not_costed_as_a_reform(plain, monkeypatch):
    taxed = reformed(plain).set_tax_law(brackets=brackets((0, 9), (2e9, 20)))
    taxed = taxed.set_tax_reform(brackets=brackets((0, 9), (2e9, 25)))
    screen = at_step(taxed, "baseline")
    blank = dict.fromkeys(["upper", "on", "when", "equals"], "")
    rows = [blank | {"lower": "0", "rate": "10"}, blank | {"lower": "2000000000", "rate": "20"}]
    type_in_table(monkeypatch, "lower", rows)
    screen.app.run()
    assert screen.stored.tax_law()["brackets"][0]["rate"] == 10
    sent = screen.stored.add_reform_yield("A", "VAT", PAY)
    assert value(sent, "VAT", scenario="A") == approx(520 + 0.05 * 1000)
