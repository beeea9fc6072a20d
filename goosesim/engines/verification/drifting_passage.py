"""A channel whose subscriber can fall out of step with the stream.

That comes of a restart at either end, of a change of simulation mode, and of a frame so late that
it passes for a restart. States reach the subscriber as ever, but it may refuse them, or go back to
an older one. By a bounded time it has rejoined the stream, and holds the newest.
"""

from collections.abc import Iterator
from typing import NamedTuple

from goosesim.engines.verification.channels import ChannelState, Health, View
from goosesim.engines.verification.events import Clocks, Event, Kind
from goosesim.engines.verification.passage import WORKING, Other, Passage
from plant import Span

_MANY = 8  # stNum is counted so far. From there on, it may be any
_TIMESTAMP_STEP = 60  # nanoseconds, within which two states can have the same `t`


class _Mark(NamedTuple):
    """Of a state in flight."""

    st_num: int
    can_take: bool = True
    can_refuse: bool = False
    is_old: bool = False  # it is from before an upset, so taking it does not mend that


class _Drift(NamedTuple):
    marks: tuple[_Mark, ...] = ()
    newest: View | None = None  # of the states that have reached the subscriber
    echoes: tuple[View, ...] = ()  # states that it may yet take, out of turn
    adrift: bool = False  # it has yet to rejoin
    may_trip: bool = False  # meanwhile, and for as long as that takes
    endless: bool = False  # it may not rejoin before there is a new state
    st_num: int = 0  # of the last state that was published, or less
    bar: int = 0  # the highest stNum that it may hold from before the publisher's restart
    deaf: bool = False  # the stream is simulated, and the IED is not in simulation mode


