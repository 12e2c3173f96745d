"""Signing in. The shell asks `visitor` before it opens a project or runs a page."""

import getpass
import hashlib
import secrets
from collections.abc import Callable
from contextlib import suppress

import streamlit as st

from forecasting.api.dashboard import server
from forecasting.api.dashboard.workspace import owning
from forecasting.core.errors import FiscastError
from forecasting.core.language import current
from forecasting.core.phrases import tr
from forecasting.storage.access import SIGNED_IN_FOR, Person, is_exposed, passcodes
from pages.ui import browser, languages, widgets

KEPT = ("pass", "browser", "author", languages.KEY)  # what outlasts a change of project
_BROWSER = "fiscast-browser"  # the whole name in release 1


def _own_name() -> str:
    with suppress(OSError, KeyError, ImportError):
        return getpass.getuser()
    return ""


def _sign_in() -> None:
    st.title(tr("Sign in"), anchor=False)
    with st.form("sign-in", width=420), widgets.problems():
        name = st.text_input(tr("Your name"), max_chars=60)
        guess = st.text_input(tr("Passcode"), type="password", autocomplete="current-password")
        if st.form_submit_button(tr("Sign in"), type="primary"):
            st.session_state["pass"] = server.door.enter(name, guess, st.context.ip_address)
            st.rerun()


def _own_cookie(name: str) -> str:
    """A browser sends a host's cookies to all its ports and paths, so each server names its own."""
    options = [st.get_option(f"server.{key}") for key in ("port", "baseUrlPath")]
    place = f"{st.context.headers.get('Host')} {options}"
    return f"{name}-{hashlib.sha256(place.encode()).hexdigest()[:8]}"


def _known_browser() -> str:
    """A cookie from release 1 or from another port is taken over if it has projects here."""
    own = browser.cookie(_own_cookie(_BROWSER))
    tokens = [token for token in (own, *browser.cookies_like(_BROWSER)) if token]
    try:
        return owning(tokens) or own
    except FiscastError:
        return tokens[0]


def browser_id() -> str:
    """The token that marks this browser as the owner of its private copies of demos."""
    if "browser" not in st.session_state:
        st.session_state["browser"] = _known_browser() or secrets.token_urlsafe(24)
    token = str(st.session_state["browser"])
    browser.keep_cookie(_own_cookie(_BROWSER), token, browser.YEAR)
    return token


def client() -> str | None:
    address = st.context.ip_address
    return address if isinstance(address, str) else None


def _must_sign_in() -> bool:
    """Raises if the request came from beyond this machine and no passcode is set."""
    exposed = is_exposed(st.get_option("server.address"), client(), st.context.headers)
    return bool(passcodes(exposed))


def guest() -> str:
    """The browser id of a guest, who need not sign in. An exposed server still needs a passcode."""
    _must_sign_in()
    return browser_id()


def visitor() -> Person | None:
    """The person using this session, or None while the sign-in form is shown."""
    state = st.session_state
    if not _must_sign_in():
        return Person(state.setdefault("author", _own_name()), "editor")
    token = state.setdefault("pass", browser.cookie(_own_cookie("fiscast-pass")))
    if person := server.door.person(token):
        browser.keep_cookie(_own_cookie("fiscast-pass"), token, SIGNED_IN_FOR)
    else:
        _sign_in()
    return person


def sign_in_check() -> Callable[[], bool]:
    """Whether this sign-in still holds, for dialogs, fragments and callbacks, which skip `visitor`."""
    if not _must_sign_in():
        return lambda: True
    token = st.session_state["pass"]
    return lambda: server.door.person(token) is not None


def sign_out_button(person: Person) -> None:
    about = widgets.plain(
        tr("Signed in as {name}, viewer", name=person.name)
        if person.role == "viewer"
        else tr("Signed in as {name}, editor", name=person.name)
    )
    if widgets.guarded() and st.button(tr("Sign out"), type="tertiary", help=about):
        server.door.leave(st.session_state["pass"])
        st.session_state.clear()
        st.session_state[languages.KEY] = current()
        st.rerun()
