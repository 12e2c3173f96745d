"""Read events and official forecasts for a project, in its units and as it last read their source."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from statistics import median
from typing import Generic, TypeVar

from forecasting.api.later_files import note_on
from forecasting.core.amounts import unit_name
from forecasting.core.errors import FiscastError
from forecasting.core.events import Event
from forecasting.core.official import OfficialForecast
from forecasting.core.periods import Calendar, month_name
from forecasting.core.phrases import say
from forecasting.core.units import comparable, conversion
from forecasting.model.tags import checked
from forecasting.project import edits
from forecasting.project.document import Document
from forecasting.project.sources import FileContent, Layouts, source_of, sources_like
from forecasting.project.tree import RESERVED
from forecasting.reading.grids.upload import Upload
from forecasting.reading.meaning.event_files import names_in_events, read_events
from forecasting.reading.meaning.official_files import read_official
from forecasting.reading.meaning.unmatched import unmatched
from forecasting.reading.options import Options

_OTHER_SCALE = 100  # no forecast is so far out, and scales are a thousand apart
_MOST_NAMED = 5


T = TypeVar("T")


@dataclass(frozen=True)
class Read(Generic[T]):
    rows: tuple[T, ...]
    notes: list[str]
    project: Document  # without the rows, but remembering how they were read


def _as_before(
    project: Document, upload: Upload, stated: Options, subject: FileContent
) -> tuple[Options, list[str], Document]:
    """The options with those of the source's last file, a note of these, and the project
    remembering them. A unit is not kept, as lists of any origin share their headings."""
    layouts = Layouts(upload)
    known = next(iter(sources_like(project.sources, layouts, subject)), None)
    given = stated.model_dump(exclude_defaults=True)
    lasting = known.options_for(layouts).model_dump(exclude_defaults=True) if known else {}
    recalled = {name: value for name, value in lasting.items() if name not in given}
    options = stated.but(**recalled)
    source = source_of(layouts, options.but(unit=None), project.fiscal_start, subject)
    others = [each for each in project.sources if each != known]
    remembering = project.but(sources=(*others, source)) if source else project
    return options, [note_on(recalled)] if recalled else [], remembering


def _names_in(
    project: Document, upload: Upload, options: Options, subject: FileContent
) -> list[str]:
    """The file's names that are not the project's present ones."""
    if subject == "events":
        names = names_in_events(upload, options, project.calendars)
    else:
        names = [row.series for row in read_official(upload, options, project.calendars, [])]
    known = {"", *project.calendars, *RESERVED}
    return [name for name in dict.fromkeys(names) if name not in known]


def unknown_names(
    project: Document, upload: Upload, options: Options, subject: FileContent
) -> list[str]:
    """The file's names that no line has or has had, for the user to match."""
    if not project.lines:
        return []
    options = _as_before(project, upload, options, subject)[0]
    names = _names_in(project, upload, options, subject)
    return [name for name in names if name not in project.current_names]


def _lines_meant(
    project: Document,
    upload: Upload,
    options: Options,
    subject: FileContent,
    matches: Mapping[str, str] | None,
) -> tuple[dict[str, str], list[str]]:
    """The line for each former or matched name in the file, and notes on the former names."""
    lines = project.current_names | dict(matches or {})
    names = _names_in(project, upload, options, subject) if lines else []
    meant = {name: lines[name] for name in names if lines.get(name) in project.calendars}
    return meant, [
        say("“{old}” is now called “{new}”, so its rows go to that line.", old=old, new=new)
        for old, new in meant.items()
        if old in project.current_names
    ]


def _calendars(project: Document, meant: Mapping[str, str]) -> dict[str, Calendar]:
    return {**project.calendars, **{name: project.calendars[line] for name, line in meant.items()}}


def events_in(
    project: Document, upload: Upload, options: Options, matches: Mapping[str, str] | None = None
) -> Read[Event]:
    """`matches` has the line for names that the project does not know."""
    options, notes, remembering = _as_before(project, upload, options, "events")
    meant, renamed = _lines_meant(project, upload, options, "events", matches)
    notes += renamed
    calendars = _calendars(project, meant)
    units = {name: project.ledger.unit(meant.get(name, name)) for name in calendars}
    events = tuple(
        event.but(
            series=meant.get(event.series, event.series),
            other=event.other and meant.get(event.other, event.other),
        )
        for event in read_events(upload, options, calendars, notes, units)
    )
    return Read(events, [*notes, *_on_year_start(project, options)], remembering)


