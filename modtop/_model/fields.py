"""The types of the model's fields, with the limits that reading a document enforces."""

import re
from typing import Annotated, Any

from pydantic import BeforeValidator, Field
from pydantic_core import PydanticCustomError

from modtop._model.clock import CLOCK_PATTERN


def _time(value: Any) -> Any:
    is_clock = isinstance(value, str) and (value == "24:00" or re.fullmatch(CLOCK_PATTERN, value))
    if not is_clock and not (isinstance(value, int | float) and not isinstance(value, bool) and abs(value) <= 1e9):
        raise PydanticCustomError("string_pattern_mismatch", "not a time")
    return value


Id = Annotated[str, Field(min_length=1)]
# A limit on the length also makes pydantic refuse half a surrogate pair, which no export could write.
Text = Annotated[str, Field(max_length=2**31), BeforeValidator(lambda value: "" if value is None else value)]
Amount = Annotated[float, Field(ge=0, le=1e9, allow_inf_nan=False, strict=True)]
Count = Annotated[int, Field(ge=0, le=10**9)]
Latitude = Annotated[float, Field(ge=-90, le=90, allow_inf_nan=False, strict=True)]
Longitude = Annotated[float, Field(ge=-180, le=180, allow_inf_nan=False, strict=True)]
Clock = Annotated[str, Field(pattern=CLOCK_PATTERN)]
Time = Annotated[str | float, BeforeValidator(_time)]  # "HH:MM", or minutes after the midnight before the shift
Spread = Annotated[float, Field(ge=0, le=2, allow_inf_nan=False, strict=True)]
Chance = Annotated[float, Field(ge=0, le=0.999, allow_inf_nan=False, strict=True)]
Minute = Annotated[float, Field(ge=-1e9, le=1e9, allow_inf_nan=False, strict=True)]  # after that midnight
