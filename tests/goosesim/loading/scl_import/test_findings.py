"""An imperfect file: each flaw is a finding that names the block, and the rest still runs."""

import pytest

import goosesim
from goosesim.errors import InputError
from tests.support import MS, write
from tests.support.scl import (
    POSITION_BLOCK,
    TRIP_BLOCK,
    all_data,
    edited,
    findings_of,
    line_with,
    subscriptions_of,
    system_of,
)

CONTROL = '<GSEControl name="gcbTrip" datSet="dsTrip" appID="Trip" confRev="7"/>'
BOUND = 'daName="general" serviceType="GOOSE"'
MEASURE = '<DA name="mag" bType="Struct" type="Analogue" fc="MX"/>'
STRINGS = '<DA name="s" bType="VisString255" count="5" fc="MX"><Val>ab</Val></DA>'
DOUBLING = "".join(
    f'<DAType id="T{n}">'
    + "".join(f'<BDA name="b{k}" bType="Struct" type="T{n + 1}"/>' for k in range(40))
    + "</DAType>"
    for n in range(7)
)
CHAIN = "".join(
    f'<DAType id="T{n}"><BDA name="b" bType="Struct" type="T{n + 1}"/></DAType>'
    for n in range(2000)
)

LEFT_OUT = [
    ("warning no_dataset", ' datSet="dsTrip"', ""),
    ("error no_dataset", 'datSet="dsTrip"', 'datSet="dsTrap"'),
    ("warning not_simulated", 'confRev="7"', 'type="GSSE"'),
    ("error oversized_frame", 'count="2"', 'count="200"'),
    ("error type_limit", 'count="2"', 'count="4000000000"'),
    ("error type_limit", MEASURE, '<SDO name="again" type="MV"/>'),
    ("error type_limit", 'bType="FLOAT32"', 'bType="Struct" type="Analogue"'),
    (
        "error type_limit",
        '"Analogue" fc',
        '"T0" fc',
        "<DAType",
        DOUBLING + '<DAType id="T7"/><DAType',
    ),
    ("error type_limit", '"Analogue" fc', '"T0" fc', "<DAType", CHAIN + "<DAType"),
    ("error bad_block", '"dsTrip"', f'"{"d" * 200}"', '"dsTrip"', f'"{"d" * 200}"'),
]
PUBLISHED = [
    ("warning no_address", 'cbName="gcbTrip"', 'cbName="gcbTrap"'),
    ("warning address_without_block", 'cbName="gcbTrip"', 'cbName="gcbTrap"'),
    ("error bad_address", ">0010<", ">10000<"),
    ("error bad_address", ">010<", ">none<"),
    ("error bad_address", "01-0C-CD-01-00-0A", "01-0C-CD"),
    ("warning routed_goose", '"MAC-Address">01-0C-CD-01-00-0A', '"IP">239.0.0.1'),
    ("warning not_simulated", 'confRev="7"', 'confRev="7" securityEnable="Signature"'),
    ("info default_setting", ' confRev="7"', ""),
    ("warning bad_setting", 'confRev="7"', 'confRev="-1"'),
    ("warning bad_setting", 'appID="Trip"', 'appID="Auslösung"'),
    ("warning bad_setting", '"7"/>', '"7"><Private type="goosesim:gaps">0</Private></GSEControl>'),
    ("warning bad_time", ">4<", ">0<"),
    ("warning bad_time", ">4<", ">5000<"),
    ("warning bad_time", ">1000<", ">1e999<"),
    ("warning time_unit", ' multiplier="m">1000', ">1000"),
    ("error duplicate_name", CONTROL, CONTROL * 2),
    ("error dangling_member", 'lnClass="MHAI" lnInst="1"', 'lnClass="MHAI" lnInst="9"'),
    ("error dangling_member", 'ldInst="MEAS"', 'ldInst="MESS"'),
    ("error dangling_member", '"HA.har" fc="MX"', '"HA.har" fc="SP"'),
    ("error dangling_member", '"HA.har"', '"HA.har" ix="2"'),
    ("error dangling_member", '<DOType id="MV"', '<DOType id="Other"'),
    ("error dangling_member", '"FLOAT32"', '"FLOAT8"'),
    ("warning wrong_constraint", '"general" fc="ST"', '"general" fc="MX"'),
    ("warning missing_type", '<EnumType id="Modes"', '<EnumType id="Other"'),
    ("warning bad_value", ">2.5<", ">high<"),
    ("error oversized_frame", MEASURE, STRINGS),
    ("warning unknown_block", 'srcCBName="gcbTrip"', 'srcCBName="GoCB"'),
    ("error dangling_subscription", BOUND, BOUND.replace("general", "q")),
    ("warning mistyped_subscription", BOUND, BOUND + ' pDO="Pos" pDA="stVal"'),
    ("warning mistyped_subscription", BOUND, BOUND + ' pDA="q"'),
    ("warning mistyped_subscription", BOUND, BOUND + ' intAddr="Pos.stVal"'),
    ("warning mistyped_subscription", BOUND, BOUND.replace("GOOSE", "Report")),
    ("warning unknown_ied", '"7"/>', '"7"><IEDName>GONE</IEDName></GSEControl>'),
    ("warning idle_supervision", 'ExtRef iedName="PROT"', "ExtRef"),
]


