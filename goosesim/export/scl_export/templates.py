"""Shapes as DataTypeTemplates. Equal shapes share a template."""

from collections import Counter
from collections.abc import Hashable
from typing import TypeVar

from goose.basic_types import BasicType, BitsType, EnumType
from goose.scl.model import Part, Template, Templates
from goosesim.export.scl_export.data_objects import Shape

T = TypeVar("T")

_UNTRIGGERED = ("CO", "DC", "EX")  # commands and descriptions
_BY_BIT_COUNT = {1: "LogOptFlds", 5: "SvOptFlds", 6: "TrgOps", 10: "OptFlds"}


class TemplateMaker:
    def __init__(self) -> None:
        self._nodes: dict[str, Template] = {}
        self._objects: dict[str, Template] = {}
        self._structures: dict[str, Template] = {}
        self._enums: dict[str, dict[int, str]] = {}
        self.templates = Templates(self._nodes, self._objects, self._structures, self._enums)
        self.foreign_types: set[str] = set()  # those that SCL has no name for
        self._ids: dict[tuple[int, Hashable], str] = {}
        self._counts: Counter[str] = Counter()

    def node_type(self, ln_class: str, root: Shape) -> str:
        parts = [Part(shape.name, self._object_type(shape)) for shape in root.parts.values()]
        return self._template(self._nodes, ln_class, parts, ln_class)

    def _object_type(self, owner: Shape) -> str:
        parts = []
        for shape in owner.parts.values():
            if shape.cdc:
                parts.append(Part(shape.name, self._object_type(shape), "", "", _count(shape)))
            else:
                (fc,) = shape.constraints()
                parts.append(self._attribute(shape)._replace(fc=fc, trigger=_trigger(shape, fc)))
        return self._template(self._objects, owner.cdc, parts, owner.cdc)

    def _attribute(self, shape: Shape) -> Part:
        part = Part(shape.name, "", count_text=_count(shape))
        if shape.type is None:
            parts = [self._attribute(inner) for inner in shape.parts.values()]
            return part._replace(
                b_type="Struct", type=self._template(self._structures, shape.name, parts)
            )
        if isinstance(shape.type, EnumType) and (literals := shape.type.literals):
            return part._replace(
                b_type="Enum", type=self._id(self._enums, "Enum", literals, dict(literals))
            )
        b_type = self._b_type(shape.type)
        return part._replace(b_type=b_type, own_type=shape.type.name * (b_type != shape.type.name))

    def _b_type(self, basic: BasicType) -> str:
        if isinstance(basic, EnumType):
            return "INT16"  # an EnumType needs names, and the two are alike on the wire
        if isinstance(basic, BitsType):
            if basic.length not in _BY_BIT_COUNT:
                self.foreign_types.add(basic.name)
            return _BY_BIT_COUNT.get(basic.length, "Octet64")
        return basic.name

    def _template(
        self, shelf: dict[str, Template], stem: str, parts: list[Part], category: str = ""
    ) -> str:
        template = Template({part.name: part for part in parts}, category)
        return self._id(shelf, stem, (category, *parts), template)

    def _id(self, shelf: dict[str, T], stem: str, content: Hashable, made: T) -> str:
        key = id(shelf), content
        if key not in self._ids:
            self._counts[stem] += 1
            self._ids[key] = f"{stem}_{self._counts[stem]}"
            shelf[self._ids[key]] = made
        return self._ids[key]


def _count(shape: Shape) -> str:
    return str(shape.count or "")


def _trigger(shape: Shape, fc: str) -> str:
    """A server announces a change at once only if the attribute has a trigger option."""
    if shape.type and shape.type.name == "Quality":
        return "qchg"
    return "" if shape.name == "t" or fc in _UNTRIGGERED else "dchg"
