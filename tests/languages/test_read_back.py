"""What Fiscast writes in any language is read as its English twin is, by a reader of any other."""

from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd
import pytest

from forecasting import Project
from forecasting.analysis.changes import Changes
from forecasting.analysis.series import SeriesStudy
from forecasting.analysis.sustainability import Sustainability
from forecasting.api.base import document_in
from forecasting.core.amounts import unit_name
from forecasting.core.errors import FiscastError
from forecasting.core.events import KINDS
from forecasting.core.language import language_for, language_names, speaking
from forecasting.core.periods import Calendar
from forecasting.core.phrases import tr
from forecasting.core.units import unit_of
from forecasting.model.results import evaluate
from forecasting.project.plans import Scenario
from forecasting.reading.grids.books import open_book
from forecasting.reading.grids.upload import Upload
from forecasting.reading.meaning.event_files import read_events
from forecasting.reading.meaning.official_files import read_official
from forecasting.reading.meaning.series_files import read_figures
from forecasting.reading.options import ALL_SHEETS, Options
from forecasting.reading.own_files.lists import headings
from forecasting.reading.vocabulary import only_unit, unit_in
from forecasting.views import change_views, comparison_views, debt_views, framework_views
from forecasting.views.downloads import csv_bytes, translated_list
from forecasting.views.event_views import events_table
from forecasting.views.sheet_names import sheet_name
from forecasting.views.tables import forecasts_table, series_table
from forecasting.views.template import template_file, template_workbook
from tests.helpers import event, series

TAGS = [name for name in language_names() if name != "en"] + ["es-MX"]
every_language = pytest.mark.parametrize("tag", TAGS)
PAGES = ["totals", "revenue", "spending", "debt"]
MONEY = ["money", "prices", "per-head"]
YEARS = range(2018, 2025)
# Some of the typed names are words that the catalogues use too.
LINES = [
    ("Impôts", "revenue", "", "", 3000, 210),
    ("TVA", "revenue", "Impôts", "", 1500, 130),
    ("Ingresos", "revenue", "Impôts", "", 1000, 50),
    ("Dons", "revenue", "", "grants", 300, 7),
    ("Salaires", "expenditure", "", "", 3400, 190),
    ("Juros", "expenditure", "", "interest", 200, 11),
    ("PIB", "driver", "", "gdp", 20000, 900),
    ("IPC", "driver", "", "prices", 100, 4),
    ("Dette", "driver", "", "debt", 9000, 400),
    ("Habitants", "driver", "", "population", 20, 1),
]


@cache
def budget():
    rows = [
        (
            name,
            year,
            first + step * at + at % 3,
            side,
            parent,
            role,
            {"prices": "index", "population": "million"}.get(role, "XOF billion"),
        )
        for name, side, parent, role, first, step in LINES
        for at, year in enumerate(YEARS)
    ]
    columns = ["series", "period", "value", "side", "parent", "role", "unit"]
    project = Project.read(pd.DataFrame(rows, columns=columns), fiscal_start=7)
    return project.set_method("average-difference")


@cache
def shocked():
    return evaluate(document_in(budget()), Scenario(name="Choc", shocks={"growth": -2}), 2)


@cache
def year_tables():
    plain = shocked().baseline
    return {
        **{view: lambda v=view: framework_views.table(plain, v, 2) for view in MONEY},
        "totals": lambda: framework_views.table(plain, "money", 0, ranges=True),
        "ranges": lambda: framework_views.table(plain, "money", 2, ranges=True),
        "debt": lambda: debt_views.debt_table(Sustainability.of(plain), 60),
    }


def made(tag, write):
    with speaking(language_for(tag)):
        return Upload("file", write())


def figures(upload, **options):
    return [
        (s.name, s.calendar, s.figures, s.unit, s.side, s.nature, *rest)
        for each in read_figures(upload, Options(**options)).found
        for s, rest in [
            (
                each.series,
                (each.role, each.parent, each.left_out, each.subtracted, each.budget_role),
            )
        ]
    ]


@cache
def table_read(tag, name):
    return figures(made(tag, lambda: csv_bytes(year_tables()[name]().frame())))


@every_language
def test_tables_by_year_read_back(tag):
    for name in year_tables():
        assert table_read(tag, name) == table_read("en", name), name


