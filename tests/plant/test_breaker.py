from plant import Rig
from plant.breaker import Feeder
from tests.support import DATA, extend, history, run

EARLY_CURRENT = DATA / "substation" / "early_current.yaml"


def test_current_flows_from_when_the_contacts_meet_until_they_part():
    tripped = """
        plant: [{name: W, data: {t: BOOLEAN}}, {name: CB, inputs: {trip: plant/W.t}}]
        timeline: [{at: 1.5 s, set: {plant/W.t: true}}]
    """
    _, events = run(extend(EARLY_CURRENT, tripped))
    assert history(events, "plant/L.current") == [(0, 0), (1060, 8000), (1540, 0)]


def test_a_closing_stroke_that_is_cut_short_carries_no_current():
    rig = Rig(Feeder(), fault=True, a="on", b="off")
    for position in ("intermediate", "bad", "off"):
        rig.set(b=position)
        assert rig.outputs["current"] == 0


def test_a_fault_behind_an_open_breaker_trips_nothing_at_the_start():
    scenario = """
        ieds:
          - name: BAY
            ldevices:
              - inst: LD0
                nodes:
                  - name: PTOC1
                    type: overcurrent
                    settings: {pickup: 1000}
                    inputs: {current: plant/L.current}
                  - {name: XCBR1, type: breaker, inputs: {trip: PTOC1.Op.general}}
                  - {name: XCBR2, type: breaker, settings: {initially: open}}
        plant: [{name: L, inputs: {cb: BAYLD0/XCBR2.Pos.stVal}}]
    """
    result, _ = run(extend(EARLY_CURRENT, scenario))
    assert result.values["BAYLD0/XCBR1.Pos.stVal"] == "on"


def test_a_position_that_is_never_known_conducts():
    rig = Rig(Feeder(), fault=True, a="intermediate")
    rig.wait("0 s")
    assert rig.outputs["current"] == 8000
