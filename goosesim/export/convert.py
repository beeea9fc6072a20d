"""Any input that describes a system, to YAML or SCL."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from goose.capture.reader import is_capture
from goose.scl.source import SUFFIXES, is_scl
from goosesim.errors import InputError, Place
from goosesim.export.scl_export.to_scl import to_scl
from goosesim.findings import Finding, Severity
from goosesim.format.yaml_tree.text_files import MAX_FILE_SIZE
from goosesim.format.yaml_tree.tree import Map, from_plain
from goosesim.format.yaml_tree.yaml_writer import format_yaml
from goosesim.loading.bundled import find_file
from goosesim.loading.loader import Loader
from goosesim.model.build import build_system
from goosesim.model.catalogue import Catalogue, NodeSource
from goosesim.model.model import System
from goosesim.outputs import STANDARD_OUTPUT
from goosesim.tables import Tabular

_YAML_SUFFIXES = (".yaml", ".yml")
_UNREAD = {
    "Substation": "the Substation section",
    "ReportControl": "report blocks",
    "SampledValueControl": "sampled value blocks",
    "LogControl": "log blocks",
}


@dataclass(frozen=True)
class Conversion(Tabular):
    content: bytes = field(repr=False)
    ieds: tuple[str, ...]
    streams: tuple[str, ...]
    findings: list[Finding]
    inputs: list[Path]
    channels: tuple[str, ...] = ()  # of a COMTRADE record, the analogue ones first

    @property
    def passed(self) -> bool:
        return all(finding.severity is not Severity.ERROR for finding in self.findings)

    def to_json(self) -> dict[str, Any]:
        return {"findings": [finding.to_json() for finding in self.findings]}


def convert(
    source: str, target: str, nodes: Iterable[NodeSource], settings: Mapping[str, object]
) -> Conversion:
    """The name of `target` gives the format. On standard output, only YAML becomes SCL."""
    path, suffix, nodes = find_file(source), Path(target).suffix.lower(), list(nodes)
    if target != STANDARD_OUTPUT and suffix not in (*_YAML_SUFFIXES, *SUFFIXES):
        cause = (
            "the output's name must say its format: end it with .yaml or .scd, or .cfg for COMTRADE"
        )
        raise InputError(
            cause + ". For a capture, use run --pcap" * ("cap" in suffix), Place(target)
        )
    loader, from_capture = Loader(), path.is_file() and is_capture(path)
    if from_capture:
        loader.files[path] = _from_capture(path, loader.findings)
    system = build_system(loader.load(path, settings), Catalogue(nodes))
    findings = [*loader.findings, *_left_in_scl(loader)]
    from_yaml = not from_capture and not is_scl(path)
    if suffix in SUFFIXES or (target == STANDARD_OUTPUT and from_yaml):
        content, losses = to_scl(system)
    else:
        content, losses = _to_yaml(system, path)
    inputs = [*loader.files, *(Path(n) for n in nodes if isinstance(n, str | Path))]
    return Conversion(content, tuple(system.ieds), tuple(system.streams), findings + losses, inputs)


def _from_capture(path: Path, findings: list[Finding]) -> Map:
    from goosesim.engines.inspection.capture_to_scenario import capture_to_document

    plain, losses = capture_to_document(path)
    findings += losses
    document = from_plain(plain, Place(str(path)))
    assert isinstance(document, Map)
    return document


def _left_in_scl(loader: Loader) -> list[Finding]:
    if not loader.scl_files:
        return []
    parts = [
        "data that no GOOSE block publishes",
        "which input each ExtRef feeds",
        "IP addresses, descriptions and vendors' elements",
        *(words for name, words in _UNREAD.items() if loader.unread[name]),
    ]
    message = f"Left in the SCL file: {'; '.join(parts)}"
    return [Finding(Severity.INFO, "not_carried", message)]


def _to_yaml(system: System, source: Path) -> tuple[bytes, list[Finding]]:
    document = {"version": 1, "name": system.name, **system.document}
    content = format_yaml(document, f"Converted from {source.name}.").encode()
    if len(content) <= MAX_FILE_SIZE:
        return content, []
    message = f"The YAML is larger than the {MAX_FILE_SIZE >> 20} MiB that a scenario may have"
    return content, [Finding(Severity.WARNING, "too_large", f"{message}, so it cannot be run")]
