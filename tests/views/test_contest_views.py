"""The reveal, where something is lacking."""

from forecasting.analysis.accuracy.workshop import hiding
from forecasting.api.base import document_in
from forecasting.core.contest import OFFICIAL, ContestAnswer, Entry
from forecasting.views.contest_views import ranking, reveal_figure, verdict
from tests.api.budgets import yearly

ANSWER = ContestAnswer(value=500, low=490, high=510)


def test_an_official_forecast_of_one_year_in_two_is_ranked_on_that_year_alone():
    contest = hiding(document_in(yearly()), ["VAT"], 2, False)
    entries = [Entry("Ana", (ANSWER, ANSWER))]
    ranks = [ranking(contest, entries, only).set_index("Who")["Rank"] for only in (None, 0)]
    assert [rank[OFFICIAL] for rank in ranks] == ["–", "3"]
    assert "0 of 1 entries beat it" in verdict(contest, entries)


def test_an_open_year_has_no_outturn_and_no_ranking():
    contest = hiding(document_in(yearly()), ["VAT"], 0, True)
    entries = [Entry("Ana", (ANSWER,))]
    assert "without a ranking" in verdict(contest, entries)
    assert not reveal_figure(contest, entries, 0).layout.shapes
