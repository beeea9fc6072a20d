"""From a stream's states to news of its values: what they are, and when they are not known."""

from collections import deque
from collections.abc import Collection, Iterator, Mapping
from enum import Enum, auto
from typing import NamedTuple

from goose.control_block import Check
from goose.data import read_timestamp
from goose.sequence import following
from goose.values import Value
from goosesim.engines.inspection.blind_spots import BlindSpots
from goosesim.engines.inspection.members import Values
from goosesim.engines.inspection.rules.knowledge import Doubt
from goosesim.engines.inspection.rules.states import SeenState, States
from goosesim.model.model import Stream

TOGETHER = 10**6  # the frames of one change leave a device within this time
_MILLISECOND = 10**6
_MARGIN = 2 * 10**6  # by which t and the capture's clock may differ from state to state
_DRIFT = 5000  # the two clocks part by at most one part in this many
_REMEMBERED = 64


class Kind(Enum):
    VALUES = auto()
    INITIAL = auto()  # values that the publisher started with
    CHANGING = auto()  # it takes these values at some time before its next news
    UNKNOWN = auto()
    UNHEARD = auto()  # unknown, of the signals that no frame has brought yet
    RIVAL = auto()


class News(NamedTuple):
    time: int
    order: int  # within an instant
    stream: str
    kind: Kind
    frame: int
    values: Mapping[str, Value] = {}
    doubt: Doubt | None = None
    origin: tuple[str, bytes] | None = None  # the sender and t: equal if two streams changed as one


