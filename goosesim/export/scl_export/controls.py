"""A stream as a GSEControl and a GSE element. Private elements carry what SCL has no place for."""

from collections.abc import Iterator
from decimal import Decimal

from goose.control_block import ControlBlock
from goose.frame import format_mac
from goose.scl import model
from goosesim.format.keys.ieds import GseControlSpec, IedSpec
from goosesim.loading.scl_import.settings import EMPTY_DATASET, LONGEST_TIME, SHORTEST_TIME
from goosesim.model.streams import source_mac
from plant.units import format_duration

_PLAIN_KEYS = ("tagged", "tal_factor", "first_sq_num", "simulation", "nds_com", "enabled")


def gse_control(
    spec: GseControlSpec, block: ControlBlock, device: str, name: str, dataset: str
) -> model.GseControl:
    """`device`, `name` and `dataset` are the names in the file being written."""
    private = _changed(spec, _PLAIN_KEYS)
    gaps = block.curve.gaps
    if spec.gaps:
        private["gaps"] = ",".join(map(format_duration, gaps))
    elif gaps[0] < SHORTEST_TIME or gaps[-1] > LONGEST_TIME:
        private |= {"min_time": format_duration(gaps[0]), "max_time": format_duration(gaps[-1])}
    if block.gocb_ref != f"{device}/LLN0$GO${name}":
        private["gocb_ref"] = block.gocb_ref
    if block.dataset.ref != f"{device}/LLN0${dataset}":
        private["dat_set"] = block.dataset.ref
    if not block.go_id:
        private["go_id"] = ""
    if not block.dataset.members:
        private[EMPTY_DATASET], dataset = dataset, ""
    go_id = block.go_id or block.gocb_ref
    return model.GseControl(
        name, dataset, go_id, str(block.conf_rev), fixed_offsets=block.fixed_offs, private=private
    )


def gse_entries(block: ControlBlock, ied: str, ld_inst: str, name: str) -> Iterator[model.Gse]:
    """One for each address. The second is that of a second access point, and so on."""
    own = block.addresses[0]._replace(destination=block.destination, appid=block.appid)
    for number, address in enumerate((own, *block.other_addresses), 1):
        texts = {
            "MAC-ADDRESS": address.destination and format_mac(address.destination),
            "APPID": None if address.appid is None else f"{address.appid:04X}",
            "VLAN-ID": f"{address.vlan or 0:03X}",
            "VLAN-PRIORITY": str(address.priority),
        }
        elements = {kind: model.Val(text) for kind, text in texts.items() if text}
        times = _time(min(address.curve.gaps)), _time(address.curve.gaps[-1])
        yield model.Gse(ied, ld_inst, name, elements, *times, access_point=f"AP{number}")


def _time(ns: int) -> model.Time:
    return model.Time(f"{Decimal(ns).scaleb(-6).normalize():f}")


def ied_private(spec: IedSpec, name: str) -> dict[str, str]:
    private = _changed(spec, ("accept_restart", "simulation_mode"))
    if spec.mac or name != spec.name:
        private["mac"] = format_mac(spec.mac or source_mac(spec.name))
    if spec.ignore_mismatch:
        private["ignore_mismatch"] = ",".join(spec.ignore_mismatch)
    if spec.grace:
        private["grace"] = format_duration(spec.grace)
    for key, span in (("input_delay", spec.input_delay), ("output_delay", spec.output_delay)):
        if span.high:
            private[key] = str(span)
    return private


def _changed(spec: GseControlSpec | IedSpec, keys: tuple[str, ...]) -> dict[str, str]:
    fields = type(spec).model_fields
    return {k: str(getattr(spec, k)).lower() for k in keys if getattr(spec, k) != fields[k].default}