def _on_year_start(project: Document, options: Options) -> list[str]:
    if not project.lines or options.fiscal_start in (None, project.fiscal_start):
        return []
    return [
        say(
            "The project's years start in {month}, and a year in this "
            "file is taken to be one of them. Give months or quarters if its years are others.",
            month=month_name(project.fiscal_start),
        )
    ]


def _on_scale(project: Document, rows: Iterable[OfficialForecast]) -> list[str]:
    """Forecasts that seem to be in another scale than the outturns."""
    sizes: dict[str, list[float]] = {}
    for row in rows:
        if row.value and row.series in project.calendars:
            per_year = row.target(project.fiscal_start)[0].per_year
            sizes.setdefault(row.series, []).append(abs(row.value) * per_year)
    odd = []
    for name, yearly in sizes.items():
        series = project.series(name)
        past = [abs(v) * series.calendar.per_year for v in series.figures.values() if v]
        if past and series.nature == "flow":
            usual = median(yearly)
            odd += [name] * (usual > _OTHER_SCALE * max(past) or usual * _OTHER_SCALE < min(past))
    if not odd:
        return []
    names = [say("“{name}”", name=name) for name in odd[:_MOST_NAMED]]
    return [
        say(
            "The forecasts of {names} are over {factor} times "
            "larger or smaller than any outturn. If they are in another unit, say which (--unit).",
            names=names,
            factor=_OTHER_SCALE,
        )
    ]


def tagged(project: Document, events: Sequence[Event]) -> Document:
    """The project with the events, unless they would stop a series from being forecast."""
    return checked(edits.with_events(project, events), events)


def _on_their_lines(
    rows: Iterable[OfficialForecast], meant: Mapping[str, str]
) -> Iterable[OfficialForecast]:
    written: dict[object, str] = {}
    for row in rows:
        moved = row.but(series=meant[row.series]) if row.series in meant else row
        if written.setdefault(moved.key, row.series) != row.series:
            raise FiscastError(
                say(
                    "“{first}” and “{second}” are both forecasts of “{name}” for {period}. Keep one.",
                    first=written[moved.key],
                    second=row.series,
                    name=moved.series,
                    period=row.period,
                )
            )
        yield moved


def official_in(
    project: Document, file: Upload, options: Options, matches: Mapping[str, str] | None = None
) -> Read[OfficialForecast]:
    """`matches` has the line for names that the project does not know."""
    options, notes, remembering = _as_before(project, file, options, "official")
    meant, renamed = _lines_meant(project, file, options, "official", matches)
    notes += renamed
    read = read_official(file, options, _calendars(project, meant), notes)
    rows = tuple(_on_their_lines(read, meant))
    known = {*project.names, *project.calendars, *RESERVED}
    if project.lines and (strays := unmatched((row.series for row in rows), known)):
        if not any(row.series in known for row in rows):
            raise FiscastError(
                say(
                    "No forecast in “{file}” matches a line of the project: {names}. "
                    "Name the series as the project does, or fill in the template.",
                    file=file.name,
                    names=strays,
                )
            )
        notes.append(
            say(
                "These forecasts in “{file}” match no line, and are not used until they are "
                "renamed: {names}.",
                file=file.name,
                names=strays,
            )
        )
    turned = {
        say(
            "“{file}”: amounts in {old_unit} were turned into {new_unit}.",
            file=file.name,
            old_unit=unit_name(row.unit),
            new_unit=unit_name(unit),
        ): None
        for row in rows
        if row.series in project.calendars
        and comparable(row.unit, unit := project.ledger.unit(row.series))
        and conversion(row.unit, unit) != 1
    }
    ledger = project.ledger
    rows = tuple(r.in_unit(ledger.unit(r.series)) if ledger.knows(r.series) else r for r in rows)
    notes += [*turned, *_on_scale(project, rows), *_on_year_start(project, options)]
    return Read(rows, notes, remembering)
