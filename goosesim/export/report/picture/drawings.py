"""A scenario's drawings, with their elements found and their expressions checked."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from goosesim.errors import InputError, Place, suggest
from goosesim.export.report.picture.shapes import MAX_SHAPES, Shape, drawn_size, read_svg
from goosesim.format.conditions.checking import Checker
from goosesim.format.conditions.syntax import ConditionError
from goosesim.format.conditions.terms import Condition
from goosesim.format.keys.report import EXPRESSIONS, NUMBERS, BindingSpec, DrawingSpec
from goosesim.format.yaml_tree.tree import Path, locate, value_at
from goosesim.model.model import System

_MOST_BOXES, _BOXES_IN_A_ROW = 32, 8


class Binding(NamedTuple):
    shapes: list[int]  # their keys
    spec: BindingSpec
    expressions: dict[str, Condition]


@dataclass
class Drawing:
    name: str
    root: Shape
    bindings: list[Binding] = field(default_factory=list)
    ieds: dict[str, int] = field(default_factory=dict)  # the key of the shape at which each is
    copies: list[int] = field(default_factory=list)  # the picture grows to hold these


def read_drawings(system: System) -> tuple[list[Drawing], list[str]]:
    """The drawings, and sentences on what is left out. Raises InputError."""
    checker = Checker({ref: a.type for ref, a in system.attributes.items() if not a.hidden})
    for name, source in system.spec.define.items():
        checker.define(name, source)
    drawings, remarks = [], []
    for index, spec in enumerate(system.spec.report.drawings):
        called = f"The drawing {spec.name!r}" if spec.name else "The drawing"
        try:
            drawing, left_out = _Reader(system, checker, spec, index).read()
        except InputError as error:
            if not spec.optional:
                raise
            remarks.append(f"{called} is left out, as it does not fit this scenario: {error.cause}")
            continue
        drawings.append(drawing)
        if left_out:
            remarks.append(f"{called} is shown without its {', '.join(left_out[:12])}.")
    if drawings and system.subscriptions and not any(drawing.ieds for drawing in drawings):
        drawings += _boxes(system)
    return drawings, remarks


class _Reader:
    def __init__(self, system: System, checker: Checker, spec: DrawingSpec, index: int) -> None:
        self._system, self._checker, self._spec = system, checker, spec
        self._path: Path = ("report", "drawings", index)
        self._named: dict[str, list[Shape]] = {}
        self._keys = 0

    def read(self) -> tuple[Drawing, list[str]]:
        spec, ieds = self._spec, self._system.ieds
        place = value_at(self._system.document, (*self._path, "svg")).place
        root, left_out = read_svg(spec.svg or "", place)
        self._index(root)
        drawing = Drawing(spec.name, root, copies=self._copy(root))
        if drawn_size(root) > MAX_SHAPES:
            raise InputError(f"the drawing is past the limit of {MAX_SHAPES:,} shapes", place)
        for number, binding in enumerate(spec.bind):
            keys = [*map(self._key, self._find(binding.element, "bind", number, "element"))]
            drawing.bindings.append(Binding(keys, binding, dict(self._check(binding, number))))
        drawing.ieds = {ied: self._key(self._named[ied][0]) for ied in ieds if ied in self._named}
        for ied, element in spec.ieds.items():
            if ied not in ieds:
                raise self._error(f"unknown IED {ied!r}{suggest(ied, ieds)}", "ieds", ied)
            drawing.ieds[ied] = self._key(self._find(element, "ieds", ied)[0])
        return drawing, left_out

    def _index(self, root: Shape) -> None:
        by_name: dict[str, list[Shape]] = {}
        by_words: dict[str, list[Shape]] = {}
        for shape in root.walk():
            for name in shape.names:
                by_name.setdefault(name, []).append(shape)
            if shape.words:
                by_words.setdefault(shape.words, []).append(shape)
        self._named = by_words | by_name

    def _copy(self, root: Shape) -> list[int]:
        """The copies of an element take its place."""
        copies: dict[Shape | str, list[Shape]] = {}
        made = 0
        for name, element in self._spec.copies.items():
            original = self._find(element, "copies", name)[0]
            copy = original.copy(f"{name}/")
            copy.names = (name,)
            copies.setdefault(original, []).append(copy)
            if (made := made + sum(1 for _ in copy.walk())) > MAX_SHAPES:
                raise self._error(
                    f"the copies are past the limit of {MAX_SHAPES:,} shapes", "copies"
                )
        for shape in list(root.walk()):
            shape.children = [new for old in shape.children for new in copies.get(old, [old])]
        self._index(root)
        return [self._key(copy) for listed in copies.values() for copy in listed]

    def _find(self, name: str, *path: str | int) -> list[Shape]:
        if name not in self._named:
            cause = f"the drawing has no element {name!r}{suggest(name, self._named)}"
            raise self._error(cause, *path)
        return self._named[name]

    def _key(self, shape: Shape) -> int:
        if shape.key is None:
            shape.key, self._keys = self._keys, self._keys + 1
        return shape.key

    def _check(self, binding: BindingSpec, number: int) -> Iterator[tuple[str, Condition]]:
        checker = self._checker
        for key in EXPRESSIONS:
            if (source := getattr(binding, key)) is not None:
                check = checker.number if key in NUMBERS else checker.condition
                try:
                    yield key, (checker.anything if key == "value" else check)(source)
                except ConditionError as error:
                    raise self._error(f"{key}: {error}", "bind", number, key) from None

    def _error(self, cause: str, *path: str | int) -> InputError:
        return InputError(cause, locate(self._system.document, (*self._path, *path)))


def _boxes(system: System) -> list[Drawing]:
    """A box for each IED, so that frames are seen although no drawing has a place for them."""
    talking = {ied for s in system.subscriptions for ied in (s.ied, system.streams[s.stream].ied)}
    names = [ied for ied in system.ieds if ied in talking]
    if len(names) > _MOST_BOXES:
        return []
    columns, rows = min(len(names), _BOXES_IN_A_ROW), -(-len(names) // _BOXES_IN_A_ROW)
    boxes = "".join(
        f'<g transform="translate({80 + 160 * (n % columns)} {50 + 80 * (n // columns)})">'
        '<rect x="-52" y="-14" width="104" height="28" rx="5" fill="#e8f1f9" stroke="#9dbfdc"/>'
        f'<text y="4">{name[:14]}</text></g>'  # a name has only letters, digits, _ and -
        for n, name in enumerate(names)
    )
    look = 'font-family="sans-serif" font-size="12" text-anchor="middle"'
    size = f'viewBox="0 0 {160 * columns} {20 + 80 * rows}" width="{80 * columns}"'
    root, _ = read_svg(f"<svg {size} {look}>{boxes}</svg>", Place("IEDs"))
    for key, box in enumerate(shape for shape in root.walk() if shape.tag == "g"):
        box.key = key
    return [Drawing("", root, ieds={name: key for key, name in enumerate(names)})]
