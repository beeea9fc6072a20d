"""`goosesim.schema`."""

from typing import Any

from goosesim.format.keys.json_schema import json_schema


def schema() -> dict[str, Any]:
    """The scenario format as a JSON Schema."""
    return json_schema()
