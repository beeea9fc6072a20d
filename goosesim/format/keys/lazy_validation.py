"""Parts of the format that most scenarios leave out, and so should not pay for at start-up."""

from functools import cached_property
from typing import Any

from pydantic import GetJsonSchemaHandler, TypeAdapter
from pydantic_core import core_schema


class Deferred:
    """In `Annotated[X, Deferred(X)]`, the validator of X is built only when one is met."""

    def __init__(self, annotation: Any) -> None:
        self._annotation = annotation

    @cached_property
    def _adapter(self) -> TypeAdapter[Any]:
        adapter: TypeAdapter[Any] = TypeAdapter(self._annotation)
        adapter.rebuild()
        return adapter

    def __get_pydantic_core_schema__(self, *_: Any) -> core_schema.CoreSchema:
        return core_schema.no_info_plain_validator_function(
            lambda value: self._adapter.validate_python(value)
        )

    def __get_pydantic_json_schema__(self, _: Any, handler: GetJsonSchemaHandler) -> dict[str, Any]:
        # As a list's item, a model keeps its name and its place in `$defs`.
        return dict(handler(core_schema.list_schema(self._adapter.core_schema))["items"])
