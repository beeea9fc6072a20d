"""Takes each drawing's `file` into the document, so that whatever is saved from it is whole."""

import re
import zlib
from contextlib import suppress
from pathlib import Path

from goosesim.errors import InputError, Place
from goosesim.findings import Finding
from goosesim.format.yaml_tree.text_files import read_text
from goosesim.format.yaml_tree.tree import Map, Text, entries, text
from goosesim.loading.bundled import ROOT, find_file

MAX_DRAWING_SIZE = 4 * 2**20

_DECLARED = re.compile(rb"""<\?xml[^>]{0,60}encoding=["']([\w-]{1,30})["']""")
_GZIP = b"\x1f\x8b"
_NOT_SVG = (b"\x89PNG", b"\xff\xd8\xff", b"GIF8", b"%PDF", b"PK\x03\x04")


def locate_drawings(document: Map, folder: Path) -> None:
    """Each is relative to the file that names it, or else is one of the bundled ones."""
    for entry in entries(document.get("report"), "drawings"):
        if isinstance(name := entry.get("file"), Text) and name:
            path = folder / name
            with suppress(OSError, ValueError):  # such as a name that is too long
                if ".." not in name and not path.exists() and (ROOT / name).is_file():
                    path = ROOT / name
            entry["file"] = text(str(path), name.place)


def read_drawings(document: Map, findings: list[Finding]) -> list[Path]:
    """Puts `svg` in the place of each `file`, and returns the files. Only a report parses them."""
    paths = []
    for entry in entries(document.get("report"), "drawings"):
        if isinstance(name := entry.get("file"), Text) and name:
            paths.append(path := find_file(name, place=name.place))
            lines = _read(path, findings).replace("\r\n", "\n").removesuffix("\n") + "\n"
            del entry["file"]
            entry[text("svg", name.place)] = text(lines, Place(str(path)))
    return paths


def _read(path: Path, findings: list[Finding]) -> str:
    place = Place(str(path))
    try:
        with path.open("rb") as file:
            raw = file.read(MAX_DRAWING_SIZE + 1)
        if is_compressed := raw.startswith(_GZIP):
            raw = zlib.decompressobj(zlib.MAX_WBITS | 16).decompress(raw, MAX_DRAWING_SIZE + 1)
    except (OSError, zlib.error) as error:
        raise InputError(f"cannot be read: {getattr(error, 'strerror', error)}", place) from None
    if raw.startswith(_NOT_SVG):
        raise InputError("this is not an SVG file: save or export the drawing as SVG", place)
    if len(raw) > MAX_DRAWING_SIZE:
        raise InputError(f"a drawing may have at most {MAX_DRAWING_SIZE >> 20} MiB", place)
    declared = _DECLARED.match(raw)
    encoding = declared[1].decode().lower() if declared else "utf-8"
    if not encoding.startswith("utf"):
        with suppress(LookupError, UnicodeError):
            return raw.decode(encoding)
    return raw.decode(errors="replace") if is_compressed else read_text(path, findings)
