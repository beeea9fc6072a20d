"""A block's addresses, times and other settings, as the keys of a `gse_controls` entry."""

import re
from collections.abc import Callable, Collection, Mapping
from decimal import Decimal
from typing import Any

from pydantic import BaseModel

from goose.frame import format_mac, parse_mac
from goose.pdu import MAX_COUNTER, MAX_REFERENCE_LENGTH
from goose.scl import model
from goose.values import visible
from goosesim.errors import InputError
from goosesim.format.keys.ieds import GseControlSpec
from goosesim.format.yaml_tree.tree import from_plain
from goosesim.format.yaml_tree.validation import validate
from goosesim.loading.scl_import.findings import Notes
from plant.units import MILLISECOND, SECOND, format_duration

# The keys that SCL has no place for. They travel in Private elements.
PRIVATE_BLOCK_KEYS = (
    *("tagged", "go_id", "min_time", "max_time", "gaps", "tal_factor", "first_sq_num"),
    *("simulation", "nds_com", "enabled", "gocb_ref", "dat_set"),
)
PRIVATE_IED_KEYS = (
    "mac",
    "grace",
    "accept_restart",
    "simulation_mode",
    "ignore_mismatch",
    "input_delay",
    "output_delay",
)
EMPTY_DATASET = "empty_dataset"  # the schema has no data set without members

SHORTEST_TIME, LONGEST_TIME = MILLISECOND // 10, 86_400 * SECOND

_MULTIPLIERS = {"m": MILLISECOND, "u": 1000, "\N{MICRO SIGN}": 1000, "n": 1}
_DEFAULT_MAX_TIME: int = GseControlSpec.model_fields["max_time"].default


def _number(base: int, most: int) -> Callable[[str], int]:
    def parse(text: str) -> int:
        if not re.fullmatch(r"\+?[0-9A-Fa-fXx]{1,20}", text) or int(text, base) > most:
            raise ValueError(text)
        return int(text, base)

    return parse


_ADDRESS: dict[str, tuple[str, Callable[[str], object]]] = {
    "appid": ("APPID", lambda text: f"{_number(16, 0xFFFF)(text):04X}"),
    "mac": ("MAC-Address", lambda text: format_mac(parse_mac(re.sub(r"\s", "", text)))),
    "vlan": ("VLAN-ID", _number(16, 0xFFF)),
    "priority": ("VLAN-PRIORITY", _number(10, 7)),
}
_PER_ADDRESS = (*_ADDRESS, "min_time", "max_time")


def private_settings(
    notes: Notes,
    subject: str,
    line: int,
    spec: type[BaseModel],
    required: Mapping[str, str],
    given: Mapping[str, str],
) -> dict[str, Any]:
    """Those of `given` that `spec` takes."""
    settings = {}
    for key, text in given.items():
        value = text.split(",") if key in ("gaps", "ignore_mismatch") else text
        try:
            validate(spec, from_plain({**required, key: value}, notes.place(line)))
            settings[key] = value
        except InputError as error:
            notes.warn("bad_setting", f"{subject}: a Private is ignored: {error.cause}", line)
    return settings