@pytest.mark.parametrize(
    ("table", "unit"),
    [
        ("money", "XOF billion"),
        ("prices", "XOF billion at 2023/24 prices"),
        ("per-head", "XOF per head"),
    ],
)
def test_each_row_of_the_framework_has_its_unit(table, unit):
    units = {name.partition(",")[0]: own for name, _, _, own, *_ in table_read("en", table)}
    assert units["TVA"] == units["Total expenditure"] == unit
    assert (units["GDP"], units["Inflation"]) == ("XOF billion", "%")
    assert units["Population"] == "million"


def test_the_ends_of_ranges_are_skipped_with_a_note():
    assert table_read("en", "ranges") == table_read("en", "money")
    upload = made("en", lambda: csv_bytes(year_tables()["ranges"]().frame()))
    assert "Skipped the ends of ranges" in read_figures(upload, Options()).notes[0]


@pytest.mark.parametrize("tag", ["en", *TAGS])
def test_analyses_are_refused_with_the_remedy(tag):
    old = {"TVA": np.array([2020.0]), "Dons": np.array([2021.0])}  # amounts that look like years
    causes = dict.fromkeys(old, np.ones((5, 1)))
    changes = Changes(Calendar(1, 7), range(2025, 2026), old, causes, dict.fromkeys(old, "XOF"))
    scenarios = {"Baseline": shocked().baseline, "Choc": shocked()}
    official = pd.DataFrame({"series": ["TVA"], "period": "2024", "value": 2e3, "made": "2023-05"})
    for table in (
        lambda: change_views.table_by_line(changes, [("TVA", 0), ("Dons", 0)], "TVA", 2025).frame(),
        lambda: comparison_views.side_by_side(scenarios).frame(),
        budget().add_official(official).execution,
        budget().tax_bases,
    ):
        upload = made(tag, lambda table=table: csv_bytes(table()))
        with pytest.raises(FiscastError, match="upload the file from “Download the figures”"):
            figures(upload)


@pytest.mark.parametrize("tag", ["en", *TAGS])
@pytest.mark.parametrize("levels", [(50.0, 95.0), (80.0, 95.0)])
@pytest.mark.parametrize("headed", [pd.DataFrame, translated_list])
def test_downloaded_forecasts_are_never_outturns(tag, levels, headed):
    result = vat_forecast()
    upload = made(tag, lambda: csv_bytes(headed(forecasts_table([result], True, levels))))
    assert read_figures(upload, Options()).series == []
    rows = read_official(upload, Options(), {"TVA": Calendar(1, 7)}, [])
    assert [(row.series, row.period) for row in rows] == [("TVA", "2025"), ("TVA", "2026")]
    assert [row.value for row in rows] == pytest.approx([2410, 2540])


@cache
def vat_forecast():
    return SeriesStudy.of(document_in(budget()), "TVA").forecast(2)


def test_typed_names_stay_and_our_own_are_english():
    names = {name for name, *_ in table_read("fr", "money")}
    assert {"Ingresos", "Juros", "Total revenue", "Debt"} <= names


@every_language
def test_a_column_of_three_decimals_is_not_thousands(tag):
    line = series([1.234, 2.345, 3.456], "2024-01", "TVA, nette")
    upload = made(tag, lambda: csv_bytes(series_table([line])))
    assert read_figures(upload, Options()).series[0].figures == line.figures


@every_language
@pytest.mark.parametrize("calendar", [Calendar(12), Calendar(4), Calendar(1, 7)])
def test_period_labels_read_back(tag, calendar):
    values = {2020 * calendar.per_year + at: 10.5 + at for at in range(12)}

    def write():
        labels = [str(calendar.label(period)) for period in values]
        return csv_bytes(pd.DataFrame({"": labels, "VAT": values.values()}))

    (line,) = read_figures(made(tag, write), Options()).series
    assert (line.calendar, line.figures) == (calendar, values)


@every_language
def test_events_read_back(tag):
    events = (
        event("2020", "step", amount=1.234, low=1.125, high=2.5, label="Hausse", policy=True),
        event("2021", "fading", amount=5, percent=True, decay=0.25, known="2020-10"),
        event("2022", "step", sized_as="proportion", units=3, unit_name="jobs", source="DGI"),
        event("2023", "merge", other="Pay"),
    )
    for table in (lambda: events_table(events), lambda: translated_list(yes_or_no(events))):
        upload = made(tag, lambda table=table: csv_bytes(table()))
        assert read_events(upload, Options(), {"VAT": Calendar(1)}) == events


def yes_or_no(events):
    table = events_table(events)
    return table.assign(
        **{n: table[n].map({True: "yes", False: "no"}) for n in ("policy", "percent")}
    )


