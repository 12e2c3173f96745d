"""What is done with a script in the browser: keeping a cookie, saving a file, copying, and keys."""

import base64
import html
import json
import re
import secrets

import streamlit as st

from forecasting.core.phrases import tr
from forecasting.core.words import shown

YEAR = 365 * 24 * 3600
_TOKEN = r"[\w-]{20,64}"

# The copy event works without HTTPS. Numbers take the reader's decimal mark, as Excel expects.
_COPY = r"""<script>
window.copiesCells ??= !document.addEventListener("click", ({target}) => {
    const button = target.closest?.("button[data-cells]");
    if (!button) return;
    const mark = (1.5).toLocaleString().includes(",") ? "," : ".";
    const cell = value => typeof value == "number" ? String(value).replace(".", mark)
        : /["\t\r\n]/.test(value) ? `"${value.replaceAll('"', '""')}"` : value;
    const box = document.createElement("textarea");
    box.value = JSON.parse(button.dataset.cells).map(row => row.map(cell).join("\t")).join("\n");
    box.style = "position: fixed; opacity: 0";
    document.body.append(box);
    box.select();
    button.textContent = document.execCommand("copy") ? button.dataset.done : button.dataset.failed;
    box.remove();
    button.focus();
    setTimeout(() => { button.textContent = button.dataset.label; }, 2000);
});
</script>"""


def _run(script: str, **values: object) -> None:
    given = json.dumps(values).replace("<", "\\u003c")
    with st.container(key=f"script-{secrets.token_hex(4)}"):
        st.html(f"<script>(given => {{{script}}})({given})</script>", unsafe_allow_javascript=True)


def cookie(name: str, form: str = _TOKEN) -> str:
    """A token that this browser was given earlier, or nothing."""
    value = st.context.cookies.get(name, "")
    return value if isinstance(value, str) and re.fullmatch(form, value) else ""


def cookies_like(prefix: str) -> list[str]:
    names = sorted(name for name in st.context.cookies if name.startswith(prefix))
    return [token for name in names if (token := cookie(name))]


def keep_cookie(name: str, token: str, seconds: int, form: str = _TOKEN) -> None:
    if cookie(name, form) != token:
        _run(
            'document.cookie = given.text + (location.protocol == "https:" ? "; Secure" : "")',
            text=f"{name}={token}; Max-Age={seconds}; Path=/; SameSite=Strict",
        )


def declare_language(tag: str) -> None:
    """For screen readers, and so that the browser does not offer to translate the page."""
    _run("document.documentElement.lang = given.tag", tag=tag)


def turn_by_keys(back: str, forward: str) -> None:
    """A clicker's keys press the buttons with these keys, unless a list or a menu is open."""
    _run(
        """window.turnsByKeys ??= !window.addEventListener("keydown", event => {
            const key = given.keys[event.key];
            const button = key && document.querySelector(`.st-key-${key} button`);
            if (!button || event.altKey || event.ctrlKey || event.metaKey) return;
            if (event.target.closest?.('[aria-expanded="true"], [role="dialog"]')) return;
            event.preventDefault();
            event.stopImmediatePropagation();
            document.activeElement?.blur();
            button.click();
        }, true);""",
        keys=dict.fromkeys(("ArrowLeft", "PageUp"), back)
        | dict.fromkeys(("ArrowRight", "PageDown", " "), forward),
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


def copy_button(label: str, cells: list[list[str | float]]) -> None:
    data = html.escape(json.dumps(cells).replace("<", "\\u003c").replace(">", "\\u003e"))
    label, done, failed = map(html.escape, (shown(label), tr("Copied"), tr("Not copied")))
    said = f'data-label="{label}" data-done="{done}" data-failed="{failed}"'
    button = f'<button class="copy" data-cells="{data}" {said}>{label}</button>'
    st.html(button + _COPY, width="content", unsafe_allow_javascript=True)
