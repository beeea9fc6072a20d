"""The timeline and the expectations, checked against the system that they name."""

from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from goosesim.format.conditions.checking import Checker
from goosesim.format.conditions.syntax import ConditionError
from goosesim.format.conditions.terms import Condition, size
from goosesim.format.keys.expectations import ExpectationSpec
from goosesim.format.keys.spec import ScenarioSpec
from goosesim.format.keys.timeline import ACTIONS, ActionSpec
from goosesim.format.yaml_tree.tree import Path
from goosesim.model.implied import provide
from goosesim.model.model import (
    Action,
    Always,
    Attribute,
    Expectation,
    Reachable,
    Response,
    Subscription,
    Transfer,
)
from goosesim.model.wiring_state import Draft


def build_action(draft: Draft, spec: ActionSpec, ieds: Collection[str], path: Path) -> Action:
    kind: Any = next(action for action in ACTIONS if getattr(spec, action) is not None)
    at, values = (*path, kind), {}
    target = "" if kind in ("set", "simulation_mode") else getattr(spec, kind)
    match kind:
        case "set":
            for ref, value in (spec.set or {}).items():
                for element, item in _elements(draft, ref, value):
                    basic = settable(draft, (*at, ref), element).type
                    values[element] = draft.coerce((*at, ref), element, basic, item)
        case "toggle":
            if (name := settable(draft, at, target).type.name) not in ("BOOLEAN", "Dbpos"):
                raise draft.error(at, f"toggle needs a BOOLEAN or a Dbpos, but {target} is {name}")
        case "enable" | "disable":
            draft.stream(at, target)
        case "restart" if target not in ieds:
            raise draft.unknown(at, "IED", target, ieds)
        case "simulation_mode":
            for ied, on in (spec.simulation_mode or {}).items():
                if ied not in ieds:
                    raise draft.unknown((*at, ied), "IED", ied, ieds)
                values[ied] = on
    return Action(
        spec.at or 0, spec.every, spec.until, kind, target, values, draft.place(path), spec.last
    )


def _elements(draft: Draft, ref: str, value: Any) -> list[tuple[str, Any]]:
    """A list sets an array's elements from the first, and a mapping a structure's members."""
    if ref in draft.attributes or not value or not isinstance(value, list | dict):
        return [(ref, value)]
    if isinstance(value, dict):
        parts = [(f"{ref}.{name}", item) for name, item in value.items()]
    elif any(part.startswith(f"{ref}(") for part in draft.parts(ref)):
        parts = [(f"{ref}({index})", item) for index, item in enumerate(value)]
    else:
        return [(ref, value)]
    return [element for part in parts for element in _elements(draft, *part)]


def settable(draft: Draft, path: Path, ref: str) -> Attribute:
    provide(draft, ref)
    attribute = draft.attribute(path, ref)
    if attribute.driver and not attribute.set_as:
        cause = f"{ref} is an output of {attribute.driver}: the timeline sets only a node's `data`"
        raise draft.error(path, cause)
    return attribute


def build_expectations(
    draft: Draft, spec: ScenarioSpec, subscriptions: Sequence[Subscription]
) -> tuple[Expectation, ...]:
    checker = Checker({ref: attribute.type for ref, attribute in draft.attributes.items()})
    for name, source in spec.define.items():
        with _at(draft, ("define", name)):
            checker.define(name, source)
        draft.count("terms of conditions", len(source) // 2)
    return tuple(
        _expectation(draft, checker, expectation, subscriptions, ("expect", index))
        for index, expectation in enumerate(spec.expect)
    )


def _expectation(
    draft: Draft,
    checker: Checker,
    spec: ExpectationSpec,
    subscriptions: Sequence[Subscription],
    path: Path,
) -> Expectation:
    def condition(key: str) -> Condition:
        with _at(draft, (*path, key)):
            checked = checker.condition(getattr(spec, key))
        draft.count("terms of conditions", size(checked.term))
        return checked

    if spec.always is not None:
        return Always(spec.name, condition("always"))
    if spec.never is not None:
        return Always(spec.name, condition("never").negated())
    if spec.reachable is not None:
        return Reachable(spec.name, condition("reachable"))
    if spec.within is not None:
        return Response(spec.name, condition("when"), condition("then"), spec.within)
    assert spec.transfer is not None
    if spec.stream is not None:
        draft.stream((*path, "stream"), spec.stream)
    chosen = [s for s in subscriptions if spec.stream in (None, s.stream)]
    if spec.ied is not None and spec.ied not in (takers := [s.ied for s in chosen]):
        raise draft.unknown((*path, "ied"), "subscriber", spec.ied, takers)
    if not chosen:
        raise draft.error(path, "no IED subscribes, so there is no transfer to time")
    timed = tuple(s for s in chosen if spec.ied in (None, s.ied))
    draft.count("transfers to time", len(timed))
    return Transfer(spec.name, spec.transfer, timed)


@contextmanager
def _at(draft: Draft, path: Path) -> Iterator[None]:
    try:
        yield
    except ConditionError as error:
        raise draft.error(path, f"{path[-1]}: {error}") from None
