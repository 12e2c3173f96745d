import numpy as np
import pytest

from forecasting.engine.quality import flags
from tests.helpers import series


@pytest.mark.parametrize(
    ("line", "kind", "words"),
    [
        (series([5, np.nan, 6]), "Gap", "1 year: 2011"),
        (series([5] * 14, "2020-07", fiscal_start=7), "Part year", "2021/22 has 2 months"),
        (series([620, 793, 839, 364]), "Part year", "2013 is far below"),
        (series([5.1, 5.3, 5400, 5.6, 5.8]), "Unit slip", "2012 is about 1,000 times larger"),
        (series([*range(10, 130, 10)] * 2, "2020-01"), "Year-to-date", "restart each January"),
        (series([5100, 5300, 5400, 5.6, 5.8]), "Unit slip", "2013 is about 1,000 times smaller"),
    ],
)
def test_faults_are_flagged(line, kind, words):
    (flag,) = flags(line)
    assert flag.kind == kind
    assert words in flag.message


def test_a_tax_paid_once_a_year_is_no_slip():
    assert flags(series([1, 1, 1000, 1, 1, 1, 1, 1, 1, 1, 1, 1] * 4, "2020-01")) == []
