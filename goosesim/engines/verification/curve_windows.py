"""Where on its curve a stream's supervision can trip, and for how long.

A window is known by the last frame that was accepted. It opens when that frame's time to live is
over, and a later frame closes it. Frames are counted from 0 within their state.
"""

from typing import NamedTuple

from goosesim.engines.verification.stream_guarantee import Guarantee
from plant import Span


class Window(NamedTuple):
    frame: int
    wait: Span  # until it opens


def has_windows(guarantee: Guarantee) -> bool:
    """Whether supervision can trip, and does so only in windows that open one after another."""
    openings = [_opens(guarantee, frame) for frame in guarantee.frames]
    return (
        guarantee.longest_outage is not None
        and openings == sorted(openings)
        and guarantee.latest == guarantee.first_frame.high + guarantee.offset(guarantee.losses)
        and guarantee.latest - guarantee.taking.high <= guarantee.patience
    )


def window_after_frame(guarantee: Guarantee, frame: int) -> Window | None:
    """The first that can open once the nodes have heard of the frame."""
    if (found := _first_from(guarantee, frame)) is None:
        return None
    wait = _opens(guarantee, found) - guarantee.offset(frame)
    return _window(guarantee, found, wait, wait + guarantee.play)


def window_after_window(guarantee: Guarantee, frame: int) -> Window | None:
    """The next, if supervision did not trip in this one."""
    if (found := _first_from(guarantee, frame + 1)) is None:
        return None
    wait = _opens(guarantee, found) - _opens(guarantee, frame)
    return _window(guarantee, found, wait, wait)


def outages(guarantee: Guarantee, window: int) -> dict[int, Span]:
    """For each frame of the same state that can close the window, how long that is open."""
    closing = range(window + 1, window + guarantee.losses + 2)
    lengths = {frame: guarantee.offset(frame) - _opens(guarantee, window) for frame in closing}
    return {
        frame: Span(max(0, length - guarantee.play), length + guarantee.play)
        for frame, length in lengths.items()
        if length + guarantee.jitter > 0
    }


def _opens(guarantee: Guarantee, frame: int) -> int:
    return guarantee.offset(frame) + guarantee.life(frame)


def _first_from(guarantee: Guarantee, first: int) -> int | None:
    frames = range(first, max(first + 1, len(guarantee.frames)))
    return next((frame for frame in frames if guarantee.outage(frame) > 0), None)


def _window(guarantee: Guarantee, frame: int, wait: int, longest: int) -> Window:
    return Window(min(frame, guarantee.frames[-1]), Span(max(0, wait - guarantee.play), longest))
