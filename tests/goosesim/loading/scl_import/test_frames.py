"""What an SCL file says is what goes on the wire."""

import pytest

from tests.support import cli
from tests.support.scl import (
    POSITION_BLOCK,
    STATION,
    TRIP_BLOCK,
    all_data,
    edited,
    findings_of,
    subscriptions_of,
    system_of,
)
from tests.support.tshark import complaints, fields, needs_tshark

HEAD = "830100" + "850103"
LOW, HIGH = "A209A2078705083FC00000", "A209A20787050840200000"  # {mag {f 1.5}}, and 2.5
HARMONICS = 'doName="HA.har" fc="MX"'


@needs_tshark
def test_references_addresses_and_times_come_from_the_file():
    cli("run", STATION, "--duration", "2s", "--pcap", "out.pcap")
    names = ("gocbRef", "datSet", "goID", "confRev", "appid", "numDatSetEntries")
    header = fields(
        "out.pcap", *(f"goose.{n}" for n in names), "eth.dst", "vlan.id", "vlan.priority"
    )
    assert {" ".join(row) for row in header} == {
        f"{TRIP_BLOCK} PROTLD0/LLN0$dsTrip Trip 7 0x0010 3 01:0c:cd:01:00:0a 16 6",
        f"{POSITION_BLOCK} Feeder1/LLN0$dsPos Position 2 0x0011 1 01:0c:cd:01:00:0b 0 4",
    }
    times = fields("out.pcap", "frame.time_relative", where="goose.confRev == 7")
    assert [round(1000 * float(t)) for (t,) in times] == [0, 4, 12, 28, 60, 124, 252, 508, 1020]
    assert not complaints("out.pcap")


def test_a_sound_file_has_no_findings():
    assert findings_of(STATION) == []
    assert subscriptions_of(STATION) == {("BAY", TRIP_BLOCK), ("PROT", POSITION_BLOCK)}


def test_a_data_object_is_a_structure_of_one_constraint():
    assert all_data(STATION, POSITION_BLOCK) == "A2138402068084030300009108000000000000000A"


@pytest.mark.parametrize(
    ("member", "expected"),
    [
        (HARMONICS, "A116" + LOW + HIGH),
        ('doName="HA" daName="har" fc="MX"', "A116" + LOW + HIGH),
        ('doName="HA" fc="MX"', "A218A116" + LOW + HIGH),
        ('fc="MX"', "A21AA218A116" + LOW + HIGH),
        ('doName="HA" fc="CF"', "A203860103"),
        ('doName="HA.har" fc="MX" ix="1"', HIGH),
        ('doName="HA.har(0)" fc="MX" ix="0"', LOW),
        ('doName="HA.har" daName="mag.f" fc="MX" ix="1"', "87050840200000"),
        ('doName="HA" daName="har(1).mag" fc="MX"', "A20787050840200000"),
    ],
)
def test_arrays_and_dotted_names(member, expected):
    assert all_data(edited(HARMONICS, member)) == HEAD + expected


def test_a_count_may_name_an_attribute():
    assert all_data(edited('count="2"', 'count="maxPts"')) == HEAD + "A121" + LOW + HIGH + LOW


@pytest.mark.parametrize(
    ("b_type", "value", "expected"),
    [
        ("BOOLEAN", "1", "830101"),
        ("INT32", " -129 ", "8502FF7F"),
        ("INT8U", "", "860100"),
        ("Dbpos", "1", "84020640"),
        ("Dbpos", "bad-state", "840206C0"),
        ("VisString20", "a b ", "8A0461206220"),
        ("Unicode255", "é", "9002C3A9"),
        ("Octet64", "AQI=", "89020102"),
        ("Octet64", "AAAAAAAA", "8906000000000000"),
        ("Octet64", "0102", "8903D35D36"),
        ("Octet64", "AQID\n  BA==", "890401020304"),
        ("Octet64", "0x010203", "8903010203"),
        ("Octet64", "01 02", "89020102"),
        ("Octet64", "010203", "8903010203"),
        ("Octet6", "010203040506", "8906010203040506"),
        ("Timestamp", "2023-11-14T22:13:20.500", "91086553F1008000000A"),
        ('Enum" type="Modes', "5", "850105"),
        ("PhyComAddr", "", "A20B8900860100860100860100"),
    ],
)
def test_initial_values(b_type, value, expected):
    changes = 'bType="Enum" type="Modes"', f'bType="{b_type}"', "<Val>test<", f"<Val>{value}<"
    assert all_data(edited(*changes)) == "830100" + expected + "A116" + LOW + HIGH


