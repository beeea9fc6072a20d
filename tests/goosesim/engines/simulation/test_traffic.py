"""Sampled Values and background traffic."""

import itertools
import math
import statistics

import pytest

from tests.support import MS, TRIP, run
from tests.support.networks import accepted, captured, listener, scenario, talker, trip
from tests.support.tshark import complaints, fields, needs_tshark


def alone(duration, start="2026-01-01T00:00:00Z", **network):
    return scenario(duration=duration, start=start, ieds=[{"name": "MU"}], network=network)


@needs_tshark
@pytest.mark.parametrize(("rate", "hertz"), [(4000, 50), (4800, 60)])
def test_tshark_reads_three_phase_sine_waves(rate, hertz):
    unit = {"name": "MU01", "ied": "MU", "rate": rate, "current": 200, "voltage": 6350, "vlan": 7}
    run(alone("100 ms", "2026-01-01T00:00:00.95Z", sampled_values=[unit]), pcap="sv.pcap")
    fixed = ("sv.svID", "sv.appid", "sv.noASDU", "sv.confRev", "vlan.id", "eth.dst")
    names = ("frame.time_epoch", "sv.smpCnt", "sv.meas_value", *fixed)
    rows = fields("sv.pcap", *names, where="sv", options=("-o", "sv.decode_data_as_phsmeas:TRUE"))
    assert {row[3:] for row in rows} == {("MU01", "0x4000", "1", "1", "7", "01:0c:cd:04:00:01")}
    assert [int(row[1]) for row in rows] == [*range(rate * 19 // 20, rate), *range(rate // 20)]
    for epoch, count, values, *_ in rows:
        t = float(epoch[epoch.index(".") :])
        assert t == pytest.approx(int(count) / rate, abs=1e-9)
        wave = [math.sqrt(2) * math.sin(math.tau * (hertz * t - n / 3)) for n in range(3)] + [0]
        expected = [200_000 * x for x in wave] + [635_000 * x for x in wave]
        assert [int(value) for value in values.split(",")] == pytest.approx(expected, abs=2)
    assert complaints("sv.pcap") == []


@needs_tshark
def test_tshark_has_no_complaint_about_a_loaded_network():
    result, _ = run("network/priority_under_load", pcap="all.pcapng")
    types = [row[0] for row in fields("all.pcapng", "vlan.etype", where="eth")]
    assert (len(types), set(types)) == (result.frames, {"0x88b8", "0x88ba", "0x88b5"})
    assert complaints("all.pcapng") == []


def test_samples_share_the_bus_and_delay_nothing_there():
    unit = {"name": "MU01", "ied": "PROT", "vlan": 10, "at": "2.4 s", "until": "2.6 s"}
    path = trip(network={"sampled_values": [unit]})
    result, events = run(path)
    assert accepted(events) == accepted(run(TRIP)[1])
    (traffic,) = result.traffic
    assert (traffic.to, traffic.frames, traffic.transfer.counts) == (("BAY",), 800, {4 * MS: 800})
    assert captured(path, tap="BAY") == [(ns + 4 * MS, raw) for ns, raw in captured(path)]


def test_samples_keep_to_their_vlan():
    path = trip(duration="50 ms", network={"sampled_values": [{"name": "M", "ied": "PROT"}]})
    assert captured(path, tap="BAY") == captured(TRIP, tap="BAY", duration="50 ms")


def test_on_a_switch_goose_waits_for_the_samples_ahead_of_it():
    units = [f"MU{n}" for n in range(5)]
    network = {
        "switches": [{"name": "SW", "ieds": ["A", "L", *units]}],
        "links": [{"between": ["A", "SW"], "delay": "2 us"}],
        "sampled_values": [{"name": unit, "ied": unit, "to": "L"} for unit in units],
    }
    ieds = [talker("A"), listener("L", "A"), *({"name": unit} for unit in units)]
    path = scenario(duration="200 us", ieds=ieds, network=network)
    (sampled_at, sample), *_, (arrival, goose) = captured(path, tap="L")
    assert b"$GO$" in goose
    assert arrival == sampled_at + (4 * (len(sample) + 24) + len(goose) + 24) * 80


def test_periodic_load_fills_its_rate_exactly():
    load = {"name": "X", "ied": "MU", "rate": "10 Mbit/s", "size": 101, "arrivals": "periodic"}
    frames = captured(alone("10 ms", background=[load]))
    assert [(ns, len(raw)) for ns, raw in frames] == [(n * 100_000, 101) for n in range(100)]


def test_poisson_load_has_exponential_gaps_and_follows_the_seed():
    path = alone("1 s", background=[{"name": "X", "ied": "MU", "rate": "10 Mbit/s", "size": 101}])
    times = [ns for ns, _ in captured(path)]
    gaps = [later - earlier for earlier, later in itertools.pairwise(times)]
    assert statistics.mean(gaps) == pytest.approx(100_000, rel=0.04)
    assert statistics.stdev(gaps) == pytest.approx(100_000, rel=0.05)
    assert captured(path, seed=1) == captured(path, seed=1) != captured(path, seed=2)


def test_a_load_of_nothing_sends_nothing():
    assert captured(alone("1 s", background=[{"name": "X", "ied": "MU", "rate": "0 bit/s"}])) == []
