"""Runs whose other IEDs come from a capture."""

import struct
from dataclasses import replace
from pathlib import Path

import pytest

import goosesim
from goose import Frame
from goosesim import InputError
from tests.support import MS, cli, write
from tests.support.captures import START, frame, pcap, saved
from tests.support.field import RULES, SLOW_BREAKER, frames_of

POSITION = "BAYLD0/XCBR1.Pos.stVal"


@pytest.fixture
def trips():
    return [(time, raw) for time, raw in frames_of(SLOW_BREAKER) if b"PROTLD0" in raw]


def kinds(result):
    return {finding.kind for finding in result.findings} - {"timeline_not_simulated"}


def test_my_breaker_would_have_been_in_time():
    options = ("--only", "BAY", "--pcap", "out.pcap")
    shown = " ".join(cli("run", RULES, "--capture", SLOW_BREAKER, *options).stdout.split())
    assert "PASS Trip to open in 60 ms: met once, in 40 ms" in shown and "Simulated BAY" in shown
    out, recorded = frames_of("out.pcap"), frames_of(SLOW_BREAKER)
    assert [f for f in out if b"PROTLD0" in f[1]] == [f for f in recorded if b"PROTLD0" in f[1]]
    pdus = [(time, Frame.decode(raw).pdu) for time, raw in out if b"BAYLD0" in raw]
    assert [time for time, pdu in pdus if pdu.sq_num == 0] == [0, 1000, 1040]


def test_those_that_do_not_publish_in_it_are_simulated_on_its_clock(trips):
    capture = saved(pcap([(time + 86_400_000, raw) for time, raw in trips]))
    with goosesim.load(RULES).start(capture=capture) as run:
        assert run.run_until(f"{POSITION} == off") and run.now_ns == 1040 * MS
        run.restart("BAY")
        run.advance()
    result = run.result()
    assert (result.ieds, result.start_ns) == (("BAY",), START + 86_400_000 * MS)
    assert (result.duration_ns, result.counts["received"], kinds(result)) == (
        4000 * MS,
        len(trips),
        set(),
    )


def test_frames_are_fed_as_they_were(trips):
    scenario = goosesim.load(RULES)
    damaged = [trips[0], trips[0], (1, trips[1][1][:40]), *trips[-3:]]
    result = scenario.run(capture=saved(pcap(damaged)))
    [subscription] = result.subscriptions
    assert (subscription.lost, subscription.refused) == (1, {"duplicate": 1})
    assert kinds(result) == {"malformed", "lost"}
    assert "lost 1 time in the capture itself" in str(result.findings)
    flagged = [(time, raw.replace(b"\x87\x01\x00", b"\x87\x01\x01")) for time, raw in trips]
    result = scenario.run(capture=saved(pcap(flagged)))
    assert (result.passed, kinds(result), result.values[POSITION]) == (False, {"refused"}, "on")


@pytest.mark.parametrize(
    ("spoil", "kind"),
    [
        (lambda pdu: None, "st_num_gap"),
        (lambda pdu: replace(pdu, simulation=True), "refused"),
        (lambda pdu: replace(pdu, conf_rev=2), "refused"),
    ],
)
def test_a_trip_that_never_reached_the_logic_is_told(trips, spoil, kind):
    def remade(raw, change):
        old = Frame.decode(raw)
        pdu = change(replace(old.pdu, time_allowed_to_live=9000))
        return pdu and replace(old, pdu=pdu).encode()

    calm, trip = trips[0][1], next(raw for time, raw in trips if time == 1000)
    frames = [remade(calm, replace), remade(trip, spoil)]
    frames.append(remade(calm, lambda pdu: replace(pdu, st_num=3)))
    result = goosesim.load(RULES).run(capture=saved(pcap(filter(None, frames))))
    assert result.values[POSITION] == "on" and kind in kinds(result)


def test_a_cooked_capture_out_of_order(trips):
    cooked = [(t, struct.pack(">HHH8s", 2, 1, 6, raw[6:12]) + raw[16:]) for t, raw in trips]
    cooked[9:12] = cooked[11:8:-1]
    result = goosesim.load(RULES).run(capture=saved(pcap(cooked, link_type=113)))
    assert result.expectations[0].t_ns is None and result.subscriptions[0].refused == {}
    assert result.values[POSITION] == "off"


def test_its_length(trips):
    capture = saved(pcap(trips))
    short = goosesim.load(write(RULES.read_text().replace("duration: 4 s", "duration: 1 s")))
    assert short.run(capture=capture).duration_ns == trips[-1][0] * MS + 1
    assert "capture_ended" in kinds(short.run(capture=capture, duration="9 s"))
    with pytest.raises(InputError, match="Split it where its clock jumps"):
        short.run(capture=saved(pcap([*trips, (1e11, trips[-1][1])])))


def test_refusals():
    scenario, other = goosesim.load(RULES), saved(pcap([frame()]))
    for options, cause in (
        ({"capture": SLOW_BREAKER}, "name those to simulate with --only"),
        ({"capture": SLOW_BREAKER, "only": ["PROT", "BAY"]}, "every publisher is simulated"),
        ({"capture": other}, "none of the scenario's streams is in the capture. It has IEDLD0"),
        ({"capture": RULES}, "not a pcap"),
        ({"capture": SLOW_BREAKER, "interface": "none"}, "not both"),
    ):
        with pytest.raises(InputError, match=cause):
            scenario.start(**options)
    copy = saved(SLOW_BREAKER.read_bytes())
    with pytest.raises(InputError, match="cannot replace a file that is being read"):
        scenario.run(capture=copy, only="BAY", pcap=copy)
    assert Path(copy).read_bytes() == SLOW_BREAKER.read_bytes()
