"""Wires quality and modes into a system, but only where a `q` or a Mod can make a difference.

The rest of the system stays as it is, so it costs a run or a proof nothing.
"""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import replace
from typing import Any

from goose.basic_types import BasicType, QualityType
from goose.data import Kind
from goose.values import Quality, Value
from goosesim.format.keys.ieds import InputQualitySpec
from goosesim.model.companions import companion
from goosesim.model.guarded import BEH_OUTPUT, Guard, Guarded, GuardedWaiter
from goosesim.model.heeded_quality import HEEDED, STRICT
from goosesim.model.implied import provide
from goosesim.model.marking import Marking, node_of, node_specs, wire_from
from goosesim.model.model import Attribute, Connection, Node, System
from goosesim.model.modes import (
    MOD,
    MODE,
    combined,
    holds_modes,
    tells_of_the_node,
)
from goosesim.model.wiring_state import PLANT, Draft
from plant import Machine

_SWITCHGEAR = re.compile(r".*X(CBR|SWI)[0-9]*")
_USUAL = InputQualitySpec.model_construct(invalid="hold", questionable="take", default=None)
_FORGING_FAULTS = ("corrupt", "second_publisher")


class _NoteType(BasicType):
    def coerce(self, value: Any) -> Any:
        return value


_NOTE = _NoteType("note", Kind.VISIBLE_STRING, "", 0)


def with_guards(system: System) -> System:
    """Raises InputError."""
    return _Guarding(_with_stamped_qualities(system)).system()


def _with_stamped_qualities(system: System) -> System:
    """A mode changes a `q`, and so stamps the `t` beside it, whether or not that `q` is named."""
    attributes = system.attributes
    beside = (f"{ref[:-1]}q" for ref in attributes if ref.endswith(".t"))
    unnamed = [ref for ref in beside if ref not in attributes]
    marked = list(filter(Marking(system).is_marked, unnamed)) if unnamed else []
    return _providing(system, marked) if marked else system


def _providing(bare: System, refs: Iterable[str]) -> System:
    draft = draft_of(bare)
    for ref in refs:
        provide(draft, ref)
    has_grown = len(draft.attributes) > len(bare.attributes)
    return replace(bare, attributes=draft.attributes) if has_grown else bare


def opened(system: System, refs: Iterable[str], named: Iterable[str] = ()) -> System:
    """The system, if `refs` may be given any value from outside, as by a wire or a user.

    Those of `refs` and `named` that exist without being declared are made.
    """
    refs = list(refs)
    bare = system.unguarded or system
    if unknown := [ref for ref in (*refs, *named) if ref not in system.attributes]:
        bare = _providing(bare, unknown)
    swaying = {ref for ref in refs if ref in bare.attributes and _sways(bare.attributes[ref])}
    if swaying <= bare.open_refs and bare is (system.unguarded or system):
        return system
    wider = with_guards(replace(bare, open_refs=bare.open_refs | swaying))
    # A live run has left out some plant and some of the timeline, and they must stay out.
    kept = {node.ref for node in system.nodes}
    nodes = tuple(node for node in wider.nodes if node.ied or node.ref in kept)
    return replace(
        system,
        attributes=wider.attributes,
        nodes=nodes,
        unguarded=wider.unguarded,
        open_refs=wider.open_refs,
    )


def _sways(attribute: Attribute) -> bool:
    is_mod = holds_modes(attribute.type) and attribute.ref.endswith(MOD)
    return is_mod or isinstance(attribute.type, QualityType)


def draft_of(system: System) -> Draft:
    draft = Draft(system.document, dict(system.attributes))
    for ied in system.spec.ieds:
        draft.ied_of |= {d.ld_name or ied.name + d.inst: ied.name for d in ied.ldevices}
    draft.by_node = {ref: [] for ref in node_specs(system)}
    for attribute in system.attributes.values():
        draft.by_node.setdefault(node_of(attribute.ref), []).append(attribute)
    return draft


