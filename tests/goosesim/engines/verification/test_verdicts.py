import json
import signal
import subprocess
from pathlib import Path

import pytest

import goosesim
from goosesim import InputError
from plant import Choice, Input, Lost, Machine, Port, Span, Start, Step, Timeout
from tests.support import (
    COMMAND,
    TRIP,
    TRIP_STREAM,
    cli,
    cli_json,
    environment,
    extend,
    needs_unix,
    run,
    write,
)
from tests.support.proofs import verdicts, verify

FOLLOWED = "BAYLD0/GGIO1.Ind1.stVal"
TRIPPED = "PROTLD0/PTRC1.Tr.general"


@pytest.mark.parametrize(
    ("losses", "bound"), [(0, 4_000_000), (1, 6_000_000), (2, 10_000_000), (3, 18_000_000)]
)
def test_the_trips_bound_is_exact_to_the_nanosecond(losses, bound):
    assert verdicts(TRIP, losses, set={"expect.0.within": f"{bound} ns"}) == ["holds"]
    assert verdicts(TRIP, losses, set={"expect.0.within": f"{bound - 1} ns"}) == ["violated"]


def test_a_proof_gives_the_worst_case():
    (judgement,) = verify(TRIP, 3, set={"expect.0.within": "1 s"}).values()
    assert judgement.detail == "never later than 18 ms"


def test_each_form_of_expectation():
    scenario = extend(
        TRIP,
        f"""
        expect:
          - {{name: a, always: {FOLLOWED} implies {TRIPPED}}}
          - {{name: b, always: {TRIPPED} implies {FOLLOWED}}}
          - {{name: c, always: PROTLD0/MMXU1.Hz.mag.f > 60 implies {FOLLOWED}}}
          - {{name: d, never: {FOLLOWED}}}
          - {{name: e, reachable: {FOLLOWED}}}
          - {{name: f, reachable: {FOLLOWED} and not {TRIPPED}}}
          - {{name: g, when: PROTLD0/PTRC1.Tr.q == invalid, then: {FOLLOWED}, within: 1 s}}
          - {{name: h, transfer: TT5}}
          - {{name: i, transfer: 9 ms}}
        """,
    )
    assert {name: j.verdict for name, j in verify(scenario, 2).items() if len(name) == 1} == {
        **dict.fromkeys("aeh", "holds"),
        **dict.fromkeys("bdfi", "violated"),
        **dict.fromkeys("cg", "vacuous"),
    }


def test_a_short_pulse_can_be_missed_only_with_losses():
    pulse = f"timeline: [{{at: 2501 ms, set: {{{TRIPPED}: false}}}}]"
    assert verdicts(extend(TRIP, pulse), 0) == ["holds"]
    assert verdicts(extend(TRIP, pulse), 1) == ["violated"]


def test_a_repeated_timeline_entry_is_followed_to_its_end():
    scenario = extend(
        TRIP,
        f"""
        timeline: [{{at: 3 s, every: 1 s, until: 6 s, toggle: {TRIPPED}}}]
        expect: [{{name: rises again, when: not {TRIPPED}, then: {TRIPPED}, within: 2.5 s}}]
        """,
    )
    assert verify(scenario)["rises again"].detail == "triggered at 5 s, and not met by 7.5 s"
    assert verdicts(scenario, set={"timeline.1.until": "7 s"}) == ["holds", "holds"]


@pytest.mark.parametrize(("grace", "verdict"), [("512 ms", "holds"), ("511 ms", "violated")])
def test_supervision_trips_unless_the_grace_covers_the_losses(grace, verdict):
    scenario = extend(
        TRIP,
        f"""
        ieds: [{{name: BAY, grace: {grace}}}]
        expect: [{{name: heard, always: {FOLLOWED} implies BAYLD0/LGOS1.St.stVal}}]
        """,
    )
    assert verify(scenario, 1)["heard"].verdict == verdict


class FailSafe(Machine[None]):
    inputs = {"in": Port("BOOLEAN", supervised=True)}
    outputs = {"Safe": Port("BOOLEAN")}

    def react(self, state, event):
        return Step(None, {"Safe": True}) if isinstance(event, Lost) or event.inputs["in"] else None


@pytest.mark.parametrize(("within", "verdict"), [("2052 ms", "holds"), ("1 s", "violated")])
def test_a_stream_can_fail_for_good(within, verdict):
    scenario = extend(
        TRIP,
        f"""
        ieds:
          - name: BAY
            ldevices:
              - {{inst: LD0, nodes: [{{name: S, type: fail_safe, inputs: {{in: {TRIPPED}}}}}]}}
        verify: {{may_fail: [{{stream: {TRIP_STREAM}}}]}}
        expect: [{{name: safe, when: {TRIPPED}, then: BAYLD0/S.Safe, within: {within}}}]
        """,
    )
    assert verdicts(scenario, nodes=[FailSafe]) == ["violated", verdict]


