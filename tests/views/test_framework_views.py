import pytest
from pytest import approx

from forecasting.api.base import document_in
from forecasting.model.results import evaluate
from forecasting.views import comparison_views, framework_views
from forecasting.views.scales import Scale
from tests.api.budgets import indebted


@pytest.mark.parametrize(
    ("unit", "size", "value", "said"),
    [
        ("KES million", 3e6, 250_000, "KES 250 billion"),
        ("KES million", 3e6, -42, "−KES 0.042 billion"),
        ("USD million", 560, 28, "USD 28.0 million"),
        ("pesos", 5e10, 2e9, "2.00 billion pesos"),
        ("INR crore", 3e6, 250_000, "250,000 INR crore"),
        ("", 600_000, 1234, "1,234"),
    ],
)
def test_a_scale_words_every_amount_alike(unit, size, value, said):
    assert Scale.of(unit, size).amount(value) == said


def test_names_stay_text_on_screen_and_on_the_clipboard():
    project = indebted().rename("Fees", "=<b>Fees")
    table = framework_views.table(evaluate(document_in(project), years=1), "money", 1)
    assert "<b>" not in table.html()
    cells = {row[0]: row[1:] for row in table.cells()}
    assert cells["USD million"][-2:] == ["2024 outturn", "2025 forecast"]
    assert cells["'\u2003=<b>Fees"][-2:] == approx([60, 62])


def test_a_past_year_without_gdp_is_an_estimate():
    framework = evaluate(document_in(indebted().correct("GDP", {"2024": None})), years=1)
    assert "2024 estimate" in framework_views.table(framework, "gdp", 0).frame()
    money = framework_views.table(framework, "money", 0).frame().set_index("USD million")
    assert money["Note"][["Revenue", "GDP"]].tolist() == ["", "Estimated for 2024."]


def test_a_scenario_that_moves_a_later_year_says_so():
    document = document_in(indebted().add_measure("Reform", "VAT", "2027", 30))
    results = evaluate(document, document.scenario("Reform"))
    said = comparison_views.effect_sentences(results.baseline, results)
    assert str(said[0]) == "Against the baseline, the balance is USD 30.0 million better in 2027."
