"""One stream's states in the order in which they were made, whatever order their frames came in."""

from collections import deque
from collections.abc import Collection
from dataclasses import dataclass

from goose.capture.pdu_header import Counters
from goose.control_block import Check, ControlBlock
from goose.matching import mismatches
from goose.sequence import distance
from goosesim.engines.inspection.counters import Change
from goosesim.engines.inspection.publisher import Publisher

LATENESS = 2 * 10**9  # for which an overtaken frame is awaited
_MILLISECOND = 10**6
_LATEST = 256  # states, by which one may be overtaken


@dataclass(slots=True)
class SeenState:
    """`frame`, `time` and `counters` are of its earliest frame."""

    frame: int
    time: int
    counters: Counters
    data: bytes
    publisher: Publisher
    last_frame: int
    last_time: int
    deadline: int
    last_sq_num: int = 0
    is_restart: bool = False
    is_apart: bool = False  # its counters do not go on from the state before
    overtaken_by: int | None = None  # a frame of a later state. `time` is then that frame's


class States:
    """Follows one publisher: the real one while it lives, and otherwise another."""

    def __init__(self, block: ControlBlock, ignored: Collection[Check]) -> None:
        self.waiting: deque[SeenState] = deque()
        self.newest: SeenState | None = None  # None until a state is seen, and after `break_off`
        self.refusal = ""  # why its frames were last refused
        self.has_simulated = self.ignores_simulated = False
        # What other publishers said, which must be what the followed one says.
        self.claims: list[SeenState] = []
        self._block, self._ignored = block, ignored
        self._followed: Publisher | None = None
        self._checked: dict[Publisher, tuple[object, str]] = {}
        self._has_given = False

    def take(
        self,
        publisher: Publisher,
        frame: int,
        time: int,
        counters: Counters,
        change: Change | None,
        data: bytes,
    ) -> bool:
        """True if the frame is a state's first."""
        if self._refuses(publisher):
            return False
        deadline = time + counters.time_allowed_to_live * _MILLISECOND
        is_newest, newest = publisher.sequencer.counters is counters, self.newest
        if newest and newest.publisher is publisher:
            is_newest = _is_newest(newest, time, counters, is_newest)
            is_same = newest.counters.st_num == counters.st_num and newest.data == data
            if is_newest and is_same and (change is not Change.RESTART or _is_recent(newest, time)):
                newest.last_frame, newest.last_time, newest.deadline = frame, time, deadline
                newest.last_sq_num = counters.sq_num
                return False
        state = SeenState(frame, time, counters, data, publisher, frame, time, deadline)
        state.last_sq_num = counters.sq_num
        if publisher is not self._followed and not (is_newest and self._follow(publisher, time)):
            if self._is_simulated(publisher) and not self.has_simulated:
                self.ignores_simulated = True
            elif change:
                self.claims.append(state)
            return change is not None
        if not is_newest:
            return self._take_older(state)
        state.is_restart = change is Change.RESTART
        state.is_apart = newest is None or newest.publisher is not publisher
        self.waiting.append(state)
        self.newest = state
        return True

    def next(self) -> SeenState:
        self._has_given = True
        return self.waiting.popleft()

    def ends_unread(self) -> bool:
        """Whether its publisher has gone on to a state that was refused, damaged or cut short."""
        if self.newest is None:
            return False
        state = self.newest.publisher.sequencer.state
        return state is None or distance(self.newest.counters.st_num, state.st_num) > 0

    def break_off(self) -> None:
        """Whatever comes next is not known to go on from the newest state."""
        self.newest = None

    def _is_simulated(self, publisher: Publisher) -> bool:
        return publisher.variants[0][2].simulation and not self._block.simulation

    def _refuses(self, publisher: Publisher) -> bool:
        """As a subscriber does. The members of such a frame may mean something else."""
        link, settings = publisher.link, publisher.settings
        said = settings, None if link.group else link.destination
        checked = self._checked.get(publisher)
        if checked is None or checked[0] != said:
            wrong = mismatches(self._block, *said, self._ignored)
            causes = [f"{w.field} is {w.seen}, but is configured as {w.wanted}" for w in wrong]
            causes += ["ndsCom is set"] * settings.nds_com
            checked = self._checked[publisher] = said, causes[0] if causes else ""
        self.refusal = checked[1] or self.refusal
        return bool(checked[1])

    def _follow(self, publisher: Publisher, time: int) -> bool:
        old, is_simulated = self._followed, self._is_simulated(publisher)
        if old and self._is_simulated(old) and not is_simulated:
            if not self._has_given:  # a test set only happened to be heard first
                self.waiting.clear()
                self.claims.clear()
                self.has_simulated, self.ignores_simulated = False, True
        elif self.newest and time <= self.newest.deadline:
            return False
        self._followed = publisher
        self.has_simulated |= is_simulated
        return True

    def _take_older(self, late: SeenState) -> bool:
        """It may be only the file that has it late, as when two interfaces were captured."""
        waiting, st_num = self.waiting, late.counters.st_num
        later: int | None = None
        for index in range(len(waiting) - 1, max(len(waiting) - _LATEST, 0) - 1, -1):
            state = waiting[index]
            if (state.counters.st_num, state.data) == (st_num, late.data):
                if late.time < state.time:
                    state.frame, state.time, state.counters = late.frame, late.time, late.counters
                    state.overtaken_by = None
                return False
            if distance(st_num, state.counters.st_num) <= 0:
                break
            if state.is_restart or (state.is_apart and late.time >= state.time):
                return False
            later = index
        if later is None:
            return False
        after = waiting[later]
        if late.time >= after.time:
            late.time = late.last_time = after.time
            late.overtaken_by = after.overtaken_by or after.frame
        late.is_apart, after.is_apart = after.is_apart, False
        waiting.insert(later, late)
        return True


def _is_recent(state: SeenState, time: int) -> bool:
    return time <= state.last_time + LATENESS


def _is_newest(newest: SeenState, time: int, counters: Counters, is_taken: bool) -> bool:
    """Once timeAllowedtoLive has run out, any old frame `is_taken`, though its t gives it away."""
    ahead = distance(newest.counters.st_num, counters.st_num)
    t, newest_t = counters.t[:7], newest.counters.t[:7]
    if not _is_recent(newest, time):
        return is_taken
    if ahead == 0 and t == newest_t:
        return distance(newest.last_sq_num, counters.sq_num) > 0
    return is_taken and not (ahead < 0 and t < newest_t)
