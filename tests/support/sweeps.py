"""Scenarios, nodes and process handling that the tests of sweeps share."""

import json
import os
import signal
import subprocess
import time
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil

from tests.support import COMMAND, TRIP, environment, extend, write

NODES = """
    import os
    import time
    from pathlib import Path

    from plant import Machine, Port, Span, Start, Step, Timeout
    from timing.limits import LONGEST

    LOG = Path({log!r})
    HOLD = LOG.with_name("hold")


    def note(what):
        with LOG.open("a") as log:
            log.write(f"{{what}} {{os.getpid()}}\\n")


    def wait_if_held():
        if HOLD.exists() and LOG.read_text().count("run") > 20:
            note("held")
            while HOLD.exists():
                time.sleep(0.01)


    note("load")


    class Laggard(Machine):
        outputs = {{"Op.general": Port("BOOLEAN")}}
        trouble: str = ""

        def react(self, state, event):
            match event:
                case Start():
                    note("run")
                    wait_if_held()
                    return Step(None, start={{"done": Span(1, LONGEST), "late": 9_000_000}})
                case Timeout("done"):
                    return Step(None, {{"Op.general": True}}, cancel=["late"])
                case Timeout("late") if self.trouble == "raise":
                    raise ValueError("too late")
                case Timeout("late") if self.trouble == "die":
                    os._exit(9)
"""


def lossy_trip(probability=0.3):
    return extend(TRIP, f"faults: [{{kind: loss, probability: {probability}}}]")


def laggard(longest_ms=10):
    """Arguments for a user's node that acts at a random time, and logs each load and run.

    Its file imports a neighbour. With `trouble`, it misbehaves if it has not acted by 9 ms.
    """
    Path("timing").mkdir(exist_ok=True)
    write(f"LONGEST = {longest_ms} * 10**6", "timing/limits.py")
    write(NODES.format(log=str(Path("log").resolve())), "nodes.py")
    write(
        """
        params: {trouble: none}
        duration: 50 ms
        ieds:
          - name: A
            ldevices:
              - inst: LD0
                nodes: [{name: PTOC1, type: laggard, settings: {trouble: $(trouble)}}]
                datasets: [{name: ds, members: [PTOC1.Op.general]}]
                gse_controls: [{name: gcb, dataset: ds}]
          - {name: B, subscribes: [ALD0/LLN0$GO$gcb]}
        expect: [{name: prompt, when: "true", then: ALD0/PTOC1.Op.general, within: 8 ms}]
        """,
        "laggard.yaml",
    )
    return ["laggard.yaml", "--nodes", "nodes.py"]


def logged(what, log="log"):
    """The process of each `load`, `run` or `held` so far."""
    lines = Path(log).read_text().split("\n")[:-1] if Path(log).exists() else []
    return [int(line.split()[1]) for line in lines if line.startswith(what)]


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.01)


def is_gone(pid):
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@contextmanager
def losing_a_worker(*arguments):
    """A started sweep of `laggard`. Its workers stand still midway, until one has been killed."""
    Path("hold").touch()
    with started(*arguments) as sweep:
        wait_until(lambda: logged("held"))
        victim = logged("held")[0]
        os.kill(victim, signal.SIGKILL)
        wait_until(lambda: is_gone(victim))
        Path("hold").unlink()
        yield sweep


def with_prelude(code):
    return [COMMAND[0], "-c", f"{code}\nfrom goosesim.cli import main\nmain()"]


@contextmanager
def started(*arguments, command=COMMAND):
    """A sweep in a process group of its own, as a shell would start it."""
    with subprocess.Popen(
        [*command, "sweep", *map(str, arguments), "--json", "out.json"],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        env=environment(),
        start_new_session=True,
    ) as process:
        try:
            yield process
        finally:
            if process.returncode is None:
                with suppress(ProcessLookupError):
                    os.killpg(process.pid, signal.SIGKILL)


def finished(process, status):
    """Its output, its errors and its JSON."""
    output, errors = process.communicate(timeout=120)
    assert process.returncode == status, (output, errors)
    assert "Traceback" not in errors, errors
    path = Path("out.json")
    return output, errors, json.loads(path.read_text()) if path.exists() else None