class DriftingPassage(Passage):
    def start(self, clocks: Clocks) -> ChannelState:
        guarantee, deaf = self.guarantee, self.channel.deaf
        if deaf or guarantee.latest > guarantee.patience + guarantee.taking.low:
            self._await_first_frame(clocks)
        return super().start(clocks)._replace(more=_Drift(deaf=deaf))

    def other_events(self, state: ChannelState) -> Iterator[Other]:
        drift: _Drift = state.more
        for place, mark in enumerate(drift.marks):
            if mark.can_refuse:
                yield self._deliveries[place], self._event(Kind.REFUSAL, place)
        for place, view in enumerate(drift.echoes):
            if view != state.held or state.health is Health.TRIPPED:
                yield None, self._event(Kind.ECHO, place)
        if drift.endless:
            yield None, self._event(Kind.REJOIN)
        if state.health is Health.TRIPPED and (drift.may_trip or drift.deaf):
            yield self._recovery, self._event(Kind.NO_RECOVERY)
        by_losses = self._can_trip(state) and state.held is not None and self._can_hear(drift)
        by_drift = drift.may_trip and self.channel.supervised and state.health is Health.GOOD
        if by_losses or by_drift:
            yield None, self._event(Kind.TRIP)

    def after(self, before: ChannelState, clocks: Clocks, event: Event) -> ChannelState | None:
        kind, _, place = event
        drift: _Drift = before.more
        if kind is Kind.REFUSAL:
            rest = self._dequeue(before, clocks, place + 1)
            drift = drift._replace(marks=drift.marks[place + 1 :], newest=before.queue[place])
            return before._replace(queue=rest, more=drift)
        if kind is Kind.ECHO:
            return self._hold(before, clocks, drift.echoes[place], drift)
        if kind is Kind.REJOIN:
            if drift.newest is None:
                return None  # its first state is still on its way, and is due no later
            return self._hold(before, clocks, drift.newest, self._in_step(drift, clocks))
        if kind is Kind.RECOVERY and not self._can_hear(drift):
            return None
        if kind is Kind.DETECTION and before.health in WORKING:
            clocks.pop(self._recovery, None)
            if drift.deaf:  # all that it had accepted has been passed on
                marks = tuple(mark._replace(can_take=False) for mark in drift.marks)
                drift = drift._replace(marks=marks, echoes=())
            return before._replace(health=Health.TRIPPED, more=drift)
        return super().after(before, clocks, event)

    def publisher_restarts(self, before: ChannelState, clocks: Clocks) -> ChannelState:
        """Its first new state is sent next."""
        guarantee, drift = self.guarantee, before.more
        if not (before.enabled and before.health in WORKING):
            return before
        # An old state is repeated no more, and one that has not left the IED never will.
        may_vanish = bool(guarantee.losses or guarantee.sending.high)
        marks = (m._replace(can_refuse=m.can_refuse or may_vanish) for m in drift.marks)
        drift = drift._replace(
            marks=tuple(mark._replace(is_old=True) for mark in marks),
            echoes=_joined(drift.echoes, drift.newest if drift.adrift else None),
            adrift=True,
            may_trip=guarantee.restart_trips or drift.adrift or before.held is None,
            st_num=0,
            bar=max(drift.bar, drift.st_num) if self.channel.sees_all else _MANY,
        )
        self._rejoin_within(clocks, drift, guarantee.restart_believed)
        return before._replace(more=drift)

    def subscriber_restarts(self, before: ChannelState, clocks: Clocks) -> ChannelState:
        guarantee, drift = self.guarantee, before.more
        clocks.pop(self._recovery, None)
        clocks.pop(self._detection, None)
        if before.health not in WORKING:
            self._await_first_frame(clocks)
            return before._replace(held=None)
        wait = guarantee.next_frame
        if drift.bar:  # it may yet take a frame from before the publisher's restart
            wait = max(wait, guarantee.restart_believed)
            drift = drift._replace(echoes=_joined(drift.echoes, drift.newest, before.held))
        if drift.endless or wait > guarantee.patience + guarantee.taking.low:
            self._await_first_frame(clocks)
        drift = drift._replace(marks=self._caught_inside(drift.marks), adrift=True)
        self._rejoin_within(clocks, drift, wait)
        return before._replace(held=None, health=Health.GOOD, more=drift)

    def set_mode(self, before: ChannelState, clocks: Clocks, on: bool) -> ChannelState:
        """The stream is a simulated one."""
        guarantee, drift = self.guarantee, before.more
        if on != drift.deaf or before.health not in WORKING:
            return before
        is_slow = bool(guarantee.taking.high)
        if on:
            marks = self._caught_inside(tuple(_Mark(0) for _ in drift.marks))
            drift = drift._replace(marks=marks, adrift=True, may_trip=is_slow, deaf=False)
            self._rejoin_within(clocks, drift, guarantee.next_frame)
            return before._replace(more=drift)
        clocks.pop(self._clock(Kind.REJOIN), None)
        if self.channel.supervised and (before.health is Health.GOOD or is_slow):
            is_unsure = guarantee.losses or drift.adrift or before.held is None
            soonest = 0 if is_unsure or is_slow else guarantee.detection.low
            longest = guarantee.detection.high + guarantee.taking.high
            clocks[self._detection] = Span(soonest, longest)
        marks = tuple(_Mark(0, is_slow, True, True) for _ in drift.marks)
        echoes = _joined(drift.echoes, drift.newest) if drift.adrift and is_slow else ()
        return before._replace(more=_Drift(marks, drift.newest, echoes, deaf=True))

    def _can_hear(self, drift: _Drift) -> bool:
        """A deaf IED may still pass on what it accepted before."""
        return not drift.deaf or bool(self.guarantee.taking.high)

    def _caught_inside(self, marks: tuple[_Mark, ...]) -> tuple[_Mark, ...]:
        """With an input delay, a state in flight may have got past the client already."""
        if not self.guarantee.taking.high:
            return marks
        return tuple(mark._replace(can_refuse=True, is_old=True) for mark in marks)

    def _rejoin_within(self, clocks: Clocks, drift: _Drift, wait: int) -> None:
        if not drift.endless:
            clocks[self._clock(Kind.REJOIN)] = Span(0, wait)

    def _in_step(self, drift: _Drift, clocks: Clocks) -> _Drift:
        clocks.pop(self._clock(Kind.REJOIN), None)
        marks = tuple(_Mark(mark.st_num) for mark in drift.marks)
        return _Drift(marks, drift.newest, st_num=drift.st_num)

    def _hold(self, state: ChannelState, clocks: Clocks, view: View, drift: _Drift) -> ChannelState:
        clocks.pop(self._recovery, None)
        if not drift.deaf:
            clocks.pop(self._detection, None)
        return state._replace(held=view, health=Health.GOOD, more=drift)

    def _enqueue(self, before: ChannelState, clocks: Clocks, view: View) -> ChannelState:
        drift: _Drift = before.more
        st_num = min(drift.st_num + 1, _MANY) if self.channel.sees_all else 0
        is_doubted = drift.bar > 0 and st_num <= drift.bar
        if is_doubted and self._may_pass_for_old(drift, st_num):
            clocks.pop(self._clock(Kind.REJOIN), None)
            drift = drift._replace(endless=True)
        mark = _Mark(st_num, not drift.deaf, drift.deaf or is_doubted)
        drift = drift._replace(marks=(*drift.marks, mark), st_num=st_num)
        return super()._enqueue(before, clocks, view)._replace(more=drift)

    def _may_pass_for_old(self, drift: _Drift, st_num: int) -> bool:
        """With the stNum and the `t` of the state that is held, it is taken for a repetition."""
        if not self.channel.sees_all or self.guarantee.earliest < _TIMESTAMP_STEP:
            return True
        return any(mark.is_old and mark.st_num == st_num for mark in drift.marks)

    def _can_skip(self, before: ChannelState, count: int) -> bool:
        skipped = before.more.marks[:count]
        return super()._can_skip(before, sum(not mark.can_refuse for mark in skipped))

    def _deliver(self, before: ChannelState, clocks: Clocks, place: int) -> ChannelState | None:
        drift: _Drift = before.more
        mark, view = drift.marks[place], before.queue[place]
        if not (mark.can_take and self._can_skip(before, place)):
            return None
        older = _joined(drift.echoes, drift.newest, *before.queue[:place])
        drift = drift._replace(marks=drift.marks[place + 1 :], newest=view)
        if not mark.is_old:
            drift = self._in_step(drift, clocks)
        if older and self.channel.periods[before.period].regresses:
            drift = drift._replace(echoes=_joined(older, view), adrift=True)
            self._rejoin_within(clocks, drift, self.guarantee.regress_ends)
        rest = self._dequeue(before, clocks, place + 1)
        return self._hold(before._replace(queue=rest), clocks, view, drift)

    def _stop(self, before: ChannelState, clocks: Clocks, kind: Kind) -> ChannelState:
        if before.more.adrift and before.health is Health.GOOD and self.channel.supervised:
            # Its deadline runs from a frame that it took some time ago.
            longest = self.guarantee.detection.high + self.guarantee.taking.high
            clocks[self._detection] = Span(0, longest)
        clocks.pop(self._clock(Kind.REJOIN), None)
        return super()._stop(before, clocks, kind)._replace(more=_Drift(deaf=before.more.deaf))


def _joined(views: tuple[View, ...], *more: View | None) -> tuple[View, ...]:
    return tuple(dict.fromkeys(view for view in (*views, *more) if view is not None))
