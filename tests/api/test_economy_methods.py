"""The outlook, on a budget that ends in 2024. Where there is GDP, it is 5,000 then and rises by 200."""

import pandas as pd
import pytest

from forecasting import FiscastError, FiscastWarning, Project
from forecasting.api.base import changed, document_in
from forecasting.views.economy_table import EconomyTable
from tests.api.budgets import figures


def tenth_of_gdp(**reading):
    """VAT grows by 10% a year, to 1,000."""
    vat = pd.Series({year: 1000 * 1.1 ** (year - 2024) for year in range(2015, 2025)}, name="VAT")
    return Project.read(vat, side="revenue", unit="USD million", **reading)


@pytest.fixture
def with_gdp():
    return Project.read(figures(), unit="USD million")


def listed(project, measure, column="value", **options):
    table = project.economy(**options)
    return table[table["measure"] == measure].set_index("year")[column]


def vat(project, **options):
    return project.forecast(3, series="VAT", **options)["forecast"].to_numpy()


def test_real_growth_compounds_with_inflation_and_follows_a_change_in_it(with_gdp):
    project = with_gdp.set_economy({"real_growth": {2025: "2%"}, "inflation": {"2025": "5,0"}})
    assert listed(project, "gdp")[2025] == pytest.approx(5000 * 1.02 * 1.05)
    assert listed(project, "gdp", "status").loc[2024:2026].tolist() == [
        "outturn",
        "projection",
        "forecast",
    ]
    project = project.set_economy({"inflation": {2025: 10}})
    assert listed(project, "gdp")[2025] == pytest.approx(5000 * 1.02 * 1.10)
    assert listed(project, "real_growth")[2025] == pytest.approx(2)


def test_nominal_growth_stays_when_inflation_changes(with_gdp):
    project = with_gdp.set_economy({"gdp_growth": {2025: 8}, "inflation": {2025: 5}})
    assert listed(project.set_economy({"inflation": {2025: 3}}), "gdp")[2025] == pytest.approx(5400)


def test_clearing_returns_to_our_forecast(with_gdp):
    project = with_gdp.set_economy({"gdp_growth": {2025: 20}, "inflation": {2025: 5}})
    assert project.set_economy({"gdp": {2025: None}, "inflation": {2025: None}}) == with_gdp


def test_growth_alone_is_followed_and_goes_on_but_gives_no_shares():
    project = tenth_of_gdp().set_economy({"gdp_growth": {2025: 20, 2026: 20}})
    assert vat(project) == pytest.approx([1200, 1440, 1728])
    with pytest.raises(FiscastError, match="only an index"):
        project.budget(terms="gdp")
    project = project.set_economy({"gdp": {2024: 10}}, unit="USD billion")
    assert listed(project, "gdp")[2026] == pytest.approx(14.4)
    shares = project.budget(terms="gdp").query("series == 'VAT' and period >= '2024'")
    assert shares["value"].tolist() == pytest.approx([10, 10, 10])


def test_levels_are_converted_and_a_slip_of_scale_is_refused(with_gdp):
    project = with_gdp.set_economy({"gdp": {2025: 5.5}, "debt": {2024: 2}}, unit="USD billion")
    assert listed(project, "gdp")[2025] == pytest.approx(5500)
    assert listed(project, "debt", "unit")[2024] == "USD billion"
    with pytest.raises(FiscastError, match="Check the scale"):
        with_gdp.set_economy({"gdp": {2025: 5.5}})


def test_outturns_stand_against_past_growth_and_earlier_years_are_worked_back(with_gdp):
    with pytest.warns(FiscastWarning, match="own figures for 2024"):
        project = with_gdp.set_economy({"gdp_growth": {2015: 25, 2024: 9}})
    assert listed(project, "gdp")[[2014, 2024]].tolist() == pytest.approx([3200 / 1.25, 5000])


def test_gdp_that_ends_early_takes_an_outlook():
    project = tenth_of_gdp().set_economy(
        {"gdp": {y: 1.1**y / 1.1**2000 for y in range(2010, 2020)}}
    )
    project = project.set_economy({"gdp_growth": {2024: 10, 2025: 10, 2026: 10}})
    assert listed(project, "gdp_growth")[[2024, 2025]].tolist() == pytest.approx([10, 10])
    assert listed(project, "gdp", "status")[2022] == "forecast"
    assert vat(project.set_economy({"gdp_growth": {2025: 30}}))[0] > 1200


def test_calendar_years_are_shared_between_fiscal_years():
    project = tenth_of_gdp(fiscal_year_start=7)
    rates = {"gdp_growth": {2024: 10, 2025: 20}}
    new = project.set_economy(rates | {"gdp": {2023: 100}}, year_start=1)
    assert listed(new, "gdp", year_start=7)[2025] == pytest.approx((110 + 132) / 2)
    fiscal = project.set_economy({"gdp": {2023: 90, 2024: 100}}).set_economy(rates, year_start=1)
    assert listed(fiscal, "gdp")[2025] == pytest.approx(100 * (1.1 * 1.2) ** 0.5)


