"""A libiec61850 server whose model is an IED of an SCL file. Run it in a network namespace.

usage: libiec61850_server.py LIBRARY INTERFACE FILE IED REFERENCE...

libiec61850's own converter is in Java, and not in the wheel, so this walks the file and calls the
library's model builder. It shares no code with goosesim. The server sets each BOOLEAN to true and
each Quality to invalid, and ends. Its thread never starts, so it sends no heartbeat and opens no
port: a frame leaves only if the library announces a change.
"""

import ctypes
import sys
from ctypes import c_bool, c_char_p, c_int, c_uint8, c_uint16, c_uint32, c_void_p
from xml.etree import ElementTree

LIBRARY = ctypes.CDLL(sys.argv[1])
TYPES = {"BOOLEAN": 0, "INT32": 3, "INT32U": 9, "FLOAT32": 10, "Enum": 12, "ObjRef": 19}
TYPES |= {"Timestamp": 22, "Quality": 23, "Dbpos": 25, "Struct": 27}
CONSTRAINTS = ("ST", "MX", "SP", "SV", "CF", "DC")
TRIGGERS = {"dchg": 1, "qchg": 2, "dupd": 4}
SCL = ElementTree.parse(sys.argv[3]).getroot()
TEMPLATES = {template.get("id"): template for template in SCL.find("{*}DataTypeTemplates")}


def call(name, *typed):
    """Each argument is a ctypes value, text, or a pointer that an earlier call returned."""
    function = getattr(LIBRARY, name)
    function.restype = c_void_p
    return c_void_p(function(*(c_char_p(a.encode()) if isinstance(a, str) else a for a in typed)))


def add_parts(parent, template, fc=None, triggers=0):
    for part in TEMPLATES[template]:
        name, b_type = part.get("name"), part.get("bType")
        if b_type is None:
            add_parts(call("DataObject_create", name, parent, c_int(0)), part.get("type"))
            continue
        own_fc = part.get("fc", fc)
        own = triggers + sum(bit for key, bit in TRIGGERS.items() if part.get(key) == "true")
        kind = c_int(TYPES[b_type]), c_int(CONSTRAINTS.index(own_fc)), c_uint8(own)
        made = call("DataAttribute_create", name, parent, *kind, c_int(0), c_uint32(0))
        if b_type == "Struct":
            add_parts(made, part.get("type"), own_fc, own)


def node_name(element, inst):
    return element.get("prefix", "") + element.get("lnClass") + element.get(inst, "")


def add_streams(node, element, ied):
    for dataset in element.iterfind("{*}DataSet"):
        made = call("DataSet_create", dataset.get("name"), node)
        for fcda in dataset:
            steps = (
                node_name(fcda, "lnInst"),
                fcda.get("fc"),
                fcda.get("doName"),
                fcda.get("daName"),
            )
            variable = "$".join(filter(None, steps)).replace(".", "$")
            call("DataSetEntry_create", made, f"{fcda.get('ldInst')}/{variable}", c_int(-1), None)
    for control in element.iterfind("{*}GSEControl"):
        name = control.get("name")
        gse = SCL.find(f".//{{*}}ConnectedAP[@iedName='{ied}']/{{*}}GSE[@cbName='{name}']")
        times = (c_int(int(gse.findtext(f"{{*}}{tag}"))) for tag in ("MinTime", "MaxTime"))
        names = name, node, control.get("appID"), control.get("datSet")
        revision = c_uint32(int(control.get("confRev")))
        made = call("GSEControlBlock_create", *names, revision, c_bool(False), *times)
        p = {p.get("type"): p.text for p in gse.find("{*}Address")}
        numbers = (c_uint16(int(p[key], 16)) for key in ("VLAN-ID", "APPID"))
        mac = c_char_p(bytes.fromhex(p["MAC-Address"].replace("-", "")))
        address = call("PhyComAddress_create", c_uint8(int(p["VLAN-PRIORITY"])), *numbers, mac)
        call("GSEControlBlock_addPhyComAddress", made, address)


def serve(interface, ied, references):
    model = call("IedModel_create", ied)
    for device in SCL.iterfind(f"{{*}}IED[@name='{ied}']//{{*}}LDevice"):
        holder = call("LogicalDevice_create", device.get("inst"), model)
        for element in device:
            node = call("LogicalNode_create", node_name(element, "inst"), holder)
            add_parts(node, element.get("lnType"))
            add_streams(node, element, ied)
    server = call("IedServer_create", model)
    call("IedServer_setGooseInterfaceId", server, interface)
    call("IedServer_enableGoosePublishing", server)
    for reference in references:
        attribute = call("IedModel_getModelNodeByObjectReference", model, reference)
        assert attribute, reference
        if reference.endswith(".q"):
            call("IedServer_updateQuality", server, attribute, c_uint16(2))
        else:
            call("IedServer_updateBooleanAttributeValue", server, attribute, c_bool(True))


if __name__ == "__main__":
    serve(sys.argv[2], sys.argv[4], sys.argv[5:])
