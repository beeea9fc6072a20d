"""Attributes that exist without being declared: Mod, Beh, and each data object's `q` and `t`.

Each is made when it is first named, so a scenario that names none has none in its results.
"""

import re
from collections.abc import Iterable, Iterator

from goose.basic_types import BASIC_TYPES
from goosesim.format.keys.report import EXPRESSIONS
from goosesim.format.keys.spec import ScenarioSpec
from goosesim.model.model import Attribute
from goosesim.model.modes import MODE
from goosesim.model.wiring_state import Device, Draft, absolute

_COMPANIONS = {"q": BASIC_TYPES["Quality"], "t": BASIC_TYPES["Timestamp"]}
_IN_CONDITION = re.compile(
    r"(?<![\w/.])(?:[\w-]{1,200}/)?[\w-]{1,64}\.(?:(?:Mod|Beh)\.stVal|[\w.()]{1,400}\.[qt])(?![\w.])"
)


def mode_node(node: str) -> str:
    """The node that works out another's Beh, and marks its qualities."""
    return f"{node}.Mod"


def provide(draft: Draft, ref: str) -> None:
    """Makes the attribute, or the whole of a Mod or a Beh, if `ref` is one that is implied."""
    if ref in draft.attributes or draft.parts(ref):
        return
    node, _, path = ref.partition(".")
    device, _, name = node.partition("/")
    ied = draft.ied_of.get(device)
    if ied is None or not (node in draft.by_node or name == "LLN0"):
        return
    owner, _, last = path.rpartition(".")
    if path in ("Mod", "Beh"):
        for part in ("stVal", *_COMPANIONS):
            provide(draft, f"{ref}.{part}")
    elif f"{node}.{owner}" in draft.attributes:
        return
    elif owner in ("Mod", "Beh") and last == "stVal":
        driver = mode_node(node) if owner == "Beh" else None
        draft.by_node.setdefault(node, [])
        draft.add(node, Attribute(ref, MODE, MODE.default, ied, "ST", driver))
    elif owner and last in _COMPANIONS:
        provide(draft, f"{node}.{owner}.stVal")
        if parts := draft.parts(f"{node}.{owner}"):
            basic, fc = _COMPANIONS[last], draft.attributes[parts[0]].fc
            draft.add(node, Attribute(ref, basic, basic.default, ied, fc))


def provide_for_wiring(draft: Draft, devices: Iterable[Device]) -> None:
    """What data sets, inputs and the conditions in nodes' settings name."""
    for device in devices:
        spec = device.spec
        refs = [m.partition("[")[0].rstrip() for dataset in spec.datasets for m in dataset.members]
        for node in spec.nodes:
            refs += node.inputs.values()
            refs += named_in(node.settings.values())
        for ref in refs:
            provide(draft, absolute(ref, device.name))


def provide_for_expectations(draft: Draft, spec: ScenarioSpec) -> None:
    texts = [text for e in spec.expect for text in (e.always, e.never, e.reachable, e.when, e.then)]
    for drawing in spec.report.drawings:
        if not drawing.optional:  # which must change no result, and can be left out
            texts += [vars(binding)[key] for binding in drawing.bind for key in EXPRESSIONS]
    for ref in (*named_in((*spec.define.values(), *texts)), *spec.report.signals):
        provide(draft, ref)


def named_in(texts: Iterable[object]) -> Iterator[str]:
    for text in texts:
        if isinstance(text, str):
            yield from _IN_CONDITION.findall(text)
