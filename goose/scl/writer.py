"""A Station as XML of edition 2 (schema 2007B4). The caller sees to it that names are valid."""

import re
from collections.abc import Mapping

from lxml import etree

from goose.scl import model
from goose.scl.elements import Element

NAMESPACE = "http://www.iec.ch/61850/2003/SCL"

_ACCESS_POINT = "AP1"
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_ADDRESS_TYPES = {"MAC-ADDRESS": "MAC-Address"}


def write_scl(station: model.Station) -> bytes:
    edition = {"version": "2007", "revision": "B", "release": "4"}
    root = etree.Element(f"{{{NAMESPACE}}}SCL", edition, {None: NAMESPACE})  # type: ignore[dict-item]
    _private(root, station.private)
    _add(root, "Header", id=station.name, toolID="goosesim", nameStructure="IEDName")
    points = _communication(root, station)
    for ied in station.ieds:
        _ied(root, ied, [point for name, point in points if name == ied.name])
    if station.templates.nodes:
        _templates(_add(root, "DataTypeTemplates"), station.templates)
    return etree.tostring(root, encoding="UTF-8", xml_declaration=True, pretty_print=True)


def _add(parent: Element, tag: str, text: str | None = None, /, **attributes: str) -> Element:
    """Empty attributes are left out."""
    given = {name: _NOT_XML.sub("?", value) for name, value in attributes.items() if value}
    element = etree.SubElement(parent, f"{{{NAMESPACE}}}{tag}", given)
    element.text = text and _NOT_XML.sub("?", text)
    return element


def _private(parent: Element, private: Mapping[str, str]) -> None:
    for key, text in private.items():
        _add(parent, "Private", text, type=model.PRIVATE_PREFIX + key)


def _communication(root: Element, station: model.Station) -> list[tuple[str, str]]:
    """Access points of one name share a subnetwork. Returns each IED's other access points."""
    section = _add(root, "Communication")
    networks: dict[str, Element] = {}
    points: dict[tuple[str, str], Element] = {}
    usual = [(ied.name, _ACCESS_POINT) for ied in station.ieds]
    for ied, point in dict.fromkeys(
        (*usual, *((g.ied, g.access_point) for g in station.addresses))
    ):
        if point not in networks:
            name = f"StationBus{len(networks) + 1}" if networks else "StationBus"
            networks[point] = _add(section, "SubNetwork", name=name, type="8-MMS")
        points[ied, point] = _add(networks[point], "ConnectedAP", iedName=ied, apName=point)
    for gse in station.addresses:
        holder = points[gse.ied, gse.access_point]
        element = _add(holder, "GSE", ldInst=gse.ld_inst, cbName=gse.block)
        address = _add(element, "Address")
        for kind, p in gse.address.items():
            _add(address, "P", p.text, type=_ADDRESS_TYPES.get(kind, kind))
        for tag, time in (("MinTime", gse.min_time), ("MaxTime", gse.max_time)):
            if time:
                _add(element, tag, time.text, unit=time.unit, multiplier=time.multiplier)
    return list(points)[len(usual) :]


def _ied(root: Element, ied: model.Ied, other_points: list[str]) -> None:
    element = _add(root, "IED", name=ied.name, originalSclVersion="2007", originalSclRevision="B")
    _private(element, ied.private)
    services = _add(element, "Services")
    blocks = sum(len(node.controls) for device in ied.devices for node in device.nodes)
    _add(services, "GOOSE", max=str(blocks))
    _add(services, "ClientServices", goose="true")
    point = _add(element, "AccessPoint", name=_ACCESS_POINT)
    if ied.devices:
        server = _add(point, "Server")
        _add(server, "Authentication")
        for device in ied.devices:
            holder = _add(server, "LDevice", inst=device.inst, ldName=device.ld_name)
            for node in device.nodes:
                _node(holder, node)
    for name in other_points:
        _add(_add(element, "AccessPoint", name=name), "ServerAt", apName=_ACCESS_POINT)


def _node(device: Element, node: model.LogicalNode) -> None:
    tag = "LN0" if node.ln_class == "LLN0" else "LN"
    element = _add(device, tag, prefix=node.prefix, lnClass=node.ln_class, lnType=node.type)
    element.set("inst", node.inst)
    for dataset in node.datasets:
        holder = _add(element, "DataSet", name=dataset.name)
        for member in dataset.members:
            _add(holder, "FCDA", **_pointer(member.data), fc=member.fc, ix=member.ix)
    _values(element, node.values, node.descriptions())
    if node.inputs:
        holder = _add(element, "Inputs")
        for ref in node.inputs:
            source = {
                "srcLDInst": ref.src_ld_inst,
                "srcLNClass": "LLN0",
                "srcCBName": ref.src_block,
            }
            binding = {"intAddr": ref.int_addr, "serviceType": ref.service, **source}
            _add(holder, "ExtRef", iedName=ref.ied, **_pointer(ref.data), **binding)
    for control in node.controls:
        names = {"name": control.name, "datSet": control.dataset, "appID": control.go_id}
        names |= {"fixedOffs": "true"} if control.fixed_offsets else {}
        holder = _add(element, "GSEControl", **names, confRev=control.conf_rev, type=control.type)
        _private(holder, control.private)
        for subscriber in control.subscribers:
            _add(holder, "IEDName", subscriber.text)


def _pointer(data: model.Pointer) -> dict[str, str]:
    return dict(zip(model.POINTER_ATTRIBUTES, data, strict=True))


def _values(
    node: Element, values: Mapping[str, model.Val], descriptions: Mapping[str, str]
) -> None:
    """Descriptions are those of data objects, or of basic attributes."""
    made: dict[tuple[str, ...], Element] = {(): node}
    for path in {**values, **descriptions}:
        steps = tuple(path.split("."))
        for depth, step in enumerate(steps, 1):
            if steps[:depth] not in made:
                tag = "DOI" if depth == 1 else "DAI" if depth == len(steps) else "SDI"
                name, _, index = step.removesuffix(")").partition("(")
                made[steps[:depth]] = _add(made[steps[: depth - 1]], tag, name=name, ix=index)
        if path in descriptions:
            made[steps].set("desc", _NOT_XML.sub("?", descriptions[path]))
        if path in values:
            _add(made[steps], "Val", values[path].text)


def _templates(holder: Element, templates: model.Templates) -> None:
    for key, template in templates.nodes.items():
        element = _add(holder, "LNodeType", id=key, lnClass=template.category)
        _parts(element, template, "DO", "")
    for key, template in templates.objects.items():
        _parts(_add(holder, "DOType", id=key, cdc=template.category), template, "SDO", "DA")
    for key, template in templates.structures.items():
        _parts(_add(holder, "DAType", id=key), template, "", "BDA")
    for key, literals in templates.enums.items():
        element = _add(holder, "EnumType", id=key)
        for ordinal, name in literals.items():
            _add(element, "EnumVal", name, ord=str(ordinal))


def _parts(parent: Element, template: model.Template, object_tag: str, attribute_tag: str) -> None:
    for part in template.parts.values():
        fields = {"bType": part.b_type, "type": part.type, "fc": part.fc, "count": part.count_text}
        fields |= {part.trigger: "true"} if part.trigger else {}
        element = _add(
            parent, attribute_tag if part.b_type else object_tag, name=part.name, **fields
        )
        _private(element, {"type": part.own_type} if part.own_type else {})
