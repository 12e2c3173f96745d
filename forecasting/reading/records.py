"""Events and official forecasts from clean tables."""

from typing import TypeVar

from forecasting.core.errors import FiscastError
from forecasting.core.events import Event
from forecasting.core.official import OfficialForecast
from forecasting.core.records import Record
from forecasting.reading.figures import Options, table_of
from forecasting.reading.upload import Upload

R = TypeVar("R", bound=Record)


def _records(kind: type[R], upload: Upload, options: Options) -> tuple[R, ...]:
    found = []
    for number, row in enumerate(table_of(upload, options).to_dict("records"), 2):
        try:
            found.append(kind.of(**{k: v for k, v in row.items() if v and k in kind.model_fields}))
        except FiscastError as error:
            raise FiscastError(f"“{upload.name}”, row {number}: {error}") from None
    return tuple(found)


def read_events(upload: Upload, options: Options) -> tuple[Event, ...]:
    return _records(Event, upload, options)


def read_official(upload: Upload, options: Options) -> tuple[OfficialForecast, ...]:
    return _records(OfficialForecast, upload, options)
