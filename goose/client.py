"""The GOOSE client: takes the new states of one stream, and supervises it."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import Protocol

from goose.clock import MILLISECOND, Clock, Watchdog
from goose.control_block import Check, ControlBlock
from goose.errors import InvalidValueError
from goose.matching import mismatches
from goose.message import Message, State
from goose.pdu import Pdu
from goose.sequence import Order, order
from goose.values import Quality, Timestamp, Value


class Refusal(StrEnum):
    """Why a frame changed nothing."""

    DUPLICATE = "duplicate"
    OUT_OF_ORDER = "out_of_order"
    CONF_REV = "conf_rev"
    MAC = "mac"
    APPID = "appid"
    DAT_SET = "dat_set"
    GO_ID = "go_id"
    NEEDS_COMMISSIONING = "nds_com"
    WRONG_MEMBERS = "wrong_members"
    SIMULATED = "simulated"  # and the IED is not in simulation mode
    REAL = "real"  # after a simulated frame took the subscription over
    MALFORMED = "malformed"


_NEW = Order.NEW_STATE
_MISCONFIGURED = {*map(Refusal, Check), Refusal.NEEDS_COMMISSIONING, Refusal.WRONG_MEMBERS}


@dataclass(frozen=True, slots=True)
class ClientSettings:
    grace: int = 0  # nanoseconds added to every deadline
    accept_restart: bool = False  # take a lower stNum at once, not only after the deadline
    ignored: frozenset[Check] = frozenset()  # fields in which frames may differ from the block


class Listener(Protocol):
    """Hears of a client's changes after they are made."""

    def accepted(self, new_state: bool, restored: bool) -> None:
        """A frame brought a new state, or ended a loss, or both."""

    def lost(self) -> None: ...

    def refused(self, reason: Refusal, detail: str) -> None: ...


