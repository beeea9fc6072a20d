"""Wireshark's view of a capture."""

import shutil
import subprocess

import pytest

needs_tshark = pytest.mark.skipif(not shutil.which("tshark"), reason="tshark is not installed")


def tshark(capture, *arguments):
    command = ["tshark", "-n", "-r", str(capture), *arguments]
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout


def fields(capture, *names, where="goose", options=()):
    """One row for each frame. A field that occurs several times is joined by commas."""
    wanted = [word for name in names for word in ("-e", name)]
    lines = tshark(capture, *options, "-Y", where, "-T", "fields", *wanted).splitlines()
    return [tuple(line.split("\t")) for line in lines]


def complaints(capture):
    """The frames that are malformed, or that Wireshark warns about."""
    return tshark(capture, "-Y", "_ws.malformed || _ws.expert.severity >= warning").splitlines()
