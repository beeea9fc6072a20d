"""Takes each `csv` of a timeline into the document, so that workers and saved runs have it."""

from pathlib import Path

from goosesim.errors import InputError, Place
from goosesim.findings import Finding
from goosesim.format.yaml_tree.text_files import read_text
from goosesim.format.yaml_tree.tree import Map, Text, entries, text
from goosesim.loading.bundled import find_file

_WORKBOOKS = ("PK\x03\x04", "ÐÏ\x11à")  # how .xlsx and .ods, and .xls, begin


def locate_csv_files(document: Map, folder: Path) -> None:
    """Each is relative to the file that names it, which is forgotten once files are merged."""
    for entry in entries(document, "timeline"):
        if isinstance(name := entry.get("csv"), Text) and name:
            entry["csv"] = text(str(folder / name), name.place)


def read_csv_files(document: Map, findings: list[Finding]) -> list[Path]:
    """Puts `rows` in the place of each `csv`, and returns the files."""
    paths = []
    for entry in entries(document, "timeline"):
        if not isinstance(name := entry.get("csv"), Text) or not name or "rows" in entry:
            continue
        paths.append(path := find_file(name, place=name.place))
        rows = read_text(path, findings)
        if rows.startswith(_WORKBOOKS):
            raise InputError("this is a workbook: save it as CSV", Place(str(path)))
        del entry["csv"]
        lines = rows.replace("\r\n", "\n").replace("\r", "\n").removesuffix("\n") + "\n"
        entry[text("rows", name.place)] = text(lines, Place(str(path)))
    return paths
