"""Files as people save them work; bad ones get their line and their cause."""

import codecs
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import goosesim
from goosesim import InputError
from tests.support import TRIP, cli, run, write

CLEAN = TRIP.read_text().replace("Trip signal", "Auslösung – Süd")


@pytest.mark.parametrize(
    "saved",
    [
        codecs.BOM_UTF8 + CLEAN.encode(),
        CLEAN.encode("utf-16"),
        codecs.BOM_UTF16_BE + CLEAN.encode("utf-16-be"),
        CLEAN.encode("utf-16-le"),
        CLEAN.encode("utf-32"),
        CLEAN.encode("cp1252"),
        CLEAN.replace("\n", "\r\n").encode(),
        CLEAN.replace("\n", "\r\n").encode("utf-16"),
        CLEAN.replace("\n", "\r").encode(),
        CLEAN.replace("\n  ", "\n\xa0\xa0").encode(),
        CLEAN.replace("duration: ", "duration:\xa0").replace("- name", "-\xa0name").encode(),
        f"```yaml\n{CLEAN}```\n".encode(),
        f"---\n{CLEAN}...\n\x1a".encode(),
        CLEAN.replace("true", "TRUE").replace("2.5 s", "2500ms").encode(),
    ],
    ids=lambda saved: saved[:6].hex() + str(len(saved)),
)
def test_a_file_as_people_save_it_runs_like_a_clean_one(saved):
    Path("saved.yaml").write_bytes(saved)
    result, events = run("saved.yaml", pcap="saved.pcap")
    assert (result.name, events) == ("Auslösung – Süd", run(TRIP, pcap="clean.pcap")[1])
    assert Path("saved.pcap").read_bytes() == Path("clean.pcap").read_bytes()


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("duration: 5 s", "duraton: 5 s", "unknown key 'duraton'. Did you mean 'duration'?"),
        ("dataset: dsTrip", "datset: dsTrip", "unknown key 'datset'. Did you mean 'dataset'?"),
        ("duration: 5 s", "duration: 5", "'5' needs a unit"),
        ("duration: 5 s", "duration: 1,5 s", "Use a decimal point, as in 1.5 s"),
        ("at: 2.5 s", "at: 2,5 s", "2.5 s"),
        (
            "vlan: 10}",
            "vlan: 10, min_time: 1,5 ms}",
            "the comma in 1,5 ms ends the value. Write 1.5",
        ),
        ("vlan: 10}", "vlan: 10, go_id: Trip, bay 1}", "put text that has a comma in quotes"),
        ("duration: 5 s", "duration: 5 secs", "unknown unit 'secs'"),
        ("duration: 5 s", "duration: -5 s", "out of range"),
        ("version: 1", "version: 2", "reads format version 1, not 2"),
        ("start: 2026-01-01T00:00:00Z", "start: 1 January", "not a time such as"),
        ("start: 2026-01-01T00:00:00Z", "name: again", "the key 'name' is given twice: see line 7"),
        ("vlan: 10}", "vlan: 4096}", "4096 is out of range: it must be at most 4095"),
        ("appid: 8001", "appid: 18001", "use 0000 to FFFF"),
        ("mac: 01-0C-CD-01-00-01", "mac: 01-0C-CD", "not a MAC address"),
        ("vlan: 10}", "vlan: 10, min_time: 0}", "cannot take no time"),
        ("vlan: 10}", "vlan: 10, min_time: 2 s}", "min_time is longer than max_time"),
        ("dataset: dsTrip", "dataset: dsTrap", "unknown data set 'dsTrap'. Did you mean 'dsTrip'?"),
        ("Tr.q: Quality", "Tr.q: Qualty", "unknown type 'Qualty'. Did you mean 'Quality'?"),
        ("Tr.q: Quality", "Tr: Quality", "cannot also hold"),
        ("type: FLOAT32, value: 50.0", "type: INT8, value: 128", "from -128 to 127"),
        ("value: 50.0", "value: 1e39", "out of range"),
        ("[PTRC1.Tr.general,", "[PTRC1.Tr.genral,", "Did you mean 'PTRC1.Tr.general'?"),
        ("[PTRC1.Tr.general,", "[BAYLD0/GGIO1.Ind1.stVal,", "is not in PROT"),
        ("type: follower", "type: folower", "Did you mean 'follower'?"),
        (
            "{in: PROTLD0/PTRC1.Tr.general}",
            "{in: PROTLD0/PTRC.Tr.general}",
            "Did you mean 'PROTLD0/PTRC1",
        ),
        ("{in: PROTLD0", "{inn: PROTLD0", "unknown input 'inn'. Did you mean 'in'?"),
        ("  - name: BAY", "  - name: PROT", "the IED 'PROT' is defined twice"),
        ("  - name: BAY", "  - name: B/Y", "not a valid name"),
        ("  - name: BAY", "\t- name: BAY", "indented with a tab"),
        ("general: true", "general: maybe", "use true or false"),
        (
            "set: {PROTLD0/PTRC1.Tr.general",
            "set: {BAYLD0/GGIO1.Ind1.stVal",
            "is an output of BAYLD0/GGIO1",
        ),
        ("  - at: 2.5 s", "  - every: 0 s\n    at: 1 s", "cannot take no time"),
        ("  - at: 2.5 s", "  - restart: BAY\n    at: 1 s", "exactly one of"),
        ("name: Trip signal", "name: !!python/object/apply:os.system [id]", "has no meaning here"),
        ("name: Trip signal", "name: *nothing", "has no finished anchor"),
        ("name: Trip signal", "faults: [{kind: los}]", "unknown kind 'los'. Did you mean 'loss'?"),
        ("name: Trip signal", "faults: [{kind: drop, cuont: 1}]", "Did you mean 'count'?"),
        ("name: Trip signal", "faults: [{kind: loss, probability: 1.5}]", "at most 1"),
        ("name: Trip signal", "faults: [{kind: drop, ied: BAI}]", "Did you mean 'BAY'?"),
        ("name: Trip signal", "include: scenario.yaml", "includes itself"),
        (
            "name: Trip signal",
            "include: aeromovel/power_trian",
            "Did you mean 'aeromovel/power_train'?",
        ),
    ],
)
def test_an_error_gives_its_line_and_its_cause(old, new, cause):
    source = TRIP.read_text()
    line = source[: source.index(old)].count("\n") + 1
    with pytest.raises(InputError) as raised:
        goosesim.load(write(source.replace(old, new, 1)))
    assert str(raised.value).startswith(f"scenario.yaml:{line}: ")
    assert cause in str(raised.value)


