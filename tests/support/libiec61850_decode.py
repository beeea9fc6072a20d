"""Prints, as JSON, what libiec61850 makes of frames. Run it as a script: the library is GPL-3.0.

usage: libiec61850_decode.py LIBRARY GOCB_REF FRAME_IN_HEX...
"""

import ctypes
import json
import sys
from ctypes import c_bool, c_char_p, c_double, c_int, c_int64, c_uint8, c_uint32, c_uint64, c_void_p

library = ctypes.CDLL(sys.argv[1])


def call(name, returns, *arguments):
    function = getattr(library, name)
    function.restype = returns
    result = function(*arguments)
    return c_void_p(result) if returns is c_void_p else result


def read(value):
    def get(name, returns, *more):
        return call(f"MmsValue_{name}", returns, value, *more)

    match kind := get("getTypeString", c_char_p).decode():
        case "array" | "structure":
            size = get("getArraySize", c_uint32)
            return {kind: [read(get("getElement", c_void_p, index)) for index in range(size)]}
        case "boolean":
            return get("getBoolean", c_bool)
        case "integer" | "unsigned":
            return get("toInt64", c_int64)
        case "float":
            return get("toDouble", c_double)
        case "bit-string":
            bits = range(get("getBitStringSize", c_int))
            return "".join(str(int(get("getBitStringBit", c_bool, bit))) for bit in bits)
        case "octet-string":
            octets = range(get("getOctetStringSize", ctypes.c_uint16))
            return bytes(get("getOctetStringOctet", c_uint8, index) for index in octets).hex()
        case "visible-string":
            return get("toString", c_char_p).decode()
        case "binary-time":
            return get("getBinaryTimeAsUtcMs", c_uint64)
        case "utc-time":
            return get("getUtcTimeInMs", c_uint64)
    raise ValueError(kind)


def decode(gocb_ref, frame):
    receiver = call("GooseReceiver_create", c_void_p)
    subscriber = call("GooseSubscriber_create", c_void_p, gocb_ref.encode(), None)
    call("GooseReceiver_addSubscriber", None, receiver, subscriber)
    call("GooseReceiver_handleMessage", None, receiver, frame, len(frame))

    def get(name, returns):
        return call(f"GooseSubscriber_{name}", returns, subscriber)

    values = get("getDataSetValues", c_void_p)
    encoded = ctypes.create_string_buffer(2000)
    size = call("MmsValue_encodeMmsData", c_int, values, encoded, 0, True)
    return {
        "valid": get("isValid", c_bool),
        "dat_set": get("getDataSet", c_char_p).decode(),
        "go_id": get("getGoId", c_char_p).decode(),
        "numbers": [
            get(f"get{n}", c_uint32) for n in ("StNum", "SqNum", "ConfRev", "TimeAllowedToLive")
        ],
        "flags": [get("isTest", c_bool), get("needsCommission", c_bool)],
        "t_ms": get("getTimestamp", c_uint64),
        "values": read(values)["array"],
        "encoded": encoded.raw[:size].hex(),
    }


print(json.dumps([decode(sys.argv[2], bytes.fromhex(frame)) for frame in sys.argv[3:]]))
