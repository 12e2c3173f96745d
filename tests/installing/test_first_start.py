import runpy
import sys
import threading
from unittest.mock import Mock

import numba
import pytest
from numba.core import event
from streamlit import net_util
from streamlit.testing.v1 import AppTest
from streamlit.web.server.server_util import is_url_from_allowed_origins

from forecasting.api.dashboard import demo_results
from forecasting.cli import dashboard
from forecasting.cli.console import reporting
from forecasting.methods.compiling import NOTICE, explaining_waits

LOOP = """
from forecasting.methods.compiling import compiled

@compiled
def double(x):
    return 2 * x
"""


@pytest.fixture
def load(tmp_path, monkeypatch):
    """Gives the loop as a new process would find it."""
    monkeypatch.setattr(numba.config, "CACHE_DIR", "")
    monkeypatch.syspath_prepend(tmp_path)
    (tmp_path / "made_up_loops.py").write_text(LOOP)

    def load():
        sys.modules.pop("made_up_loops", None)
        return __import__("made_up_loops").double

    return load


@pytest.fixture
def nowhere_to_write(tmp_path, monkeypatch):
    (tmp_path / "__pycache__").touch()
    for name in ("HOME", "XDG_CACHE_HOME", "FISCAST_CACHE"):
        monkeypatch.setenv(name, str(tmp_path / "__pycache__" / "home"))


def test_a_loop_runs_where_nothing_can_be_written(load, nowhere_to_write):
    assert load()(21) == 42


def test_the_demos_do_without_a_cache(nowhere_to_write, caplog):
    demo_results.load_results()
    assert "results are not kept" in caplog.text


def test_the_command_line_explains_compiling_once_and_loading_never(load, capsys):
    for expected in (NOTICE + "\n", ""):
        with reporting():
            double = load()
            assert (double(1), double(1.5)) == (2, 3)
        assert capsys.readouterr() == ("", expected)


def test_waiting_for_another_threads_compiling_is_explained(load):
    double, begun, told = load(), threading.Event(), threading.Event()

    class Pause(event.RecordingListener):
        def on_start(self, _):
            begun.set()
            told.wait(10)

    other = threading.Thread(target=double, args=(1,))
    with event.install_listener("numba:compile", Pause()), explaining_waits(lambda _: told.set()):
        other.start()
        begun.wait(10)
        assert not told.is_set()
        assert double(1) == 2
    other.join()
    assert told.is_set()


def test_a_page_explains_compiling(load, monkeypatch):
    monkeypatch.setitem(sys.modules, "__main__", sys.modules["__main__"])  # AppTest replaces it

    def page(double):
        import streamlit as st

        from pages.ui.widgets import progress

        with progress("Forecasting"):
            double(1)
            st.stop()

    shown = AppTest.from_function(page, args=(load(),), default_timeout=60).run()
    assert [each.value for each in shown.caption] == [NOTICE]


def test_serving_others_never_looks_up_the_public_address(monkeypatch):
    """No server starts, and both of Streamlit's look-ups are mocks."""
    look_up = Mock(return_value=None)
    monkeypatch.setattr(net_util, "get_external_ip", look_up)
    monkeypatch.setattr(net_util, "get_internal_ip", lambda: "127.0.0.1")
    assert not is_url_from_allowed_origins("http://elsewhere.invalid")
    look_up.assert_called_once()

    def server(*_, **__):
        assert net_util.get_external_ip() is None  # as its opening lines ask
        assert not is_url_from_allowed_origins("http://elsewhere.invalid")

    monkeypatch.setattr(runpy, "run_module", started := Mock(side_effect=server))
    monkeypatch.setattr(sys, "argv", [])
    monkeypatch.setattr(dashboard, "start_warming", Mock())
    monkeypatch.setattr(dashboard.access, "passcodes", Mock())
    dashboard.serve("0.0.0.0", None, browser=False)
    started.assert_called_once()
    look_up.assert_called_once()
