"""Settings that are conditions: checking them, and finding the inputs that they need."""

from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from goose.basic_types import BasicType
from goosesim.format.conditions import terms
from goosesim.format.conditions.checking import Checker
from goosesim.format.conditions.syntax import Atom, ConditionError, Tree, parse
from goosesim.format.keys.ieds import NodeSpec
from goosesim.format.yaml_tree.tree import Map, Path
from goosesim.model.implied import provide
from goosesim.model.wiring_state import Draft, absolute
from logical_nodes.condition import Condition


@dataclass(frozen=True)
class _Test:
    """A compiled condition that can be compared and pickled, as the rest of a system can."""

    condition: terms.Condition

    def __call__(self, inputs: Mapping[str, Any]) -> bool:
        return self._compiled(inputs)

    def __reduce__(self) -> tuple[Any, ...]:
        return _Test, (self.condition,)

    @cached_property
    def _compiled(self) -> Callable[[terms.Values], bool]:
        return self.condition.compile()


def bind_condition(
    draft: Draft, source: str, named_inputs: Mapping[str, BasicType], device: str, path: Path
) -> Condition:
    """The result's inputs are those of `named_inputs` that it reads, and its own references."""
    try:
        checker = _checker(draft, parse(source), named_inputs, device)
        checked = checker.condition(source)
    except ConditionError as error:
        raise draft.error(path, f"{path[-1]}: {error}") from None
    return Condition(source, checked.refs, _Test(checked))


def read_by_conditions(draft: Draft, node: NodeSpec) -> Iterator[str]:
    """The words that a node's conditions may read, before its machine is known."""
    for setting, source in node.settings.items():
        if setting.endswith("condition") and isinstance(source, str):
            with suppress(ConditionError):  # `bind_condition` reports it, with its line
                words = list(_words(parse(source)))
                yield from words
                for _, definition in _definitions(draft, words):
                    yield from _words(parse(definition))


def _checker(
    draft: Draft, tree: Tree, named_inputs: Mapping[str, BasicType], device: str
) -> Checker:
    words = dict.fromkeys(_words(tree))
    definitions = _definitions(draft, words.keys() - named_inputs.keys())
    for word in (*words, *(w for _, source in definitions for w in _words(parse(source)))):
        provide(draft, absolute(word, device))
    neighbours = {
        word: attribute.type
        for word in words
        if (attribute := draft.attributes.get(absolute(word, device))) and "/" not in word
    }
    own = {**neighbours, **named_inputs}
    checker = Checker(_Types(draft, own))
    for name, source in definitions:
        try:
            checker.define(name, source)
        except ConditionError as error:
            raise draft.error(("define", name), f"{name}: {error}") from None
    for name in own:
        checker.allow_bare(name)
    return checker


def _definitions(draft: Draft, words: Collection[str]) -> list[tuple[str, str]]:
    """The entries of `define` that the words need, in the file's order."""
    entries = draft.document.get("define")
    needed, found = set(words), []
    for name, source in reversed(entries.items() if isinstance(entries, Map) else {}.items()):
        if name in needed:
            found.append((name, str(source)))
            try:
                needed.update(_words(parse(str(source))))
            except ConditionError as error:
                raise draft.error(("define", name), f"{name}: {error}") from None
    return found[::-1]


def _words(tree: Tree) -> Iterator[str]:
    if not isinstance(tree, Atom):
        for operand in tree.operands:
            yield from _words(operand)
    elif tree.kind in ("word", "reference"):
        yield tree.text


class _Types(Mapping[str, BasicType]):
    """A view, since a station may have millions of attributes and a condition in every IED."""

    def __init__(self, draft: Draft, own: Mapping[str, BasicType]) -> None:
        self._attributes, self._own = draft.attributes, own

    def __getitem__(self, name: str) -> BasicType:
        return self._own[name] if name in self._own else self._attributes[name].type

    def __iter__(self) -> Iterator[str]:
        yield from self._own
        yield from self._attributes

    def __len__(self) -> int:
        return len(self._own) + len(self._attributes)
