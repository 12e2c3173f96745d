import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats

from forecasting.analysis.accuracy import causes, experiment, pefa, scores
from forecasting.analysis.accuracy.cases import evaluation
from forecasting.core.official import OfficialForecast
from forecasting.project.demos import demo_named
from forecasting.project.document import Review
from forecasting.views import accuracy_views as views
from tests.helpers import project, series

# The ACT review's Table B1, taxation revenue: six yearly errors, then the printed MPE and MAPE.
TABLE_B1 = {
    "NSW": [-1.1, 10.1, 5.7, -1.2, -2.2, 3.9, 2.6, 4.0],
    "VIC": [2.0, 7.3, 6.9, 1.4, 5.6, 6.7, 5.0, 5.0],
    "QLD": [0.3, 14.0, 17.9, 9.7, 8.1, 7.8, 9.6, 9.6],
    "WA": [0.9, 11.4, 13.9, 5.8, 4.1, 5.3, 6.9, 6.9],
    "SA": [-0.7, 8.1, 16.3, 15.4, 30.0, 12.5, 13.6, 13.8],
    "TAS": [5.0, 17.5, 18.4, 13.0, 5.1, 2.7, 10.3, 10.3],
    "ACT": [-2.5, 15.7, 16.9, -4.3, 0.8, 13.6, 6.7, 9.0],
}


def budgeted(lines, side=None, **fields):
    """A project from {name: (outturns, budgets)}."""
    rows = [
        OfficialForecast(series=name, period=str(year), value=value)
        for name, (_, budgets) in lines.items()
        for year, value in enumerate(budgets, 2010)
    ]
    made = [
        series(values, name=name, side="driver" if name == "GDP" else side)
        for name, (values, _) in lines.items()
    ]
    return project(*made, official=rows, **fields)


def test_the_act_reviews_table_b1():
    states = {name: (np.add(100, row[:6]), [100] * 6) for name, row in TABLE_B1.items()}
    grid = scores.error_grid(
        evaluation(budgeted(states, review=Review(percent_of="forecast"))).cases
    )
    for name, printed in TABLE_B1.items():
        assert grid.loc[name].tolist()[:8] == approx(printed, abs=0.1)
    assert list(grid.index[:4]) == ["NSW", "VIC", "WA", "ACT"]


def test_bias_on_the_bangladesh_demo():
    demo = demo_named("bangladesh_tax").project()
    outturn, target = np.array(demo.lines[0].values), np.array([row.value for row in demo.official])
    lean = scores.bias(evaluation(demo).cases)
    assert (lean.above, lean.below, lean.years) == (4, 4, 8)
    assert lean.test.p_value == approx(stats.ttest_1samp((outturn - target) / outturn, 0).pvalue)


def test_with_few_years_the_record_cannot_tell():
    found = evaluation(budgeted({"VAT": ([10, 11, 12, 13], [5, 5, 5, 5])}))
    assert "record cannot tell" in views.winner_sentence(found.cases, found.series["VAT"])
    assert "record cannot tell" in views.bias_sentence(found.cases, found.series["VAT"])


def test_judgement_wins_in_the_year_that_the_state_changed():
    outturns = [100, 102, 104, 106, 108, 160, 162, 164]
    city = budgeted({"VAT": (outturns, np.multiply(outturns, 0.93))})
    found = evaluation(city)
    changed = causes.state_changed(found.cases, found.series, city)
    assert found.cases["year"][changed].tolist() == [2015]
    sentence, table = views.held_and_changed(found.cases, changed)
    assert (
        "held, the model was closer" in sentence
        and "changed, the official forecast was closer" in sentence
    )
    assert table["Official miss"].tolist() == approx([7, 7])


def test_economic_errors_that_explain_the_revenue_errors():
    misses = np.array([1, -2, 3, 0, -1, 2])
    cases = evaluation(
        budgeted({"GDP": ([100] * 6, 100 - misses), "VAT": ([100] * 6, 100 - 1.5 * misses)})
    ).cases
    (link,) = causes.economic_links(cases[cases["series"] == "VAT"], cases, ["GDP"])
    assert (link.slope, link.explained) == approx((1.5, 1))


def test_an_outlook_that_always_misses_by_the_same_share_explains_nothing():
    gdp = np.array([101.3, 117.7, 123.1, 139.9, 151.7, 163.3])
    lines = {"GDP": (gdp, gdp / 1.02), "VAT": ([100] * 6, [99, 102, 97, 100, 101, 98])}
    cases = evaluation(budgeted(lines)).cases
    assert causes.economic_links(cases[cases["series"] == "VAT"], cases, ["GDP"]) == []


def test_the_lines_account_for_the_totals_miss():
    cases = evaluation(budgeted({"VAT": ([60], [50]), "PIT": ([40], [44])}, "revenue")).cases
    parts = causes.contributions(
        cases[cases["series"] == "Total revenue"], cases, {"VAT": 1, "PIT": 1}
    )
    assert parts[2010].to_dict() == {"PIT": -4, "VAT": 10}


@pytest.mark.parametrize(
    ("side", "outturns", "score"),
    [
        ("expenditure", [50, 95, 105, 300], "A"),
        ("expenditure", [100, 100, 110, 120], "B"),
        ("expenditure", [100, 84, 85, 115], "C"),
        ("revenue", [100, 96, 106, 112], "B"),
        ("revenue", [100, 91, 100, 117], "D"),
    ],
)
def test_pefa_aggregate_scores(side, outturns, score):
    city = budgeted({"All": (outturns, [100] * 4)}, side)
    (found,) = pefa.indicators(city.structure, list(city.official))
    assert (found.score, list(found.by_year.values())) == (score, approx(outturns[1:]))


def test_pefa_composition_scales_the_budget_to_the_actual_total():
    """Budgets 60 and 40 scale to 72 and 48; outturns 78 and 42 deviate by 12 in 120."""
    city = budgeted(
        {
            "Health": ([78] * 3, [60] * 3),
            "Roads": ([42] * 3, [40] * 3),
            "Interest": ([9] * 3, [1] * 3),
        },
        "expenditure",
    )
    found = pefa.indicators(city.structure, list(city.official), ["Interest"])[1]
    assert (found.by_year[2012], found.score) == (approx(10), "C")


def test_lees_experiment_on_trending_lines():
    random = np.random.default_rng(0)
    lines = [series(200 + random.normal(8, 3, 14).cumsum(), name=f"Town {n}") for n in range(12)]
    found = experiment.trials(project(*lines))
    assert (found["step"] == 1).sum() == 12 * 11
    first = experiment.groups(found).query("step == 1").set_index("method")
    assert (first.index[0], first.index[-1]) == ("average-difference", "average")
    assert not set(first["group"]["average"]) & set(first["group"]["naive"])
    assert found["naive"][0] == approx(100 * (1 - lines[0].values[2] / lines[0].values[3]))
    cases = found[found["step"] == 1]
    design = np.column_stack(
        [np.ones(len(cases)), pd.get_dummies(cases["size"]).iloc[:, :8], cases["lmape"]]
    )
    unrelated = found.assign(series=range(len(found)))
    assert experiment.error_model(unrelated, "trend")["Estimate"].tolist() == approx(
        np.linalg.lstsq(design.astype(float), cases["trend"])[0]
    )
