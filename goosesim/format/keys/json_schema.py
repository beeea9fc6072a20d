"""The scenario format as a JSON Schema, for editors.

pydantic describes a scenario once it is expanded. An editor sees it before, with its `$(...)` and
`for_each`, and with scalars typed by YAML; so the schema is loosened by just that much.
"""

from typing import Any

from goosesim.format.keys.spec import ScenarioSpec
from goosesim.format.yaml_tree.tree import IDENTITY_KEYS

Schema = dict[str, Any]

_FORMULA = {"$ref": "#/$defs/Formula"}
_REPETITION = {
    "for_each": {
        "type": "object",
        "description": "Repeats this, as in `{n: 0..7}` or `{v: [A, B]}`",
    },
    "if": {"type": ["string", "boolean"], "description": "Keeps this only if true: `$(n > 0)`"},
}
_ANNOTATIONS = ("description", "default")


def json_schema() -> Schema:
    strict = ScenarioSpec.model_json_schema()
    models = {name: _model(model, _REPETITION) for name, model in strict.pop("$defs").items()}
    models["Formula"] = {"type": "string", "pattern": r"\$\("}
    models["RepeatedItem"] = {
        "type": "object",
        "properties": {**_REPETITION, "item": {}},
        "required": ["item"],
        "additionalProperties": False,
    }
    return {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        **_model(strict, {}),
        "title": "goosesim scenario",
        "$defs": models,
    }


def _model(model: Schema, extra: Schema) -> Schema:
    if "properties" not in model:
        return model
    properties = {name: _value(field) for name, field in model["properties"].items()}
    loosened = model | {"properties": properties | extra}
    # An entry may amend the included one of its name, which has the other keys.
    if identity := [key for key in model.get("required", ()) if key in IDENTITY_KEYS]:
        loosened["required"] = identity
    return loosened


def _value(field: Schema) -> Schema:
    notes = {key: field[key] for key in _ANNOTATIONS if key in field}
    if isinstance(notes.get("default"), int) and "examples" in field:
        del notes["default"]  # nanoseconds, which is not how a duration is written
    rest = {k: v for k, v in field.items() if k not in (*_ANNOTATIONS, "title", "discriminator")}
    return notes | ({"anyOf": [*_options(rest), _FORMULA]} if rest else {})


def _options(schema: Schema) -> list[Schema]:
    if choices := schema.get("anyOf") or schema.get("oneOf"):
        return [option for choice in choices for option in _options(choice)]
    match schema.get("type"):
        case "array" if "items" in schema:
            item = _value(schema["items"])
            repeated = [{"$ref": "#/$defs/RepeatedItem"}]
            items = {"anyOf": item["anyOf"] + repeated} if item else {}
            return [schema | {"items": items}, {"type": "null"}]
        case "object" if isinstance(values := schema.get("additionalProperties"), dict):
            repeated_entries = {**_REPETITION, "entries": {"type": "object"}}
            table = {"properties": repeated_entries, "additionalProperties": _value(values)}
            return [schema | table, {"type": "null"}]
        case "string" if not {"enum", "const", "examples"} & schema.keys():
            return [schema | {"type": ["string", "number", "boolean"]}]
    return [schema]
