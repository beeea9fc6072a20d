"""How far a pass rate can be trusted."""

import math
from statistics import NormalDist

CONFIDENCE = 0.95


def wilson(successes: int, trials: int, confidence: float = CONFIDENCE) -> tuple[float, float]:
    """Wilson's score interval, which keeps a width when every trial succeeds, or none does."""
    z = NormalDist().inv_cdf((1 + confidence) / 2)
    failures, weight = trials - successes, trials + z * z
    centre = (successes + z * z / 2) / weight
    reach = z * math.sqrt(successes * failures / trials + z * z / 4) / weight
    return centre - reach if successes else 0.0, centre + reach if failures else 1.0
