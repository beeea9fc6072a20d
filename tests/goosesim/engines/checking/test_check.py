import pytest
from rich.console import Console

from goosesim.cli.terminal.findings import show_findings
from goosesim.engines.checking.rules import lint
from goosesim.loading.systems import load_system
from tests.support import TRIP, TRIP_STREAM, cli, cli_json, extend, write
from tests.support.scl import (
    POSITION_BLOCK,
    STATION,
    TRIP_BLOCK,
    edited,
    findings_of,
    line_with,
    subscriptions_of,
)

DEVICE = "ieds.PROT.ldevices.LD0"
BLOCK = f"{DEVICE}.gse_controls.gcbTrip"


def test_it_prints_who_subscribes_to_whom():
    lines = [" ".join(line.split()) for line in cli("check", STATION).stdout.splitlines()]
    assert f"{TRIP_BLOCK} 0010 16 01-0C-CD-01-00-0A" in lines
    assert {f"{TRIP_BLOCK} BAY", f"{POSITION_BLOCK} PROT", "No findings"} <= set(lines)


def test_json():
    report = cli_json("check", TRIP)
    expected = {"gocb_ref": TRIP_STREAM, "appid": 0x8001, "vlan": 10, "mac": "01-0C-CD-01-00-01"}
    assert expected.items() <= report["streams"][0].items()
    assert [(s["ied"], s["stream"]) for s in report["subscriptions"]] == [("BAY", TRIP_STREAM)]
    assert report["findings"] == []


def test_only_errors_fail():
    shared = cli_json("check", edited(">0011<", ">0010<", "00-0B", "00-0A"))
    assert [f["kind"] for f in shared["findings"]] == ["duplicate_appid", "duplicate_mac"]
    assert all(
        TRIP_BLOCK in f["message"] and POSITION_BLOCK in f["message"] for f in shared["findings"]
    )
    broken = cli_json("check", edited('doName="Beh"', 'doName="Bhe"'), status=1)
    assert [(f["severity"], f["line"]) for f in broken["findings"]] == [("error", 40)]


def test_repeated_findings_are_grouped():
    controls = ", ".join(f"{{name: g{n}, dataset: dsTrip, appid: 1}}" for n in range(30))
    path = extend(
        TRIP, f"ieds: [{{name: PROT, ldevices: [{{inst: LD0, gse_controls: [{controls}]}}]}}]"
    )
    shown = cli("check", path).stdout
    assert "no_subscriber (30)" in shown
    assert shown.count("No IED takes") == 3
    assert shown.count("30 streams share APPID 0001") == 1


@pytest.mark.parametrize(
    ("key", "value", "kind"),
    [
        (f"{BLOCK}.appid", "4000", "unusual_appid"),
        (f"{BLOCK}.mac", "01-0C-CD-04-00-01", "unusual_mac"),
        (f"{BLOCK}.mac", "00-0C-CD-01-00-01", "unusual_mac"),
        (f"{BLOCK}.conf_rev", "0", "conf_rev_zero"),
        (f"{BLOCK}.vlan", "11", "unused_vlan"),
        (f"{BLOCK}.tal_factor", "0.5", "short_time_to_live"),
        (f"{BLOCK}.enabled", "false", "silent_subscription"),
        (f"{BLOCK}.nds_com", "true", "silent_subscription"),
        (f"{BLOCK}.simulation", "true", "silent_subscription"),
        (f"{DEVICE}.datasets.0.members", "[PTRC1.Tr.general, PTRC1.Tr.general]", "repeated_member"),
        ("ieds.BAY.ldevices.0.datasets", "[{name: d, members: [GGIO1]}]", "unused_dataset"),
    ],
)
def test_each_rule_on_yaml(key, value, kind):
    assert [finding.kind for finding in lint(load_system(TRIP, (), {key: value})[0])] == [kind]


def test_a_single_device_is_not_blamed_for_having_no_listener():
    path = write("""
        ieds:
          - name: A
            ldevices:
              - inst: LD0
                datasets: [{name: d, members: []}]
                gse_controls: [{name: g, dataset: d, vlan: 4095}]
          - name: NEIGHBOUR
        """)
    assert {f.kind: f.severity for f in findings_of(path)} == {
        "empty_dataset": "warning",
        "reserved_vlan": "warning",
        "no_address": "info",
        "no_subscriber": "info",
    }


