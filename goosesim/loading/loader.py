"""From a file's name to one document: includes and SCL merged, and repetition expanded."""

from collections import Counter
from collections.abc import Iterable, Mapping
from pathlib import Path

from goose.scl.source import is_scl
from goosesim.errors import InputError, Place, suggest
from goosesim.findings import Finding
from goosesim.format.keys.fields import Spec
from goosesim.format.keys.spec import ScenarioSpec
from goosesim.format.yaml_tree.allowance import NodeCount
from goosesim.format.yaml_tree.merging import merge
from goosesim.format.yaml_tree.templates import Expander
from goosesim.format.yaml_tree.tree import Map, Node, Seq, Text, from_plain, mapping
from goosesim.format.yaml_tree.yaml_reader import read_yaml
from goosesim.loading.bundled import find_file
from goosesim.loading.csv_files import locate_csv_files, read_csv_files
from goosesim.loading.drawing_files import locate_drawings, read_drawings
from goosesim.loading.settings import set_path, sort_settings
from goosesim.model.scl_record import SclRecord

MAX_INCLUDE_DEPTH = 16
MAX_INCLUDES = 2000


class Loader:
    """Loads one scenario. `files` then lists all that it read, and `findings` what it assumed."""

    def __init__(self, model: type[Spec] = ScenarioSpec, sending: bool = True) -> None:
        self._sending = sending
        self._keys = model.model_fields
        self.findings: list[Finding] = []
        self.files: dict[Path, Map] = {}
        self._expander, self._count = Expander(), NodeCount()
        self._includes = 0
        self.scl_files: dict[Path, Path] = {}  # by resolved path, so that each is read once
        self.record = SclRecord()
        self.unread: Counter[str] = Counter()  # the SCL elements that are not about GOOSE

    def load(self, name: str | Path | Map, settings: Mapping[str, object]) -> Map:
        """`settings` maps a parameter's name, or a dotted path in the document, to its value."""
        path = Path(name.place.file) if isinstance(name, Map) else find_file(name)
        if isinstance(name, Map):
            self.files[path] = name
        declared = self._read(path).get("params")
        parameters = declared if isinstance(declared, Map) else ()
        params, paths = sort_settings(settings, parameters, self._keys)
        document: Node
        document = self._expand(path, params, ())
        if "scl" in paths:
            self.scl_files.clear()
            self._add_scl(paths.pop("scl"), Path())
        if self.scl_files:
            document = self._over_stations(document, paths.values())
        for key, node in paths.items():
            document = set_path(document, key, node)
        assert isinstance(document, Map)
        if isinstance(name, Map):
            del self.files[path]
        self.files |= dict.fromkeys(read_csv_files(document, self.findings), document)
        self.files |= dict.fromkeys(read_drawings(document, self.findings), document)
        for file, source in self.files.items():  # the document has all that it needs of them
            self.files[file] = mapping((), source.place)
        return document

    def _read(self, path: Path) -> Map:
        if path not in self.files:
            # An SCL file is a scenario that only names that file.
            stub = from_plain({"scl": path.name}, Place(str(path)))
            root = stub if is_scl(path) else self._read_yaml(path)
            if not isinstance(root, Map):
                raise InputError("a scenario is keys and values, such as `ieds:`", root.place)
            self.files[path] = root
        return self.files[path]

    def _read_yaml(self, path: Path) -> Node:
        try:
            return read_yaml(path, self.findings, self._count)
        except InputError:
            from goose.capture.reader import is_capture

            if not is_capture(path):
                raise
        cause = "this is a capture: use inspect, or convert it to a scenario"
        raise InputError(cause, Place(str(path)))

    def _expand(self, path: Path, given: Mapping[str, Node], parents: tuple[Path, ...]) -> Map:
        source = self._read(path)
        scope = self._parameters(source, given)
        body = mapping(((k, v) for k, v in source.items() if k != "params"), source.place)
        document = self._expander.expand(body, scope)
        assert isinstance(document, Map)
        locate_csv_files(document, path.parent)
        locate_drawings(document, path.parent)
        if "scl" in document:
            self._add_scl(document.pop("scl"), path.parent)
        merged: Node = mapping((), source.place)
        for file, params in _includes(document.pop("include", None)):
            included = find_file(file, path.parent, file.place)
            chain = (*parents, path.resolve())
            self._includes += 1
            if included.resolve() in chain:
                raise InputError(f"{file} includes itself", file.place)
            if len(chain) > MAX_INCLUDE_DEPTH or self._includes > MAX_INCLUDES:
                limits = f"{MAX_INCLUDES} includes, {MAX_INCLUDE_DEPTH} deep"
                raise InputError(f"this is past the limit of {limits}", file.place)
            merged = merge(merged, self._expand(included, params, chain))
        merged = merge(merged, document)
        assert isinstance(merged, Map)
        return merged

    def _add_scl(self, name: Node, folder: Path) -> None:
        if not isinstance(name, Text) or not name:
            raise InputError("scl takes the name of one SCL file", name.place)
        path = find_file(name, folder, name.place)
        self.scl_files.setdefault(path.resolve(), path)
        self.files.setdefault(path, mapping((), Place(str(path))))

    def _over_stations(self, scenario: Map, settings: Iterable[Node]) -> Node:
        # lxml is slow to import.
        from goosesim.loading.scl_import.document import station_document
        from goosesim.loading.scl_import.reading import read_station

        if not scenario.get("ieds"):
            scenario.pop("ieds", None)  # an empty list would replace the file's
        stations = [(str(path), read_station(path)) for path in self.scl_files.values()]
        for _, station in stations:
            self.unread += station.unread
        base = station_document(
            stations, self.findings, scenario, settings, self._sending, self.record
        )
        return merge(base, scenario)

    def _parameters(self, source: Map, given: Mapping[str, Node]) -> dict[str, Node]:
        declared = source.get("params") or mapping((), source.place)
        if not isinstance(declared, Map):
            raise InputError("params: expected keys and values", declared.place)
        for name, value in given.items():
            if name not in declared:
                cause = f"{source.place.file} has no parameter {name!r}{suggest(name, declared)}"
                raise InputError(cause, value.place)
        scope: dict[str, Node] = {}
        for name, default in declared.items():
            scope[name] = given[name] if name in given else self._expander.expand(default, scope)
        return scope


def _includes(node: Node | None) -> list[tuple[Text, Mapping[str, Node]]]:
    includes: list[tuple[Text, Mapping[str, Node]]] = []
    for entry in node if isinstance(node, Seq) else [node] if node else []:
        match entry:
            case Text():
                includes.append((entry, {}))
            case {"file": Text() as file, **rest} if not rest:
                includes.append((file, {}))
            case {"file": Text() as file, "params": Map() as params, **rest} if not rest:
                includes.append((file, params))
            case _:
                raise InputError("include takes a file's name, or `file` and `params`", entry.place)
    return includes
