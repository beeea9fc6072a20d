"""Public names that are imported when first used, so that a command loads only what it needs."""

import sys
from collections.abc import Callable, Mapping
from importlib import import_module
from typing import Any

from goosesim import collector
from goosesim.shadowing import refuse_shadows


def late_names(
    namespace: str, homes: Mapping[str, str]
) -> tuple[Callable[[str], Any], Callable[[], list[str]]]:
    """A module's `__getattr__` and `__dir__`. `homes` gives the module that defines each name."""

    def find(name: str) -> Any:
        if name not in homes:
            raise AttributeError(f"module {namespace!r} has no attribute {name!r}")
        refuse_shadows()
        with collector.paused(lasting=True):
            value = getattr(import_module(homes[name]), name)
        setattr(sys.modules[namespace], name, value)
        return value

    return find, lambda: sorted({*vars(sys.modules[namespace]), *homes})