@every_language
def test_every_heading_and_kind_of_event_has_its_own_word(tag):
    table = pd.DataFrame({"series": "VAT", "period": "2020", "kind": list(KINDS)})
    columns = list(events_table([]).columns)
    with speaking(language_for(tag)):
        assert set(translated_list(table).iloc[:, 2]).isdisjoint(KINDS)
        assert set(headings(columns)).isdisjoint(columns)


@every_language
def test_the_template_workbook_reads_back(tag):
    upload = made(tag, template_workbook)
    english = figures(made("en", template_workbook))
    lines = figures(upload)
    assert [line[1:4] for line in lines] == [line[1:4] for line in english]
    vat = lines[0][0]
    calendars = {vat: Calendar(1)}
    official = read_official(upload, Options(), calendars, [])
    assert [(row.series, row.value, row.made) for row in official] == [
        (vat, 131, "2022-10"),
        (vat, 146, "2023-10"),
    ]
    (rise,) = read_events(upload, Options(), calendars)
    assert (rise.series, rise.kind, rise.amount, rise.policy) == (vat, "step", 12, True)


@every_language
def test_a_filled_in_template_reads_back(tag):
    text = made(
        tag, lambda: template_file(document_in(budget()), "official", "csv")
    ).content.decode()
    mark = language_for(tag).marks[0]
    between = ";" if mark == "," else ","
    filled = text.replace(f"2024/25{between}", f"2024/25{between}12{mark}5", 1)
    calendars = dict.fromkeys((name for name, *_ in LINES), Calendar(1, 7))
    (row,) = read_official(Upload("file", filled.encode()), Options(), calendars, [])
    assert (row.series, row.period, row.value) == ("Impôts", "2025", 12.5)


@cache
def workbook(tag):
    official = pd.DataFrame(
        {"series": ["TVA"], "period": "2024", "value": 2.345, "made": "2023-05", "kind": "revision"}
    )
    events = pd.DataFrame(
        {"series": ["TVA"], "period": "2026", "kind": "one-off", "amount": 9, "policy": "yes"}
    )
    project = budget().add_official(official).add_events(events)
    with TemporaryDirectory() as folder:
        file = project.report(Path(folder, "report.xlsx"), sections=PAGES, language=tag)
        return Upload("file", file.read_bytes())


@cache
def workbook_read(tag):
    upload = workbook(tag)
    calendars = {"TVA": Calendar(1, 7)}
    with speaking(language_for(tag)):
        results, page = map(sheet_name, (tr("Forecasts by year"), tr("Totals and balance")))
    with speaking(language_for("pt" if tag == "fr" else "fr")):
        return (
            figures(upload),
            figures(upload, sheet=results),
            figures(upload, sheet=page),
            read_official(upload, Options(), calendars, []),
            read_events(upload, Options(), calendars),
        )


@every_language
def test_the_report_workbook_reads_back(tag):
    assert workbook_read(tag) == workbook_read("en")
    lines, _, _, (official,), (one_off,) = workbook_read(tag)
    assert [line[:2] for line in lines] == [(name, Calendar(1, 7)) for name, *_ in LINES]
    assert (official.value, official.kind) == (2.345, "revision")
    assert (one_off.kind, one_off.policy) == ("one-off", True)


def test_rates_on_the_totals_page_are_in_no_total():
    rates = {line[3:5] for line in workbook_read("en")[2] if line[0].endswith(", %")}
    assert rates == {("%", None)}


@pytest.mark.parametrize("tag", ["en", *TAGS])
def test_the_other_pages_of_a_report_point_to_its_figures(tag):
    sheets = open_book(workbook(tag), Options()).sheets
    for sheet in (*sheets[2:5], *sheets[-2:], ALL_SHEETS):
        with pytest.raises(FiscastError, match=f"Choose the sheet “{sheets[0]}”"):
            figures(workbook(tag), sheet=sheet)


def test_a_label_keeps_its_own_unit_in_any_table():
    text = 'USD million,2022,2023\nVAT,1,2\n"GDP, USD billion",3,4\n"Loans, EUR",5,7\n'
    units = [line[3] for line in figures(Upload("file", text.encode()))]
    assert units == ["USD million", "USD billion", "USD million"]


