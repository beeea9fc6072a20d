"""The on-delay and off-delay timer that protection and fail-safe logic are built from."""

from typing import NamedTuple

from plant import Event, Span, Step, Timeout

AT_ONCE = Span(0, 0)


class Delayed(NamedTuple):
    """A condition, and the output that follows it once it has lasted."""

    condition: bool = False
    output: bool = False


def delay(
    state: Delayed,
    event: Event,
    condition: bool,
    on: Span,
    off: Span = AT_ONCE,
    timer: str = "delay",
) -> Step[Delayed]:
    """The next state and its timer. The step sets no outputs: the caller adds them."""
    wait = on if condition else off
    expired = isinstance(event, Timeout) and event.name == timer and condition == state.condition
    if expired or condition == state.output or wait == AT_ONCE:
        return Step(Delayed(condition, condition), cancel=[timer])
    if condition == state.condition:
        return Step(state)
    return Step(Delayed(condition, state.output), start={timer: wait})
