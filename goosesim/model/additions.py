"""What is given to a run under way, checked as it would be in the scenario's file."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property

from goosesim.errors import InputError, Place
from goosesim.format.conditions.checking import Checker
from goosesim.format.conditions.syntax import ConditionError
from goosesim.format.conditions.terms import Condition
from goosesim.format.keys.faults import FaultSpec
from goosesim.format.keys.spec import ScenarioSpec
from goosesim.format.keys.timeline import ActionSpec
from goosesim.format.yaml_tree.tree import Map, from_plain, mapping
from goosesim.format.yaml_tree.validation import validate
from goosesim.model.guarding import draft_of
from goosesim.model.implied import named_in, provide
from goosesim.model.model import Action, System
from goosesim.model.network import check_faults
from goosesim.model.timeline_and_expect import build_action
from goosesim.model.wiring_state import Draft


def entry(keys: Mapping[str, object], call: str) -> Map:
    """Errors in it name the `call` where they would name a file."""
    tree = from_plain(keys, Place(call))
    assert isinstance(tree, Map)
    return tree


class Additions:
    """Its methods raise InputError."""

    def __init__(self, system: System) -> None:
        self._system = system.unguarded or system
        self._checker: tuple[int, Checker] | None = None

    def action(self, keys: Map) -> Action:
        return build_action(
            self._blaming(keys.place), validate(ActionSpec, keys), self._system.ieds, ()
        )

    def fault(self, keys: Map) -> FaultSpec:
        faults = validate(ScenarioSpec, entry({"faults": [keys]}, keys.place.file)).faults
        spec = self._system.spec.model_copy(update={"faults": faults})
        check_faults(self._blaming(keys.place), replace(self._system, spec=spec))
        return faults[0]

    def reference(self, ref: str, call: str) -> None:
        provide(self._draft, ref)
        self._blaming(Place(call)).attribute((), ref)

    def condition(self, source: str, call: str) -> Condition:
        """It may use the names that the scenario defines."""
        attributes = self._draft.attributes
        for ref in named_in([source]):
            provide(self._draft, ref)
        if self._checker is None or self._checker[0] != len(attributes):
            checker = Checker({ref: attribute.type for ref, attribute in attributes.items()})
            for name, definition in self._system.spec.define.items():
                checker.define(name, definition)
            self._checker = len(attributes), checker
        try:
            return self._checker[1].condition(source)
        except ConditionError as error:
            raise InputError(str(error), Place(call)) from None

    @cached_property
    def _draft(self) -> Draft:
        return replace(draft_of(self._system), streams=dict(self._system.streams))

    def _blaming(self, place: Place) -> Draft:
        self._draft.document = mapping((), place)
        return self._draft