@pytest.mark.parametrize(
    "text",
    [
        "Ligne,Volet,2022,2023\nA,recettes,1,2\nB,dépenses,3,5",
        "Nature,Ligne,2022,2023\nRecettes,A,1,2\nDépenses,B,3,5",
        "Partida,Categoría,2022,2023\nA,ingresos,1,2\nB,gastos,3,5",
        "Rubrica,Lado,2022,2023\nA,receita,1,2\nB,despesa,3,5",
        "Tipo,Partida,Año,Valor\ningresos,A,2022,1\ningresos,A,2023,2\ngastos,B,2022,3",
    ],
)
def test_a_column_of_sides_is_the_side(text):
    lines = figures(Upload("file", text.encode()))
    assert [(line[0], line[4]) for line in lines] == [("A", "revenue"), ("B", "expenditure")]


@pytest.mark.parametrize(
    ("planned", "actual"),
    [
        ("Budget", "Réalisation"),
        ("Presupuesto", "Ejecutado"),
        ("Presupuesto", "Ejecución"),
        ("Orçamento", "Realizado"),
        ("Orçamento", "Execução"),
    ],
)
def test_budgets_are_told_from_actuals(planned, actual):
    for text in (
        f"Line,2022 {planned},2022 {actual},2023 {planned},2023 {actual}\nA,1,2,3,4",
        f"series,period,Tipo,value\nA,2022,{planned},1\nA,2022,{actual},2\nA,2023,{planned},3",
    ):
        rows = read_official(Upload("file", text.encode()), Options(), {"A": Calendar(1)}, [])
        assert [(row.series, row.value) for row in rows] == [("A", 1), ("A", 3)]


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("Poste;2022;2023\nRecettes;1;2\nDépenses;3;5\n", {"Recettes", "Dépenses"}),
        (
            "Poste;2022 prévision;2023 prévision\nRecettes;1;2\nSalaires;3;5\n",
            {"Recettes", "Salaires"},
        ),
        ("Serie;Período;Valor;Categoría\nIVA;2022;1;Tasas\nIVA;2023;2;Tasas\n", {"IVA"}),
    ],
)
def test_other_peoples_tables_keep_their_names(text, names):
    assert {name for name, *_ in figures(Upload("file", text.encode()))} == names


SCALES = {
    "thousand": "milliers|millier|miles|milhares|milhar|en miles de pesos|R$ mil|em mil reais|k€",
    "million": "millions|millón|millones|milhão|milhões|R$ milhões|M€|en millones de COP",
    "billion": "milliard|milliards de FCFA|Mds €|en Mds FCFA|Md€|mil millones|millardo|millardos"
    "|en miles de millones de pesos|mil milhões de AOA|milhares de milhões|bilhão|R$ bilhões"
    "|thousand million|milliers de millions",
    "trillion": "milliers de milliards|millier de milliards|mille milliards|billón|billones de pesos"
    "|millones de millones|bilião|biliões|trilhão|R$ trilhões",
}


@pytest.mark.parametrize(("scale", "power"), list(zip(SCALES, (3, 6, 9, 12), strict=True)))
def test_scale_words_mean_the_same_in_files_and_typed(scale, power):
    for text in SCALES[scale].split("|"):
        assert unit_of(text).power == power, text
        assert only_unit(text), text
        assert unit_of(unit_in(f"Recettes ({text})")).power == power, text


@pytest.mark.parametrize(
    ("text", "unit"),
    [
        ("en miles de millones de pesos", "pesos billion"),
        ("milliards XOF", "XOF billion"),
        ("R$ mil", "R$ thousand"),
        ("Rs lakh crore", "Rs lakh crore"),
        ("$ mil", "$"),  # a million to some, and a thousand to others
        ("Gastos do MDS", ""),
        ("Baltimore, MD", ""),
        ("Schedule B ($)", "$"),
        ("millions TVA", "million"),
    ],
)
def test_units_in_headings(text, unit):
    assert unit_in(text) == unit


def test_a_typed_unit_keeps_its_currency():
    assert unit_of("en miles de millones de pesos").name == "pesos"


@pytest.mark.parametrize(
    ("tag", "unit", "name"),
    [
        ("en", "USD million at 2023/24 prices", "USD million at 2023/24 prices"),
        ("en", "at 2024 prices", "at 2024 prices"),
        ("fr", "EUR billion at 2024 prices", "milliards EUR aux prix de 2024"),
        ("pt", "at 2024 prices", "a preços de 2024"),
        ("fr", "index", "indice"),
    ],
)
def test_stored_units_are_translated(tag, unit, name):
    with speaking(language_for(tag)):
        assert " ".join(unit_name(unit).split()) == name
