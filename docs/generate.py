"""Writes the pages that are made from the models.  usage: python -m docs.generate"""

import enum
import inspect
import re
import types
import typing
from collections.abc import Iterator
from pathlib import Path

import yaml
from pydantic import BaseModel
from pydantic.fields import FieldInfo

from goose.values import format_instant
from goosesim.format.keys.spec import ScenarioSpec
from goosesim.model.catalogue import built_in
from logical_nodes.condition import Condition
from plant import Machine, Port, Span
from plant.units import format_duration

NOTICE = "<!-- Made from the models by `python -m docs.generate`. Change those, not this. -->\n"
SCALARS = {bool: "true or false", int: "whole number", float: "number", str: "text", bytes: "text"}
SCALARS |= {Span: "span", Condition: "condition"}
SUBSTATION_PLANT = ("breaker", "disconnector", "grid")

# Settings with which to show the machines whose ports depend on their settings.
_LINE = {"trains": 1, "stations": 2}
_MARKS = {"trains": 1, "marks": [0, 1000]}
EXAMPLES = {
    "logic": {"invert": ["blocked"]},
    "interlock": {"require": {"earth": "off"}},
    "overcurrent": {"pickup": 600, "direction": "forward"},
    "breaker_failure": {"current_above": 100, "retrip_delay": "50 ms"},
    "trip_conditioning": {"lockout": ["busbar"]},
    "chance_event": {"one_of": ["near", "far"], "after": "1 s .. 5 s"},
    "power_network": {
        "buses": [{"name": "A", "kv": 20}, {"name": "B", "kv": 20}],
        "sources": [{"name": "S", "bus": "A", "short_circuit_mva": 250}],
        "lines": [{"name": "L", "from": "A", "to": "B", "km": 5, "r": 0.2, "x": 0.4}],
        "loads": [{"name": "Town", "bus": "B", "mw": 3}],
        "breakers": [{"name": "Q", "from": "A", "to": "L"}],
        "faults": [{"name": "F", "at": "L"}],
    },
    "regional_atp": {"marks": [0, 1000]},
    "headway_regulator": {"trains": 1},
    "zone_controller": _LINE,
    "maglev_controller": {"districts": 2},
    "supervisor": {
        "commands": ["start"],
        "automata": [
            {
                "controllable": ["start"],
                "uncontrollable": ["done"],
                "states": {"idle": {"start": "busy"}, "busy": {"done": "idle"}},
            }
        ],
    },
    "track": {"trains": 1},
    "platforms": _LINE,
    "maglev_vehicle": {"districts": 2},
    "platform_watch": _MARKS,
}


def row(*cells: object) -> str:
    return (
        "| " + " | ".join(" ".join(str(cell).split()).replace("|", "\\|") for cell in cells) + " |"
    )


def table(headers: list[str], rows: list[str]) -> str:
    return "\n".join([row(*headers), "|" + "---|" * len(headers), *rows]) + "\n"


def doc_of(model: type) -> str:
    return inspect.cleandoc(model.__dict__.get("__doc__") or "")


def is_model(annotation: object) -> bool:
    return isinstance(annotation, type) and issubclass(annotation, BaseModel)


def title_of(model: type[BaseModel]) -> str:
    if kind := model.model_fields.get("kind"):
        return f"Fault: {', '.join(typing.get_args(kind.annotation))}"
    words = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=L)(?=D)", " ", model.__name__.removesuffix("Spec"))
    names = {
        "Ied": "IED",
        "L Device": "Logical device",
        "Gse Control": "GSE control",
        "Vlan": "VLAN",
    }
    return names.get(words, words.capitalize())


def link(model: type[BaseModel]) -> str:
    title = title_of(model)
    anchor = re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-")
    return f"[{title.removeprefix('Fault: ')}](#{anchor})"


def hint(metadata: typing.Iterable[object]) -> str | None:
    """What a field that is parsed from text is, by its JSON Schema."""
    for item in metadata:
        if schema := getattr(item, "json_schema", None):
            return schema.get("title")
    return None


def kind_of(annotation: object, metadata: typing.Iterable[object] = (), links: bool = True) -> str:
    origin, arguments = typing.get_origin(annotation), typing.get_args(annotation)
    if named := hint(metadata):
        return named
    if origin is typing.Annotated:
        return kind_of(arguments[0], arguments[1:], links)
    if origin is typing.Literal:
        return ", ".join(f"`{value}`" for value in arguments)
    if origin in (typing.Union, types.UnionType):
        options = [kind_of(option, (), links) for option in arguments if option is not type(None)]
        return (", " if len(options) > 2 else " or ").join(dict.fromkeys(options))
    if origin is dict:
        return "mapping" + (
            f" to {link(m)}" if links and (m := next(models_in(annotation), None)) else ""
        )
    if origin is not None:
        return f"list of {kind_of(arguments[0], (), links)}"
    if is_model(annotation):
        return link(annotation) if links else "mapping"
    if isinstance(annotation, type) and issubclass(annotation, enum.Enum):
        return ", ".join(f"`{member.value}`" for member in annotation)
    return SCALARS.get(annotation, "any")


