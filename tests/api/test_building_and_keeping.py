import pandas as pd
import pytest
from pytest import approx

from forecasting import FiscastError, FiscastWarning, Project
from tests.api.budgets import figures, value


def test_a_project_is_read_with_its_companion_tables():
    gdp = figures().query("series == 'GDP'")
    step = pd.DataFrame([{"series": "VAT", "period": "2025", "kind": "step", "amount": 30}])
    project = Project.read(
        figures().query("series == 'VAT'"),
        events=step,
        drivers=gdp,
        drivers_year_start=1,
        fiscal_year_start=7,
    ).set_method("average-difference")
    assert value(project, "VAT", terms="gdp") == approx(100 * (520 + 30) / ((5000 + 5200) / 2))


def test_an_empty_project_is_filled_by_an_update():
    assert Project().tree().empty and Project().outturns().empty
    assert len(Project().update(figures()).outturns()) == 4 * 10


@pytest.mark.parametrize(("accept", "kept"), [(True, 505), (False, 500)])
def test_an_update_adds_periods_and_counts_revisions(project, accept, kept):
    later = pd.Series({"2024": 505, "2025": 520}, name="VAT")
    with pytest.warns(FiscastWarning, match="1 revision"):
        updated = project.rename("VAT", "Sales tax").update(later, accept_revisions=accept)
    assert updated.outturns("Sales tax")["value"].tolist()[-2:] == [kept, 520]


def test_a_new_line_takes_the_projects_fiscal_year():
    july = Project.read(figures().query("series == 'VAT'"), fiscal_year_start=7)
    assert value(july.update(figures().query("series == 'Fees'")), "Total revenue", "2024") == 560


def test_drivers_give_constant_prices(project):
    prices = pd.Series({"2023": 80, "2024": 100, "2025": 125, "2026": 150}, name="Prices")
    real = project.add_drivers(prices)
    assert value(real, "VAT", "2023", terms="prices") == approx(480 / 0.8)
    assert value(real, "VAT", terms="prices") == approx(520 / 1.25)


def test_the_threshold_decides_what_is_suggested(project):
    spiked = project.correct("VAT", {"2020": 420 * 1.3})
    assert len(spiked.configure(threshold=0.1).suggestions("VAT")) == 1
    assert spiked.configure(threshold=0.9).suggestions("VAT").empty


def test_an_export_opens_as_the_same_project(project, tmp_path):
    saved = project.configure(limits={"opening_debt": 900}).save()
    opened = Project.read(saved.export(tmp_path / "plain.json"))
    assert (opened, opened.revision) == (saved, 1)
    assert opened != project


def test_the_store_keeps_every_revision(project):
    second = project.save("Began", author="Ana").remove("Fees").save("Cut", author="Ben")
    history = second.history()[["revision", "author", "summary"]]
    assert history.to_numpy().tolist() == [[2, "Ben", "Cut"], [1, "Ana", "Began"]]
    assert value(Project.open("Plain"), "Total revenue") == approx(520)
    assert Project.open(Project.stored()["id"][0], revision=1) == project
    restored = second.restore(1)
    assert (restored, restored.revision) == (project, 3)
    assert restored.remove("Fees").revision is None


def test_two_saves_from_one_revision_are_merged_or_refused(project):
    first = project.save()
    first.set_override("VAT", 2025, 530, "Ana's").save()
    merged = first.set_method("naive", series="Fees").save()
    assert value(merged, "Total revenue") == approx(530 + 60)
    with pytest.raises(FiscastError, match="not saved"):
        first.set_method("theta", series="Fees").save()


def test_a_copy_and_another_store_leave_the_original_alone(project, tmp_path):
    first = project.save()
    assert first.save(as_new=True).name == "Plain (2)"
    elsewhere = first.remove("Fees").save(folder=tmp_path / "other")
    assert elsewhere.remove("Wages").save().revision == 2
    assert Project.stored(folder=tmp_path / "other")["name"].tolist() == ["Plain"]
    assert Project.open("Plain") == project
