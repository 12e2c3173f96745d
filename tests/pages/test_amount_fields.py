"""A typed figure reaches the Budget as it was meant, or is refused."""

import sys

import pandas as pd
import pytest

from forecasting import FiscastError, Project
from forecasting.api.dashboard.settings import stated
from forecasting.core.language import speaking
from forecasting.views.downloads import with_units
from pages.ui import amounts, languages, widgets
from tests.api.budgets import figures, indebted, value
from tests.pages.test_edits import Screen


@pytest.fixture
def project(monkeypatch):
    """Kept in millions and shown in billions. VAT is 520 billion in 2025, and GDP 5,200."""
    monkeypatch.setitem(sys.modules, "__main__", sys.modules["__main__"])  # AppTest replaces it
    table = figures().assign(value=lambda table: table["value"] * 1000)
    return Project.read(table, name="Plain", unit="USD million").set_method("average-difference")


def captions(screen):
    return " ".join(each.value.replace("\\", "") for each in screen.app.caption)


def test_a_french_shock_keeps_its_decimals(project):
    screen = Screen(indebted(), "budget")
    screen.app.radio(key="language-box").set_value("fr").run()
    app = screen.app
    with speaking(app.session_state[languages.KEY]):  # AppTest words the options again
        app.pills[0].set_value(["interest"]).run()
        app.text_input[0].set_value("-2,5").run()
        assert "2,5" in captions(screen)
        app.text_input[1].set_value("Bas")
        next(each for each in app.button if "keep-shocks" in str(each.key)).click().run()
    meant = indebted().add_scenario("Bas").set_shocks("Bas", {"interest": -2.5})
    assert value(screen.stored, "Interest", scenario="Bas") == value(
        meant, "Interest", scenario="Bas"
    )


def test_a_percentage_as_a_ceiling_is_of_gdp(project):
    screen = Screen(project, "budget", section_budget="rules")
    screen.enter("In", "USD billion").enter("At most", "5%")
    assert "Read as 5% of GDP." in captions(screen)
    assert screen.click("Add the rule").stored == project.add_rule("deficit", 5, of_gdp=True)


@pytest.mark.parametrize(
    ("typed", "debt"), [("2,600", 2_600_000), ("900 million", 900), ("50%", 2_500_000)]
)
def test_the_debt_is_typed_in_the_tables_scale(project, typed, debt):
    screen = Screen(project, "budget", section_budget="debt")
    screen.enter("Debt at the end of 2024, USD billion", typed)
    assert screen.stored == project.configure(limits={"opening_debt": debt})


def test_a_tags_low_in_per_cent_is_not_saved_as_money(project):
    screen = Screen(project, "events").enter("When", 2025).enter("Amount", "30").enter("High", "40")
    assert "Read as 30 USD billion." in captions(screen)
    assert "is a percentage" in screen.enter("Low", "5%").app.error[0].value
    assert Project.open("Plain") == project
    screen.enter("Low", "5").click("Save the tag")
    assert value(screen.stored, "VAT") == pytest.approx(550_000)
    assert screen.click("Edit").app.text_input(key="tag-amount").value == "30"


@pytest.mark.parametrize(("typed", "vat"), [("530", 530_000), ("10%", 550_000)])
def test_an_override_is_typed_in_the_tables_scale(project, monkeypatch, typed, vat):
    def editor(frame, key, **options):  # AppTest cannot type in a table
        if key.startswith("overrides"):
            frame.loc[0, ["typed", "reason"]] = typed, "Agreed"
        return frame

    monkeypatch.setattr(widgets, "editor", editor)
    screen = Screen(project, "forecast", section_forecast="override")
    assert value(screen.stored, "VAT") == pytest.approx(vat)


def test_a_download_states_each_rows_unit(project):
    table = pd.DataFrame({"series": ["VAT", "Total revenue"]})
    assert list(with_units(table, stated(project))["unit"]) == ["USD million"] * 2


def test_a_percentage_as_the_deficit_target_is_of_gdp(project):
    screen = Screen(project, "budget", section_budget="risks")
    screen.enter("Deficit target, USD billion", "5%")
    assert stated(screen.stored).limits.deficit_target == pytest.approx(260_000)


def test_a_word_for_the_scale_is_refused_where_the_unit_is_unknown():
    assert amounts.Quantity.of("USD million", 500).entry("2 billion", "Debt").value == 2000
    with pytest.raises(FiscastError, match="in figures alone"):
        amounts.Quantity.of("", 500).entry("2 billion", "Debt").required()
