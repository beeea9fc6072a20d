"""Common data classes. A scenario names none, so each is guessed, and given what it must have."""

import re
from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace

from goose.basic_types import BASIC_TYPES, BasicType, TextType, enum_type
from goosesim.export.scl_export.data_objects import Shape

_CONTROL_MODELS = (
    *("status-only", "direct-with-normal-security", "sbo-with-normal-security"),
    *("direct-with-enhanced-security", "sbo-with-enhanced-security"),
)


def _basic(name: str, fc: str, type_name: str) -> Shape:
    return Shape(BASIC_TYPES[type_name], fc, name=name)


def _choice(name: str, fc: str, literals: Iterable[str]) -> Shape:
    return Shape(enum_type(dict(enumerate(literals))), fc, name=name)


def _holding(name: str, part: Shape) -> Shape:
    return Shape(parts={part.name: part}, name=name)


def _analogue(name: str, fc: str = "MX") -> Shape:
    return _holding(name, _basic("f", fc, "FLOAT32"))


def _stamped(fc: str, *values: Shape) -> tuple[Shape, ...]:
    return *values, _basic("q", fc, "Quality"), _basic("t", fc, "Timestamp")


_CONTROL = _choice("ctlModel", "CF", _CONTROL_MODELS)
_GENERAL = _basic("general", "ST", "BOOLEAN")
_VECTOR = _holding("cVal", _analogue("mag"))
_STATUS = {"SPS": "BOOLEAN", "DPS": "Dbpos", "INS": "INT32", "ENS": "Enum", "VSS": "VisString255"}
_SETTING = {"SPG": "BOOLEAN", "ING": "INT32", "ENG": "Enum", "VSG": "VisString255"}
_CONTROLLABLE = {"SPS": "SPC", "DPS": "DPC", "INS": "INC", "ENS": "ENC"}

# The attributes that edition 2 makes mandatory, in its order.
MANDATORY: dict[str, tuple[Shape, ...]] = {
    **{cdc: _stamped("ST", _basic("stVal", "ST", basic)) for cdc, basic in _STATUS.items()},
    **{cdc: (_basic("setVal", "SP", basic),) for cdc, basic in _SETTING.items()},
    "ACT": _stamped("ST", _GENERAL),
    "ACD": _stamped(
        "ST", _GENERAL, _choice("dirGeneral", "ST", ("unknown", "forward", "backward", "both"))
    ),
    "BCR": (*_stamped("ST", _basic("actVal", "ST", "INT64")), _basic("pulsQty", "CF", "FLOAT32")),
    "BSC": (
        *_stamped("ST", _holding("valWTr", _basic("posVal", "ST", "INT8"))),
        _basic("persistent", "CF", "BOOLEAN"),
        _CONTROL,
    ),
    "MV": _stamped("MX", _analogue("mag")),
    "CMV": _stamped("MX", _VECTOR),
    "SAV": (_analogue("instMag"), _basic("q", "MX", "Quality")),
    "APC": (*_stamped("MX", _analogue("mxVal")), _CONTROL),
    "WYE": (),  # it needs one phase, and is guessed from having one
    "DEL": (),
    "SEQ": (
        *(_holding(name, _VECTOR) for name in ("c1", "c2", "c3")),
        _choice("seqT", "MX", ("pos-neg-zero", "dir-quad-zero")),
    ),
    "ORG": (_basic("setSrcRef", "SP", "ObjRef"),),
    "ASG": (_analogue("setMag", "SP"),),
    "LPL": (_basic("vendor", "DC", "VisString255"), _basic("swRev", "DC", "VisString255")),
    "DPL": (_basic("vendor", "DC", "VisString255"),),
}
MANDATORY |= {cdc: (*MANDATORY[status], _CONTROL) for status, cdc in _CONTROLLABLE.items()}

_BY_ATTRIBUTE = {
    **{"dirGeneral": "ACD", "general": "ACT", "mag": "MV", "instMag": "SAV", "cVal": "CMV"},
    **{"instCVal": "CMV", "actVal": "BCR", "valWTr": "BSC", "mxVal": "APC", "setSrcRef": "ORG"},
    **{"setMag": "ASG", "swRev": "LPL", "configRev": "LPL", "vendor": "DPL"},
    **dict.fromkeys(("phsA", "phsB", "phsC", "neut"), "ACT"),
}
_BY_OBJECT = {
    **dict.fromkeys(("phsA", "phsB", "phsC", "neut", "net", "res"), "WYE"),
    **dict.fromkeys(("phsAB", "phsBC", "phsCA"), "DEL"),
    **dict.fromkeys(("c1", "c2", "c3"), "SEQ"),
}
_CONTROL_ATTRIBUTES = ("ctlModel", "Oper", "SBO", "SBOw", "Cancel")
_ALWAYS_CONTROLLABLE = (("Pos", "DPS"), ("Mod", "ENS"))
_INDEX = re.compile(r"\([0-9]+\)")


