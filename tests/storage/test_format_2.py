"""Files of format 2 open whole. The fixtures are frozen: never write them again.

Every figure, law and name in them is made up. The budget gives each field of each stored record a
value other than its default, and the private project does so for the settings of each method.
"""

import json
import shutil
import sqlite3
import zlib
from contextlib import closing
from datetime import timedelta

import pytest

import forecasting
from forecasting.analysis.changes import basis_of
from forecasting.reading.grids.upload import Upload
from forecasting.storage.contests import Contests
from forecasting.storage.exchange import import_revision
from forecasting.storage.store import Store
from tests.helpers import ROOT

FOLDER = ROOT / "tests/fixtures/version_2"
EXPORT = FOLDER / "project.json"
BUDGET = "Made-up budget: Côte d’Érable 楓"
PRIVATE = "Made-up methods (privé)"
DELETED = "Made-up, deleted 削除"
OWNER = "made-up-browser"
VAT, INCOME_TAX, WAGES = "TVA (intérieure)", "Налог на доходы", "الأجور"


def lost(found, stored, place=""):
    """The places of stored values that are gone or changed. Later formats may add fields."""
    if isinstance(stored, dict) and isinstance(found, dict):
        gone = [f"{place}/{key}" for key in stored if key not in found]
        pairs = [(key, found[key], stored[key]) for key in stored if key in found]
    elif isinstance(stored, list) and isinstance(found, list) and len(found) == len(stored):
        gone, pairs = [], zip(range(len(stored)), found, stored, strict=True)
    else:
        return [] if found == stored else [place]
    return gone + [each for key, new, old in pairs for each in lost(new, old, f"{place}/{key}")]


def as_version_2(record):
    """The place to say where a later format keeps what format 2 stored elsewhere."""
    fields = record.model_dump(mode="json")
    for scenario in fields.get("scenarios", ()):  # its False is now the project's default setting
        assert scenario["spending_follows"] is not False
        assert fields["spending_follows"] == "outlook"
        scenario["spending_follows"] = bool(scenario["spending_follows"])
    return fields


def rows(query, *values):
    """From the frozen file, without the product's code."""
    address = f"{(FOLDER / 'projects.sqlite').as_uri()}?mode=ro"
    with closing(sqlite3.connect(address, uri=True)) as db:
        return db.execute(query, values).fetchall()


def id_of(name):
    return rows("SELECT id FROM projects WHERE name = ?", name)[0][0]


def stored_fields(project_id, number):
    query = "SELECT field, body FROM contents JOIN parts USING (digest) WHERE project = ? AND number = ?"
    parts = rows(query, project_id, number)
    assert len(parts) == 23
    return {field: json.loads(zlib.decompress(body)) for field, body in parts}


@pytest.fixture
def folder(tmp_path):
    shutil.copyfile(FOLDER / "projects.sqlite", tmp_path / "projects.sqlite")
    return tmp_path


def test_the_exported_file_opens_whole():
    stored = json.loads(EXPORT.read_bytes())
    assert [stored.pop(key) for key in ("format", "version", "revision")] == [
        "fiscast-project",
        2,
        4,
    ]
    project, revision = import_revision(Upload.at(EXPORT))
    assert (project.name, revision) == (BUDGET, 4)
    assert lost(as_version_2(project), stored) == []


def test_every_revision_of_the_store_opens_whole(folder):
    store = Store(folder, owner=OWNER)
    store.recover(id_of(DELETED))
    revisions = rows("SELECT project, number FROM revisions WHERE version = 2")
    assert len(revisions) == 4 + 1 + 1
    for key in revisions:
        assert lost(as_version_2(store.open(*key).project), stored_fields(*key)) == []


def test_every_method_takes_its_stored_settings(folder):
    project = Store(folder, owner=OWNER).open(id_of(PRIVATE)).project
    choices = stored_fields(id_of(PRIVATE), 1)["choices"]
    assert len(choices) == 28
    for line, choice in choices.items():
        assert lost(as_version_2(project.choice(line).build()), choice["settings"], line) == []


