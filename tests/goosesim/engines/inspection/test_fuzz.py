"""Damaged captures end in a result or in a clear refusal. GOOSESIM_FUZZ multiplies the rounds."""

import contextlib
import gzip
import io
import json
import os
import tracemalloc
from pathlib import Path
from random import Random

import pytest
from rich.console import Console

import goosesim
from goose import Timestamp
from goose.capture.reader import CaptureReader, Interface
from goosesim.cli.terminal.inspection_summary import show_inspection
from goosesim.engines.inspection import findings, goose_streams
from goosesim.engines.inspection.analyser import Analyser, inspect_capture
from goosesim.engines.inspection.capture_to_scenario import capture_to_document
from goosesim.engines.inspection.members import named_leaves
from goosesim.engines.inspection.rules import judge, monitors
from goosesim.errors import InputError
from goosesim.format.yaml_tree.yaml_writer import format_yaml
from goosesim.loading.systems import load_system
from tests.support import DATA, write
from tests.support.captures import START, frame, interface, packet, pcap, prp, saved, section
from tests.support.field import (
    RULES,
    SLOW_BREAKER,
    asdu,
    frames_of,
    ipv4,
    message,
    routed,
    sampled,
    spdu,
    udp,
)
from tests.support.strategies import mangle

EFFORT = int(os.environ.get("GOOSESIM_FUZZ", "1"))
EVERY_TYPE = DATA / "every_type.yaml"
FRAMES = [frame(1, 0), frame(1, 1), frame(2, 0)]
PACKETS = [packet(START + n, raw, n % 2) for n, raw in enumerate(FRAMES)]
FILES = {
    "pcap": pcap(FRAMES),
    "pcapng": b"".join([section(), interface(), interface(), *PACKETS]),
    "gzip": gzip.compress(pcap(FRAMES), mtime=0),
}


def report(inspection, shown):
    json.dumps(inspection.to_json(), allow_nan=False)
    assert all(count > 0 for count in inspection.finding_counts.values())
    if shown:
        show_inspection(Console(file=io.StringIO(), width=80), inspection)


def convert_and_load(capture):
    try:
        document, _ = capture_to_document(capture)
    except InputError as error:
        assert "no layer-2 GOOSE" in str(error)
    else:
        goosesim.load(write(format_yaml(document))).run(duration="50 ms")


@pytest.mark.parametrize("form", FILES)
def test_mangled_files(form):
    chance, read = Random(1), 0
    for round_ in range(400 * EFFORT):
        capture = saved(mangle(FILES[form], chance))
        inspection = None
        with contextlib.suppress(InputError):
            inspection = inspect_capture(capture)
        if inspection:
            read += 1
            report(inspection, shown=round_ % 20 == 0)
            if round_ % 20 == 1:
                convert_and_load(capture)
    assert 0 < read < 400 * EFFORT


def test_mangled_frames():
    goosesim.load(EVERY_TYPE).run(pcap="run.pcap")
    with Path("run.pcap").open("rb") as file:
        frames = [raw for _, _, _, raw, _ in CaptureReader(file)]
    system, _ = load_system(EVERY_TYPE, (), {})
    chance, malformed = Random(2), 0
    datasets = {name: stream.block.dataset for name, stream in system.streams.items()}

    def check_values(seen):
        """Decoding only the members that changed gives what decoding all of them does."""
        if seen.values is not None:
            leaves = named_leaves(seen.all_data, datasets.get(seen.gocb_ref))
            assert repr(seen.values) == repr({name: value for name, _, value in leaves})

    for _ in range(20 * EFFORT):
        mangled = [mangle(raw, chance) if chance.random() < 0.6 else raw for raw in frames]
        capture = saved(pcap(mangled, snap=chance.choice((65535, 65535, 100))))
        inspection = inspect_capture(capture, system, on_frame=check_values)
        malformed += inspection.malformed
        report(inspection, shown=True)
        convert_and_load(capture)
    assert malformed > 20


def test_counters_in_any_order():
    chance, numbers = Random(3), (0, 1, 1, 2, 3, 4, 9, 2**31, 2**32 - 1)
    for round_ in range(100 * EFFORT):
        frames = []
        for n in range(30):
            t, simulation = Timestamp(chance.randrange(3)), chance.random() < 0.1
            raw = frame(*chance.choices(numbers, k=2), t=t, simulation=simulation)
            time = 500 * n + chance.randint(-2000, 2000)
            frames.append((time, prp(raw, chance.choice((0xA, 0xB)))))
        capture = saved(pcap(frames))
        inspection = inspect_capture(capture)
        report(inspection, shown=False)
        assert inspection.streams[0].frames == 30
        if round_ % 10 == 0:
            convert_and_load(capture)


