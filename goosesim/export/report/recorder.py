"""Watches a run, and keeps what its report will show. Memory does not grow with the run."""

from collections import deque
from collections.abc import Iterable
from dataclasses import dataclass, field

from goose.message import Message
from goosesim.engines.simulation.event_log import Record
from goosesim.engines.simulation.observers import Observers
from goosesim.export.report.series import Series
from goosesim.export.report.signals import Counters, Signal
from goosesim.model.guarding import opened
from goosesim.model.model import Expectation, System, Transfer, expectation_refs
from goosesim.model.units import signal_units

_SIGNAL_POINTS = 1500
_COUNTER_POINTS = 100_000  # shared, since which streams the page shows is known only at the end
_MOST_SIGNALS = 120  # beside those that are asked for, or that expectations read
_MOST_WINDOWS = 200
_EVENTS_BEFORE, _EVENTS_AFTER = 14, 4
_TROUBLE = ("fault", "lost", "unheard", "refused")


@dataclass
class Window:
    """When a fault was at work. `end` is None if it lasted to the end."""

    event: Record
    end: int | None


@dataclass
class Context:
    """The latest events that bear on one expectation, frozen a little after it fails."""

    name: str
    refs: set[str]
    ieds: set[str]
    streams: set[str]
    events: deque[Record] = field(default_factory=deque)
    left: int | None = None  # how many more to take, once it has failed

    def take(self, event: Record) -> None:
        if self.left == 0:
            return
        if self.left is not None:
            self.left -= 1
        elif isinstance(event.get("value"), float):
            # A measurement changes all the time, and would push everything else out.
            self.events = deque(e for e in self.events if e.get("ref") != event["ref"])
        self.events.append(event)
        if self.left is None and len(self.events) > _EVENTS_BEFORE:
            self.events.popleft()


