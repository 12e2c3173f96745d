"""Measures gathered into a reform."""

import pytest
from pytest import approx

from forecasting import FiscastError
from forecasting.model.results import evaluate
from forecasting.project.document import Choice
from forecasting.project.plans import Scenario
from forecasting.project.reforms import with_measures
from tests.helpers import event, project, series


def test_two_equal_percentage_measures_compound():
    rise = event("2013", "step", amount=10, percent=True)
    budget = project(series([100] * 3, side="revenue"), choices={"VAT": Choice(method="naive")})
    twice = Scenario(name="Twice", measures=(rise, rise))
    assert evaluate(budget, twice, 1).figure("VAT").point == approx([100 * 1.1 * 1.1])


def test_a_reform_cannot_take_the_baselines_name():
    cut = event("2013", "step", amount=-10)
    with pytest.raises(FiscastError, match="baseline keeps that name"):
        with_measures(project(series([100] * 3)), "Baseline", [cut])
