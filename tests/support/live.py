"""Processes and sockets at the ends of a veth pair."""

import json
import signal
import socket
import subprocess
import sys
import uuid
from dataclasses import replace
from pathlib import Path

from goose.message import Encoder, Message, State
from goosesim.loading.systems import load_system
from tests.support import COMMAND, ROOT, TRIP, TRIP_STREAM, of_kind
from tests.support.libiec61850 import LIBRARY
from tests.support.namespaces import wait_for

LONG = ("--duration", "10min")  # and stopped as soon as the test has seen enough


def json_lines(path):
    """Those that are whole by now."""
    return [json.loads(line) for line in Path(path).read_text().split("\n")[:-1] if line]


class Live:
    """`goosesim run --interface` at one end, with its events, its JSON and what it says."""

    def __init__(self, end, file, *options, command=COMMAND, interface=None):
        name = uuid.uuid4().hex
        self._events, self._json, self._said = (Path(name + x) for x in (".jsonl", ".json", ".txt"))
        interface = end.interface if interface is None else interface
        words = ["run", file, "--interface", interface, "--events", "-", "--json", self._json]
        with self._events.open("wb") as events, self._said.open("wb") as said:
            self.process = end.start(*command, *words, *options, stdout=events, stderr=said)

    @property
    def said(self):
        return self._said.read_text()

    @property
    def events(self):
        return json_lines(self._events)

    def wait_until(self, condition):
        def met():
            ended = self.process.poll() is not None
            found = condition()
            assert found or not ended, self.said
            return found

        return wait_for(met, lambda: self.said)

    def wait_for(self, kind, **fields):
        return self.wait_until(lambda: of_kind(self.events, kind, **fields))[0]

    def wait_to_say(self, words):
        self.wait_until(lambda: words in self.said)

    def started(self):
        self.wait_until(lambda: self.events)
        return self

    def finish(self, status=0):
        """Returns the JSON, if there is any."""
        ending = self.process.wait(120)
        assert ending == status and "Traceback" not in self.said, (ending, self.said)
        return json.loads(self._json.read_text()) if self._json.exists() else None

    def stop(self, status=130):
        self.process.send_signal(signal.SIGINT)
        return self.finish(status)


def raw_socket(end, protocol=0):
    def make():
        made = socket.socket(socket.AF_PACKET, socket.SOCK_RAW, 0)
        made.bind((end.interface, protocol))
        made.settimeout(120)
        return made

    return end.open(make)


def frames_of(file=TRIP, stream=TRIP_STREAM):
    """A function that makes frames of a stream. Keywords change its control block."""
    block = load_system(file, (), {})[0].streams[stream].block

    def make(values, st_num=1, sq_num=0, life=600_000, t_ns=0, **changes):
        state = State(Encoder(replace(block, **changes)), st_num, tuple(values), 0, t_ns)
        return Message(state, sq_num, life, 0).encode()

    return make


class Sniffer:
    """Wireshark's own capture of an end. Marker frames show when it has caught up."""

    def __init__(self, end, path="wire.pcap"):
        self.path, self._socket = Path(path), raw_socket(end)
        with self.path.open("wb") as file:
            command = ["dumpcap", "-q", "-P", "-i", end.interface, "-w", "-"]
            self._process = end.start(*command, stdout=file, stderr=subprocess.DEVNULL)
        self._catch_up()

    def stop(self):
        self._catch_up()
        self._process.terminate()
        self._process.wait(120)
        return self.path

    def _catch_up(self):
        marker = b"\x02" * 12 + b"\x88\xb5" + uuid.uuid4().bytes * 3
        wait_for(lambda: self._socket.send(marker) and marker in self.path.read_bytes(), "dumpcap")


def libiec61850(end, *words, output="libiec61850.jsonl"):
    """Starts it in one of the roles of libiec61850_peer.py, and waits until it is ready."""
    command = [sys.executable, "-P", ROOT / "tests/support/libiec61850_peer.py", LIBRARY]
    with Path(output).open("wb") as file:
        process = end.start(*command, end.interface, *words, stdin=subprocess.PIPE, stdout=file)
    wait_for(lambda: Path(output).read_bytes() or process.poll() is not None, "libiec61850")
    assert process.poll() is None
    return process