FAULTY = """
    ieds:
      - name: PROT
        ldevices:
          - inst: LD0
            nodes: [{name: GGIO1, data: {Ind1.stVal: BOOLEAN, Ind1.d: VisString255}}]
            datasets: [{name: big, members: [GGIO1, GGIO1, GGIO1, GGIO1, GGIO1, GGIO1]}]
            gse_controls:
              - {name: large, dataset: big}
              - {name: hollow, dataset: dsTrap}
          - {inst: LD1, nodes: [{name: GGIO1, data: {Ind1.stVal: BOOLEAN}}]}
      - name: BAY
        subscribes: [PROTLD0/LLN0$GO$gcbTrap]
        ldevices:
          - inst: LD0
            nodes:
              - {name: GGIO2, type: follower, inputs: {in: PROTLD1/GGIO1.Ind1.stVal}}
              - {name: XCBR1, type: breaker, inputs: {trip: PROTLD0/MMXU1.Hz.mag.f}}
    """


def test_faulty_blocks_and_subscriptions_in_yaml_are_all_listed():
    path = extend(TRIP, FAULTY)
    errors = [f for f in cli_json("check", path, status=1)["findings"] if f["severity"] == "error"]
    assert [(f["kind"], f["line"]) for f in errors] == [
        ("oversized_frame", line_with(path, "name: big")),
        ("no_dataset", line_with(path, "hollow")),
        ("dangling_subscription", line_with(path, "gcbTrap")),
        ("dangling_subscription", line_with(path, "GGIO2")),
        ("mistyped_subscription", line_with(path, "XCBR1")),
    ]
    assert f"Did you mean '{TRIP_STREAM}'" in errors[2]["message"]
    assert "is too large" in cli("run", path, status=2).stderr


def test_what_follows_from_a_fault_is_not_blamed():
    done = cli(
        "check",
        extend(TRIP, f"timeline: [{{at: 1 s, disable: {TRIP_STREAM}}}]"),
        *("--set", f"{BLOCK}.dataset=dsTrap"),
        status=2,
    )
    assert "unknown data set 'dsTrap'" in done.stderr


def test_an_assigned_address_is_told_once():
    controls = "gse_controls: [{name: spare, dataset: dsTrip, appid: 2}]"
    path = extend(TRIP, f"ieds: [{{name: PROT, ldevices: [{{inst: LD0, {controls}}}]}}]")
    [told] = [f for f in findings_of(path) if f.kind == "no_address"]
    assert told.severity == "info"
    assert told.message.endswith("$GO$spare is assigned MAC address 01-0C-CD-01-00-02")
    in_scl = findings_of(edited('"APPID"', '"IP-SUBNET"'))
    assert [f.severity for f in in_scl if f.kind == "no_address"] == ["warning"]


@pytest.mark.parametrize(
    "wanted",
    [
        'ldInst="LD0" lnClass="LLN0"',
        'ldInst="LD0" lnClass="LLN0" doName="gcbTrip"',
        'lnClass="PTRC" lnInst="1" doName="Tr"',
    ],
)
def test_an_input_that_its_block_satisfies_is_not_dangling(wanted):
    usual = 'ldInst="LD0" lnClass="PTRC" lnInst="1" doName="Tr" daName="general" serviceType'
    path = edited(usual, f"{wanted} serviceType")
    assert findings_of(path) == []
    assert ("BAY", TRIP_BLOCK) in subscriptions_of(path)


def test_a_setting_into_a_list_that_is_not_there():
    done = cli("check", TRIP, "--set", "faults.0.probability=0.5", status=2)
    assert "no 'faults' to take entry 0 of" in done.stderr


def test_a_terminal_folds_findings_between_words():
    console = Console(force_terminal=True, color_system=None, width=60)
    with console.capture() as shown:
        show_findings(console, findings_of(edited('srcCBName="gcbTrip"', 'srcCBName="GoCB"')))
    assert max(map(len, shown.get().splitlines())) <= 60
    assert TRIP_BLOCK in shown.get()
