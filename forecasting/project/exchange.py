"""A project as one readable JSON file."""

import json
from typing import Any

from forecasting.core.errors import FiscastError
from forecasting.project.document import Project
from forecasting.reading.upload import Upload

FORMAT = "fiscast-project"
VERSION = 1


def _laid_out(value: Any) -> str:
    """JSON with one item a line, so that the file can be read and compared."""
    if isinstance(value, list) and value:
        items = ",\n".join(f"    {json.dumps(item, ensure_ascii=False)}" for item in value)
        return f"[\n{items}\n  ]"
    return json.dumps(value, ensure_ascii=False)


def export_project(project: Project) -> bytes:
    fields = {"format": FORMAT, "version": VERSION} | project.model_dump(mode="json")
    body = ",\n".join(f'  "{key}": {_laid_out(value)}' for key, value in fields.items())
    return f"{{\n{body}\n}}\n".encode()


def is_project(upload: Upload) -> bool:
    opening = upload.content[:64].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")
    return upload.name.lower().endswith(".json") or opening.startswith(b"{")


def open_document(fields: dict[str, Any], version: Any, place: str) -> Project:
    """Validate a document written in format `version`. Migrations from older formats go here."""
    if type(version) is not int or version < 1:
        raise FiscastError(f"{place} is damaged: it has no valid format version.")
    if version > VERSION:
        raise FiscastError(
            f"{place} was saved by a newer Fiscast (format {version}; this one reads up to "
            f"{VERSION}). Update Fiscast to open it."
        )
    try:
        return Project.of(**fields)
    except FiscastError as error:
        raise FiscastError(f"{place} is damaged and was not opened. {error}") from None


def import_project(upload: Upload) -> Project:
    place = f"“{upload.name}”"
    try:
        fields = json.loads(upload.content)
        json.dumps(fields, ensure_ascii=False).encode()  # refuses half characters
    except (ValueError, RecursionError) as error:
        where = f" at line {error.lineno}" if isinstance(error, json.JSONDecodeError) else ""
        raise FiscastError(f"{place} is damaged{where}. Export the project again.") from None
    if not isinstance(fields, dict) or fields.pop("format", None) != FORMAT:
        raise FiscastError(f"{place} is not a Fiscast project. Use a file exported from Fiscast.")
    return open_document(fields, fields.pop("version", None), place)
