"""What every registered method must do."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from forecasting.core.errors import FiscastError, UnsuitableError
from forecasting.engine.forecast import forecast
from forecasting.engine.prepare import fitted, prepare
from forecasting.methods.registry import METHODS, make_method
from tests.helpers import event, project, seasonal, series, spec, spec_for

pytestmark = pytest.mark.parametrize("name", METHODS)


def job(name, values, events=(), start="2010-01", unit=1):
    """A task with the least that the method must be told."""
    if name == "judgement":
        return spec(
            values,
            name,
            events,
            start,
            **{k: [v * unit] for k, v in {"low": 1400, "likely": 1600, "high": 1900}.items()},
        )
    if not {"driver", "drivers", "model", "volume"} & set(METHODS[name].model_fields):
        return spec(values, name, events, start)
    base = series(
        unit * (1000 + 5 * np.arange(len(values) + 30) + seasonal(len(values) + 30, seed=9)),
        start,
        "GDP",
    )
    settings = {"macro-model": {}, "price-volume": {"volume": "GDP"}}.get(name, {"driver": "GDP"})
    choice = {"method": name, "settings": settings}
    fields = {"events": events, "choices": {"VAT": choice}, "macro": {"equations": "VAT ~ GDP"}}
    return spec_for(project(series(values, start), base, **fields), "VAT")


def figures(name, values, start="2010-01", events=(), unit=1):
    found = forecast(job(name, np.multiply(values, unit), events, start, unit), 14)
    (lo95, hi95), (lo80, hi80) = found.band(95), found.band(80)
    return np.array([lo95, lo80, found.point, hi80, hi95])


def test_bands_are_finite_and_ordered(name):
    found = figures(name, seasonal())
    assert np.isfinite(found).all()
    assert (np.diff(found, axis=0) > 0).all()


def test_a_second_run_is_identical(name):
    first = figures(name, seasonal())
    fitted.cache_clear()
    prepare.cache_clear()
    assert (figures(name, seasonal()) == first).all()


@pytest.mark.parametrize("unit", [1e6, 1 / 7300])
def test_the_currency_unit_does_not_matter(name, unit):
    assert figures(name, seasonal(), unit=unit) / unit == pytest.approx(
        figures(name, seasonal()), 1e-6
    )


def test_one_blank_month_is_bridged_and_said(name):
    values = seasonal(60)
    values[40] = np.nan
    found = forecast(job(name, values), 12)
    assert np.isfinite(found.point).all()
    assert "bridged" in found.notes[0]


def test_a_one_off_cannot_reach_the_forecast(name):

    spiked, higher = seasonal(), seasonal()
    spiked[66], higher[66] = 500, 9000
    tag = [event("2015-07", "one-off")]
    assert figures(name, spiked, events=tag) == pytest.approx(
        figures(name, higher, events=tag), 1e-4
    )


@settings(max_examples=15)
@given(
    st.lists(st.sampled_from([0, 0, 1, 5, -3, 80, 1e4]), min_size=1, max_size=30),
    st.sampled_from(["2010", "2010-Q1", "2010-01"]),
)
def test_awkward_figures_give_a_forecast_or_a_clear_refusal(name, values, start):
    try:
        found = figures(name, values, start)
    except UnsuitableError as error:
        assert str(error).startswith(METHODS[name].title)
        assert "suits this series" in str(error)
    else:
        assert np.isfinite(found).all()
        assert (np.diff(found, axis=0) >= 0).all()
        assert min(values) < 0 or found.min() >= 0


def test_it_describes_itself_and_refuses_unknown_settings(name):
    assert METHODS[name].when.endswith(".")
    assert all(field.title for field in METHODS[name].model_fields.values())
    with pytest.raises(FiscastError, match="no setting “colour”"):
        make_method(name, {"colour": "red"})
