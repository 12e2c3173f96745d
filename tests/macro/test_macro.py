import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from hypothesis import given
from hypothesis import strategies as st
from linearmodels import IV2SLS, IV3SLS
from pytest import approx

import forecasting
from forecasting import FiscastError
from forecasting.core.periods import Calendar
from forecasting.engine.forecast import forecast
from forecasting.macro.equations import parse
from forecasting.macro.estimation import estimate
from forecasting.macro.expressions import evaluate
from forecasting.macro.solution import AddFactor, MacroModel, clock
from forecasting.model.macro_system import System, spending_ceiling
from forecasting.project.demos import demo_named
from forecasting.project.plans import Scenario
from tests.helpers import ROOT, event, project, run, series, spec_for
from tests.macro.annex import PER_ANNEX

KLEIN = ROOT / "tests/reference/klein.csv"
MODEL = """consump ~ corpProf + L.corpProf + wages
invest ~ corpProf + L.corpProf + L.capital
privWage ~ gnp + L.gnp + trend
gnp = consump + invest + govExp
corpProf = gnp - taxes - privWage
wages = privWage + govWage
capital = capitalLag + invest
trend = year - 1931"""


def test_kleins_coefficients_agree_with_r(r_values, write):
    expected, model = r_values["klein"], write(MODEL, "model.txt")
    three = run("macro", KLEIN, "--model", model, "--coefficients").table
    assert three["estimate"].tolist() == approx(list(expected["coef_3sls"].values()), abs=1e-5)
    assert three["std_error"].tolist() == approx(
        list(expected["std_error_3sls"].values()), abs=1e-5
    )
    two = run("macro", KLEIN, "--model", model, "--coefficients", "--estimator", "2sls").table
    assert two["estimate"].tolist() == approx(list(expected["coef_2sls"].values()), abs=1e-5)


@pytest.mark.parametrize("seed", range(5))
def test_random_systems_agree_with_linearmodels(seed):
    random, count = np.random.default_rng(seed), 15 + 10 * seed
    a, b, c, shared, own = random.normal(size=(5, count))
    x, y = np.linalg.solve([[1, -0.5], [0.8, 1]], [3 + a + shared, 2 * b - c + shared + own])
    data = pd.DataFrame({"x": 1e6 * x, "y": y, "a": a, "b": b, "c": c, "one": 1.0})
    parts = {
        "x": (data["x"], data[["one", "a"]], data[["y"]], data[["b", "c"]]),
        "y": (data["y"], data[["one", "b", "c"]], data[["x"]], data[["a"]]),
    }
    expected = {
        "2sls": {n: IV2SLS(*p).fit(cov_type="unadjusted", debiased=True) for n, p in parts.items()},
        "3sls": IV3SLS(parts).fit(method="gls", cov_type="unadjusted").equations,
    }
    given = {name: data[name].to_numpy() for name in "xyabc"} | clock(Calendar(1), range(count))
    for estimator, fits in expected.items():
        found = estimate(parse("x ~ a + y\ny ~ b + c + x"), given, estimator)
        for name, fit in fits.items():
            assert found.coefficients[name] == approx(fit.params.to_numpy(), rel=1e-6, abs=0)
            assert found.errors[name] == approx(fit.std_errors.to_numpy(), rel=1e-6, abs=0)


def test_the_demos_dynamic_path_agrees_with_r(r_values):
    solved = System.of(demo_named("klein").project()).solved(1921, 1941)
    assert solved.values["GNP"][0] == approx(
        r_values["klein"]["dynamic_gnp_1921_to_1941"], abs=1e-4
    )


