"""The debt's path and its interest, against arithmetic and two of the IMF's workbooks."""

import json

import numpy as np
import pytest
from pytest import approx

from forecasting.analysis.sustainability import Sustainability
from forecasting.model.results import evaluate
from forecasting.project.plans import Scenario
from tests.helpers import event, shared, yearly_points
from tests.model.countries import ahead, flat, foreign, line, override, shock, stock

AT_FIVE_PER_CENT = 1050 * 1.05 ** np.arange(4)


def test_interest_follows_last_years_debt_and_feeds_the_next():
    rows = ahead(flat())
    assert rows["debt"] == approx(AT_FIVE_PER_CENT)
    assert rows["interest"] == approx([50, *0.05 * AT_FIVE_PER_CENT[:-1]])
    assert rows["expenditure"] == approx(400 + rows["interest"])
    assert rows["balance"] == approx(-rows["interest"])
    assert rows["primary-balance"] == approx(0, abs=1e-9)
    assert rows["interest-rate"] == approx(5)


def test_a_negative_rate_gives_negative_interest():
    rows = ahead(flat(debt=[{"year": 2025, "domestic_rate": -1}]))
    debt = 1050 * 0.99 ** np.arange(4)
    assert rows["debt"] == approx(debt)
    assert rows["interest"][1:] == approx(-0.01 * debt[:-1])


def test_debt_that_is_paid_off_becomes_assets_and_says_so():
    surplus = flat(overrides=[override("Tax", year, 1000) for year in (2025, 2026, 2027)])
    # 1,050 at 5% less 600 is 502.5; the same again is -72.375, which earns nothing.
    assert ahead(surplus)["debt"] == approx([1050, 502.5, -72.375, -672.375])
    assert any("paid off in 2026" in note for note in evaluate(surplus, None, 3).notes)
    assert not any("paid off" in note for note in evaluate(surplus, None, 1).notes)


def stated(gdp, primary, debt, abroad, terms, prices=None):
    """A project with GDP and prices from 2024 on, and the primary balance and terms from 2025 on."""
    extra = [line("Prices", "driver", prices, "2024", "index", nature="rate")] if prices else []
    return flat(
        line("GDP", "driver", gdp, "2024"),
        stock([debt], "2024"),
        foreign([abroad], start="2024"),
        *extra,
        overrides=[override("Tax", year, 400 + pb) for year, pb in enumerate(primary, 2025)],
        debt=[{"year": year, **given} for year, given in enumerate(terms, 2025)],
    )


def test_the_debt_ratio_follows_the_formula_year_by_year():
    # growth, inflation, domestic rate, foreign rate, depreciation, primary balance, other flows
    years = [(3, 8, 11, 4, 10, -1, 0.5), (-2, 12, 14, 5, 35, -3, 2), (5, 6, 9, 3, -4, 1.5, -1)]
    g, pi, i_d, i_f, e, pb, sfa = np.array(years).T / 100
    gdp = 2000 * np.cumprod((1 + g) * (1 + pi))
    shares = [0.4, 0.45, 0.3, 0.3]
    terms = [
        {"domestic_rate": y[2], "foreign_rate": y[3], "depreciation": y[4]}
        | {"other_flows": sfa[at] * gdp[at], "foreign_share": 100 * shares[at + 1]}
        for at, y in enumerate(years)
    ]
    prices = [100, *100 * np.cumprod(1 + pi)]
    result = evaluate(stated([2000, *gdp], pb * gdp, 1200, 480, terms, prices))
    d = [0.6]
    for t, a in enumerate(shares[:3]):
        carried = (1 - a) * (1 + i_d[t]) + a * (1 + i_f[t]) * (1 + e[t])
        d.append(d[-1] * carried / ((1 + g[t]) * (1 + pi[t])) - pb[t] + sfa[t])
    assert result.row("debt", "gdp").over(result.years)[-4:] == approx(100 * np.array(d))
    parts = Sustainability.of(result).split
    before = 100 * np.array(d[:-1]) / ((1 + g) * (1 + pi))
    a = np.array(shares[:3])
    assert parts.change[-3:] == approx(100 * np.diff(d))
    assert parts.growth[-3:] == approx(-g * (1 + pi) * before)
    assert parts.real_interest[-3:] == approx(((1 - a) * i_d + a * i_f - pi) * before)
    assert parts.exchange_rate[-3:] == approx(a * e * (1 + i_f) * before)
    assert parts.primary_deficit[-3:] == approx(-100 * pb)
    assert parts.stabilising_primary_balance[-3:] == approx(100 * (np.diff(d) + pb))


def workbook(name):
    return json.loads(shared("reference/debt_paths.json").read_text(encoding="utf-8"))[name]


