"""What `check` reports, as plain data."""

import gc
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from goose.frame import format_mac
from goose.message import Encoder
from goosesim.engines.checking.rules import lint
from goosesim.engines.simulation.engine import Simulation
from goosesim.errors import InputError
from goosesim.findings import Finding, Severity
from goosesim.loading.systems import load_system
from goosesim.model.catalogue import NodeSource
from goosesim.model.model import Stream, System


@dataclass(frozen=True)
class Survey:
    system: System
    findings: list[Finding]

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


def survey(
    source: str | Path, nodes: Iterable[NodeSource], settings: Mapping[str, object]
) -> tuple[Survey, list[Path]]:
    """With the files that were read. Faulty blocks and subscriptions are findings, all at once."""
    faults: list[tuple[str, InputError]] = []
    try:
        system, files = load_system(source, nodes, settings, faults)
    except InputError as error:
        # What cannot be wired after a fault may only follow from it.
        raise faults[0][1] if faults else error from None
    gc.freeze()  # the system lives to the end, so the collector need not keep visiting it
    if not faults:
        list(Simulation(system, system.spec.seed).advance(1))  # instant 0 shows most timeless loops
    errors = [Finding(Severity.ERROR, kind, fault.cause, fault.place) for kind, fault in faults]
    return Survey(system, [*dict.fromkeys(errors), *lint(system)]), files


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
