"""The workshop contest's scores, by arithmetic, and what it may know."""

import numpy as np
import pandas as pd
import pytest

from forecasting import Project
from forecasting.analysis.accuracy.workshop import hiding
from forecasting.api.base import document_in
from forecasting.core.contest import MODEL, OFFICIAL, ROOM
from forecasting.core.errors import FiscastError
from forecasting.core.official import OfficialForecast
from tests.api.budgets import monthly, value, yearly
from tests.helpers import event, project, series


def table(*rows):
    return pd.DataFrame(rows, columns=["forecaster", "series", "period", "value", "low", "high"])


ROOMFUL = table(  # VAT was 500 in 2024, and its budget 400
    ("Ana", "VAT", 2024, 490, 480, 510),
    ("Ben", "VAT", 2024, 520, 510, 530),
    ("Wide", "VAT", 2024, 550, 0, 5000),
)


def test_misses_and_ranges_by_arithmetic():
    scores = yearly().score_entries(ROOMFUL).set_index("forecaster")
    misses = {MODEL: 0, "Ana": 2, "Ben": 4, ROOM: 4, "Wide": 10, OFFICIAL: 20}
    assert scores["miss"].to_dict() == pytest.approx(misses)
    assert scores["rank"].tolist() == [1, 2, 3, 3, 5, 6]
    people = scores.loc[["Ana", ROOM, "Ben", "Wide"]]
    assert people["held"].tolist() == [1, 1, 0, 1]
    assert people["range_score"].tolist() == pytest.approx([6, 10, (20 + 10 * 10) / 5, 1000])
    assert people["range_rank"].is_monotonic_increasing
    assert pd.isna(scores.loc[OFFICIAL, "range_rank"])


def test_a_budget_made_after_the_origin_is_left_out_and_so_gets_no_rank():
    entries = table(("Ana", "VAT", 2023, 480, 470, 490), ("Ana", "VAT", 2024, 450, 440, 460))
    scores = yearly().score_entries(entries).set_index("forecaster")
    assert scores.loc["Ana", ["n", "miss", "held"]].tolist() == [2, 5, 1]
    assert scores.loc[OFFICIAL, "n"] == 1
    assert pd.isna(scores.loc[OFFICIAL, "rank"])


def test_a_balance_is_measured_against_its_usual_size():
    balance = pd.Series([10.0, -10, 20, -10, 0], list(map(str, range(2020, 2025))), name="Net")
    scores = Project.read(balance).score_entries(table(("Ana", "Net", 2024, 1, -1, 2)))
    assert scores.set_index("forecaster").loc["Ana", "miss"] == pytest.approx(10)


@pytest.mark.parametrize("choice", [{}, {"method": "elasticity", "settings": {"driver": "GDP"}}])
def test_nothing_after_the_origin_reaches_a_question_or_a_rival(choice):
    def contest(later):
        random = np.random.default_rng(1)
        vat, gdp = np.cumprod(random.uniform(1.01, 1.12, (2, 14)), axis=1) * [[100], [900]]
        vat[-2:] *= later
        gdp[-2:] *= later
        revised = OfficialForecast(series="VAT", period="2022", made="2022-06", value=vat[-2])
        document = project(
            series(vat, side="revenue"),
            series(gdp, name="GDP", side="driver"),
            events=[event("2022", "step", amount=50 * later)],
            official=[revised],
            choices={"VAT": choice | {"true_drivers": True}},
        )
        return hiding(document, ["VAT"], 2, True)

    one, other = contest(1), contest(3)
    assert one.questions == other.questions
    assert [question.year for question in one.questions] == [2022, 2023, 2024]
    for first, second in zip(one.solutions, other.solutions, strict=True):
        assert first.model is not None
        assert (first.model, first.official) == (second.model, second.official)
    assert other.solutions[0].outturn == pytest.approx(3 * one.solutions[0].outturn)


def test_a_part_year_is_open_and_not_hidden():
    contest = hiding(document_in(monthly()), ["VAT"], 1, True)
    assert [question.year for question in contest.questions] == [2023, 2024]
    assert [solution.outturn for solution in contest.solutions] == [186, None]


def test_kept_entries_become_forecasts_and_a_judgement():
    entries = pd.concat([ROOMFUL, ROOMFUL.assign(period=2025)]).replace("Wide", "official")
    before = yearly()
    after = before.keep_entries(entries)
    document = document_in(after)
    added = set(document.official) - set(document_in(before).official)
    assert {(row.forecaster, row.kind, row.made, row.value) for row in added} == {
        ("Ana", "entry", "2023-12", 490),
        ("Ben", "entry", "2023-12", 520),
        ("official (contest)", "entry", "2023-12", 550),
    }
    assert document.choice("VAT").build().contributors == ("Ana", "Ben", "official")
    assert value(after, "VAT") == pytest.approx((490 + 520 + 550) / 3)


def test_an_entry_in_the_wrong_unit_is_not_kept_silently():
    with pytest.warns(Warning, match="“Cy” is far from"):
        yearly().keep_entries(table(("Cy", "VAT", 2025, 0.52, 0.5, 0.54)))


@pytest.mark.parametrize(
    ("row", "message"),
    [
        (("Cy", "VAT", 2024, 1, 2, 3), "must lie between"),
        (("Cy", "VAT", 2023, 2, 1, 3), "has no row for VAT"),
        (("Cy", "VAT", 2024, 2, None, 3), "Row 4"),
        (("Ana", "VAT", 2024, 2, 1, 3), "twice"),
        (("the  MODEL", "VAT", 2024, 2, 1, 3), "another name"),
    ],
)
def test_bad_entries_are_refused(row, message):
    with pytest.raises(FiscastError, match=message):
        yearly().score_entries(pd.concat([ROOMFUL, table(row)]))
