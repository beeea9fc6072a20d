"""What `check` reports, as plain data."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from goose.frame import format_mac
from goose.message import Encoder
from goosesim.engines.checking.rules import lint
from goosesim.engines.simulation.engine import Simulation
from goosesim.errors import InputError
from goosesim.findings import Finding, Severity
from goosesim.loading.systems import Origin, load_system
from goosesim.model.catalogue import NodeSource
from goosesim.model.model import Stream, Subscription, System
from goosesim.model.wiring_state import UNKNOWN_SOURCE
from goosesim.tables import Tabular


class StreamAddress(NamedTuple):
    gocb_ref: str
    ied: str
    appid: int
    vlan: int | None  # None if its frames have no tag
    mac: str


@dataclass(frozen=True)
class Survey(Tabular):
    system: System = field(repr=False)
    findings: list[Finding]

    @property
    def name(self) -> str:
        return self.system.name

    @property
    def ieds(self) -> tuple[str, ...]:
        return tuple(self.system.ieds)

    @property
    def streams(self) -> tuple[StreamAddress, ...]:
        return tuple(
            StreamAddress(name, s.ied, s.block.appid, s.block.vlan, format_mac(s.block.destination))
            for name, s in self.system.streams.items()
        )

    @property
    def subscriptions(self) -> tuple[Subscription, ...]:
        return self.system.subscriptions

    @property
    def passed(self) -> bool:
        return all(finding.severity is not Severity.ERROR for finding in self.findings)

    def takers(self) -> dict[str, list[str]]:
        """The IEDs that subscribe, for each stream that has any."""
        takers = defaultdict(list)
        for subscription in self.system.subscriptions:
            takers[subscription.stream].append(subscription.ied)
        return {name: takers[name] for name in self.system.streams if name in takers}

    def to_json(self) -> dict[str, Any]:
        system = self.system
        return {
            "name": system.name,
            "ieds": list(system.ieds),
            "streams": [_stream(stream) for stream in system.streams.values()],
            "subscriptions": [
                {"ied": s.ied, "stream": s.stream, "lgos": s.lgos} for s in system.subscriptions
            ],
            "findings": [finding.to_json() for finding in self.findings],
        }


def load_faulty(
    source: Origin,
    nodes: Iterable[NodeSource],
    settings: Mapping[str, object],
    sending: bool = True,
) -> tuple[System, list[Path], list[Finding]]:
    """The system, the files that were read, and all its faulty blocks and subscriptions."""
    faults: list[tuple[str, InputError]] = []
    try:
        system, files = load_system(source, nodes, settings, faults, sending=sending)
    except InputError as error:
        # What cannot be wired after a fault may only follow from it.
        raise faults[0][1] if faults else error from None
    if sending and any(kind == UNKNOWN_SOURCE for kind, _ in faults):
        raise faults[0][1]  # a misspelling, unless it is compared with a revision that has the name
    errors = [Finding(Severity.ERROR, kind, fault.cause, fault.place) for kind, fault in faults]
    return system, files, list(dict.fromkeys(errors))


def survey(system: System, errors: list[Finding]) -> Survey:
    if not errors:
        list(Simulation(system, system.spec.seed).advance(1))  # instant 0 shows most timeless loops
    return Survey(system, [*errors, *lint(system)])


def _stream(stream: Stream) -> dict[str, Any]:
    block = stream.block
    return {
        "gocb_ref": block.gocb_ref,
        "ied": stream.ied,
        "appid": block.appid,
        "vlan": block.vlan or 0,
        "priority": block.priority,
        "mac": format_mac(block.destination),
        "dat_set": block.dataset.ref,
        "go_id": block.go_id,
        "conf_rev": block.conf_rev,
        "gaps_ns": block.curve.gaps,
        "max_frame_bytes": Encoder(block).max_frame_size(),
        "members": [member.ref for member in block.dataset.members],
    }
