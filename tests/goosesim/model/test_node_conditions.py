import pickle

import pytest

import goosesim
from goosesim.loading.systems import load_system
from tests.support import ROOT, extend, history, run, write
from tests.support.proofs import verdicts

BAYS = """
    duration: 2 s
    ieds:
      - name: A
        ldevices:
          - inst: LD0
            nodes:
              - {name: XCBR1, data: {Pos.stVal: {type: Dbpos, value: on}, Pos.q: Quality, no: INT8}}
            datasets: [{name: ds, members: [XCBR1.Pos.stVal, XCBR1.Pos.q]}]
            gse_controls: [{name: gcb, dataset: ds}]
      - name: B
        ldevices:
          - inst: LD0
            nodes:
              - {name: M, data: {i: FLOAT32, Pos.stVal: {type: Dbpos, value: off}}}
              - name: GAPC1
                type: logic
                inputs: {INPUTS}
                settings:
                  condition: CONDITION
        subscribes: [ALD0/LLN0$GO$gcb]
    timeline:
      - {at: 1 s, set: {ALD0/XCBR1.Pos.stVal: off, BLD0/M.i: 0.1}}
      - {at: 1.5 s, set: {BLD0/LLN0.Mod.stVal: blocked}}
    define:
      position: ALD0/XCBR1.Pos.stVal
      opened: position == off
      heard: BLD0/LGOS1.St.stVal
      blocked: BLD0/GAPC1.Beh.stVal != on
      broken: nonsense
"""
OUT = "BLD0/GAPC1.Ind1.stVal"


def bays(condition, inputs=""):
    text = BAYS.replace("CONDITION", condition).replace("INPUTS", inputs)
    return write(text if "broken" in condition else text.replace("broken: nonsense", ""), "b.yaml")


@pytest.mark.parametrize(
    ("condition", "inputs", "ms"),
    [
        ("ALD0/XCBR1.Pos.stVal == off", "", 1004),
        ("opened", "", 1004),
        ("off == far and i == 0.1", "far: ALD0/XCBR1.Pos.stVal, i: M.i", 1004),
        ("far == near", "far: ALD0/XCBR1.Pos.stVal, near: M.Pos.stVal", 1004),
        ("opened > 0", "opened: M.i", 1000),
        ("abs(M.i * 20 - 2) < 0.5", "", 1000),
        ("opened or LGOS1.St.stVal", "", 4),
        ("opened or heard", "", 4),
        ("opened and ALD0/XCBR1.Pos.q == good", "", 1004),
        ("LLN0.Beh.stVal != on", "", 1500),
        ("blocked", "", 1500),
    ],
)
def test_when_a_condition_comes_true(condition, inputs, ms):
    assert history(run(bays(condition, inputs))[1], OUT) == [(0, False), (ms, True)]


@pytest.mark.parametrize(
    ("condition", "inputs", "message"),
    [
        ("M.i >", "", "19: condition: expected a reference or a value"),
        ("M.j > 1", "", "19: condition: unknown reference 'M.j'"),
        (
            "fare == on",
            "far: M.Pos.stVal",
            "19: condition: unknown reference 'fare'. Did you mean 'far'",
        ),
        ("M.i", "", "19: condition: 'M.i' is a number, not true or false"),
        ("position == open", "", "19: condition: .*use one of intermediate"),
        ("ALD0/XCBR1.no > 1", "", "19: ALD0/XCBR1.no is in no stream"),
        ("opened", "spare: M.i", "17: no condition of BLD0/GAPC1 reads its input 'spare'"),
        ("broken", "", "29: broken: unknown reference 'nonsense'"),
        ("[a, b]", "", "18: condition: a condition is one piece of text"),
    ],
)
def test_a_wrong_condition_is_refused_at_its_line(condition, inputs, message):
    with pytest.raises(goosesim.InputError, match=f"b.yaml:{message}"):
        goosesim.load(bays(condition, inputs))


def test_a_condition_is_proved_with_the_delay_of_its_stream():
    expect = "\n".join(
        f"  - {{name: in {ms}, when: opened, then: {OUT}, within: {ms} ms}}" for ms in (6, 5)
    )
    assert verdicts(extend(bays("opened"), f"expect:\n{expect}"), 1) == ["holds", "violated"]


def test_a_system_with_a_condition_can_be_pickled():
    system, _ = load_system(bays("M.i > 1"), (), {})
    machine = next(node.machine for node in system.nodes if node.ref == "BLD0/GAPC1")
    condition = getattr(machine, "inner", machine).condition
    assert condition.holds({"M.i": 2})
    assert pickle.loads(pickle.dumps(condition)) == condition


def test_a_condition_reads_a_neighbour_that_only_the_scl_file_has():
    scenario = """
        scl: SCD
        ieds:
          - name: F1
            ldevices:
              - inst: LD0
                nodes: [{name: GAPC2, type: logic, settings: {condition: XCBR1.Pos.stVal != on}}]
    """.replace("SCD", str(ROOT / "configs/substation/parts/reverse_blocking.scd"))
    assert run(write(scenario))[0].values["F1LD0/GAPC2.Ind1.stVal"]
