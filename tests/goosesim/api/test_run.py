"""A run in progress."""

import json
from datetime import timedelta
from pathlib import Path

import pytest

import goosesim
from goosesim import InputError
from tests.support import MS, TRIP, TRIP_STREAM, of_kind

TRIPPED, SEEN = "PROTLD0/PTRC1.Tr.general", "BAYLD0/GGIO1.Ind1.stVal"


def start(**options):
    return goosesim.load(TRIP, set={"timeline": []}).start(**options)


def test_a_saved_scenario_has_its_drawings_last():
    with goosesim.load("aeromovel/pull_to_push").start() as run:
        run.save("saved.yaml")
    lines = Path("saved.yaml").read_text("utf-8").splitlines()
    keys = [line.partition(":")[0] for line in lines if line[:1].isalpha()]
    assert (keys[:3], keys[-1]) == (["version", "name", "description"], "report")


def test_advance_stops_short_of_its_end():
    with goosesim.load(TRIP).start() as run:
        run.advance("2.5 s")
        assert (run.now_ns, run[TRIPPED]) == (2500 * MS, False)
        run.advance(timedelta(milliseconds=4))
        assert (run[TRIPPED], run[SEEN]) == (True, False)
        run.advance("1 ns")
        assert run[SEEN]
    assert run.result().passed and not run.result().interrupted


@pytest.mark.parametrize("read_only", [False, True])
def test_run_until_stops_at_the_instant_and_its_deadline_is_in_time(read_only):
    with goosesim.load(TRIP).start(read_only=read_only) as run:
        assert run.run_until("BAYLD0/LGOS1.St.stVal") and run.now_ns == 4 * MS
        assert run.run_until(lambda: run[TRIPPED]) and run.now_ns == 2500 * MS
        assert not run.run_until(SEEN, within="3 ms") and run.now_ns == 2503 * MS
        assert run.run_until(SEEN, within="1 ms") and run.now_ns == 2504 * MS
        assert run.run_until(SEEN, within="1 s") and run.now_ns == 2504 * MS
        assert not run.run_until(f"not {SEEN}") and run.now_ns == 5000 * MS


def test_a_process_reads_writes_and_adds_a_fault():
    def operator():
        yield run.env.timeout(1e9)
        run.add_fault({"kind": "drop", "count": 2})
        run[TRIPPED] = True
        while not run[SEEN]:
            yield run.env.timeout(MS)
        seen_at.append(run.env.now)

    seen_at = []
    with start() as run:
        run.env.process(operator())
        run.advance("2 s")
    assert seen_at == [1011 * MS] and type(seen_at[0]) is int
    assert run.result().expectations[0].response_ns["max"] == 10 * MS


def test_a_late_response_is_measured_too():
    with start() as run:
        for delay in ("1 ms", "300 ms", "2 ms"):
            fault = run.add_fault("delay", delay=delay)
            run.toggle(TRIPPED)
            run.advance("1 s")
            run.end_fault(fault)
            run.toggle(TRIPPED)
            run.advance("1 s")
    (verdict,) = run.verdicts()
    times = {"count": 3, "min": 5 * MS, "median": 6 * MS, "p99": 304 * MS, "max": 304 * MS}
    assert (verdict.passed, verdict.t_ns, verdict.response_ns) == (False, 2010 * MS, times)


def test_a_result_so_far_stays_as_it_was():
    with goosesim.load(TRIP).start() as run:
        run.advance("1 s")
        early = run.result()
        before = early.to_json()
        run.advance()
    assert early.to_json() == before != run.result().to_json()


def test_health_and_counters_follow_a_stream():
    with start() as run:
        run.advance("1 s")
        status = run.status(TRIP_STREAM)
        assert (status.health, status.frames, status.st_num, status.sq_num) == ("ok", 9, 1, 8)
        fault = run.add_fault("silence")
        run.advance("5 s")
        status = run.status(TRIP_STREAM)
        assert (status.health, status.losses, run.counts()) == ("lost", 1, {"sent": 9})
        assert list(run.faults()) == [fault]
        run.end_fault(fault)
        run.disable(TRIP_STREAM)
        assert run.status(TRIP_STREAM).health == "disabled" and not run.faults()


