"""Files that say one thing twice, or in a place that is easy to overlook."""

import re
from pathlib import Path

import pytest

from goose.frame import format_mac
from goosesim.model.descriptions import signal_descriptions
from tests.support import DATA, write
from tests.support.scl import (
    STATION,
    TRIP_BLOCK,
    edited,
    findings_of,
    line_with,
    subscriptions_of,
    system_of,
)

CASES = DATA / "scl_cases"
TRIP_FCDA = 'lnInst="1" doName="Tr" daName="general" fc="ST"/>'


def found(path, kind):
    return [finding for finding in findings_of(path) if finding.kind == kind]


def test_two_files_that_differ_on_a_block_are_both_named():
    (finding,) = found(CASES / "stale_include.yaml", "stale_copy")
    assert finding.severity == "error"
    places = r"stale_subscriber.scd:6, which counts, and \S+stale_publisher_rev2.scd:6"
    assert re.search(f"{places}: confRev is 1 and 2; it has 2 and 3 members", finding.message)


@pytest.mark.parametrize("order", ["{0}, {1}", "{1}, {0}"])
@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ('confRev="7"', 'confRev="8"', "confRev is"),
        ('appID="Trip"', 'appID="Other"', "goID is"),
        (">0010<", ">0012<", "APPID is"),
        ("00-0A<", "00-0C<", "MAC address is"),
        (">1000<", ">500<", "MaxTime is"),
        (TRIP_FCDA, TRIP_FCDA.replace("general", "q"), "member 1 is"),
        ('"general" bType="BOOLEAN"', '"general" bType="INT8"', "the type of LD0/PTRC1.Tr.general"),
        ('<GSEControl name="gcbTrip"', '<GSEControl name="gcbOld"', "lacks it"),
        ('daName="general" serviceType', 'daName="q" serviceType', "has inputs that it lacks"),
    ],
)
def test_any_difference_between_copies_is_an_error_in_either_order(order, old, new, words):
    both = write(f"include: [{order.format(STATION, edited(old, new))}]")
    (finding,) = found(both, "stale_copy")
    assert finding.severity == "error" and words in finding.message


def test_what_a_copy_leaves_out_or_spells_otherwise_is_no_difference():
    changes = ' confRev="7"', "", "01-0C-CD-01-00-0A", "01-0c-cd-01-00-0a", ">0010<", ">10<"
    copy = edited(*changes, 'id="ACT"', 'id="Gone"')
    assert findings_of(write(f"include: [{STATION}, {copy}]")) == []


def test_a_stale_address_in_a_file_that_lacks_the_ied():
    copy = edited(">0010<", ">0012<", '<IED name="PROT">', "<!--", "</IED>", "-->")
    (finding,) = findings_of(write(f"include: [{STATION}, {copy}]"))
    assert finding.kind == "stale_copy" and "APPID is 0010 and 0012" in finding.message


def test_two_types_with_one_id():
    (finding,) = found(CASES / "dup_type.scd", "duplicate_name")
    assert finding.severity == "error" and "DOType 'D' is defined twice" in finding.message


@pytest.mark.parametrize(
    ("before", "rival", "severity"),
    [
        ("</DataTypeTemplates>", '<LNodeType id="Trip" lnClass="PTRC"/>', "error"),
        ("</DataTypeTemplates>", '<DAType id="Analogue"><BDA name="i"/></DAType>', "error"),
        ("</DataTypeTemplates>", '<EnumType id="Modes"><EnumVal ord="1"/></EnumType>', "error"),
        ('<DA name="q"', '<DA name="general" bType="INT8" fc="ST"/>', "error"),
        ('<DA name="q"', '<DA fc="ST" name="general" bType="BOOLEAN" desc="x"/>', "warning"),
        ('<GSEControl name="gcbTrip"', '<DataSet name="dsTrip"/>', "error"),
        ("</Address>", '<P type="APPID">0099</P>', "error"),
        ("</LN>", '<DOI name="Beh"><DAI name="stVal"><Val>off</Val></DAI></DOI>', "warning"),
    ],
)
def test_whatever_is_defined_twice_is_reported_at_the_second_place(before, rival, severity):
    path = edited(before, rival + before)
    (finding,) = findings_of(path)
    assert (finding.kind, finding.severity) == ("duplicate_name", severity)
    assert finding.place.line == line_with(path, rival)