class Delay(Machine[None]):
    after: Span

    outputs = {"Done": Port("BOOLEAN")}

    def react(self, state, event):
        if isinstance(event, Start):
            return Step(None, start={"t": self.after})
        return Step(None, {"Done": True})


def test_every_order_of_simultaneous_events_is_tried_and_replayed():
    scenario = write("""
        plant: [{for_each: {n: [A, B]}, name: $(n), type: delay, settings: {after: 1 s}}]
        expect: [{name: order, never: plant/B.Done and not plant/A.Done}]
    """)
    assert run(scenario, nodes=[Delay])[0].passed
    assert verdicts(scenario, nodes=[Delay]) == ["violated"]


class Asker(Machine[str]):
    inputs = {"answer": Port("BOOLEAN")}
    outputs = {"Ask": Port("BOOLEAN")}

    def initial(self):
        return "asking"

    def waits(self, state):
        return state == "asking"

    def react(self, state, event):
        return Step("answered") if isinstance(event, Input) else Step(state, {"Ask": True})


class Answerer(Machine[None]):
    forgets: bool

    inputs = {"ask": Port("BOOLEAN")}
    outputs = {"Answer": Port("BOOLEAN")}

    def react(self, state, event):
        if isinstance(event, Input):
            answer = Step(None, start={"think": 10**9})
            return Choice([answer, Step(None)], [1, 0]) if self.forgets else answer
        return Step(None, {"Answer": isinstance(event, Timeout)})


@pytest.mark.parametrize(("forgets", "verdict"), [(False, "holds"), (True, "violated")])
def test_deadlock(forgets, verdict):
    scenario = write(f"""
        plant:
          - {{name: A, type: asker, inputs: {{answer: plant/B.Answer}}}}
          - name: B
            type: answerer
            settings: {{forgets: {forgets}}}
            inputs: {{ask: plant/A.Ask}}
          - {{name: Noise, type: mode_requester}}
    """)
    assert verify(scenario, nodes=[Asker, Answerer])["No deadlock"].verdict == verdict


COUNTER = """
    from plant import Machine, Port, Step

    class Counter(Machine[int]):
        outputs = {"N": Port("INT32")}

        def initial(self):
            return 0

        def react(self, state, event):
            return Step(state + 1, {"N": state}, start={"tick": 10**9})

    class Clock(Counter):
        continuous = True

    class Lister(Counter):
        def initial(self):
            return []

        def react(self, state, event):
            return Step(state)
"""


def counting(kind="counter"):
    scenario = f"plant: [{{name: C, type: {kind}}}]\nexpect: [{{name: e, never: plant/C.N < 0}}]"
    return write(scenario), "--nodes", write(COUNTER, "nodes.py")


@pytest.mark.parametrize(
    ("option", "reason"), [("--max-states=500", "500 states"), ("--max-time=1ms", "1 ms")]
)
def test_a_limit_gives_unknown_and_is_named(option, reason):
    (judgement,) = cli_json("verify", *counting(), option, status=1)["expectations"]
    assert judgement["verdict"] == "unknown"
    assert reason in judgement["detail"]


class StartingCoin(Machine[int]):
    outputs = {"heads": Port("BOOLEAN")}

    def initial(self):
        return 0

    def react(self, state, event):
        return Choice([Step(0, {"heads": True}), Step(0)])


def test_too_many_choices_in_one_step_give_unknown_before_they_fill_the_memory():
    coins = range(40)
    all_heads = " and ".join(f"plant/C{i}.heads" for i in coins)
    scenario = {
        "plant": [{"name": f"C{i}", "type": "starting_coin"} for i in coins],
        "expect": [{"name": "e", "never": all_heads}],
    }
    (judgement,) = goosesim.load(scenario, nodes=[StartingCoin]).verify().expectations
    assert judgement.verdict == "unknown"
    assert f"{2**40:,} ways" in judgement.detail


def test_what_a_plain_run_breaks_is_violated_even_beyond_a_limit():
    arguments = *counting(), "--max-states=3", "--set", "expect.0.never=plant/C.N > 5"
    assert cli_json("verify", *arguments, status=1)["expectations"][0]["verdict"] == "violated"


@needs_unix
def test_ctrl_c_gives_unknown():
    arguments = [*map(str, counting()), "--json", "out.json"]
    with subprocess.Popen([*COMMAND, "verify", *arguments], env=environment()) as process:
        while not list(Path().glob("out.json.*")):
            assert process.poll() is None
        process.send_signal(signal.SIGINT)
    assert process.returncode == 130
    assert json.loads(Path("out.json").read_text())["expectations"][0]["verdict"] == "unknown"


def test_continuous_plant_is_refused_by_name():
    error = cli("verify", *counting("clock"), status=2).stderr
    assert "scenario.yaml:1: plant/C (clock) is continuous" in error
    assert "sweep" in error


def test_a_mutable_state_is_refused_by_name():
    assert (
        "state of plant/C must be immutable" in cli("verify", *counting("lister"), status=2).stderr
    )