def said(path, verdict):
    return [f for f in findings_of(path) if f"{f.severity} {f.kind}" == verdict]


@pytest.mark.parametrize("case", LEFT_OUT + PUBLISHED, ids=lambda case: case[0])
def test_a_flaw_is_named_and_stops_nothing_else(case):
    verdict, *changes = case
    path = edited(*changes)
    assert any(TRIP_BLOCK in finding.message for finding in said(path, verdict))
    running = {s.gocb_ref for s in goosesim.load(path).run(duration="1 s").streams if s.frames}
    assert running == ({POSITION_BLOCK} if case in LEFT_OUT else {POSITION_BLOCK, TRIP_BLOCK})


@pytest.mark.parametrize("blank_lines", [0, 70_000])
def test_findings_have_the_line_and_the_nearest_name(blank_lines):
    padding = "<Header ", "\n" * blank_lines + "<Header "
    path = edited(*padding, 'doName="Beh"', 'doName="Bhe"', ">2.5<", ">high<", ">4<", ">0<")
    (member,) = said(path, "error dangling_member")
    assert member.message.endswith("Did you mean 'Beh'?")
    assert member.place.line == line_with(path, '"Bhe"')
    assert said(path, "warning bad_value")[0].place.line == line_with(path, ">high<")
    assert said(path, "warning bad_time")[0].place.line == line_with(path, "<MinTime")


@pytest.mark.parametrize(
    ("shortest", "longest", "gaps"), [("4", "1000", (4, 1000)), ("0.004", "2", (4, 2000))]
)
def test_seconds_with_no_multiplier(shortest, longest, gaps):
    path = edited(' multiplier="m">4', f">{shortest}", ' multiplier="m">1000', f">{longest}")
    curve = system_of(path).streams[TRIP_BLOCK].block.curve
    assert (curve.gaps[0] / MS, curve.gaps[-1] / MS) == gaps


def test_strings_are_held_to_what_fits():
    path = edited(MEASURE, STRINGS)
    assert all_data(path).count("8A026162") == 10
    step = "{at: 1 s, set: {PROTMEAS/MHAI1.HA.har(0).s(0): " + "x" * 65 + "}}"
    with pytest.raises(InputError, match="longer than 64 bytes"):
        goosesim.load(write(f"scl: {path}\ntimeline: [{step}]"))


def test_names_that_no_reference_can_hold_stay_in_the_frames():
    path = edited('<IED name="PROT"', '<IED name="P 1.a"', 'name="gcbTrip"', 'name="gcb Trip"')
    system = system_of(path)
    assert system.streams["P 1.aLD0/LLN0$GO$gcb Trip"].block.dataset.ref == "P 1.aLD0/LLN0$dsTrip"
    assert "P_1_aLD0/PTRC1.Tr.general" in system.attributes
    assert said(path, "warning bad_name")


def test_two_devices_with_one_name_both_publish():
    path = edited('ldName="Feeder1"', 'ldName="PROTLD0"')
    assert set(system_of(path).streams) == {TRIP_BLOCK, "PROTLD0/LLN0$GO$gcbPos"}
    assert said(path, "error duplicate_name")


def test_of_two_ieds_with_one_name_the_fuller_counts():
    path = edited("<IED ", '<IED name="BAY"/><IED ')
    assert POSITION_BLOCK in system_of(path).streams
    assert said(path, "error duplicate_name")


def test_a_subscription_to_nothing():
    path = edited(
        '"general" serviceType="GOOSE" srcLDInst="LD0" srcCBName="gcbTrip"',
        '"generl" serviceType="GOOSE"',
    )
    assert "Did you mean 'general'?" in said(path, "error dangling_subscription")[0].message
    path = edited('ExtRef iedName="PROT"', 'ExtRef iedName="PORT"')
    assert "Did you mean 'PROT'?" in said(path, "warning unknown_ied")[0].message
    assert subscriptions_of(path) == {("PROT", POSITION_BLOCK)}


def test_a_file_with_no_goose_runs_and_says_so():
    path = write('<SCL><IED name="A"/></SCL>', "a.icd")
    assert goosesim.load(path).run().frames == 0
    assert said(path, "warning no_goose")


def test_a_limit_that_leaves_no_block_refuses_the_file():
    path = edited('count="2"', 'count="99999999"', ' datSet="dsPos"', "")
    with pytest.raises(InputError, match=r"station.scd:\d+: .*gcbTrip.*limit of 4,096"):
        goosesim.load(path)
