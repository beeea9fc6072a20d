"""`check --csv`."""

import csv
from pathlib import Path

import goosesim
from tests.support import TRIP, TRIP_STREAM, cli, extend
from tests.support.scl import POSITION_BLOCK, TRIP_BLOCK, edited

SOURCE = 'iedName="PROT" ldInst="LD0" lnClass="PTRC" lnInst="1" serviceType="GOOSE"'


def read():
    with Path("list.csv").open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def listed(path, *columns):
    goosesim.load(path).check(csv="list.csv")
    return [tuple(row[column] for column in columns) for row in read()]


def test_every_signal_has_a_row_for_each_input_that_takes_it():
    extra = f'<ExtRef {SOURCE} doName="Tr" intAddr="In2" desc="Intertrip"/>'
    path = edited("</Inputs>", extra + "</Inputs>")
    assert listed(path, "signal", "stream", "member", "subscriber", "input") == [
        ("PROTLD0/PTRC1.Tr.general", TRIP_BLOCK, "1", "BAY", "Feeder1/Q0XCBR1"),
        ("PROTLD0/PTRC1.Tr.general", TRIP_BLOCK, "1", "BAY", "Feeder1/Q0XCBR1.In2"),
        ("PROTLD0/PTRC1.Beh.stVal", TRIP_BLOCK, "2", "", ""),
        ("PROTMEAS/MHAI1.HA.har(0).mag.f", TRIP_BLOCK, "3", "", ""),
        ("PROTMEAS/MHAI1.HA.har(1).mag.f", TRIP_BLOCK, "3", "", ""),
        *(
            (f"Feeder1/Q0XCBR1.Pos.{n}", POSITION_BLOCK, "1", "PROT", "")
            for n in ("stVal", "q", "t")
        ),
    ]
    wanted = {"description": "Schutzauslösung", "type": "BOOLEAN", "input_description": "Intertrip"}
    wanted |= {"mac": "01-0C-CD-01-00-0A", "appid": "0x0010", "vlan": "16", "conf_rev": "7"}
    assert wanted.items() <= read()[1].items()
    assert Path("list.csv").read_bytes().startswith(b"\xef\xbb\xbfsignal,")


def test_what_is_faulty_is_listed_with_a_note():
    path = edited('doName="Tr" daName="general" fc', 'doName="Gone" fc', '"DPC"/>', '"Gone"/>')
    assert [row for row in listed(path, "signal", "subscriber", "note") if row[2]] == [
        ("LD0/PTRC1.Gone", "", "the member could not be resolved"),
        ("CTRL/Q0XCBR1.Pos", "PROT", "the member could not be resolved"),
        ("PROTLD0/PTRC1.Tr.general", "BAY", f"{TRIP_BLOCK} does not carry it"),
    ]


def test_a_scenario_through_the_command_and_its_text_stays_text():
    node = """{name: PTRC1, descriptions: {Tr: '=1+1, "trip"'}}"""
    path = extend(TRIP, f"ieds: [{{name: PROT, ldevices: [{{inst: LD0, nodes: [{node}]}}]}}]")
    Path("list.csv").write_bytes(cli("check", path, "--csv", "-", text=False).stdout)
    first, *others = read()
    assert (first["description"], first["stream"]) == ('\'=1+1, "trip"', TRIP_STREAM)
    assert (first["subscriber"], first["input"]) == ("BAY", "BAYLD0/GGIO1.in")
    assert [row["subscriber"] for row in others] == ["", ""]