class BlockSettings:
    """`keys` is the result. What it leaves out has the scenario format's default.

    `holders` are the access points that hold the block's logical device.
    """

    def __init__(
        self,
        notes: Notes,
        stream: str,
        control: model.GseControl,
        entries: list[model.Gse],
        holders: Collection[str],
    ) -> None:
        self.keys: dict[str, Any] = {}
        self._notes, self._stream, self._line = notes, stream, control.line
        self._assumed: list[str] = []
        gse, *others = self._choose(entries, holders) or (None,)
        self._address(control, gse)
        self._identity(control)
        if "max_time" not in control.private:
            self._times(gse)
        for other in filter(None, others):
            self._add_address(control, other, holders)
        if self._assumed:
            message = f"{stream} takes the default {', '.join(self._assumed)}"
            notes.inform("default_setting", message, control.line)
        if control.fixed_offsets:
            self.keys["fixed_offs"] = True
        if control.security:
            self._warn(
                "not_simulated", f"securityEnable is {control.security}, but frames are plain"
            )

    def _warn(self, kind: str, message: str, line: int = 0) -> None:
        self._notes.warn(kind, f"{self._stream}: {message}", line or self._line)

    def _choose(self, entries: list[model.Gse], holders: Collection[str]) -> list[model.Gse]:
        """The entries that count. An IED on two networks has one for each."""
        held = [gse for gse in entries if gse.access_point in holders]
        for gse in entries:
            if gse.access_point not in holders:
                fault = f"the access point {gse.access_point!r} does not hold its logical device"
                outcome = f"that on line {held[0].line} counts" if held else "it has no better one"
                message = f"this address is misplaced, as {fault}: {outcome}"
                self._warn("misplaced_address", message, gse.line)
        usable = held or entries
        return [gse for gse in usable if "MAC-ADDRESS" in gse.address] or usable

    def _add_address(
        self, control: model.GseControl, gse: model.Gse, holders: Collection[str]
    ) -> None:
        alone = BlockSettings(self._notes, self._stream, control, [gse], holders).keys
        address, own = ({k: v[k] for k in _PER_ADDRESS if k in v} for v in (alone, self.keys))
        if address not in (own, *self.keys.get("other_addresses", ())):
            self.keys.setdefault("other_addresses", []).append(address)
            message = f"it has another address on line {gse.line}. Frames are sent to the first"
            ending = "and taken from any"
            self._notes.inform(
                "several_addresses", f"{self._stream}: {message}, {ending}", gse.line
            )

    def _address(self, control: model.GseControl, gse: model.Gse | None) -> None:
        address = {key: p for key, p in gse.address.items() if p.text} if gse else {}
        missing = []
        for key, (name, parse) in _ADDRESS.items():
            default = GseControlSpec.model_fields[key].default
            instead = "one is assigned" if default is None else f"{default} is used"
            if given := address.get(name.upper()):
                if given.rival_line:
                    message = f"its {name} is given twice. The last, {given.text[:40]}, counts"
                    self._notes.error("duplicate_name", f"{self._stream}: {message}", given.line)
                try:
                    self.keys[key] = parse(given.text)
                except ValueError:
                    message = f"{self._stream}: {name} {given.text[:40]!r} is not valid: {instead}"
                    self._notes.error("bad_address", message, given.line)
            elif default is None:
                missing.append(name)
            else:
                self._assumed.append(f"{name} {default}")
        if control.routed or ("MAC-ADDRESS" not in address and {"IP", "IPV6"} & set(address)):
            self._warn("routed_goose", "routed GOOSE is not simulated, so it is sent on layer 2")
        if missing:
            what = "address" if len(missing) > 1 else missing[0]
            self._warn(
                "no_address", f"it has no {what}, so one is assigned", gse.line if gse else 0
            )

    def _identity(self, control: model.GseControl) -> None:
        try:
            self.keys["conf_rev"] = _number(10, MAX_COUNTER)(control.conf_rev)
        except ValueError:
            self.keys["assumed"] = ["conf_rev"]
            if control.conf_rev:
                self._warn(
                    "bad_setting", f"confRev {control.conf_rev[:40]!r} is not valid: 1 is used"
                )
            else:
                self._assumed.append("confRev 1")
        go_id = visible(control.go_id)[:MAX_REFERENCE_LENGTH]
        if not go_id or ("?" in go_id and go_id != control.go_id):
            self.keys.setdefault("assumed", []).append("go_id")
        if go_id != control.go_id:
            self._warn("bad_setting", f"its appID does not fit a goID, so {go_id!r} is sent")
        if not go_id:
            self._assumed.append("goID (its gocbRef)")
        elif go_id != self._stream or "gocb_ref" in control.private:
            self.keys["go_id"] = go_id

    def _times(self, gse: model.Gse | None) -> None:
        shortest = self._time("MinTime", "min_time", gse.min_time if gse else None)
        longest = self._time("MaxTime", "max_time", gse.max_time if gse else None)
        if shortest and shortest > (longest or _DEFAULT_MAX_TIME):
            shortest = longest = longest or shortest
            message = f"MinTime is longer than MaxTime, so every gap is {format_duration(longest)}"
            self._warn("bad_time", message, gse.line if gse else 0)
        times = {"min_time": shortest, "max_time": longest}
        self.keys |= {key: format_duration(ns) for key, ns in times.items() if ns}

    def _time(self, name: str, key: str, time: model.Time | None) -> int | None:
        default = f"{GseControlSpec.model_fields[key].default // MILLISECOND} ms"
        if time is None or not time.text:
            self._assumed.append(f"{name} {default}")
            return None
        ns = 0
        if re.fullmatch(r"\+?[0-9]{1,12}([.,][0-9]{0,12})?|\.[0-9]{1,12}", time.text):
            number = Decimal(time.text.replace(",", "."))
            unit = _MULTIPLIERS.get(time.multiplier or "m", 0)
            # The schema fixes the unit as milliseconds, but a few tools do mean seconds.
            in_doubt = time.unit == "s" and not time.multiplier
            if in_doubt and (number < 1 if name == "MinTime" else number <= 60):
                unit = SECOND
            ns = round(number * unit)
            if in_doubt and SHORTEST_TIME <= ns <= LONGEST_TIME:
                message = f'{name} {time.text} has unit="s" and no multiplier'
                self._warn("time_unit", f"{message}: taken as {format_duration(ns)}", time.line)
        if SHORTEST_TIME <= ns <= LONGEST_TIME:
            return ns
        message = f"{name} {time.text[:40]!r} is not a time from 0.1 ms to a day: {default} is used"
        self._warn("bad_time", message, time.line)
        return None
