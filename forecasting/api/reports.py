"""Write reports and other files."""

from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from forecasting.api.arguments import FilePath, language_of
from forecasting.api.inputs import Loaded, warn
from forecasting.core.errors import FiscastError
from forecasting.core.language import speaking
from forecasting.core.phrases import say
from forecasting.reporting.build import FORMATS, compose, render
from forecasting.views.briefing import Briefing

_MOST_YEARS = 20


def _revision(loaded: Loaded) -> str | None:
    project, number = loaded.exported or (None, None)
    if number is None:
        return None
    if project == loaded.project:
        return str(number)
    return say("{revision} with changes", revision=str(number))


def _is_same_file(one: Path, other: Path) -> bool:
    """The disk is asked, as on Windows and macOS `Data.xlsx` is `data.xlsx`."""
    try:
        return one.samefile(other)
    except OSError:
        return False


def write_whole(path: Path, content: bytes) -> None:
    """An earlier file stays whole if this one cannot be written."""
    draft = path.with_name(f".{path.name}.part")
    try:
        draft.write_bytes(content)
        draft.replace(path)
    except OSError as error:
        with suppress(OSError):
            draft.unlink()
        raise FiscastError(
            say(
                "“{path}” could not be written: {reason}. Close it if it is open, or choose another name.",
                path=path,
                reason=error.strerror,
            )
        ) from None


def write_report(
    loaded: Loaded,
    out: FilePath,
    sections: Sequence[str],
    years: int,
    scenario: str | None,
    for_year: int | None = None,
    language: str = "en",
) -> dict[str, str]:
    """Returns the series that could not be forecast, with the reasons."""
    path = Path(out)
    project = loaded.project
    kind = path.suffix.lower().removeprefix(".")
    if kind not in FORMATS:
        raise FiscastError(say("“{path}” must end in .docx, .pptx, .xlsx or .html.", path=path))
    if not path.parent.is_dir():
        raise FiscastError(
            say("There is no folder “{folder}”. Make it, or choose another.", folder=path.parent)
        )
    if any(_is_same_file(path, read) for read in loaded.paths):
        raise FiscastError(
            say("The report would overwrite its data, “{path}”. Choose another name.", path=path)
        )
    if not 1 <= years <= _MOST_YEARS:
        raise FiscastError(
            say(
                "A report looks 1 to {most} years ahead, not {given}.",
                most=_MOST_YEARS,
                given=str(years),
            )
        )
    briefing = Briefing.of(project, years, scenario, for_year)
    with speaking(language_of(language)):
        report = compose(briefing, _revision(loaded), sections)
    write_whole(path, render(report, briefing, kind))
    for name, reason in report.failed.items():
        warn(f"“{name}” has no forecast. {reason}")
    return report.failed
