import json
import textwrap
from pathlib import Path

import pytest

import goosesim
from goosesim import InputError
from goosesim.errors import Place
from goosesim.model.catalogue import Catalogue, built_in
from tests.support import ROOT, TRIP, cli, write

LAMP = """\
from plant import Machine, Port, Step


class SignalLamp(Machine):
    outputs = {"lit": Port("BOOLEAN")}

    def react(self, state, event):
        return Step(None, {"lit": True})
"""
HERE = Place("scenario.yaml")


def scenario(node_type="signal_lamp"):
    return write(f"""
        plant: [{{name: lamp, type: {node_type}}}]
        expect: [{{name: lit, always: plant/lamp.lit}}]
    """)


def installed(entry, source=LAMP):
    """The environment in which a package with this entry point is installed."""
    info = Path("site/lamps-1.0.dist-info")
    info.mkdir(parents=True)
    (info / "METADATA").write_text("Metadata-Version: 2.1\nName: lamps\nVersion: 1.0\n")
    (info / "entry_points.txt").write_text(f"[goosesim.nodes]\n{entry}\n")
    write(source, "site/lamps.py")
    return {"PYTHONPATH": f"{ROOT}:{Path('site').resolve()}"}


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig"])
@pytest.mark.parametrize("newline", ["\n", "\r\n"])
def test_a_file_gives_its_machines(encoding, newline):
    Path("my nodes.v2.py").write_text(LAMP, encoding=encoding, newline=newline)
    assert goosesim.load(scenario(), nodes="my nodes.v2.py").run().values["plant/lamp.lit"]


def test_a_file_in_utf_16_is_explained():
    Path("nodes.py").write_text(LAMP, encoding="utf-16")
    with pytest.raises(InputError, match="Save it as UTF-8"):
        Catalogue(["nodes.py"])


def test_a_users_machine_comes_before_ours():
    path = write(LAMP.replace("SignalLamp", "Follower"), "nodes.py")
    assert Catalogue().find("follower", HERE) is built_in()["follower"]
    assert "lit" in Catalogue([path]).find("follower", HERE).outputs


def test_files_of_one_name_keep_their_own_types():
    for name in ("Red", "Green"):
        Path(name).mkdir()
        source = f"""
            from plant import Machine
            class {name}(Machine):
                level: "Level{name}" = 1
            Level{name} = int
        """
        write(textwrap.dedent(source), f"{name}/nodes.py")
    catalogue = Catalogue(["Red/nodes.py", "Green/nodes.py"])
    assert [catalogue.find(name, HERE)(level="2").level for name in ("red", "green")] == [2, 2]


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ("x = 1\ndef broken(:\n", "nodes.py:2: SyntaxError"),
        ("def f():\n    return 1 / 0\nf()\n", "nodes.py:2: ZeroDivisionError: division by zero"),
        ("import no_such_module\n", "nodes.py:1: ModuleNotFoundError"),
        ("import sys\nsys.exit(0)\n", "nodes.py:2: SystemExit"),
        ("import broken_neighbour\n", "broken_neighbour.py:3: SyntaxError"),
        ("from plant import Machine\n", "nodes.py: it defines no subclass of plant.Machine"),
        (LAMP.replace("SignalLamp", "_Base"), "nodes.py: it defines no subclass"),
        (LAMP.replace("SignalLamp", "SignalLamps"), "Did you mean 'signal_lamps'?"),
    ],
)
def test_a_bad_file_is_explained(source, message):
    write("a = 1\nb = 2\nc = = 3\n", "broken_neighbour.py")
    with pytest.raises(InputError) as refusal:
        goosesim.load(scenario(), nodes=write(source, "nodes.py"))
    assert message in str(refusal.value)


@pytest.mark.parametrize(
    ("source", "message"), [("absent.py", "absent.py: cannot be read"), (int, "not a file or")]
)
def test_what_is_no_file_and_no_machine_is_refused(source, message):
    with pytest.raises(InputError, match=message):
        goosesim.load(scenario(), nodes=source)


@pytest.mark.parametrize(
    ("entry", "node_type"), [("all = lamps", "signal_lamp"), ("bulb = lamps:SignalLamp", "bulb")]
)
def test_an_entry_point_gives_a_module_or_one_machine(entry, node_type):
    done = cli("sweep", scenario(node_type), "--runs=2", "--json=-", **installed(entry))
    assert json.loads(done.stdout)["points"][0]["expectations"][0]["passed"] == 2


@pytest.mark.parametrize(
    ("entry", "message"),
    [("all = lamps:Missing", "fail to load"), ("all = lamps:Step", "not a module or a subclass")],
)
def test_a_bad_entry_point_is_explained(entry, message):
    assert message in cli("run", scenario(), status=2, **installed(entry)).stderr


def test_every_built_in_machine_is_found_by_its_name():
    assert {name: Catalogue().find(name, HERE) for name in built_in()} == built_in()


def test_a_run_imports_only_the_machines_that_it_names():
    imported = cli("run", TRIP, PYTHONVERBOSE="1").stderr
    assert "import 'logical_nodes.substation.logic'" in imported
    assert "import 'logical_nodes.aeromovel" not in imported


@pytest.mark.parametrize(
    ("reaction", "message"),
    [
        ("raise SystemExit(0)", "SystemExit"),
        ("return Step(None, cancel='travel')", "cancel takes a list of names"),
        ("return Choice([])", "a Choice needs at least one step"),
    ],
)
def test_a_machine_that_breaks_the_contract_is_explained(reaction, message):
    source = LAMP.replace('return Step(None, {"lit": True})', reaction)
    nodes = write(source.replace("import ", "import Choice, "), "nodes.py")
    with pytest.raises(InputError, match=f"plant/lamp failed on Start.*{message}"):
        goosesim.load(scenario(), nodes=nodes).run()