class _Guarding:
    def __init__(self, system: System) -> None:
        self._bare = system
        self._draft = Draft(system.document)  # for its errors
        self._marking = Marking(system)
        self._specs = self._marking.specs
        self._machines = {node.ref: node for node in system.nodes}
        self._forged = {
            name
            for fault in system.spec.faults
            if fault.kind in _FORGING_FAULTS
            for name in system.streams
            if fault.stream in (None, name)
        }
        self._added = dict(self._marking.attributes)  # and those that are changed
        self._awaits: dict[str, set[str]] = defaultdict(set)

    def system(self) -> System:
        bare = self._bare
        self._check_choices()
        nodes = [self._guarded(node) for node in bare.nodes]
        if not self._added:
            return bare
        return replace(
            bare,
            attributes={**bare.attributes, **self._added},
            nodes=(*nodes, *self._marking.markers),
            timeline=tuple(map(self._marking.redirected, bare.timeline)),
            unguarded=bare,
        )

    def _check_choices(self) -> None:
        for ref, (spec, path) in self._specs.items():
            node = self._machines.get(ref)
            inputs = {c.name: c for c in node.inputs} if node else {}
            for name, choice in spec.quality.items():
                at = (*path, "quality", name)
                if node is not None and node.ied is None:
                    raise self._draft.error(at, "plant takes no heed of quality: no wire has one")
                if name not in inputs:
                    raise self._draft.unknown(at, "input", name, inputs)
                given = inputs[name]
                if choice.invalid != "ignore" and given.stream and not self._quality_of(given):
                    cause = f"no `q` travels beside {given.source} in {given.stream}"
                    raise self._draft.error(at, f"{cause}: add it to the data set")
                self._substitute(ref, given)

    def _guarded(self, node: Node) -> Node:
        mods = self._marking.mods(node.ref)
        extra = {ref: wire_from(self._bare.attributes[ref]) for ref in mods}
        awaited: dict[str, tuple[str, ...]] = {}
        guards = tuple(self._guard(node, c, extra, awaited) for c in node.inputs)
        if not extra:
            return node
        outputs = {
            name: self._added.get(self._marking.as_set(out.ref), out)
            for name, out in node.outputs.items()
        }
        machine = (
            Guarded if type(node.machine).waits is Machine.waits else GuardedWaiter
        ).model_construct(
            ref=node.ref,
            inner=node.machine,
            guards=guards,
            modes=mods,
            awaited=tuple(awaited.items()),
            at_rest=tuple((name, out.initial) for name, out in outputs.items()),
            is_equipment=self._is_equipment(node.ref),
        )
        for note in (guard.note for guard in guards if guard.source):
            ref = f"{node.ref}.{note}"
            outputs[note] = Attribute(ref, _NOTE, "", node.ied, None, node.ref, hidden=True)
            self._added[ref] = outputs[note]
        if mods:
            outputs[BEH_OUTPUT] = self._beh_in_effect(node)
        return replace(
            node, machine=machine, inputs=(*node.inputs, *extra.values()), outputs=outputs
        )

    def _beh_in_effect(self, node: Node) -> Attribute:
        """A Beh that changes together with the node's outputs, for those who are wired to them."""
        mods = (self._bare.attributes[mod].initial for mod in self._marking.mods(node.ref))
        ref, word = f"{node.ref}.Beh (in effect)", combined(mods).word
        made = Attribute(ref, MODE, word, node.ied, None, node.ref, hidden=True)
        return self._added.setdefault(ref, made)

    def _guard(
        self,
        node: Node,
        given: Connection,
        extra: dict[str, Connection],
        awaited: dict[str, tuple[str, ...]],
    ) -> Guard:
        """Adds the inputs that it needs to `extra`."""
        guard = Guard(given.name, given.source or "", given.default, given.supervised)
        if given.source is None:
            return guard
        source, choice = self._bare.attributes[given.source], self._choice(node.ref, given.name)
        is_equipment = self._is_equipment(node.ref)
        heeds = node.ied is not None and choice.invalid != "ignore"
        heeds = heeds and source.type.name not in ("Quality", "Timestamp")
        quality = self._quality_input(given, choice) if heeds else None
        if quality:
            extra[quality.name] = quality
        moves_plant = (
            is_equipment and not given.stream and not self._is_equipment(node_of(source.ref))
        )
        modes: tuple[str, ...] = ()
        if not given.stream and (heeds or moves_plant) and not tells_of_the_node(source.ref):
            modes = self._source_modes(node, source, extra, awaited)
        return guard._replace(
            quality=quality.name if quality else None,
            modes=modes,
            heeds_quality=heeds,
            substitute=self._substitute(node.ref, given),
            moves_plant=moves_plant,
            # A switch of one's own may only report on real contacts, and must go on doing so.
            is_command=is_equipment and (source.ied is not None or _is_plant(node.machine)),
        )

    def _choice(self, node: str, name: str) -> InputQualitySpec:
        return self._specs[node][0].quality.get(name, _USUAL)

    def _substitute(self, node: str, given: Connection) -> Value | None:
        choice = self._choice(node, given.name)
        if choice.default is None:
            return given.default if choice.invalid == "default" else None
        at = (*self._specs[node][1], "quality", given.name, "default")
        value = self._draft.coerce(at, given.name, given.type, choice.default)
        if given.names is not None and value not in given.names:
            raise self._draft.unknown(at, "value", str(value), given.names)
        return value

    def _quality_of(self, given: Connection) -> Attribute | None:
        quality = companion(self._bare.attributes, str(given.source), "q")
        if quality and given.stream and quality.ref not in self._bare.streams[given.stream].refs:
            return None
        return quality

    def _quality_input(self, given: Connection, choice: InputQualitySpec) -> Connection | None:
        """None if no `q` travels beside the value, or none that could keep it from being taken."""
        quality = self._quality_of(given)
        if quality is None:
            return None
        basic = STRICT if choice.questionable == "invalid" else HEEDED
        matters = self._marking.varies(quality) or basic.coerce(quality.initial) != Quality()
        if given.stream:
            matters |= basic is STRICT or given.stream in self._forged
            matters |= self._marking.is_marked(quality.ref)
        source = quality.ref if given.stream else self._marking.as_set(quality.ref)
        name = f"{given.name} (q)"
        return Connection(name, basic, Quality(), False, source, given.stream) if matters else None

    def _source_modes(
        self,
        node: Node,
        source: Attribute,
        extra: dict[str, Connection],
        awaited: dict[str, tuple[str, ...]],
    ) -> tuple[str, ...]:
        """A wire needs no `q` to be declared: its reader knows the mode at the other end."""
        feeder = node_of(source.ref)
        mods = self._marking.mods(feeder)
        extra |= {ref: wire_from(self._bare.attributes[ref]) for ref in mods}
        lags = source.driver in self._machines and not self._is_equipment(feeder)
        if not mods or not lags or self._leads_to(feeder, node.ref):
            return mods
        self._awaits[node.ref].add(feeder)
        beh = self._beh_in_effect(self._machines[feeder])
        extra[beh.ref], awaited[beh.ref] = wire_from(beh), mods
        return (beh.ref,)

    def _leads_to(self, first: str, last: str) -> bool:
        """Whether `first` awaits `last`. Nodes in a ring must not all wait for each other."""
        reached = [first]
        for ref in reached:
            reached += self._awaits[ref].difference(reached)
        return last in reached

    def _is_equipment(self, node: str) -> bool:
        if node.partition("/")[0] == PLANT:
            return True
        said = self._specs[node][0].equipment if node in self._specs else None
        if said is not None:
            return said
        machine = self._machines[node].machine if node in self._machines else None
        return bool(_SWITCHGEAR.fullmatch(node)) or (machine is not None and _is_plant(machine))


def _is_plant(machine: Machine[Any]) -> bool:
    kinds: Collection[type] = type(machine).__mro__
    return any(kind is not Machine and kind.__module__.startswith("plant.") for kind in kinds)
