"""A reading plan as a JSON file."""

import json
from pathlib import Path

from forecasting.core.errors import FiscastError, message_of
from forecasting.core.phrases import say
from forecasting.reading.grids.text_files import decode
from forecasting.reading.grids.upload import Upload
from forecasting.reading.options import Options


def with_plan(path: str | Path, given: Options) -> Options:
    """The options that were given overrule the plan's."""
    upload = Upload.at(path)
    try:
        stated = json.loads(decode(upload.content, upload.name, None)[0])
        plan = Options.of(**stated)
    except (ValueError, TypeError, RecursionError) as error:
        raise FiscastError(
            say(
                "“{file}” is not a reading plan. Save a new one (--save-plan). {reason}",
                file=upload.name,
                reason=message_of(error) if isinstance(error, FiscastError) else "",
            )
        ) from None
    own = {name: getattr(given, name) for name in given.model_dump(exclude_defaults=True)}
    return plan.but(**own | {"line": (*plan.line, *given.line)})


def save_plan(plan: Options, path: str | Path) -> None:
    try:
        Path(path).write_text(plan.model_dump_json(indent=1, exclude_defaults=True), "utf-8")
    except OSError as error:
        raise FiscastError(
            say(
                "“{file}” cannot be written: {reason}. Check the path.",
                file=str(path),
                reason=error.strerror or error,
            )
        ) from None