def test_ols_and_a_static_solution_agree_with_statsmodels():
    table = pd.read_csv(KLEIN)
    logs = np.log(table[["consump", "gnp"]])
    fit = sm.OLS(logs["consump"].diff(), sm.add_constant(logs["gnp"].diff()), missing="drop").fit()
    found = forecasting.solve_macro(
        KLEIN, "D.log(consump) ~ D.log(gnp)", estimator="ols", static=True
    )
    assert found["forecast"].tolist() == approx(
        np.exp(logs["consump"].shift() + fit.fittedvalues).dropna().tolist()
    )


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("2 + 3 * a ^ 2", 14),
        ("-a ^ 2", -4),
        ("a / 2 / 4", 0.25),
        ("2 ^ 3 ^ a", 512),
        ("exp(log(a)) - L2.(a * 2)", 2 - 8),
        ("D.a", -1),
        ('"a" ** 2', 4),
    ],
)
def test_arithmetic_follows_the_usual_rules(text, value):
    """`a` is 2 now, and one more for each period back."""
    assert evaluate(
        parse(f"y = {text}").equations[0].terms[0][1], lambda v: np.array(2.0 + v.lag)
    ) == approx(value)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("y ~ a\n\nz = (a + 1", "Line 3, character 11: expected “\\)”"),
        ("y = __import__('os')", "Line 1.*has no meaning|no function"),
        ("y = a.b", "Line 1, character 6"),
        ("y = a\ny ~ b", "already has an equation, on line 1"),
        ("y = " + "(" * 50 + "a" + ")" * 50, "nested"),
        ("y = " + "D9." * 9 + "a", "too many differences"),
        ("y = a" + " + a" * 200, "600 characters"),
        ("# nothing", "no equations"),
    ],
)
def test_errors_point_at_their_line(text, words):
    with pytest.raises(FiscastError, match=words):
        parse(text)


@given(st.lists(st.sampled_from([*'ya1()+-*/^~=#\n"', "L.", "D2.", "log", " "]), max_size=14))
def test_any_text_parses_or_is_refused(pieces):
    try:
        assert parse("y = " + "".join(pieces)).endogenous[0] == "y"
    except FiscastError as error:
        assert str(error).startswith("Line ")


@pytest.mark.parametrize(
    ("model", "words"),
    [
        ("consump ~ gnp + govExp\ngnp = consump + govExp", "Line 1.*not identified"),
        ("consump ~ gnpp", "Line 1.*Did you mean “gnp”"),
        ("consump ~ gnp + 2 * gnp", "combination of the others"),
        ("gnp = consump + govExp\nconsump = gnp - taxes", "does not solve for 1920"),
        ("gnp = exp(gnp) + taxes", "does not solve"),
    ],
)
def test_models_that_cannot_work_say_so(model, words):
    with pytest.raises(FiscastError, match=words):
        forecasting.solve_macro(KLEIN, model)


def keynes(**spec):
    """Y = C + G with C = 10 + Y / 2, so the multiplier is 2."""
    spending = np.array([20, 24, 22, 30, 28, 35, 40, 40.0])
    lines = (
        series(2 * (10 + spending[:6]), name="Y"),
        series(20 + spending[:6], name="C"),
        series(spending, name="G"),
    )
    return project(
        *lines,
        macro=MacroModel(equations="C ~ Y\nY = C + G", **spec),
        choices={"Y": {"method": "macro-model"}},
    )


def test_shocks_and_add_factors_have_the_multiplier():
    system = System.of(keynes())
    assert system.solved(2016, 2017).values["Y"][0] == approx([100, 100])
    assert system.shocked("G", 3, False, 2017, 2017).solved(2016, 2017).values["Y"][0] == approx(
        [100, 106]
    )
    added = keynes(
        add_factors=(AddFactor(variable="C", first_year=2016, last_year=2016, amount=1),)
    )
    assert System.of(added).solved(2016, 2017).values["Y"][0] == approx([102, 100])


def test_the_model_is_a_method_that_follows_scenarios():
    boost = Scenario(name="Boost", measures=(event("2018", "step", "G", amount=5),))
    base, boosted = (
        forecast(spec_for(keynes(), "Y", scenario), 3).point for scenario in (None, boost)
    )
    assert (base[0], *(boosted - base)) == approx((100, 0, 0, 10))


def test_simulated_bands_surround_the_solution():
    system = System.of(demo_named("klein").project())
    low, high = system.solved(1942, 1944, simulated=True).band("GNP")
    assert (low < system.solved(1942, 1944).values["GNP"][0]).all()
    assert 0 < high[0] - low[0] < high[2] - low[2]


def test_the_annexs_template_estimates_and_gives_a_ceiling():
    model, random = parse(PER_ANNEX), np.random.default_rng(0)
    lines = [
        series(random.normal(-1, 0.1, 45), "1970", name)
        for name in (*model.endogenous[:4], *model.exogenous)
    ]
    system = System.of(project(*lines, macro=MacroModel(equations=PER_ANNEX)))
    assert [len(found) for found in system.estimates.coefficients.values()] == [8, 6, 7, 11]
    assert spending_ceiling(np.log([0.25]), np.array([800.0]), "log") == approx([200])
