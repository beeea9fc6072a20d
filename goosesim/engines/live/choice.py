"""Which IEDs `--only` and `--except` choose for simulation."""

from collections.abc import Collection, Sequence
from fnmatch import fnmatchcase

from goosesim.errors import InputError, suggest
from goosesim.wording import some


def choose_ieds(
    ieds: Collection[str], only: Sequence[str], exclude: Sequence[str]
) -> tuple[str, ...]:
    """Those in `only`, or all, less those in `exclude`. Empty if neither says anything.

    Each entry is a name or a shell pattern. One that matches nothing is an InputError, since a
    slip in `--except` would put a real device's streams on the wire a second time.
    """
    if not only and not exclude:
        return ()
    wanted = _matching("--only", only, ieds) if only else set(ieds)
    wanted -= _matching("--except", exclude, ieds)
    if not wanted:
        raise InputError(
            "--except leaves no IED to simulate. To watch the others, use `goosesim inspect`"
        )
    return tuple(ied for ied in ieds if ied in wanted)


def _matching(option: str, patterns: Sequence[str], ieds: Collection[str]) -> set[str]:
    found: set[str] = set()
    for pattern in map(str, patterns):
        matches = [ied for ied in ieds if ied == pattern or fnmatchcase(ied, pattern)]
        if not matches and set(pattern).isdisjoint("*?["):
            raise InputError(f"{option}: unknown IED {pattern!r}{suggest(pattern, ieds)}")
        if not matches:
            raise InputError(f"{option}: no IED matches {pattern!r}. There are {some(ieds, 8)}")
        found.update(matches)
    return found
