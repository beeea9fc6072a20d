"""What a subscriber can count on when at most so many frames are lost in a row.

Proofs use this in place of the stream's retransmissions. States arrive in order, no sooner than
`earliest` after they are published. By `latest`, a state has arrived, or one that replaced it.
At most `losses` states in a row are skipped. Times count from the change in the publisher until the
subscriber's nodes see it, so they take in both IEDs' delays.
"""

from dataclasses import dataclass
from itertools import accumulate

from goose.clock import MILLISECOND
from goose.control_block import Curve
from plant import Span

_AT_ONCE = Span(0, 0)


@dataclass(frozen=True)
class Guarantee:
    losses: int
    earliest: int
    latest: int
    longest_outage: int | None  # of supervision. None if it cannot trip
    detection: Span  # from the last moment that a frame could have come, to `lost`
    sending: Span = _AT_ONCE  # the publisher's output delay
    taking: Span = _AT_ONCE  # the subscriber's input delay

    @property
    def first_frame(self) -> Span:
        """From a change until the subscriber's nodes see it, if no frame is lost."""
        play = self.sending.high - self.sending.low + self.taking.high - self.taking.low
        return Span(self.earliest, self.earliest + play)

    @property
    def network_delay(self) -> int:
        return self.earliest - self.sending.low - self.taking.low


def guarantee(
    curve: Curve,
    delay: int,
    losses: int,
    grace: int,
    patience: int,
    sending: Span = _AT_ONCE,
    taking: Span = _AT_ONCE,
) -> Guarantee:
    """`patience` is how long the subscriber waits for the first frame of all."""
    # A new state cuts a gap short and starts the curve again, which in a curve that is not
    # rising can make a run of gaps longer. So try every place for that.
    longest = [0]  # the longest that so many gaps can take, from the start of a state
    for count in range(1, losses + 1):
        longest.append(_longest_run(curve, 0, count, longest))
    accepted = sending.high + delay + longest[losses]

    frames = range(len(curve.gaps))
    lives = [curve.time_allowed_to_live(frame) * MILLISECOND + grace for frame in frames]
    outage = max(
        accepted - patience,
        *(_longest_run(curve, frame, losses + 1, longest) - lives[frame] for frame in frames),
    )
    soonest = min(patience - accepted, *(lives[frame] - curve.gap(frame) for frame in frames))
    # The nodes hear of frames and of losses in order, but each after a time of its own.
    play = taking.high - taking.low
    return Guarantee(
        losses,
        earliest=sending.low + delay + taking.low,
        latest=accepted + taking.high,
        longest_outage=outage + play if outage > 0 else None,
        detection=Span(max(0, soonest - play), max(patience, *lives) + play),
        sending=sending,
        taking=taking,
    )


def _longest_run(curve: Curve, frame: int, count: int, longest: list[int]) -> int:
    sums = accumulate(curve.gap(frame + step) for step in range(count))
    return max(total + longest[count - taken] for taken, total in enumerate(sums, 1))
