import numpy as np
import pandas as pd
import pytest
from pytest import approx

from forecasting.analysis.accuracy import scores
from forecasting.analysis.accuracy.cases import evaluation
from forecasting.analysis.accuracy.matching import mended, mismatches
from forecasting.analysis.rounds import freeze, outside_their_bands
from forecasting.api.inputs import load
from forecasting.core.official import OfficialForecast
from forecasting.project.document import Choice, Review
from forecasting.project.updates import with_figures
from forecasting.reading.options import Options
from tests.helpers import event, project, run, seasonal, series, shared

NAIVE = {"VAT": Choice(method="naive")}


def row(period, value, name="VAT", **fields):
    return OfficialForecast(series=name, period=str(period), value=value, **fields)


def model(values, start="2010", official=(), **fields):
    return (
        evaluation(project(series(values, start), official=official, **fields))
        .cases["model"]
        .tolist()
    )


@pytest.mark.parametrize(
    ("made", "lag", "known"), [("2014-03", 0, 51), ("2014-03-15", 0, 50), ("2014-03", 2, 49)]
)
def test_changing_every_later_figure_does_not_move_the_model(made, lag, known):
    fields = {"official": [row(2014, 1, made=made)], "review": Review(lag=lag)}
    fields["events"] = [event("2012-05", "step"), event("2014-06", "step", amount=40)]
    later, one_earlier = (
        seasonal() * np.where(np.arange(72) < n, 1, 7) for n in (known, known - 1)
    )
    assert model(later, "2010-01", **fields) == model(seasonal(), "2010-01", **fields)
    assert model(one_earlier, "2010-01", **fields) != model(seasonal(), "2010-01", **fields)


def test_later_tags_are_used_only_if_announced_or_asked_for():
    def figure(hindsight=False, **tag):
        fields = {"events": [event("2013", "step", **tag)], "review": Review(hindsight=hindsight)}
        return model([10, 10, 10, 50], official=[row(2013, 1)], choices=NAIVE, **fields)[0]

    assert [figure(amount=35), figure(amount=35, known="2012-10"), figure(True)] == approx(
        [10, 45, 50]
    )


def test_part_years_are_counted_and_never_scored():
    rows = [row(year, 130) for year in (2009, 2010, 2011)] + [row(2010, 1, "VTA")]
    found = evaluation(project(series([10] * 17, "2010-01"), official=rows))
    assert found.cases[["year", "outturn"]].to_numpy().tolist() == [[2010, 120]]
    assert found.left_out == {
        "a part year or a gap": 1,
        "a period that has no outturn": 1,
        "no matching series": 1,
    }


def test_monthly_profiles_by_month_or_by_year():
    rows = [row(f"2011-{month:02d}", 9) for month in range(1, 13)] + [row("2012-01", 9)]
    city = project(series([10] * 30, "2010-01"), official=rows)
    assert scores.score(evaluation(city, by_year=False).cases)["n"] == 13
    assert [scores.score(evaluation(city).cases)[name] for name in ("n", "me")] == [1, 12]


def test_own_records_use_all_cases_and_head_to_heads_the_common_ones():
    cases = evaluation(
        project(
            series([10, 20, 30]), official=[row(y, 18) for y in (2010, 2011, 2012)], choices=NAIVE
        )
    ).cases
    assert scores.records(cases).set_index("forecaster")["n"].to_dict() == {
        "model": 2,
        "official": 3,
    }
    expected = {
        "official": (10 + 40) / 2,
        "model": (50 + 100 / 3) / 2,
        "average": (30 + 110 / 3) / 2,
    }
    assert scores.head_to_head(cases).misses == approx(expected | {"naive": expected["model"]})


@pytest.mark.parametrize(
    ("net", "errors"), [("none", [5, 20]), ("stated", [2, 20]), ("all", [2, 5])]
)
def test_errors_net_of_later_policy(net, errors):
    rows, tags = (
        [row(2011, 95, later_measures=3), row(2012, 100)],
        [event("2012", "step", amount=15, policy=True)],
    )
    cases = evaluation(
        project(series([100, 100, 120]), official=rows, events=tags, review=Review(net=net))
    ).cases
    assert (cases["outturn"] - cases["official"]).tolist() == errors


def test_a_balance_is_scored_against_revenue_and_a_rate_in_points():
    lines = [series([200], side="revenue"), series([210], name="Pay", side="expenditure")]
    lines.append(series([4], name="Growth", side="driver", nature="rate"))
    cases = evaluation(
        project(*lines, official=[row(2010, 190), row(2010, 220, "Pay"), row(2010, 2.5, "Growth")])
    ).cases
    found = {name: scores.errors(rows).iloc[0] for name, rows in cases.groupby("series")}
    assert [found[name] for name in ("Balance", "Growth", "Total revenue")] == [10, 1.5, 5]


def test_names_and_units_that_do_not_match_can_be_mended():
    city = project(
        series([5000, 6000]), official=[row(2010, 5.2, "V.A.T"), row(2011, 5.9, "V.A.T")]
    )
    (name,) = mismatches(city)
    (unit,) = mismatches(city := mended(city, name))
    assert (name.rename, unit.factor) == ("VAT", 1000)
    assert [r.value for r in mended(city, unit).official] == [5200, 5900]


def test_a_frozen_forecast_is_scored_and_flagged_when_outturns_arrive():
    frozen, _ = freeze(project(series([100, 104, 97, 100]), choices=NAIVE), "Budget 2014", 1)
    calm, wild = (with_figures(frozen, "VAT", {2014: value}) for value in (101, 150))
    assert evaluation(wild).cases[
        ["forecaster", "years_ahead", "official"]
    ].to_numpy().tolist() == [["Budget 2014", 1, 100]]
    assert (outside_their_bands(frozen), outside_their_bands(calm)) == ([], [])
    assert [breach.outturn for breach in outside_their_bands(wild)] == [150]


def test_all_of_cbos_own_scores_are_reproduced():
    expected = pd.read_csv(shared("reference/cbo_revenue_errors.csv"))
    files = (
        shared("data/series/us_federal_annual.csv"),
        shared("data/series/us_federal_annual_official.csv"),
    )
    table = run(
        "accuracy", files[0], "--official", files[1], "--fiscal-year-start", 10, "--method", "naive"
    ).table
    ours = table[table["forecaster"] == "official"].set_index(["series", "years_ahead"])
    cases = evaluation(load(files[0], Options(fiscal_start=10), official=files[1]).project).cases
    assert len(expected) == 77
    for line in expected.itertuples():
        key = line.series, line.projected_year_number - 1
        errors = scores.errors(
            cases[(cases["series"] == key[0]) & (cases["years_ahead"] == key[1])]
        )
        found = (
            ours.loc[key, "n"],
            -ours.loc[key, "mpe"],
            ours.loc[key, "mape"],
            np.sqrt((errors**2).mean()),
        )
        printed = (
            line.number_of_projections,
            line.average_error,
            line.average_absolute_error,
            line.RMSE,
        )
        assert found == approx(printed, abs=0.0500001), key
