"""Each person's language: the one chosen, else the address's, the one chosen before, the browser's."""

import re
from collections.abc import Iterator

import streamlit as st
from streamlit.runtime.scriptrunner import get_script_run_ctx

from forecasting.core.language import ENGLISH, Language, current, language_for, language_names
from forecasting.core.phrases import tr
from pages.ui import browser

KEY = "language"
_COOKIE = "fiscast-language"
_TAG = r"[A-Za-z]{2,3}(?:[-_][A-Za-z0-9]{2,8}){0,2}"


def _browser_tags() -> Iterator[str]:
    for given in (st.context.locale, st.context.headers.get("Accept-Language")):
        if isinstance(given, str):
            yield from re.findall(_TAG, given[:200])


def _in_own_region(name: str) -> Language:
    """The language in the browser's region: Mexico has a decimal point, Argentina a comma."""
    spoken = filter(None, map(language_for, _browser_tags()))
    return next((each for each in spoken if each.name == name), language_for(name) or ENGLISH)


def of_session() -> Language:
    if get_script_run_ctx(suppress_warning=True) is None:
        return ENGLISH
    if KEY not in st.session_state:
        asked = (st.query_params.get(KEY, ""), browser.cookie(_COOKIE, _TAG), *_browser_tags())
        tags = (tag for tag in asked if re.fullmatch(_TAG, tag))
        first = next(filter(None, map(language_for, tags)), ENGLISH)
        st.session_state[KEY] = _in_own_region(first.name)
    language: Language = st.session_state[KEY]
    return language


def _title(name: str) -> str:
    """A language's name in that language, so that anybody can find their own."""
    locale = (language_for(name) or ENGLISH).locale
    has_variants = any(other.startswith(f"{name}_") for other in language_names())
    if has_variants or "_" in name:
        title = locale.parse(
            f"{locale.language}_{locale.territory or _usual_place(name)}"
        ).display_name
    else:
        title = locale.language_name
    return str(title)[:1].upper() + str(title)[1:]


def _usual_place(name: str) -> str:
    from babel.core import get_global

    return str(get_global("likely_subtags")[name].rpartition("_")[2])


def chooser(label: str, key: str) -> Language:
    """Ask for the language of a download. The default is the screen's."""
    names, own = language_names(), current().name
    return _in_own_region(st.selectbox(label, names, names.index(own), _title, key=f"{key}:{own}"))


def _send_choices_again() -> None:
    """A list in the browser holds its choice by the label, which is about to change.

    Setting a value makes Streamlit send the new label. Buttons, files and tables cannot be set.
    """
    for key, value in st.session_state.to_dict().items():
        if isinstance(value, str | int | float | list) and not isinstance(value, bool):
            st.session_state[key] = value


def _switch() -> None:
    _send_choices_again()
    state = st.session_state
    state.update({KEY: _in_own_region(state["language-box"]), "language-chosen": True})
    st.query_params.pop(KEY, None)


def switcher() -> None:
    language = current()
    st.session_state["language-box"] = language.name
    title = _title(language.name)
    if language != ENGLISH:
        title = tr("{language} · machine translation", language=title)
    with st.container(key="language-corner"):
        with st.popover(title, icon=":material/language:", type="tertiary"):
            st.radio(
                tr("Language"),
                language_names(),
                format_func=_title,
                key="language-box",
                on_change=_switch,
            )
            st.caption(
                tr(
                    "All but English are machine translations, which no native speaker has reviewed."
                )
            )
            st.caption(
                tr(
                    "Streamlit, which draws these pages, keeps some words in English: in the box for "
                    "uploads, the menus and toolbars of tables and charts, the ⋮ menu, hints in lists and "
                    "fields, and connection errors."
                )
            )
        chosen = st.session_state.get("language-chosen") or KEY in st.query_params
        if chosen:
            browser.keep_cookie(_COOKIE, language.name, browser.YEAR, _TAG)
        if chosen or language != ENGLISH:
            browser.declare_language(language.tag)
