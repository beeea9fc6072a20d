import json
import re
from pathlib import Path

from hypothesis import given
from hypothesis import strategies as st

import goosesim
from goosesim.export.report import motion
from goosesim.export.report.series import Series
from tests.support import write


def test_a_short_series_is_kept_whole_and_in_order():
    series, points = Series(10), [(0, 0), (5, 1), (5, 0), (5, 1)]
    for point in points:
        series.add(*point)
    assert (series.points(), series.is_thinned) == (points, False)


@given(st.lists(st.tuples(st.integers(0, 10**6), st.integers(-9, 9)), min_size=1, max_size=400))
def test_thinning_keeps_the_ends_and_the_extremes_in_bounded_memory(steps):
    series, points, time = Series(16), [], 0
    for wait, value in steps:
        time += wait
        points.append((time, value))
        series.add(time, value)
    kept = series.points()
    assert len(kept) <= 32
    assert set(kept) <= set(points)
    assert (kept[0], kept[-1]) == (points[0], points[-1])
    assert {min(v for _, v in points), max(v for _, v in points)} <= {v for _, v in kept}


def test_a_failure_that_is_no_extreme_survives_among_many_changes():
    scenario = write("""
        duration: 20 s
        plant: [{name: N, data: {x: INT32}}]
        timeline:
          - {at: 0 ms, every: 2 ms, set: {plant/N.x: 100}}
          - {at: 1 ms, every: 2 ms, set: {plant/N.x: -100}}
          - {at: 7000.5 ms, set: {plant/N.x: 13}}
        expect: [{name: unlucky, never: plant/N.x == 13}]
    """)
    goosesim.load(scenario).run(report="page.html")
    figures = re.search(r'id="data">(.*?)</script>', Path("page.html").read_text("utf-8"))[1]
    line = json.loads(figures)["figures"][0]["data"][1]
    assert len(line["x"]) < 4000
    assert line["x"][line["text"].index("13")] == 7.0005


def test_braking_between_two_samples_is_drawn_as_a_parabola():
    distance, speed = Series(100), Series(100)
    for time, metres in ((0, 0), (100, 200), (400, 500)):
        distance.add(time, metres)
    speed.add(0, 2)
    speed.add(400, 0)
    assert motion.speeds(distance, speed) == [(0, 2), (100, 2), (400, 0)]
    assert dict(motion.distances(distance, speed, 400))[250] == 200 + 2 * 150 - 150**2 / 300
