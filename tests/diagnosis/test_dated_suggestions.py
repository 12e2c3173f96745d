"""An accepted suggestion counts only from when it could have been found."""

import numpy as np
import pandas as pd
import pytest

from forecasting import FiscastError, Project
from forecasting.analysis.diagnosis.suggestions import suggestions
from tests.helpers import series, shared


@pytest.mark.parametrize(("later", "kind", "known"), [(0, "one-off", "2021"), (80, "step", "2021")])
def test_only_the_next_figure_tells_a_one_off_from_a_step(later, kind, known):
    years = range(2012, 2025)
    values = [100 + 5 * (y - 2012) + (80 if y == 2020 else later * (y > 2020)) for y in years]
    project = Project.read(pd.DataFrame({"period": years, "VAT": values}))
    events = project.accept_suggestions().events()
    assert events[["period", "kind", "known"]].to_numpy().tolist() == [["2020", kind, known]]


def yearly(**lines):
    return Project.read(pd.DataFrame({"period": range(2012, 2025), **lines}), side="revenue")


RISING = 100 + 5 * np.arange(13)


def test_the_last_figure_is_a_question_that_a_person_answers():
    project = yearly(VAT=RISING + 80 * (np.arange(13) == 12)).set_method("average-difference")
    assert project.suggestions()["certainty"].tolist() == ["a question"]
    assert project.accept_suggestions().events().empty
    with pytest.raises(FiscastError, match="cannot tell"):
        project.accept_suggestions("VAT", "2024")
    for kind, expected in (("one-off", 165), ("step", 245)):
        answered = project.accept_suggestions("VAT", "2024", kind)
        assert answered.forecast(1)["forecast"].tolist() == pytest.approx([expected])


def test_the_whole_project_comes_largest_effect_first():
    jump = np.arange(13) >= 8
    project = yearly(Fees=RISING + 60 * jump, VAT=RISING + 120 * jump)
    found = project.set_method("average-difference").suggestions()
    assert found["series"].tolist() == ["VAT", "Fees"]
    assert found["effect"].tolist() == pytest.approx([-120 / 12, -60 / 12])
    assert found["certainty"].tolist() == ["very sure"] * 2


def test_a_jump_like_the_lines_others_is_only_asked_about():
    wild = [100, 130, 95, 128, 160, 120, 155, 190, 150, 185, 140, 180, 175]
    assert set(yearly(VAT=wild).suggestions()["certainty"]) == {"a question"}


@pytest.mark.parametrize(("months", "kinds"), [(24, {"calendar"}), (0, set())])
def test_peaks_that_moved_for_good_are_one_new_calendar(months, kinds):
    old = np.array([1, 1, 3, 1, 1, 3, 1, 1, 3, 1, 1, 3.0])
    pattern = np.concatenate([np.resize(old, 84 - months), np.resize(np.roll(old, 1), months)])
    values = 100 * pattern * np.random.default_rng(1).lognormal(0, 0.03, 84)
    found = suggestions(series(values, "2015-01"), (), 0.1)
    assert {each.kind for each in found} == kinds
    assert all(each.period == 2020 * 12 for each in found)


def test_the_philippines_new_peaks_are_forecast_better_as_a_calendar():
    table = pd.read_csv(shared("data/series/philippines_monthly.csv")).query("series == 'BIR'")
    later = table[table["period"].str.startswith("2024")]["value"].to_numpy()
    project = Project.read(table[table["period"] < "2024"])

    def miss(each):
        return np.abs(each.forecast(12)["forecast"] / later - 1).mean()

    assert miss(project.accept_suggestions()) < 1.1 * miss(project)
    assert miss(project.add_event("BIR", "2023-01", "calendar")) < miss(project)