def test_the_station_is_described_and_its_mode_can_be_set():
    events = []
    with start(on_event=events.append, report="run.html", pcap="hand.pcap") as run:
        station = run.station
        assert station.streams[TRIP_STREAM].subscribers == ("BAY",)
        signal = station.signals[TRIPPED]
        assert (signal.type, signal.settable, signal.streams) == ("BOOLEAN", True, (TRIP_STREAM,))
        assert not station.signals[SEEN].settable
        assert "test" in station.signals["PROTLD0/LLN0.Mod.stVal"].choices
        for mode in ("blocked", "test"):
            run.advance("1 s")
            run.set({"PROTLD0/LLN0.Mod.stVal": mode})
        run.toggle(TRIPPED)
        assert not run.run_until(SEEN, within="1 s") and of_kind(events, "ignored")
    assert run["PROTLD0/PTRC1.Beh.stVal"] == "test"
    run.save("saved.yaml")
    goosesim.load("saved.yaml").run(pcap="again.pcap")
    assert Path("hand.pcap").read_bytes() == Path("again.pcap").read_bytes()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda run: run.set({TRIPPED + "x": 1}), f"Did you mean '{TRIPPED}'"),
        (lambda run: run.set({"PROTLD0/MMXU1.Hz.mag.f": 1, TRIPPED: 7}), "not a valid BOOLEAN"),
        (lambda run: run.set({SEEN: True}), "is an output of"),
        (lambda run: run[SEEN[:-1]], "Did you mean"),
        (lambda run: run.restart("BAD"), "unknown IED"),
        (lambda run: run.status("x"), "unknown stream"),
        (lambda run: run.advance(5), "needs a unit"),
        (lambda run: run.run_until(SEEN + " ==", within="1 s"), "^run_until: "),
        (lambda run: run.add_fault("los"), "Did you mean 'loss'"),
        (lambda run: run.add_fault("drop", stream="x"), "unknown stream"),
        (lambda run: run.add_fault("drop", at="0.5 s"), "500 ms has passed"),
        (lambda run: run.add_fault("drop", until="0.5 s"), "until must be later"),
        (lambda run: run.end_fault(0), "there is no fault 0"),
        (lambda run: run.save(TRIP), "cannot replace"),
    ],
)
def test_a_wrong_call_changes_nothing(call, message):
    with goosesim.load(TRIP).start() as run:
        run.advance("1 s")
        with pytest.raises(InputError, match=message):
            call(run)
        run.advance()
    assert run.result().to_json() == goosesim.load(TRIP).run().to_json()


def test_an_exception_leaves_whole_files():
    with pytest.raises(ZeroDivisionError), start(pcap="a.pcap", json="a.json") as run:
        run.advance("1 s")
        raise ZeroDivisionError
    assert sorted(path.name for path in Path().iterdir()) == ["a.json", "a.pcap"]
    written = json.loads(Path("a.json").read_text())
    assert written["interrupted"] and goosesim.inspect("a.pcap").frames == written["frames"] == 9


def test_a_failed_run_can_only_be_read():
    def impatient():
        yield run.env.timeout(MS)
        run.advance("1 s")

    with start(pcap="a.pcap") as run:
        run.env.process(impatient())
        with pytest.raises(InputError, match="from inside it"):
            run.advance("1 s")
        with pytest.raises(InputError, match="the run has failed"):
            run.toggle(TRIPPED)
    assert not run.result().passed and goosesim.inspect("a.pcap").frames == 1


def test_a_run_that_has_ended_can_only_be_read():
    Path("a.pcap").write_text("earlier")
    run = start(pcap="a.pcap")
    run.advance("1 s")
    run.discard()
    assert [path.read_text() for path in Path().iterdir()] == ["earlier"]
    assert run[SEEN] is False and run.result().frames == 9
    calls = (run.advance, run.env.run, lambda: run.toggle(TRIPPED), lambda: run.add_fault("drop"))
    for call in calls:
        with pytest.raises(InputError, match="the run has ended"):
            call()


def test_a_read_only_run_refuses_changes():
    with start(read_only=True) as run, pytest.raises(InputError, match="read-only"):
        run.toggle(TRIPPED)
