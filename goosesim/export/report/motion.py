"""Fills in a train's motion between its samples, where its acceleration is constant."""

from itertools import pairwise

from goosesim.export.report.series import Point, Series

_PIECES = 400  # of the whole time axis


def speeds(distance: Series, speed: Series) -> list[Point]:
    """A sample of the distance alone shows that the speed was still the same then."""
    if distance.is_thinned or speed.is_thinned:
        return speed.points()
    changes = dict(speed.points())
    held, points = 0.0, []
    for time in sorted(changes.keys() | dict(distance.points())):
        held = changes.get(time, held)
        points.append((time, held))
    return points


def distances(distance: Series, speed: Series, end: int) -> list[Point]:
    samples, known = distance.points(), dict(speeds(distance, speed))
    points = samples[:1]
    for (start, here), (stop, there) in pairwise(samples):
        first, last = known.get(start, 0), known.get(stop, 0)
        pieces = (stop - start) * _PIECES // max(end, 1) if first and first != last else 0
        for piece in range(1, pieces):
            part = piece / pieces
            covered = (2 * first + (last - first) * part) * part / ((first + last) or 1)
            points.append((start + round(part * (stop - start)), here + covered * (there - here)))
        points.append((stop, there))
    return points
