"""`input_delay` and `output_delay`, in runs and in proofs."""

from pathlib import Path

import pytest

import goosesim
from goose import Frame
from goose.capture.reader import CaptureReader
from tests.support import MS, history, of_kind, run
from tests.support.proofs import verdicts, verify
from tests.support.relays import FOLLOWER, SEEN, STREAM, TRIP, two_ieds

START = 1_767_225_600 * 10**9


def delayed(*steps, sending="0 s", taking="0 s", nodes=(FOLLOWER,), **keys):
    times = {"prot": {"output_delay": sending}, "bay": {"input_delay": taking}}
    return two_ieds(nodes, *steps, **times, **keys)


def test_both_delays_are_part_of_the_transfer_time():
    result, events = run(delayed({TRIP: True}, sending="3 ms", taking="2 ms"), pcap="run.pcap")
    assert [e["t_ns"] / MS for e in of_kind(events, "receive")] == [7, 107]
    assert history(events, SEEN) == [(0, False), (109, True)]
    assert set(result.to_json()["subscriptions"][0]["transfer_ns"].values()) == {9 * MS}
    with Path("run.pcap").open("rb") as file:
        sent = [(record[1], Frame.decode(record[3]).pdu) for record in CaptureReader(file)]
    second = [(time - START, pdu.t.ns - START) for time, pdu in sent if pdu.st_num == 2]
    assert second[:2] == [(103 * MS, 100 * MS), (105 * MS, 100 * MS)]


@pytest.mark.parametrize("limit", ["1 ms", "10.9 ms", "11 ms"])
def test_a_transfer_limit_counts_them(limit):
    expect = [{"name": "in time", "transfer": limit}]
    path = delayed({TRIP: True}, sending="5 ms", taking="2 ms", expect=expect)
    assert run(path)[0].passed == (limit == "11 ms")
    assert verdicts(path) == ["holds" if limit == "11 ms" else "violated"]


@pytest.mark.parametrize("way", ["sending", "taking"])
def test_order_is_kept_within_the_span(way):
    toggles = [{"at": "10 ms", "every": "1 ms", "until": "110 ms", "toggle": TRIP}]
    _, events = run(delayed(timeline=toggles, **{way: "1 ms .. 9 ms"}))
    pairs = list(zip(history(events, TRIP), history(events, SEEN), strict=True))[1:]
    assert all(sent[1] == seen[1] for sent, seen in pairs)
    times = {seen[0] - sent[0] for sent, seen in pairs}
    assert len(times) > 20
    assert 5 <= min(times) <= max(times) <= 13


def test_watching_a_run_does_not_change_its_draws():
    toggles = [{"at": "10 ms", "every": "20 ms", "until": "200 ms", "toggle": TRIP}]
    path = delayed(timeline=toggles, taking="1 ms .. 9 ms", faults=[{"kind": "duplicate"}])
    watched, _ = run(path)
    assert watched.subscriptions[0].refused["duplicate"]
    assert goosesim.load(path).run().to_json() == watched.to_json()


def test_a_loss_is_told_after_the_states_before_it():
    gate = {
        "name": "GGIO1",
        "type": "logic",
        "inputs": {"a": TRIP},
        "settings": {"when_lost": False},
    }
    _, events = run(delayed({TRIP: True}, [{"disable": STREAM}], taking="300 ms", nodes=[gate]))
    assert of_kind(events, "lost")[0]["t_ns"] == 294 * MS
    assert history(events, SEEN) == [(0, False), (404, True), (594, False)]


@pytest.mark.parametrize(("ied", "seen_at"), [("PROT", 354), ("BAY", 380)])
def test_a_restart_forgets_what_was_on_its_way_through(ied, seen_at):
    way = {"sending" if ied == "PROT" else "taking": "150 ms"}
    path = delayed({TRIP: True}, [{"restart": ied}], **way)
    _, events = run(path, set={"ieds.BAY.accept_restart": True})
    assert history(events, SEEN)[1:] == [(seen_at, True)]


@pytest.mark.parametrize("losses", [0, 2])
def test_a_proofs_bounds_are_reached_by_its_counterexamples(losses):
    worst = 3 + 4 + 2 + (6 if losses else 0)
    expect = [
        {"name": "holds", "when": TRIP, "then": SEEN, "within": f"{worst} ms"},
        {"name": "late", "when": TRIP, "then": SEEN, "within": f"{worst - 0.001} ms"},
        {"name": "transfer holds", "transfer": f"{worst} ms"},
        {"name": "transfer late", "transfer": f"{worst - 0.001} ms"},
    ]
    path = delayed({TRIP: True}, sending="1 ms .. 3 ms", taking="0 s .. 2 ms", expect=expect)
    judged = verify(path, losses)
    assert [j.verdict for j in judged.values()] == ["holds", "violated"] * 2
    assert judged["holds"].detail == f"never later than {worst} ms"


def test_they_survive_scl():
    path = delayed(sending="1 ms .. 3 ms", taking="2 ms")
    goosesim.convert(path, "station.scd")
    times = [run(source)[0].to_json()["subscriptions"] for source in (path, "station.scd")]
    assert times[0] == times[1]
