"""A command at a pseudo-terminal, whose output is always read, as a real one's is."""

import os
import re
import subprocess
import threading
import time
from contextlib import suppress

import pytest

from tests.support import environment

termios = pytest.importorskip("termios", reason="needs a Unix terminal")

_CONTROL = re.compile(rb"\x1b\[[0-9;?<>=$]*[A-Za-z]")
_KEPT = 1 << 20  # bytes


class Terminal:
    """With an `end` of a veth pair, the command runs in that namespace."""

    def __init__(self, *command, end=None, size=(80, 24)):
        self._ours, self._theirs = os.openpty()
        termios.tcsetwinsize(self._ours, size[::-1])
        self._modes = termios.tcgetattr(self._theirs)
        self.output = bytearray()  # since the last key
        self._news = threading.Condition()
        env = {"TERM": "xterm-256color", "COLUMNS": "", "LINES": "", "PYTHONUTF8": "1"}
        ends = dict.fromkeys(("stdin", "stdout", "stderr"), self._theirs)
        if end:
            self.process = end.start(*command, env=env, **ends)
        else:
            self.process = subprocess.Popen(list(map(str, command)), env=environment(**env), **ends)
        threading.Thread(target=self._read, daemon=True).start()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.process.kill()
        self.process.wait()
        os.close(self._theirs)

    @property
    def text(self):
        return _CONTROL.sub(b"", bytes(self.output)).decode(errors="replace")

    @property
    def is_restored(self):
        """Its modes are as before, the first screen is back, and the cursor shows."""
        ending = bytes(self.output).rpartition(b"\x1b[?1049l")
        shows_cursor = self.output.rfind(b"\x1b[?25h") > self.output.rfind(b"\x1b[?25l")
        return termios.tcgetattr(self._theirs) == self._modes and bool(ending[1]) and shows_cursor

    def send(self, keys, until=None):
        """Returns the seconds until that text is drawn."""
        with self._news:
            self.output.clear()
        began = time.perf_counter()
        os.write(self._ours, keys.encode())
        if until:
            self.wait_for(until)
        return time.perf_counter() - began

    def wait_for(self, text):
        deadline = time.monotonic() + 120
        with self._news:
            while text not in self.text:
                is_over = self.process.poll() is not None or time.monotonic() > deadline
                assert self._news.wait(1) or not is_over, (text, self.text[-3000:])
                assert time.monotonic() < deadline + 1, (text, self.text[-3000:])

    def _read(self):
        with suppress(OSError):  # which is how a pseudo-terminal ends
            while chunk := os.read(self._ours, 1 << 16):
                with self._news:
                    self.output += chunk
                    del self.output[:-_KEPT]
                    self._news.notify_all()
        os.close(self._ours)
