"""What a subscriber can count on when at most so many frames are lost in a row.

Proofs use this in place of the stream's retransmissions. States arrive in order, no sooner than
`earliest` after they are published. By `latest`, a state has arrived, or one that replaced it.
At most `losses` states in a row are skipped, unless frames can overtake. Times count from the
change in the publisher until the subscriber's nodes see it, so they take in both IEDs' delays.
"""

from dataclasses import dataclass
from functools import cache, cached_property
from itertools import accumulate

from goose.clock import MILLISECOND
from goose.control_block import Curve
from plant import Span

_AT_ONCE = Span(0, 0)


@dataclass(frozen=True)
class Guarantee:
    curve: Curve
    network: Span  # from sending a frame to receiving it
    losses: int
    grace: int
    patience: int  # how long the subscriber waits for the first frame of all
    sending: Span = _AT_ONCE  # the publisher's output delay
    taking: Span = _AT_ONCE  # the subscriber's input delay
    overtakes: bool = False  # whether a frame can pass one that was sent before it
    accept_restart: bool = False

    @cached_property
    def earliest(self) -> int:
        return self.sending.low + self.network.low + self.taking.low

    @cached_property
    def latest(self) -> int:
        return self._accepted + self.taking.high

    @property
    def first_frame(self) -> Span:
        """From a change until the subscriber's nodes see it, if no frame is lost."""
        return Span(self.earliest, self.sending.high + self.network.high + self.taking.high)

    @property
    def jitter(self) -> int:
        return self.network.high - self.network.low

    @property
    def play(self) -> int:
        """By how much the nodes can hear of one frame sooner, after its sending, than another."""
        return self.jitter + self.taking.high - self.taking.low

    @cached_property
    def longest_outage(self) -> int | None:
        """Of supervision. None if it cannot trip."""
        outages = [self._accepted - self.patience, *map(self.outage, self.frames)]
        if self.regresses:  # an old frame brings its own, shorter, timeAllowedtoLive
            outages.append(self._young_silence + self.jitter - min(map(self.life, self.frames)))
        return max(outages) + self.play - self.jitter if max(outages) > 0 else None

    @cached_property
    def detection(self) -> Span:
        """From the last moment that a frame could have come, to `lost`."""
        margins = (self.life(frame) - self.curve.gap(frame) for frame in self.frames)
        soonest = min(self.patience - self._accepted, *margins)
        longest = max(self.patience, *map(self.life, self.frames))
        return Span(max(0, soonest - self.play), longest + self.play)

    @property
    def regresses(self) -> bool:
        """Whether an old state can be taken after a newer one, as if its publisher had restarted.

        A client believes that at once, or else once the newer frame's time to live is over.
        """
        outlives = self.jitter > min(map(self.life, self.frames))
        return self.overtakes and (self.accept_restart or outlives)

    @property
    def regress_ends(self) -> int:
        """From a state's arrival until no older one can come, and it is held again."""
        return self.play + self._young_silence + self.jitter

    @property
    def next_frame(self) -> int:
        """From any moment until the nodes have heard of one more frame."""
        silence = max(map(self.silence, self.frames))
        return max(self.latest, silence + self.jitter + self.taking.high)

    @property
    def restart_believed(self) -> int:
        """From the publisher's restart until its new counters are followed."""
        if self.accept_restart:  # only a frame with the very counters that are held is refused
            return self.latest + max(map(self.silence, range(self.losses + 1)))
        refusing = max(self.sending.high, max(map(self.life, self.frames)) + self.jitter)
        silence = max(map(self.silence, self.frames))
        return refusing + silence + self.network.high + self.taking.high

    @property
    def restart_trips(self) -> bool:
        """Whether one restart of the publisher can make supervision trip."""
        return not self.accept_restart or any(
            self.outage(frame) + self.sending.high + self.silence(frame) * (frame <= self.losses)
            > 0
            for frame in range(max(len(self.curve.gaps), self.losses + 1))
        )

    @property
    def frames(self) -> range:
        """Of a state, counted from 0. The last stands for every heartbeat."""
        return range(len(self.curve.gaps))

    def offset(self, frame: int) -> int:
        """From a state's first frame to this one."""
        return sum(map(self.curve.gap, range(frame)))

    def life(self, frame: int) -> int:
        return self.curve.time_allowed_to_live(frame) * MILLISECOND + self.grace

    def silence(self, frame: int) -> int:
        """The longest from sending a frame to sending the next that is not lost."""
        return _longest_run(self.curve, frame, self.losses + 1)

    def outage(self, frame: int) -> int:
        """For how long the client can be lost after this frame. Not positive if it cannot."""
        return self.silence(frame) + self.jitter - self.life(frame)

    @property
    def _accepted(self) -> int:
        return self.sending.high + self.network.high + _longest_run(self.curve, 0, self.losses)

    @property
    def _young_silence(self) -> int:
        """The longest silence that can begin while frames of an earlier state are on their way."""
        age = _longest_run(self.curve, 0, self.losses) + 2 * self.jitter
        return max(self.silence(frame) for frame in self.frames if self.offset(frame) <= age)


@cache
def _longest_run(curve: Curve, frame: int, count: int) -> int:
    """The longest that so many gaps can take, from a frame on.

    A new state cuts a gap short and starts the curve again, which in a curve that is not rising
    can make a run of gaps longer. So this tries every place for that.
    """
    sums = accumulate(curve.gap(frame + step) for step in range(count))
    runs = (total + _longest_run(curve, 0, count - taken) for taken, total in enumerate(sums, 1))
    return max(runs, default=0)
