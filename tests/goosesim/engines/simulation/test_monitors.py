import pytest

from goosesim import InputError
from tests.support import MS, run, write

SCENARIO = """
duration: 1 s
plant:
  - name: N
    data:
      a: BOOLEAN
      b: BOOLEAN
      n: {type: INT32, value: 7}
      x: {type: FLOAT32, value: 0.1}
      y: {type: FLOAT32, value: -1234567.89}
      pos: {type: Dbpos, value: off}
      q: {type: Quality, value: questionable+oldData}
      mode: {type: Enum, enum: [IDLE, RUN], value: RUN}
      text: {type: VisString32, value: hello world}
      row: {type: INT8, count: 2, value: [3, 4]}
"""


def verdict(expectation, *timeline):
    entries = [f"{{at: {at} ms, set: {{plant/N.{change}}}}}" for at, change in timeline]
    source = f"{SCENARIO}timeline: [{', '.join(entries)}]\nexpect:\n  - name: e\n{expectation}"
    return run(write(source))[0].expectations[0]


def holds(condition):
    return verdict("    always: >-\n      " + condition.replace("@", "plant/N.")).passed


@pytest.mark.parametrize(
    ("condition", "truth"),
    [
        ("@n == 7 and @x == 0.1", True),
        ("1 + 2 * 3 == @n and (1 + 2) * 3 == 9 and @n % 4 == 3", True),
        ("@n/2 == 3.5 and @n-1 == 6 and -@n < 0", True),
        ("10 - 2 - 1 == @n", True),
        ("abs(1 - @n) == 6 and min(@n, 2, 3) == 2 and max(@n, 9) == 9", True),
        ("5 < @n <= 7", True),
        ("@y == -1234567.89 and -1234567.89 <= @y <= -1234567.89 and @y < 1e300", True),
        ("5 < @n < 7", False),
        ("@n / 0 > 0 or @n / 0 <= 0", False),
        ("not @a and not @b", True),
        ("not @n == 7", False),
        ("true or true and false", True),
        ("@a implies false implies false", True),
        ("true implies @a", False),
        ("@a == false and @a == @b", True),
        ("@pos == off and off == @pos and @pos != on and @pos == 'off'", True),
        ("@q == questionable and @q != good and @q == 'questionable+oldData'", True),
        ("@q == 'questionable+test'", False),
        ("@q == questionable+oldData and questionable + oldData == @q", True),
        ("@q == questionable+oldData+test", False),
        ("@n + 9 == 0x10 and @n < 0X1f", True),
        ("@mode == RUN and @mode == 1", True),
        ('@text == "hello world"', True),
        ("@row(0) + @row(1) == @n and `@n` == 7", True),
    ],
)
def test_conditions(condition, truth):
    assert holds(condition) is truth


@pytest.mark.parametrize(
    ("condition", "cause"),
    [
        ("@aa", "unknown reference 'plant/N.aa'. Did you mean 'plant/N.a'"),
        ("@pos == of", "use one of intermediate, off, on, bad"),
        ("@pos == true", "use one of intermediate"),
        ("@mode == STOP", "use one of IDLE, RUN"),
        ("@pos", "a Dbpos, not true or false"),
        ("@n and @a", "and needs true or false, but plant/N.n is a number"),
        ("@pos == @n", "is a Dbpos, but plant/N.n is a number"),
        ("@n = 7", "use == to compare"),
        ("@a && @b", "use and"),
        ("(@a", r"expected '\)', got the end"),
        ("@a and", "expected a reference or a value"),
        ("__import__('os').system('true')", "cannot read|expected an operator"),
        ("(" * 500 + "true" + ")" * 500, "limit of 30"),
        ("not " * 500 + "true", "limit of 30"),
    ],
)
def test_bad_conditions_name_their_line(condition, cause):
    with pytest.raises(InputError, match=f"scenario.yaml:18: always: .*({cause})"):
        holds(condition)


def test_definitions_that_double_are_refused():
    names = "".join(f"  d{n + 1}: d{n} and d{n}\n" for n in range(60))
    with pytest.raises(InputError, match="limit of 50,000 terms"):
        run(write(f"{SCENARIO}define:\n  d0: plant/N.a\n{names}"))


def test_a_violation_that_lasts_no_time_is_caught_with_its_values():
    found = verdict("    never: plant/N.a", (100, "a: true"), (100, "a: false"))
    assert (found.passed, found.t_ns, found.values) == (False, 100 * MS, {"plant/N.a": True})


def test_values_set_together_are_never_seen_apart():
    assert verdict("    always: plant/N.a == plant/N.b", (1, "a: true, plant/N.b: true")).passed


def test_reachable_fails_unless_reached():
    assert not verdict("    reachable: plant/N.a").passed
    assert verdict("    reachable: plant/N.a", (5, "a: true"), (6, "a: false")).t_ns == 5 * MS


RESPONSE = "    when: plant/N.a\n    then: plant/N.b\n    within: 10 ms"


@pytest.mark.parametrize(
    ("timeline", "failed_at"),
    [
        ([(100, "a: true"), (110, "b: true")], None),
        ([(100, "a: true"), (110.000001, "b: true")], 110),
        ([(50, "b: true"), (100, "a: true")], None),
        ([(100, "a: true"), (101, "a: false")], 110),
        ([(100, "a: true"), (101, "a: false"), (105, "a: true"), (112, "b: true")], 110),
        ([(100, "a: true"), (101, "b: true"), (102, "b: false")], None),
        ([(1, "a: true"), (2, "b: true"), (3, "b: false"), (4, "a: false"), (5, "a: true")], 15),
    ],
)
def test_a_response_is_owed_from_each_rise_and_within_is_inclusive(timeline, failed_at):
    found = verdict(RESPONSE, *timeline)
    assert (found.passed, found.t_ns) == (failed_at is None, failed_at and failed_at * MS)


def test_an_expectation_that_was_never_tested_says_so():
    untested = [
        verdict(RESPONSE),
        verdict(RESPONSE, (995, "a: true")),
        verdict("    always: plant/N.a implies plant/N.b"),
    ]
    assert [(found.passed, found.exercised) for found in untested] == [(True, False)] * 3
