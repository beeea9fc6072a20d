import json
import random
from pathlib import Path

import pytest
from lxml import etree

import goosesim
from tests.support import DATA, TRIP, TRIP_STREAM, cli, needs_corpus, write
from tests.support.scl import REAL_FILES, STATION, TRIP_BLOCK, edited, line_with

TRIP_FCDA = '<FCDA ldInst="LD0" lnClass="PTRC" lnInst="1" doName="Tr" daName="general" fc="ST"/>'
QUALITY_FCDA = TRIP_FCDA.replace("general", "q")
EXT_REF = next(line.strip() for line in STATION.read_text("utf-8").split("\n") if "<ExtRef" in line)
NAMED = EXT_REF.replace("<ExtRef", '<ExtRef intAddr="In1"')
REVISED = 'confRev="7"', 'confRev="8"'
STAMP = '<DA name="t" bType="Timestamp" fc="ST"/>'
BOTH = ("BAY", "PROT")


def kinds(comparison):
    return [change.kind + "!" * (change.severity == "error") for change in comparison.changes]


@pytest.mark.parametrize(
    ("changes", "expected", "words", "reload"),
    [
        ((">0010<", ">0012<"), "address_changed", "APPID changes from 0010 to 0012", BOTH),
        ((">010<", ">011<"), "address_changed", "VLAN changes from 16 to 17", BOTH),
        (('<P type="APPID">0010</P>', ""), "address_changed", "from 0010 to none", BOTH),
        ((">1000<", ">500<"), "timing_changed", "to (4 ms doubling to 500 ms)", ("PROT",)),
        (('"Trip" conf', '"T2" conf'), "go_id_changed", "from Trip to T2", BOTH),
        (REVISED, "conf_rev_changed", "from 7 to 8", BOTH),
        (
            ('appID="Trip"', 'appID="Trip" securityEnable="Signature"'),
            "setting_changed",
            "Sig",
            BOTH,
        ),
        (
            (TRIP_FCDA, TRIP_FCDA + QUALITY_FCDA),
            "conf_rev_unchanged! member_added",
            "gains member 2, PROTLD0/PTRC1.Tr.q",
            BOTH,
        ),
        (
            (TRIP_FCDA, TRIP_FCDA * 2, *REVISED),
            "conf_rev_changed member_added",
            "gains member 2",
            BOTH,
        ),
        (
            (TRIP_FCDA, "", "</DataSet>", TRIP_FCDA + "</DataSet>"),
            "conf_rev_unchanged! members_reordered",
            "PROTLD0/PTRC1.Tr.general from 1 to 3",
            BOTH,
        ),
        (
            ('"general" bType="BOOLEAN"', '"general" bType="INT8"'),
            "conf_rev_unchanged! type_changed",
            "from BOOLEAN to INT8",
            BOTH,
        ),
        (
            (STAMP, "", '<DA name="d"', STAMP + '<DA name="d"'),
            "conf_rev_unchanged! type_changed",
            "Pos has its attributes in another order",
            BOTH,
        ),
        (('ord="3"', 'ord="4"'), "enum_changed", "from 3=test to 4=test", BOTH),
        (
            ('"dsTrip"', '"ds2"', '"dsTrip"', '"ds2"'),
            "conf_rev_unchanged! dat_set_changed",
            "to PROTLD0/LLN0$ds2",
            BOTH,
        ),
        (
            (TRIP_FCDA, "", *REVISED),
            "source_lost! conf_rev_changed member_removed",
            "Feeder1/Q0XCBR1 loses its source PROTLD0/PTRC1.Tr.general",
            BOTH,
        ),
        (
            ('cbName="gcbTrip"', 'cbName="gcb2"', 'name="gcbTrip"', 'name="gcb2"'),
            "source_lost! block_added block_removed subscription_added subscription_removed",
            "there is no block 'gcbTrip'",
            BOTH,
        ),
        (
            ('datSet="dsTrip"', 'datSet="gone"'),
            "block_removed! source_lost! subscription_removed",
            "is now left out: its data set 'gone' does not exist",
            BOTH,
        ),
        ((EXT_REF, ""), "input_removed subscription_removed", "no longer takes", ("BAY",)),
        (
            (EXT_REF, EXT_REF + EXT_REF.replace('"Tr" daName="general"', '"Beh"')),
            "input_added",
            "now takes PROTLD0/PTRC1.Beh",
            ("BAY",),
        ),
        (("<IEDName>PROT</IEDName>", ""), "subscription_removed", "PROT no longer", ("PROT",)),
    ],
)
def test_a_change_to_an_scl_file(changes, expected, words, reload):
    comparison = goosesim.diff(STATION, edited(*changes))
    assert set(kinds(comparison)) == set(expected.split())
    assert any(words in change.message for change in comparison.changes)
    assert (comparison.reload, comparison.passed) == (reload, False)


