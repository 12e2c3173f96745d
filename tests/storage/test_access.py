"""Passcodes and the limit on guesses. Nothing here opens a socket."""

import runpy
import sys

import pytest

from forecasting.core.errors import FiscastError
from forecasting.storage import access
from tests.helpers import run

EDITOR, VIEWER = "editors’ passcode", "viewers’ passcode"


@pytest.fixture
def door(monkeypatch):
    monkeypatch.setenv("FISCAST_EDITOR_PASSCODE", EDITOR)
    monkeypatch.setenv("FISCAST_VIEWER_PASSCODE", VIEWER)
    now = [0]
    return access.Door(lambda: now[0]), now


@pytest.mark.parametrize(
    ("address", "client", "headers", "exposed"),
    [
        ("127.0.0.1", None, {"Host": "localhost:8501"}, False),
        ("::1", None, {"Host": "[::1]:8501"}, False),
        (None, None, {"Host": "localhost"}, True),
        (None, None, {}, False),
        ("0.0.0.0", None, {"Host": "localhost"}, True),
        ("127.0.0.1", "192.0.2.1", {}, True),
        ("127.0.0.1", None, {"Host": "budget.example"}, True),
        ("127.0.0.1", None, {"X-Forwarded-For": "127.0.0.1"}, True),
    ],
)
def test_what_counts_as_beyond_this_machine(address, client, headers, exposed):
    assert access.is_exposed(address, client, headers) == exposed


@pytest.mark.parametrize(
    ("editor", "viewer", "said"),
    [("", "", "without a passcode"), ("short", "", "at least 10"), (EDITOR, EDITOR, "different")],
)
def test_the_command_refuses_to_serve_without_good_passcodes(monkeypatch, editor, viewer, said):
    monkeypatch.setattr(runpy, "run_module", lambda *_, **__: pytest.fail("it started"))
    monkeypatch.setenv("FISCAST_EDITOR_PASSCODE", editor)
    monkeypatch.setenv("FISCAST_VIEWER_PASSCODE", viewer)
    result = run("--host", "0.0.0.0")
    assert result.exit_code == 2
    assert said in result.stderr


@pytest.mark.usefixtures("door")
def test_with_a_passcode_the_address_is_handed_on(monkeypatch):
    monkeypatch.setattr(runpy, "run_module", lambda *_, **__: None)
    monkeypatch.setattr(sys, "argv", [])
    assert run("--host", "0.0.0.0").exit_code == 0
    assert "--server.address=0.0.0.0" in sys.argv


def test_each_passcode_gives_its_role_for_twelve_hours(door):
    door, now = door
    editor, viewer = door.enter("A", EDITOR, None), door.enter("B", VIEWER, None)
    assert [door.person(t) for t in (editor, viewer, "")] == [
        ("A", "editor"),
        ("B", "viewer"),
        None,
    ]
    door.leave(editor)
    now[0] = 12 * 3600 - 1
    assert (door.person(editor), door.person(viewer)) == (None, ("B", "viewer"))
    now[0] += 1
    assert door.person(viewer) is None


@pytest.mark.parametrize("clients", [["one"] * 5, [str(number) for number in range(30)]])
def test_after_too_many_guesses_even_the_right_one_waits_a_minute(door, clients):
    door, now = door
    for client in clients:
        with pytest.raises(FiscastError, match="not right"):
            door.enter("A", "", client)
    now[0] = 20
    with pytest.raises(FiscastError, match="40 seconds"):
        door.enter("A", EDITOR, "one")
    now[0] = 61
    assert door.person(door.enter("A", EDITOR, "one")).role == "editor"
