"""Commands to choose from: those that complete a line, and those that suit a row."""

from collections.abc import Iterable, Iterator
from itertools import chain, islice
from typing import NamedTuple

from goosesim.cli.console import readings
from goosesim.cli.console.screen.mirror import Mirror
from goosesim.cli.console.screen.pane import Subject
from goosesim.cli.console.vocabulary import COMMANDS, FAULTS, MODES, QUALITIES, Argument, name_of

_MOST = 200
_SWITCHES = ("BOOLEAN", "Dbpos")
_FIXED: dict[Argument, tuple[str, ...]] = {
    "quality": QUALITIES,
    "mode": MODES,
    "fault": tuple(FAULTS),
    "on_off": ("on", "off"),
    "duration": ("1ms", "10ms", "100ms", "1s", "10s", "1min"),
    "pace": ("0.01", "0.1", "1", "10", "max"),
    "share": ("1%", "10%", "50%", "100%"),
}


class Offer(NamedTuple):
    line: str  # it ends with a space if more must be typed
    label: str
    hint: str = ""


def completions(mirror: Mirror, line: str) -> list[Offer]:
    """For the word at the end of the line. Names that begin with it come first."""
    before, _, word = line.lstrip().rpartition(" ")
    if not before:
        fitting = ((n, c) for n, c in COMMANDS.items() if n.startswith(word.lower()))
        return [Offer(n + " " * bool(c.arguments), c.usage, c.purpose) for n, c in fitting]
    name, *given = before.split()
    if not (command := COMMANDS.get(name := name_of(name))):
        return []
    place = 0 if name == "until" else len(given)
    if place >= len(command.arguments):
        return []
    argument, word = command.arguments[place], word.lower()
    names = [name for name in _names(mirror, argument, given) if word in name.lower()]
    found = chain(
        (name for name in names if name.lower() == word),
        (name for name in names if name.lower().startswith(word) and len(name) > len(word)),
        (name for name in names if not name.lower().startswith(word)),
    )
    more = " " * ((place + 1 < len(command.arguments) and name != "loss") or name == "fault")
    return [
        Offer(f"{before} {name}{more}", name, _hint(mirror, name))
        for name in islice(filter(str.isprintable, found), _MOST)
    ]


def menu(mirror: Mirror, subject: Subject) -> list[Offer]:
    name, station = subject.name, mirror.station
    if subject.kind == "signal":
        found = list(_for_signal(mirror, name))
    elif subject.kind == "stream":
        found = list(_for_stream(mirror, name))
    else:
        found = list(_for_ied(mirror, name)) if subject.kind == "ied" else []
    if mirror.wire and name in station.signals:  # there, Enter twice must not trip a breaker
        found.sort(key=lambda offer: "watch " not in offer[0])
    elif mirror.wire and found:
        found.insert(0, (f"show {name}", "Show only this"))
    return [Offer(line, line, hint) for line, hint in found if line.isprintable()]


def watch_line(mirror: Mirror, name: str) -> str:
    return f"{'unwatch' if name in mirror.waves else 'watch'} {name}"


def silence_line(mirror: Mirror, name: str) -> str:
    statuses = map(mirror.statuses.get, mirror.directory.streams_of.get(name, [name]))
    is_silent = any(status and status.health == "disabled" for status in statuses)
    return f"{'resume' if is_silent else 'silence'} {name}"


def _for_signal(mirror: Mirror, ref: str) -> Iterator[tuple[str, str]]:
    signal, present = mirror.station.signals.get(ref), readings.value_text(mirror.values.get(ref))
    if signal and signal.settable:
        if signal.type in _SWITCHES:
            yield f"toggle {ref}", "Ctrl-T"
        choices = () if signal.type == "BOOLEAN" else signal.choices
        yield from ((f"set {ref} {choice}", "") for choice in choices if choice != present)
        if not signal.choices:
            yield f"set {ref} ", "Type a value"
    yield watch_line(mirror, ref), "Ctrl-W"
    if signal and signal.ied in mirror.station.simulated and not ref.endswith(".t"):
        now = readings.value_text(mirror.quality(ref) or "good")
        yield from ((f"quality {ref} {q}", "") for q in QUALITIES[:3] if q != now)
        yield f"mode {ref.partition('.')[0]} ", "Choose its node's mode"


def _for_stream(mirror: Mirror, name: str) -> Iterator[tuple[str, str]]:
    if mirror.station.streams[name].ied in mirror.station.simulated:
        yield silence_line(mirror, name), "Ctrl-S"
    yield f"loss 50% {name}", "Lose half of its frames"
    yield f"fault drop count=1 stream={name}", "Lose its next frame"
    yield f"watch {name}", "Draw its signals"
    yield from _clear(mirror)


def _for_ied(mirror: Mirror, ied: str) -> Iterator[tuple[str, str]]:
    if ied in mirror.station.simulated:
        if mirror.directory.streams_of[ied]:
            yield silence_line(mirror, ied), "Ctrl-S"
        yield f"restart {ied}", "Its nodes and streams start anew"
        yield f"mode {ied} ", "Choose: on, blocked, test, test/blocked or off"
    yield f"loss 50% {ied}", "Lose half of the frames that it receives"
    yield f"fault link_down ied={ied}", "Pull its cable"
    yield from _clear(mirror)


def _clear(mirror: Mirror) -> Iterator[tuple[str, str]]:
    if mirror.standing.faults:
        yield "clear", "End all faults"


def _names(mirror: Mirror, argument: Argument, given: list[str]) -> Iterable[str]:
    station, signals = mirror.station, mirror.station.signals
    match argument:
        case "settable":
            free = (ref for ref, signal in signals.items() if signal.settable)
            return sorted(free, key=lambda ref: ref.endswith((".q", ".t")))
        case "switch":
            return (ref for ref, s in signals.items() if s.settable and s.type in _SWITCHES)
        case "signal":
            return signals
        case "watched":
            return mirror.waves
        case "value" if given[0].endswith(".q"):
            return QUALITIES
        case "value" if given[0] in signals:
            return signals[given[0]].choices
        case "device":
            nodes = (ref.partition(".")[0] for ref, signal in signals.items() if signal.ied)
            return (*station.simulated, *dict.fromkeys(nodes))
        case "stream":
            return (*station.ieds, *station.streams)
        case "ied":
            return station.simulated
    return _FIXED.get(argument, ())


def _hint(mirror: Mirror, name: str) -> str:
    if signal := mirror.station.signals.get(name):
        return f"{readings.value_text(mirror.values.get(name))}  {signal.description}"
    return status.health if (status := mirror.statuses.get(name)) else FAULTS.get(name, "")
