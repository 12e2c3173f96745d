"""Results that are shared between users, and between starts of the server."""

import os
import subprocess
import sys

import pytest

from forecasting.analysis.accuracy import cases
from forecasting.analysis.series import SeriesStudy
from forecasting.api.dashboard import demo_results
from forecasting.engine import batch
from forecasting.engine.forecast import line_draws
from forecasting.model.results import YEARS_AHEAD
from forecasting.project.demos import demo_named
from tests.helpers import ROOT

DEMO = demo_named("bangladesh_tax")


@pytest.fixture
def empty_memory(monkeypatch):
    monkeypatch.setattr(batch, "_results", {})


def test_another_process_gives_the_same_forecast_and_damage_is_noticed(tmp_path, empty_memory):
    code = (
        "import sys, pathlib; from forecasting.api.dashboard.demo_results import DEMOS, work_out;"
        f"list(work_out(pathlib.Path(sys.argv[1]), [d for d in DEMOS if d.file == {DEMO.file!r}]))"
    )
    subprocess.run([sys.executable, "-c", code, tmp_path], cwd=ROOT, check=True, timeout=300)
    demo_results.take_in(tmp_path, set())
    taken = batch.remembered()
    (line,) = SeriesStudy.of(DEMO.project(), DEMO.first_series).forecast(YEARS_AHEAD).lines(True)
    job = line.job(line_draws)
    assert taken[line_draws, job].paths.tolist() == line_draws(*job).paths.tolist()
    assert (tmp_path / "finished").exists()

    batch._results.clear()
    for file in tmp_path.glob("*.results"):
        file.write_bytes(file.read_bytes()[:-1])
    demo_results.take_in(tmp_path, set())
    assert not batch.remembered()
    assert not (tmp_path / "finished").exists()


def test_changed_code_gets_another_folder(tmp_path, monkeypatch):
    monkeypatch.setenv("FISCAST_CACHE", str(tmp_path / "cache"))
    monkeypatch.setattr(demo_results, "_PACKAGE", tmp_path)
    folders = []
    for text in ("A = 1", "A = 2", "A = 1"):
        (tmp_path / "code.py").write_text(text)
        folders.append(demo_results.cache_folder())
    assert folders[0] == folders[2] != folders[1]


@pytest.mark.skipif(os.name == "nt", reason="Windows has no such permission bits")
def test_a_folder_that_others_can_write_to_is_not_used(tmp_path, monkeypatch):
    monkeypatch.setenv("FISCAST_CACHE", str(tmp_path))
    assert demo_results.cache_folder()
    tmp_path.chmod(0o777)
    assert demo_results.cache_folder() is None


def test_a_review_is_shared_but_not_its_table_nor_with_an_edited_project():
    project = DEMO.project()
    first = cases.evaluation(project)
    first.cases["model"] = 0.0
    again = cases.evaluation(project)
    assert again.series is first.series
    assert again.cases["model"].ne(0).all()
    edited = cases.evaluation(project.but(official=project.official[:2]))
    assert set(edited.cases["period"]) == {row.period for row in project.official[:2]}