class History:
    """`refs` are the signals that rules read. It `may_stop` if the scenario disables it."""

    def __init__(
        self,
        stream: Stream,
        refs: Collection[str],
        ignored: Collection[Check],
        may_stop: bool,
        blind: BlindSpots,
    ) -> None:
        self.name, self.refs, self.may_stop = stream.block.gocb_ref, refs, may_stop
        self.states = States(stream.block, ignored)
        self._block, self._blind = stream.block, blind
        self._values = Values(stream.block.dataset)
        self._last: SeenState | None = None
        self._is_known = False
        self._anchor: tuple[int, int] | None = None  # when a change was captured, and its t
        self._recent: deque[SeenState] = deque(maxlen=_REMEMBERED)

    @property
    def settled(self) -> int | None:
        """No more news will come of the time up to this one. None if it holds nothing back."""
        is_open = self._last and (self._is_known or self.states.waiting)
        return self._last.last_time if self._last and is_open else None

    def news(self, until: int, start: int, epoch: int) -> Iterator[News]:
        """Of the states first seen by `until`. Time 0 is `epoch`; the capture began at `start`."""
        yield from self._rivals(until)
        states = self.states
        while states.waiting and states.waiting[0].time <= until:
            state = states.next()
            if self._last:
                state.time = max(state.time, self._last.time)
            yield from self._news_of(state, start, epoch)
            self._last = state
            self._recent.append(state)

    def stop(self, reason: str = "is silent", is_fault: bool = True) -> Iterator[News]:
        """Gives up waiting for its next frame."""
        last = self._last
        if last and self._is_known and not self.states.waiting:
            self.states.break_off()
            yield self._unknown(last.last_time + 1, self._silence(last, reason, is_fault))

    def _silence(self, last: SeenState, reason: str = "is silent", is_fault: bool = True) -> Doubt:
        if self._blind.touch(last.last_time, last.deadline):
            text = f"frames of {self.name} may have been missed after frame {last.last_frame}"
            return Doubt(text, is_fault=True)
        text = f"{self.name} {reason} after frame {last.last_frame}"
        if self.states.refusal:
            text += f", or is refused: {self.states.refusal}"
        return Doubt(text, is_fault=is_fault and not self.may_stop)

    def _unknown(self, time: int, doubt: Doubt) -> News:
        self._is_known = False
        order = self._last.last_frame if self._last else 0
        return News(time, order, self.name, Kind.UNKNOWN, order, doubt=doubt)

    def _news_of(self, state: SeenState, start: int, epoch: int) -> Iterator[News]:
        last, time, kind = self._last, state.time, Kind.VALUES
        changed, current = self._values.update(state.data), self._values.current
        since = max(min(last.last_time + 1, time), last.time) if last else time
        if not all(ref in current for ref in self.refs):
            self.states.refusal = "its members are not as configured"
            text = f"the members of {self.name} are not as configured (frame {state.frame})"
            yield self._unknown(since, Doubt(text, is_fault=True))
            return
        is_prompt = self._is_prompt(state)
        if last is None:
            time, kind = self._first_time(state, is_prompt, start, epoch)
        elif self._is_known and (doubt := self._break_before(state, last)):
            yield self._unknown(since, doubt)
        values = {ref: current[ref] for ref in self.refs if ref in changed or not self._is_known}
        if values and self._is_known and not is_prompt:
            since = max(since, self._earliest(state, since, epoch))
            text = f"the first frame of a change of {self.name} is lost or late"
            doubt = Doubt(f"{text} (frame {state.frame})", is_timing=True)
            if since < time and last:
                yield News(since, last.last_frame, self.name, Kind.CHANGING, 0, values, doubt)
        t = state.counters.t
        if is_prompt:
            self._anchor = state.time, read_timestamp(t, 0, 8).ns
        if values:
            origin = (state.publisher.source, t) if is_prompt and any(t[:4]) else None
            order = state.overtaken_by or state.frame
            yield News(time, order, self.name, kind, state.frame, values, None, origin)
        self._is_known = True

    def _first_sq_num(self, state: SeenState) -> int:
        return 0 if state.publisher.sequencer.gaps.counts_from_zero else self._block.first_sq_num

    def _is_prompt(self, state: SeenState) -> bool:
        """Whether its earliest frame is the one that announced it."""
        return state.overtaken_by is None and state.counters.sq_num <= self._first_sq_num(state)

    def _first_time(
        self, state: SeenState, is_prompt: bool, start: int, epoch: int
    ) -> tuple[int, Kind]:
        """A state that is merely repeated has held since before the capture."""
        st_num, sq_num, t, to_live = state.counters
        waited = state.time - start
        if is_prompt and st_num <= 1:
            return start if waited <= TOGETHER else state.time, Kind.INITIAL
        changed_since = start < read_timestamp(t, 0, 8).ns - epoch <= state.time
        has_held = sq_num > 1 and waited <= to_live * _MILLISECOND and not changed_since
        return start if has_held else state.time, Kind.VALUES

    def _break_before(self, state: SeenState, last: SeenState) -> Doubt | None:
        """Why there may have been other states between the two."""
        old, new = last.counters.st_num, state.counters.st_num
        if state.is_restart:
            goes_on = new <= 1 and state.counters.sq_num <= 1 and state.time <= last.deadline
        else:
            goes_on = not state.is_apart and new in (old, following(old))
        after = self.states.waiting[0] if self.states.waiting else None
        if goes_on and not (state.overtaken_by and after and after.counters.sq_num > 1):
            return None
        if state.time > last.deadline and (state.is_restart or state.is_apart):
            return self._silence(last)
        between = f"between frames {last.last_frame} and {state.frame}"
        return Doubt(f"the capture may lack states of {self.name} {between}")

    def _earliest(self, state: SeenState, since: int, epoch: int) -> int:
        """When a change whose first frame did not come can have happened, if t or sqNum tells."""
        t, sq_num = read_timestamp(state.counters.t, 0, 8).ns, state.counters.sq_num
        curve, first = self._block.curve, self._first_sq_num(state)
        if self._anchor:
            elapsed = t - self._anchor[1]
            guess, margin = self._anchor[0] + elapsed, _MARGIN + abs(elapsed) // _DRIFT
            if since <= guess <= state.time + margin:
                return min(guess, state.time) - margin
        if state.overtaken_by is None and sq_num <= len(curve.gaps):
            guess = state.time - sum(curve.gaps[: sq_num - first])
            may_be_first = sq_num == 1 and not state.publisher.sequencer.gaps.counts_from_zero
            if may_be_first or abs(t - epoch - guess) <= _MARGIN:
                return guess - _MARGIN
        return since

    def _rivals(self, until: int) -> Iterator[News]:
        """A publisher by another route has counters of its own, so only its data is compared."""
        due = [claim for claim in self.states.claims if claim.time <= until]
        if not due:
            return
        self.states.claims = [claim for claim in self.states.claims if claim.time > until]
        numbers: dict[bytes, set[int]] = {}
        for state in (*self._recent, *self.states.waiting):
            numbers.setdefault(state.data, set()).add(state.counters.st_num)
        newest = self.states.newest
        for claim in due:
            mine, other = newest.publisher if newest else claim.publisher, claim.publisher
            counts_alike = (mine.address, mine.link.group) == (other.address, other.link.group)
            said = numbers.get(claim.data, set())
            if not said or (counts_alike and claim.counters.st_num not in said):
                text = f"{other.source} publishes {self.name} too, with other states"
                doubt = Doubt(f"{text} (frame {claim.frame})", is_fault=True)
                yield News(claim.time, claim.frame, self.name, Kind.RIVAL, claim.frame, {}, doubt)
                return
