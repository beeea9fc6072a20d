"""A wired system as an SCL station."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass

from goose.basic_types import BASIC_TYPES
from goose.dataset import Group
from goose.scl import model
from goose.values import Value, format_instant
from goosesim.export.scl_export import names
from goosesim.export.scl_export.controls import gse_control, gse_entries, ied_private
from goosesim.export.scl_export.data_model import DataModel, Placed
from goosesim.export.scl_export.data_objects import Datum
from goosesim.format.keys.ieds import IedSpec, LDeviceSpec
from goosesim.model.descriptions import signal_descriptions
from goosesim.model.model import Attribute, System
from goosesim.model.streams import Members, stream_name
from goosesim.model.wiring_state import Device, Draft

_TARGET = "GoCBRef.setSrcRef"
_INT32 = BASIC_TYPES["INT32"]


@dataclass(frozen=True)
class _Home:
    device: Device
    ied: model.Ied
    made: model.LogicalDevice

    @property
    def name(self) -> str:
        return self.made.ld_name or self.ied.name + self.made.inst


@dataclass(frozen=True)
class _Published:
    home: _Home
    control: model.GseControl
    members: list[Placed]

    def ext_ref(self, data: model.Pointer, int_addr: str = "") -> model.ExtRef:
        home = self.home
        return model.ExtRef(
            home.ied.name, data, "GOOSE", home.made.inst, self.control.name, int_addr
        )


class StationMaker:
    """`values` are the attributes' at instant 0. `station` is the result."""

    def __init__(self, system: System, values: Mapping[str, Value]) -> None:
        self._system, self._values = system, values
        self.data = DataModel(values)
        self.copied: list[str] = []
        spec = system.spec
        private = {"start": format_instant(spec.start)} if "start" in spec.model_fields_set else {}
        self.station = model.Station(system.name, [], [], self.data.maker.templates, private)
        self._draft = Draft(system.document, dict(system.attributes))
        self._members = Members(self._draft)
        self._published: dict[str, _Published] = {}
        self._supervised = {s.lgos: s.stream for s in system.subscriptions}
        self._ied_names = self._rename("", [ied.name for ied in spec.ieds], names.ied_name)
        self._nodes = self._list_nodes()
        homes = [home for ied in spec.ieds for home in self._add_ied(ied)]
        self._name_devices(homes)
        self._wholes = self._list_wholes(homes)
        self._sent = {ref for stream in system.streams.values() for ref in stream.refs}
        self._descriptions = signal_descriptions(system)
        self._blocks = {stream: at for home in homes for stream, at in self._name_blocks(home)}
        for home in homes:
            self._add_nodes(home)
        for home in homes:
            self._add_streams(home)
        self._add_inputs()

    def _rename(self, owner: str, given: list[str], rule: names.Rule) -> dict[str, str]:
        renamed = names.rename(given, rule)
        self.data.renamed += ((owner + old, new) for old, new in renamed.items() if old != new)
        return renamed

    def _list_nodes(self) -> dict[str, dict[str, None]]:
        """The nodes of each logical device, those that the system adds among them."""
        system, by_node = self._system, self._draft.by_node
        for attribute in system.attributes.values():
            by_node.setdefault(attribute.ref.partition(".")[0], []).append(attribute)
        nodes: dict[str, dict[str, None]] = defaultdict(lambda: {"LLN0": None})
        for ref in (*by_node, *(node.ref for node in system.nodes)):
            device, _, name = ref.partition("/")
            nodes[device][name] = None
        return nodes

    def _list_wholes(self, homes: list[_Home]) -> dict[str, list[str]]:
        """For each node, the names that data sets take as structures or arrays."""
        wholes = defaultdict(list)
        for device in (home.device for home in homes):
            for dataset in device.spec.datasets:
                for member in self._members.resolve(device, dataset, ()):
                    if isinstance(member, Group):
                        node, _, name = member.ref.partition(".")
                        wholes[node].append(name)
        return wholes

    def _add_ied(self, spec: IedSpec) -> list[_Home]:
        name = self._ied_names[spec.name]
        ied = model.Ied(name, [], private=ied_private(spec, name))
        self.station.ieds.append(ied)
        devices = spec.ldevices
        if not devices and f"{spec.name}LD0" in self._nodes:  # it holds the LGOS nodes
            devices = [LDeviceSpec.model_validate({"inst": "LD0"})]
        insts = self._rename(spec.name, [device.inst for device in devices], names.inst_name)
        homes = []
        for device in devices:
            # With an ldName of its own, a device may repeat its neighbour's inst.
            inst = insts[device.inst]
            while inst in (other.inst for other in ied.devices):
                inst = f"{inst[:56]}_{len(ied.devices)}"
            ied.devices.append(model.LogicalDevice(inst, "", []))
            full_name = device.ld_name or spec.name + device.inst
            homes.append(_Home(Device(full_name, spec, device, ()), ied, ied.devices[-1]))
        return homes

    def _name_devices(self, homes: list[_Home]) -> None:
        """An ldName keeps references as they are, where the IED's name and the inst would not."""
        renamed = names.rename([home.device.name for home in homes], names.device_name)
        for home in homes:
            name = home.device.name
            if home.device.spec.ld_name or home.name != name:
                home.made.ld_name = renamed[name]
                self.data.renamed += [(name, renamed[name])] * (name != renamed[name])

    def _name_blocks(self, home: _Home) -> list[tuple[str, tuple[str, str]]]:
        """Each stream, with the names of its logical device and its block in SCL."""
        device, controls = home.device.name, home.device.spec.gse_controls
        renamed = self._rename(f"{device}/", [c.name for c in controls], names.block_name)
        return [(stream_name(device, c), (home.name, renamed[c.name])) for c in controls]

    def _add_nodes(self, home: _Home) -> None:
        device = home.device.name
        nodes = self._nodes[device]
        supervisors = {name for name in nodes if f"{device}/{name}" in self._supervised}
        renamed = names.rename_nodes(nodes, supervisors)
        for name in nodes:
            ref = f"{device}/{name}"
            data = [self._datum(attribute) for attribute in self._draft.by_node.get(ref, ())]
            if name in supervisors and f"{ref}.{_TARGET}" not in self._system.attributes:
                target = "/LLN0.".join(self._blocks[self._supervised[ref]])
                data.append(Datum(_TARGET, BASIC_TYPES["ObjRef"], target, "SP"))
            self.data.add_node(ref, home.made, renamed[name], data, self._wholes.get(ref, ()))

    def _datum(self, attribute: Attribute) -> Datum:
        ref, basic = attribute.ref, attribute.type
        (node, _, name), value = ref.partition("."), self._values[ref]
        # The counters of LGOS are signed in the standard. Ours stay unsigned if frames carry them.
        is_counter = node in self._supervised and basic.name == "INT32U"
        if is_counter and ref not in self._sent and isinstance(value, int) and value < 2**31:
            basic = _INT32
        return Datum(name, basic, value, attribute.fc, self._descriptions.get(ref, ""))

    def _add_streams(self, home: _Home) -> None:
        device, lln0 = home.device, home.made.nodes[0]
        given = [dataset.name for dataset in device.spec.datasets]
        dataset_names = self._rename(f"{device.name}/", given, names.block_name)
        placed: dict[str, list[Placed]] = {}
        for dataset in device.spec.datasets:
            members = self._members.resolve(device, dataset, ())
            placed[dataset.name] = [self.data.place(member, home.made) for member in members]
            pairs = zip(members, placed[dataset.name], strict=True)
            self.copied += (member.ref for member, place in pairs if place.is_copy)
            if members:
                fcdas = [place.fcda for place in placed[dataset.name]]
                lln0.datasets += (model.DataSet(dataset_names[dataset.name], fcdas),)
        for spec in device.spec.gse_controls:
            block = self._system.streams[stream_name(device.name, spec)].block
            _, name = self._blocks[block.gocb_ref]
            control = gse_control(spec, block, home.name, name, dataset_names[spec.dataset])
            lln0.controls += (control,)
            self.station.addresses += gse_entries(block, home.ied.name, home.made.inst, name)
            self._published[block.gocb_ref] = _Published(home, control, placed[spec.dataset])

    def _add_inputs(self) -> None:
        """A machine's input is an ExtRef of its node. LLN0 has those of the other subscriptions."""
        wired = set()
        for node in self._system.nodes:
            for connection in node.inputs:
                if connection.stream and (source := connection.source):
                    stream = self._published[connection.stream]
                    data = next(m.leaves[source] for m in stream.members if source in m.leaves)
                    self.data.node(node.ref).inputs += (stream.ext_ref(data, connection.name),)
                    wired.add((node.ied, connection.stream))
        for subscription in self._system.subscriptions:
            stream = self._published[subscription.stream]
            stream.control.subscribers.append(model.Val(self._ied_names[subscription.ied]))
            if (subscription.ied, subscription.stream) not in wired:
                lln0 = self.data.node(f"{subscription.lgos.partition('/')[0]}/LLN0")
                pointers = dict.fromkeys(member.fcda.data for member in stream.members)
                lln0.inputs += tuple(map(stream.ext_ref, pointers))
