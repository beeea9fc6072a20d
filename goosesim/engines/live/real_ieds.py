"""What the wire tells of the IEDs that are not simulated."""

from collections.abc import Callable, Iterable, Sequence

from goose.client import Client, ClientSettings, Refusal
from goose.pdu import Pdu
from goose.values import plain
from goosesim.engines.live.scope import Scope
from goosesim.engines.simulation.engine import Simulation
from goosesim.engines.simulation.status import StreamStatus
from goosesim.model.model import Stream
from goosesim.wording import some


class Watcher:
    """Follows one stream, even if no simulated IED takes it, and copies it into its attributes.

    It stands before the receivers' faults, and is as tolerant as the most tolerant of `clients`.
    `on_first` is called when the attributes first hold what was received.
    """

    def __init__(
        self,
        simulation: Simulation,
        stream: Stream,
        clients: Sequence[Client],
        flagged: bool,
        on_first: Callable[[Iterable[str]], None],
    ) -> None:
        self.stream = stream
        self.frames = self.losses = self.unread = 0  # `unread`: refused, and no mere repeat
        self.first_unread = ""  # why
        self.refusal = ""  # why the last frame was refused, if it was
        self._steps, self._on_first = simulation.steps, on_first
        self._is_first = True
        settings = ClientSettings(
            max((client.settings.grace for client in clients), default=0),
            any(client.settings.accept_restart for client in clients),
            frozenset(check for client in clients for check in client.settings.ignored),
        )
        self.client = Client(simulation.clock, stream.block, self, settings, simulation.start_ns)
        self.client.set_simulation_mode(flagged)
        self._clients = clients

    def receive(self, pdu: Pdu, destination: bytes | None) -> None:
        self.frames += 1
        self.refusal = ""
        if self._clients:  # the timeline may change their mode
            self.client.set_simulation_mode(any(c.simulation_mode for c in self._clients))
        self.client.receive_pdu(pdu, destination)

    def status(self) -> StreamStatus:
        client = self.client
        if client.heard and not client.is_lost:
            health = "refused" if client.needs_commissioning else "ok"
        else:
            health = "refused" if self.refusal else "lost" if client.heard else "unheard"
        return StreamStatus(
            gocb_ref=client.block.gocb_ref,
            simulated=False,
            frames=self.frames,
            st_num=client.st_num if client.heard else None,
            sq_num=client.sq_num if client.heard else None,
            health=health,
            losses=self.losses,
            refs=self.stream.refs,
            values=client.values,
        )

    def accepted(self, new_state: bool, restored: bool) -> None:
        if not new_state:
            return
        steps, refs, values = self._steps, self.stream.refs, self.client.values
        for ref, value in zip(refs, values, strict=True):
            if self._is_first and steps.circuit.values[ref] == value:
                steps.journal.emit("value", ref=ref, value=plain(value))  # news, though no change
            steps.circuit.write(ref, value)
        steps.commit(self.stream.place)
        if self._is_first:
            self._is_first = False
            self._on_first(refs)

    def lost(self) -> None:
        self.losses += 1
        self.refusal = ""

    def refused(self, reason: Refusal, detail: str) -> None:
        if reason is Refusal.SIMULATED:
            detail = "it has the simulation flag, and no IED here is in simulation mode"
        if reason is not Refusal.DUPLICATE:  # as from both LANs of PRP
            self.refusal = detail or reason.value
            if reason is not Refusal.OUT_OF_ORDER:
                self.unread, self.first_unread = self.unread + 1, self.first_unread or self.refusal


class Awaited:
    """Starts each expectation once the wire has told all that it reads."""

    def __init__(self, simulation: Simulation, scope: Scope) -> None:
        self.began: dict[int, int] = {}  # by an expectation's index
        self.known: set[str] = set()
        self._simulation, self._scope = simulation, scope

    def hear(self, refs: Iterable[str]) -> None:
        self.known.update(refs)
        for index, needs in self._scope.awaited.items():
            if index not in self.began and needs <= self.known:
                self.began[index] = self._simulation.clock.now
                self._simulation.steps.monitors.resume(index)

    def never_began(self) -> dict[int, str]:
        """Why, by an expectation's index."""
        reasons = {}
        for index, needs in self._scope.awaited.items():
            if missing := needs - self.known:
                streams = (n for n, s in self._scope.remote.items() if missing & set(s.refs))
                reasons[index] = f"no frame was accepted of {some(streams)}"
        return reasons
