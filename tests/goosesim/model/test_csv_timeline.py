"""Timelines from CSV, as spreadsheets save it."""

from pathlib import Path

import pytest

import goosesim
from tests.support import MS, TRIP, extend, history, run, write

TRIP_REF, HERTZ = "PROTLD0/PTRC1.Tr.general", "PROTLD0/MMXU1.Hz.mag.f"
CLEAN = f"time (s),{TRIP_REF},{HERTZ}\n0.5,true,49.5\n1.25,,1234.5\n2,false,\n"
GERMAN = f"Zeit [s];{TRIP_REF};{HERTZ}\r\n0,5;WAHR;49,5\r\n1,250;;1.234,5\r\n2;FALSCH;\r\n"
WRITTEN = [
    {"at": "0.5 s", "set": {TRIP_REF: True, HERTZ: 49.5}},
    {"at": "1.25 s", "set": {HERTZ: 1234.5}},
    {"at": "2 s", "set": {TRIP_REF: False}},
]
SAVED = {
    "clean": CLEAN.encode(),
    "German": GERMAN.encode("utf-8-sig"),
    "Unicode text": GERMAN.replace(";", "\t").encode("utf-16"),
    "a title": f"Prüfung 7, Feld 2; 12.03.2026\r\n;;\r\n{GERMAN};;\r\n\r\n".encode("cp1252"),
    "a title with a reference": f"Signal;{HERTZ}\nsep=;\n{GERMAN}".encode(),
    "margins": "".join(f",{line},,\r,,,,\r" for line in CLEAN.splitlines()).encode(),
    "padding": CLEAN.replace(",", " , ").replace("true", '"TRUE"').encode(),
    "quoted commas": f't_ms,{TRIP_REF},{HERTZ}\n500,1,"49,5"\n1250,,"1 234,5"\n2E+03,0'.encode(),
    "units in cells": f"t;{TRIP_REF};{HERTZ}\n500 ms;1.0;49,5\n1,25s;;1234,5\n2 s;0.0".encode(),
    "thousands": f't/ms,{TRIP_REF},{HERTZ}\n500,on,49.5\n"1,250",,"1,234.5"\n2000,off'.encode(),
    "numpy": f"# {CLEAN}# the end\n".encode(),
    "out of order": "\n".join(CLEAN.splitlines()[i] for i in (0, 3, 1, 2)).encode(),
}


def scenario(rows, **keys):
    Path("steps.csv").write_bytes(rows if isinstance(rows, bytes) else rows.encode())
    return extend(TRIP, f"timeline: [{ {'csv': 'steps.csv', **keys} }]")


def frames(source):
    goosesim.load(source).run(pcap="out.pcap")
    return Path("out.pcap").read_bytes()


def written():
    return frames({"include": TRIP, "timeline": WRITTEN})


@pytest.mark.parametrize("form", SAVED)
def test_every_form_gives_the_frames_of_the_written_entries(form):
    assert frames(scenario(SAVED[form])) == written()


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        (f"t (s);{HERTZ}\n\n1;1.234", r":3: .*Hz.mag.f: '1.234' is ambiguous: .*1.234 or 1234"),
        (f't (s),{HERTZ}\n1,"1,234"', r":2: .*'1,234' is ambiguous"),
        (f"t (s);{HERTZ}\n0,5;1\n1.500;2", r":3: t \(s\): '1.500' is ambiguous"),
        (f"t (s),{HERTZ}\n1,49,5", r":2: '5' is in column 3, .* decimal comma needs quotes"),
        (f",t (s),{HERTZ}\n0,1,2", r":2: '0' is in column 1, .* row numbers"),
        (f"time,{HERTZ}\n0,1\n2,3", r":3: time: '2' needs a unit"),
        (f"t (1/100 s),{HERTZ}\n2,3", r":2: .* needs a unit"),
        (f"t (s),{HERTZ}\n12:30:01,1", r":2: .* time of day"),
        (f"t (s),{HERTZ}\n,1", r":2: .* no time"),
        (f"t (s),{HERTZ}\n-1,1", r":2: .* out of range"),
        (f"t (s),{HERTZ}\n####,1", r":2: .* not a duration"),
        (f"t (s),{HERTZ}\n1,#DIV/0!", r":2: .*Hz.mag.f: '#DIV/0!' is not a valid FLOAT32"),
        (f"t (s),{HERTZ},{HERTZ}\n1,2,3", r":1: two columns"),
        (f"Title\nt (s),{HERTZ}x\n1,2", rf":2: unknown reference .* Did you mean '{HERTZ}'"),
        ("t (s),BAYLD0/GGIO1.Ind1.stVal\n1,1", r":1: .* is an output of"),
        (f"{HERTZ},{TRIP_REF}\n1,1", r":1: the first column is for the times"),
        (f"t (s),{HERTZ}\n", r":1: there are no rows"),
        ("1,2\n3,4", r":1: no row is a header"),
        (b"PK\x03\x04\x14\x00", r": this is a workbook"),
    ],
)
def test_what_cannot_be_read_names_its_row_and_cause(rows, message):
    with pytest.raises(goosesim.InputError, match="^steps.csv" + message):
        goosesim.load(scenario(rows))


@pytest.mark.parametrize(("decimal", "value"), [("point", 1.25), ("comma", 1250)])
def test_decimal_settles_it_and_at_delays_the_rows(decimal, value):
    _, events = run(scenario(f"t (s);{HERTZ}\n1;1.250", decimal=decimal, at="250 ms"))
    assert history(events, HERTZ)[1] == (1250, value)


def test_the_file_is_found_beside_its_scenario_and_no_output_replaces_it():
    Path("folder").mkdir()
    Path("folder/steps.csv").write_text(CLEAN)
    inner = write(f"include: {TRIP}\ntimeline: [{{csv: steps.csv}}]", "folder/inner.yaml")
    assert frames(extend(inner, "")) == written()
    with pytest.raises(goosesim.InputError, match="cannot replace"):
        goosesim.load(inner).run(pcap="out.pcap", labels="folder/steps.csv")


def test_what_is_written_from_it_needs_the_file_no_more():
    source = scenario(GERMAN.replace(";", "\t"))
    goosesim.convert(source, "converted.yaml")
    proof = goosesim.load(source).verify(losses=3, counterexample="violation.yaml")
    Path("steps.csv").unlink()
    assert frames("converted.yaml") == written()
    (verdict,) = goosesim.load("violation.yaml").run().expectations
    assert not proof.passed and (verdict.passed, verdict.t_ns) == (False, 510 * MS)


def test_a_sweep_can_vary_the_file():
    Path("other.csv").write_text(f"t (s),{TRIP_REF}\n1,1\n1.5,0\n2,1\n2.2,0")
    vary = {"timeline.1.csv": ["steps.csv", "other.csv"]}
    sweep = goosesim.load(scenario(CLEAN)).sweep(runs=1, vary=vary, jobs=1)
    assert [row["response_count"] for row in sweep.table("expectations")] == [2, 3]
