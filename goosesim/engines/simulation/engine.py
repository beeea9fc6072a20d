"""One run of a system: its servers, clients, network and timeline on one clock."""

from collections.abc import Callable, Collection, Generator, Iterable, Mapping, Sequence
from contextlib import suppress
from functools import partial
from typing import TYPE_CHECKING, Literal

from bus.network import Network
from bus.packet import MarkedMessage
from bus.port import Port
from bus.vlan import in_turn
from goose.clock import Clock, Paused, Rank, Timer
from goose.message import Message
from goose.server import Server
from goosesim.engines.simulation.event_log import Journal
from goosesim.engines.simulation.network import Medium, steady_streams
from goosesim.engines.simulation.observers import Observers, Send
from goosesim.engines.simulation.random_draws import Chance
from goosesim.engines.simulation.result import Result, StreamResult
from goosesim.engines.simulation.stamping import Stamper
from goosesim.engines.simulation.steps import Steps
from goosesim.engines.simulation.subscriber import DelayedSubscriber, Subscriber
from goosesim.engines.simulation.timeline import Timeline
from goosesim.format.keys.faults import FaultSpec, PublisherFaultSpec
from goosesim.model.model import Action, Node, Stream, System, toggled
from goosesim.model.run_end import after_the_end
from goosesim.model.stamps import has_stamps

if TYPE_CHECKING:
    from goosesim.engines.simulation.publisher_faults import FaultyPublisher
    from goosesim.engines.simulation.relay_times import DelayedServer, DelayLine

_EVENTS_PER_BATCH = 2000