def test_the_history_is_there_and_undoing_goes_on_from_its_undo(folder):
    store = Store(folder)
    history = store.history(id_of(BUDGET))
    assert [(each.number, each.undo_to, each.author, each.summary) for each in history] == [
        (4, 1, "Revenue office", "Went back to revision 2"),
        (3, 2, "Treasury", "Удалены события"),
        (2, 1, "Revenue office", "Budget complété"),
        (1, None, "Treasury", "Created the project"),
    ]
    times = rows("SELECT saved FROM revisions WHERE project = ? ORDER BY -number", id_of(BUDGET))
    assert [(each.saved.isoformat(timespec="microseconds"),) for each in history] == times
    assert store.undo(store.open(id_of(BUDGET))).project.name == "Made-up draft"


def test_the_private_project_is_listed_only_for_its_owner(folder):
    assert list(Store(folder).projects().values()) == [BUDGET]
    assert list(Store(folder).projects(of_others=True).values()) == [PRIVATE]
    assert list(Store(folder, owner=OWNER).projects().values()) == [PRIVATE, BUDGET]


def test_the_deleted_project_can_be_recovered(folder, monkeypatch):
    # The day of its deletion is frozen with the file.
    monkeypatch.setattr("forecasting.storage.store.DELETED_KEPT", timedelta(days=365_000))
    store = Store(folder)
    (deleted,) = store.deleted()
    assert deleted.name == DELETED
    store.recover(deleted.project_id)
    assert set(store.projects().values()) == {BUDGET, DELETED}


def test_the_contest_and_its_entries_are_there(folder):
    contests = Contests(folder)
    running = contests.of_project(id_of(BUDGET))
    ((code, body),) = rows("SELECT code, body FROM contests")
    assert (running.code, running.revealed) == (code, True)
    assert lost(as_version_2(running.contest), json.loads(body)) == []
    assert {
        entry.name: [(answer.low, answer.value, answer.high) for answer in entry.answers]
        for entry in contests.entries(code)
    } == {"Équipe A": [(130, 137, 140)], "Команда Б": [(129, 131, 134)]}
    assert [entry.name for entry in contests.entries(code, "made-up-phone")] == ["Équipe A"]


def test_the_store_takes_a_save(folder):
    store = Store(folder, author="Audit office")
    saved = store.open(id_of(BUDGET))
    store.save(saved, saved.project.but(name="Later"), "Renamed")
    later = Store(folder).open(id_of(BUDGET))
    assert (later.revision.number, later.revision.author) == (5, "Audit office")
    expected = stored_fields(id_of(BUDGET), 4) | {"name": "Later"}
    assert lost(as_version_2(later.project), expected) == []


@pytest.mark.parametrize(
    ("series", "scenario", "expected"),
    [
        pytest.param(VAT, None, [136 + 4, 136 + 8 + 10], id="event"),
        pytest.param(VAT, "Réforme", [136 + 4, 136 + 8 + 10 - 6], id="measure"),
        pytest.param(INCOME_TAX, None, [68 * 1.1, 68 * 1.1**2], id="setting"),
        pytest.param(WAGES, None, [107 * 1.05, 107 * 1.05], id="lasting override"),
        pytest.param("Équipement", None, [185, 185 * (1 + 0.04 * 0.5)], id="assumption"),
    ],
)
def test_forecasts_follow_what_was_stored(series, scenario, expected):
    table = forecasting.forecast(EXPORT, 2, series=series, scenario=scenario)
    assert table["forecast"].tolist() == pytest.approx(expected)


def test_the_project_kept_in_a_round_opens_whole():
    project, _ = import_revision(Upload.at(EXPORT))
    basis = basis_of(project, project.rounds[0])
    assert lost(as_version_2(basis), json.loads(EXPORT.read_bytes())["rounds"][0]["basis"]) == []
    assert basis.series("Impôts").at(2024) == 136 + 68
