"""The `expect` key."""

from typing import Annotated, Any, Self

from pydantic import Field, PlainValidator, WithJsonSchema, model_validator

from goosesim.format.keys.fields import Condition, Spec
from plant.units import MILLISECOND, Duration, parse_duration

TRANSFER_CLASSES = {
    name: milliseconds * MILLISECOND
    for name, milliseconds in {
        "TT1": 1000,
        "TT2": 500,
        "TT3": 100,
        "TT4": 20,
        "TT5": 10,
        "TT6": 3,
    }.items()
}
_FORMS = ("always", "never", "reachable", "when", "transfer")


def _transfer_limit(value: Any) -> int:
    name = str(value).upper()
    if name.startswith("TT") and name not in TRANSFER_CLASSES:
        raise ValueError(f"unknown class {value!r}: use one of {', '.join(TRANSFER_CLASSES)}")
    return TRANSFER_CLASSES.get(name) or parse_duration(value)


TransferLimit = Annotated[
    int,
    PlainValidator(_transfer_limit),
    WithJsonSchema({"title": "class or duration", "type": "string"}),
]


class ExpectationSpec(Spec):
    """It has one of `always`, `never`, `reachable`, `when` and `transfer`."""

    name: str = Field(description="Shown with the verdict")
    always: Condition | None = Field(None, description="True after every step")
    never: Condition | None = Field(None, description="False after every step")
    reachable: Condition | None = Field(None, description="True after some step")
    when: Condition | None = Field(None, description="Each time that this becomes true...")
    then: Condition | None = Field(None, description="...this must be true...")
    within: Duration | None = Field(None, description="...no later than this after it")
    transfer: TransferLimit | None = Field(
        None, description="A class, TT1 to TT6, or a time, in which every state must arrive"
    )
    stream: str | None = Field(None, description="Limits `transfer` to one stream")
    ied: str | None = Field(None, description="Limits `transfer` to one subscriber")

    @model_validator(mode="after")
    def _is_one_form(self) -> Self:
        if sum(getattr(self, form) is not None for form in _FORMS) != 1:
            raise ValueError(f"an expectation needs exactly one of {', '.join(_FORMS)}")
        if len({part is None for part in (self.when, self.then, self.within)}) > 1:
            raise ValueError("when, then and within go together")
        if self.transfer is None and (self.stream or self.ied):
            raise ValueError("stream and ied go with transfer")
        return self
