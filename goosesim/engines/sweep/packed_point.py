"""A point as bytes, from which a worker builds its system without reading any of users' files."""

import hashlib
import pickle
import sys
import threading
import zlib
from collections.abc import Sequence
from functools import cache, lru_cache
from pathlib import Path

from goosesim.errors import InputError
from goosesim.format.yaml_tree.tree import Map
from goosesim.model.build import build_system
from goosesim.model.catalogue import Catalogue, MachineType
from goosesim.model.model import System
from goosesim.model.node_files import NodeFile
from goosesim.shadowing import OUR_PACKAGES

_ONE_AT_A_TIME = threading.Lock()  # a Dask worker may have several threads


def pack_nodes(sources: Sequence[NodeFile | MachineType]) -> bytes:
    if all(isinstance(source, NodeFile) for source in sources):
        return pickle.dumps(sources)
    import cloudpickle  # a worker cannot import a class that a notebook or a function defines

    try:
        return bytes(cloudpickle.dumps(sources))
    except Exception as error:
        raise InputError(f"nodes: a class cannot be sent to the workers: {error}") from None


def pack(document: Map, packed_nodes: bytes, until: int) -> bytes:
    contents = pickle.dumps((document, packed_nodes, until))
    return zlib.compress(contents, level=1)


def unpack(packed_point: bytes) -> tuple[System, int]:
    """The system and how long to run it. Only the first call for a point builds anything."""
    with _ONE_AT_A_TIME:
        return _build(packed_point)


@cache
def code_digest() -> str:
    """Tells installations that could give different results apart."""
    root, digest = Path(__file__).resolve().parents[3], hashlib.sha256()
    files = (file for package in OUR_PACKAGES for file in (root / package).rglob("*.py"))
    for file in sorted(files, key=Path.as_posix):
        digest.update(file.read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()


def require_code(digest: str) -> None:
    if digest != code_digest():
        raise InputError("a worker has another version of goosesim. Install the same one on all")


# Points are handed out in order, so a worker has only the last few to come back to.
@lru_cache(maxsize=4)
def _build(packed_point: bytes) -> tuple[System, int]:
    document, node_files, until = pickle.loads(zlib.decompress(packed_point))
    return build_system(document, _catalogue(node_files)), until


@lru_cache(maxsize=1)
def _catalogue(packed: bytes) -> Catalogue:
    sources: list[NodeFile | MachineType] = pickle.loads(packed)
    for node_file in (source for source in sources if isinstance(source, NodeFile)):
        for name in node_file.neighbours or ():
            sys.modules.pop(name, None)  # a cluster's worker may have an earlier sweep's version
    return Catalogue(sources)
