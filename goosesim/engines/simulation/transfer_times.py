"""A distribution of transfer times whose memory does not grow with the run."""

import math


class TransferTimes:
    """Nanoseconds. The extremes are exact; so are percentiles, until there are many values.

    What it holds depends on the values alone, not on the order in which they are added or merged.
    """

    _MAX_EXACT = 4096
    _DIGITS = 3

    def __init__(self) -> None:
        self.counts: dict[int, int] = {}
        self._low, self._high = math.inf, -math.inf
        self._rounds = False

    def __repr__(self) -> str:
        return f"TransferTimes({self.summary()})"

    def add(self, ns: int, count: int = 1) -> None:
        if ns in self.counts and not self._rounds:
            self.counts[ns] += count
            return
        self._low, self._high = min(self._low, ns), max(self._high, ns)
        self._count(self._rounded(ns) if self._rounds else ns, count)
        if not self._rounds and len(self.counts) > self._MAX_EXACT:
            self.start_rounding()

    def update(self, other: "TransferTimes") -> None:
        low, high = min(self._low, other._low), max(self._high, other._high)
        if other._rounds and not self._rounds:
            self.start_rounding()
        for ns, count in other.counts.items():
            self.add(ns, count)
        self._low, self._high = low, high

    def copy(self) -> "TransferTimes":
        made = TransferTimes()
        vars(made).update(vars(self), counts=dict(self.counts))
        return made

    @property
    def count(self) -> int:
        return sum(self.counts.values())

    def percentile(self, share: float) -> int:
        """The nearest-rank percentile: 0 is the minimum and 1 the maximum."""
        # As a decimal: in binary, 0.07 * 100 is more than 7.
        rank, seen = -(-round(share * 10**9) * self.count // 10**9), 0
        if rank <= 1 or rank == self.count:
            return int(self._high if rank == self.count else self._low)
        ns = next(ns for ns in sorted(self.counts) if (seen := seen + self.counts[ns]) >= rank)
        return int(min(max(ns, self._low), self._high))

    def to_json(self) -> dict[str, int] | None:
        shares = {"min": 0, "median": 0.5, "p99": 0.99, "max": 1}
        return {k: self.percentile(share) for k, share in shares.items()} if self.counts else None

    def summary(self) -> dict[str, int | None]:
        """The count, and the figures of `to_json`, which are None if there are no values."""
        figures = self.to_json() or dict.fromkeys(("min", "median", "p99", "max"))
        return {"count": self.count, **figures}

    def start_rounding(self) -> None:
        """It takes milliseconds once there are many values, so a live run does it first."""
        exact, self.counts, self._rounds = self.counts, {}, True
        for value, times in exact.items():
            self._count(self._rounded(value), times)

    def _count(self, ns: int, count: int) -> None:
        self.counts[ns] = self.counts.get(ns, 0) + count

    def _rounded(self, ns: int) -> int:
        return round(ns, self._DIGITS - len(str(abs(ns))))