@pytest.mark.parametrize(
    "changes",
    [
        ("2003/SCL", "2006/SCL"),
        (' xmlns="http://www.iec.ch/61850/2003/SCL" version="2007" revision="B" release="4"', ""),
        ("<DataTypeTemplates>", '<DataTypeTemplates xmlns="">'),
        ("01-0C-CD-01-00-0A", " 01:0c:cd:01:00:0a\n", ">0010<", ">10<"),
        (' unit="s" multiplier="m">4<', ">4.0<"),
        ("<Val>test<", "<Val>te<!-- a remark -->st<"),
        ("</LN0>", '<!-- <GSEControl name="old" datSet="dsTrip"/> --></LN0>'),
        (
            "</AccessPoint>",
            '</AccessPoint><AccessPoint name="B"><ServerAt apName="AP1"/></AccessPoint>',
        ),
        ('<FCDA ldInst="LD0"', "<FCDA"),
        ('<P type="APPID"', '<P xsi:type="tP_APPID" type="APPID"', "<DOI ", "<v:DOI/><DOI "),
        ("<SCL ", '<SCL xmlns:v="C:\\Program Files\\tool" '),
        ("<DataSet ", '<DataSet xmlns="urn:vendor" name="dsTrip"/><DataSet '),
        ("</Address>", '</Address><Address xmlns="urn:vendor"><P type="APPID">7</P></Address>'),
        ("<Header ", '<Private type="x"><IED name="PROT"/><DOType id="ENS"/></Private><Header '),
        ("<SCL ", '<!DOCTYPE SCL SYSTEM "absent.dtd">\n<SCL '),
    ],
)
def test_other_ways_to_say_the_same(changes):
    path = edited(*changes)
    assert system_of(path).streams[TRIP_BLOCK].block == system_of(STATION).streams[TRIP_BLOCK].block
    assert all_data(path) == all_data(STATION)
    assert findings_of(path) == []


@pytest.mark.parametrize(
    "changes",
    [
        (' serviceType="GOOSE" srcLDInst="LD0" srcCBName="gcbTrip"', ""),
        (' srcLDInst="LD0"', ""),
        (' daName="general" serviceType="GOOSE" srcLDInst="LD0" srcCBName="gcbTrip"', ""),
        (
            ' ldInst="LD0" lnClass="PTRC" lnInst="1" doName="Tr" daName="general" service',
            " service",
        ),
    ],
)
def test_other_ways_to_subscribe(changes):
    path = edited(*changes)
    assert ("BAY", TRIP_BLOCK) in subscriptions_of(path)
    assert findings_of(path) == []


def test_an_ied_with_no_server_can_subscribe():
    client = """<IED name="HMI"><AccessPoint name="A"><LN lnClass="IHMI" inst="1" lnType="Zero">
        <Inputs><ExtRef iedName="PROT" ldInst="LD0" lnClass="PTRC" lnInst="1" doName="Tr"/></Inputs>
        </LN></AccessPoint></IED><DataTypeTemplates>"""
    assert ("HMI", TRIP_BLOCK) in subscriptions_of(edited("<DataTypeTemplates>", client))


@pytest.mark.parametrize("service", ["Poll", "Report", "SMV"])
def test_other_services_are_no_subscriptions(service):
    path = edited('"GOOSE" srcLDInst="LD0" srcCBName="gcbTrip"', f'"{service}"')
    assert subscriptions_of(path) == {("PROT", POSITION_BLOCK)}
