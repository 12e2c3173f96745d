"""Start the dashboard."""

import runpy
import sys
from importlib import import_module

from forecasting.api.dashboard.server import forbid_address_lookup, start_warming
from forecasting.project.demos import app_folder
from forecasting.storage import access


def serve(host: str, port: int | None, browser: bool) -> None:
    """Hand this process over to Streamlit, so that ending it ends the server."""
    access.passcodes(exposed=not access.is_local(host))
    settings = {
        "server.address": host,
        "server.headless": str(not browser).lower(),
        "browser.gatherUsageStats": "false",
        **({"server.port": str(port)} if port else {}),
    }
    flags = [f"--{name}={value}" for name, value in settings.items()]
    sys.argv = ["streamlit", "run", str(app_folder() / "app.py"), *flags]
    import_module("scipy.stats")  # slow to load, and the first visitors would wait for it
    forbid_address_lookup()
    start_warming()
    runpy.run_module("streamlit", run_name="__main__")
