"""What each typed command does to the bench."""

import math
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

from goosesim import InputError, to_nanoseconds
from goosesim.cli.console import readings
from goosesim.cli.console.bench import Bench, Goal, Reply
from goosesim.cli.console.directory import quality_of
from goosesim.cli.console.vocabulary import help_lines, misuse, parse, unquoted, words
from goosesim.cli.terminal.printing import STANDARD_OUTPUT
from goosesim.wording import counted, printable, show_time, some

MOST_WAVES = 40
_PATIENCE = "1 min"  # of `step` and `until`
_CHANGES = (
    *("set", "toggle", "quality", "mode", "silence", "resume", "restart"),
    *("loss", "fault", "clear", "simulation"),
)
_MARKS = {"passed": "PASS", "failed": "FAIL", "open": "OPEN"}


def read_pace(text: str) -> float:
    try:
        pace = math.inf if text.lower() == "max" else float(text.lower().strip("x× "))
    except ValueError:
        pace = math.nan
    if not (1e-4 <= pace <= 1e6 or pace == math.inf):
        raise InputError(f"a pace is a factor from 0.0001 to 1000000, or max, and not {text!r}")
    return pace


class Controls:
    """Each command is the method of its name, which takes the rest of the line."""

    def __init__(self, bench: Bench, has_screen: bool) -> None:
        self._bench, self._run, self._recorder = bench, bench.run, bench.recorder
        self._station, self._has_screen = bench.run.station, has_screen

    def obey(self, line: str) -> Reply:
        """A wrong command changes nothing, and gets an error for its reply."""
        try:
            name, rest = parse(line)
            command: Callable[[str], Reply] = getattr(self, f"_do_{name}")
            reply = command(rest)
        except (InputError, OSError) as error:
            if self._run.failure:
                self._bench.end()
            return Reply(str(error), "error")
        if name in _CHANGES:
            self._recorder.note({"t_ns": self._run.now_ns, "kind": "command", "text": line.strip()})
        return reply

    def _do_set(self, rest: str) -> Reply:
        given = words(re.sub(r"(^|\s)([^\s='\"]+/[^\s=]+)\s*=\s*", r"\1\2 ", rest))
        if len(given) < 2:
            raise misuse("set")
        if len(given) % 2 == 0 and all(re.search(r"/.+\.", ref) for ref in given[2::2]):
            return self._set(dict(zip(given[::2], given[1::2], strict=True)))
        return self._set({given[0]: " ".join(given[1:])})

    def _do_toggle(self, ref: str) -> Reply:
        self._require_free(ref)
        self._run.toggle(ref)
        return Reply(f"{ref} = {readings.value_text(self._run[ref])}")

    def _do_quality(self, rest: str) -> Reply:
        ref, quality = rest.split(maxsplit=1)
        if not ref.endswith(".q"):
            if ref not in self._station.signals:
                self._run[ref]  # raises, with the nearest name
            data_object = ".".join(ref.split(".")[:2])
            ref = quality_of(ref, self._station.signals) or f"{data_object}.q"
        return self._set({ref: quality})

    def _do_mode(self, rest: str) -> Reply:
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

    def _do_silence(self, name: str) -> Reply:
        for stream in (streams := self._streams(name)):
            self._run.disable(stream)
        return Reply(f"Silenced {some(streams)}. `resume {name}` undoes that.")

    def _do_resume(self, name: str) -> Reply:
        for stream in (streams := self._streams(name)):
            self._run.enable(stream)
        return Reply(f"Sending {some(streams)}")

    def _do_restart(self, ied: str) -> Reply:
        self._run.restart(ied)
        return Reply(f"Restarted {ied}")

    def _do_simulation(self, rest: str) -> Reply:
        ied, switch = rest.split(maxsplit=1)
        self._run.simulation_mode(ied, is_on := _is_on("simulation", switch))
        return Reply(f"{ied} {'takes' if is_on else 'refuses'} frames with the simulation flag")

    def _do_loss(self, rest: str) -> Reply:
        rest, lasting = _cut_at("for", rest)
        if not (given := re.fullmatch(r"(\d*\.?\d+)\s*(%?)(?:\s+(\S+))?", rest)):
            raise InputError(f"{misuse('loss')}, as in: loss 10%")
        keys: dict[str, Any] = {"kind": "loss"}
        keys["probability"] = float(given[1] + ("e-2" if given[2] else ""))
        if keys["probability"] > 1:
            raise InputError("a share is at most 100%, or 1")
        if name := given[3]:
            keys["stream" if "/" in name else "ied"] = name
        return self._add_fault(keys, lasting)

    def _do_fault(self, rest: str) -> Reply:
        rest, lasting = _cut_at("for", rest)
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

    def _do_faults(self, _: str) -> Reply:
        lines = [readings.fault_text(*fault) for fault in self._run.faults().items()]
        return Reply("\n".join(lines) or "There is no fault.", "answer")

    def _do_clear(self, rest: str) -> Reply:
        if rest and not re.fullmatch(r"[0-9]{1,9}", rest):
            raise misuse("clear")
        present = self._run.faults()
        if rest and int(rest) not in present:
            raise InputError(f"there is no fault {rest} to end: `faults` lists them")
        for number in (numbers := [int(rest)] if rest else list(present)):
            self._run.end_fault(number)
        return Reply(f"Ended {counted(len(numbers), 'fault')}")

    def _do_run(self, rest: str) -> Reply:
        bench = self._bench
        until = self._later(rest) if rest else bench.end_ahead
        if until is None and not self._has_screen and not bench.wire:
            until = self._run.duration_ns or 0
            if until <= self._run.now_ns:
                raise InputError("the scenario's end has been reached: write `run TIME` to go on")
        return self._aim(Goal(until))

    def _do_pause(self, _: str) -> Reply:
        self._require_virtual_time()
        self._bench.aim(None)
        return Reply("")

    def _do_step(self, rest: str) -> Reply:
        self._require_virtual_time()
        if rest:
            return self._aim(Goal(self._later(rest), hurried=True))
        recorder, listed = self._recorder, self._recorder.listed
        in_vain = f"Nothing happened in {_PATIENCE}."
        return self._aim(
            Goal(self._later(_PATIENCE), True, lambda: recorder.listed > listed, in_vain)
        )

    def _do_until(self, rest: str) -> Reply:
        condition, within = _cut_at("within", rest)
        until = self._later(within := within or _PATIENCE)
        self._run.run_until(condition, within="0 s")  # a wrong one is refused before time moves
        return self._aim(Goal(until, True, condition, f"Not true within {within}: {condition}"))

    def _do_pace(self, rest: str) -> Reply:
        self._require_virtual_time()
        self._bench.pace = read_pace(rest)
        self._bench.aim(self._bench.goal)
        return Reply("")

    def _do_show(self, pattern: str) -> Reply:
        lines, known = [], self._recorder
        for name in self._matching(pattern or "*"):
            if name in self._station.streams:
                lines.append(readings.stream_text(self._run.status(name)))
                continue
            signal, quality = self._station.signals.get(name), quality_of(name, known.past)
            shown = (
                known.value(name),
                known.value(quality or ""),
                signal.description if signal else "",
            )
            lines.append(readings.signal_text(name, *shown))
        return Reply("\n".join(map(_one_line, lines)), "answer")

    def _do_watch(self, pattern: str) -> Reply:
        streams = self._station.streams
        refs = self._matching(pattern)
        refs = list(streams[pattern].signals) if pattern in streams else refs
        refs = [ref for ref in refs if ref not in streams]
        if self._has_screen and len({*refs, *self._recorder.watched}) > MOST_WAVES:
            cause = f"that is {counted(len(refs), 'signal')}, and at most {MOST_WAVES} are drawn"
            raise InputError(f"{cause} in all. Narrow the pattern, or `unwatch` some")
        for ref in refs:
            self._recorder.watch(ref)
        return Reply(f"Watching {some(refs, 2) or 'nothing more'}")

    def _do_unwatch(self, pattern: str) -> Reply:
        refs = list(self._recorder.watched)
        if pattern:
            chosen = set(self._matching(pattern))
            refs = [ref for ref in refs if ref in chosen]
        for ref in refs:
            self._recorder.unwatch(ref)
        return Reply(f"Stopped watching {counted(len(refs), 'signal')}")

    def _do_trace(self, switch: str) -> Reply:
        self._recorder.trace = _is_on("trace", switch)
        return Reply(f"Tracing is {switch.lower()}")

    def _do_expect(self, _: str) -> Reply:
        lines = [
            _one_line(f"{_MARKS[readings.outcome_of(verdict)]} {readings.verdict_text(verdict)}")
            for verdict in self._run.verdicts()
        ]
        return Reply("\n".join(lines) or "The scenario has no expectations.", "answer")

    def _do_save(self, rest: str) -> Reply:
        if not (name := unquoted(rest)) or "\0" in name:
            raise misuse("save")
        if name == STANDARD_OUTPUT:
            if self._has_screen:
                raise InputError("the screen is in the way of standard output: name a file")
            self._run.save(name)
            self._bench.took_standard_output = True
            return Reply("")
        self._run.save(Path(name).expanduser() if name.startswith("~/") else name)
        return Reply(f"Saved {name}, which lasts {show_time(self._run.now_ns)}", "answer")

    def _do_help(self, _: str) -> Reply:
        return Reply("\n".join(help_lines()), "answer")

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

    def _require_virtual_time(self) -> None:
        if self._bench.wire:
            raise InputError("time on a wire is real, so it cannot be paused, stepped or paced")

    def _aim(self, goal: Goal) -> Reply:
        if self._bench.state in ("ended", "failed"):
            raise InputError(f"the run has {self._bench.state}, and can only be read and saved")
        self._bench.aim(goal)
        return Reply("")

    def _later(self, duration: str) -> int:
        return self._run.now_ns + to_nanoseconds(unquoted(duration))

    def _add_fault(self, keys: dict[str, Any], lasting: str | None) -> Reply:
        number = self._run.add_fault(keys, lasting=lasting)
        return Reply(f"{readings.fault_text(number, keys)}. `clear {number}` ends it.")

    def _streams(self, name: str) -> list[str]:
        """Of an IED. Any other name is left for the run to judge."""
        if not (streams := self._bench.directory.streams_of.get(name, [name])):
            raise InputError(f"{name} publishes no stream")
        return streams

    def _matching(self, pattern: str) -> list[str]:
        pattern = unquoted(pattern)
        if found := self._bench.directory.matching(pattern):
            return found
        if not re.fullmatch(r"[^\s*?]+/[^\s*?]+", pattern):
            raise InputError(f"no signal or stream matches {pattern!r}")
        # A Mod, Beh, q or t need not be declared. For others, the run knows the nearest name.
        self._recorder.know(pattern, (self._run.now_ns, self._run[pattern]))
        return [pattern]


def _cut_at(word: str, text: str) -> tuple[str, str | None]:
    found = re.fullmatch(rf"(.*\S)\s+{word}\s+(\S.*)", text)
    return (found[1], found[2]) if found else (text, None)


def _is_on(command: str, switch: str) -> bool:
    if switch.lower() not in ("on", "off"):
        raise misuse(command)
    return switch.lower() == "on"


def _one_line(text: str) -> str:
    return printable(text).replace("\n", "\\n")
