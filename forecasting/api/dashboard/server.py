"""What the dashboard's server keeps for all visitors: sign-ins, wrong guesses and warm caches."""

import threading
from functools import cache
from importlib import import_module

from forecasting.api.dashboard.demo_results import load_results
from forecasting.methods.warm_up import warm_up
from forecasting.project.demos import DEMOS
from forecasting.storage import access

door = access.Door()
code_guard = access.CodeGuard()


def has_passcodes() -> bool:
    return bool(access.passcodes(exposed=False))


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
