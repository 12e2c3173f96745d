"""A file as it was handed in."""

from dataclasses import dataclass, field
from pathlib import Path

from forecasting.core.errors import FiscastError

MOST_BYTES = 100 * 2**20  # the whole file is held in memory


def _check_size(name: str, size: int) -> None:
    if size > MOST_BYTES:
        raise FiscastError(
            f"“{name}” is {size / 2**20:,.0f} MB; the limit is {MOST_BYTES // 2**20} MB. "
            "Split it, or remove the sheets you do not need."
        )


@dataclass(frozen=True)
class Upload:
    name: str
    content: bytes = field(repr=False)

    def __post_init__(self) -> None:
        _check_size(self.name, len(self.content))

    @classmethod
    def at(cls, path: str | Path) -> "Upload":
        path = Path(path)
        try:
            _check_size(path.name, path.stat().st_size)
            with path.open("rb") as file:
                return cls(path.name, file.read(MOST_BYTES + 1))
        except OSError as error:
            reason = error.strerror or error
            raise FiscastError(f"“{path}” cannot be opened: {reason}. Check the path.") from None
