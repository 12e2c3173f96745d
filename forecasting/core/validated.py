"""The base of everything a user states: validated when made, and never changed in place."""

import re
from collections.abc import Mapping
from typing import Annotated, Any, Self

from pydantic import BaseModel, ConfigDict, Field, StringConstraints, ValidationError

from forecasting.core.errors import FiscastError, message_of
from forecasting.core.phrases import say, template
from forecasting.core.words import alternatives, short_number

Name = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1, max_length=1000)]
Amount = Annotated[float, Field(gt=-1e30, lt=1e30)]

# By pydantic's type of error. `limit` is the one value that it gives with each.
_FAULTS = {
    "missing": template("“{place}” is missing. Fill it in."),
    "string_too_short": template("“{place}” is missing. Fill it in."),
    "string_too_long": template(
        "“{place}” is not valid: it should have at most {limit} characters."
    ),
    "greater_than": template("“{place}” is not valid: it should be greater than {limit}."),
    "greater_than_equal": template(
        "“{place}” is not valid: it should be greater than or equal to {limit}."
    ),
    "less_than": template("“{place}” is not valid: it should be less than {limit}."),
    "less_than_equal": template(
        "“{place}” is not valid: it should be less than or equal to {limit}."
    ),
    "literal_error": template("“{place}” is not valid: it should be {limit}."),
    "finite_number": template("“{place}” is not valid: it should be a finite number."),
    "extra_forbidden": template("“{place}” is not known here. Leave it out."),
    **dict.fromkeys(
        ("int_parsing", "int_from_float", "int_type"),
        template("“{place}” is not valid: it should be a whole number."),
    ),
    **dict.fromkeys(
        ("float_parsing", "float_type"),
        template("“{place}” is not valid: it should be a number."),
    ),
}
# By the name of the record's class.
_UNNAMED = {
    "Document": template("The project has no name. Give it one."),
    "Line": template("A line has no name. Give it one."),
    "Group": template("The group has no name. Give it one."),
    "Scenario": template("The scenario has no name. Give it one."),
    "Round": template("The round has no name. Give it one, such as “March forecast”."),
    "Assumption": template("An assumption has no name. Give it one."),
    "Provision": template("A provision of the law has no name. Give it one."),
}
_BLANK = ("missing", "string_too_short")
_OTHER_FAULT = template("“{place}” is not valid: {limit}.")


class Record(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    @classmethod
    def of(cls, /, **fields: Any) -> Self:
        """Build the record, or raise a `FiscastError` that names the field at fault."""
        try:
            return cls(**fields)
        except ValidationError as error:
            raise FiscastError(explain(error, cls)) from None

    def but(self, /, **changes: Any) -> Self:
        """A validated copy with some fields changed."""
        return self.of(**{name: getattr(self, name) for name in type(self).model_fields} | changes)


def explain(error: ValidationError, kind: type[BaseModel] = BaseModel) -> str:
    """The first fault that pydantic found, as one sentence."""
    fault = error.errors()[0]
    if fault["type"] == "value_error":
        cause = fault["ctx"]["error"]
        return message_of(cause)
    place = " › ".join(str(part + 1 if isinstance(part, int) else part) for part in fault["loc"])
    if fault["type"] in _BLANK:
        if place == "name" and error.title in _UNNAMED:
            return say(_UNNAMED[error.title])
        if field := kind.model_fields.get(place):
            place = field.title or place  # as its form labels it
    if fault["type"] not in _FAULTS:
        message = fault["msg"].replace("Input should", "it should")
        return say(_OTHER_FAULT, place=place, limit=message[0].lower() + message[1:])
    limit = next(iter(fault.get("ctx", {}).values()), "")
    if isinstance(limit, str):
        limit = alternatives(re.findall(r"'[^']*'|\d+", limit))
    else:
        limit = short_number(limit)
    return say(_FAULTS[fault["type"]], place=place, limit=limit)


def labelled(labels: Mapping[str, str]) -> dict[str, Any]:
    """For a field's `json_schema_extra`: the phrase that a form shows for each option."""
    return {"labels": dict(labels)}
