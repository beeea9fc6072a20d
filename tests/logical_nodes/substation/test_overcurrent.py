import random

import pytest

import goosesim
from logical_nodes.substation.overcurrent import Overcurrent
from plant import Input, Rig, Span, Timeout
from tests.support import MS, history, run, write
from tests.support.proofs import verify

FORMULAS = {
    "iec_standard_inverse": lambda m: 0.14 / (m**0.02 - 1),
    "iec_very_inverse": lambda m: 13.5 / (m - 1),
    "iec_extremely_inverse": lambda m: 80 / (m**2 - 1),
    "iec_long_time_inverse": lambda m: 120 / (m - 1),
    "ieee_moderately_inverse": lambda m: 0.0515 / (m**0.02 - 1) + 0.114,
    "ieee_very_inverse": lambda m: 19.61 / (m**2 - 1) + 0.491,
    "ieee_extremely_inverse": lambda m: 28.2 / (m**2 - 1) + 0.1217,
}
OP = "plant/R.Op.general"


def relay(settings, currents, extra=""):
    """`currents` are multiples of the pickup, by the millisecond at which each begins."""
    timeline = [f"{{at: {at} ms, set: {{plant/W.i: {100 * m}}}}}" for at, m in currents.items()]
    return write(f"""
        duration: 10000 s
        plant:
          - {{name: W, data: {{i: FLOAT64, late: BOOLEAN}}}}
          - name: R
            type: overcurrent
            settings: {{pickup: 100, {settings}}}
            inputs: {{current: W.i}}
        timeline: [{", ".join(timeline)}]
        {extra}
    """)


def trips(settings, currents):
    """In seconds."""
    return [ms / 1000 for ms, value in history(run(relay(settings, currents))[1], OP) if value]


def exactly(*seconds):
    return pytest.approx(list(seconds), abs=1e-6)


@pytest.mark.parametrize("curve", FORMULAS)
@pytest.mark.parametrize("multiple", [1.01, 2, 7.3, 60])
def test_a_steady_current_meets_the_formula(curve, multiple):
    expected = 0.35 * FORMULAS[curve](multiple)
    assert trips(f"curve: {curve}, tms: 0.35", {0: multiple}) == exactly(expected)


@pytest.mark.parametrize(
    ("curve", "at_2", "at_10"),
    [
        ("ieee_moderately_inverse", 3.803, 1.207),
        ("ieee_very_inverse", 7.028, 0.689),
        ("ieee_extremely_inverse", 9.522, 0.407),
    ],
)
def test_the_times_in_the_manual_of_ges_l90(curve, at_2, at_10):
    times = [*trips(f"curve: {curve}", {0: 2}), *trips(f"curve: {curve}", {0: 10})]
    assert times == pytest.approx([at_2, at_10], abs=5e-4)


def integral(curve, tms, unloaded_reset, currents):
    """When the relay first trips, from the formulas alone."""
    done, starts = 0, [ms / 1000 for ms in currents]
    for begin, end, m in zip(starts, [*starts[1:], 1e9], currents.values(), strict=True):
        if m > 1:
            whole = tms * FORMULAS[curve](m)
            if (1 - done) * whole <= end - begin:
                return begin + (1 - done) * whole
            done += (end - begin) / whole
        else:
            done = max(0, done - (end - begin) * (1 - m**2) / unloaded_reset)
    raise AssertionError


def random_case(seed, changes):
    draw = random.Random(seed)
    curve = draw.choice(list(FORMULAS))
    starts = sorted(draw.sample(range(1, 900), changes))
    currents = {0: 3} | {at: draw.choice([0, 0.6, 1.5, 2.5, 4, 9]) for at in starts} | {900: 5}
    settings = f"curve: {curve}, tms: 0.3, reset_curve: inverse, reset_time: 2 s"
    return settings, currents, integral(curve, 0.3, 2, currents)


@pytest.mark.parametrize("seed", range(20))
def test_a_changing_current_is_integrated(seed):
    settings, currents, expected = random_case(seed, changes=3 * seed)
    assert trips(settings, currents)[:1] == exactly(expected)


@pytest.mark.parametrize(
    ("reset", "second_part"),
    [
        ("", 1.5),
        ("reset_time: 499 ms", 1.5),
        ("reset_time: 501 ms", 0.5),
        ("reset_curve: inverse, reset_time: 3 s", 0.5 + 1.5 * 0.5 * 0.75 / 3),
    ],
)
def test_resets(reset, second_part):
    currents = {0: 10, 1000: 0.5, 1500: 10}
    assert trips(f"curve: iec_very_inverse, {reset}", currents) == exactly(1.5 + second_part)


def test_an_ieee_curve_knows_its_reset_time():
    currents = {0: 3, 1000: 0.5, 3000: 3}
    expected = integral("ieee_very_inverse", 0.5, 0.5 * 21.6, currents)
    settings = "curve: ieee_very_inverse, tms: 0.5, reset_curve: inverse"
    assert trips(settings, currents) == exactly(expected)


def test_it_stands_still_between_reset_level_and_pickup():
    assert trips("curve: iec_very_inverse", {0: 10, 1000: 0.97, 5000: 10}) == exactly(5.5)


