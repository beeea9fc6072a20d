"""Two wired systems side by side. Whatever they were written in, only what it means is compared."""

from collections import defaultdict
from collections.abc import Iterator

from goosesim.engines.comparison.blocks import block_differences
from goosesim.engines.comparison.result import Comparison, Revision
from goosesim.engines.comparison.subscriptions import incomparable_inputs, subscription_changes
from goosesim.findings import Finding, Severity
from goosesim.format.keys.ieds import IedSpec
from goosesim.format.yaml_tree.tree import locate
from goosesim.model.model import System
from goosesim.wording import counted

_NO_SETTINGS = ("name", "ldevices", "subscribes")


def compare(old: System, new: System, names: tuple[str, str]) -> Comparison:
    found = (*_stream_changes(old, new), *_ied_changes(old, new), *subscription_changes(old, new))
    changes = sorted(found, key=lambda change: list(Severity).index(change.severity))
    reload = sorted({ied for change in changes for ied in change.ieds if ied in new.ieds})
    return Comparison(*names, tuple(changes), tuple(reload), tuple(_doubts(old, new, names)))


def _stream_changes(old: System, new: System) -> Iterator[Revision]:
    takers = defaultdict(list)
    for subscription in new.subscriptions:
        takers[subscription.stream].append(subscription.ied)
    for name in sorted({*old.streams, *new.streams}):
        before, after = old.streams.get(name), new.streams.get(name)
        if before and after:
            unmodelled = (system.scl.unmodelled.get(name, {}) for system in (old, new))
            for severity, kind, words, is_shared in block_differences(before, after, *unmodelled):
                ieds = tuple(dict.fromkeys((after.ied, before.ied, *takers[name] * is_shared)))
                message = f"{name}: {words}"
                yield Revision(severity, kind, message, after.place, gocb_ref=name, ieds=ieds)
        elif after:
            members = counted(len(after.block.dataset.members), "member")
            what = Severity.INFO, "block_added", f"{name} is added, with {members}"
            yield Revision(*what, after.place, gocb_ref=name, ieds=(after.ied,))
        elif before:
            what = Severity.WARNING, "block_removed", f"{name} is removed"
            if left_out := new.scl.left_out.get(name):
                what = Severity.ERROR, "block_removed", f"{name} is now left out: {left_out.cause}"
            yield Revision(*what, before.place, gocb_ref=name, ieds=(before.ied,))
    for name in sorted(old.scl.left_out.keys() & new.scl.left_out.keys()):
        ied, _, listed = new.scl.left_out[name]
        if listed != old.scl.left_out[name].members:
            what = Severity.WARNING, "block_changed", f"{name} is left out, but its members change"
            yield Revision(*what, gocb_ref=name, ieds=(ied, *takers[name]))


def _ied_changes(old: System, new: System) -> Iterator[Revision]:
    """An IED that comes or goes shows in its blocks and subscriptions, if it has any."""
    earlier = {ied.name: ied for ied in old.spec.ieds}
    for index, ied in enumerate(new.spec.ieds):
        for key in IedSpec.model_fields if ied.name in earlier else ():
            if key not in _NO_SETTINGS and _setting(ied, key) != _setting(earlier[ied.name], key):
                what = Severity.WARNING, "setting_changed", f"{ied.name}: its {key} changes"
                place = locate(new.document, ("ieds", index, key))
                yield Revision(*what, place, gocb_ref=None, ieds=(ied.name,))


def _setting(ied: IedSpec, key: str) -> object:
    value = getattr(ied, key)
    return set(value) if isinstance(value, list) else value


def _doubts(old: System, new: System, names: tuple[str, str]) -> Iterator[Finding]:
    for name in sorted(old.scl.left_out.keys() | new.scl.left_out.keys()):
        if name not in old.streams and name not in new.streams:
            cause = (new.scl.left_out.get(name) or old.scl.left_out[name]).cause
            yield Finding(Severity.WARNING, "not_compared", f"{name} is left out: {cause}")
    if count := len(incomparable_inputs(old, new) | incomparable_inputs(new, old)):
        message = f"YAML names only the stream, and not the input, for {counted(count, 'ExtRef')}"
        yield Finding(Severity.INFO, "not_compared", message)
    for name, system in dict(zip(names, (old, new), strict=True)).items():
        kinds = [finding.kind for finding in system.findings if finding.severity is Severity.ERROR]
        if kinds:
            errors = f"{counted(len(kinds), 'error')} of its own ({', '.join(sorted({*kinds}))})"
            yield Finding(Severity.WARNING, "faulty_file", f"{name} has {errors}: see `check`")
