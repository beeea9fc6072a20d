"""Loading a large SCD file.

Each IED is about 200 kB: 150 nodes with instance values, templates of its own, four streams of 32
members, and 128 ExtRef elements that take the streams of four other IEDs.
"""

from collections.abc import Iterator
from pathlib import Path

from benchmarks._harness import GOOSESIM, Figure, cost

NODES, POINTS, BLOCKS, MEMBER_NODES = 150, 8, 4, 2


def members(block: int) -> Iterator[str]:
    for node in range(block * MEMBER_NODES + 1, (block + 1) * MEMBER_NODES + 1):
        for point in range(1, POINTS + 1):
            data = f'ldInst="LD0" lnClass="GGIO" lnInst="{node}" doName="Ind{point}"'
            yield from (f'{data} daName="{name}"' for name in ("stVal", "q"))


def connected_ap(index: int) -> Iterator[str]:
    yield f'<ConnectedAP iedName="IED{index}" apName="AP1">'
    for block in range(BLOCKS):
        number = index * BLOCKS + block
        yield f'<GSE ldInst="LD0" cbName="gcb{block}"><Address>'
        yield f'<P type="MAC-Address">01-0C-CD-01-{number >> 8:02X}-{number & 255:02X}</P>'
        yield f'<P type="APPID">{number:04X}</P><P type="VLAN-ID">00A</P>'
        yield '<P type="VLAN-PRIORITY">4</P></Address>'
        yield '<MinTime unit="s" multiplier="m">4</MinTime>'
        yield '<MaxTime unit="s" multiplier="m">1000</MaxTime></GSE>'
    yield "</ConnectedAP>"


def ied(index: int, count: int) -> Iterator[str]:
    yield f'<IED name="IED{index}"><AccessPoint name="AP1"><Server><Authentication/>'
    yield f'<LDevice inst="LD0"><LN0 lnClass="LLN0" inst="" lnType="LLN0_{index}">'
    for block in range(BLOCKS):
        yield f'<DataSet name="ds{block}">'
        yield from (f'<FCDA {member} fc="ST"/>' for member in members(block))
        yield "</DataSet>"
    yield "<Inputs>"
    for block in range(BLOCKS):
        source = f'iedName="IED{(index + block + 1) % count}" serviceType="GOOSE"'
        yield from (f'<ExtRef {source} {m} srcCBName="gcb{block}"/>' for m in members(block))
    yield "</Inputs>"
    for block in range(BLOCKS):
        names = f'name="gcb{block}" datSet="ds{block}" appID="IED{index}_{block}"'
        yield f'<GSEControl {names} confRev="1"/>'
    yield "</LN0>"
    for node in range(1, NODES + 1):
        yield f'<LN lnClass="GGIO" inst="{node}" lnType="GGIO_{index}">'
        for point in range(1, POINTS + 1):
            yield f'<DOI name="Ind{point}">\n<DAI name="stVal">\n<Val>false</Val>\n</DAI>'
            yield f'<DAI name="d">\n<Val>Binary input {point} of board {node}, spare</Val>'
            yield "</DAI>\n</DOI>"
        yield "</LN>"
    yield "</LDevice></Server></AccessPoint></IED>"


def station(count: int) -> Iterator[str]:
    yield '<?xml version="1.0" encoding="UTF-8"?>'
    yield '<SCL xmlns="http://www.iec.ch/61850/2003/SCL" version="2007" revision="B" release="4">'
    yield '<Header id="benchmark"/><Communication><SubNetwork name="bus">'
    for index in range(count):
        yield from connected_ap(index)
    yield "</SubNetwork></Communication>"
    for index in range(count):
        yield from ied(index, count)
    yield "<DataTypeTemplates>"
    for index in range(count):
        for ln_class, points in (("LLN0", 1), ("GGIO", POINTS)):
            yield f'<LNodeType id="{ln_class}_{index}" lnClass="{ln_class}">'
            yield from (f'<DO name="Ind{n + 1}" type="SPS_{index}"/>' for n in range(points))
            yield "</LNodeType>"
    for index in range(count):
        yield f'<DOType id="SPS_{index}" cdc="SPS"><DA name="stVal" bType="BOOLEAN" fc="ST"/>'
        yield '<DA name="q" bType="Quality" fc="ST"/><DA name="t" bType="Timestamp" fc="ST"/>'
        yield '<DA name="d" bType="VisString255" fc="DC"/></DOType>'
    yield "</DataTypeTemplates></SCL>"


def generate(count: int, path: Path) -> Path:
    with path.open("w") as file:
        file.writelines(f"{line}\n" for line in station(count))
    return path


def measure() -> Iterator[Figure]:
    per_ied = {}
    for count in (125, 250, 500):
        path = generate(count, Path("station.scd"))
        run = cost(*GOOSESIM, "check", path)
        assert f"{count * BLOCKS:,} streams, {count * BLOCKS:,} subscriptions" in run.output
        per_ied[count] = run.seconds / count
        yield Figure(
            f"check of an SCD of {count} IEDs and {path.stat().st_size / 1e6:.0f} MB",
            f"{run.seconds:.1f} s, {run.megabytes:.0f} MB",
        )
    growth = per_ied[500] / per_ied[125]
    yield Figure("Cost of an IED, 500 over 125", f"{growth:.2f}")
