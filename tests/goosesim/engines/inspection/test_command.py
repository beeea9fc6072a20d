"""`goosesim inspect`, as a user calls it."""

import gzip
import json
import subprocess
from pathlib import Path

import goosesim
from goose import Data, Kind
from goosesim.engines.inspection import goose_streams
from tests.support import COMMAND, TRIP, TRIP_STREAM, cli, cli_json, environment
from tests.support.captures import STREAM, frame, pcap, saved


def test_it_shows_streams_curves_and_named_changes():
    goosesim.load(TRIP).run(pcap="trip.pcap")
    output = cli("inspect", "trip.pcap", "--against", TRIP).stdout
    shown = " ".join(output.split())
    assert f"{TRIP_STREAM} 8001 10 22 2 1.024 s" in shown
    assert "2 4 8 16 32 64 128 256 512 1024 (the last repeats)" in shown
    assert "12 2.500000 2 PTRC1.Tr.general=true, MMXU1.Hz.mag.f=47.5" in shown
    assert shown.endswith("no stream carries BAYLD0/GGIO1.Ind1.stVal 1 expectation: 1 not judged")


def test_json_has_the_fixed_fields_and_an_error_sets_the_status():
    capture = saved(pcap([frame(1, 0), frame(1, 1)[:40], frame(1, 1)]))
    document = cli_json("inspect", capture, status=1)
    assert [(s["gocb_ref"], s["frames"]) for s in document["streams"]] == [(STREAM, 2)]
    [finding] = document["findings"]
    assert (finding["severity"], finding["kind"], finding["frame"]) == ("error", "malformed", 2)
    assert (document["malformed"], document["passed"]) == (1, False)
    quiet = cli("inspect", capture, "--quiet", status=1)
    assert (quiet.stdout, "frame 2:" in quiet.stderr) == ("", True)


def test_a_pipe_in_and_every_change_out():
    count = goose_streams.MOST_CHANGES_OF_A_STREAM + 5
    done = subprocess.run(
        [*COMMAND, "inspect", "-", "--events", "-", "--json", "out.json"],
        input=gzip.compress(pcap([frame(n, 0) for n in range(1, count + 1)])),
        capture_output=True,
        env=environment(),
        check=True,
    )
    events = [json.loads(line) for line in done.stdout.splitlines()]
    assert [(e["frame"], e["values"]["#1"]) for e in events] == [
        (n, n % 100) for n in range(1, count + 1)
    ]
    [stream] = json.loads(Path("out.json").read_text())["streams"]
    assert (stream["states"], len(stream["changes"])) == (count, count - 5)
    assert stream["changes_left_out"] == 5


def test_every_cut_list_says_how_much_is_left_out():
    frames = [frame(1, n, all_data=(Data(Kind.INTEGER, n),) * 23) for n in range(1030)]
    frames += [frame(source=bytes((2, 0, 0, 0, 1, n))) for n in range(5)]
    capture = saved(pcap(frames))
    output = cli("inspect", capture, "--json", "a.json", "--report", "a.html", status=1).stdout
    for words in ("and 1,022 more changes", "and 2 more publishers", "and 1,026 more findings"):
        assert words in output
    assert "and 11 more" in " ".join(output.split())
    document = json.loads(Path("a.json").read_text())
    assert (document["streams"][0]["changes_left_out"], document["findings_left_out"]) == (30, 29)
    page = Path("a.html").read_text("utf-8")
    assert "29 more are only counted" in page and "and 3 more do" in page


def test_text_from_the_wire_stays_text():
    nasty = "[bold]\x1b[2J\x07\nerror: x"
    members = (Data(Kind.VISIBLE_STRING, nasty), Data(Kind.FLOAT32, float("nan")))
    capture = saved(pcap([frame(gocb_ref=nasty, go_id=nasty * 2, all_data=members)] * 2))
    output = cli("inspect", capture, "--stream", "BOLD", "--json", "out.json").stdout
    assert "[bold]\\x1b[2J\\x07\\nerror: x" in output
    assert not {"\x1b", "\x07"} & set(output) and "\nerror: x" not in output
    assert "NaN" not in Path("out.json").read_text()


def test_bad_input_exits_with_2_and_overwrites_nothing():
    capture = saved(pcap([frame()]))
    Path("out.json").write_text("kept")
    for arguments, cause in (
        (["absent.pcap"], "absent.pcap: cannot be read"),
        ([TRIP], "not a pcap or pcapng capture"),
        ([capture, "--stream", "nothing"], "no stream's gocbRef contains 'nothing'"),
        ([capture, "--events", capture], "cannot replace a file that is being read"),
    ):
        assert cause in cli("inspect", *arguments, "--json", "out.json", status=2).stderr
    assert (Path("out.json").read_text(), capture.read_bytes()) == ("kept", pcap([frame()]))
