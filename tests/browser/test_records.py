import pandas as pd

from forecasting.storage.store import Store
from tests.helpers import shared


def stored(tmp_path):
    store = Store(tmp_path / "home")
    return store.open(next(iter(store.projects()))).project


def test_forecasts_and_events_are_uploaded_and_pasted(screen, tmp_path):
    official = shared("data/series/us_federal_annual_official.csv")
    screen.open("data")
    screen.upload(shared("data/series/us_federal_annual.csv"))
    screen.click("Add ")
    screen.unfold("Official forecasts")
    screen.upload(official)
    screen.click("official forecasts")
    source = pd.read_csv(official)
    assert sorted(row.value for row in stored(tmp_path).official) == sorted(source["value"])

    screen.unfold("Paste cells")
    label = "Cells copied from a spreadsheet, with their headings"
    screen.type(label, "Line\t2040\t2041\nIndividual Income Taxes\t5\t6\nCustom dutys\t1\t2")
    screen.shows("match no line")
    screen.unfold("Type rows")

    screen.go("Events")
    screen.unfold("Import and export")
    screen.unfold("Paste cells")
    screen.type(label, "series\tperiod\tkind\tamount\nIndividual Income Taxes\t2030\tstep\t-10%")
    screen.click("Add 1 tag")
    assert [(event.amount, event.percent) for event in stored(tmp_path).events] == [(-10, True)]
