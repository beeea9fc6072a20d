"""A node's flat attributes as the tree that SCL needs: data objects, then their attributes."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from goose.basic_types import BasicType, FloatType
from goose.values import Value
from goosesim.export.scl_export.names import attribute_name, object_name, rename

_CONSTRAINTS = ("ST", "MX", "CO", "SP", "SG", "SE", "SV", "CF", "DC", "EX", "SR", "BL", "OR")
_BY_ATTRIBUTE = {
    **dict.fromkeys(("setVal", "setMag", "setSrcRef"), "SP"),
    **dict.fromkeys(("vendor", "swRev"), "DC"),
    **dict.fromkeys(("instMag", "mxVal"), "MX"),
}
_STEP = re.compile(r"\.?([^.(]*)(?:\(([0-9]+)\))?")
_WRAPPED = ""  # the key of the attribute that stands for a value with no data object around it


class Datum(NamedTuple):
    name: str  # within the node
    type: BasicType
    value: Value
    fc: str | None = None
    description: str = ""


@dataclass
class Shape:
    """A basic attribute, or a structure. With a `count`, an array of those."""

    type: BasicType | None = None
    fc: str = ""
    count: int = 0
    parts: dict[str, "Shape"] = field(default_factory=dict)
    name: str = ""  # in SCL
    cdc: str = ""  # of a data object

    def constraints(self) -> set[str]:
        below = (part.constraints() for part in self.parts.values())
        return {self.fc} if self.type else set().union(*below)


class _Step(NamedTuple):
    key: str
    position: int | None
    whole: str  # the scenario's name for what this step leads to
    element: str  # and for the element, if it has a position


class NodeShape:
    """`paths` gives SCL's path for each attribute's name, and for all that holds the attribute.

    An attribute is missing from it if its neighbours in an array are of another type.
    """

    def __init__(self, data: Sequence[Datum]) -> None:
        self.root = Shape()
        self.paths = {"": ""}
        usual = _usual_constraints(data)
        placed = []
        for datum in data:
            steps = list(_steps(datum.name))
            fc = datum.fc if datum.fc in _CONSTRAINTS else usual[_object_of(datum)]
            if self._insert(steps, datum.type, str(fc)):
                placed.append(steps)
        _name_parts(self.root, is_node=True)
        for steps in placed:
            shape, path = self.root, ""
            for step in steps:
                shape = shape.parts[step.key]
                self.paths[step.whole] = path = f"{path}.{shape.name}".lstrip(".")
                if step.position is not None:
                    self.paths[step.element] = path = f"{path}({step.position})"

    def _insert(self, steps: list[_Step], basic: BasicType, fc: str) -> bool:
        shape = self.root
        for step in steps:
            wanted = Shape(basic, fc) if step is steps[-1] else Shape()
            wanted.count = 0 if step.position is None else step.position + 1
            shape = shape.parts.setdefault(step.key, wanted)
            if (shape.type, shape.fc, not shape.count) != (
                wanted.type,
                wanted.fc,
                not wanted.count,
            ):
                return False
            shape.count = max(shape.count, wanted.count)
        return True


def _steps(name: str) -> Iterator[_Step]:
    for found in _STEP.finditer(name):
        if not found[0]:
            return
        key, position = found[1], None if found[2] is None else int(found[2])
        whole, element = name[: found.end(1)], name[: found.end()]
        if not key:  # SCL has no array of arrays, so the inner one becomes a structure
            yield _Step(f"item{position}", None, element, element)
        elif found.start() == 0 and (position is not None or element == name):
            yield _Step(key, None, whole, whole)
            yield _Step(_WRAPPED, position, whole, element)
        else:
            yield _Step(key, position, whole, element)


def _object_of(datum: Datum) -> str:
    return datum.name.partition(".")[0].partition("(")[0]


def _usual_constraints(data: Sequence[Datum]) -> dict[str, str]:
    """For each data object: that of its first attribute to have one, or else its class's."""
    usual = dict.fromkeys(map(_object_of, data), "ST")
    measured = (d for d in data if isinstance(d.type, FloatType) or ".mag." in d.name)
    usual |= dict.fromkeys(map(_object_of, measured), "MX")
    for datum in data:
        if fc := _BY_ATTRIBUTE.get(datum.name.partition(".")[2].partition(".")[0]):
            usual[_object_of(datum)] = fc
    return usual | {_object_of(d): str(d.fc) for d in reversed(data) if d.fc in _CONSTRAINTS}


def _name_parts(shape: Shape, is_node: bool = False) -> None:
    rule = object_name if is_node else lambda key: attribute_name(key or "stVal")
    for key, name in rename(shape.parts, rule).items():
        shape.parts[key].name = name
        _name_parts(shape.parts[key])
