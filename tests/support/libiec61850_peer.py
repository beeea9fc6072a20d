"""libiec61850 as a device on a wire. Run it as a script, in a network namespace.

usage: libiec61850_peer.py LIBRARY INTERFACE subscribe GOCBREF
       libiec61850_peer.py LIBRARY INTERFACE publish GOCBREF TIME_ALLOWED_TO_LIVE
       libiec61850_peer.py LIBRARY INTERFACE echo GOCBREF GOCBREF_OF_THE_ECHO
       libiec61850_peer.py LIBRARY INTERFACE relay GOCBREF GOCBREF_OF_THE_TRIP SETTING

`subscribe` prints each frame as JSON. `publish` sends a BOOLEAN, a Quality and a FLOAT32 ten times
a second, and takes each new state from a line of JSON. `echo` repeats a stream's one INT32.
`relay` publishes whether that INT32 is above its setting, once for each frame that it hears.
Each prints an empty line once it is ready, and ends with its standard input.
"""

import ctypes
import json
import select
import sys
from ctypes import c_bool, c_char_p, c_float, c_int, c_uint8, c_uint16, c_uint32, c_uint64, c_void_p

LIBRARY = ctypes.CDLL(sys.argv[1])
INTERFACE = sys.argv[2].encode()
LISTENER = ctypes.CFUNCTYPE(None, c_void_p, c_void_p)


class Address(ctypes.Structure):
    _fields_ = (("priority", c_uint8), ("vlan", c_uint16), ("appid", c_uint16), ("to", c_uint8 * 6))


def function(name, result, *arguments):
    found = getattr(LIBRARY, name)
    found.restype, found.argtypes = result, arguments
    return found


def getter(name, result):
    return function(f"GooseSubscriber_{name}", result, c_void_p)


values_of, st_num_of = getter("getDataSetValues", c_void_p), getter("getStNum", c_uint32)
append = function("LinkedList_add", None, c_void_p, c_void_p)
new_state = function("GoosePublisher_increaseStNum", c_uint64, c_void_p)
send = function("GoosePublisher_publish", c_int, c_void_p, c_void_p)


def listen(stream, on_frame):
    receiver = function("GooseReceiver_create", c_void_p)()
    function("GooseReceiver_setInterfaceId", None, c_void_p, c_char_p)(receiver, INTERFACE)
    subscriber = function("GooseSubscriber_create", c_void_p, c_char_p, c_void_p)(stream, None)
    listener = LISTENER(lambda subscriber, _: on_frame(subscriber))
    function("GooseSubscriber_setListener", None, c_void_p, LISTENER, c_void_p)(
        subscriber, listener, None
    )
    function("GooseReceiver_addSubscriber", None, c_void_p, c_void_p)(receiver, subscriber)
    function("GooseReceiver_start", None, c_void_p)(receiver)
    assert function("GooseReceiver_isRunning", c_bool, c_void_p)(receiver)
    print(flush=True)
    sys.stdin.read()
    function("GooseReceiver_stop", None, c_void_p)(receiver)


def make_publisher(stream, time_allowed_to_live, *members):
    dataset = b"ds" + stream.rpartition(b"$gcb")[2]
    address = Address(4, 10, 0x8001, (c_uint8 * 6)(0x01, 0x0C, 0xCD, 0x01, 0x00, 0x01))
    create = function("GoosePublisher_create", c_void_p, c_void_p, c_char_p)
    publisher = create(ctypes.byref(address), INTERFACE)
    for name, kind, value in (
        ("GoCbRef", c_char_p, stream),
        ("DataSetRef", c_char_p, stream.partition(b"$")[0] + b"$" + dataset),
        ("ConfRev", c_uint32, 1),
        ("TimeAllowedToLive", c_uint32, time_allowed_to_live),
    ):
        function(f"GoosePublisher_set{name}", None, c_void_p, kind)(publisher, value)
    values = function("LinkedList_create", c_void_p)()
    for member in members:
        append(values, member)
    return publisher, values


def subscribe(stream):
    show = function("MmsValue_printToBuffer", c_char_p, c_void_p, c_char_p, c_int)

    def on_frame(subscriber):
        buffer = ctypes.create_string_buffer(1000)
        frame = {
            "st_num": st_num_of(subscriber),
            "valid": getter("isValid", c_bool)(subscriber),
            "simulation": getter("isTest", c_bool)(subscriber),
            "t_ms": getter("getTimestamp", c_uint64)(subscriber),
            "values": show(values_of(subscriber), buffer, len(buffer)).decode(),
        }
        print(json.dumps(frame), flush=True)

    listen(stream, on_frame)


def publish(stream, time_allowed_to_live):
    trip = function("MmsValue_newBoolean", c_void_p, c_bool)(False)
    quality = function("MmsValue_newBitString", c_void_p, c_int)(13)
    hertz = function("MmsValue_newFloat", c_void_p, c_float)(50)
    publisher, values = make_publisher(stream, int(time_allowed_to_live), trip, quality, hertz)
    print(flush=True)
    while True:
        send(publisher, values)
        if select.select([sys.stdin], [], [], 0.1)[0]:
            if not (line := sys.stdin.readline()):
                return
            state = json.loads(line)
            function("MmsValue_setBoolean", None, c_void_p, c_bool)(trip, state[0])
            function("MmsValue_setFloat", None, c_void_p, c_float)(hertz, state[1])
            new_state(publisher)


def echo(stream, own_stream):
    number = function("MmsValue_newIntegerFromInt32", c_void_p, c_int)(0)
    publisher, values = make_publisher(own_stream, 2000, number)
    member = function("MmsValue_getElement", c_void_p, c_void_p, c_int)
    update = function("MmsValue_update", c_bool, c_void_p, c_void_p)
    last = None

    def on_frame(subscriber):
        nonlocal last
        if last != (last := st_num_of(subscriber)):
            update(number, member(values_of(subscriber), 0))
            new_state(publisher)
            send(publisher, values)

    listen(stream, on_frame)


def relay(stream, own_stream, setting):
    trip = function("MmsValue_newBoolean", c_void_p, c_bool)(False)
    publisher, values = make_publisher(own_stream, 10_000, trip)
    member = function("MmsValue_getElement", c_void_p, c_void_p, c_int)
    number = function("MmsValue_toInt32", c_int, c_void_p)
    tripped = False

    def on_frame(subscriber):
        nonlocal tripped
        if tripped != (tripped := number(member(values_of(subscriber), 0)) > int(setting)):
            function("MmsValue_setBoolean", None, c_void_p, c_bool)(trip, tripped)
            new_state(publisher)
        send(publisher, values)

    listen(stream, on_frame)


if __name__ == "__main__":
    role = {"subscribe": subscribe, "publish": publish, "echo": echo, "relay": relay}[sys.argv[3]]
    role(*(word.encode() for word in sys.argv[4:]))
