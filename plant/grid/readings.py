"""What instrument transformers would show: from three phasors to a few real numbers."""

import cmath
import math
from collections.abc import Sequence

from plant.machine import Port

Phases = Sequence[complex]
Readings = dict[str, float | bool]

_TURN = cmath.rect(1, math.radians(-120))
# Below these, the solver's own error shows. It must not look like a change to a relay.
_LEAST_AMPERES, _LEAST_PER_UNIT, _DIGITS = 0.01, 1e-4, 5

CURRENT = Port("FLOAT32", "Amperes in the phase that has most", unit="A")
LIVE = Port("BOOLEAN", "A source feeds it, even if a fault takes its voltage", default=True)
FLOW_PORTS = {
    "current": CURRENT,
    "angle": Port(
        "FLOAT32", "Degrees by which it lags its phase's voltage before any fault", unit="°"
    ),
    "residual_current": Port("FLOAT32", "Amperes in the three phases together", unit="A"),
    "residual_angle": Port(
        "FLOAT32", "Degrees by which it lags the reversed residual voltage", unit="°"
    ),
}


def bus_ports(kv: float) -> dict[str, Port]:
    """Until the first solution, a bus looks healthy: that is what trips no relay."""
    volts = 1000 * kv
    return {
        "voltage": Port("FLOAT32", "The lowest volts between phases", default=volts, unit="V"),
        "phase_voltage": Port(
            "FLOAT32", "The lowest volts to earth", default=volts / math.sqrt(3), unit="V"
        ),
        "residual_voltage": Port("FLOAT32", "Volts of the three phases together", unit="V"),
        "live": LIVE,
    }


def balanced(first: complex) -> Phases:
    return first, first * _TURN, first / _TURN


def at_bus(volts: Phases, kv: float) -> Readings:
    least = _LEAST_PER_UNIT * 1000 * kv
    a, b, c = volts
    return {
        "voltage": _rounded(min(abs(a - b), abs(b - c), abs(c - a)), least),
        "phase_voltage": _rounded(min(map(abs, volts)), least),
        "residual_voltage": _rounded(abs(a + b + c), least),
        "live": True,
    }


def flow(amperes: Phases, volts: Phases, polarising: complex) -> Readings:
    """`polarising` is the first phase's voltage before the fault, which a relay remembers."""
    sizes = [_rounded(abs(phase), _LEAST_AMPERES) for phase in amperes]
    current = max(sizes)
    phase = sizes.index(current)
    residual = _rounded(abs(sum(amperes)), max(_LEAST_AMPERES, current * 10**-_DIGITS))
    return {
        "current": current,
        "angle": _lag(amperes[phase], balanced(polarising)[phase]) if current else 0.0,
        "residual_current": residual,
        "residual_angle": _lag(sum(amperes), -sum(volts)) if residual else 0.0,
    }


def largest(amperes: Phases) -> float:
    return _rounded(max(map(abs, amperes)), _LEAST_AMPERES)


def _rounded(size: float, least: float) -> float:
    return float(f"{size:.{_DIGITS}g}") if size >= least else 0.0


def _lag(current: complex, voltage: complex) -> float:
    degrees = round(math.degrees(cmath.phase(voltage * current.conjugate())), 1)
    return 180.0 if degrees == -180 else degrees + 0.0  # never -0.0
