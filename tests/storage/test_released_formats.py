"""Files written by released versions open whole. The fixtures are frozen: never write them again."""

import json
import shutil
import sqlite3
from contextlib import closing

import pytest

import forecasting
from forecasting.reading.grids.upload import Upload
from forecasting.storage.exchange import import_project
from forecasting.storage.store import Store
from tests.helpers import ROOT, shared

FOLDER = ROOT / "tests/fixtures/version_1"


def holds(found, stored):
    """Later formats may add fields, but every stored value must still be there."""
    if isinstance(stored, dict):
        return all(holds(found[key], value) for key, value in stored.items())
    if isinstance(stored, list):
        return len(found) == len(stored) and all(map(holds, found, stored))
    return found == stored


def is_whole(project):
    stored = json.loads((FOLDER / "project.json").read_bytes())
    fields = {k: v for k, v in stored.items() if k not in ("format", "version", "revision")}
    return holds(as_version_1(project), fields)


def as_version_1(project):
    """Where format 2 keeps what format 1 stored elsewhere."""
    fields = project.model_dump(mode="json")
    for line in fields["lines"]:
        line["group"] = line["parent"] or ""
    fields["official"] += [row for frozen in fields["rounds"] for row in frozen["figures"]]
    return fields | {"gdp": project.driver("gdp"), "prices": project.driver("prices")}


def test_an_exported_file_of_version_1_opens_and_forecasts():
    assert is_whole(import_project(Upload.at(FOLDER / "project.json")))
    table = forecasting.forecast(FOLDER / "project.json", 2, series="TVA (intérieure)")
    assert table["forecast"].tolist() == pytest.approx([128 + 4, 128 + 8 + 10])


def test_a_store_of_version_1_opens_with_its_history_and_takes_a_save(tmp_path):
    shutil.copy(FOLDER / "projects.sqlite", tmp_path)
    store = Store(tmp_path)
    (project_id,) = store.projects()
    saved = store.open(project_id)
    assert is_whole(saved.project)
    assert [each.author for each in store.history(project_id)] == ["Revenue office", "Treasury"]
    assert list(store.projects(of_others=True).values()) == ["Private"]
    assert store.undo(saved).project.name == "Draft"


def test_a_file_with_a_repeated_key_is_refused():
    text = (FOLDER / "project.json").read_bytes().replace(b'"gdp":', b'"events": [], "gdp":')
    with pytest.raises(forecasting.FiscastError, match="damaged"):
        import_project(Upload("project.json", text))


def test_a_copy_of_the_store_is_kept_before_it_is_migrated(tmp_path):
    shutil.copy(FOLDER / "projects.sqlite", tmp_path)
    store = Store(tmp_path)
    saved = store.open(next(iter(store.projects())))
    store.save(saved, saved.project.but(name="Later"), "Renamed")
    with closing(sqlite3.connect(tmp_path / "projects-version-1.sqlite")) as copy:
        assert copy.execute("PRAGMA user_version").fetchone() == (1,)
        with closing(
            sqlite3.connect(f"{(FOLDER / 'projects.sqlite').as_uri()}?mode=ro", uri=True)
        ) as old:
            assert list(copy.iterdump()) == list(old.iterdump())


def test_sums_groups_and_frozen_forecasts_of_version_1_find_their_places():
    budget = import_project(Upload.at(FOLDER / "made_up_budget.json"))
    assert budget.ledger.ancestors("VAT") == ["Taxes", "All taxes", "Total revenue"]
    assert budget.series("Total revenue").at(2024) == pytest.approx(759.3 + 138.6 + 41.5)
    assert [each.name for each in budget.rounds] == ["Spring round"]
    assert {(row.forecaster, row.kind) for row in budget.official} == {("Ministry", "budget")}


def test_every_revision_of_the_released_store_opens(tmp_path):
    shutil.copyfile(shared("released/1/projects.sqlite"), tmp_path / "projects.sqlite")
    store = Store(tmp_path)
    opened = {}
    for project_id in store.projects() | store.projects(of_others=True):
        for revision in reversed(store.history(project_id)):
            project = store.open(project_id, revision.number).project
            opened[project.name] = project
    recurrent = opened["Kenya PER"].series("TOTAL RECURRENT EXPENDITURE").by_year()
    assert recurrent.at(2024) == pytest.approx(2_678_436, abs=1)
    assert opened["Kenya PER"].ledger.ancestors("County Transfer")[0] == "TOTAL EXPENDITURE"


def test_a_line_of_version_1_named_as_a_total_stays_uncounted_if_it_is_not_the_sum():
    lines = [
        {"name": name, "side": "revenue", "start": "2020", "values": [value] * 3}
        for name, value in (("VAT", 60), ("Duty", 30), ("Total revenue", 500))
    ]
    fields = {"format": "fiscast-project", "version": 1, "name": "Old", "lines": lines}
    budget = import_project(Upload("old.json", json.dumps(fields).encode()))
    assert budget.series("Total revenue").values.tolist() == [60 + 30] * 3
