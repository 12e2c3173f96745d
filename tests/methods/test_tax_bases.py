"""Against statsmodels, and arithmetic."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from pytest import approx
from scipy import stats

from forecasting import Project
from forecasting.analysis.tax_bases import all_taxes
from forecasting.views import tax_views

YEARS = 40
RANDOM = np.random.default_rng(3)
LOG_GDP = np.log(1000) + RANDOM.normal(0.05, 0.03, YEARS + 3).cumsum()


def taxed(noise):
    """The long-run elasticity is 1.2, the short-run one 2, and half of a gap closes in a year."""
    tax = [1.2 * LOG_GDP[0] - 4]
    for at in range(1, YEARS):
        gap = tax[-1] - (1.2 * LOG_GDP[at - 1] - 4)
        tax.append(tax[-1] + 2 * (LOG_GDP[at] - LOG_GDP[at - 1]) - 0.5 * gap + noise[at])
    return np.array(tax)


LOG_TAX = taxed(RANDOM.normal(0, 0.02, YEARS))


def project(tax=LOG_TAX):
    lines = (("VAT", "revenue", tax), ("GDP", "driver", LOG_GDP))
    rows = [(n, 1980 + at, np.exp(v), side) for n, side, logs in lines for at, v in enumerate(logs)]
    return Project.read(pd.DataFrame(rows, columns=["series", "period", "value", "side"]))


def long_run():
    return sm.OLS(LOG_TAX, sm.add_constant(LOG_GDP[:YEARS]))


def short_run():
    terms = np.column_stack([np.diff(LOG_GDP[:YEARS]), long_run().fit().resid[:-1]])
    return sm.OLS(np.diff(LOG_TAX), sm.add_constant(terms)).fit()


def test_one_table_has_newey_wests_intervals_and_the_share_of_gdp():
    row = project().tax_bases().iloc[0]
    peer = long_run().fit(
        cov_type="HAC", cov_kwds={"maxlags": 3, "use_correction": True}, use_t=True
    )
    assert [row["buoyancy_lo95"], row["buoyancy_hi95"]] == approx(peer.conf_int()[1].tolist())
    assert row["short_run"] == approx(short_run().params[1])
    assert (row["elasticity"], row["short_run"]) == approx((1.2, 2), abs=0.2)
    assert row["share_of_gdp_1990"] == approx(100 * np.exp(LOG_TAX[10] - LOG_GDP[10]))


def test_the_elasticity_is_net_of_a_measure_and_the_buoyancy_is_not():
    rise = np.log(1.3) * (np.arange(YEARS) >= 20)
    raised = project(LOG_GDP[:YEARS] - 2 + rise)
    row = (
        raised.add_event("VAT", "2000", "step", amount=30, percent=True, policy=True)
        .tax_bases()
        .iloc[0]
    )
    assert row["elasticity"] == approx(1)
    assert row["buoyancy"] > 1.1


def test_error_correction_follows_the_base_and_closes_the_gap():
    (a, b), (constant, within, pull) = long_run().fit().params, short_run().params
    path = [LOG_TAX[-1]]
    for at in range(YEARS, YEARS + 3):
        gap = path[-1] - a - b * LOG_GDP[at - 1]
        path.append(path[-1] + constant + within * (LOG_GDP[at] - LOG_GDP[at - 1]) + pull * gap)
    chosen = project().set_method("elasticity", {"driver": "GDP", "form": "error-correction"})
    assert chosen.forecast(3, series="VAT")["forecast"].tolist() == approx(np.exp(path[1:]))


@pytest.mark.parametrize(
    ("method", "settings"), [("regression", {"logs": True}), ("elasticity", {"anchor": False})]
)
def test_a_model_in_logs_has_its_bands_made_in_logs(method, settings):
    chosen = project().set_method(method, {"driver": "GDP", "bands": "model", **settings})
    found = chosen.forecast(3, series="VAT")[["lo95", "hi95"]].to_numpy()
    peer = long_run().fit().get_prediction(sm.add_constant(LOG_GDP[YEARS:]))
    assert found == approx(np.exp(peer.conf_int(obs=True)))


def test_a_small_tax_keeps_its_share_of_gdp():
    small = project(LOG_GDP[:YEARS] + np.log(np.linspace(0.0024, 0.0016, YEARS)))
    assert (
        tax_views.table(all_taxes(small._document))["% of GDP"][0] == "0.24 in 1980, 0.16 in 2019"
    )


def test_the_table_says_when_it_guessed_the_scale_of_gdp():
    (note,) = tax_views.gdp_notes(all_taxes(project(LOG_GDP[:YEARS] + np.log(200))._document))
    assert "multiplied by 1,000" in note
    assert not tax_views.gdp_notes(all_taxes(project()._document))


def test_error_corrections_band_carries_what_is_left_of_last_years_error():
    peer = short_run()
    settings = {"driver": "GDP", "form": "error-correction", "bands": "model"}
    found = project().set_method("elasticity", settings).forecast(2, series="VAT")
    errors = np.sqrt(peer.scale * np.array([1, 1 + (1 + peer.params[2]) ** 2]))
    reach = stats.t.ppf(0.975, peer.df_resid) * errors
    assert np.log(found["hi95"] / found["forecast"]).tolist() == approx(reach, rel=1e-3)


def test_error_correction_never_widens_a_gap():
    tax = LOG_GDP[:YEARS] - 2 + 1.3 ** (np.arange(YEARS) - YEARS)
    gaps = sm.OLS(tax, sm.add_constant(LOG_GDP[:YEARS])).fit().resid
    terms = sm.add_constant(np.column_stack([np.diff(LOG_GDP[:YEARS]), gaps[:-1]]))
    constant, within, pull = sm.OLS(np.diff(tax), terms).fit().params
    assert pull > 0
    chosen = project(tax).set_method("elasticity", {"driver": "GDP", "form": "error-correction"})
    expected = tax[-1] + constant + within * (LOG_GDP[YEARS] - LOG_GDP[YEARS - 1])
    assert chosen.forecast(1, series="VAT")["forecast"][0] == approx(np.exp(expected))
