import pytest

from forecasting import Project
from forecasting.analysis.following import following
from forecasting.api.base import document_in
from forecasting.api.dashboard.settings import methods_for
from forecasting.model.results import evaluate
from tests.api.budgets import budgets, figures, indebted


@pytest.fixture
def project():
    """VAT is a tenth of GDP."""
    return Project.read(figures(), official=budgets().query("series == 'VAT'"))


def said(project, name="VAT"):
    document = document_in(project)
    link = following(document, evaluate(document).spec(name))
    return link and (str(link.sentence), link.can_switch)


def test_the_sentence_says_what_is_followed(project, tmp_path):
    assert said(project) == ("It follows GDP: when GDP rises by 1%, it rises by 1.0%.", True)
    assert said(project)[0] in project.report(tmp_path / "r.html").read_text(encoding="utf-8")
    loose = said(project.set_method("auto", {"economy": False}))
    assert loose == ("It is cut loose from the economy, and forecast from its own past.", True)
    assert said(project.set_method("theta")) is None
    assert said(project, "GDP") is None
    assert said(project.set_method("blend"))[0].endswith("blended with the official forecast.")


def test_interest_is_said_to_follow_the_debt():
    assert said(indebted(), "Interest") == ("It follows the debt and its interest rate.", True)


def test_the_blend_is_offered_only_with_official_forecasts(project):
    assert "blend" in methods_for(project, "VAT")
    assert "blend" not in methods_for(project, "Fees")
    assert "blend" not in project.ranking("Fees")["method"].tolist()
