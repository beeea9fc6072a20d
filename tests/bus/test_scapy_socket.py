"""The socket that Windows uses, on Linux's libpcap, in a process and a namespace of its own."""

import json
import subprocess
import sys
import textwrap
from ctypes.util import find_library

import pytest

from tests.support.live import raw_socket

pytestmark = pytest.mark.skipif(not find_library("pcap"), reason="needs libpcap")

FRAME = bytes.fromhex("010ccd010001 020000000001 8100 800a 88b8") + bytes(50)
OPENING = f"""
import ctypes, json, sys
from scapy.config import conf
conf.use_pcap = True
from bus.scapy_socket import open_through_scapy
wire, frame = open_through_scapy("near0"), {FRAME!r}
"""


def start(near, script):
    source = OPENING + textwrap.dedent(script)
    return near.start(sys.executable, "-c", source, stdin=subprocess.PIPE, stdout=subprocess.PIPE)


def test_a_frame_that_did_not_leave_gives_its_cause(near, far):
    peer = raw_socket(far, protocol=3)
    script = """
        import subprocess
        causes = [wire.send(frame), wire.send(frame + bytes(3000))]
        subprocess.run(["ip", "link", "set", "near0", "down"], check=True)
        print(json.dumps([*causes, wire.send(frame)]))
        """
    sent, too_long, down = json.loads(start(near, script).stdout.read())
    assert sent is None and peer.recv(2000).endswith(FRAME[16:])
    assert "too long" in too_long and "down" in down


def test_it_never_blocks_and_takes_frames_with_their_tags(near, far):
    script = """
        from scapy.libs import winpcapy
        blocks = not winpcapy.pcap_getnonblock(wire._handle, ctypes.create_string_buffer(256))
        print(json.dumps([blocks, wire.receive()]), flush=True)
        while not (received := wire.receive()):
            wire.wait(0.01)
        print(json.dumps([received[0].hex(), wire.overflows()]))
        """
    process = start(near, script)
    assert json.loads(process.stdout.readline()) == [False, None]
    raw_socket(far).send(FRAME)
    assert json.loads(process.stdout.readline()) == [FRAME.hex(), 0]
