"""A project remembers how each source was read. All the figures are made up."""

import warnings

import pytest

from forecasting import FiscastError, Project
from forecasting.api.base import document_in
from forecasting.api.dashboard.uploads import Staged
from forecasting.reading.grids.upload import Upload
from forecasting.storage.merging import merge

FLOWS = [100 + 37 * month % 50 for month in range(36)]


def monthly(months, running=True, heading="Month,VAT"):
    rows = (
        f"{2021 + m // 12}-{m % 12 + 1:02},{sum(FLOWS[m - m % 12 : m + 1]) if running else FLOWS[m]}"
        for m in months
    )
    return "\n".join([heading, *rows])


@pytest.fixture
def file(tmp_path):
    def written(text):
        path = tmp_path / f"file {len(list(tmp_path.iterdir()))}.csv"
        path.write_text(text, encoding="utf-8")
        return path

    return written


def update(project, path, **options):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        later = project.update(path, **options)
    return later, " ".join(str(each.message) for each in caught)


def values(project, name="VAT"):
    return list(document_in(project).line(name).values)


@pytest.fixture
def project(file):
    return Project.read(file(monthly(range(27))), cumulative=True)


@pytest.mark.parametrize("months", [range(30), range(24, 30), range(26, 30)])
def test_year_to_date_is_recalled_after_an_export(project, file, tmp_path, months):
    reopened = Project.read(project.export(tmp_path / "project.json"))
    later, said = update(reopened, file(monthly(months)))
    assert values(later) == FLOWS[:30]
    assert "year-to-date: yes" in said
    assert "revision" not in said
    assert len(document_in(later).sources) == 1


@pytest.mark.parametrize("heading", ["Month,VAT", "period,VAT"])
@pytest.mark.parametrize("months", [range(33), range(25, 33), range(27, 33)])
def test_typed_flows_do_not_inherit_year_to_date(project, file, heading, months):
    later, said = update(project, file(monthly(months, False, heading)))
    assert values(later) == FLOWS[:33]
    assert "Read like" not in said
    assert values(update(later, file(monthly(range(36))))[0]) == FLOWS


def test_a_stated_option_wins_and_mass_revisions_are_doubted(project, file):
    later, said = update(project, file(monthly(range(30))), cumulative=False)
    assert values(later)[11] == sum(FLOWS[:12])
    assert "24 of the 27 figures" in said


def test_the_year_of_a_table_of_months_is_asked_again(file):
    project = Project.read(file("Month,VAT\nJan,5\nFeb,6\nMar,4"), year=2023, unit="USD")
    with pytest.raises(FiscastError, match="year"):
        update(project, file("Month,VAT\nJan,7\nFeb,8\nMar,9"))


def test_other_series_in_the_same_layout_do_not_inherit_a_unit(file):
    heading = "Line,2022,2023\n"
    project = Project.read(file(heading + "VAT,5,6"), unit="USD million")
    later, _ = update(project, file(heading + "Population,50,51"))
    assert document_in(later).line("Population").unit == ""


def test_colleagues_who_add_different_sources_keep_both(project, file):
    mine, _ = update(project, file("Year,Fees\n2022,5\n2023,6"), unit="USD")
    theirs, _ = update(project, file("Year,Fines\n2022,5\n2023,6"), unit="EUR")
    merged = merge(*map(document_in, (project, mine, theirs)))
    assert [source.options.unit for source in merged.sources] == [None, "EUR", "USD"]


def test_the_page_recalls_answers_and_takes_the_projects_fiscal_year(file):
    project = Project.read(
        file("Year;VAT\n2021;1.250\n2022;1.310"), decimal="comma", fiscal_year_start=7
    )
    staged = Staged(Upload("next.csv", b"Year;VAT\n2022;1.310\n2023;1.400"))
    staged.read(project)
    assert staged.reading.fiscal_start == 7
    assert "Decimal mark: comma" in staged.recalled
    assert values(staged.added_to(project, ())) == [1250, 1310, 1400]


def test_line_items_keep_their_grouping_and_filters(file):
    def items(years):
        rows = (
            f"{year},Ministry {ministry},{kind},Unit {unit},{10 * unit + year % 10}"
            for year in years
            for ministry in "ABC"
            for kind in ("Wages", "Goods")
            for unit in range(1, 41)
        )
        return file("\n".join(["year,ministry,economic,agency,executed", *rows]))

    project = Project.read(items([2021, 2022]), group_by="economic", keep="ministry=Ministry A")
    later, _ = update(project, items([2022, 2023]))
    assert values(later, "Wages") == [8200 + 40 * year for year in (1, 2, 3)]
    assert document_in(Project.read(items([2021] * 12))).sources[0].options.group_by
