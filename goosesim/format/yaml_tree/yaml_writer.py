"""A document tree, or plain data, as YAML that reads back to the same text."""

import re
from collections.abc import Mapping
from typing import Any

import yaml

_TEXT, _LIST, _MAP = (f"tag:yaml.org,2002:{kind}" for kind in ("str", "seq", "map"))
_LINE = 72
_OCTAL = re.compile(r"0[0-9]+")  # as other YAML tools would read APPID 0010


class _Dumper(getattr(yaml, "CSafeDumper", yaml.SafeDumper)):  # type: ignore[misc]
    # Every scalar is text to our reader, so none needs quotes to keep it from being a number.
    yaml_implicit_resolvers: dict[str, Any] = {}  # noqa: RUF012


def format_yaml(document: Any, comment: str = "") -> str:
    """Short lists and mappings take one line. `comment` goes at the top."""
    lines = (re.sub(r"[\x00-\x1f\x7f-\x9f]", "?", line) for line in comment.splitlines())
    heading = "".join(f"# {line}".rstrip() + "\n" for line in lines)
    root, _ = _node(document)
    root.flow_style = False  # type: ignore[attr-defined]
    body: str = yaml.serialize(root, Dumper=_Dumper, allow_unicode=True, width=10**6)
    return heading + body


def _node(value: Any) -> tuple[yaml.Node, int]:
    """The node, and about how wide it would be on one line."""
    if isinstance(value, Mapping):
        pairs = [(_node(key), _node(item)) for key, item in value.items()]
        width = sum(key[1] + item[1] + 4 for key, item in pairs)
        entries = [(key[0], item[0]) for key, item in pairs]
        return yaml.MappingNode(_MAP, entries, flow_style=width <= _LINE), width
    if isinstance(value, list | tuple):
        items = [_node(item) for item in value]
        width = sum(item[1] + 2 for item in items)
        return yaml.SequenceNode(_LIST, [i[0] for i in items], flow_style=width <= _LINE), width
    text = str(value).lower() if isinstance(value, bool) else "".join(str(value))
    if text.endswith("\n") and text.count("\n") > 1:  # a table, which keeps its lines
        return yaml.ScalarNode(_TEXT, text, style="|"), _LINE + 1
    quoted = not text or _OCTAL.fullmatch(text)
    return yaml.ScalarNode(_TEXT, text, style='"' if quoted else None), len(text)
