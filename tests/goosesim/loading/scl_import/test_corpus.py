"""Other people's files, against tshark and against a capture of the real station."""

from pathlib import Path

import pytest
from lxml import etree

from goosesim.export.convert import convert
from tests.support import CORPUS, needs_corpus
from tests.support.scl import REAL_FILES, capture_of, subscriptions_of, system_of
from tests.support.tshark import complaints, fields, needs_tshark

pytestmark = needs_corpus

# Streams and subscriptions. Two blocks of openscd have no data set; five of rte fit no frame.
SIZES = {
    "abb_pcm600_q07.cid": (1, 0),
    "compas_sct_netconf.scd": (3, 3),
    "libiec_goose.cid": (2, 0),
    "openscd_msgbinding.scd": (3, 4),
    "robidev_substation.scd": (2, 2),
    "rte_157cb.scd": (152, 0),
    "siemens_abb_demo.scd": (12, 5),
}


@needs_tshark
@pytest.mark.parametrize("name", SIZES)
def test_every_block_is_published_or_named(name):
    path = REAL_FILES / name
    system = system_of(path)
    assert (len(system.streams), len(system.subscriptions)) == SIZES[name]
    left_out = [f for f in system.findings if f.message.split(":")[0].endswith(" is left out")]
    blocks = etree.parse(path).findall(".//{*}LN0/{*}GSEControl")
    assert len(system.streams) + len(left_out) == len(blocks)
    capture_of(path, "50 ms")
    assert not complaints("frames.pcap")
    assert {ref for (ref,) in fields("frames.pcap", "goose.gocbRef")} == set(system.streams)


@pytest.mark.parametrize("name", SIZES)
def test_scl_to_yaml_to_scl_keeps_every_frame(name):
    path = REAL_FILES / name
    Path("a.yaml").write_bytes(convert(str(path), "a.yaml", (), {}).content)
    Path("b.scd").write_bytes(convert("a.yaml", "b.scd", (), {}).content)
    assert capture_of(path, "12 s") == capture_of("b.scd", "12 s")
    if SIZES[name][1]:
        assert subscriptions_of("b.scd") == subscriptions_of(path)


@needs_tshark
def test_the_simulated_station_agrees_with_its_recording():
    names = [f"goose.{n}" for n in ("gocbRef", "datSet", "appid", "confRev", "goID", "Data")]
    recorded = set(fields(CORPUS / "captures" / "libiec_sll.pcapng", *names))
    capture_of(REAL_FILES / "robidev_substation.scd")
    assert len(recorded) == 2
    assert set(fields("frames.pcap", *names)) == recorded