class Client:
    """Subscribes to one control block, which says what its frames must look like.

    `steady` promises that every frame will come in time and be accepted. That saves watching the
    deadline, and a network may then leave out the retransmissions.
    `start_ns` is the UTC time of the clock's instant 0.
    """

    def __init__(
        self,
        clock: Clock,
        block: ControlBlock,
        listener: Listener,
        settings: ClientSettings = ClientSettings(),
        start_ns: int = 0,
        steady: bool = False,
    ) -> None:
        self.block = block
        self.settings = settings
        self.refusals: Counter[Refusal] = Counter()
        self.simulation_mode = False
        self._clock = clock
        self._listener = listener
        self._start_ns = start_ns
        self._grace = settings.grace
        self._matched: object = None  # the fields of the last frame that agreed with the block
        self._watchdog = None if steady else Watchdog(clock, self._expire)
        self.reset()

    def reset(self) -> None:
        """Forgets the stream, as when the IED restarts."""
        self.st_num = self.sq_num = 0
        self.changed_at = 0  # when the publisher says the state began, on the run's clock
        # The simulated state that was accepted, and whether other values arrived in its place.
        self.origin: State | None = None
        self.garbled = False
        self.heard = self.is_lost = self.simulated = self.needs_commissioning = False
        self._follows_counters = False
        self._values: tuple[Value, ...] = ()
        self._last: Message | None = None  # the last one taken, while all is in order
        if self._watchdog:
            self._watchdog.cancel()

    @property
    def values(self) -> tuple[Value, ...]:
        """The leaves last accepted. While the stream is lost, their qualities say so."""
        if self.is_lost:
            return tuple(v.stale() if isinstance(v, Quality) else v for v in self._values)
        return self._values

    def lgos(self) -> dict[str, Value]:
        """The subscription's supervision, as the attributes of an LGOS node."""
        active = self.heard and not self.is_lost
        return {
            "St.stVal": active,
            "SimSt.stVal": active and self.simulated,
            "NdsCom.stVal": self.needs_commissioning,
            "LastStNum.stVal": self.st_num,
            "ConfRevNum.stVal": self.block.conf_rev,
        }

    def set_simulation_mode(self, on: bool) -> None:
        self.simulation_mode = on
        if self.simulated and not on:
            # The real publisher's counters have nothing to do with the test set's.
            self.simulated, self._follows_counters, self._last = False, False, None

    def receive(self, message: Message, now: int) -> None:
        """Takes a frame from a simulated server, with no need to decode it."""
        state, last = message.state, self._last
        if last and state is last.state and message.sq_num == self.sq_num + 1:
            self._last, self.sq_num = message, message.sq_num
            if self._watchdog:
                self._watchdog.renew(now + message.time_allowed_to_live * MILLISECOND + self._grace)
            return
        sender = state.block
        if last and sender is last.state.block and state.st_num == self.st_num + 1:
            # The next state of a publisher in good standing, as nearly all are.
            self._last, self.st_num, self.sq_num = message, state.st_num, message.sq_num
            self._values, self.changed_at, self.origin = state.values, state.changed_at, state
            if self._watchdog:
                self._watchdog.renew(now + message.time_allowed_to_live * MILLISECOND + self._grace)
            self._listener.accepted(True, False)
        elif self._admits(sender, sender.destination) and self._take(
            (state.st_num, message.sq_num),
            message.time_allowed_to_live,
            state.values,
            state.changed_at,
            sender.simulation,
            state,
        ):
            # The short cuts above take the values that are held to be this message's.
            self._last = None if self.garbled else message

    @staticmethod
    def together(clients: Sequence["Client"]) -> Callable[[Message, int], None]:
        """As `receive` for each. Most frames are retransmissions, which then need no call."""
        watched = [(client, client._watchdog) for client in clients if client._watchdog]
        grace = clients[0]._grace
        are_alike = len(watched) == len(clients) and all(c._grace == grace for c in clients)
        latest: Message | None = None

        def receive(message: Message, now: int) -> None:
            nonlocal latest
            last, latest = latest, message
            sq_num, life = message.sq_num, message.time_allowed_to_live
            if not (
                last
                and are_alike
                and message.state is last.state
                and sq_num == last.sq_num + 1
                and life >= last.time_allowed_to_live  # so no deadline comes nearer
            ):
                for client in clients:
                    client.receive(message, now)
                return
            deadline = now + (life * MILLISECOND + grace)
            for client, watchdog in watched:
                if client._last is last:
                    client._last, client.sq_num, watchdog.deadline = message, sq_num, deadline
                else:
                    client.receive(message, now)

        return receive

    def receive_pdu(self, pdu: Pdu, destination: bytes | None, origin: State | None = None) -> None:
        """Takes a frame that was decoded from bytes. In a simulation, `origin` is what was sent.

        `destination` is its MAC address, or None if a capture did not keep that.
        """
        if not self._admits(pdu, destination):
            return
        try:
            if pdu.num_entries != len(pdu.all_data):
                raise InvalidValueError(
                    f"numDatSetEntries is {pdu.num_entries}, with {len(pdu.all_data)} members"
                )
            values = self.block.dataset.read(pdu.all_data)
        except InvalidValueError as error:
            self._refuse(Refusal.WRONG_MEMBERS, str(error))
            return
        counters = pdu.st_num, pdu.sq_num
        changed_at = pdu.t.ns - self._start_ns
        life = pdu.time_allowed_to_live
        if self._take(counters, life, values, changed_at, pdu.simulation, origin):
            self._last = None

    def refuse_malformed(self, detail: str) -> None:
        """Counts a frame of the stream that could not be decoded."""
        self._refuse(Refusal.MALFORMED, detail)

    def _admits(self, frame: Pdu | ControlBlock, destination: bytes | None) -> bool:
        """A simulated frame has the fields of the block that sent it."""
        if frame.simulation and not self.simulation_mode:
            return self._refuse(Refusal.SIMULATED)
        if self.simulated and not frame.simulation:
            return self._refuse(Refusal.REAL)
        if frame is not self.block:
            fields = destination, frame.appid, frame.dat_set, frame.go_id, frame.conf_rev
            if fields != self._matched:
                if wrong := mismatches(self.block, frame, destination, self.settings.ignored):
                    words = (f"{m.field} is {m.seen}, expected {m.wanted}" for m in wrong)
                    return self._refuse(Refusal(wrong[0].check), "; ".join(words))
                self._matched = fields
        if frame.nds_com:
            return self._refuse(Refusal.NEEDS_COMMISSIONING, "the publisher needs commissioning")
        return True

    def _take(
        self,
        counters: tuple[int, int],
        time_allowed_to_live: int,
        values: tuple[Value, ...],
        changed_at: int,
        simulation: bool,
        origin: State | None,
    ) -> bool:
        fresh = not self._follows_counters or simulation != self.simulated
        new_state = True
        is_next = fresh or counters[0] == self.st_num + 1  # as most are, which `order` need not say
        if not is_next and (relation := order(self.st_num, self.sq_num, *counters)) is not _NEW:
            # Under one stNum, another `t` means that the publisher began again.
            began_again = changed_at != self.changed_at and (
                self._timestamp(changed_at) != self._timestamp(self.changed_at)
            )
            match relation:
                case Order.RETRANSMISSION:
                    new_state = values != self._values and (began_again or self.is_lost)
                case Order.DUPLICATE if not (began_again and self.is_lost):
                    return self._refuse(Refusal.DUPLICATE)
                case _ if self.is_lost:
                    pass  # a restarted publisher is believed once the deadline has passed
                case Order.EARLIER_STATE if self.settings.accept_restart:
                    pass
                case Order.EARLIER_RETRANSMISSION if self.settings.accept_restart and began_again:
                    pass
                case _:
                    return self._refuse(Refusal.OUT_OF_ORDER)
        restored = self.is_lost
        recovered = restored or self.needs_commissioning
        self.st_num, self.sq_num = counters
        self.heard = self._follows_counters = True
        self.simulated = simulation
        self.is_lost = self.needs_commissioning = False
        if new_state:
            self._values, self.changed_at, self.origin = values, changed_at, origin
            self.garbled = (
                origin is not None
                and values is not origin.values
                and (values != origin.values or origin.block.gocb_ref != self.block.gocb_ref)
            )
        if self._watchdog:
            self._watchdog.renew(self._clock.now + time_allowed_to_live * MILLISECOND + self._grace)
        if new_state or recovered:
            self._listener.accepted(new_state, restored)
        return True

    def _timestamp(self, changed_at: int) -> Timestamp:
        return Timestamp.from_ns(self._start_ns + changed_at)

    def _refuse(self, reason: Refusal, detail: str = "") -> bool:
        self.refusals[reason] += 1
        if reason in _MISCONFIGURED:
            self.needs_commissioning = True
            self._last = None
        self._listener.refused(reason, detail)
        return False

    def _expire(self) -> None:
        self.is_lost, self._last = True, None
        self._listener.lost()
