"""What an SCL file says about GOOSE, as it says it: every field is text, and may be wrong.

`private` holds our own Private elements, by what follows `goosesim:` in their type.
"""

from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

PRIVATE_PREFIX = "goosesim:"
POINTER_ATTRIBUTES = ("ldInst", "prefix", "lnClass", "lnInst", "doName", "daName")


class Pointer(NamedTuple):
    """The data that an FCDA or an ExtRef names."""

    ld_inst: str
    prefix: str
    ln_class: str
    ln_inst: str
    do_name: str
    da_name: str

    @property
    def node(self) -> str:
        return "LLN0" if self.ln_class == "LLN0" else self.prefix + self.ln_class + self.ln_inst

    @property
    def path(self) -> str:
        return f"{self.do_name}.{self.da_name}".strip(".")

    def __str__(self) -> str:
        return f"{self.ld_inst}/{self.node}.{self.path}".strip("./")


class Fcda(NamedTuple):
    data: Pointer
    fc: str
    ix: str = ""
    line: int = 0


class ExtRef(NamedTuple):
    ied: str
    data: Pointer
    service: str
    src_ld_inst: str
    src_block: str
    int_addr: str
    expected_service: str = ""  # pServT
    expected_do: str = ""  # pDO
    expected_da: str = ""  # pDA
    line: int = 0
    description: str = ""


class Val(NamedTuple):
    text: str
    line: int = 0
    rival_line: int = 0  # where the file gives another value for the same thing


class PrivateSubscription(NamedTuple):
    """A subscription in a vendor's Private element, with what it expects of the block."""

    ied: str
    ld_inst: str
    block: str
    fields: Mapping[str, str]  # all of its attributes, by their names in lower case
    line: int = 0


class Repeat(NamedTuple):
    """A template, or a part of one, whose name is taken. The first counts."""

    what: str
    line: int
    first_line: int
    differs: bool


@dataclass(slots=True)
class DataSet:
    name: str
    members: list[Fcda]
    line: int = 0


@dataclass(slots=True)
class GseControl:
    name: str
    dataset: str
    go_id: str
    conf_rev: str
    type: str = "GOOSE"
    routed: bool = False
    fixed_offsets: bool = False
    security: str = ""
    subscribers: list[Val] = field(default_factory=list)  # IEDName
    private: Mapping[str, str] = field(default_factory=dict)
    line: int = 0


@dataclass(slots=True)
class LogicalNode:
    prefix: str
    ln_class: str
    inst: str
    type: str
    values: Mapping[str, Val]  # by a path such as `har(2).mag.f`
    datasets: tuple[DataSet, ...] = ()
    controls: tuple[GseControl, ...] = ()
    inputs: tuple[ExtRef, ...] = ()
    other_controls: tuple[str, ...] = ()  # the names of report and sampled value blocks
    line: int = 0
    description: str = ""
    descriptions: Callable[[], Mapping[str, str]] = dict  # of its data, by path. Read on demand

    @property
    def name(self) -> str:
        return "LLN0" if self.ln_class == "LLN0" else self.prefix + self.ln_class + self.inst


@dataclass(slots=True)
class LogicalDevice:
    inst: str
    ld_name: str
    nodes: list[LogicalNode]
    line: int = 0
    access_points: tuple[str, ...] = ()  # that of its Server, and those that have a ServerAt it


@dataclass(slots=True)
class Ied:
    name: str
    devices: list[LogicalDevice]
    client_nodes: list[LogicalNode] = field(default_factory=list)  # outside any Server
    private: Mapping[str, str] = field(default_factory=dict)
    line: int = 0
    subscriptions: list[PrivateSubscription] = field(default_factory=list)


class Time(NamedTuple):
    text: str
    unit: str = "s"
    multiplier: str = "m"
    line: int = 0


@dataclass(slots=True)
class Gse:
    """A block's entry in the Communication section."""

    ied: str
    ld_inst: str
    block: str
    address: Mapping[str, Val]  # by the P element's type, in capitals
    min_time: Time | None
    max_time: Time | None
    line: int = 0
    access_point: str = ""


class Part(NamedTuple):
    """A DO, SDO, DA or BDA. The first two have no `b_type`."""

    name: str
    type: str
    b_type: str = ""
    fc: str = ""
    count_text: str = ""
    value: Val | None = None
    own_type: str = ""  # a basic type of ours that SCL has no name for
    description: str = ""
    trigger: str = ""  # dchg or qchg. It is only written


class Template(NamedTuple):
    parts: Mapping[str, Part]
    category: str = ""  # lnClass or cdc


@dataclass(slots=True)
class Templates:
    """Each kind of template by its id."""

    nodes: Mapping[str, Template]
    objects: Mapping[str, Template]
    structures: Mapping[str, Template]
    enums: Mapping[str, Mapping[int, str]]


@dataclass(slots=True)
class Station:
    name: str
    ieds: list[Ied]
    addresses: list[Gse]
    templates: Templates
    private: Mapping[str, str] = field(default_factory=dict)
    unread: Counter[str] = field(default_factory=Counter)  # elements that are not about GOOSE
    repairs: Mapping[str, int] = field(default_factory=dict)  # to its text, with their lines
    repeats: list[Repeat] = field(default_factory=list)  # it grows as templates are looked into
