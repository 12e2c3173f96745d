"""What the dashboard's server keeps for all visitors: who is signed in, and warm code. Not promised."""

import threading
from collections.abc import Mapping
from functools import cache
from importlib import import_module

from forecasting.api.dashboard.demo_results import load_results
from forecasting.methods.warm_up import warm_up
from forecasting.project.demos import DEMOS
from forecasting.storage import access

door = access.Door()


def has_passcodes() -> bool:
    return bool(access.passcodes(exposed=False))


def must_sign_in(address: str | None, client: str | None, headers: Mapping[str, str]) -> bool:
    """Raises if the request came from beyond this machine and no passcode is set."""
    return bool(access.passcodes(access.is_exposed(address, client, headers)))


def forbid_address_lookup() -> None:
    """Streamlit has no setting to stop it asking a web service for this machine's public address.

    It asks when it starts on all interfaces, and when a WebSocket comes from an unknown origin.
    """
    vars(import_module("streamlit.net_util"))["get_external_ip"] = lambda: None


def _warm() -> None:
    DEMOS[0].project()
    warm_up()
    for demo in DEMOS:
        demo.project()


@cache
def start_warming() -> None:
    """Load the demos, their results and the compiled loops in the background, once."""
    threading.Thread(target=_warm, name="warm-up", daemon=True).start()
    threading.Thread(target=load_results, name="demos", daemon=True).start()
