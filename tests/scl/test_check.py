import pytest
from rich.console import Console

from goosesim.linting.rules import lint
from goosesim.loading.systems import load_system
from goosesim.terminal.findings import show_findings
from tests.support import TRIP, TRIP_STREAM, cli, cli_json, extend, write
from tests.support.scl import POSITION_BLOCK, STATION, TRIP_BLOCK, edited, findings_of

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
        """)
    assert {f.kind: f.severity for f in findings_of(path)} == {
        "empty_dataset": "warning",
        "reserved_vlan": "warning",
        "no_subscriber": "info",
    }


def test_yaml_that_cannot_be_wired_is_bad_input():
    done = cli(
        "check",
        extend(TRIP, "ieds: [{name: BAY, subscribes: [PROTLD0/LLN0$GO$gcbTrap]}]"),
        status=2,
    )
    assert "scenario.yaml:2: unknown stream" in done.stderr
    assert f"Did you mean '{TRIP_STREAM}'" in done.stderr


def test_a_setting_into_a_list_that_is_not_there():
    done = cli("check", TRIP, "--set", "faults.0.probability=0.5", status=2)
    assert "no 'faults' to take entry 0 of" in done.stderr


def test_a_terminal_folds_findings_between_words():
    console = Console(force_terminal=True, color_system=None, width=60)
    with console.capture() as shown:
        show_findings(console, findings_of(edited('srcCBName="gcbTrip"', 'srcCBName="GoCB"')))
    assert max(map(len, shown.get().splitlines())) <= 60
    assert TRIP_BLOCK in shown.get()
