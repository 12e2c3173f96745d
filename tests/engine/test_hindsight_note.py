from forecasting.engine.backtest import hindsight_note
from tests.helpers import event, spec


def test_only_an_undated_tag_is_called_hindsight():
    tags = [
        event("2012", "one-off", label="Flood"),
        event("2013", "step", known="2014", label="Law"),
    ]
    note = hindsight_note([spec(range(8), events=tags)])
    assert "“Flood”" in note
    assert "Law" not in note
