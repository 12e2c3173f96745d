"""Tables in the forms that ministries print. All the figures are made up."""

import pytest

from forecasting.core.errors import FiscastError
from tests.reading.files import figures, read

NUMERALS = ["I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX", "X", "XI", "XII"]


def across(periods, corner="Item"):
    amounts = [str(10 + at % 3) for at in range(len(periods))]
    return f"{corner};{';'.join(periods)}\nVAT;{';'.join(amounts)}"


def down(periods, heading="Period"):
    return f"{heading};VAT\n" + "\n".join(f"{p};{10 + at % 3}" for at, p in enumerate(periods))


@pytest.mark.parametrize("layout", [across, down])
@pytest.mark.parametrize(
    ("heading", "form"),
    [
        ("Year", "{} E.C."),
        ("Year", "EFY {}"),
        ("Year", "{} ዓ.ም"),
        ("EFY", "{}"),
        ("Year (E.C.)", "{}"),
        ("Ethiopian fiscal year", "{}"),
    ],
)
def test_the_ethiopian_year_2010_ended_in_2018(layout, heading, form):
    text = layout([form.format(year) for year in (2010, 2011, 2012)], heading)
    assert figures(text) == {"VAT": {"2018": 10, "2019": 11, "2020": 12}}
    assert read(text).fiscal_start == 7
    assert "Ethiopian" in read(text).notes[0]


@pytest.mark.parametrize(
    ("title", "noted"), [("By Ethiopian fiscal year", True), ("In E.C. dollars", False)]
)
def test_a_title_alone_converts_no_years(title, noted):
    text = f"{title}\n{down(['2010', '2011'], 'Year')}"
    assert list(figures(text)["VAT"]) == ["2010", "2011"]
    assert any("Ethiopian" in note for note in read(text).notes) == noted


@pytest.mark.parametrize(
    ("text", "months"),
    [
        (down([f"{n} 2023" for n in NUMERALS[:6]]), 6),
        (across([f"2023 {n}" for n in NUMERALS]), 12),
        (down([f"2023;{n}" for n in NUMERALS[:4]], "Rok;Miesiąc"), 4),
        (down([f"2023;{n}" for n in NUMERALS], "Godina;Mesec"), 12),
        ("Revenue in 2023\n" + across(NUMERALS), 12),
        ("Revenue in 2023\n" + down(NUMERALS[:4], "Month"), 4),
        (across(["I 2023", *(f"I-{n} 2023" for n in NUMERALS[1:6])]), 6),
    ],
)
def test_roman_months_are_not_quarters(text, months):
    assert figures(text) == {"VAT": {f"2023-{at + 1:02}": 10 + at % 3 for at in range(months)}}


def test_roman_numerals_that_may_be_months_or_chapters_are_asked_about():
    reading = read("Revenue in 2023\n" + across(NUMERALS[:7]))
    assert "The table has no periods" in reading.questions[0].text


@pytest.mark.parametrize("halves", [("I", "II"), ("1", "2"), ("S1", "S2"), ("First", "Second")])
def test_a_column_of_semesters_holds_halves(halves):
    text = down([f"{year};{half}" for year in (2022, 2023) for half in halves], "Año;Semestre")
    assert figures(text) == {"VAT": {"2022": 10 + 11, "2023": 12 + 10}}


@pytest.mark.parametrize(
    ("heading", "count", "per_year"), [("Cuatrimestre", 3, 1), ("Capítulo", 6, 1), ("Trim.", 4, 4)]
)
def test_only_quarters_are_quarters(heading, count, per_year):
    text = down([f"{y};{n}" for y in (2022, 2023) for n in NUMERALS[:count]], f"Año;{heading}")
    assert {series.calendar.per_year for series in read(text).series} == {per_year}


@pytest.mark.parametrize("part", ["Jul-Dec 2023", "2023 (Jul-Dec)"])
def test_a_part_year_after_whole_ones_says_nothing_about_them(part):
    reading = read(across(["2020/21", "2021/22", "2022/23", part]))
    assert reading.fiscal_start == 7
    assert not reading.looks_cumulative
    assert list(reading.series[0].values) == [10, 11, 12]


def test_months_after_fiscal_years_keep_their_own_year():
    text = across(["2021/22", "2022/23", "Jul 2023", "Aug 2023", "Sep 2023"])
    assert list(figures(text)["VAT"]) == ["2023-07", "2023-08", "2023-09"]


def test_months_in_brackets_keep_their_year():
    text = across(["2022 (Oct-Dec)", "2023 (Jan-Mar)", "2023 (Apr-Jun)"])
    assert list(figures(text)["VAT"]) == ["2022-Q4", "2023-Q1", "2023-Q2"]


@pytest.mark.parametrize(
    ("corner", "unit"),
    [
        ("Revenue item (KSh million)", "KSh million"),
        ("Rubriques, en milliards de FCFA", "FCFA billion"),
        ("Item in USD million", "USD million"),
        ("Head (₹ crore)", "₹ crore"),
        ("Item (% of GDP)", "% of GDP"),
        ("Item (USD million, %)", ""),
        ("Million Trees Fund", ""),
    ],
)
def test_the_corner_cell_may_state_the_unit(corner, unit):
    assert read(across(["2020", "2021"], corner)).series[0].unit == unit


@pytest.mark.parametrize("heading", ["Code", "Account"])
@pytest.mark.parametrize("names", [("Other", "Other"), ("VAT", "VAT", "PIT")])
def test_codes_that_tell_namesakes_apart_do_not_replace_their_names(heading, names):
    rows = [f"{y},{11 + at},{n},{50 - 7 * at}" for y in (2020, 2021) for at, n in enumerate(names)]
    found = figures("\n".join([f"Year,{heading},Name,Amount", *rows]))
    assert list(found) == [f"{11 + at} | {name}" for at, name in enumerate(names)]


def test_a_triangle_is_a_minus():
    assert figures("Year,Balance\n2020,△120\n2021,▲ 30") == {"Balance": {"2020": -120, "2021": -30}}


def test_calendar_halves_make_only_the_fiscal_years_that_they_fit():
    text = down(["2022 H1", "2022 H2", "2023 H1", "2023 H2"])
    assert figures(text, fiscal_start=7) == {"VAT": {"2023": 11 + 12}}
    with pytest.raises(FiscastError, match="start in April"):
        read(text, fiscal_start=4)


def test_a_line_without_a_code_does_not_take_the_one_above():
    lines = ["11,Customs,50", "12,Excises,7", ",Grants,9"]
    rows = [f"{year},{line}" for year in (2020, 2021) for line in lines]
    assert [
        name for name in figures("\n".join(["Year,Code,Name,Amount", *rows])) if "12" in name
    ] == ["12 | Excises"]
