"""XML to a Station, one IED or template at a time, so that no whole tree is ever in memory."""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice
from sys import intern
from types import MappingProxyType
from typing import BinaryIO

from lxml import etree

from goose.scl import model
from goose.scl.elements import (
    PARSER_OPTIONS,
    Element,
    InstanceValues,
    Shelf,
    attribute,
    children,
    line_of,
    local_name,
    private_of,
    read_enum,
    read_template,
    text_of,
)
from goose.scl.errors import SclError
from goose.scl.source import Source

_TEMPLATES = ("LNodeType", "DOType", "DAType", "EnumType")
_UNITS = ("IED", "ConnectedAP", "Substation", "Bay", *_TEMPLATES)
_OTHER_CONTROLS = ("ReportControl", "SampledValueControl", "LogControl")
_NO_VALUES = MappingProxyType[str, model.Val]({})


def read_scl(file: BinaryIO) -> model.Station:
    """Raises SclError if it is not well-formed SCL. Nothing else about it is checked."""
    source, reader = Source(file), _Reader()
    parser = etree.XMLPullParser(tag=[f"{{*}}{name}" for name in _UNITS], **PARSER_OPTIONS)

    def take_finished() -> None:
        for fatal in parser.feed_error_log.filter_from_fatals():
            raise _invalid(fatal.message, fatal.line)
        for _, element in parser.read_events():
            assert isinstance(element, Element)
            reader.take(element)

    try:
        for piece in source:
            parser.feed(piece)
            take_finished()
        root = parser.close()
    except etree.XMLSyntaxError as error:
        raise _invalid(error.msg, error.lineno) from None
    take_finished()
    name = next((attribute(header, "id") for header in children(root, "Header")), "")
    templates = model.Templates(reader.nodes, reader.objects, reader.structures, reader.enums)
    private = private_of(root)
    parts = reader.ieds, reader.addresses, templates, private, reader.unread
    return model.Station(name, *parts, source.repairs, reader.repeats)


def _invalid(message: str, line: int | None) -> SclError:
    cause = re.sub(r",? (line \d+, column \d+|(use|try) XML_PARSE_HUGE.*)", "", message)
    return SclError(f"invalid XML: {cause.strip()}", line or None)


class _Reader:
    def __init__(self) -> None:
        self.ieds: list[model.Ied] = []
        self.addresses: list[model.Gse] = []
        self.repeats: list[model.Repeat] = []
        shelves = (Shelf(read_template, self.repeats) for _ in range(3))
        self.nodes, self.objects, self.structures = shelves
        self.enums = Shelf(read_enum, self.repeats)
        self.unread: Counter[str] = Counter()

    def take(self, element: Element) -> None:
        match _ancestry(element):
            case ["IED", "SCL"]:
                self.ieds.append(self._ied(element))
            case ["ConnectedAP", "SubNetwork", "Communication", "SCL"]:
                self.addresses += (_gse(element, gse) for gse in children(element, "GSE"))
            case [kind, "DataTypeTemplates", "SCL"] if kind in _TEMPLATES:
                shelves = self.nodes, self.objects, self.structures, self.enums
                shelves[_TEMPLATES.index(kind)].put(attribute(element, "id"), element)
            case ["Substation", "SCL"]:
                self.unread["Substation"] += 1
        del element[:]

    def _ied(self, element: Element) -> model.Ied:
        ied = model.Ied(attribute(element, "name"), [], [], private_of(element), line_of(element))
        points = children(element, "AccessPoint")
        for point in points:
            name = attribute(point, "name")
            serving = name, *(attribute(p, "name") for p in points if name in _served_from(p))
            ied.client_nodes += self._nodes(point)
            ied.devices += (
                model.LogicalDevice(
                    attribute(device, "inst"),
                    attribute(device, "ldName"),
                    list(self._nodes(device)),
                    line_of(device),
                    serving,
                )
                for server in children(point, "Server")
                for device in children(server, "LDevice")
            )
        holders = [element, *points]
        holders += element.iterfind("{*}AccessPoint/{*}Server/{*}LDevice/{*}LN0")
        ied.subscriptions += (found for holder in holders for found in _subscriptions(holder))
        return ied

    def _nodes(self, parent: Element) -> Iterator[model.LogicalNode]:
        for element in children(parent, "LN0", "LN"):
            get = element.get
            node = model.LogicalNode(
                get("prefix", "").strip(),
                intern(get("lnClass", "LLN0").strip()),
                intern(get("inst", "").strip()),
                intern(get("lnType", "").strip()),
                _NO_VALUES,
            )
            node.line, node.description = line_of(element), intern(get("desc", "").strip())
            if len(element):
                node.values = values = InstanceValues(element)
                node.descriptions = values.descriptions
                if found := children(element, "DataSet", "GSEControl", "Inputs", *_OTHER_CONTROLS):
                    self._fill(node, found)
            yield node

    def _fill(self, node: model.LogicalNode, elements: list[Element]) -> None:
        datasets, controls, others = [], [], []
        inputs: list[model.ExtRef] = []
        for child in elements:
            match local_name(child):
                case "DataSet":
                    datasets.append(child)
                case "GSEControl":
                    controls.append(_control(child))
                case "Inputs":
                    inputs += map(_ext_ref, children(child, "ExtRef"))
                case other:
                    self.unread[other] += 1
                    others.append(attribute(child, "name"))
        # A block's data set is in its own node. The other data sets are for reports.
        published = {control.dataset for control in controls}
        node.datasets = tuple(
            _dataset(dataset, attribute(dataset, "name") in published) for dataset in datasets
        )
        node.controls, node.inputs, node.other_controls = (*controls,), (*inputs,), (*others,)


