"""Files written by released versions open whole. The fixtures are frozen: never write them again."""

import json
import shutil

import pytest

import forecasting
from forecasting.reading.grids.upload import Upload
from forecasting.storage.exchange import import_project
from forecasting.storage.store import Store
from tests.helpers import ROOT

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
    return holds(project.model_dump(mode="json"), fields)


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
