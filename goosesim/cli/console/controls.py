"""What each typed command does to the bench."""

import math
import re
from collections.abc import Callable
from pathlib import Path

from goosesim import InputError, to_nanoseconds
from goosesim.cli.console import readings
from goosesim.cli.console.bench import Bench, Goal, Reply
from goosesim.cli.console.changes import Changes
from goosesim.cli.console.directory import quality_of
from goosesim.cli.console.vocabulary import (
    cut_at,
    help_lines,
    is_on,
    misuse,
    parse,
    unquoted,
)
from goosesim.cli.terminal.printing import STANDARD_OUTPUT
from goosesim.wording import counted, printable, show_time, some

MOST_WAVES = 40
_PATIENCE = "1 min"  # of `step` and `until`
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
    """Each command is the method of its name, here or in `Changes`."""

    def __init__(self, bench: Bench, has_screen: bool) -> None:
        self._bench, self._run, self._recorder = bench, bench.run, bench.recorder
        self._station, self._has_screen = bench.run.station, has_screen
        self._changes = Changes(bench)

    def obey(self, line: str) -> Reply:
        """A wrong command changes nothing, and gets an error for its reply."""
        since = self._recorder.listed
        try:
            name, rest = parse(line)
            change = getattr(self._changes, f"do_{name}", None)
            command: Callable[[str], Reply] = change or getattr(self, f"_do_{name}")
            reply = command(rest)
        except (InputError, OSError) as error:
            if self._run.failure:
                self._bench.end()
            return Reply(str(error), "error")
        if change:
            event = {"t_ns": self._run.now_ns, "kind": "command", "text": line.strip()}
            self._recorder.note_cause(event, since)
        return reply

    def _do_faults(self, _: str) -> Reply:
        lines = [readings.fault_text(*fault) for fault in self._run.faults().items()]
        return Reply("\n".join(lines) or "There is no fault.", "answer")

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
        condition, within = cut_at("within", rest)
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
                lines.append(readings.stream_text(self._bench.status(name)))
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
        self._recorder.trace = is_on("trace", switch)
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

    def _matching(self, pattern: str) -> list[str]:
        pattern = unquoted(pattern)
        if found := self._bench.directory.matching(pattern):
            return found
        if not re.fullmatch(r"[^\s*?]+/[^\s*?]+", pattern):
            raise InputError(f"no signal or stream matches {pattern!r}")
        # A Mod, Beh, q or t need not be declared. For others, the run knows the nearest name.
        self._recorder.know(pattern, (self._run.now_ns, self._run[pattern]))
        return [pattern]


def _one_line(text: str) -> str:
    return printable(text).replace("\n", "\\n")
