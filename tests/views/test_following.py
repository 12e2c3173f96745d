import pytest

from forecasting import Project
from forecasting.api.dashboard.lines import Subject
from forecasting.api.dashboard.settings import methods_for
from forecasting.views.following import following
from tests.api.budgets import budgets, figures


@pytest.fixture
def project():
    """VAT is a tenth of GDP."""
    return Project.read(figures(), official=budgets().query("series == 'VAT'"))


def said(project, name="VAT"):
    line = Subject.of(project, name)
    link = following(line.document, line.spec)
    return link and (str(link.sentence), link.can_switch)


def test_the_sentence_says_what_is_followed(project, tmp_path):
    assert said(project) == ("It follows GDP: 1% more GDP brings 1.0% more.", True)
    assert said(project)[0] in project.report(tmp_path / "r.html").read_text(encoding="utf-8")
    loose = said(project.set_method("auto", {"economy": False}))
    assert loose == ("It is cut loose from the economy, and forecast from its own past.", True)
    assert said(project.set_method("theta")) is None
    assert said(project, "GDP") is None
    assert said(project.set_method("blend"))[0].endswith("blended with the official forecast.")


def test_the_blend_is_offered_only_with_official_forecasts(project):
    assert "blend" in methods_for(project, "VAT")
    assert "blend" not in methods_for(project, "Fees")
    assert "blend" not in project.ranking("Fees")["method"].tolist()
