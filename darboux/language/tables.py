"""What the tables of a campaign file are made of."""

import datetime
from typing import Annotated

from pydantic import BaseModel, BeforeValidator, ConfigDict


def as_list(value: object) -> object:
    return value if isinstance(value, list) else [value]


def _as_text(value: object) -> object:
    return (
        str(value)
        if isinstance(value, datetime.time | int | float) and not isinstance(value, bool)
        else value
    )


Lines = Annotated[list[str], BeforeValidator(as_list)]
Text = Annotated[str, BeforeValidator(_as_text)]


class Table(BaseModel):
    model_config = ConfigDict(extra="forbid", strict=True, defer_build=True)