def test_editing_a_stored_projection_keeps_the_later_growth(with_gdp):
    project = with_gdp.add_drivers(pd.Series({2025: 5500, 2026: 6050}, name="GDP"))
    assert listed(project, "gdp", "status")[2026] == "projection"
    assert listed(project.set_economy({"gdp_growth": {2025: 0}}), "gdp")[2026] == pytest.approx(
        5500
    )


@pytest.mark.parametrize("as_figures", [False, True])
def test_a_scenario_does_not_fall_back(with_gdp, as_figures):
    levels = pd.Series({2025: 5500, 2026: 6050}, name="GDP")
    project = with_gdp.add_drivers(levels) if as_figures else with_gdp.set_economy({"gdp": levels})
    project = project.add_scenario("Slump").set_path("Slump", "GDP", {2025: -1}, growth=True)
    slump = listed(project, "gdp", scenario="Slump")
    assert slump[[2025, 2026]].tolist() == pytest.approx([4950, 4950 * 1.1])
    assert slump[2028] == pytest.approx(0.9 * listed(project, "gdp")[2028])
    assert (vat(project, scenario="Slump") < 0.95 * vat(project)).all()
    assert "growth of −1.0% in 2025" in project.scenarios().to_string()


@pytest.mark.parametrize(
    "text",
    [
        "Outlook\n\t2025\t2026 (proj.)\nReal GDP growth\t6,5\t3\nGDP deflator (% change)\t4\t4\nCPI inflation\t9\t9",
        "Year,Real growth,Inflation,Debt (% of GDP)\n2025,6.5%,4%,60\n2026,3%,4%,61",
        "Año;Crecimiento del PIB real;Inflación\n2025;0,065;0,04\n2026;0,03;0,04",
        "series,period,value\nReal growth,2025,6.5\nReal growth,2026,3\nInflation,2025,4\nInflation,2026,4",
    ],
)
def test_layouts(with_gdp, write, text):
    project = with_gdp.set_economy(write(text))
    assert listed(project, "gdp")[2026] == pytest.approx(5000 * 1.065 * 1.03 * 1.04**2)
    assert listed(project, "debt").empty


def test_a_table_by_year(with_gdp):
    table = pd.DataFrame({"gdp_growth": [10, None], "debt": [None, 2600]}, index=[2025, 2026])
    project = with_gdp.set_economy(table)
    assert listed(project, "gdp")[2025] == pytest.approx(5500)
    assert listed(project, "debt")[2026] == 2600


@pytest.mark.parametrize(
    "text",
    [
        "Year,GDP growth\n2024,10\n2025,20\n2026,20",
        "Year,Real GDP growth (%),Inflation\n2024,0,10\n2025,0,20\n2026,20,0",
        "series,period,value,unit\nGDP,2024,10,%\nGDP,2025,20,%\nGDP,2026,20,%",
    ],
)
def test_a_drivers_file_of_rates(write, text):
    assert vat(tenth_of_gdp(drivers=write(text)))[:2] == pytest.approx([1200, 1440], rel=0.02)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"real_growth": {2025: 2}}, "needs that year's inflation"),
        ({"gdp_growth": {2025: -100}}, "leaves nothing"),
        ({"gdp": {2025: 0}}, "above zero"),
        ({"gdp": {2025: 5200, 2026: 5400}, "gdp_growth": {2026: 20}}, "Keep one"),
        ({"gpd": {2025: 1}}, "no measure"),
        ({"gdp": {"soon": 1}}, "not a year"),
        ({"gdp": {2025: "lots"}}, "not a number"),
        ({"gdp": 5}, "by year"),
    ],
)
def test_refusals(with_gdp, given, message):
    with pytest.raises(FiscastError, match=message):
        with_gdp.set_economy(given)


def test_the_typed_table_saves_only_its_changed_cells(with_gdp):
    table = EconomyTable(document_in(with_gdp), 1, "USD million")
    assert table.edited(table.frame)[0] == document_in(with_gdp)
    texts = table.frame.set_index("Measure")
    assert texts.loc["Nominal GDP, USD million", ["2024", "2025"]].tolist() == ["5000", ""]
    texts.loc["Nominal GDP growth, %", ["2024", "2025"]] = ["5%", "6,5"]
    project = changed(with_gdp, table.edited(texts.reset_index())[0])
    assert listed(project, "gdp")[2025] == pytest.approx(4800 * 1.05 * 1.065)


def test_one_note_says_what_the_lines_follow(with_gdp):
    with pytest.warns(FiscastWarning) as notes:
        with_gdp.forecast(1)
    said = [str(note.message) for note in notes if "follow" in str(note.message)]
    assert len(said) == 1 and said[0].startswith("Lines that follow GDP: 3 of 3")


def test_an_override_can_be_growth(with_gdp):
    assert vat(with_gdp.set_override("VAT", 2025, 10, "Plan", growth=True))[0] == pytest.approx(550)
    with pytest.raises(FiscastError, match="as an amount"):
        with_gdp.set_override("Total revenue", 2025, 10, "Plan", growth=True)
