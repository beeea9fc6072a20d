"""Our packages have plain names, such as `plant`, which a user's own files may have too."""

import sys
from functools import cache
from importlib.machinery import PathFinder
from pathlib import Path

OUR_PACKAGES = ("goosesim", "goose", "bus", "plant", "logical_nodes")
_ROOT = Path(__file__).resolve().parents[1]


def shadow() -> str:
    """Words about a file that Python would import in place of one of our packages, if any."""
    for name in OUR_PACKAGES[1:]:
        spec = getattr(sys.modules.get(name), "__spec__", None) or PathFinder.find_spec(name)
        if spec and spec.origin and Path(spec.origin).resolve().parent != _ROOT / name:
            is_package = Path(spec.origin).name == "__init__.py"
            return clash(Path(spec.origin).parent if is_package else Path(spec.origin))
    return ""


def clash(path: Path) -> str:
    return f"{path} has the name of goosesim's own package `{path.stem}`. Rename it"


@cache
def refuse_shadows() -> None:
    if cause := shadow():
        raise ImportError(f"goosesim cannot start: {cause}")
