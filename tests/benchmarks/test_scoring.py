"""The benchmarks' scores, against values worked by hand."""

import numpy as np
import pandas as pd
from pytest import approx

from benchmarks import contest, scorecard


def test_the_scorecard_of_one_series():
    columns = ["actual", "naive", "forecast", "lo80", "hi80", "lo95", "hi95"]
    rows = [[100, 90, 104, 95, 115, 85, 125], [120, 90, 108, 100, 115, 90, 130]]
    cases = pd.DataFrame(rows, columns=columns).assign(series="VAT", origin=0)
    # Half the miss, a tenth of the 80% width, a fortieth of the 95% width, and what falls outside.
    first = 2 + 2 + 1
    second = 6 + 1.5 + 1 + 5
    assert scorecard.score(cases) == approx(
        {
            "error": (4 + 12) / (10 + 30),
            "total": (220 - 212) / (220 - 180),
            "interval": (first + second) / 2.5 / (10 + 30),
            "in80": 0.5,
            "in95": 1,
            "cases": 2,
        }
    )


def test_ratios_are_limited_and_a_perfect_baseline_is_left_out():
    loss = pd.Series([1000.0, 0, 8, 5])
    baseline = pd.Series([1.0, 1, 1, 0])
    assert scorecard.ratio(loss, baseline, pd.Series(list("abcd"))) == approx(2)  # ∛(20 / 20 × 8)


def test_tables_count_equally_in_the_overall_score():
    scores = pd.DataFrame(
        {"error": [0.5, 2], "total": [1, 4], "interval": [1, 9], "in80": [0.6, 1], "in95": [0.8, 1]}
    )
    assert scorecard.overall(scores).tolist() == approx([1, 2, 3, 0.8, 0.9])


def test_each_history_ends_where_its_outturns_begin():
    wide = pd.DataFrame({"VAT": np.arange(1.0, 12)})
    splits = [(len(past), later["VAT"].tolist()) for past, later in scorecard.splits(wide, 1)]
    assert splits == [(8, [9, 10, 11]), (6, [7, 8, 9])]


def test_the_contests_summary():
    columns = ["outturn", "forecast", "lo80", "hi80", "imf"]
    cases = pd.DataFrame([[10, 8, 6, 12, 11], [0, 4, 1, 5, 3]], columns=columns)
    assert contest.summary(cases).to_dict() == approx(
        {
            "n": 2,
            "miss": (2 + 4) / 2,
            "bias": (2 - 4) / 2,
            "half": (3 + 2) / 2,
            "in80": 0.5,
            "score": (6 + 4 + 10 * 1) / 2,
            "miss_imf": (1 + 3) / 2,
        }
    )
