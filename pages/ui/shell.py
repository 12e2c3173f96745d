"""The frame around every page: navigation, the open project, and errors as plain messages."""

import logging
import sys
from collections.abc import Callable
from contextvars import ContextVar
from pathlib import Path

import streamlit as st
from starlette.formparsers import MultiPartParser

from forecasting.api.dashboard.server import start_warming
from forecasting.core.errors import FiscastError
from forecasting.core.language import current, outside_speaking, speaking
from forecasting.core.phrases import say, say_as, tr
from forecasting.core.words import shown
from pages.ui import confirming, gate, languages, projects, widgets
from pages.ui.session import Session

# Tax records must not touch the disk, where the server would put any upload over 1 MB.
MultiPartParser.spool_max_size = sys.maxsize
outside_speaking(languages.of_session)

_HERE = Path(__file__).parent
_MENU = {
    "": [("overview", say("Overview"), "home")],
    say("Prepare"): [
        ("data", say("Data"), "table"),
        ("events", say("Events"), "flag"),
        ("diagnostics", say("Diagnostics"), "troubleshoot"),
    ],
    say("Forecast"): [
        ("forecast", say("Forecast"), "trending_up"),
        ("budget", say("Budget"), "account_balance"),
        ("in_year", say("In-year"), "speed"),
    ],
    say_as("menu heading, noun", "Review"): [
        ("accuracy", say("Accuracy"), "target"),
        ("contest", say("Contest"), "trophy"),
        ("report", say("Report"), "description"),
        ("present", say_as("page name: show slides", "Present"), "slideshow"),
    ],
    say("Models"): [
        ("tax_bases", say("Tax bases"), "percent"),
        ("macro_model", say("Macro model"), "hub"),
        ("microsimulation", say("Microsimulation"), "groups"),
    ],
}
_session: ContextVar[Session | None] = ContextVar("desk", default=None)
_guest: ContextVar[str | None] = ContextVar("guest", default=None)


def _page(file: str, title: str, icon: str) -> st.Page:
    path = _HERE.parent / f"{file}.py"
    first = file == "overview"
    address = "home" if first else file.replace("_", "-")
    return st.Page(
        path, title=shown(title), icon=f":material/{icon}:", url_path=address, default=first
    )


def _to_overview() -> None:
    """Streamlit serves the first page at `/` only, so `/overview` leads there."""
    st.switch_page("pages/overview.py", query_params=st.query_params.to_dict())


def run() -> None:
    with speaking(languages.of_session()):
        _run()


def _run() -> None:
    # Without an icon of its own by now, the page would fetch the menu's from the web.
    st.set_page_config(page_icon="📈", layout="wide")
    menu = {shown(group): [_page(*entry) for entry in entries] for group, entries in _MENU.items()}
    menu[""].append(st.Page(_to_overview, url_path="overview", visibility="hidden"))
    join = st.Page(
        _HERE.parent / "join.py", title=tr("Contest"), url_path="join", visibility="hidden"
    )
    menu[""].append(join)
    # The address only hides the menu. Who is let in depends on the page that is run.
    at_join = str(st.context.url).rstrip("/").endswith("/join")
    page = st.navigation(menu, position="hidden" if at_join else "sidebar", expanded=True)
    st.set_page_config(page_title=f"{page.title} · Fiscast")
    if not at_join:  # with no sidebar, it would float over the page
        st.logo(str(_HERE / "logo.svg"), size="large")
    st.html(_HERE / "style.css")
    languages.switcher()
    try:
        with widgets.problems():
            if page.url_path == join.url_path:
                with st.container(key="door"):
                    _guest.set(gate.guest())
                page.run()
                return
            with st.container(key="door"):
                person = gate.visitor()
                owner = gate.browser_id()
            if person:
                session = Session.resume(person, owner, page.url_path)
                _session.set(session)
                with speaking(current().keeping(session.document.typed_names)):
                    projects.sidebar(session, person)
                    confirming.show(session)
                    page.run()
    except Exception:
        logging.getLogger("fiscast").exception("The page %s failed", page.title)
        st.error(
            tr(
                "Something went wrong on this page. Your project is safe. Try Undo, or another series; the details are in the window from which Fiscast was started."
            ),
            icon=":material/error:",
        )
    finally:
        _session.set(None)
        _guest.set(None)
        start_warming()


def serve(show: Callable[[Session], None]) -> None:
    """Show a page. On a cold server Streamlit runs a linked page without `app.py`; start it then."""
    session = _session.get()
    if session is None:
        run()
        return
    try:
        show(session)
    except FiscastError as error:
        widgets.problem(error)


def serve_guest(show: Callable[[str], None]) -> None:
    """Show the page that has no project and no sign-in. It is given the browser's token."""
    if browser := _guest.get():
        show(browser)
    else:
        run()
