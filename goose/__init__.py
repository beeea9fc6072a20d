"""IEC 61850 GOOSE: values, frames, and the server's and client's rules.

The names here are the public ones. The scapy layer is `goose.layer.GOOSE`, kept apart because
scapy is slow to import.
"""

from goose.data import Data, Kind
from goose.errors import DecodeError, GooseError, InvalidValueError
from goose.frame import Frame
from goose.pdu import Pdu
from goose.values import BitString, Dbpos, EntryTime, Quality, Timestamp

__all__ = [
    "BitString",
    "Data",
    "Dbpos",
    "DecodeError",
    "EntryTime",
    "Frame",
    "GooseError",
    "InvalidValueError",
    "Kind",
    "Pdu",
    "Quality",
    "Timestamp",
]