@pytest.mark.parametrize(
    ("new", "expected"),
    [
        (NAMED.replace('"Tr" daName="general"', '"Beh" daName="stVal"'), "input_changed"),
        (NAMED.replace("general", "q"), "source_lost!"),
        (NAMED.replace('"PROT"', '"GONE"'), "source_lost!"),
        ('<ExtRef intAddr="In1"/>', "source_lost!"),
        (NAMED.replace("In1", "In2"), "input_removed input_added"),
        (NAMED.replace(' srcCBName="gcbTrip"', "") + '<ExtRef intAddr="Spare"/>', ""),
    ],
)
def test_a_named_input_is_followed(new, expected):
    comparison = goosesim.diff(edited(EXT_REF, NAMED, name="old.scd"), edited(EXT_REF, new))
    assert [kind for kind in kinds(comparison) if "subscription" not in kind] == expected.split()


def test_a_private_subscription_that_is_left_behind():
    text = (DATA / "scl_cases/sel_private.scd").read_text().replace('"7"', '"1"')
    new = write(text.replace('idLD0" confRev="1"', 'idLD0" confRev="2"'), "new.scd")
    assert kinds(goosesim.diff(write(text, "old.scd"), new)) == ["source_lost!", "conf_rev_changed"]


def shuffled(path):
    """Every element and attribute whose order means nothing is moved, and every type renamed."""
    tree, generator = etree.parse(path), random.Random(1)
    for element in list(tree.iter(etree.Element)):
        tag = etree.QName(element).localname
        if tag not in ("DataSet", "DOType", "DAType", "LNodeType"):
            element[:] = generator.sample(list(element), len(element))
        attributes = dict(element.attrib)
        element.attrib.clear()
        for name, value in reversed(attributes.items()):
            is_id = name == "lnType" or (name, tag[-4:]) == ("id", "Type")
            is_id |= name == "type" and tag in ("DO", "SDO", "DA", "BDA")
            element.set(name, f"new_{value}" if is_id else value)
    tree.write("shuffled.scd")
    return "shuffled.scd"


def awkward():
    """No addresses are given for two blocks, which both carry what an input wants."""
    twins = "".join(f'<GSEControl name="g{n}" datSet="dsTrip" confRev="1"/>' for n in range(4))
    return edited("</LN0>", twins + "</LN0>", ' srcCBName="gcbTrip"', "")


@pytest.mark.parametrize(
    "find",
    [
        awkward,
        lambda: DATA / "scl_cases/two_subnets.scd",
        pytest.param(lambda: REAL_FILES / "openscd_msgbinding.scd", marks=needs_corpus),
        pytest.param(lambda: REAL_FILES / "robidev_substation.scd", marks=needs_corpus),
    ],
)
def test_order_and_type_ids_are_no_change(find):
    comparison = goosesim.diff(path := find(), shuffled(path))
    assert (comparison.changes, comparison.reload, comparison.passed) == ((), (), True)


@pytest.mark.parametrize(("source", "target"), [(STATION, "out.yaml"), (TRIP, "out.scd")])
def test_a_conversion_is_no_change(source, target):
    goosesim.convert(source, target)
    assert goosesim.diff(source, target).changes == goosesim.diff(target, source).changes == ()


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("PTRC1.Tr.general, ", "", "conf_rev_unchanged! source_lost! member_removed"),
        ("vlan: 10}", "vlan: 10, enabled: false}", "setting_changed"),
        ("vlan: 10}", "vlan: 10, other_addresses: [{appid: 7}]}", "address_changed"),
        ("- name: BAY\n", "- name: BAY\n    grace: 1 s\n", "setting_changed"),
        ("in: PROTLD0/PTRC1.Tr.general", "in: PROTLD0/MMXU1.Hz.mag.f", "input_changed"),
        ("in: PROTLD0/", "in: GONELD0/", "source_lost!"),
    ],
)
def test_a_change_to_a_scenario(old, new, expected):
    text = TRIP.read_text().partition("\nexpect:")[0]
    assert old in text
    found = kinds(goosesim.diff(TRIP, write(text.replace(old, new, 1))))
    assert [kind for kind in found if "subscription" not in kind] == expected.split()


def test_a_block_that_neither_file_can_load_is_said_not_to_be_compared():
    path = edited('datSet="dsTrip"', 'datSet="gone"')
    comparison = goosesim.diff(path, path)
    assert [finding.kind for finding in comparison.findings] == ["not_compared", "faulty_file"]
    assert TRIP_BLOCK in comparison.findings[0].message


def test_the_command():
    new = edited(TRIP_FCDA, "", name="new.scd")
    shown = cli("diff", STATION, new, "--json", "out.json", status=1).stdout
    assert "Load 2 IEDs again:\n  BAY, PROT\n3 changes: 2 errors, 1 warning" in shown
    result = json.loads(Path("out.json").read_text())
    assert result == goosesim.diff(STATION, new).to_json()
    lost = next(change for change in result["changes"] if change["kind"] == "source_lost")
    assert (lost["severity"], lost["gocb_ref"]) == ("error", TRIP_STREAM)
    assert (lost["file"], lost["line"]) == ("new.scd", line_with(new, "<ExtRef"))
    assert cli("diff", STATION, STATION).stdout == "GOOSE is the same in both\n"
