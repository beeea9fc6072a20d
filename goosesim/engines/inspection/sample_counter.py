"""Following smpCnt, which starts again from 0 at a number that the frames need not state."""

from enum import Enum, auto

_SECOND = 10**9
# Samples in a second, at 20 to 288 in a cycle of 50 or 60 Hz; then the counter's own limit.
USUAL_RATES = (
    *(1000, 1200, 1600, 1920, 2000, 2400, 3200, 3840, 4000, 4800, 5760, 8000, 9600),
    *(12_800, 14_400, 15_360, 17_280, 65_536),
)
LATEST = 1024  # how many samples a late or repeated one may be behind
_NEAR = 16  # samples, by which the capture's times may be out
_IN_A_CYCLE = (32, 48, 64, 80, 96, 128, 256, 288)  # some early devices count these


class Arrival(Enum):
    NEXT = auto()  # perhaps after a gap
    OLD = auto()  # late, or repeated
    JUMPED = auto()  # the counter was set, so nothing is known to be missing


class SampleCounter:
    """`position` numbers the newest sample from the first, through every turn of the counter."""

    def __init__(self, count: int, time: int) -> None:
        self.position = self.skipped = self.behind = 0
        self.turn: int | None = None  # the count that stands for 0
        self._count = self._highest = count
        self._time, self._timed_position = time, 0
        self._span = self._spanned = 0  # nanoseconds, and the samples in them

    @property
    def rate(self) -> float | None:
        """Samples in a second of the capture's time."""
        return self._spanned * _SECOND / self._span if self._span > 0 and self._spanned else None

    def take(self, count: int, time: int, is_timed: bool, may_jump: bool) -> Arrival:
        """Sets `skipped` for the next sample, and `behind` for an old one.

        Only a frame's first sample `is_timed`. The counter `may_jump` if its clock's state changed.
        """
        elapsed, step = time - self._time, count - self._count
        if step != 1 or elapsed > _SECOND // 4:
            expected = round(elapsed * (self.rate or 0) / _SECOND)
            step = self._step(count, expected)
            is_set = step < -LATEST or (count == 0 and step < -_NEAR)
            if is_set or (may_jump and abs(step - expected) > _NEAR):
                self._move(count, time, max(expected, 1))
                return Arrival.JUMPED
            if step <= 0:
                self.behind = -step
                return Arrival.OLD
        self.skipped = step - 1
        if is_timed and elapsed >= 0:
            self._spanned += self.position + step - self._timed_position
            self._span += elapsed
        self._move(count, time, step, is_timed)
        return Arrival.NEXT

    def _move(self, count: int, time: int, step: int, is_timed: bool = True) -> None:
        self.position += step
        self._count, self._time = count, time
        if is_timed:
            self._timed_position = self.position
        if count > self._highest:
            self._highest = count
            if self.turn and count >= self.turn:
                self.turn = None

    def _step(self, count: int, expected: int) -> int:
        """The number of samples from the newest to this one that best fits the time between."""
        step = count - self._count
        turn = self.turn = self.turn or self._find_turn(count, expected)
        if turn is None or count >= turn:
            return step
        ahead = step % turn
        if ahead < turn - min(LATEST, turn // 2) and expected < turn // 2:
            return ahead if ahead <= turn // 2 or count else ahead - turn
        return ahead + turn * round((expected - ahead) / turn)

    def _find_turn(self, count: int, expected: int) -> int | None:
        last, slack = self._count, max(_NEAR, expected // 50)
        if expected <= _NEAR and last < _NEAR:  # a late sample, from before the first turn
            return next((n for n in USUAL_RATES if 0 < n - count <= _NEAR), None)
        if abs(count - last - expected) <= slack:
            return None

        def error(turn: int) -> int:
            ahead = (count - last) % turn
            return abs(ahead + turn * max(round((expected - ahead) / turn), 0) - expected)

        rate = self.rate or 0
        usual = [n for n in USUAL_RATES if n > max(self._highest, count) and error(n) <= slack]
        # More than a whole turn can have passed only if it is about a second long.
        usual = [n for n in usual if (count < last and expected < n) or abs(n - rate) < n / 50]
        if usual:
            return min(usual, key=lambda turn: (turn != last + 1 or count > 0, error(turn)))
        turn = last + 1
        is_likely = turn in USUAL_RATES or turn in _IN_A_CYCLE or abs(turn - rate) < turn / 50
        return turn if is_likely and count == 0 and last == self._highest else None
