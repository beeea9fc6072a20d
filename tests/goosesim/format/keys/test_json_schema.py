import json

import jsonschema
import pytest
import yaml

from goosesim.format.keys.json_schema import json_schema
from goosesim.loading.bundled import ROOT
from tests.support import TRIP, cli

FILES = [TRIP, *sorted(ROOT.glob("*/*.yaml")), *sorted(ROOT.glob("*/parts/*.yaml"))]
VALIDATOR = jsonschema.Draft202012Validator(json_schema())


def faults(source):
    # Through JSON, as an editor has no type for a date.
    document = json.loads(json.dumps(yaml.safe_load(source), default=str))
    return [error.message[:200] for error in VALIDATOR.iter_errors(document)]


def test_the_command_prints_a_valid_schema():
    jsonschema.Draft202012Validator.check_schema(json.loads(cli("schema").stdout))


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.stem)
def test_an_editor_accepts_our_own_files(path):
    assert faults(path.read_text("utf-8")) == []


def test_an_entry_that_amends_an_included_one_needs_only_its_name():
    amended = "ieds: [{name: PROT, ldevices: [{inst: LD0, gse_controls: [{name: gcb, vlan: 2}]}]}]"
    assert faults(amended) == []
    assert faults(amended.replace("name: gcb, ", ""))


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("duration:", "duraton:"),
        ("dataset:", "datset:"),
        ("vlan: 10}", "vlan: 5000}"),
        ("duration: 5 s", "duration: 5"),
        ("name: Trip signal", "faults: [{kind: los}]"),
    ],
)
def test_an_editor_marks_mistakes(old, new):
    assert faults(TRIP.read_text().replace(old, new))
