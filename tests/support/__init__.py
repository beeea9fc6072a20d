"""What tests share. Every test runs in a scratch folder of its own."""

import json
import os
import subprocess
import sys
import textwrap
from pathlib import Path

import pytest

import goosesim

ROOT = Path(__file__).resolve().parents[2]
DATA = ROOT / "tests" / "data"
TRIP = DATA / "trip.yaml"
TRIP_STREAM = "PROTLD0/LLN0$GO$gcbTrip"
MS = 10**6

# Other people's SCL files and captures, which are not ours to ship.
CORPUS = Path(os.environ.get("GOOSESIM_CORPUS", ROOT.parent / "shared" / "corpus"))
needs_corpus = pytest.mark.skipif(not CORPUS.is_dir(), reason="set GOOSESIM_CORPUS to real files")

needs_unix = pytest.mark.skipif(os.name != "posix", reason="needs signals, named pipes or bash")

COMMAND = [sys.executable, "-m", "goosesim"]


def environment(**extra):
    # As users have it: output is buffered, and byte code is kept.
    usual = {"PYTHONUNBUFFERED": "", "PYTHONDONTWRITEBYTECODE": ""}
    return {**os.environ, **usual, "PYTHONPATH": str(ROOT), **extra}


def cli(*arguments, status=0, text=True, **env):
    """Runs the command in a process of its own, and checks its exit status."""
    done = subprocess.run(
        [*COMMAND, *map(str, arguments)],
        capture_output=True,
        text=text,
        env=environment(**env),
        timeout=300,
    )
    assert done.returncode == status, (done.stdout, done.stderr)
    assert "Traceback" not in str(done.stderr), done.stderr
    return done


def cli_json(*arguments, status=0):
    return json.loads(cli(*arguments, "--json", "-", status=status).stdout)


def write(source, name="scenario.yaml"):
    path = Path(name)
    path.write_text(textwrap.dedent(source).lstrip("\n"), encoding="utf-8")
    return path


def extend(base, extra):
    """A scenario that includes `base` and adds `extra`."""
    return write(f"include: {base}\n{textwrap.dedent(extra)}")


def run(source, *, nodes=(), set=None, **options):
    """Simulates in this process. Returns the result and the events."""
    events = []
    scenario = goosesim.load(source, nodes=nodes, set=set)
    return scenario.run(on_event=events.append, **options), events


def of_kind(events, kind, **fields):
    return [e for e in events if e["kind"] == kind and fields.items() <= e.items()]


def history(events, ref):
    """An attribute's values, with their times in milliseconds."""
    return [(e["t_ns"] / MS, e["value"]) for e in of_kind(events, "value", ref=ref)]
