"""Following one publisher's counters and deadlines through a capture.

A subscriber only asks whether a frame is newer. This also asks why one is not: it may be a copy
by another path, a duplicate, a frame that was overtaken, or the first after a restart.
"""

from dataclasses import dataclass
from enum import StrEnum

from goose.capture.links import ANY_INTERFACE, HSR
from goose.capture.pdu_header import Counters
from goose.capture.reader import Interface
from goose.pdu import MAX_COUNTER
from goose.sequence import Order, distance, following, order
from goosesim.engines.inspection.curve import CurveMeter
from goosesim.engines.inspection.findings import Notes, show_span
from goosesim.engines.inspection.gaps import Gap, Gaps
from goosesim.findings import Severity

Route = tuple[Interface, str, int | None]  # with the lane and the VLAN

_MILLISECOND = 10**6
_NEVER = 1 << 200
_SLOWEST_HEARTBEAT = 60_000 * _MILLISECOND
_MOST_STATES = 64
_MOST_ROUTES = 256
_NEAR = 3  # how many counts a frame from just before the capture may be behind its first
_FORWARD = (Order.NEW_STATE, Order.RETRANSMISSION)
_MIXED_LANES = (ANY_INTERFACE, HSR)  # each stands for several paths


class Change(StrEnum):
    """How a frame came to bring new values."""

    FIRST = "first"
    NEW_STATE = "new_state"
    RESTART = "restart"
    SAME_ST_NUM = "same_st_num"
    READABLE = "readable"  # the state's earlier frames were malformed or cut short


@dataclass(slots=True)
class State:
    st_num: int
    t: bytes
    data: bytes | None  # None if it could not be read
    first_sq_num: int
    sq_num: int


