"""The base of everything a user states: validated when made, and never changed in place."""

from typing import Annotated, Any, Self

from pydantic import BaseModel, ConfigDict, Field, StringConstraints, ValidationError

from forecasting.core.errors import FiscastError

Name = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1, max_length=1000)]
Amount = Annotated[float, Field(gt=-1e30, lt=1e30)]


class Record(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    @classmethod
    def of(cls, /, **fields: Any) -> Self:
        """Build the record, or raise a `FiscastError` that names the field at fault."""
        try:
            return cls(**fields)
        except ValidationError as error:
            raise FiscastError(explain(error)) from None

    def but(self, /, **changes: Any) -> Self:
        """A validated copy with some fields changed."""
        return self.of(**{name: getattr(self, name) for name in type(self).model_fields} | changes)


def explain(error: ValidationError) -> str:
    """The first fault that pydantic found, as one sentence."""
    fault = error.errors()[0]
    if fault["type"] == "value_error":
        return str(fault["ctx"]["error"])
    place = " › ".join(str(part + 1 if isinstance(part, int) else part) for part in fault["loc"])
    if fault["type"] == "missing":
        return f"“{place}” is missing. Fill it in."
    message = fault["msg"].replace("Input should", "it should")
    return f"“{place}” is not valid: {message[0].lower()}{message[1:]}."
