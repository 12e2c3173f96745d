"""Periods as ministries write them. All figures are made up."""

import random
from datetime import date, timedelta

import pytest

from forecasting.core.errors import FiscastError
from tests.reading.files import figures, read


def table(periods, values=None, head="Period,VAT"):
    values = values or range(11, 11 + len(periods))
    return "\n".join([head, *(f'"{p}",{v}' for p, v in zip(periods, values, strict=True))])


def notes(text, **options):
    return " ".join(read(text, **options).notes)


def days(first, count, step=1):
    return [date.fromisoformat(first) + timedelta(step * n) for n in range(count)]


@pytest.mark.parametrize(
    ("written", "codes"),
    [
        ("2022年|2023年", "2022 2023"),
        ("平成30年度|令和元年度|令和2年度", "2018 2019 2020"),
        ("民國111年|112年", "2022 2023"),
        ("ปี 2565|พ.ศ. 2566", "2022 2023"),
        ("2022 г.|2023 рік", "2022 2023"),
        ("سنة ٢٠٢٢|٢٠٢٣", "2022 2023"),
        ("2022년 12월|2023년 1월", "2022-12 2023-01"),
        ("ธ.ค. 65|มกราคม 2566", "2022-12 2023-01"),
        ("грудень 2022|січень 2023 р.", "2022-12 2023-01"),
        ("Tháng 12 năm 2022|Tháng 1/2023", "2022-12 2023-01"),
        ("2022-M12|2023M1", "2022-12 2023-01"),
        ("April_2002|May_2002", "2002-04 2002-05"),
        ("2022年第四季度|2023年1季度", "2022-Q4 2023-Q1"),
        ("IV квартал 2022 г.|1 кв. 2023", "2022-Q4 2023-Q1"),
        ("2022년 4/4분기|2023년 1분기", "2022-Q4 2023-Q1"),
        ("Jan 2022 to Dec 2022|Jan 2023 to Dec 2023", "2022 2023"),
        ("Year ended 30 June 2022|Year ended June 30, 2023", "2022 2023"),
    ],
)
def test_periods_are_read_down_and_across(written, codes):
    periods = written.split("|")
    expected = {"VAT": {code: 11 + n for n, code in enumerate(codes.split())}}
    assert figures(table(periods)) == expected
    heads = ",".join(f'"{period}"' for period in periods)
    assert figures(f"Item,{heads}\nVAT,{','.join(map(str, expected['VAT'].values()))}") == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("ปีงบประมาณ,VAT\n2565,1\n2566,2", {"2022": 1, "2023": 2}),
        ("รายการ,2565,2566\nVAT,1,2", {"2022": 1, "2023": 2}),
        ("年度,VAT\nH30,1\nR1,2", {"2018": 1, "2019": 2}),
        (
            "年度,VAT\n平成29年度,1\n30,2\n令和元年度,3\n2,4",
            {"2017": 1, "2018": 2, "2019": 3, "2020": 4},
        ),
        ("年,VAT\n99年,1\n100年,2", {"2010": 1, "2011": 2}),
        ("Year,VAT\n2019 (18 months),5\n2020,6\n2021,7", {"2020": 6, "2021": 7}),
        ("Year,Week,VAT\n" + "".join(f"2020,{n},50\n" for n in range(1, 8)), {"2020-01": 250}),
        (
            "Year,Month,Day,VAT\n" + "".join(f"2023,2,{n},50\n" for n in range(1, 29)),
            {"2023-02": 1400},
        ),
        ("年度,VAT\n111,1\n112,2", {"2022": 1, "2023": 2}),
        ("年,月,VAT\n2022,12,1\n2023,1,2", {"2022-12": 1, "2023-01": 2}),
        ("Рік,Місяць,VAT\n2022,грудень,1\n2023,січень,2", {"2022-12": 1, "2023-01": 2}),
        ("Year,Semester,VAT\n2022,1,5\n2022,2,6\n2023,1,7\n2023,2,8", {"2022": 11, "2023": 15}),
        ("Year,H1,H2\n2022,5,6\n2023,7,8", {"2022": 11, "2023": 15}),
        (
            "Year,Month,Period start,VAT\n2022,Dec,2005-01,1\n2023,Jan,2005-01,2",
            {"2022-12": 1, "2023-01": 2},
        ),
        (
            "Date loaded,Year,Month,VAT\n2023-01-20,2022,12,1\n2023-02-20,2023,1,2",
            {"2022-12": 1, "2023-01": 2},
        ),
    ],
)
def test_columns_of_periods(text, expected):
    assert list(figures(text).values()) == [expected]


def test_a_japanese_fiscal_year_is_named_after_its_start():
    months = [*range(4, 13), 1, 2, 3]
    rows = [f"令和5年度,{month}月,{month + 20}" for month in months]
    vat = figures("\n".join(["年度,月,VAT", *rows]))["VAT"]
    assert (vat["2023-04"], vat["2024-03"]) == (24, 23)


@pytest.mark.parametrize(
    ("written", "start"),
    [
        ("Apr 2018 to Mar 2019|Apr 2019 to Mar 2020", 4),
        ("1 October 2018 - 30 September 2019|1 October 2019 - 30 September 2020", 10),
        ("12 months to March 2019|12 months to March 2020", 4),
    ],
)
def test_spans_tell_the_fiscal_start(written, start):
    text = table(written.split("|"))
    assert read(text).fiscal_start == start
    assert figures(text)["VAT"] == {"2019": 11, "2020": 12}


def test_a_year_of_odd_length_is_named_and_left_out():
    text = table(["Jul 2020 to Jun 2021", "Jul 2021 to Dec 2022", "Jan 2023 to Dec 2023"])
    assert figures(text)["VAT"] == {"2021": 11, "2023": 13}
    assert "Jul 2021 to Dec 2022 (18 months)" in notes(text)
    assert "from June to December" in notes(text)


