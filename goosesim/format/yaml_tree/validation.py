"""Validates a document against a pydantic model, and puts pydantic's errors in users' terms."""

import types
import typing
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from goosesim.errors import InputError, decimal_comma, suggest
from goosesim.format.yaml_tree.cutting import CutMap, CutSeq, parts
from goosesim.format.yaml_tree.tree import Node, locate, size

MAX_ERRORS = 8
_MOST_AT_ONCE = 100_000  # nodes
_MANY_ERRORS = 200

M = TypeVar("M", bound=BaseModel)

_SHAPES = {
    **dict.fromkeys(("model_type", "dict_type", "model_attributes_type"), "keys and values"),
    **dict.fromkeys(("list_type", "tuple_type", "frozen_set_type"), "a list"),
    **dict.fromkeys(("int_type", "int_parsing", "int_from_float"), "a whole number"),
    **dict.fromkeys(("float_type", "float_parsing", "finite_number"), "a number"),
    **dict.fromkeys(("bool_type", "bool_parsing"), "true or false"),
    "string_type": "text",
}
_BOUNDS = {"ge": "at least", "gt": "more than", "le": "at most", "lt": "less than"}


def validate(model: type[M], document: Node, /, **objects: object) -> M:
    """Raises InputError, which lists the first few faults. `objects` are further keys."""
    if size(document) > _MOST_AT_ONCE:
        _refuse_if_riddled(model, document)
    try:
        whole = {**document, **objects} if objects and isinstance(document, dict) else document
        return model.model_validate(whole)
    except ValidationError as failure:
        errors = failure.errors(include_url=False)
    raise _refusal(model, document, errors)


def _refuse_if_riddled(model: type[BaseModel], document: Node) -> None:
    """pydantic keeps every error, and a million of them take gigabytes. So try it in parts."""
    for part in parts(document):
        try:
            model.model_validate(part)
        except ValidationError as failure:
            errors = failure.errors(include_url=False)
            # A few errors may come of the cutting. The whole can bear that many from each part.
            errors = [e for e in errors if not isinstance(e["input"], CutMap | CutSeq)]
            if len(errors) > _MANY_ERRORS:
                raise _refusal(model, part, errors) from None


def _refusal(model: type[BaseModel], document: Node, errors: list[ErrorDetails]) -> InputError:
    # A misspelt key is also a missing one. Only the first is news.
    misspelt = {error["loc"][:-1] for error in errors if error["type"] == "extra_forbidden"}
    errors = [e for e in errors if not (e["type"] == "missing" and e["loc"][:-1] in misspelt)]
    faults = [
        InputError(_explain(model, error) + _about_commas(error), locate(document, _path(error)))
        for error in errors[: 20 * MAX_ERRORS]
    ]
    first, *others = {str(fault): fault for fault in faults}.values()
    lines = [first.cause, *map(str, others[: MAX_ERRORS - 1])]
    return InputError("\n".join(lines + ["and more"] * (len(others) >= MAX_ERRORS)), first.place)


def _about_commas(error: ErrorDetails) -> str:
    if error["type"] == "extra_forbidden":
        is_stray = error["input"] == "" and " " in str(error["loc"][-1])
        return ". Inside braces, put text that has a comma in quotes" if is_stray else ""
    return decimal_comma(error["input"])


def _path(error: ErrorDetails) -> tuple[str | int, ...]:
    if error["type"] == "union_tag_invalid":
        return (*error["loc"], error["ctx"]["discriminator"].strip("'"))
    return error["loc"]


def _explain(model: type[BaseModel], error: ErrorDetails) -> str:
    kind, given, context = error["type"], error["input"], error.get("ctx", {})
    key = next((str(s) for s in reversed(error["loc"]) if isinstance(s, str) and s != "[key]"), "")
    prefix = f"{key}: " if key else ""
    shape = "a list" if isinstance(given, list) else "keys and values"
    shown = repr(given[:60]) if isinstance(given, str) else shape
    match kind:
        case "extra_forbidden":
            return f"unknown key {key!r}{suggest(key, _keys_at(model, error['loc'][:-1]))}"
        case "missing":
            return f"the key {key!r} is missing"
        case "union_tag_not_found":
            return f"the key {context['discriminator']} is missing"
        case "union_tag_invalid":
            choices = typing.cast(str, context["expected_tags"]).replace("'", "").split(", ")
            name = context["discriminator"].strip("'")
            return f"unknown {name} {context['tag']!r}{suggest(context['tag'], choices)}"
        case "literal_error" | "enum":
            return f"{prefix}{shown} is not valid. Use {context['expected']}"
        case "value_error" | "assertion_error":
            return f"{prefix}{context['error']}"
        case _ if kind in _SHAPES:
            return f"{prefix}expected {_SHAPES[kind]}, got {shown if given else 'nothing'}"
    for bound, words in _BOUNDS.items():
        if bound in context:
            return f"{prefix}{given} is out of range: it must be {words} {context[bound]}"
    return f"{prefix}{error['msg']}"


def _keys_at(annotation: Any, path: tuple[str | int, ...]) -> list[str]:
    """The keys that the model at `path` takes."""
    origin, arguments = typing.get_origin(annotation), typing.get_args(annotation)
    if origin is typing.Annotated:
        return _keys_at(arguments[0], path)
    if origin in (typing.Union, types.UnionType):
        # In a tagged union, pydantic puts the tag in the path.
        tagged = [option for option in arguments if path and path[0] in _tags(option)]
        options, path = (tagged, path[1:]) if tagged else (list(arguments), path)
        return [key for option in options for key in _keys_at(option, path)]
    if origin is not None:
        inner = [argument for argument in arguments if argument is not Ellipsis]
        return _keys_at(inner[-1], path[1:]) if path and inner else []
    if not (isinstance(annotation, type) and issubclass(annotation, BaseModel)):
        return []
    fields = {field.alias or name: field for name, field in annotation.model_fields.items()}
    if not path:
        return list(fields)
    return _keys_at(fields[str(path[0])].annotation, path[1:]) if path[0] in fields else []


def _tags(model: Any) -> list[Any]:
    annotations = [field.annotation for field in getattr(model, "model_fields", {}).values()]
    literals = (a for a in annotations if typing.get_origin(a) is typing.Literal)
    return [tag for literal in literals for tag in typing.get_args(literal)]