class Completion:
    """Gives each data object of a node its `cdc`, and the attributes that it lacks.

    `wholes` are the paths that data sets take as structures. More attributes in those would
    change the frames, so they stay `lacking`. `irregular` ones are not of their class's type.
    """

    def __init__(self, root: Shape, wholes: Collection[str]) -> None:
        self.lacking: list[str] = []
        self.irregular: list[str] = []
        self._wholes = {_INDEX.sub("", path) for path in wholes}
        fixed = self._fixed(root, "", set())
        for shape in root.parts.values():
            self._object(shape, shape.name, fixed)

    def _fixed(self, shape: Shape, path: str, above: set[str]) -> set[str]:
        """The functional constraints under which nothing may be added."""
        return above | shape.constraints() if path in self._wholes else above

    def _object(self, shape: Shape, path: str, fixed: set[str]) -> None:
        shape.cdc = _guess(shape)
        self._fill(shape, MANDATORY[shape.cdc], path, fixed)
        fixed = self._fixed(shape, path, fixed)
        if not fixed:
            ranks = {part.name: rank for rank, part in enumerate(MANDATORY[shape.cdc])}
            usual = ranks.get("q", len(ranks)) - 0.5  # other values come before the quality
            shape.parts = dict(
                sorted(shape.parts.items(), key=lambda p: ranks.get(p[1].name, usual))
            )
        for part in filter(_is_object, shape.parts.values()):
            self._object(part, f"{path}.{part.name}", fixed)

    def _fill(self, shape: Shape, wanted: Iterable[Shape], path: str, fixed: set[str]) -> None:
        fixed, present = self._fixed(shape, path, fixed), _by_name(shape)
        own = shape.constraints()
        for part in wanted:
            inner, (fc,) = f"{path}.{part.name}", part.constraints()
            # A quality belongs with its value, and a structure has one constraint throughout.
            if len(own) == 1 and not shape.cdc:
                (fc,) = own
            elif fc in ("ST", "MX") and fc not in own:
                fc = min(own & {"ST", "MX"}, default=fc)
            found = present.get(part.name) or (present.get("i") if part.name == "f" else None)
            if found is None and fc in fixed:
                self.lacking.append(inner)
            elif found is None:
                shape.parts[f"+{part.name}"] = _copy(part, fc)
            elif found.parts and part.parts:
                if not _is_object(found):
                    self._fill(found, part.parts.values(), inner, fixed)
            elif found.name == part.name and _type_name(found) != _type_name(part):
                self.irregular.append(
                    f"{inner} ({_type_name(found)} in {shape.cdc or 'a structure'})"
                )


def _by_name(shape: Shape) -> dict[str, Shape]:
    return {part.name: part for part in shape.parts.values()}


def _type_name(shape: Shape) -> str:
    return shape.type.name if shape.type else "Struct"


def _copy(shape: Shape, fc: str) -> Shape:
    parts = {key: _copy(part, fc) for key, part in shape.parts.items()}
    return replace(shape, fc=fc if shape.type else "", parts=parts)


def _is_object(shape: Shape) -> bool:
    """Whether a part of a data object is one itself, and not an attribute."""
    return len(shape.constraints()) > 1 or not _by_name(shape).keys().isdisjoint(("q", "cVal"))


def _guess(shape: Shape) -> str:
    parts = _by_name(shape)
    if "stVal" in parts:
        cdc = _by_type(parts["stVal"].type, _STATUS, "INS")
        controlled = not parts.keys().isdisjoint(_CONTROL_ATTRIBUTES)
        if controlled or (shape.name, cdc) in _ALWAYS_CONTROLLABLE:
            return _CONTROLLABLE.get(cdc, cdc)
        return cdc
    if "setVal" in parts:
        return _by_type(parts["setVal"].type, _SETTING, "ING")
    classes = [cdc for name, cdc in _BY_OBJECT.items() if name in parts and parts[name].parts]
    classes += (cdc for name, cdc in _BY_ATTRIBUTE.items() if name in parts)
    return classes[0] if classes else "SPS"


def _by_type(basic: BasicType | None, classes: Mapping[str, str], otherwise: str) -> str:
    name = "VisString255" if isinstance(basic, TextType) else basic and basic.name
    return next((cdc for cdc, wanted in classes.items() if wanted == name), otherwise)