def test_against_the_low_income_debt_sustainability_template():
    book = workbook("lic_dsf_template")
    given = {name: np.array(values) for name, values in (book["inputs"] | book["derived"]).items()}
    prices = np.cumprod([1, *1 + given["deflator_r54"] / 100])
    gdp = 2000 * prices * np.cumprod([1, *1 + given["real_growth_r42"] / 100])
    shares = given["foreign_currency_share_of_last_years_debt"]
    terms = [
        {
            "domestic_rate": given["interest_domestic_r45"][at],
            "foreign_rate": given["interest_external_r44"][at],
            "depreciation": given["depreciation_r50"][at],
            "other_flows": given["stock_flow_adjustment"][at] * gdp[at + 1] / 100,
            "foreign_share": 100 * shares[min(at + 1, 4)],
        }
        for at in range(5)
    ]
    debt = 20 * book["start_2024"]["debt_r8"]
    primary = -given["primary_deficit_r13"] * gdp[1:] / 100
    result = evaluate(stated(gdp, primary, debt, shares[0] * debt, terms, list(prices)), years=5)
    abroad = np.append(np.zeros(len(result.years) - 5), given["us_deflator_r55"] / 100)
    parts = Sustainability.of(result).dynamics(abroad)
    expected = book["outputs"]
    assert result.row("debt", "gdp").over(result.years)[-5:] == approx(expected["debt_r8"])
    assert parts.real_interest[-5:] == approx(expected["real_interest_contribution_r19"])
    assert parts.growth[-5:] == approx(expected["growth_contribution_r20"])
    assert parts.exchange_rate[-5:] == approx(given["exchange_rate_contribution"])
    stabilising = -parts.stabilising_primary_balance[-5:]
    assert stabilising == approx(expected["stabilising_primary_deficit_r57"])


def test_against_the_climate_risk_workbook():
    book = workbook("qcraft_ghana")
    start, given = book["start_2030"], book["inputs"]
    gdp = np.array([start["nominal_gdp"], *given["nominal_gdp"]])
    terms = [{"domestic_rate": rate} for rate in given["interest"]]
    primary = gdp[1:] * given["primary_balance"] / 100
    result = evaluate(stated(gdp, primary, start["debt"] * gdp[0] / 100, 0, terms), years=5)
    assert result.row("debt", "gdp").over(result.years)[-5:] == approx(book["outputs"]["debt"])


def test_a_rate_holds_until_another_is_set():
    rates = [{"year": 2026, "domestic_rate": 10}, {"year": 2028, "domestic_rate": 2}]
    assert ahead(flat(debt=rates), years=4)["interest-rate"] == approx([5, 5, 10, 10, 2])


def two_debts(**fields):
    """In 2024, 7% on the domestic 600 and 2% on the foreign 400."""
    return flat(
        line("Interest", "expenditure", [42] * 5, role="interest"),
        line("Abroad", "expenditure", [8] * 5, role="interest", foreign=True),
        foreign([340, 360, 380, 400, 420]),
        **fields,
    )


def test_each_debt_has_its_own_rate():
    rows = ahead(two_debts())
    assert [rows["Interest"][1], rows["Abroad"][1]] == approx([0.07 * 630, 0.02 * 420])
    rows = ahead(two_debts(debt=[{"year": 2025, "foreign_rate": 6, "depreciation": 50}]))
    assert [rows["Interest"][1], rows["Abroad"][1]] == approx([0.07 * 630, 0.06 * 630])
    assert rows["debt"][1] == approx(630 * 1.07 + 630 * 1.06)


def test_a_foreign_interest_line_keeps_its_rate_when_the_foreign_debt_has_one_figure():
    project = two_debts()
    project = project.but(lines=[*project.lines[:-1], foreign([420], start="2024")])
    assert ahead(project)["Abroad"][1] == approx(0.02 * 420)


def in_mid_year(paid, **fields):
    """Monthly to June 2024, with 10 of interest a month until 2023: 12% of the debt of 1,000."""
    return flat(
        line("Tax", "revenue", [40] * 42, "2021-01"),
        line("Services", "expenditure", [40] * 42, "2021-01"),
        line("Interest", "expenditure", [10] * 36 + [paid] * 6, "2021-01", role="interest"),
        stock([760, 880, 1000, 1120]),
        **fields,
    )


def test_months_already_paid_stand():
    rows = ahead(in_mid_year(15, debt=[{"year": 2024, "domestic_rate": 20}]))
    interest = 6 * 15 + 0.2 * 1120 / 2
    assert rows["interest"][:2] == approx([interest, 0.2 * (1120 + interest)])


def test_the_rate_that_this_years_months_show_is_carried_on():
    interest = 6 * 15 + 0.12 * 1120 / 2
    rows = ahead(in_mid_year(15))
    assert rows["interest"][0] == approx(interest)
    assert rows["interest-rate"] == approx(100 * interest / 1120)


def test_a_tagged_one_off_is_not_taken_for_the_rate():
    arrears = line("Interest", "expenditure", [50, 50, 50, 50, 130], role="interest")
    tag = event("2024", "one-off", "Interest", amount=80)
    assert ahead(flat(arrears, events=[tag]))["interest-rate"] == approx([13, 5, 5, 5])
    tag = event("2024-01", "one-off", "Interest", end="2024-06", amount=5)
    rows = ahead(in_mid_year(11.2 + 5, events=[tag]))
    assert rows["interest-rate"] == approx([12 + 3000 / 1120, 12, 12, 12])