def test_delay_is_the_least_time_of_a_curve():
    settings = "curve: iec_very_inverse, delay: 1 s"
    assert trips(settings, {0: 100, 2000: 0, 3000: 10}) == exactly(1, 4.5)


@pytest.mark.parametrize("current", [float("inf"), 1e300, float("nan"), -1e300, 100 + 1e-13])
def test_any_current_off_the_network_is_borne(current):
    rig = Rig(Overcurrent(pickup=100, curve="ieee_very_inverse", reset_curve="inverse"), current=0)
    rig.set(current=current)
    rig.wait("1 s")
    assert rig.outputs["Op.general"] == (current > 200)


@pytest.mark.parametrize(
    ("angle", "side"),
    [(45, "forward"), (-44, "forward"), (134, "forward"), (136, "backward"), (-135, "backward")],
)
def test_direction(angle, side):
    seen = []
    for direction in ("forward", "reverse"):
        rig = Rig(Overcurrent(pickup=100, direction=direction), current=500, angle=angle)
        seen += [rig.outputs["Str.dirGeneral"]] * rig.outputs["Op.general"]
    assert seen == [side]


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ("tms: 0.1", "tms needs an inverse-time `curve`"),
        ("curve: iec_very_inverse, reset_curve: inverse", "needs a `reset_time`"),
        ("curve: inverse", "iec_standard_inverse"),
    ],
)
def test_settings_that_would_be_ignored_are_refused(settings, cause):
    with pytest.raises(goosesim.InputError, match=rf"scenario.yaml:6: .*{cause}"):
        goosesim.load(relay(settings, {}))


def window(settings, currents, earliest, latest):
    """The verdicts on a first trip no sooner and no later than these nanoseconds."""
    path = relay(settings, currents)
    extra = f"""
        include: {path}
        plant:
          - {{name: T, type: logic, settings: {{condition: "true", on_delay: {earliest} ns}}}}
        expect:
          - {{name: early, never: {OP} and not plant/T.Ind1.stVal}}
          - {{name: late, when: "true", then: {OP}, within: {latest} ns}}
    """
    return [judgement.verdict for judgement in verify(write(extra, "window.yaml")).values()]


def test_a_proof_is_exact_for_a_steady_current():
    settings, due = "curve: iec_very_inverse", 1500 * MS
    assert window(settings, {0: 10}, due - 1, due) == ["holds", "holds"]
    assert window(settings, {0: 10}, due + 1, due - 1) == ["violated", "violated"]


def untimed_trip(machine, currents, end):
    """Its first trip with no clock, as in a proof, if each timer takes this end of its span."""
    state, due, inputs = machine.initial(), {}, {"block": False}
    changes = [(ms * MS, 100 * multiple) for ms, multiple in currents.items()]
    while True:
        timer = min(due, key=due.get, default=None)
        if changes and (timer is None or changes[0][0] < due[timer]):
            now, inputs["current"] = changes.pop(0)
            event = Input("current", inputs["current"], inputs=inputs)
        else:
            now, event = due.pop(timer), Timeout(timer, inputs=inputs)
        step = machine.react(state, event)
        if step.outputs["Op.general"]:
            return now / 1e9
        state, due = step.state, {n: at for n, at in due.items() if n not in step.cancel}
        due |= {name: now + getattr(Span.of(span), end) for name, span in step.start.items()}


def test_the_bounds_of_a_proof_hold_the_real_time_between_them():
    for seed in range(300):
        settings, currents, expected = random_case(seed, changes=seed % 6)
        machine = Overcurrent(pickup=100, **dict(pair.split(": ") for pair in settings.split(", ")))
        soonest, latest = (untimed_trip(machine, currents, end) for end in ("low", "high"))
        assert soonest - 1e-6 <= expected <= latest + 1e-6, seed


@pytest.mark.parametrize("seed", range(4))
def test_a_proof_never_excludes_the_real_time(seed):
    settings, currents, expected = random_case(seed, changes=seed % 4)
    due = round(expected * 1e9)
    assert window(settings, currents, due + 1000, due - 1000) == ["violated", "violated"]


def test_each_change_of_current_costs_a_proof_one_step():
    currents, due = {0: 4, 1000: 10}, 1000 * MS + round(1500 * MS * 7 / 9)
    bounds = due - 15 * MS, due + 15 * MS
    assert window("curve: iec_very_inverse", currents, *bounds) == ["unknown", "unknown"]
    assert window("curve: iec_very_inverse, proof_steps: 100", currents, *bounds) == ["holds"] * 2


def test_a_violation_that_needs_a_rare_choice_and_a_changed_current_is_replayed():
    places = ", ".join(f"p{number}" for number in range(40))
    scenario = f"""
        include: {relay("curve: iec_very_inverse", {0: 4, 1000: 10})}
        plant: [{{name: X, type: chance_event, settings: {{one_of: [{places}], after: 1 ms}}}}]
        expect: [{{name: spared, never: plant/X.p17 and {OP}}}]
    """
    judgement = verify(write(scenario, "rare.yaml"))["spared"]
    assert judgement.counterexample.verdict.t_ns == pytest.approx(2166.667 * MS, abs=1000)
