"""From a reference, through DataTypeTemplates, to the basic attributes that it stands for."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from goose.scl.errors import TypeLimitError, UnresolvedError
from goose.scl.model import LogicalNode, Part, Template, Templates, Val

MAX_COUNT = 4096
MAX_DEPTH = 12
MAX_PARTS = 50_000  # visited for one reference

_DESCRIBING = ("dU", "d")  # the attributes in which a data object describes itself
_STEP = re.compile(r"(.*?)(?:[(\[]([0-9]{1,9})[)\]])?", re.DOTALL)
_PHY_COM_ADDR = Template(
    {
        name: Part(name, "", b_type)
        for name, b_type in (
            ("Addr", "Octet6"),
            ("PRIORITY", "INT8U"),
            ("VID", "INT16U"),
            ("APPID", "INT16U"),
        )
    }
)


class Position(NamedTuple):
    """Somewhere in a logical node."""

    path: str  # such as `har(2).mag.f`
    order: tuple[int, ...]  # sorts positions as the templates list them
    part: Part
    fc: str
    is_array: bool  # all of one, not an element


class Resolver:
    """Serves one logical node. Its methods raise UnresolvedError and TypeLimitError."""

    def __init__(self, templates: Templates, node: LogicalNode) -> None:
        self._templates = templates
        self._node = node
        self._root = Position("", (), Part("", node.type), "", False)
        self._budget = MAX_PARTS
        self.used_instance = False  # if not, its answers hold for every node of the same type

    def find(self, path: str, ix: str = "") -> Position:
        """`ix` is for the first array on the path, unless the path gives its index."""
        here, steps = self._root, path.split(".") if path else []
        for step in steps:
            written = _STEP.fullmatch(step)
            assert written
            parts = self._template(here).parts
            name, index = written.groups()
            if name not in parts:
                owner = f"{self._node.name}.{here.path}".rstrip(".")
                raise UnresolvedError(f"{owner} has no {name!r}", name, parts)
            if here.is_array:
                raise UnresolvedError(f"{here.path} is an array, and no index is given")
            here = self._child(here, list(parts).index(name), parts[name])
            if index is None and ix and here.is_array:
                index = ix
            if index is not None:
                ix = ""
                count = self._count(here) if here.is_array else 0
                if not re.fullmatch("[0-9]{1,9}", index) or int(index) >= count:
                    raise UnresolvedError(f"{here.path} has no element {index}")
                here = _element(here, int(index))
        return here

    def leaves(self, start: Position, fc: str = "") -> list[Position]:
        """The basic attributes at or below `start`, in order: all, or those of one constraint."""
        self._budget = MAX_PARTS
        return list(self._leaves(start, fc, ()))

    def objects(self) -> list[str]:
        return list(self._template(self._root).parts)

    def value(self, leaf: Position) -> Val | None:
        """The instance's value, or else the template's."""
        return self._node.values.get(leaf.path) or leaf.part.value

    def descriptions(self, leaf: Position) -> dict[str, str]:
        """What the file says of an attribute and of all that holds it, by path.

        A template's words for an attribute are the same everywhere, and are not taken.
        """
        found, given, steps = {}, self._node.descriptions(), leaf.path.split(".")
        for path in (".".join(steps[:end]) for end in range(1, len(steps) + 1)):
            if words := given.get(path) or (path != leaf.path and self._own_words(path)):
                found[path] = words
        if not found and (words := self._template_words(steps[0])):
            found[steps[0]] = words
        return found

    def _own_words(self, path: str) -> str:
        values = (self._node.values.get(f"{path}.{name}") for name in _DESCRIBING)
        return next((value.text for value in values if value and value.text.strip()), "")

    def _template_words(self, name: str) -> str:
        data = self.find(name)
        parts = self._template(data).parts
        values = (parts[name].value for name in _DESCRIBING if name in parts)
        return next((v.text for v in values if v and v.text.strip()), data.part.description)

    def _leaves(self, here: Position, fc: str, within: tuple[Template, ...]) -> Iterator[Position]:
        self._budget -= 1
        if self._budget < 0:
            raise TypeLimitError(f"its type is past the limit of {MAX_PARTS:,} attributes")
        if fc and here.part.b_type and here.fc != fc:
            return
        if here.is_array:
            for index in range(self._count(here)):
                yield from self._leaves(_element(here, index), fc, within)
        elif _is_basic(here.part):
            yield here
        else:
            template = self._template(here)
            if any(template is outer for outer in within):
                raise TypeLimitError(f"the type {here.part.type!r} is recursive: it holds itself")
            for index, part in enumerate(template.parts.values()):
                yield from self._leaves(self._child(here, index, part), fc, (*within, template))

    def _child(self, here: Position, index: int, part: Part) -> Position:
        if here.path.count(".") + 1 >= MAX_DEPTH:
            raise TypeLimitError(f"its type nests deeper than the limit of {MAX_DEPTH} levels")
        path = f"{here.path}.{part.name}" if here.order else part.name
        is_array = bool(part.count_text.strip("0"))
        return Position(path, (*here.order, index), part, here.fc or part.fc, is_array)

    def _template(self, here: Position) -> Template:
        part, templates = here.part, self._templates
        if _is_basic(part):
            return Template({})
        if part.b_type == "PhyComAddr":
            return _PHY_COM_ADDR
        kind, shelf = (
            ("DAType", templates.structures) if part.b_type else ("DOType", templates.objects)
        )
        if here is self._root:
            kind, shelf = "LNodeType", templates.nodes
        try:
            return shelf[part.type]
        except KeyError:
            raise UnresolvedError(f"the file has no {kind} {part.type!r}") from None

    def _count(self, array: Position) -> int:
        count = array.part.count_text
        if count[0].isalpha():  # since edition 2, it may name a neighbour that holds the number
            self.used_instance = True
            owner = array.path.rpartition(".")[0]
            holder = self.value(self.find(f"{owner}.{count}".lstrip(".")))
            count = holder.text.strip() if holder else ""
            if not count:
                raise UnresolvedError(f"{array.part.count_text}, an array's count, has no value")
        if not re.fullmatch(r"\+?[0-9]+", count):
            raise UnresolvedError(f"the count of {array.path} is {count[:20]!r}")
        if len(count) > 20 or int(count) > MAX_COUNT:
            cause = f"the array {array.path} has a count of {count[:20]}"
            raise TypeLimitError(f"{cause}, past the limit of {MAX_COUNT:,}")
        return int(count)


def _is_basic(part: Part) -> bool:
    return part.b_type not in ("", "Struct", "PhyComAddr")


def _element(array: Position, index: int) -> Position:
    return Position(f"{array.path}({index})", (*array.order, index), array.part, array.fc, False)