def test_a_chosen_method_stays_and_still_feeds_the_debt():
    rows = ahead(flat(choices={"Interest": {"method": "naive"}}), shock(interest=3))
    assert rows["interest"] == approx(50)
    assert rows["debt"] == approx([1050, 1100, 1150, 1200])


def test_an_override_stays_for_its_year():
    rows = ahead(flat(overrides=[override("Interest", 2025, 150)]))
    assert rows["interest"][1:3] == approx([150, 0.05 * 1200])


def test_an_override_on_all_spending_stays():
    rows = ahead(flat(overrides=[override("Total expenditure", 2026, 600)]))
    assert rows["expenditure"][2] == approx(600)
    assert np.diff(rows["debt"]) == approx(-rows["balance"][1:])


def test_a_percentage_measure_on_interest_is_of_what_the_debt_costs():
    relief = event("2025", "step", "Interest", amount=-100, percent=True)
    rows = ahead(flat(debt=[{"year": 2025, "domestic_rate": 10}], events=[relief]))
    assert rows["interest"][1:] == approx(0, abs=1e-9)
    half = Scenario(name="Relief", measures=[relief.but(amount=-50)])
    assert ahead(flat(debt=[{"year": 2025, "domestic_rate": 10}]), half)["interest"][1] == approx(
        52.5
    )


def test_a_coming_amount_is_added_to_interest():
    rows = ahead(flat(events=[event("2025", "one-off", "Interest", amount=7)]))
    assert rows["interest"][1:3] == approx([59.5, 0.05 * 1109.5])


DEBT = np.array([850, 900, 950, 1000, 1050.0])


@pytest.mark.parametrize(
    "debt",
    [
        stock(DEBT / 1000, unit="USD billion"),
        stock(DEBT / 1000, unit=""),
        stock(DEBT / 20, unit="% of GDP"),
        stock(np.linspace(850, 1050, 49), "2020-12"),
        stock(DEBT[:3]),
        stock([1050], "2024"),
        stock([*DEBT, 5000, 9000]),
    ],
    ids=["billions", "no unit", "per cent", "monthly", "ends early", "one figure", "projections"],
)
def test_the_debt_however_it_is_given(debt):
    assert ahead(flat(debt))["debt"] == approx(AT_FIVE_PER_CENT)


def test_a_debt_that_was_carried_forward_is_an_estimate():
    result = evaluate(flat(stock(DEBT[:3])))
    assert [result.status(result.rows["debt"], y) for y in result.years][-6:-3] == [
        "outturn",
        "estimate",
        "estimate",
    ]
    assert "no figure for 2023 and 2024" in str(result.debt_notes[0])


def test_stored_projections_of_the_debt_are_said_to_be_set_aside():
    assert "after 2024" in " ".join(map(str, evaluate(flat(stock([*DEBT, 5000]))).notes))


def test_a_foreign_debt_with_no_unit_takes_the_scale_of_the_debt():
    project = flat(stock(DEBT / 1000, unit=""), foreign(DEBT / 2500, unit=""))
    assert ahead(project)["foreign-debt"][0] == approx(420)


def test_a_foreign_debt_that_ends_early_is_revalued():
    rate = line("Rate", "driver", [1, 1, 1, 1, 2], unit="", nature="rate", role="exchange-rate")
    rows = ahead(flat(stock(DEBT[:4]), foreign([400] * 4), rate))
    assert rows["debt"][0] == approx(1450)
    assert rows["foreign-debt"][0] == approx(1450 * 800 / 1400)


def test_a_debt_in_another_currency_is_left_out_with_the_reason():
    result = evaluate(flat(stock(DEBT, unit="EUR million")))
    assert "debt" not in result.rows
    assert "in the budget's currency" in str(result.notes[0])


def test_the_debt_series_own_forecast_is_the_frameworks():
    points = yearly_points(flat(stock(DEBT / 1000, unit="USD billion")), range(2024, 2028))
    assert points["Debt"] == approx(AT_FIVE_PER_CENT / 1000)


def test_a_surplus_that_pays_off_the_debt_keeps_the_balance_and_the_debt_in_step():
    rows = ahead(flat(line("Tax", "revenue", [1200] * 5)), years=4)
    assert rows["debt"][-1] < 0
    assert np.diff(rows["debt"]) == approx(-rows["balance"][1:])


@pytest.mark.parametrize("by_steps", [False, True])
@pytest.mark.parametrize("abroad", [False, True])
def test_the_effort_reaches_its_target(by_steps, abroad):
    terms = [{"year": 2026, "depreciation": 20, "domestic_rate": 9}]
    project = two_debts(debt=terms) if abroad else flat(debt=terms)
    result = evaluate(project, years=4)
    needed = Sustainability.of(result).effort(45, 2028)[by_steps]
    measures = [
        event(str(2025 + at), "one-off", "Tax", amount=20 * needed * (at + 1 if by_steps else 1))
        for at in range(4)
    ]
    rows = ahead(project, Scenario(name="Effort", measures=measures), 4)
    assert 100 * rows["debt"][-1] / 2000 == approx(45, abs=0.02 if abroad else 1e-6)
