"""What reaches the wire, as Wireshark sees it at the other end."""

import sys
from pathlib import Path

import pytest

from goose.values import Quality
from tests.support import DATA, TRIP, TRIP_STREAM, cli, extend, of_kind, run, write
from tests.support.live import LONG, Live, Sniffer, frames_of, raw_socket
from tests.support.tshark import complaints, fields, needs_tshark

pytestmark = needs_tshark

QUICK = ("--set", "timeline.0.at=0.2s", "--duration", "0.3s")
THROUGH_SCAPY = [
    sys.executable,
    "-c",
    "import bus.sockets as i, goosesim.cli as c; i.HAS_PACKET_SOCKETS = False; c.main()",
]


def test_frames_are_those_of_a_simulated_run_but_for_the_flag_and_the_time(near, far):
    sniffer, path = Sniffer(far), DATA / "every_type.yaml"
    result = Live(near, path, "--pcap", "ours.pcapng").finish()
    wire = sniffer.stop()
    cli("run", path, "--pcap", "simulated.pcap")
    names = ["eth.dst", "eth.src", "vlan.id", "vlan.priority", "frame.len", "goose.appid"]
    names += ["goose.stNum", "goose.sqNum", "goose.timeAllowedtoLive", "goose.integer"]
    assert fields(wire, *names) == fields("simulated.pcap", *names) == fields("ours.pcapng", *names)
    assert set(fields(wire, "goose.simulation", "goose.reserve1")) == {("1", "0x8000")}
    assert result["live"]["sent"] == result["frames"] == len(fields(wire, "frame.len"))
    assert (result["live"]["received"], result["live"]["echoes"]) == (0, 0)
    ours, theirs = (fields(capture, "frame.time_epoch") for capture in ("ours.pcapng", wire))
    start = result["live"]["start_ns"] / 1e9
    assert all(
        start <= float(a) <= float(b) + 1e-4 for (a,), (b,) in zip(ours, theirs, strict=True)
    )


def test_with_every_ied_simulated_the_events_are_those_of_a_simulated_run(near):
    path = extend(TRIP, "faults: [{kind: drop, ied: BAY, at: 0.2 s, count: 1}]")
    live = Live(near, path, *QUICK, "--tap", "BAY", "--pcap", "tap.pcap")
    result = live.finish()
    simulated, events = run(path, set={"timeline.0.at": "0.2s"}, duration="0.3s")
    assert live.events == events
    assert result["expectations"] == simulated.to_json()["expectations"]
    assert result["duration_ns"] == simulated.duration_ns
    assert fields("tap.pcap", "goose.simulation") == [("1",)] * (simulated.frames - 1)


@pytest.mark.parametrize("target", ["", ", ied: BAY"])
def test_a_real_receiver_suffers_its_faults(near, far, target):
    sniffer = Sniffer(far)
    path = extend(
        TRIP,
        f"""
        faults:
          - {{kind: drop, at: 0.2 s, count: 2{target}}}
          - {{kind: duplicate, until: 1 ms{target}}}
        """,
    )
    live = Live(near, path, "--only", "PROT", "--pcap", "ours.pcap", *QUICK)
    live.finish()
    sent = fields("ours.pcap", "goose.stNum", "goose.sqNum")
    arrived = fields(sniffer.stop(), "goose.stNum", "goose.sqNum")
    assert len(sent) == 13
    assert sorted(arrived) == sorted([("1", "0"), *(set(sent) - {("2", "0"), ("2", "1")})])
    assert len(of_kind(live.events, "fault", fault="drop", ied="BAY")) == 2


def test_no_fault_takes_the_flag_off(near, far):
    listener = raw_socket(far, protocol=0x88B8)  # which is given frames without their tag
    path = extend(
        TRIP,
        f"""
        faults:
          - {{kind: second_publisher, stream: {TRIP_STREAM}, simulation: false}}
          - {{kind: conf_rev, at: 0.1 s}}
          - {{kind: corrupt, at: 0.2 s, probability: 1, bits: 400}}
        """,
    )
    sent = Live(near, path, "--only", "PROT", *QUICK).finish()["live"]["sent"]
    frames = [listener.recv(2000) for _ in range(sent)]
    assert len({frame[6:12] for frame in frames}) == 2
    assert all(frame[18] & 0x80 and b"\x87\x01\x01" in frame for frame in frames)
    assert any(TRIP_STREAM.encode() not in frame for frame in frames)


def test_an_scl_file_runs_until_ctrl_c_and_leaves_a_whole_capture(near):
    cli("convert", TRIP, "station.scd")
    live = Live(near, "station.scd", "--pcap", "out.pcap")
    live.wait_for("receive", ied="BAY")
    result = live.stop(status=0)
    assert "until Ctrl-C" in live.said and not result["interrupted"]
    assert len(fields("out.pcap", "goose.sqNum")) == result["frames"] > 0
    assert not complaints("out.pcap") and not list(Path().glob("*.part"))


def test_scapy_sockets_carry_tagged_frames_both_ways(near, far):
    sniffer, peer = Sniffer(far), raw_socket(far)
    path = extend(
        TRIP,
        """
        ieds:
          - name: BAY
            ldevices:
              - inst: LD0
                datasets: [{name: ds, members: [GGIO1.Ind1.stVal]}]
                gse_controls: [{name: gcb, dataset: ds, vlan: 7, priority: 6}]
        """,
    )
    live = Live(near, path, "--only", "BAY", "--pcap", "a.pcap", *LONG, command=THROUGH_SCAPY)
    live.started()
    peer.send(b"\xff" * 12 + b"\x08\x00" + bytes(50))
    peer.send(frames_of()([True, Quality(), 1.0]))
    live.wait_for("value", ref="BAYLD0/GGIO1.Ind1.stVal", value=True)
    assert live.stop()["live"]["received"] == 1
    both = {("7", "6", "1"), ("10", "4", "1")}
    for capture in (sniffer.stop(), "a.pcap"):
        assert both <= set(fields(capture, "vlan.id", "vlan.priority", "goose.boolean"))


def test_a_signal_that_is_passed_on_twice_loses_no_capture(near):
    # From inside: sent from here, the second might come too late to be the same request.
    write(
        """
        import signal

        from plant import Machine, Port

        class Stopper(Machine[None]):
            inputs = {"trip": Port("BOOLEAN", "It stops the run")}

            def react(self, state, event):
                if event.inputs["trip"]:
                    signal.raise_signal(signal.SIGINT)
                    signal.raise_signal(signal.SIGINT)
        """,
        "stopper.py",
    )
    node = "{name: A1, type: stopper, inputs: {trip: PROTLD0/PTRC1.Tr.general}}"
    path = extend(TRIP, f"ieds: [{{name: BAY, ldevices: [{{inst: LD0, nodes: [{node}]}}]}}]")
    options = ("--nodes", "stopper.py", "--set", "timeline.0.at=0.1s", "--pcap", "out.pcap")
    result = Live(near, path, *options, *LONG).finish(status=130)
    assert result["frames"] == len(fields("out.pcap", "goose.sqNum"))
