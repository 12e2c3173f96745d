from itertools import permutations

from forecasting import Project
from forecasting.core.official import OfficialForecast, approved_budgets, latest_figures
from forecasting.core.periods import Calendar
from forecasting.project import edits
from tests.helpers import project, series


def row(made, value, **fields):
    return OfficialForecast(series="VAT", period="2020", made=made, value=value, **fields)


def stored(*rows):
    return project(series([1]), official=rows)


def test_the_budget_is_found_by_its_day_whatever_the_order_of_the_rows():
    rows = [row("2019-12-02", 1), row("2019-12-20", 2), row("2020-06", 3), row("2018-12", 4)]
    for order in permutations(rows):
        kinds = {each.value: each.kind for each in stored(*order).official}
        assert kinds == {1: "projection", 2: "budget", 3: "revision", 4: "projection"}


def test_without_one_before_the_year_the_first_in_it_is_the_budget():
    official = stored(row("2020-02-25", 2), row("2020-02-03", 1)).official
    assert approved_budgets(official, 1) == {"VAT": {2020: 1}}


def test_another_forecasters_figure_is_no_budget_and_an_entry_is_not_official():
    rows = row("2019-10", 1), row("2019-12", 2, forecaster="IMF"), row("2020-05", 9, kind="entry")
    official = stored(*rows).official
    assert approved_budgets(official, 1) == {"VAT": {2020: 1}}
    assert latest_figures(official, Calendar(1)) == {2020: 2}


def test_the_guess_is_made_once_and_the_user_can_overrule_it():
    later = edits.with_official(stored(row("2019-10", 1)), [row("2019-12", 2)])
    assert [each.kind for each in later.official] == ["budget", "revision"]
    said = edits.with_kind(later, later.official[1:], "budget")
    assert [each.kind for each in said.official] == ["projection", "budget"]
    again = edits.with_official(said, [row("2019-12", 5)])
    assert approved_budgets(again.official, 1) == {"VAT": {2020: 5}}


def test_a_bare_month_comes_after_its_days():
    official = stored(row("2019-12", 1), row("2019-12-20", 2)).official
    assert approved_budgets(official, 1) == {"VAT": {2020: 1}}


def test_a_revision_is_later_than_a_budget_of_the_same_date():
    rows = [
        row("2019-12", 1, kind="budget", forecaster="Treasury"),
        row("2019-12", 2, kind="revision", forecaster="Assembly"),
    ]
    for order in permutations(rows):
        assert latest_figures(order, Calendar(1)) == {2020: 2}


def test_a_files_kind_column_overrules_the_guess(write):
    rows = "series,period,value,made,kind\nVAT,2024,120,2023-10,Approved budget\nVAT,2024,125,2023-12,entry"
    figures = write("Year,VAT\n2023,1\n2024,2")
    official = Project.read(figures, official=write(rows, "official.csv")).official()
    assert official["kind"].tolist() == ["budget", "entry"]
