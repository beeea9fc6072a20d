"""A scenario that builds on an SCL file."""

import shutil
from pathlib import Path

import pytest

import goosesim
from goosesim.errors import InputError
from tests.support import TRIP, TRIP_STREAM, cli, extend, history, run, write
from tests.support.scl import (
    POSITION_BLOCK,
    STATION,
    TRIP_BLOCK,
    edited,
    subscriptions_of,
    system_of,
)


def on_station(rest):
    return extend(write(f"scl: {STATION}", "base.yaml"), rest)


def test_behaviour_timeline_and_expectations():
    result, events = run(
        on_station("""
        ieds:
          - name: BAY
            ldevices:
              - inst: CTRL
                nodes:
                  - name: Q0XCBR1
                    type: breaker
                    inputs: {trip: PROTLD0/PTRC1.Tr.general}
        timeline: [{at: 1 s, set: {PROTLD0/PTRC1.Tr.general: true}}]
        expect:
          - name: The breaker opens
            when: PROTLD0/PTRC1.Tr.general
            then: Feeder1/Q0XCBR1.Pos.stVal == off
            within: 0.1 s
        """)
    )
    assert result.passed
    positions = history(events, "Feeder1/Q0XCBR1.Pos.stVal")
    assert [value for _, value in positions] == ["on", "intermediate", "off"]
    assert {s.gocb_ref: s.st_num for s in result.streams} == {TRIP_BLOCK: 2, POSITION_BLOCK: 3}


def test_attributes_in_no_data_set_come_in_when_named():
    assert "Feeder1/PTRC2.Tr.general" not in system_of(STATION).attributes
    result, events = run(
        on_station("""
        ieds:
          - name: BAY
            ldevices:
              - inst: CTRL
                nodes: [{name: GGIO1, type: follower, inputs: {in: Q0XCBR1.Pos.d}}]
        timeline: [{at: 1 s, toggle: Feeder1/PTRC2.Tr.general}]
        expect: [{name: count, always: 5-PROTMEAS/MHAI1.HA.maxPts == 2}]
        """)
    )
    assert result.passed
    assert history(events, "Feeder1/PTRC2.Tr.general") == [(0, False), (1000, True)]
    assert result.values["Feeder1/GGIO1.Ind1.stVal"] == "Breaker"


def test_a_new_stream_of_the_files_data_and_a_changed_block():
    system = system_of(
        on_station("""
        ieds:
          - name: BAY
            ldevices:
              - inst: CTRL
                nodes:
                datasets: [{name: more, members: ["PTRC2 [ST]"]}]
                gse_controls: [{name: gcbMore, dataset: more}, {name: gcbPos, conf_rev: 9}]
        """)
    )
    assert len(system.streams["Feeder1/LLN0$GO$gcbMore"].refs) == 3
    block = system.streams[POSITION_BLOCK].block
    assert (block.conf_rev, block.appid) == (9, 0x11)


@pytest.mark.parametrize("wrong", ["Feeder1/PTRC2.Tr.generl", "Feeder1/PRTC2.Tr.general"])
def test_a_misspelt_reference_gets_its_line_and_the_files_name(wrong):
    with pytest.raises(InputError, match=r"scenario.yaml:2: .*mean 'Feeder1/PTRC2.Tr.general'"):
        goosesim.load(on_station(f"timeline: [{{at: 1 s, toggle: {wrong}}}]"))


def test_the_files_own_lgos_node_shows_the_subscription():
    _, events = run(on_station(f"timeline: [{{at: 1 ms, disable: {TRIP_BLOCK}}}]"))
    assert history(events, "Feeder1/LGOS3.St.stVal") == [(0, False), (4, True), (12, False)]


@pytest.mark.parametrize(
    ("ied", "node", "error"),
    [
        ("PROT", f"supervises: {TRIP_STREAM}", "PROT does not take"),
        ("BAY", "supervises: nothing", "unknown stream"),
        ("BAY", f"supervises: {TRIP_STREAM}, data: {{St.stVal: INT8}}", "of type BOOLEAN"),
    ],
)
def test_supervises_is_checked(ied, node, error):
    entry = f"{{name: {ied}, ldevices: [{{inst: LD0, nodes: [{{name: LGOS7, {node}}}]}}]}}"
    with pytest.raises(InputError, match=f"scenario.yaml:2: .*{error}"):
        goosesim.load(extend(TRIP, f"ieds: [{entry}]"))


def test_scl_is_relative_to_the_file_that_names_it_and_is_never_overwritten():
    Path("site").mkdir()
    shutil.copy(STATION, "site/a.scd")
    write("scl: a.scd\nieds: []", "site/base.yaml")
    path = extend("site/base.yaml", "duration: 1 s")
    assert len(system_of(path).streams) == 2
    cli("run", path, "--pcap", "site/a.scd", status=2)
    assert Path("site/a.scd").read_bytes() == STATION.read_bytes()


def test_the_files_of_single_devices_join_up():
    edited('<IED name="BAY">', '<IED name="BAY"/><!--', "<DataTypeT", "--><DataTypeT", name="p.cid")
    edited('<IED name="PROT">', "<!--", '<IED name="BAY">', '--><IED name="BAY">', name="b.cid")
    assert subscriptions_of(write("include: [p.cid, b.cid]")) == subscriptions_of(STATION)


def test_settings_reach_into_the_file():
    settings = {
        "scl": edited('confRev="7"', 'confRev="8"'),
        "ieds.PROT.ldevices.LD0.gse_controls.gcbTrip.enabled": False,
        "timeline": "[{at: 1 s, toggle: Feeder1/PTRC2.Tr.general}]",
    }
    result, _ = run(on_station(""), set=settings)
    assert [stream.frames > 0 for stream in result.streams] == [False, True]
    assert result.values["Feeder1/LGOS3.ConfRevNum.stVal"] == 8
    assert result.values["Feeder1/PTRC2.Tr.general"] is True


def test_a_missing_file():
    with pytest.raises(InputError, match=r"scenario.yaml:1: there is no file"):
        goosesim.load(write("scl: absent.scd"))
