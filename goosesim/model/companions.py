"""The `q` and the `t` that belong to a value."""

from collections.abc import Mapping
from typing import Literal

from goosesim.model.attributes import parents
from goosesim.model.model import Attribute

_TYPES = {"q": "Quality", "t": "Timestamp"}


def companion(
    attributes: Mapping[str, Attribute], ref: str, name: Literal["q", "t"]
) -> Attribute | None:
    """That of the innermost data object that has one. A setting or a description has none."""
    fc = attributes[ref].fc
    for parent in reversed(parents(ref, ref.partition(".")[0])):
        found = attributes.get(f"{parent}.{name}")
        if found and found.type.name == _TYPES[name]:
            belongs = fc in (None, found.fc) if found.fc else fc in (None, "ST", "MX")
            return found if belongs and found.ref != ref else None
    return None
