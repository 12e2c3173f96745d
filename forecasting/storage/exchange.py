"""A project as one readable JSON file."""

import hashlib
import json
from typing import Any

from forecasting.core.errors import FiscastError
from forecasting.core.phrases import say
from forecasting.project.document import Document
from forecasting.project.lines import WITHOUT_SOURCES
from forecasting.reading.grids.sdmx import is_sdmx
from forecasting.reading.grids.text_files import decode
from forecasting.reading.grids.upload import Upload
from forecasting.storage.file_limits import check_limits
from forecasting.storage.migrations import STEPS

FORMAT = "fiscast-project"
VERSION = 3


def _laid_out(value: Any) -> str:
    """JSON with one item a line, so that the file can be read and compared."""
    if isinstance(value, list) and value:
        items = ",\n".join(f"    {json.dumps(item, ensure_ascii=False)}" for item in value)
        return f"[\n{items}\n  ]"
    return json.dumps(value, ensure_ascii=False)


def fingerprint(project: Document) -> str:
    """Tells apart projects whose revision numbers are the same, such as copies."""
    fields = project.model_dump(mode="json", exclude_defaults=True, exclude=WITHOUT_SOURCES)
    text = json.dumps(fields, sort_keys=True)
    return hashlib.sha256(text.encode()).hexdigest()[:8]


def export_project(project: Document, revision: int | None = None) -> bytes:
    fields = {"format": FORMAT, "version": VERSION, "revision": revision}
    fields |= project.model_dump(mode="json")
    body = ",\n".join(f'  "{key}": {_laid_out(value)}' for key, value in fields.items())
    return f"{{\n{body}\n}}\n".encode()


def is_project(upload: Upload) -> bool:
    opening = upload.content[:64].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")
    is_json = upload.name.lower().endswith(".json") or opening.startswith(b"{")
    return is_json and not is_sdmx(upload.content)


def open_document(fields: dict[str, Any], version: Any, name: str) -> Document:
    """Validate a document written in format `version`. An older one is migrated first."""
    if type(version) is not int or version < 1:
        raise FiscastError(say("“{name}” is damaged: it has no valid format version.", name=name))
    if version > VERSION:
        raise FiscastError(
            say(
                "“{name}” was saved by a newer Fiscast (format {version}; this one reads up to "
                "{newest}). Update Fiscast to open it.",
                name=name,
                version=str(version),
                newest=VERSION,
            )
        )
    try:
        return Document.of(**_migrated(fields, version))
    except FiscastError as error:
        said = say("“{name}” is damaged and was not opened. {reason}", name=name, reason=error)
        raise FiscastError(said) from None


def _migrated(fields: dict[str, Any], version: int) -> dict[str, Any]:
    """Fields too damaged to migrate are left as they are, so that validation names the fault."""
    try:
        for older in range(version, VERSION):
            fields = STEPS[older](fields)
    except (AttributeError, LookupError, TypeError, ValueError):
        return {name: value for name, value in fields.items() if name in Document.model_fields}
    return fields


def _unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """Of two entries with one name, JSON would silently keep the last."""
    if len(fields := dict(pairs)) < len(pairs):
        raise ValueError("repeated key")
    return fields


def _check_flags(given: Any, read: Any, place: str) -> None:
    """Validation would take `true` for the amount 1."""
    if isinstance(given, bool) and not isinstance(read, bool):
        raise FiscastError(
            say(
                "{place} must be a number, not “{value}”. Correct it.",
                place=place,
                value=json.dumps(given),
            )
        )
    if isinstance(given, dict) and isinstance(read, dict):
        for key in (key for key in given if key in read):
            _check_flags(given[key], read[key], f"{place} › {key}")
    elif isinstance(given, list) and isinstance(read, list):
        for number, pair in enumerate(zip(given, read, strict=False), 1):
            if isinstance(pair[0], bool | dict | list):
                _check_flags(*pair, f"{place} › {number}")


def import_project(upload: Upload) -> Document:
    return import_revision(upload)[0]


def import_revision(upload: Upload) -> tuple[Document, int | None]:
    """The project, and the number of the revision that was exported."""
    name = upload.name
    try:
        fields = json.loads(decode(upload.content, upload.name, None)[0], object_pairs_hook=_unique)
        json.dumps(fields, ensure_ascii=False).encode()  # refuses half characters
    except (ValueError, RecursionError) as error:
        said = say("“{name}” is damaged. Export the project again.", name=name)
        if isinstance(error, json.JSONDecodeError):
            said = say(
                "“{name}” is damaged at line {line}. Export the project again.",
                name=name,
                line=str(error.lineno),
            )
        raise FiscastError(said) from None
    if not isinstance(fields, dict) or fields.pop("format", None) != FORMAT:
        raise FiscastError(
            say("“{name}” is not a Fiscast project. Use a file exported from Fiscast.", name=name)
        )
    version = fields.pop("version", None)
    revision = fields.pop("revision", None)
    check_limits(fields, version, name)
    project = open_document(fields, version, name)
    _check_flags(_migrated(fields, version), project.model_dump(mode="json"), f"“{name}”")
    return project, revision if type(revision) is int else None
