"""A setting that is a condition in the language of expectations.

The parser belongs to the application, which machines may not import. So the setting holds only
text until a scenario is wired, which gives it its inputs and its test.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, Self

from pydantic_core import core_schema

from plant import ANY, Port

_OPERAND = Port(ANY, "What the condition reads", supervised=True)


@dataclass(frozen=True)
class Condition:
    source: str
    inputs: tuple[str, ...] = ()
    test: Callable[[Mapping[str, Any]], bool] | None = None

    def ports(self) -> dict[str, Port]:
        return dict.fromkeys(self.inputs, _OPERAND)

    def holds(self, inputs: Mapping[str, Any]) -> bool:
        if self.test is None:
            raise ValueError("a condition needs a scenario, which knows the types of its inputs")
        return self.test(inputs)

    @classmethod
    def _of(cls, value: object) -> Self:
        if isinstance(value, cls):
            return value
        if not isinstance(value, str):
            raise ValueError("a condition is one piece of text, such as a and not b")
        return cls(str(value))

    @classmethod
    def __get_pydantic_core_schema__(cls, *_: Any) -> core_schema.CoreSchema:
        return core_schema.no_info_plain_validator_function(
            cls._of,
            serialization=core_schema.plain_serializer_function_ser_schema(lambda c: c.source),
        )

    @classmethod
    def __get_pydantic_json_schema__(cls, *_: Any) -> dict[str, Any]:
        return {"type": "string", "examples": ["start and not blocked"]}
