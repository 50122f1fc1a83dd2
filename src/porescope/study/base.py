"""What every section of the study file shares."""

import os
from collections.abc import Iterator, Mapping
from typing import Any

from pydantic import BaseModel, ConfigDict, GetCoreSchemaHandler
from pydantic_core import CoreSchema, core_schema


class Section(BaseModel):
    """Settings that refuse unknown keys. Each attribute's docstring becomes its entry in the manual."""

    model_config = ConfigDict(
        extra="forbid",
        frozen=True,
        use_attribute_docstrings=True,
        coerce_numbers_to_str=True,
        allow_inf_nan=False,
        populate_by_name=True,
        defer_build=True,
    )


class InputFile(str):
    """The path of one of the user's files, relative to the study file. Its content decides what is rerun."""

    @classmethod
    def __get_pydantic_core_schema__(cls, source: Any, handler: GetCoreSchemaHandler) -> CoreSchema:
        text = core_schema.str_schema(min_length=1, coerce_numbers_to_str=True)
        return core_schema.no_info_after_validator_function(lambda path: cls(os.path.expanduser(path)), text)  # noqa: PTH111


def input_files(settings: Any, key: tuple[str | int, ...] = ()) -> Iterator[tuple[tuple[str | int, ...], InputFile]]:
    """Every file that the settings name, at any depth, with the keys that lead to it."""
    if isinstance(settings, InputFile):
        yield key, settings
    elif isinstance(settings, BaseModel | Mapping):
        for name, value in dict(settings).items():
            yield from input_files(value, (*key, name))
    elif isinstance(settings, list | tuple):
        for index, value in enumerate(settings):
            yield from input_files(value, (*key, index))