class Simulation:
    """Instant 0 happens as it is made. Then `advance`, or drive `clock`, and take the `result`.

    By default every IED is simulated, on the scenario's network. A run on a real wire gives its
    own `network`, its `start_ns`, the IEDs that are `local`, and the indices of the expectations
    that are `suspended` because they read what other IEDs have yet to tell.

    One that is `changeable` takes no short cuts, since anything may yet be done to it. Its first
    frames wait for the clock, so that they too can be given a fault.
    """

    def __init__(
        self,
        system: System,
        seed: int,
        observers: Observers | None = None,
        *,
        network: Callable[[Clock], Network] | None = None,
        start_ns: int | None = None,
        local: Collection[str] | None = None,
        suspended: Collection[int] = (),
        changeable: bool = False,
    ) -> None:
        self._changeable = changeable
        if network:  # then the other IEDs' frames can bring any quality
            from goosesim.model.guarding import opened

            ours = system.ieds if local is None else local
            theirs = (stream for stream in system.streams.values() if stream.ied not in ours)
            system = opened(system, (ref for stream in theirs for ref in stream.refs))
        self.system, self.seed = system, seed
        self.observers = observers or Observers()
        self.start_ns = system.spec.start if start_ns is None else start_ns
        self.local = set(system.ieds if local is None else local)
        self.clock = Clock()
        self.chance = Chance(seed)
        self.journal = Journal(self.clock, self.observers.sinks)
        self.steps = self._make_steps(self._local_nodes())
        self._keep_stamps()
        self._lines: dict[tuple[str, str], DelayLine] = {}  # by IED and way
        given = network(self.clock) if network else None
        self.medium = Medium(
            system, self.clock, self.chance, self.journal, self.observers, given, changeable
        )
        self.network = self.medium.network
        self.ports = {ied: Port(ied) for ied in system.ieds if ied in self.local}
        self._faulty: dict[str, FaultyPublisher] = {}
        self._steady = set() if network or changeable else steady_streams(system)
        self.subscribers = self._subscribe()
        self._connect()
        for index in suspended:
            self.steps.monitors.suspend(index)
        self.steps.begin()
        streams = {name: s for name, s in system.streams.items() if s.ied in self.local}
        self._outlets: dict[str, Server | DelayedServer] = {}
        self.servers = {name: self._serve(stream) for name, stream in streams.items()}
        for position, (name, faulty) in enumerate(self._faulty.items()):
            faulty.attach(self.servers[name], self.clock, self.start_ns, position)
            for number, fault in enumerate(system.spec.faults):
                faulty.put(number, fault)
        if changeable and not network:
            Timer(self.clock, Rank.START, partial(self._begin, streams)).set(0)
        else:
            self._begin(streams)
        self._timeline = system.timeline
        Timeline(system.timeline, self.clock, self._take_turn, ordered=not system.spec.replay)

    def advance(self, until: int) -> Generator[int, None, None]:
        """Runs up to, not including, `until`. Yields the time now and then; the caller may stop."""
        clock = self.clock
        with clock.pause(until, Rank.STOP), suppress(Paused):
            while True:
                clock.steps(_EVENTS_PER_BATCH)
                yield clock.now

    def admit(self, settable: Iterable[str] = (), readable: Iterable[str] = ()) -> None:
        """Readies the run for references from outside the scenario, before they are looked up.

        An undeclared Mod, Beh, `q` or `t` comes to exist, and a quality or a Mod gets its effect.
        """
        from goosesim.model.guarding import opened

        if (wider := opened(self.system, settable, readable)) is not self.system:
            self.system = wider
            self.steps.rewire(wider, self._local_nodes())
            self.steps.stamper = None  # a Beh that is new has not changed
            self.steps.commit(wider.document.place)
            self._keep_stamps()

    def put_fault(self, number: int, fault: FaultSpec) -> None:
        """In a run that is changeable, adds a fault, or moves the window of that number's."""
        self.medium.put_fault(number, fault)
        for faulty in self._faulty.values():
            faulty.put(number, fault)

    def frames_of(self, stream: str) -> int:
        return (self._faulty.get(stream) or self.servers[stream]).frames

    def frames(self) -> int:
        return sum(map(self.frames_of, self.servers)) + self.medium.other_frames()

    def result(self, interrupted: bool = False) -> Result:
        values = dict(self.steps.circuit.values)
        if self.system.unguarded:
            values = {ref: values[ref] for ref in self.system.unguarded.attributes}
        for subscriber in self.subscribers:
            node = subscriber.subscription.lgos
            values |= {f"{node}.{name}": value for name, value in subscriber.client.lgos().items()}
        streams = tuple(
            StreamResult(
                name, self.system.streams[name].ied, self.frames_of(name), server.state.st_num
            )
            for name, server in self.servers.items()
        )
        unreached = () if interrupted else after_the_end(self.system, self.clock.now)
        return Result(
            name=self.system.name,
            seed=self.seed,
            duration_ns=self.clock.now,
            interrupted=interrupted,
            frames=self.frames(),
            streams=streams,
            subscriptions=tuple(subscriber.result() for subscriber in self.subscribers),
            expectations=self.steps.monitors.verdicts(),
            findings=(*self.system.findings, *unreached),
            values=values,
            traffic=self.medium.traffic_results(),
            links=self.medium.link_results(),
        )

    def restart(self, ied: str) -> None:
        """Starts an IED's machines, servers and clients anew, in one step."""
        streams = {n: s for n, s in self.system.streams.items() if s.ied == ied}
        for name in streams:
            self._outlets[name].disable()
            self.servers[name].disable()
        for way in ("input", "output"):
            if line := self._lines.get((ied, way)):
                line.clear()
        self.steps.restart(ied)
        for subscriber in self.subscribers:
            if subscriber.subscription.ied == ied:
                subscriber.restart()
        self.steps.commit(self.system.document.place)
        self._enable(streams)

    def _local_nodes(self) -> list[Node]:
        return [node for node in self.system.nodes if node.ied is None or node.ied in self.local]

    def _keep_stamps(self) -> None:
        if has_stamps(self.system):
            self.steps.stamper = Stamper(self.system, self.clock, self.start_ns, self.local)

    def _line(self, ied: str, way: Literal["input", "output"]) -> "DelayLine":
        from goosesim.engines.simulation.relay_times import make_line

        if (ied, way) not in self._lines:
            self._lines[ied, way] = make_line(self.system, ied, way, self.clock, self.chance)
        return self._lines[ied, way]

    def _make_steps(self, nodes: Sequence[Node]) -> Steps:
        parts = (self.system, nodes, self.clock, self.chance, self.journal)
        if self.system.spec.replay is None:
            return Steps(*parts)
        from goosesim.engines.simulation.replay import ReplaySteps

        return ReplaySteps(self.system.spec.replay, *parts)

    def _subscribe(self) -> list[Subscriber]:
        system = self.system
        read_nodes = {ref.partition(".")[0] for ref in system.used_refs() if "LGOS" in ref}
        subscribers = [
            (DelayedSubscriber if system.ieds[subscription.ied].input_delay.high else Subscriber)(
                system,
                subscription,
                self.steps,
                self.clock,
                start_ns=self.start_ns,
                steady=subscription.stream in self._steady,
                shows_lgos=self._changeable
                or bool(self.journal)
                or subscription.lgos in read_nodes
                # Its news takes a turn in the IED's delay, which must not depend on who watches.
                or bool(system.ieds[subscription.ied].input_delay.high),
            )
            for subscription in system.subscriptions
            if subscription.ied in self.local
        ]
        for subscriber in subscribers:
            if isinstance(subscriber, DelayedSubscriber):
                subscriber.line = self._line(subscriber.subscription.ied, "input")
        return subscribers

    def _connect(self) -> None:
        for subscriber in self.subscribers:
            port, client = self.ports[subscriber.subscription.ied], subscriber.client
            port.clients[client.block.gocb_ref] = client
            port.vlans.add(client.block.vlan or 0)
            port.addresses.add(client.block.destination)
        self.medium.connect(self.ports, self.start_ns)

    def _serve(self, stream: Stream) -> Server:
        block, monitors, observers = stream.block, self.steps.monitors, self.observers
        send = self._way_out(stream)
        if monitors.times(block.gocb_ref):
            send = in_turn(monitors.published, send)
        resend = None
        if block.gocb_ref in self._steady and not (observers.taps or observers.labels):
            # A steady client has a state from its first frame, so the rest need only be recorded.
            resend = _to_all([*observers.sent, *observers.wire])
        values = self.steps.leaves(stream)()
        server = Server(self.clock, block, values, send, self.start_ns, resend)
        outlet: Server | DelayedServer = server
        if self.system.ieds[stream.ied].output_delay.high:
            from goosesim.engines.simulation import relay_times

            outlet = relay_times.DelayedServer(server, self._line(stream.ied, "output"), self.clock)
        self._outlets[block.gocb_ref] = outlet
        self.steps.publish_through(outlet, stream)
        return server

    def _way_out(self, stream: Stream) -> Send:
        name = stream.block.gocb_ref
        send = _to_all(self.medium.outlets(self.ports[stream.ied], stream.block))
        faults = self.system.spec.faults
        covering = (
            isinstance(f, PublisherFaultSpec) and f.covers(stream.ied, name) for f in faults
        )
        if self._changeable or any(covering):
            from goosesim.engines.simulation.publisher_faults import FaultyPublisher

            self._faulty[name] = FaultyPublisher(stream, send, self.medium.log)
            return self._faulty[name]
        return (lambda message: send(MarkedMessage(message))) if self.observers.labels else send

    def _begin(self, streams: Mapping[str, Stream]) -> None:
        self._enable(streams)
        self.medium.begin()

    def _enable(self, streams: Mapping[str, Stream]) -> None:
        for name, stream in streams.items():
            if stream.enabled:
                self._outlets[name].enable()

    def _take_turn(self, index: int) -> None:
        self.steps.perform(("timeline", str(index)), partial(self.perform, self._timeline[index]))

    def perform(self, action: Action) -> None:
        """Takes the step now, whatever its time."""
        circuit, target = self.steps.circuit, action.target
        match action.kind:
            case "set":
                self.steps.set(action.values)
            case "toggle":
                circuit.write(target, toggled(circuit.values[target]))
            case "enable" | "disable" if target in self.servers:
                self.journal.emit(action.kind, stream=target)
                server = self._outlets[target]
                server.enable() if action.kind == "enable" else server.disable()
            case "restart" if target in self.local:
                self.journal.emit("restart", ied=target)
                self.restart(target)
            case "simulation_mode":
                for ied, on in action.values.items():
                    self._set_simulation_mode(ied, bool(on))
        self.steps.commit(action.place)

    def _set_simulation_mode(self, ied: str, on: bool) -> None:
        if ied in self.local:
            self.journal.emit("simulation_mode", ied=ied, on=on)
        for subscriber in self.subscribers:
            if subscriber.subscription.ied == ied:
                subscriber.set_simulation_mode(on)


def _to_all(outlets: Sequence[Send]) -> Send:
    if len(outlets) == 1:
        return outlets[0]
    if len(outlets) == 2:  # a capture and the network: the usual case, and a loop costs more
        return in_turn(*outlets)

    def send(message: Message) -> None:
        for outlet in outlets:
            outlet(message)

    return send
