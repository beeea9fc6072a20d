"""What `--only` leaves to simulate. None of this needs a wire."""

from goosesim.engines.live.scope import make_scope
from goosesim.loading.systems import load_system
from tests.support import TRIP, TRIP_STREAM, extend

BREAKER_FAILURE = "substation/breaker_failure"


def scope_of(path, *only):
    return make_scope(load_system(path, (), {})[0], only)


def notes(scope, kind):
    return [note.message for note in scope.notes if note.kind == kind]


def test_with_no_choice_everything_is_simulated_and_judged():
    scope = scope_of(BREAKER_FAILURE)
    assert scope.simulated == set(scope.system.attributes)
    assert not (scope.remote or scope.unjudged or scope.awaited or scope.notes)


def test_plant_goes_with_the_ieds_that_it_is_wired_to():
    scope = scope_of("aeromovel/power_train", "V1", "V5")
    assert {node.ref for node in scope.system.nodes if node.ied is None} == {"plant/V1", "plant/V5"}
    judged = [e.name for n, e in enumerate(scope.system.expectations) if n not in scope.unjudged]
    assert [name[:13] for name in sorted(judged)] == ["3. V1 and V5 ", "A change of m"]
    assert list(scope.awaited.values()) == [{"GMPLD0/GAPC1.Phase.stVal"}]
    assert not scope.notes


def test_plant_that_misses_a_wire_is_named_and_not_judged():
    scope = scope_of(BREAKER_FAILURE, "PROT", "FEEDER")
    (note,) = notes(scope, "plant_on_both_sides")
    assert "plant/Line" in note and "INCOMERLD0/XCBR1.Pos.stVal" in note
    assert "plant/Line.current depends on a wire" in scope.unjudged[0]
    assert "neither simulated nor in a stream" in scope.unjudged[1]


def test_a_stream_stands_in_for_a_wire_into_plant_but_not_out_of_it():
    scope = scope_of(BREAKER_FAILURE, "INCOMER")
    assert not scope.unjudged
    assert notes(scope, "plant_on_both_sides") == [
        "plant/Line.current is simulated, but no wire takes it to the real PROT"
    ]


def test_the_timeline_keeps_only_what_is_simulated():
    path = extend(
        TRIP,
        f"""
        ieds:
          - name: BAY
            ldevices: [{{inst: LD0, nodes: [{{name: A1, data: {{x: BOOLEAN}}}}]}}]
        timeline:
          - {{at: 1 s, set: {{BAYLD0/A1.x: true, PROTLD0/PTRC1.Tr.general: true}}}}
          - {{at: 1 s, toggle: PROTLD0/PTRC1.Tr.general}}
          - {{at: 1 s, disable: {TRIP_STREAM}}}
          - {{at: 1 s, restart: PROT}}
          - {{at: 1 s, restart: BAY}}
        """,
    )
    scope = scope_of(path, "BAY")
    kept = [(action.kind, action.target, action.values) for action in scope.system.timeline]
    assert kept == [("set", "", {"BAYLD0/A1.x": True}), ("restart", "BAY", {})]
    assert len(notes(scope, "timeline_not_simulated")) == 5


def test_a_transfer_needs_both_ends():
    path = extend(TRIP, "expect: [{name: Fast, transfer: TT5}]")
    assert not scope_of(path).unjudged
    assert scope_of(path, "BAY").unjudged[1].endswith("not simulated: PROT")
    assert scope_of(path, "PROT").unjudged[1].endswith("not simulated: BAY")


def test_faults_that_cannot_act_are_named():
    path = extend(TRIP, "faults: [{kind: silence}, {kind: drop, ied: BAY}]")
    assert not notes(scope_of(path, "PROT"), "fault_not_simulated")
    assert notes(scope_of(path, "BAY"), "fault_not_simulated") == [
        "faults.0 (silence) does nothing: its publisher is not simulated"
    ]