class Recorder:
    def __init__(self, system: System, observers: Observers) -> None:
        self.system = system
        self.signals: dict[str, Signal] = {}
        size = max(100, min(_SIGNAL_POINTS, _COUNTER_POINTS // max(len(system.streams), 1)))
        self.counters = {name: Counters(name, size) for name in system.streams}
        self.trouble = {kind: Series(_SIGNAL_POINTS) for kind in _TROUBLE}
        self.windows: list[Window] = []
        self.contexts = [_context(system, expectation) for expectation in system.expectations]
        self.failures: list[Context] = []
        self.trains = [
            (node.outputs["distance"].ref, node.outputs["speed"].ref)
            for node in system.nodes
            if node.ied is None and {"distance", "speed"} <= node.outputs.keys()
        ]
        self.wanted = dict.fromkeys(system.report_signals)
        self.wanted |= {ref: None for e in system.expectations for ref in expectation_refs(e)}
        self._always = {*self.wanted, *(ref for train in self.trains for ref in train)}
        self._spare = _MOST_SIGNALS
        self._initial: dict[str, Record] = {}
        self._by_ref: dict[str, list[Context]] = {}
        self._by_subscription: dict[tuple[str, str], list[Context]] = {}
        for context in self.contexts:
            for ref in context.refs:
                self._by_ref.setdefault(ref, []).append(context)
            for stream in context.streams:
                for ied in (*context.ieds, system.streams[stream].ied):
                    self._by_subscription.setdefault((ied, stream), []).append(context)
        self._units = signal_units(system)
        self.film = None
        if system.spec.report.drawings:
            from goosesim.export.report.picture.film import Film  # lxml is slow to import

            self.film = Film(system, observers)
        observers.sinks.append(self._event)
        observers.sent.append(self._sent)

    def recorded(self, refs: Iterable[str]) -> list[Signal]:
        """On a real wire, nothing is known of an attribute that is neither simulated nor heard."""
        return [self.signals[ref] for ref in refs if ref in self.signals]

    def _sent(self, message: Message) -> None:
        state = message.state
        self.counters[state.block.gocb_ref].add(message.sent_at, state.st_num, message.sq_num)

    def _event(self, event: Record) -> None:
        kind = event["kind"]
        if kind == "value":
            self._value(event)
        elif kind == "failed":
            self._failed(event)
        elif kind == "fault_window":
            if len(self.windows) < _MOST_WINDOWS:
                # A drop ends with its last frame, whatever its window.
                end = event["t_ns"] if event["fault"] == "drop" else event["until_ns"]
                self.windows.append(Window(event, end))
        elif kind == "fault_end":
            self._end_window(event)
        else:
            if kind in self.trouble:
                self.trouble[kind].add(event["t_ns"], 0)
            if event.get("fault") == "drop":
                self._extend_drop(event)
            subscription = event.get("ied", ""), event.get("stream", "")
            for context in self._by_subscription.get(subscription, ()):
                context.take(event)

    def _end_window(self, event: Record) -> None:
        for window in self.windows:
            is_open = window.end is None or window.end > event["t_ns"]
            if is_open and all(window.event[k] == event[k] for k in ("fault", "stream", "ied")):
                window.end = event["t_ns"]
                return

    def _value(self, event: Record) -> None:
        ref = event["ref"]
        first = self._initial.setdefault(ref, event)
        signal = self.signals.get(ref)
        if signal is None:
            if ref not in self._always:
                if first is event or not self._spare or "/LGOS" in ref or ref.endswith(".t"):
                    return self._tell_contexts(event, first)
                self._spare -= 1
            # It may be a Mod or a `q` that came to exist when the run was given a value for it.
            attributes = opened(self.system, (), [ref]).attributes
            signal = Signal(ref, _SIGNAL_POINTS, attributes[ref].type)
            signal.unit = self._units.get(ref, "")
            self.signals[ref] = signal
            if first is not event:
                signal.add(first["t_ns"], first["value"])
        signal.add(event["t_ns"], event["value"])
        return self._tell_contexts(event, first)

    def _tell_contexts(self, event: Record, first: Record) -> None:
        for context in self._by_ref.get(event["ref"], ()) if first is not event else ():
            context.take(event)

    def _failed(self, event: Record) -> None:
        waiting = (c for c in self.contexts if c.name == event["name"] and c.left is None)
        context = next(waiting, Context(event["name"], set(), set(), set()))
        context.events.append(event)
        context.left = _EVENTS_AFTER
        self.failures.append(context)
        for signal in self.signals.values():
            signal.series.pin()
        for stream in context.streams:
            self.counters[stream].pin()

    def _extend_drop(self, event: Record) -> None:
        for window in reversed(self.windows):
            opened = window.event
            if opened["fault"] == "drop" and all(
                opened[key] in (None, event[key]) for key in ("ied", "stream")
            ):
                window.end = event["t_ns"]
                return


def _context(system: System, expectation: Expectation) -> Context:
    """The attributes that it reads, the IEDs that set them, and what those IEDs hear."""
    if isinstance(expectation, Transfer):
        timed = {subscription.stream for subscription in expectation.subscriptions}
        leaves = {ref for stream in timed for ref in system.streams[stream].refs}
        return Context(expectation.name, leaves, {s.ied for s in expectation.subscriptions}, timed)
    refs = set(expectation_refs(expectation))
    nodes = {node.ref: node for node in system.nodes}
    pending = [system.attributes[ref].driver for ref in sorted(refs)]
    ieds, streams = set[str](), set[str]()
    for name in pending:
        if node := nodes.pop(name or "", None):
            for connection in node.inputs:
                if connection.stream:
                    ieds.add(str(node.ied))
                    streams.add(connection.stream)
                    refs.add(str(connection.source))
                elif connection.source:
                    pending.append(system.attributes[connection.source].driver)
    for subscription in system.subscriptions:
        if subscription.lgos in pending:
            ieds.add(subscription.ied)
            streams.add(subscription.stream)
    return Context(expectation.name, refs, ieds, streams)
