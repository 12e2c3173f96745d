"""What a sentence leaves out, because it is negligible or not about the figure printed."""

from dataclasses import replace
from types import SimpleNamespace

import numpy as np
from pytest import approx

import forecasting
from forecasting.analysis.risk import risk_shares
from forecasting.core.words import shown
from forecasting.model.explain import Step, explain
from forecasting.model.results import evaluate
from forecasting.storage.exchange import export_project
from forecasting.views import explanation_views as views
from forecasting.views.scales import Scale
from tests.model.countries import flat, growing
from tests.reporting.test_reports import text_of


def explained(*steps):
    results = evaluate(flat())
    found = explain(results, "Tax", 2025)
    found = replace(found, steps=list(steps), result=400 + sum(step.amount for step in steps))
    return found, Scale.of_series(results.ledger.series("Tax"))


def test_a_negligible_step_is_in_the_table_but_not_in_the_sentence():
    crumb = Step("reconciliation", "Reconciliation", -1e-4)
    found, scale = explained(Step("trend", "Its own trend", 20), crumb)
    assert shown(views.sentence(found, scale)).endswith("2025: Its own trend +20.0 million.")
    *parts, total = (row.values[0] for row in views.table(found, scale).rows)
    assert sum(parts) == approx(total, rel=1e-12)
    assert "stays at USD 400.0 million" in shown(views.sentence(*explained(crumb)))
    small = Step("trend", "Its own trend", 0.04)
    assert "Its own trend +0.040" in shown(views.sentence(*explained(small)))


def test_a_waterfall_of_small_steps_gives_both_ends_of_its_axis():
    assert views.chart(*explained(Step("trend", "Its own trend", 20))).axis == approx((388, 425))


def test_a_line_that_offsets_the_others_has_no_share_of_the_uncertainty():
    swing = np.linspace(-1, 1, 201)
    paths = {"Tax": swing, "Pay": 3 * swing, "Aid": swing, "Balance": -3 * swing}
    results = SimpleNamespace(
        figure=lambda name: SimpleNamespace(paths=lambda year: paths[name]),
        structure=SimpleNamespace(members={"Balance": {"Tax": 1, "Pay": -1, "Aid": -1}}),
    )
    assert risk_shares(results, "Balance", 2025) == approx({"Pay": 75, "Aid": 25, "Tax": 0})


def test_interest_that_follows_the_debt_quotes_no_backtest_of_its_own(write, tmp_path):
    file = write(export_project(growing(monthly=True)).decode(), "country.json")
    text = text_of(forecasting.report(file, tmp_path / "report.docx", sections="lines"))
    assert "Interest: from one year to the next" in text
    assert text.count("ranges held the outturn") == 2  # Tax and Services