def default_of(field: FieldInfo, kind: str) -> str:
    if field.is_required():
        return "required"
    value = None if field.default_factory else field.default
    if value in (None, "", ()):
        return ""
    if kind.startswith("duration") and isinstance(value, int):
        return format_duration(value)
    if kind == "hexadecimal":
        return f"{value:04X}"
    if kind == "bit rate":
        return f"{value / 1e6:g} Mbit/s"
    if kind == "UTC time":
        return format_instant(value)
    if isinstance(value, tuple):
        return ", ".join(map(str, value))
    return str(value).lower() if isinstance(value, bool) else str(value)


def fields_table(model: type[BaseModel], first: str, links: bool = True) -> str:
    rows = []
    for name, field in model.model_fields.items():
        if name != "kind" or not links:
            kind = kind_of(field.annotation, field.metadata, links)
            assert field.description, f"{model.__name__}.{name} has no description"
            rows.append(
                row(f"`{field.alias or name}`", kind, default_of(field, kind), field.description)
            )
    return table([first, "Takes", "Default", "Meaning"], rows)


def models_in(annotation: object) -> Iterator[type[BaseModel]]:
    if is_model(annotation):
        yield annotation
    for argument in typing.get_args(annotation):
        yield from models_in(argument)


def with_parts(model: type[BaseModel]) -> Iterator[type[BaseModel]]:
    yield model
    for field in model.model_fields.values():
        for part in models_in(field.annotation):
            yield from with_parts(part)


def reference() -> str:
    parts = [
        f"# Scenario reference\n\n{NOTICE}",
        "Every key of the format. [Scenarios](scenarios.md) explains names, values, conditions\n"
        "and repetition, and the [catalogue](catalogue.md) has each node `type`'s settings.\n",
    ]
    for model in dict.fromkeys(with_parts(ScenarioSpec)):
        doc = doc_of(model)
        parts += [f"## {title_of(model)}\n", *[f"{doc}\n"] * bool(doc), fields_table(model, "Key")]
    return "\n".join(parts)


def port_rows(role: str, ports: typing.Mapping[str, Port]) -> Iterator[str]:
    """Ports that are alike share a row."""
    alike: dict[tuple[object, ...], list[str]] = {}
    for name, port in ports.items():
        marks = [word for word in ("optional", "supervised") if getattr(port, word)]
        kind = port.type if isinstance(port.type, str) else kind_of(port.type)
        kind += f", in {port.unit}" if port.unit else ""
        alike.setdefault((", ".join([role, *marks]), kind, port.doc), []).append(name)
    for described, names in alike.items():
        yield row(", ".join(name if " " in name else f"`{name}`" for name in names), *described)


def equipment_tables(network: type[Machine]) -> Iterator[str]:
    lists: dict[type[BaseModel], list[str]] = {}
    for name, field in network.model_fields.items():
        lists.setdefault(next(models_in(field.annotation)), []).append(f"`{name}`")
    for model, names in lists.items():
        yield fields_table(model, f"Key of {' and '.join(names)}", links=False)


def machine_entry(name: str, machine: type[Machine]) -> str:
    parts = [f"### {name}\n", doc_of(machine) + "\n"]
    if machine.continuous:
        parts.append("It is continuous, so it cannot be verified.\n")
    if machine.model_fields:
        parts.append(fields_table(machine, "Setting", links=False))
    if machine.__module__.startswith("plant.grid"):
        parts += equipment_tables(machine)
    inputs, outputs = machine.inputs, machine.outputs
    if (machine.input_ports, machine.output_ports) != (Machine.input_ports, Machine.output_ports):
        example = machine(**EXAMPLES[name])
        inputs, outputs = example.input_ports(), example.output_ports()
        shown = yaml.safe_dump(EXAMPLES[name], default_flow_style=True, sort_keys=False, width=999)
        parts.append(f"Its ports depend on its settings. With `{shown.strip()}` they are:\n")
    others = {"any other name": machine.other_inputs} if machine.other_inputs else {}
    ports = [*port_rows("input", {**inputs, **others}), *port_rows("output", outputs)]
    if ports:
        parts.append(table(["Port", "Role", "Type", "Meaning"], ports))
    return "\n".join(parts)


def group_of(machine: type[Machine]) -> str:
    package, module, *_ = machine.__module__.split(".")
    if package == "plant":
        return "Substation" if module in SUBSTATION_PLANT else "Plant"
    return module.capitalize().replace("Cbtc", "CBTC")


def catalogue() -> str:
    groups: dict[str, dict[str, type[Machine]]] = {}
    for name, machine in built_in().items():
        groups.setdefault(group_of(machine), {})[name] = machine
    groups = dict(
        sorted(groups.items(), key=lambda pair: (pair[0] != "Substation", pair[0] == "Plant"))
    )
    index = [
        row(group, ", ".join(f"[{n}](#{n})" for n in names)) for group, names in groups.items()
    ]
    parts = [
        f"# Node catalogue\n\n{NOTICE}",
        "The machines that a node's `type` can name. To add one, see [Your own nodes](nodes.md).\n",
        table(["Group", "Types"], index),
    ]
    for group, machines in groups.items():
        parts += [f"## {group}\n", *(machine_entry(*entry) for entry in machines.items())]
    return "\n".join(parts)


PAGES = {"reference.md": reference, "catalogue.md": catalogue}

if __name__ == "__main__":
    for page, make in PAGES.items():
        Path(__file__).with_name(page).write_text(make(), encoding="utf-8")
