"""`goosesim.examples` and `goosesim.example`."""

from goosesim.errors import InputError, suggest
from goosesim.format.yaml_tree.yaml_reader import read_yaml
from goosesim.loading.bundled import ROOT, bundled_names, bundled_path


def examples() -> dict[str, str]:
    """What each bundled scenario shows, by the name that `load` takes."""
    documents = {name: read_yaml(ROOT / f"{name}.yaml", []) for name in bundled_names()}
    return {name: str(d["name"]) for name, d in documents.items() if isinstance(d, dict)}


def example(name: str) -> str:
    """The text of a bundled scenario, to start from. Raises InputError."""
    if path := bundled_path(name):
        return path.read_bytes().decode()
    hint = suggest(name, bundled_names()) or ". `goosesim examples` lists them"
    raise InputError(f"there is no bundled scenario {name!r}{hint}")
