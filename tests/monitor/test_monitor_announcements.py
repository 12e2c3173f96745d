"""Looking back, the monitor counts a coming event only if it had been announced."""

import pandas as pd
import pytest

import forecasting


@pytest.mark.parametrize(
    ("known", "added"), [("2021-05", 3 * 40), ("2021-06", 3 * 40), ("2021-07", 0), (None, 0)]
)
def test_a_coming_step_counts_from_the_month_of_its_announcement(known, added):
    months = pd.period_range("2020-01", "2021-12", freq="M").astype(str)
    step = {"series": "VAT", "period": "2021-10", "kind": "step", "amount": 40, "known": known}
    found = forecasting.monitor(
        pd.DataFrame({"series": "VAT", "period": months, "value": [100] * 21 + [140] * 3}),
        "2021-06",
        method="naive",
        events=pd.DataFrame([step]),
    )
    vat = found[found["series"] == "VAT"].set_index("approach")
    assert vat.loc["cumulation", "to_date"] == 600
    assert vat.loc["cumulation", "forecast"] == pytest.approx(1200 + added)
