"""The commands that change the run, and that `save` therefore keeps."""

import re
from typing import Any

from goosesim import InputError
from goosesim.cli.console import readings
from goosesim.cli.console.bench import Bench, Reply
from goosesim.cli.console.directory import quality_of
from goosesim.cli.console.vocabulary import cut_at, is_on, misuse, words
from goosesim.wording import counted, some


class Changes:
    """Each `do_` method takes the rest of its line, and raises InputError if that is wrong."""

    def __init__(self, bench: Bench) -> None:
        self._bench, self._run, self._recorder = bench, bench.run, bench.recorder
        self._station = bench.run.station

    def do_set(self, rest: str) -> Reply:
        given = words(re.sub(r"(^|\s)([^\s='\"]+/[^\s=]+)\s*=\s*", r"\1\2 ", rest))
        if len(given) < 2:
            raise misuse("set")
        if len(given) % 2 == 0 and all(re.search(r"/.+\.", ref) for ref in given[2::2]):
            return self._set(dict(zip(given[::2], given[1::2], strict=True)))
        return self._set({given[0]: " ".join(given[1:])})

    def do_toggle(self, ref: str) -> Reply:
        self._require_free(ref)
        self._run.toggle(ref)
        return Reply(f"{ref} = {readings.value_text(self._run[ref])}")

    def do_quality(self, rest: str) -> Reply:
        ref, quality = rest.split(maxsplit=1)
        if not ref.endswith(".q"):
            if ref not in self._station.signals:
                self._run[ref]  # raises, with the nearest name
            data_object = ".".join(ref.split(".")[:2])
            ref = quality_of(ref, self._station.signals) or f"{data_object}.q"
        return self._set({ref: quality})

    def do_mode(self, rest: str) -> Reply:
        name, mode = rest.split(maxsplit=1)
        if "/" in name:
            mods = [f"{name.partition('.')[0]}.Mod.stVal"]
        elif name in self._station.ieds:
            mods = self._bench.directory.mods_of[name]
        else:
            mods = [f"{name}/LLN0.Mod.stVal"]
        if not mods:
            raise InputError(f"{name} has no logical device, so it has no mode")
        return self._set(dict.fromkeys(mods, mode))

    def do_silence(self, name: str) -> Reply:
        for stream in (streams := self._streams(name)):
            self._run.disable(stream)
        return Reply(f"Silenced {some(streams)}. `resume {name}` undoes that.")

    def do_resume(self, name: str) -> Reply:
        for stream in (streams := self._streams(name)):
            self._run.enable(stream)
        return Reply(f"Sending {some(streams)}")

    def do_restart(self, ied: str) -> Reply:
        self._run.restart(ied)
        return Reply(f"Restarted {ied}")

    def do_simulation(self, rest: str) -> Reply:
        ied, switch = rest.split(maxsplit=1)
        self._run.simulation_mode(ied, takes := is_on("simulation", switch))
        return Reply(f"{ied} {'takes' if takes else 'refuses'} frames with the simulation flag")

    def do_loss(self, rest: str) -> Reply:
        rest, lasting = cut_at("for", rest)
        if not (given := re.fullmatch(r"(\d*\.?\d+)\s*(%?)(?:\s+(\S+))?", rest)):
            raise InputError(f"{misuse('loss')}, as in: loss 10%")
        keys: dict[str, Any] = {"kind": "loss"}
        keys["probability"] = float(given[1] + ("e-2" if given[2] else ""))
        if keys["probability"] > 1:
            raise InputError("a share is at most 100%, or 1")
        if name := given[3]:
            keys["stream" if "/" in name else "ied"] = name
        return self._add_fault(keys, lasting)

    def do_fault(self, rest: str) -> Reply:
        rest, lasting = cut_at("for", rest)
        kind, *pairs = words(re.sub(r"(?<=\d) (?=(?:[num]?s|min|h)(?:\s|$))", "", rest))
        keys: dict[str, Any] = {"kind": kind}
        for key, equals, value in (pair.partition("=") for pair in pairs):
            if not equals or key == "set":
                raise InputError(f"{misuse('fault')}, as in: fault delay delay=5ms for 2s")
            if "/" in key:  # a member's value, for a second publisher
                keys.setdefault("set", {})[key] = value
            else:
                keys[key] = value.split(",") if key == "link" else value
        return self._add_fault(keys, lasting)

    def do_clear(self, rest: str) -> Reply:
        if rest and not re.fullmatch(r"[0-9]{1,9}", rest):
            raise misuse("clear")
        present = self._run.faults()
        if rest and int(rest) not in present:
            raise InputError(f"there is no fault {rest} to end: `faults` lists them")
        for number in (numbers := [int(rest)] if rest else list(present)):
            self._run.end_fault(number)
        return Reply(f"Ended {counted(len(numbers), 'fault')}")

    def _set(self, values: dict[str, str]) -> Reply:
        for ref in values:
            self._require_free(ref)
        self._run.set(values)
        for ref in values:
            self._recorder.know(ref, (self._run.now_ns, self._run[ref]))
        return Reply(", ".join(f"{ref} = {readings.value_text(self._run[ref])}" for ref in values))

    def _require_free(self, ref: str) -> None:
        signal = self._station.signals.get(ref)
        if signal and not signal.settable and signal.ied in (None, *self._station.simulated):
            cause = f"{ref} is set by its node, and not by hand"
            raise InputError(f"{cause}. Change what the node reads, or its quality or mode")

    def _add_fault(self, keys: dict[str, Any], lasting: str | None) -> Reply:
        number = self._run.add_fault(keys, lasting=lasting)
        return Reply(f"{readings.fault_text(number, keys)}. `clear {number}` ends it.")

    def _streams(self, name: str) -> list[str]:
        """Of an IED. Any other name is left for the run to judge."""
        if not (streams := self._bench.directory.streams_of.get(name, [name])):
            raise InputError(f"{name} publishes no stream")
        return streams
