"""Converting awkward captures."""

import pytest

import goosesim
from goose import Data, Kind, Timestamp
from goosesim.engines.inspection import capture_to_scenario
from goosesim.engines.inspection.analyser import inspect_capture
from goosesim.errors import InputError
from goosesim.format.yaml_tree.yaml_writer import format_yaml
from tests.support import MS, write
from tests.support.captures import OTHER_SOURCE, STREAM, frame, pcap, saved


def again(*frames):
    """What a run of the converted capture sends, and the kinds of thing that were lost."""
    document, findings = capture_to_scenario.capture_to_document(saved(pcap(frames)))
    goosesim.load(write(format_yaml(document))).run(pcap="again.pcap")
    kinds = {finding.kind for finding in findings} - {"names_assumed"}
    return inspect_capture("again.pcap").streams, kinds


def states(stream):
    return [(change.t_ns // MS, change.st_num, change.values) for change in stream.changes]


def test_a_restart_is_one():
    [stream], kinds = again(frame(1, 0), frame(2, 0), (500, frame(1, 0, t=Timestamp(2**31))))
    assert states(stream) == [(0, 1, {"#1": 1}), (10, 2, {"#1": 2}), (500, 1, {"#1": 1})]
    assert kinds == set()


def test_copies_and_late_frames_make_no_changes():
    [stream], kinds = again(frame(5, 0), frame(6, 0), frame(5, 1), frame(6, 0), frame(8, 0))
    assert states(stream) == [(0, 1, {"#1": 5}), (10, 2, {"#1": 6}), (40, 3, {"#1": 8})]
    assert kinds == {"st_num", "not_reproduced"}


def test_irregular_and_clashing_names_are_kept():
    names = ["LD0/LLN0.gcb", "LD0/LLN0$GO$gcb", "no slash", "plant/LLN0$GO$g", "a b/c: #d", "LD0/x"]
    frames = [frame(gocb_ref=name, dat_set=f"LD0/{n}$ds") for n, name in enumerate(names)]
    streams, kinds = again(*frames, frame(gocb_ref="LD0/LLN0$GO$other", source=OTHER_SOURCE))
    assert [s.gocb_ref for s in streams] == [*names, "LD0/LLN0$GO$other"]
    assert [s.dat_set for s in streams[:-1]] == [f"LD0/{n}$ds" for n in range(len(names))]
    assert (streams[-1].source, kinds) == ("02-00-00-00-00-02", set())


def test_names_outside_ascii_do_not_cost_the_stream():
    names = {"gocb_ref": "Süd/LLN0$GO$g", "dat_set": "Süd/LLN0$ds"}
    twin = frame(gocb_ref="Söd/LLN0$GO$g")
    [stream], kinds = again(frame(**names), frame(2, 0, **names), twin)
    assert (stream.gocb_ref, stream.dat_set) == ("S?d/LLN0$GO$g", "S?d/LLN0$ds")
    assert (stream.states, kinds) == (2, {"bad_name", "stream_left_out"})


def test_integers_are_narrowed_only_to_fit_a_frame():
    members = tuple(Data(Kind.INTEGER, n % 100) for n in range(400))
    [stream], kinds = again(frame(all_data=members))
    assert (list(stream.changes[0].values.values()), kinds) == ([m.value for m in members], set())


def test_strings_are_held_to_their_seen_length_only_to_fit_a_frame():
    def texts(text):
        return (Data(Kind.UNICODE_STRING, text),) * 20

    [stream], kinds = again(frame(all_data=texts("a")), frame(2, 0, all_data=texts("éé")))
    assert ([change.values["#20"] for change in stream.changes], kinds) == (["a", "éé"], set())


def test_a_clock_that_jumps_by_years_makes_no_scenario_of_years():
    years = -(10**12)
    [stream], kinds = again((years, bytes(60)), (0, frame(1, 0)), frame(2, 0))
    assert (states(stream), kinds) == ([(0, 1, {"#1": 1}), (10, 2, {"#1": 2})], set())
    [stream], kinds = again((years, frame(1, 0)), frame(2, 0), (0, frame(3, 0)))
    assert (stream.states, kinds) == (2, {"too_long", "not_reproduced"})


def one(kind, value):
    return frame(all_data=(Data(kind, value), Data(Kind.BOOLEAN, True)))


@pytest.mark.parametrize(
    ("frames", "kind"),
    [
        ([one(Kind.VISIBLE_STRING, "é")], "value_left_out"),
        ([one(Kind.UNSIGNED, 2**40)], "value_left_out"),
        ([one(Kind.STRUCTURE, ())], "member_left_out"),
        ([frame(go_id=None)], "go_id_assumed"),
        ([frame(), frame(2, 0, all_data=(Data(Kind.UNSIGNED, 1),))], "state_left_out"),
        ([frame(), frame(2, 0, all_data=())], "members_changed"),
        ([frame(), frame(9, 0, source=OTHER_SOURCE, simulation=True)], "publisher_left_out"),
        ([frame(), frame(gocb_ref="")], "stream_left_out"),
    ],
)
def test_what_cannot_be_carried_is_said_and_the_rest_runs(frames, kind):
    streams, kinds = again(*frames)
    assert ([stream.gocb_ref for stream in streams], kinds) == ([STREAM], {kind})


@pytest.mark.parametrize(("limit", "size"), [("MAX_CHANGES", 4), ("MAX_TIMELINE_SIZE", 250)])
def test_a_long_capture_is_cut_to_what_fits(monkeypatch, limit, size):
    monkeypatch.setattr(capture_to_scenario, limit, size)
    [stream], kinds = again(*(frame(n, 0) for n in range(1, 20)))
    assert (stream.states, kinds) == (4, {"too_long"})


def test_a_capture_with_no_goose_is_refused():
    with pytest.raises(InputError, match="no layer-2 GOOSE"):
        again(bytes(60))
