"""What the tests of the rail systems share."""

from tests.support import history


def times(events, ref, value):
    """The seconds, after instant 0, at which an attribute took a value."""
    return [ms / 1000 for ms, seen in history(events, ref) if seen == value and ms]


def value_at(events, ref, seconds):
    return [value for ms, value in history(events, ref) if ms <= seconds * 1000 + 1e-6][-1]


def failed(result):
    return [verdict.name for verdict in result.expectations if not verdict.passed]
