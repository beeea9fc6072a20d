"""A system as an SCL file, and what the file does not carry."""

import io
from collections.abc import Iterator, Mapping, Sequence

from goose.message import Encoder, Message, State
from goose.scl.reader import read_scl
from goose.scl.writer import write_scl
from goose.values import Value
from goosesim.engines.simulation.engine import Simulation
from goosesim.errors import InputError
from goosesim.export.scl_export.station import StationMaker
from goosesim.findings import Finding, Severity
from goosesim.format.yaml_tree.tree import locate
from goosesim.loading.scl_import.document import station_document
from goosesim.model.build import build_system
from goosesim.model.catalogue import Catalogue
from goosesim.model.model import System

_CARRIED = ("version", "name", "start", "ieds")
_OF_THE_RUN = ("description", "duration", "seed")
_MOST_NAMES = 5


def to_scl(system: System) -> tuple[bytes, list[Finding]]:
    if not system.ieds:
        raise InputError(
            "the scenario has no `ieds`, and SCL holds nothing else", system.document.place
        )
    bare = system.unguarded or system  # or a mode's marks would be written as the data's own
    maker = StationMaker(bare, _first_values(bare))
    xml = write_scl(maker.station)
    changed = _changed_frames(system, _first_values(system), xml)
    return xml, [*changed, *_lost(bare), *_adapted(maker)]


def _first_values(system: System) -> Mapping[str, Value]:
    """As the first frames have them: machines set their outputs as they start."""
    return Simulation(system, system.spec.seed).result().values


def _changed_frames(system: System, values: Mapping[str, Value], xml: bytes) -> Iterator[Finding]:
    """Found by reading the file back, so that no cause is overlooked."""
    document = station_document([("output", read_scl(io.BytesIO(xml)))], [])
    again = build_system(document, Catalogue())
    values_again = _first_values(again)
    for name, stream in system.streams.items():
        if name not in again.streams or _sent(system, values, name) != _sent(
            again, values_again, name
        ):
            message = (
                f"The frames of {name} will differ. SCL has no array of arrays or of mixed types, "
                "no control characters, and one level of nesting less"
            )
            yield Finding(Severity.WARNING, "frames_differ", message, stream.place)


def _sent(system: System, values: Mapping[str, Value], name: str) -> object:
    stream = system.streams[name]
    block = stream.block
    state = State(
        Encoder(block), 1, tuple(values[ref] for ref in stream.refs), 0, system.spec.start
    )
    return Message(state, block.first_sq_num, 1, 0).encode(), block.curve, stream.enabled


def _lost(system: System) -> Iterator[Finding]:
    document = system.document
    for key, node in document.items():
        if key not in _CARRIED and node:
            severity = Severity.INFO if key in _OF_THE_RUN else Severity.WARNING
            yield Finding(
                severity, "not_carried", f"SCL has no place for `{key}`", locate(document, (key,))
            )
    if machines := [node for node in system.nodes if node.ied]:
        message = (
            f"SCL has no behaviour. Outputs keep their first values, and only inputs from other "
            f"IEDs are kept, for {_some([node.ref for node in machines])}"
        )
        yield Finding(Severity.WARNING, "not_carried", message, machines[0].place)


def _adapted(maker: StationMaker) -> Iterator[Finding]:
    station, data = maker.station, maker.data
    controls = (c for ied in station.ieds for d in ied.devices for c in d.nodes[0].controls)
    tables = (station.private, *(i.private for i in station.ieds), *(c.private for c in controls))
    private = {key: None for table in tables for key in table}
    notes: list[tuple[str, str, Sequence[str]]] = [
        (
            "renamed",
            "The schema needs other names",
            [f"{old} is {new}" for old, new in data.renamed],
        ),
        ("not_carried", "Left out of arrays, whose elements SCL wants alike", data.dropped),
        ("copied_member", "No FCDA selects these members, so GGIO nodes hold copies", maker.copied),
        (
            "irregular_class",
            "These mandatory attributes are left out, as they would change the frames",
            data.lacking,
        ),
        (
            "irregular_class",
            "These keep a type that their common data class does not have",
            data.irregular,
        ),
        ("private", "Kept in Private elements, which other tools ignore", list(private)),
        (
            "private",
            "Other tools will see Octet64 for these types",
            sorted(data.maker.foreign_types),
        ),
    ]
    for kind, words, names in notes:
        if names:
            yield Finding(Severity.INFO, kind, f"{words}: {_some(names, 12)}")


def _some(names: Sequence[str], most: int = _MOST_NAMES) -> str:
    return ", ".join(names[:most]) + f" and {len(names) - most:,} more" * (len(names) > most)
