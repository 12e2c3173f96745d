import pytest

from forecasting import FiscastError
from forecasting.core.periods import Calendar
from forecasting.engine.batch import one
from forecasting.engine.forecast import forecast
from forecasting.methods.registry import make_method
from forecasting.model import checks
from forecasting.project import edits, tree_edits, updates
from forecasting.reading.meaning.event_files import read_events
from forecasting.reading.meaning.official_files import read_official
from forecasting.reading.options import Options
from forecasting.views.template import template_workbook
from tests.helpers import event, project, series, spec_for, tree
from tests.reading.files import figures, read, upload

BEFORE = project(series([1, 2, 3], "2020", side="revenue"), events=[event("2021", "step")])


def file(text, **options):
    return updates.document_of("file", read(text, **options))


NEXT = file("Year,VAT,PIT\n2021,2.5,7\n2022,3.5,8\n2023,4,9")


def test_the_next_file_adds_periods_and_lists_revisions():
    changes = updates.compare(BEFORE, NEXT)
    assert (changes.new_series, changes.new_figures) == (["PIT"], 1)
    assert changes.revised == [("VAT", 2021, 2, 2.5), ("VAT", 2022, 3, 3.5)]
    chosen = edits.with_method(BEFORE, ["VAT"], make_method("trend"))
    after = updates.updated(chosen, NEXT, declined=changes.revised[:1])
    assert after.line("VAT").values == (1, 2, 3.5, 4)
    assert (after.events, after.choices, after.line("VAT").side) == (
        BEFORE.events,
        chosen.choices,
        "revenue",
    )


def test_another_frequency_is_refused():
    with pytest.raises(FiscastError, match="yearly in the project but monthly"):
        updates.compare(BEFORE, file("period,VAT\n2024-01,1\n2024-02,2"))


def test_one_corrected_record_among_many_changes_the_result():
    lines = (series([10.0] * 120, "2010-01", f"Line {n}") for n in range(500))
    before = edits.with_method(project(*lines), ["Line 317"], make_method("average"))
    after = updates.with_figures(before, "Line 317", {2015 * 12: 130})
    assert [one(forecast, spec_for(p, "Line 317"), 1).point[0] for p in (before, after)] == [10, 11]


def test_the_template_reads_back():
    file, calendars = template_workbook(), {"VAT": Calendar(1)}
    assert list(figures(file)) == ["VAT", "Income tax", "Wages"]
    assert [row.made for row in read_official(upload(file), Options(), calendars, [])] == [
        "2022-10",
        "2023-10",
    ]
    assert [tag.amount for tag in read_events(upload(file), Options(), calendars)] == [12]


def test_a_later_file_finds_a_renamed_line_and_is_put_in_its_scale():
    mine = project(series([1000, 2000], "2020", side="revenue", unit="USD million"))
    mine = tree_edits.renamed(mine, "VAT", "Value added tax")
    later = file("Year,VAT\n2021,2\n2022,3", unit="USD billion")
    assert updates.compare(mine, later) == updates.IncomingChanges(new_figures=1, same_figures=1)
    assert updates.updated(mine, later).line("Value added tax").values == (1000, 2000, 3000)


def test_a_total_that_arrives_later_takes_in_the_lines_already_there():
    mine = tree({"VAT": [10, 10], "Duty": [5, 5]})
    later = tree({"Taxes": [15, 15], "Taxes/VAT": [10, 10], "Taxes/Duty": [5, 5]})
    assert updates.updated(mine, later).series("Total revenue").values.tolist() == [15, 15]


def test_a_flat_project_is_doubted_and_takes_the_tree_of_its_file():
    """As format 1 stored it: the total kept out, and an "of which" row counted."""
    rows = {"All": [100, 110], "VAT": [60, 65], "Beer": [5, 6], "Duty": [40, 45]}
    flat = tree_edits.counted(tree(rows), ["All"], False)
    assert "116.0 in 2011, but “All”" in str(checks.unused_totals(flat.ledger)[0])
    source = tree(
        dict(zip(("All", "All/VAT", "All/Duty/Beer", "All/Duty"), rows.values(), strict=True))
    )
    assert updates.compare(flat, source).brings_its_tree
    assert updates.updated(flat, source).series("Total revenue").values.tolist() == [100, 110]
