"""A suggestion that the figures cannot settle is put as a question."""

import pytest

from forecasting.analysis.diagnosis.offers import Offer
from forecasting.engine.event_search import Suggestion
from forecasting.views.suggestion_views import reason
from tests.helpers import series


@pytest.mark.parametrize("recent", [True, False])
def test_a_delay_is_asked_about_only_while_it_is_recent(recent):
    line = series([10, 10, 10, 2, 18], "2024-01")
    found = Suggestion(
        kind="delay", period=line.end - 1, end=line.end, amount=8, strength=9, recent=recent
    )
    assert reason(Offer(line, found, {"delay": 0})).endswith("Was it a delay?") == recent
