"""A reform costed from Python and from the command line, against arithmetic done here."""

import importlib
import io

import pandas as pd
import pytest
from click.testing import CliRunner

import forecasting
from forecasting import FiscastError, FiscastWarning, Project
from forecasting.analysis.tax_reform import Simulation
from forecasting.api.base import changed, document_in
from forecasting.cli.main import main
from forecasting.microsim.made_up import made_up_records, made_up_setup
from tests.api.budgets import value

PAY = [1000.0 * n for n in range(1, 101)]
RECORDS = pd.DataFrame({"Pay": PAY, "Weight": 50, "Region": ["North", "South"] * 50})


def revenue(rate, years):
    return sum(50 * rate * max(pay * 1.1**years - 20_000, 0) for pay in PAY)


def reformed(project):
    project = project.set_tax_records({"Pay": 10}, weight="Weight", year=2024, years=2)
    project = project.set_tax_law(brackets=[{"lower": 20_000, "rate": 20}])
    return project.set_tax_reform(brackets=[{"lower": 20_000, "rate": 25}])


def test_the_function_and_the_command_give_each_years_revenue(tmp_path):
    taxed = reformed(Project("No lines"))
    taxed.export(tmp_path / "law.json")
    RECORDS.to_csv(tmp_path / "records.csv", index=False)
    importlib.import_module("forecasting.microsim.simulation")  # must not hide the function
    records, law = str(tmp_path / "records.csv"), str(tmp_path / "law.json")
    printed = CliRunner().invoke(main, ["microsim", records, "--project", law]).stdout
    assert printed.startswith("year,baseline,reform\n2024,")
    for table in (
        pd.read_csv(io.StringIO(printed)),
        forecasting.microsim(records=records, project=law),
        forecasting.microsim(RECORDS.set_index(RECORDS.index + 5000), taxed),
    ):
        assert table["year"].tolist() == [2024, 2025, 2026]
        assert table["baseline"].tolist() == pytest.approx([revenue(0.2, n) for n in range(3)])
        assert table["reform"].tolist() == pytest.approx([revenue(0.25, n) for n in range(3)])


def test_the_reform_follows_the_law_in_the_parts_that_it_left_alone(project):
    taxed = reformed(project).set_tax_law(allowances=[{"amount": 500}])
    assert taxed.tax_law(reform=True)["allowances"][0]["amount"] == 500
    assert taxed.tax_law(reform=True)["brackets"][0]["rate"] == 25
    assert taxed.set_tax_law(**taxed.tax_law()) == taxed


def test_the_burden_by_decile_and_by_group(project):
    table = reformed(project).tax_distribution(RECORDS)
    assert table["losers_percent"].tolist() == [0, 0] + [100] * 8
    assert table["average_change_in_tax"].iloc[-1] == pytest.approx(0.05 * (95_500 - 20_000))
    by_region = reformed(project).tax_distribution(RECORDS, 2026, by="Region")
    assert by_region["group"].tolist() == ["North", "South"]


def test_the_yield_reaches_a_scenario_in_the_lines_unit_and_only_once(project):
    sent = reformed(project)
    for _ in range(2):
        sent = sent.add_reform_yield("Higher rate", "VAT", RECORDS)
    expected = 520 + revenue(0.05, 1) / 1e6
    assert value(sent, "VAT", scenario="Higher rate") == pytest.approx(expected)


def test_a_made_up_law_is_labelled_wherever_it_goes(project):
    example = changed(project, document_in(project).but(microsim=made_up_setup(2024)))
    with pytest.warns(FiscastWarning, match="made-up"):
        sent = example.add_reform_yield("Reform", "VAT", made_up_records(200))
    scenario = document_in(sent).scenarios[-1]
    assert scenario.name == "Reform (made-up example)"
    assert {each.label for each in scenario.measures} == {"Simulated reform (made-up example)"}


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda p: Project().microsim(RECORDS), "has no tax law"),
        (lambda p: p.set_tax_law(brakets=[]), "Did you mean “brackets”"),
        (lambda p: p.set_tax_records(wieght="Weight"), "Did you mean “weight”"),
        (lambda p: p.microsim(RECORDS.drop(columns="Pay")), "no column “Pay”"),
        (lambda p: p.tax_distribution(RECORDS, 2030), "from 2024 to 2026"),
        (lambda p: p.add_reform_yield("A", "Wages", RECORDS), "not a revenue line"),
        (lambda p: p.set_tax_reform().add_reform_yield("A", "VAT", RECORDS), "changes nothing"),
    ],
)
def test_bad_input_names_the_remedy(project, call, message):
    with pytest.raises(FiscastError, match=message):
        call(reformed(project))


def test_a_templates_rates_are_called_made_up_whatever_the_records():
    started = Project("No lines").set_tax_records("Pay").start_tax_law("income", RECORDS)
    with pytest.warns(FiscastWarning) as said:
        started.microsim(RECORDS.assign(Pay=3 * RECORDS["Pay"]))
    assert any("made-up rates" in str(each.message) for each in said)
    assert "made-up rates" in str(Simulation.of(document_in(started)).warnings[0])
    corrected = started.set_tax_law(brackets=[{"lower": 0, "rate": 7}])
    assert Simulation.of(document_in(corrected)).warnings == []


def test_vat_alone_has_no_marginal_rate_on_income():
    taxed = Project("No lines").set_tax_records("Pay", years=0)
    taxed = taxed.set_tax_law(vat=25, items=[{"column": "Food"}])
    table = taxed.tax_distribution(RECORDS.assign(Food=RECORDS["Pay"] / 2))
    assert table["average_rate_now_percent"].tolist() == pytest.approx([10] * 10)
    assert "marginal_rate_now_percent" not in table


def test_long_codes_in_a_column_with_blanks_stay_apart():
    records = RECORDS.assign(District=[1_000_001] * 45 + [1_000_002] * 45 + [None] * 10)
    taxed = Project("No lines").set_tax_records("Pay", years=0)
    row = {"lower": 0, "rate": 10, "when": "District", "equals": "1000002"}
    taxed = taxed.set_tax_law(brackets=[row, {"lower": 0, "rate": 0}])
    assert taxed.microsim(records)["baseline"][0] == pytest.approx(sum(PAY[45:90]) / 10)
    groups = taxed.tax_distribution(records, by="District")["group"].tolist()
    assert groups == ["1000001", "1000002", "Not stated"]
