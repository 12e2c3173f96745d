"""The gettext catalogues. They are compiled in memory, so a corrected `.po` file needs no build."""

import logging
import os
import re
from functools import cache
from gettext import GNUTranslations, NullTranslations
from io import BytesIO
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from babel.messages.catalog import Message

OWN_FOLDER = Path(__file__).parents[1] / "locale"
FILE = Path("LC_MESSAGES/fiscast.po")
PLACEHOLDER = re.compile(r"\{(\w+)\}")
_log = logging.getLogger("fiscast")


def _folders() -> list[Path]:
    """The folders that hold catalogues. A translator's own comes first."""
    given = os.environ.get("FISCAST_LOCALES")
    return [Path(given), OWN_FOLDER] if given else [OWN_FOLDER]


def catalogue_names() -> list[str]:
    """The names of the available catalogues, such as `fr` and `pt_PT`."""
    found = (file.parts[-3] for folder in _folders() for file in folder.glob(f"*/{FILE}"))
    return sorted(set(found))


def forms(text: str | tuple[str, ...] | list[str] | None) -> list[str]:
    """The singular and any plurals."""
    return [text or ""] if isinstance(text, str | None) else list(text)


def mismatched(message: "Message") -> set[str]:
    """The placeholders that a translation lacks or invents. Only the last plural must show `count`."""
    wanted = set(PLACEHOLDER.findall(forms(message.id)[-1]))
    *others, last = (set(PLACEHOLDER.findall(form)) for form in forms(message.string))
    wrong = wanted ^ last
    for form in others:
        wrong |= (wanted ^ form) - {"count"}
    return wrong


@cache
def _compiled(file: Path) -> bytes:
    """Compile a catalogue, without entries that are incomplete or have wrong placeholders."""
    from babel.messages.mofile import write_mo
    from babel.messages.pofile import read_po

    with file.open("rb") as source:
        catalogue = read_po(source, ignore_obsolete=True)
    for message in list(catalogue):
        if message.id and (not all(forms(message.string)) or mismatched(message)):
            catalogue.delete(message.id, message.context)
    compiled = BytesIO()
    write_mo(compiled, catalogue)
    return compiled.getvalue()


def translations(name: str) -> NullTranslations:
    """The catalogue with its fallbacks: `pt_PT` falls back on `pt`, and that on English."""
    chain = NullTranslations()
    for each in dict.fromkeys((name, name.partition("_")[0])):
        for file in (folder / each / FILE for folder in _folders()):
            try:
                if file.is_file():
                    chain.add_fallback(GNUTranslations(BytesIO(_compiled(file))))
            except (OSError, ValueError, LookupError) as error:
                _log.warning("%s is not used. Save it as a UTF-8 .po file. (%s)", file, error)
    return chain