def entry(point):
    address = '<P type="MAC-Address">01-0C-CD-01-00-99</P><P type="APPID">0099</P>'
    gse = f'<GSE ldInst="LD0" cbName="gcbTrip"><Address>{address}</Address></GSE>'
    return f'<ConnectedAP iedName="PROT" apName="{point}">{gse}</ConnectedAP><ConnectedAP'


@pytest.mark.parametrize(
    ("point", "macs"),
    [
        ("", ["0A"]),
        ('<AccessPoint name="AP2"/>', ["0A"]),
        ('<AccessPoint name="AP2"><Server><LDevice inst="X"/></Server></AccessPoint>', ["0A"]),
        ('<AccessPoint name="AP2"><ServerAt apName="AP1"/></AccessPoint>', ["99", "0A"]),
    ],
)
def test_an_address_counts_only_under_an_access_point_that_holds_the_block(point, macs):
    path = edited("<ConnectedAP", entry("AP2"), "</IED>", f"{point}</IED>")
    addresses = system_of(path).streams[TRIP_BLOCK].block.addresses
    assert [format_mac(address.destination)[-2:] for address in addresses] == macs
    assert len(found(path, "misplaced_address")) == (len(macs) == 1)


def test_a_misplaced_address_is_better_than_none():
    path = edited('apName="AP1"', 'apName="AP9"')
    assert system_of(path).streams[TRIP_BLOCK].block.appid == 0x10
    assert [finding.kind for finding in findings_of(path)] == ["misplaced_address"]


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ('confRev="7"', "confRev 7 (it is 1)"),
        ('confRev="1" mAddr="01-0C-CD-01-00-02"', "mAddr 01-0C-CD-01-00-02 (it is 01-0C"),
        ('APPID="0002" goId="x"', "goId x (it is idLD0), APPID 0002 (it is 0001)"),
        ('confRev="1" mAddr="01:0c:cd:01:00:01" APPID="1" datSetRef="PUBLD0/LLN0$ds"', None),
    ],
)
def test_a_private_subscription_takes_the_stream_and_may_be_stale(given, words):
    path = Path("sel.scd")
    path.write_text((CASES / "sel_private.scd").read_text().replace('confRev="7"', given))
    assert subscriptions_of(path) == {("SUB", "PUBLD0/LLN0$GO$gcb")}
    kinds = [(f.severity, f.kind, words in f.message) for f in findings_of(path)]
    assert kinds == [("error", "stale_subscription", True)] * bool(words)


def test_a_private_subscription_to_a_block_that_is_gone():
    text = (
        (CASES / "sel_private.scd").read_text().replace('"gcb" datSet="ds" confRev', '"x" confRev')
    )
    assert found(write(text, "sel.scd"), "dangling_subscription")[0].severity == "error"


def test_an_lgos_node_that_expects_another_revision():
    revision = '<DOI name="ConfRevNum"><DAI name="stVal"><Val>6</Val></DAI></DOI>'
    (finding,) = findings_of(edited('<DOI name="GoCBRef">', revision + '<DOI name="GoCBRef">'))
    assert f"expects confRev 6 of {TRIP_BLOCK}, which has 7" in finding.message


def test_a_signal_is_described_by_the_nearest_words():
    own = '<DAI name="d"><Val>Mode\n of the trip</Val></DAI><DAI name="stVal">'
    path = edited(
        *('<DAI name="stVal">', own),
        *('<DOI name="HA">', '<DOI name="HA" desc="Harmonics">', 'ix="1"', 'ix="1" desc="First"'),
    )
    words = signal_descriptions(system_of(path))
    assert words["PROTLD0/PTRC1.Tr.general"] == "Schutzauslösung"
    assert words["PROTLD0/PTRC1.Beh.stVal"] == "Mode of the trip"
    assert words["PROTMEAS/MHAI1.HA.har(1).mag.f"] == "Harmonics: First"
    assert words["Feeder1/Q0XCBR1.Pos.q"] == "Breaker"