class Sequencer:
    def __init__(self, notes: Notes, stream: str) -> None:
        self.state: State | None = None
        self.curve = CurveMeter()
        self.gaps = Gaps(notes, stream)
        self.copies = self.first_copy = 0
        self.frame = self.time = self.to_live = 0  # of the newest frame
        self.counters: Counters | None = None
        self._deadline = _NEVER
        self._notes, self._stream = notes, stream
        self._states: dict[tuple[int, bytes], State] = {}
        self._routes: dict[Route, Counters] = {}
        self._t_is_fixed = self._t_wanders = False

    def take(
        self, frame: int, time: int, route: Route, counters: Counters, data: bytes | None
    ) -> Change | None:
        st_num, sq_num, t, to_live = counters
        state, change = self.state, None
        if sq_num == 0:
            self.gaps.counts_from_zero = True
        if state is None:
            change = self._begin(Change.FIRST, counters, data)
        elif (
            sq_num == state.sq_num + 1
            and (st_num, t, data) == (state.st_num, state.t, state.data)
            and time <= self._deadline
        ):
            self.curve.add(state.sq_num, time - self.time, self.to_live, to_live)
            state.sq_num = sq_num
        elif self._is_newer(state, time, counters):
            change = self._advance(state, frame, time, counters, data)
        elif self._is_restart(state, time, route, counters):
            change = self._restart(state, frame, time, counters, data)
        else:
            self._take_older(state, frame, time, route, counters, data)
            return None
        self._routes[route] = self.counters = counters
        self.frame, self.time, self.to_live = frame, time, to_live
        self._deadline = time + to_live * _MILLISECOND
        return change

    def take_repeat(self, frame: int, time: int, route: Route, state: State, to_live: int) -> bool:
        """As `take`, for the next frame of `state`, with the same data. False if it is late."""
        if time > self._deadline:
            return False
        self.curve.add(state.sq_num, time - self.time, self.to_live, to_live)
        state.sq_num += 1
        counters = state.st_num, state.sq_num, state.t, to_live
        self._routes[route] = self.counters = tuple.__new__(Counters, counters)
        self.frame, self.time, self.to_live = frame, time, to_live
        self._deadline = time + to_live * _MILLISECOND
        return True

    def suspend(self) -> None:
        """The capture was not watching, so the next frame cannot be called late."""
        self._deadline = _NEVER
        self._routes.clear()

    def forget(self) -> None:
        """A frame's counters were not captured, so the next frame's cannot be judged."""
        self.suspend()
        self.state = None

    def is_silent(self, time: int) -> bool:
        return time > self._deadline

    def has_stopped(self, end: int) -> bool:
        """As `is_silent`. If frames were missed, they may have allowed as much as a heartbeat's."""
        if not (self.is_silent(end) and self._may_have_missed()):
            return self.is_silent(end)
        heartbeat = self.curve.measure()[1]
        wait = max(self.to_live * _MILLISECOND, 2 * heartbeat if heartbeat else _SLOWEST_HEARTBEAT)
        return self._notes.blind.were_clear_for(wait, self.time, end)

    def _may_have_missed(self) -> bool:
        return self._notes.blind.touch(self.time, self._deadline)

    def _is_newer(self, state: State, time: int, counters: Counters) -> bool:
        st_num, sq_num, t, _ = counters
        if st_num == state.st_num:
            rolled_to_zero = (state.sq_num, sq_num) == (MAX_COUNTER, 0)
            ahead = rolled_to_zero or distance(state.sq_num, sq_num) > 0
        else:
            ahead = (state.st_num, st_num) == (MAX_COUNTER, 0) or distance(state.st_num, st_num) > 0
        # A slower path may still bring frames from before a restart.
        return ahead and (self._states.get((st_num, t), state) is state or self.is_silent(time))

    def _advance(
        self, state: State, frame: int, time: int, counters: Counters, data: bytes | None
    ) -> Change | None:
        st_num, sq_num, t, to_live = counters
        change, blind = None, self._notes.blind
        is_next = (st_num, sq_num) == (state.st_num, following(state.sq_num))
        is_overrun = self.is_silent(time) and (is_next or not self._may_have_missed())
        is_ours = blind.touch(self.time, time)
        if st_num != state.st_num:
            if (skipped := distance(state.st_num, st_num) - 1) > 0:
                text = f"stNum goes from {state.st_num} to {st_num}"
                self.gaps.open(
                    Gap(None, following(state.st_num), skipped, frame, time, text, is_ours)
                )
            if sq_num > 0:
                text = f"stNum {st_num} begins with sqNum {sq_num}"
                self.gaps.open(Gap(st_num, 0, sq_num, frame, time, text, is_ours))
            self._t_is_fixed = t == state.t
            change = self._begin(Change.NEW_STATE, counters, data)
        else:
            if (skipped := distance(state.sq_num, sq_num) - 1) > 0:
                text = f"sqNum goes from {state.sq_num} to {sq_num} under stNum {st_num}"
                self.gaps.open(
                    Gap(st_num, following(state.sq_num), skipped, frame, time, text, is_ours)
                )
            else:
                self.curve.add(state.sq_num, time - self.time, self.to_live, to_live)
            state.sq_num = sq_num
            if self._data_changed(state, frame, data):
                change = Change.SAME_ST_NUM
            elif state.data is None and data is not None:
                change = Change.READABLE
            elif t[:7] != state.t[:7] and not self._t_wanders:  # the last byte is its quality
                self._t_wanders = True
                text = f"t changes under stNum {st_num}, but should be the time of the last change"
                self._note(Severity.WARNING, "t_changed", frame, text)
            state.data = state.data if data is None else data
            if t != state.t:
                state.t = t
                self._remember(state)
        if is_overrun:
            text = f"timeAllowedtoLive ran out: {self._silence(time)}"
            overrun = self._notes.add(Severity.ERROR, "tal_overrun", frame, self._stream, text)
            self.gaps.blame(overrun, self._deadline)
        return change

    def _is_restart(self, state: State, time: int, route: Route, counters: Counters) -> bool:
        st_num, sq_num, t, _ = counters
        known = self._states.get((st_num, t))
        at_start = st_num <= 1 and sq_num <= 1
        if known is None:
            # A frame from before the newest state has an earlier t. So has one from a device
            # that starts with its clock unset, but that one is far behind or long awaited.
            far = distance(st_num, state.st_num) >= _NEAR or state.sq_num - sq_num > _NEAR
            unset_clock = at_start and far and self._states_began_after(t)
            return t[:7] > state.t[:7] or unset_clock or self.is_silent(time)
        if known is state and sq_num == state.sq_num:
            return False
        t_tells_nothing = self._t_is_fixed or not any(t[:4])
        if t_tells_nothing and at_start and (known is not state or state.sq_num > _NEAR):
            return not self._is_copy(route, counters) or self.is_silent(time)
        if sq_num <= 1 and known is state and state.first_sq_num - sq_num > _NEAR:
            return True
        by_slower_path = route[1] not in _MIXED_LANES and self._is_copy(route, counters)
        return self.is_silent(time) and not by_slower_path and not self.gaps.awaits(st_num, sq_num)

    def _states_began_after(self, t: bytes) -> bool:
        return all(t[:7] <= other[:7] for _, other in self._states)

    def _restart(
        self, state: State, frame: int, time: int, counters: Counters, data: bytes | None
    ) -> Change:
        st_num, sq_num, t, _ = counters
        text = (
            f"stNum {state.st_num}, sqNum {state.sq_num} is followed by stNum {st_num}, "
            f"sqNum {sq_num}: "
        )
        text += "the publisher restarted" if st_num <= 1 else "the counters fell back"
        if self.is_silent(time) and not self._may_have_missed():
            text += f", and timeAllowedtoLive ran out: {self._silence(time)}"
        else:
            text += ". Subscribers may drop its frames until timeAllowedtoLive runs out"
        self._note(Severity.WARNING, "restart", frame, text)
        self.gaps.close_all()
        if t[:7] <= state.t[:7]:  # t no longer tells the new frames from the old
            self._routes.clear()
        if t == state.t or (st_num, t) in self._states:
            self._states.clear()
        return self._begin(Change.RESTART, counters, data)

    def _take_older(
        self,
        newest: State,
        frame: int,
        time: int,
        route: Route,
        counters: Counters,
        data: bytes | None,
    ) -> None:
        st_num, sq_num, t, _ = counters
        is_copy = self._is_copy(route, counters)
        if is_copy:
            if len(self._routes) >= _MOST_ROUTES:
                self._routes.clear()
            self._routes[route] = counters
        state = self._states.get((st_num, t))
        gap = self.gaps.fill(st_num, sq_num, time) if state else self.gaps.fill(None, st_num, time)
        was_seen = state and not gap and state.first_sq_num <= sq_num <= state.sq_num
        if state is None:
            state = State(st_num, t, data, sq_num, sq_num)
            self._remember(state)
        elif state is not newest:
            state.sq_num = max(state.sq_num, sq_num)
        state.first_sq_num = min(state.first_sq_num, sq_num)
        name = f"stNum {st_num}, sqNum {sq_num}"
        if self._data_changed(state, frame, data):
            return
        # A gap's frame may have come in time, because interfaces are not written in time order.
        if is_copy and (not gap or time <= gap.time):
            self.copies += 1
            self.first_copy = self.first_copy or frame
        elif was_seen:
            self._note(Severity.WARNING, "duplicate", frame, f"{name} is seen again")
        else:
            text = f"{name} comes after stNum {newest.st_num}, sqNum {newest.sq_num}"
            self._note(Severity.WARNING, "out_of_order", frame, f"{text} (frame {self.frame})")

    def _is_copy(self, route: Route, counters: Counters) -> bool:
        """Whether the frame is new to the path by which it came."""
        last = self._routes.get(route)
        if last is None or route[1] in _MIXED_LANES:
            return True
        restarted = counters.st_num <= 1 and counters.t[:7] > last.t[:7]
        return restarted or order(*last[:2], *counters[:2]) in _FORWARD

    def _data_changed(self, state: State, frame: int, data: bytes | None) -> bool:
        if data is None or state.data is None or data == state.data:
            return False
        text = f"the data changes under the same stNum {state.st_num}, so subscribers may miss it"
        self._note(Severity.ERROR, "data_changed", frame, text)
        return True

    def _begin(self, change: Change, counters: Counters, data: bytes | None) -> Change:
        self.state = State(counters.st_num, counters.t, data, counters.sq_num, counters.sq_num)
        self._remember(self.state)
        return change

    def _remember(self, state: State) -> None:
        self._states[state.st_num, state.t] = state
        if len(self._states) > _MOST_STATES:
            newest = self.state and (self.state.st_num, self.state.t)
            del self._states[next(key for key in self._states if key != newest)]

    def _silence(self, time: int) -> str:
        waited = show_span(time - self.time)
        return f"frame {self.frame} allowed {self.to_live:,} ms, and the next took {waited}"

    def _note(self, severity: Severity, kind: str, frame: int, text: str) -> None:
        self._notes.add(severity, kind, frame, self._stream, text)
