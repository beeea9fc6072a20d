"""One subscription at work: its client, and what the client's news means for the IED."""

from copy import copy
from typing import TYPE_CHECKING

from goose.client import Client, Refusal
from goose.clock import MILLISECOND, SECOND, Clock, Watchdog
from goosesim.engines.simulation.result import SubscriptionResult
from goosesim.engines.simulation.steps import Steps
from goosesim.engines.simulation.transfer_times import TransferTimes
from goosesim.model.model import Subscription, System

if TYPE_CHECKING:
    from goosesim.engines.simulation.relay_times import DelayLine

_TIMESTAMP_STEP = 60  # nanoseconds, by which a frame's `t` may miss the instant of its change


def patience(system: System, subscription: Subscription) -> int:
    """How long nodes wait for a stream's first frame before they are told that it is lost."""
    curve = system.streams[subscription.stream].block.curve
    heartbeat_life = curve.time_allowed_to_live(len(curve.gaps)) * MILLISECOND
    return max(heartbeat_life, SECOND) + system.ieds[subscription.ied].client_settings.grace


class Subscriber:
    """`shows_lgos` is false if nothing reads the LGOS node, which then need not be kept up."""

    def __init__(
        self,
        system: System,
        subscription: Subscription,
        steps: Steps,
        clock: Clock,
        *,
        start_ns: int,
        steady: bool,
        shows_lgos: bool,
    ) -> None:
        self.subscription = subscription
        self._stream, ied = system.streams[subscription.stream], system.ieds[subscription.ied]
        self.client = Client(clock, self._stream.block, self, ied.client_settings, start_ns, steady)
        self.client.set_simulation_mode(ied.simulation_mode)
        self._steps, self._clock = steps, clock
        self._names = {"ied": subscription.ied, "stream": subscription.stream}
        self.shows_lgos = shows_lgos
        inputs = steps.circuit.reads(subscription.ied, subscription.stream)
        self._has_effect = bool(inputs) or shows_lgos
        self._is_timed = steps.monitors.follow(subscription.ied, subscription.stream)
        self._transfer = TransferTimes()
        self._last_timed: object = None
        self._timed_from = -_TIMESTAMP_STEP
        self._states = self._losses = 0
        self._patience = patience(system, subscription)
        self._first_frame: Watchdog | None = None
        if any(connection.supervised for connection in inputs):
            self._first_frame = Watchdog(clock, self._never_heard)
        self.restart()

    def restart(self) -> None:
        """Part of a step that the caller commits."""
        self.client.reset()
        self._unheard = False
        if self._first_frame:
            self._first_frame.renew(self._clock.now + self._patience)
        if self.shows_lgos:
            self._write_lgos(self.client)

    def accepted(self, new_state: bool, restored: bool) -> None:
        client, journal = self.client, self._steps.journal
        self._unheard = False
        if restored:
            journal.emit("restored", **self._names)
        if new_state:
            self._states += 1
            if journal.sinks:
                journal.emit("receive", **self._names, st_num=client.st_num, sq_num=client.sq_num)
        self._pass_on(new_state and not client.garbled)

    def set_simulation_mode(self, on: bool) -> None:
        """Part of a step that the caller commits."""
        if on != self.client.simulation_mode:
            self.client.set_simulation_mode(on)
            # What the other publisher has been repeating was not on its way all this time.
            self._timed_from = self._clock.now
            if self.shows_lgos:
                self._show_lgos()

    def lost(self) -> None:
        self._losses += 1
        self._steps.journal.emit("lost", **self._names)
        self._pass_on()

    def refused(self, reason: Refusal, detail: str) -> None:
        explained = {"detail": detail} if detail else {}
        self._steps.journal.emit("refused", **self._names, reason=reason.value, **explained)
        if self.shows_lgos:
            self._show_lgos()
            self._steps.commit(self._stream.place)

    def _pass_on(self, is_new: bool = False) -> None:
        if is_new:
            self._time_transfer(self.client)
        if self._has_effect:
            self._update(self.client, self._unheard)

    def _show_lgos(self) -> None:
        self._write_lgos(self.client)

    def _update(self, client: Client, unheard: bool) -> None:
        """One step, in which the IED's nodes learn what the client holds."""
        ied, stream = self.subscription.ied, self.subscription.stream
        values, lost = client.values, client.is_lost or unheard

        def step() -> None:
            circuit = self._steps.circuit
            circuit.deliver(ied, stream, values, lost)
            if self.shows_lgos:
                self._write_lgos(client)
            self._steps.commit(self._stream.place)

        self._steps.perform(("stream", ied, stream), step)

    def _write_lgos(self, client: Client) -> None:
        for name, value in client.lgos().items():
            self._steps.circuit.write(f"{self.subscription.lgos}.{name}", value)

    def result(self) -> SubscriptionResult:
        refused = {reason.value: count for reason, count in self.client.refusals.items()}
        ied, stream = self.subscription.ied, self.subscription.stream
        return SubscriptionResult(ied, stream, self._states, self._losses, refused, self._transfer)

    def _time_transfer(self, client: Client) -> None:
        """A state that is accepted again, as after a restart or a loss, is timed only once."""
        origin = client.origin
        began = origin.changed_at if origin else client.changed_at
        state = origin or (began, client.st_num)
        if began >= self._timed_from and state != self._last_timed:
            self._timed_from, self._last_timed = began, state
            self._transfer.add(self._clock.now - began)
        if self._is_timed:
            self._steps.monitors.received(**self._names, state=origin or client.st_num)

    def _never_heard(self) -> None:
        if not self.client.heard:
            self._unheard = True
            self._steps.journal.emit("unheard", **self._names)
            self._pass_on()


class DelayedSubscriber(Subscriber):
    """In an IED with an input delay. Its nodes learn, later, what the client held at the time."""

    line: "DelayLine"

    def _pass_on(self, is_new: bool = False) -> None:
        client, unheard = copy(self.client), self._unheard

        def arrive() -> None:
            if is_new:
                self._time_transfer(client)
            if self._has_effect:
                self._update(client, unheard)

        self.line.put(self.subscription.stream, arrive)

    def _show_lgos(self) -> None:
        self._pass_on()