def test_mangled_routed_and_sampled_frames():
    split = udp(spdu(message(frame(3, 0)) * 2))
    whole = [
        routed(message(frame(1, 0)) + message(frame(1, 1)), trailer=b"\xaf\1\1\x85\4code"),
        routed(message(frame(2, 0)), version=1),
        routed(bytes(40), security=b"\0\0\0\1\4four"),
        routed(message(sampled(asdu(7)), 0x82), kind=0xA2),
        *(ipv4(split[:80], 0x2000), ipv4(split[80:], 10)),
        *(sampled(asdu(n), asdu(n + 1)) for n in (3996, 3998, 0)),
    ]
    chance, kinds = Random(4), set()
    for round_ in range(30 * EFFORT):
        mangled = [mangle(raw, chance) if chance.random() < 0.7 else raw for raw in whole * 8]
        times = (chance.choice((n, n, 1e3 * n, -n, 1e9)) if round_ % 2 else n for n in range(999))
        capture = saved(pcap(zip(times, mangled, strict=False), snap=chance.choice((999, 999, 90))))
        inspection = inspect_capture(capture)
        report(inspection, shown=round_ % 10 == 0)
        kinds |= {kind for _, kind in inspection.finding_counts}
        if round_ % 3 == 0:
            with contextlib.suppress(InputError):
                goosesim.convert(capture, "out.cfg")
    assert kinds >= {"malformed", "sv_malformed", "encrypted", "signed", "sv_missing"}


def test_mangled_captures_are_judged_and_run():
    scenario, chance, outcomes = goosesim.load(RULES), Random(5), set()
    for round_ in range(20 * EFFORT):
        frames = [
            (
                time + chance.choice((-3000, -5, 9000)) * (chance.random() < 0.03),
                mangle(raw, chance) if chance.random() < 0.2 else raw,
            )
            for time, raw in frames_of(SLOW_BREAKER)
        ]
        capture = saved(pcap(frames))
        page = "out.html" if round_ % 20 == 0 else None
        inspection = goosesim.inspect(capture, against=scenario, csv="out.csv", report=page)
        report(inspection, shown=False)
        outcomes.add(inspection.to_json()["expectations"][0]["passed"])
        assert scenario.run(capture=capture, only="BAY").counts["received"]
    assert False in outcomes


def test_memory_does_not_grow_with_the_capture(monkeypatch):
    for module, limit in (
        (judge, "MOST_WAITING"),
        (judge, "MOST_HELD"),
        (monitors, "MOST_MEASUREMENTS"),
        (goose_streams, "MOST_CHANGES"),
        (findings, "MOST_OF_A_KIND"),
    ):
        monkeypatch.setattr(module, limit, 50)
    (_, trip), (_, breaker) = frames_of(SLOW_BREAKER)[:2]
    head, tail = trip.split(b"\x85\x01\x01")
    analyser, port, used = Analyser(load_system(RULES, (), {})[0]), Interface(1), []
    analyser.take((1, START, port, breaker, 0))
    tracemalloc.start()
    for n in range(1, 1501):
        toggled = head + bytes((0x85, 1, n % 120 + 1)) + tail[:-1] + bytes([n % 2])
        lossy = sampled(asdu(3 * n % 4000))
        for raw in (toggled, lossy, ipv4(udp(bytes(8)), 0x2000 + n)):
            analyser.take((n + 1, START + n * 10**7, port, raw, 0))
        if n in (750, 1500):
            used.append(tracemalloc.get_traced_memory()[0])
    tracemalloc.stop()
    assert used[1] - used[0] < 50_000


def test_knowing_repeats_by_their_bytes_changes_nothing():
    """With a watcher, every frame is decoded."""
    chance = Random(6)
    for _ in range(40 * EFFORT):
        first = chance.choice((0, 120, 250, 65_530, 2**32 - 9))
        frames, now = [], 0
        for n in range(40):
            fields = chance.choice(
                [{}] * 12 + [{"conf_rev": 2}, {"vlan": 6}, {"reserved1": 0x8000}]
            )
            raw = frame(1 + n // 20, (first + n % 20) % 2**32, **fields)
            now += chance.choice([10] * 20 + [3000])
            frames += [(now, mangle(raw, chance) if chance.random() < 0.1 else raw)]
            frames += frames[-chance.randint(1, 3) :][:1] * (chance.random() < 0.1)
        capture = saved(pcap(frames))
        decoded = inspect_capture(capture, on_frame=lambda _: None)
        assert inspect_capture(capture).to_json() == decoded.to_json()
