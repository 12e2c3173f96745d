"""A file as it was handed in."""

import io
from dataclasses import dataclass, field
from pathlib import Path

from forecasting.core.errors import FiscastError
from forecasting.core.phrases import say
from forecasting.core.words import number

MOST_BYTES = 100 * 2**20  # the whole file is held in memory
MOST_ITEM_BYTES = 1024 * 2**20  # of line items and bulk downloads, little is kept as cells
SCRIPT_TABLE = "the table"  # the name of a pandas object
_HEAD = 2**16  # bytes that show whether a file is a text table


def check_size(name: str, size: int, limit: int = MOST_BYTES) -> None:
    if size > limit:
        raise FiscastError(
            say(
                "“{file}” is {size} MB; the limit is {limit} MB. Split it, or remove the sheets "
                "you do not need.",
                file=name,
                size=number(size / 2**20, 0),
                limit=limit // 2**20,
            )
        )


def _limit(head: bytes) -> int:
    """Only a text table of several columns, or an archive that may hold one, can be larger."""
    if head.startswith((b"PK\3\4", b"\x1f\x8b")):
        return MOST_ITEM_BYTES
    text = b"\0" not in head and b"\n" in head
    columns = max(map(head.count, (b",", b";", b"\t", b"|"))) > 2 * head.count(b"\n")
    return MOST_ITEM_BYTES if text and columns else MOST_BYTES


@dataclass(frozen=True)
class Upload:
    name: str
    content: bytes = field(repr=False)

    @property
    def is_pdf(self) -> bool:
        return self.content[:1024].lstrip(b"\xef\xbb\xbf \r\n\t").startswith(b"%PDF-")

    def __post_init__(self) -> None:
        check_size(self.name, len(self.content), _limit(self.content[:_HEAD]))

    @classmethod
    def at(cls, path: str | Path) -> "Upload":
        path = Path(path)
        try:
            with io.BufferedReader(io.FileIO(path), _HEAD) as file:
                limit = _limit(file.peek(_HEAD))
                check_size(path.name, path.stat().st_size, limit)
                return cls(path.name, file.read(limit + 1))
        except OSError as error:
            reason = error.strerror or error
            raise FiscastError(
                say(
                    "“{file}” cannot be opened: {reason}. Check the path.",
                    file=str(path),
                    reason=reason,
                )
            ) from None