def test_an_input_must_be_published_and_of_the_right_type():
    unpublished = TRIP.read_text().replace("[PTRC1.Tr.general, ", "[")
    with pytest.raises(InputError, match=r"yaml:39: .* is in no stream"):
        goosesim.load(write(unpublished))
    mistyped = TRIP.read_text().replace("follower", "logic").replace("general}", "q}")
    with pytest.raises(
        InputError, match=r"yaml:39: the input 'in' takes BOOLEAN, but .* is Quality"
    ):
        goosesim.load(write(mistyped))


def test_a_data_set_is_refused_by_the_size_that_it_could_reach():
    def strings(count):
        return write(f"""
            ieds:
              - name: A
                ldevices:
                  - inst: L
                    nodes: [{{name: N, data: {{s: {{type: VisString255, count: {count}}}}}}}]
                    datasets: [{{name: ds, members: [N.s]}}]
                    gse_controls: [{{name: gcb, dataset: ds}}]
        """)

    assert goosesim.load(strings(5)).run().frames
    for count in (6, 1000):
        with pytest.raises(InputError, match="yaml:6: the data set 'ds' is too large"):
            goosesim.load(strings(count))


OSCILLATOR = """
    network: {vlans: [{id: 0, delay: 0 ms}]}
    ieds:
      - name: A
        ldevices:
          - inst: L
            nodes:
              - {name: GO, data: {on: BOOLEAN}}
              - {name: N, type: logic, settings: {gate: xor}, inputs: {a: GO.on, b: %s}}
            datasets: [{name: ds, members: [N.Ind1.stVal]}]
            gse_controls: [{name: gcb, dataset: ds}]
      - name: B
        ldevices:
          - inst: L
            nodes: [{name: N, type: follower, inputs: {in: AL/N.Ind1.stVal}}]
            datasets: [{name: ds, members: [N.Ind1.stVal]}]
            gse_controls: [{name: gcb, dataset: ds}]
    timeline: [{at: 1 s, set: {AL/GO.on: true}}]
"""
RING = """
    plant:
      - {name: A, type: follower, inputs: {in: plant/B.Ind1.stVal}}
      - {name: B, type: follower, inputs: {in: plant/A.Ind1.stVal}}
"""