def _served_from(point: Element) -> list[str]:
    return [attribute(link, "apName") for link in children(point, "ServerAt")]


def _subscriptions(holder: Element) -> Iterator[model.PrivateSubscription]:
    """SEL's devices are configured by these, with or without ExtRef elements beside them."""
    for private in children(holder, "Private"):
        for element in private.iterchildren(etree.Element):
            if local_name(element).rpartition(":")[2] == "GooseSubscription":
                given = {name.lower(): value for name, value in _attributes(element).items()}
                names = (given.get(name, "") for name in ("iedname", "ldinst", "cbname"))
                ied, ld_inst, block = names
                yield model.PrivateSubscription(ied, ld_inst, block, given, line_of(element))


def _ancestry(element: Element) -> list[str]:
    """Names from the element's own up towards the root's. A vendor's keep their namespace."""
    own = element.getroottree().getroot().tag.removesuffix("SCL")
    return [link.tag.removeprefix(own) for link in (element, *islice(element.iterancestors(), 4))]


def _attributes(element: Element) -> dict[str, str]:
    """All at once, which is quicker. Interned, as a station repeats them thousands of times."""
    return {name: intern(value.strip()) for name, value in element.items()}  # type: ignore[arg-type,misc]


def _pointer(given: dict[str, str]) -> model.Pointer:
    return model.Pointer._make([given.get(name, "") for name in model.POINTER_ATTRIBUTES])


def _dataset(element: Element, with_members: bool) -> model.DataSet:
    members = [_fcda(fcda) for fcda in children(element, "FCDA")] if with_members else []
    return model.DataSet(attribute(element, "name"), members, line_of(element))


def _fcda(element: Element) -> model.Fcda:
    given = _attributes(element)
    return model.Fcda(_pointer(given), given.get("fc", ""), given.get("ix", ""), line_of(element))


def _ext_ref(element: Element) -> model.ExtRef:
    given = _attributes(element)
    get = given.get
    return model.ExtRef(
        get("iedName", ""),
        _pointer(given),
        get("serviceType", ""),
        get("srcLDInst", ""),
        get("srcCBName", ""),
        get("intAddr", ""),
        get("pServT", ""),
        get("pDO", ""),
        get("pDA", ""),
        line_of(element),
        get("desc", ""),
    )


def _control(element: Element) -> model.GseControl:
    security = attribute(element, "securityEnable")
    return model.GseControl(
        name=attribute(element, "name"),
        dataset=attribute(element, "datSet"),
        go_id=element.get("appID", ""),
        conf_rev=attribute(element, "confRev"),
        type=attribute(element, "type") or "GOOSE",
        routed=any("R-GOOSE" in text_of(p) for p in children(element, "Protocol")),
        fixed_offsets=attribute(element, "fixedOffs") in ("true", "1"),
        security="" if security.lower() == "none" else security,
        subscribers=[_stripped(name) for name in children(element, "IEDName")],
        private=private_of(element),
        line=line_of(element),
    )


def _gse(point: Element, element: Element) -> model.Gse:
    address: dict[str, model.Val] = {}
    for p in (p for holder in children(element, "Address") for p in children(holder, "P")):
        kind, value = attribute(p, "type").upper(), _stripped(p)
        if (earlier := address.get(kind)) and earlier.text.upper() != value.text.upper():
            value = value._replace(rival_line=earlier.line)
        address[kind] = value
    times = {
        local_name(time): model.Time(
            text_of(time).strip(),
            attribute(time, "unit"),
            attribute(time, "multiplier"),
            line_of(time),
        )
        for time in children(element, "MinTime", "MaxTime")
    }
    return model.Gse(
        attribute(point, "iedName"),
        attribute(element, "ldInst"),
        attribute(element, "cbName"),
        address,
        times.get("MinTime"),
        times.get("MaxTime"),
        line_of(element),
        attribute(point, "apName"),
    )


def _stripped(element: Element) -> model.Val:
    return model.Val(text_of(element).strip(), line_of(element))
