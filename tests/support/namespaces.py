"""Two network namespaces of our own, joined by a veth pair. Frames go nowhere else."""

import ctypes
import os
import subprocess
import time
import uuid
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from pathlib import Path

from tests.support import environment

_NEW_NET = 0x40000000


class NoNamespacesError(Exception):
    pass


def wait_for(condition, what, seconds=120):
    """Returns the condition's first true value. `what` may be a function."""
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < deadline, f"waited in vain: {what() if callable(what) else what}"
        time.sleep(0.05)
    return found


class End:
    """One namespace, with its end of the pair."""

    def __init__(self, cleanup, interface):
        self.interface = interface
        self.name = f"goosesim-{uuid.uuid4().hex[:12]}"
        self._cleanup = cleanup
        try:
            subprocess.run(["ip", "netns", "add", self.name], check=True, capture_output=True)
        except (OSError, subprocess.CalledProcessError) as error:
            raise NoNamespacesError("network namespaces need root and iproute2") from error
        cleanup.callback(subprocess.run, ["ip", "netns", "delete", self.name], check=True)

    def ip(self, words):
        command = ["ip", "-n", self.name, *words.split()]
        return subprocess.run(command, check=True, capture_output=True, text=True).stdout

    def start(self, *command, env=None, **options):
        """A process in the namespace, which does not outlive it."""
        command = ["ip", "netns", "exec", self.name, *map(str, command)]
        process = subprocess.Popen(command, env=environment(**env or {}), **options)
        self._cleanup.enter_context(process)
        self._cleanup.callback(process.kill)
        return process

    def open(self, make):
        """Makes a socket in the namespace, for use from outside."""
        made = self.call(make)
        self._cleanup.callback(made.close)
        return made

    def call(self, function, *arguments, **options):
        """Calls it in the namespace, and returns what it does."""

        def inside():
            with Path("/run/netns", self.name).open() as handle:
                if ctypes.CDLL(None, use_errno=True).setns(handle.fileno(), _NEW_NET):
                    raise OSError(os.strerror(ctypes.get_errno()))
            return function(*arguments, **options)

        with ThreadPoolExecutor(1) as thread:  # only that thread moves
            return thread.submit(inside).result()


@contextmanager
def veth_pair():
    """Raises NoNamespacesError."""
    with ExitStack() as cleanup:
        near, far = End(cleanup, "near0"), End(cleanup, "far0")
        near.ip(f"link add near0 type veth peer name far0 netns {far.name}")
        for end in (near, far):
            end.ip(f"link set {end.interface} addrgenmode none up")
        for end in (near, far):
            wait_for(lambda end=end: "state UP" in end.ip(f"link show {end.interface}"), "a link")
        yield near, far
