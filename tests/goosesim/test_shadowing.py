"""A user's own `plant.py` beside a script."""

import subprocess
import sys

import pytest

import goosesim
from tests.support import TRIP, cli, environment, write


@pytest.mark.parametrize("name", ["plant", "bus", "goose", "logical_nodes"])
def test_a_script_is_told_which_file_to_rename(name):
    write("MODEL = 1", f"{name}.py")
    script = write("import goosesim; goosesim.load('network/lossy_trip')", "study.py")
    done = subprocess.run(
        [sys.executable, script], capture_output=True, text=True, env=environment()
    )
    assert done.stderr.endswith(
        f"{name}.py has the name of goosesim's own package `{name}`. Rename it\n"
    )


def test_the_command_works_beside_such_a_file_and_can_take_its_nodes():
    source = """
        from plant import Machine

        class Idle(Machine[None]):
            def react(self, state, event):
                return None
        """
    cli("run", TRIP, "--nodes", write(source, "plant.py"), "--set", "plant=[{name: P, type: idle}]")


def test_a_file_of_nodes_is_told_why_it_cannot_import_its_neighbour():
    write("RATING = 1", "bus.py")
    with pytest.raises(
        goosesim.InputError, match=r"nodes.py:1: .*bus.py has the name of goosesim's"
    ):
        goosesim.load(TRIP, nodes=write("from bus import RATING", "nodes.py"))
