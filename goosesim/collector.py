"""All that touches Python's garbage collector. A library call leaves it as it found it."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager

_process_is_ours = False


def own_process() -> None:
    """For the command alone. What a library froze for good, its caller could never get back."""
    global _process_is_ours
    _process_is_ours = True


@contextmanager
def paused(*, lasting: bool = False) -> Iterator[None]:
    """For work that makes many objects and no garbage, whose time collecting would double.

    If what it makes is `lasting`, the command's collector is spared those objects afterwards too.
    """
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if lasting and _process_is_ours:
            gc.freeze()
        if was_enabled:
            gc.enable()


@contextmanager
def brief_collections() -> Iterator[None]:
    """Hides the objects that exist from the collector, for work that must keep real time."""
    # Thawing is all or nothing, so what the caller has frozen rules out freezing more.
    borrowed = not _process_is_ours and not _callers_have_frozen()
    if borrowed or _process_is_ours:
        gc.freeze()
    try:
        yield
    finally:
        if borrowed:
            gc.unfreeze()


def _callers_have_frozen() -> bool:
    # Python 3.12 starts with a few hundred objects frozen. A program's own are many thousands.
    return gc.get_freeze_count() > 1000
