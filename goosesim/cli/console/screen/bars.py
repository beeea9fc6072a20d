"""The line at the top, the keys at the bottom, and the help."""

import math
from collections import Counter

from rich.style import Style

from goosesim.cli.console.bench import NOT_BEGUN
from goosesim.cli.console.readings import outcome_of
from goosesim.cli.console.screen import cells
from goosesim.cli.console.screen.cells import Line
from goosesim.cli.console.screen.lists import MARKS
from goosesim.cli.console.screen.mirror import Mirror
from goosesim.cli.console.vocabulary import help_lines
from goosesim.results import Signal
from goosesim.wording import counted

_BADGES = {
    colour: Style(color=cells.BACKGROUND, bgcolor=colour, bold=True)
    for colour in ("#5fd787", "#ffd75f", "#ff6b6b", "#5fc3ff")
}
_GOOD, _WAITING, _DANGER, _LIVE = _BADGES.values()
_LONGEST_INTERFACE = 20
_KEYS = """\
Keys. Letters always go to the command line. The others act while it is empty
  ↑ ↓ PgUp PgDn  Move                  ← →     Close or open a row
  Enter          Offer what can be done with this row. So does a second click
  Ctrl-T         Toggle the signal     Ctrl-S  Silence or resume
  Ctrl-W         Watch the signal      [ ]     Less or more time in waveforms
  /              Search names, descriptions and events. Esc ends the search
  Space          Pause or run          .       Step to the next event
  - +            Slower, faster        Ctrl-L  Enlarge the pane
  Tab            Complete a command, or go to the next pane
  Ctrl-P Ctrl-N  Earlier commands      Ctrl-Q  Quit

Marks
  •  Can be set by hand. The other signals are set by their nodes
  ✓  Holds so far   ✗  Has failed   ○  Not reached, or not put to the test yet
  ┃  More changes than one column of a waveform can show

Commands. A TIME has a unit, as in 2.5s, and a PATTERN is words or wildcards"""


def top_line(mirror: Mirror, width: int) -> Line:
    """What matters most is on the left, where no width cuts it off."""
    standing, line = mirror.standing, []
    if wire := mirror.wire:
        interface = cells.fit_name(wire.interface, _LONGEST_INTERFACE).rstrip()
        line.append((f" WIRE {interface} ", _LIVE))
        flagged = (" simulation flag ON ", _GOOD)
        line.append(flagged if wire.simulation_flag else (" NO SIMULATION FLAG ", _DANGER))
    if mirror.is_out_of_date:
        line.append((" NO ANSWER ", _DANGER))
    elif standing.state != "running":
        line.append(
            (f" {standing.state.upper()} ", _DANGER if standing.state == "failed" else _WAITING)
        )
    elif not wire:
        line.append((" RUNNING ", _GOOD))
    line.append((f" {standing.now_ns / 1e9:,.{3 if standing.pace >= 0.01 else 6}f} s", cells.BOLD))
    if not wire:
        line.append((" max" if standing.pace == math.inf else f" ×{standing.pace:g}", cells.DIM))
        line += [(" (behind)", cells.YELLOW)] * standing.is_behind
    outcomes = Counter(map(outcome_of, mirror.verdicts.values()))
    line += [(f"  {m} {outcomes[name]}", s) for name, (m, s) in MARKS.items() if outcomes[name]]
    down = sum(status.health not in ("ok", NOT_BEGUN) for status in mirror.statuses.values())
    if down and standing.now_ns:  # at instant 0, no frame can have arrived
        line.append((f"  {counted(down, 'stream')} not ok", cells.YELLOW))
    if standing.faults:
        line.append((f"  {counted(standing.faults, 'fault')}", cells.YELLOW))
    counts = (f"  {n:,} {name}" for name, n in standing.counts.items() if n or name == "sent")
    line.append(("".join(counts), cells.DIM))
    room = width - cells.width_of(line) - 3
    name = cells.fit(mirror.station.name, room).rstrip() if room > 8 else ""
    return cells.spread(line, [(f"{name} " if name else "", cells.PLAIN)], width)


def _keys(mirror: Mirror) -> list[tuple[str, str, str]]:
    """Each as textual names it, as it is shown, and what it does."""
    is_paused = mirror.standing.state == "paused"
    in_time = [
        ("space", "Space", "run  " if is_paused else "pause"),
        ("full_stop", ".", "step"),
        ("minus", "-", "slower"),
        ("plus", "+", "faster"),
    ]
    on_a_wire = [("ctrl+t", "^T", "toggle"), ("ctrl+w", "^W", "watch"), ("ctrl+s", "^S", "silence")]
    return [
        ("question_mark", "?", "help"),
        ("enter", "Enter", "act"),
        ("slash", "/", "find"),
        *(on_a_wire if mirror.wire else in_time),
        ("ctrl+q", "^Q", "quit"),
        ("tab", "Tab", "pane"),
        ("ctrl+l", "^L", "enlarge"),
        *([] if mirror.wire else on_a_wire),
    ]


def key_line(mirror: Mirror, width: int) -> Line:
    line: Line = []
    for _, shown, purpose in _keys(mirror):
        if cells.width_of(longer := line + _key_pieces(shown, purpose)) > width:
            break
        line = longer
    return line


def key_at(mirror: Mirror, x: int) -> str | None:
    for key, shown, purpose in _keys(mirror):
        if (x := x - cells.width_of(_key_pieces(shown, purpose))) < 0:
            return key
    return None


def _key_pieces(shown: str, purpose: str) -> Line:
    return [(f" {shown}", cells.BLUE + cells.BOLD), (f" {purpose} ", cells.DIM)]


def first_switch(mirror: Mirror) -> Signal | None:
    """The signal that a newcomer most likely wants to set: one with a few values, and no mode."""
    free = (
        signal
        for signal in mirror.station.signals.values()
        if signal.settable and not signal.ref.endswith((".Mod.stVal", ".Beh.stVal", ".q", ".t"))
    )
    return min(free, key=lambda s: (not s.choices, not s.streams), default=None)


def welcome(mirror: Mirror, switch: Signal | None) -> str:
    ours = (ied for ied in mirror.station.simulated if mirror.directory.streams_of[ied])
    first = (
        "Press Enter to set the chosen signal" if switch else "↑ ↓ choose a row, Enter acts on it"
    )
    typed = f"`silence {ied}`, `loss 30%`" if (ied := next(ours, None)) else "`help`"
    return f"{first}. Or type a command, such as {typed} or `save trial.yaml`. Press ? for help."


def help_text(mirror: Mirror) -> str:
    """Each line that is not indented is a heading."""
    station = mirror.station
    about = [cells.clean(station.name).strip(), f"  {' '.join(station.description.split())}", ""]
    commands = (f"  {line}" for line in help_lines())
    return "\n".join([*about * bool(station.description), _KEYS, *commands])