@pytest.mark.parametrize(
    ("extra", "cause"),
    [
        ("faults: [{kind: reorder}]", "the fault 'reorder'"),
        ("expect: [{name: n, never: BAYLD0/LGOS1.LastStNum.stVal > 2}]", "LastStNum"),
        ("verify: {unconstrained: [PORT]}", "Did you mean 'PROT'"),
        ("verify: {may_fail: [{ied: PROT}]}", "unknown subscriber 'PROT'"),
        ("verify: {unconstrained: [PROT]}", "when and then cannot read"),
    ],
)
def test_what_cannot_be_explored_is_refused(extra, cause):
    with pytest.raises(InputError, match=cause):
        verify(extend(TRIP, extra))


def test_the_command_reports_assumptions_a_trace_and_json():
    done = cli("verify", TRIP, "--losses", 3, "--json", "out.json", status=1)
    assert "at most 3 frames in a row" in done.stdout
    assert f"2.500000 s  {TRIPPED} = true" in done.stdout
    assert "drop at BAY" in done.stdout
    assert "Hz.mag.f" not in done.stdout  # it changes too, but nothing reads it
    report = json.loads(Path("out.json").read_text())
    assert report["states"] > 0
    assert [(e["name"], e["verdict"]) for e in report["expectations"]] == [
        ("The trip arrives within 10 ms", "violated")
    ]


def test_no_violation_leaves_an_existing_counterexample_alone():
    kept = write("mine", "c.yaml")
    cli("verify", TRIP, "--counterexample", kept)
    assert [path.name for path in Path().iterdir()] == ["c.yaml"]
    assert kept.read_text() == "mine"


def test_a_counterexample_runs_on_when_the_system_is_mended():
    scenario = write("""
        plant: [{name: A, type: delay, settings: {after: 1 s .. 3 s}}]
        expect:
          - {name: late, when: not plant/A.Done, then: plant/A.Done, within: 2 s}
          - {name: done, never: plant/A.Done}
    """)
    assert verdicts(scenario, nodes=[Delay]) == ["violated", "violated"]
    mended = {"plant.A.settings.after": "1 h"}
    result, _ = run("counterexample.yaml", nodes=[Delay], set=mended)
    assert result.expectations[1].passed
    assert "left the script" in result.expectations[-1].detail


def test_what_nothing_reads_adds_no_states():
    noisy = extend(
        TRIP,
        """
        plant: [{for_each: {n: 1..9}, name: N$(n), data: {x: BOOLEAN}}]
        timeline: [{for_each: {n: 1..9}, at: 0 s, every: 1$(n) ms, toggle: plant/N$(n).x}]
        """,
    )
    assert cli_json("verify", noisy)["states"] == cli_json("verify", TRIP)["states"]


def test_the_expected_conf_rev_is_the_one_that_a_run_shows():
    scenario = extend(
        TRIP,
        """
        ieds:
          - name: BAY
            ldevices:
              - inst: LD0
                nodes: [{name: F, type: follower, inputs: {in: BAYLD0/LGOS1.ConfRevNum.stVal}}]
        expect: [{name: zero, always: BAYLD0/LGOS1.ConfRevNum.stVal == 0}]
        """,
    )
    assert verify(scenario)["zero"].verdict == "violated"


def test_the_supervision_of_an_unconstrained_stream_is_not_taken_for_false():
    settings = {"expect": [{"name": "deaf", "never": "BAYLD0/LGOS1.St.stVal"}]}
    with pytest.raises(InputError, match="PROT, whose stream it watches, cannot be unconstrained"):
        verify(extend(TRIP, "verify: {unconstrained: [PROT]}"), set=settings)


def test_a_plain_run_is_a_witness_where_supervision_must_trip():
    scenario = extend(
        TRIP, f"expect: [{{name: heard, never: {FOLLOWED} and BAYLD0/LGOS1.St.stVal}}]"
    )
    slow = {"network.vlans.0.delay": "2500 ms"}
    assert verify(scenario, set=slow)["heard"].verdict == "violated"


class Spinner(Machine[bool]):
    """No run draws its loop, in which time stands still."""

    escapes: bool

    outputs = {"Done": Port("BOOLEAN")}

    def react(self, spinning, event):
        if isinstance(event, Start):
            return Step(False, start={"again": 10**6})
        finish, spin = Step(False, {"Done": True}), Step(True, start={"again": 0})
        return spin if spinning and not self.escapes else Choice([finish, spin], [1, 0])


@pytest.mark.parametrize(("escapes", "verdict"), [(True, "holds"), (False, "unknown")])
def test_a_deadline_is_not_met_by_stopping_time(escapes, verdict):
    scenario = write(f"""
        plant: [{{name: S, type: spinner, settings: {{escapes: {escapes}}}}}]
        expect: [{{name: e, when: not plant/S.Done, then: plant/S.Done, within: 1 s}}]
    """)
    assert verdicts(scenario, nodes=[Spinner]) == [verdict]