@pytest.mark.parametrize(
    "source", [OSCILLATOR % "N.Ind1.stVal", OSCILLATOR % "BL/N.Ind1.stVal", RING], ids=range(3)
)
def test_a_loop_that_takes_no_time_is_refused_and_outputs_are_kept(source):
    kept = write("earlier", "out.pcap")
    error = cli("run", write(source), "--pcap", kept, "--json", "new.json", status=2).stderr
    assert "a loop that takes no time" in error
    assert error.startswith("error: scenario.yaml:")
    assert kept.read_text() == "earlier"
    assert sorted(path.name for path in Path().iterdir()) == ["out.pcap", "scenario.yaml"]


def laughs():
    lines = [f"a{n + 1}: &a{n + 1} [{', '.join([f'*a{n}'] * 9)}]" for n in range(12)]
    return "\n".join(["a0: &a0 [x]", *lines])


def tower():
    return "\n".join(["a0: &a0 x", *(f"a{n + 1}: &a{n + 1} [*a{n}]" for n in range(300))])


@pytest.mark.parametrize(
    ("make", "limit"),
    [
        (laughs, "limit of 200,000 nodes"),
        (tower, "limit of 50 levels"),
        (lambda: "ieds: " + "[" * 100_000, "limit of 50 levels"),
        (lambda: "#" * (17 << 20), "limit of 16 MiB"),
        (lambda: "ieds: [{for_each: {n: 1..999999999}, name: A}]", "limit of 1,000,000 nodes"),
        (lambda: "ieds: [{for_each: {a: 1..2000, b: 1..2000}, if: false}]", "limit of 1,000,000"),
        (
            lambda: (
                "params:\n  p0: xx\n" + "".join(f"  p{n + 1}: $(p{n})$(p{n})\n" for n in range(60))
            ),
            "limit of 100,000 characters",
        ),
        (lambda: f"a: &a {'x' * 10**6}\nieds: [{'*a,' * 30}]", "limit of 200,000 nodes"),
        (lambda: f"params: {{p: {'x' * 99_000}}}\nname: {'$(p)' * 10**5}", "limit of 100,000 char"),
    ],
    ids=range(9),
)
def test_limits(make, limit):
    with pytest.raises(InputError, match=limit):
        goosesim.load(write(make()))


@pytest.mark.parametrize(
    "content", [b"", b"# only a comment\n", b"- a list\n", b"text", b"\0\1\2\3"]
)
def test_what_is_no_scenario_is_refused(content):
    Path("a.yaml").write_bytes(content)
    with pytest.raises(InputError, match=r"^a\.yaml"):
        goosesim.load("a.yaml")


WORDS = ["", "[]", "{}", "~", "-1", "1e999", "nan", "[[a]]", "{a: {b: c}}", "$(", "é", "0", "'\\'"]


@given(st.data())
def test_a_mangled_scenario_runs_or_raises_only_our_error(data):
    base = data.draw(
        st.sampled_from([TRIP, TRIP.parents[2] / "configs/substation/breaker_failure.yaml"])
    )
    words = base.read_text().split(" ")
    places = [index for index, word in enumerate(words) if word.strip()]
    for index in data.draw(st.lists(st.sampled_from(places), min_size=1, max_size=2)):
        ending = words[index][len(words[index].rstrip(",}]:\n")) :]
        words[index] = data.draw(st.sampled_from(WORDS)) + ending
    try:
        result = goosesim.load(write(" ".join(words))).run(duration="3 s")
    except InputError as error:
        assert error.place.line
    else:
        assert result.duration_ns == 3 * 10**9


def test_a_ring_through_a_switch_takes_time_whatever_the_vlans_say():
    ring = OSCILLATOR.replace(
        "logic, settings: {gate: xor}, inputs: {a: GO.on, b:", "follower, inputs: {in:"
    )
    path = write(ring % "BL/N.Ind1.stVal")
    with pytest.raises(InputError, match="a loop that takes no time"):
        goosesim.load(path)
    assert goosesim.load(path, set={"network.switches": "[{name: S, ieds: [A, B]}]"}).run().frames
