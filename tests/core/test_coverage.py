import pytest

from forecasting.core.coverage import has_ended
from tests.helpers import series


@pytest.mark.parametrize(("last", "months"), [("2020", 24), ("2020-Q4", 12), ("2020-12", 12)])
def test_a_line_is_late_until_its_silence_is_long_enough(last, months):
    line = series([5], last)
    december = 2020 * 12 + 11
    assert not has_ended(line, december + months - 1)
    assert has_ended(line, december + months)
