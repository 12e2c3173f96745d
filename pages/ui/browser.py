"""The two things done with a script in the browser: keeping a cookie, and saving a file."""

import base64
import json
import re
import secrets

import streamlit as st


def _run(script: str, **values: object) -> None:
    given = json.dumps(values).replace("<", "\\u003c")
    with st.container(key=f"script-{secrets.token_hex(4)}"):
        st.html(f"<script>(given => {{{script}}})({given})</script>", unsafe_allow_javascript=True)


def cookie(name: str) -> str:
    """A token that this browser was given earlier, or nothing."""
    value = st.context.cookies.get(name, "")
    return value if isinstance(value, str) and re.fullmatch(r"[\w-]{20,64}", value) else ""


def keep_cookie(name: str, token: str, seconds: int) -> None:
    if cookie(name) != token:
        _run(
            'document.cookie = given.text + (location.protocol == "https:" ? "; Secure" : "")',
            text=f"{name}={token}; Max-Age={seconds}; Path=/; SameSite=Strict",
        )


def save_file(content: bytes, name: str) -> None:
    """Send a file through the signed-in connection, so that it never has an address of its own."""
    _run(
        """const bytes = Uint8Array.from(atob(given.content), letter => letter.charCodeAt(0));
        const href = URL.createObjectURL(new Blob([bytes], {type: "application/octet-stream"}));
        Object.assign(document.createElement("a"), {href, download: given.name}).click();""",
        content=base64.b64encode(content).decode(),
        name=name,
    )
