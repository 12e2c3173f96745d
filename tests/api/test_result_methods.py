import numpy as np
import pytest
from pytest import approx

import forecasting
from forecasting import FiscastWarning
from tests.api.budgets import monthly, value


def test_forecasts_continue_the_straight_lines(project):
    table = project.forecast(2, totals=True).set_index(["series", "period"])["forecast"]
    assert table["VAT"].tolist() == approx([520, 540])
    assert table["Balance", "2026"] == approx(540 + 64 - 620)


def test_the_budget_comes_in_money_and_in_per_cent_of_gdp(project):
    balance = project.budget(1).query("series == 'Balance'").iloc[-2:]
    assert balance["status"].tolist() == ["outturn", "forecast"]
    assert balance["value"].tolist() == approx([560 - 600, 582 - 610])
    assert value(project, "Balance", terms="gdp") == approx(100 * (582 - 610) / 5200)


def test_a_share_of_a_gdp_that_is_not_in_yet_is_an_estimate(project):
    table = project.correct("GDP", {"2024": None}).budget(1, terms="gdp").query("series == 'VAT'")
    assert table["status"].tolist()[-3:] == ["outturn", "estimate", "forecast"]
    assert table["value"].iloc[-2] == approx(100 * 500 / (4800 + 200))


def test_a_line_that_fails_takes_its_totals_with_it(project):
    table = project.set_method("holt-winters-additive", series="VAT").budget()
    assert set(table.attrs["failed"]) == {"VAT", "Total revenue", "Balance"}
    assert set(table.query("status == 'forecast'")["series"]).isdisjoint(table.attrs["failed"])


def test_an_absurd_share_of_gdp_is_a_doubt_and_a_warning(project):
    slipped = project.set_unit("GDP", "USD thousand")
    assert slipped.doubts()[["series", "kind"]].to_numpy().tolist() == [["GDP", "share-of-gdp"]]
    with pytest.warns(FiscastWarning, match="12,000%") as caught:  # 600 million over 5 million
        slipped.budget()
    assert {each.filename for each in caught} == {__file__}


def test_a_backtest_of_no_change_misses_by_the_yearly_rise(project):
    assert project.set_method("naive").backtest(2, series="VAT")["mae"].tolist() == approx([20, 40])


def test_the_monitor_adds_the_rest_of_the_year_to_the_months_so_far():
    row = monthly().monitor("2024-03").query("series == 'VAT' and approach == 'cumulation'").iloc[0]
    assert [row["to_date"], row["forecast"]] == approx([10 + 11 + 12, sum(range(10, 22))])


def test_accuracy_follows_the_projects_rules(project):
    def miss(project):
        return project.accuracy().set_index(["series", "forecaster"])["mape"]["VAT"]["official"]

    assert miss(project) == approx(100 * 0.25 / 1.25)
    assert miss(project.configure(rules={"percent_of": "forecast"})) == approx(25)


def test_pefa_scores_the_outturn_and_its_composition(project):
    table = project.pefa().set_index("indicator")
    assert table.loc["PI-3.1", "value"].tolist() == approx([125] * 3)
    assert table.loc["PI-3.2", "value"].tolist() == approx([0] * 3, abs=1e-9)
    assert table["score"].groupby("indicator").first()[["PI-3.1", "PI-3.2"]].tolist() == ["D", "A"]


def test_diagnostics_state_the_trend(project):
    assert "20.0 million" in project.diagnostics("VAT").set_index("topic")["finding"]["trend"]


def test_the_ranking_is_relative_to_no_change(project):
    table = project.ranking("VAT").set_index("method")
    assert table["relative_error"][["naive", "average-difference"]].tolist() == approx(
        [1, 0], abs=1e-6
    )
    assert table["recommended"].sum() == 1


def drawn(figure):
    return [y for trace in figure.data if trace.y is not None for y in trace.y if y is not None]


@pytest.mark.parametrize(
    ("kind", "series", "expected"),
    [
        ("totals", None, 520 + 62),
        ("balance", None, 582 - 610),
        ("scenarios", None, 582 - 610),
        ("history", "VAT", 500),
        ("forecast", "VAT", 540),
        ("events", "VAT", 540),
        ("trend", "VAT", 500),
        ("accuracy", "VAT", 500 / 1.25),
    ],
)
def test_charts_draw_the_figures(project, kind, series, expected):
    assert np.isclose(drawn(project.chart(kind, series)), expected).any()


@pytest.mark.parametrize(
    ("kind", "expected"), [("seasons", 21), ("forecast-by-year", 186), ("in-year", 10 + 11)]
)
def test_charts_of_a_monthly_line_draw_the_figures(kind, expected):
    assert np.isclose(drawn(monthly().chart(kind, "VAT")), expected).any()


def test_shares_of_the_risk_add_up_and_the_uneven_line_has_most(project):
    (bars,) = project.correct("VAT", {"2020": 450}).chart("risks").data
    assert (bars.x[0], sum(bars.y)) == ("VAT", approx(100))


def test_a_report_names_its_revision(project, tmp_path):
    saved = project.save()
    text = saved.report(tmp_path / "out.html", sections=()).read_text(encoding="utf-8")
    assert "Revision 1 ·" in text and "USD 28.0 million" in text
    edited = forecasting.report(saved.remove("Fees"), tmp_path / "out.html")
    assert "Revision 1 with changes" in edited.read_text(encoding="utf-8")


def test_the_functions_take_a_project_as_their_data(project):
    assert forecasting.read(project).drop(columns="side").equals(project.outturns())
    assert forecasting.forecast(project, 2).equals(project.forecast(2))
    assert forecasting.backtest(project, 1).equals(project.backtest(1))
    assert forecasting.review_accuracy(project).equals(project.accuracy())
    assert forecasting.monitor(monthly()).equals(monthly().monitor())