def test_dates_whose_year_end_moved_are_years():
    text = table(["2019-03-31", "2020-03-31", "2021-03-31", "2021-12-31", "2022-12-31"])
    assert figures(text)["VAT"] == {"2019": 11, "2020": 12, "2021": 13, "2022": 15}
    assert "9 months" in notes(text)


def test_growing_spans_stay_year_to_date():
    text = table(
        ["Apr-Jun 2022", "Apr-Sep 2022", "Apr-Dec 2022", "Apr 2022-Mar 2023"], [5, 11, 18, 26]
    )
    flows = figures(text, cumulative=True)["VAT"]
    assert flows == {"2022-Q2": 5, "2022-Q3": 6, "2022-Q4": 7, "2023-Q1": 8}


@pytest.mark.parametrize(
    "written",
    [
        "2022-S1|2022-S2|2023-S1|2023-S2|2024-S1",
        "2022-06-30|2022-12-31|2023-06-30|2023-12-31|2024-06-30",
        "2022-04|2022-10|2023-04|2023-10|2024-04",
        "Jan-Jun 2022|Jul-Dec 2022|Jan-Jun 2023|Jul-Dec 2023|Jan-Jun 2024",
        "2022年上半年|2022年下半年|2023年上半年|2023年下半年|2024年上半年",
    ],
)
def test_halves_make_whole_years(written):
    periods = written.split("|")
    assert figures(table(periods))["VAT"] == {"2022": 11 + 12, "2023": 13 + 14}
    assert "one half were left out: 2024" in notes(table(periods))
    assert figures(table(periods), fiscal_start=7)["VAT"] == {"2023": 12 + 13, "2024": 14 + 15}
    assert figures(table(periods, head="Period,Debt"))["Debt"] == {"2022": 12, "2023": 14}


def test_halves_that_accumulate_are_asked_about():
    text = table(["2022 H1", "2022 H2", "2023 H1", "2023 H2"], [10, 21, 12, 25])
    with pytest.raises(FiscastError, match="year-to-date"):
        read(text)
    assert figures(text, cumulative=True)["VAT"] == {"2022": 21, "2023": 25}


@pytest.mark.parametrize("seed", range(6))
def test_working_days_and_weeks_add_up_to_whole_months(seed):
    draw = random.Random(seed)
    dates = days("2023-01-13", 100) if seed % 2 else days("2023-01-13", 15, step=7)
    paid = {day: draw.randint(100, 900) for day in dates if day.weekday() < 5}
    text = table([f"{day:%d/%m/%Y}" for day in paid], list(paid.values()))
    assert figures(text)["VAT"] == {
        f"2023-0{month}": sum(v for day, v in paid.items() if day.month == month)
        for month in (2, 3)
    }
    assert "missing: Jan 2023 and Apr 2023" in notes(text)


def test_a_month_with_a_long_break_is_left_out():
    dates = days("2023-01-01", 36) + days("2023-02-20", 40)
    assert figures(table(dates, [5] * 76))["VAT"] == {"2023-01": 155, "2023-03": 155}


def test_numbered_weeks_count_in_their_thursdays_month():
    weeks = [f"2020-W{week:02d}" for week in range(1, 11)]
    assert figures(table(weeks, [5] * 10))["VAT"] == {"2020-01": 25, "2020-02": 20}


def test_daily_stocks_and_rates_are_not_added_up():
    dates, values = days("2023-02-01", 28), [500, 502] * 14
    assert figures(table(dates, values, "Date,Cash balance"))["Cash balance"] == {"2023-02": 502}
    assert figures(table(dates, values, "Date,Oil price"))["Oil price"] == {"2023-02": 501}
    with pytest.raises(FiscastError, match="must not be added up"):
        read(table(dates, values, "Date,DEXKEUS"))


def test_daily_year_to_date_figures_are_not_added_up():
    text = table(days("2023-01-01", 59), range(10, 600, 10))
    with pytest.raises(FiscastError, match="year-to-date"):
        read(text)
    assert figures(text, cumulative=True)["VAT"] == {"2023-01": 310, "2023-02": 280}


def test_a_year_to_date_line_that_begins_in_mid_year_keeps_its_first_figure():
    text = "Month,VAT,New,Late\n2023-01,10,,\n2023-02,20,7,\n2023-03,30,14,90\n2023-04,40,22,120"
    flows = figures(text, cumulative=True)
    assert flows["New"] == {"2023-01": 0, "2023-02": 7, "2023-03": 7, "2023-04": 8}
    assert flows["Late"] == {"2023-04": 30}
    assert "no figure for Mar 2023" in notes(text, cumulative=True)


@pytest.mark.parametrize(
    ("text", "advice"),
    [
        ("Year,VAT\n2020,5\n2020,5\n2021,6", "--duplicates first"),
        ("Year,VAT,Excise\n2020,5,1\n2020,7,2\n2021,6,3", "Excise"),
        ("Year,Inflation (%)\n2020,5\n2020,7\n2021,6", "--duplicates first or last"),
    ],
)
def test_adding_up_is_not_advised_where_it_could_be_wrong(text, advice):
    with pytest.raises(FiscastError, match=advice) as refusal:
        read(text)
    assert "sum" not in str(refusal.value)


def test_sector_codes_are_not_semesters():
    assert figures("Item,2020,2021\nS1,5,6\nS2,7,9")["S2"] == {"2020": 7, "2021": 9}


def test_the_heading_of_the_years_may_tell_their_end():
    assert read("Fiscal year ending March,VAT\n2020,5\n2021,6").fiscal_start == 4
