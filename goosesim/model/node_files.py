"""Users' files of machines, as source that can be run here or sent to another computer."""

import codecs
import sys
import traceback
import zlib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace
from importlib import import_module
from importlib.machinery import ModuleSpec
from pathlib import Path
from types import ModuleType
from typing import NamedTuple, Self

from goosesim.errors import InputError, Place
from goosesim.shadowing import OUR_PACKAGES, clash


class _Neighbour(NamedTuple):
    file: str
    source: bytes
    is_package: bool


@dataclass(frozen=True)
class NodeFile:
    """As for a script, its neighbours can be imported: from `neighbours`, or else from disk."""

    path: str
    source: bytes
    neighbours: Mapping[str, _Neighbour] | None = None

    @classmethod
    def read(cls, path: Path) -> Self:
        try:
            source = path.read_bytes()
        except OSError as error:
            raise InputError(f"cannot be read: {error.strerror}", Place(str(path))) from None
        if source.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
            raise InputError("Python cannot read UTF-16. Save it as UTF-8", Place(str(path)))
        return cls(str(path), source)

    def packed(self) -> Self:
        """A copy that needs no disk. Call it after `execute`, which shows what is imported."""
        return replace(self, neighbours=dict(_imported_from(Path(self.path).resolve().parent)))

    def execute(self) -> ModuleType:
        # Files of one name in two folders must not share a module.
        tag = zlib.crc32(self.path.encode(errors="replace"))
        module = ModuleType(f"goosesim_nodes_{tag:08x}")
        module.__file__ = self.path
        sys.modules[module.__name__] = module  # dataclasses, pydantic and pickle look for it there
        try:
            with self._neighbours_importable():
                exec(compile(self.source, self.path, "exec"), vars(module))
        except (Exception, SystemExit) as error:
            raise self._explain(error) from error
        return module

    def _explain(self, error: BaseException) -> InputError:
        if isinstance(error, SyntaxError):
            place = Place(error.filename or self.path, error.lineno)
            return InputError(f"{type(error).__name__}: {error.msg}", place)
        frames = [f for f in traceback.extract_tb(error.__traceback__) if f.filename == self.path]
        place = Place(self.path, frames[-1].lineno if frames else None)
        cause = f"{type(error).__name__}: {error}"
        for name in OUR_PACKAGES if isinstance(error, ImportError | AttributeError) else ():
            neighbour = Path(self.path).with_name(f"{name}.py")
            if f"'{name}'" in cause and neighbour.exists():
                cause += f". {clash(neighbour)}"
        return InputError(cause, place)

    @contextmanager
    def _neighbours_importable(self) -> Iterator[None]:
        folder, importer = str(Path(self.path).resolve().parent), _Importer(self.neighbours or {})
        for name in OUR_PACKAGES:  # before a neighbour can take its name
            import_module(name)
        if self.neighbours is None:
            sys.path.insert(0, folder)
        sys.meta_path.insert(0, importer)
        try:
            yield
        finally:
            sys.meta_path.remove(importer)
            if self.neighbours is None and folder in sys.path:
                sys.path.remove(folder)


class _Importer:
    def __init__(self, modules: Mapping[str, _Neighbour]) -> None:
        self._modules = modules

    def find_spec(self, name: str, path: object, target: object = None) -> ModuleSpec | None:
        if name not in self._modules:
            return None
        is_package = self._modules[name].is_package
        return ModuleSpec(name, self, is_package=is_package)  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        """Python's usual kind of module will do."""

    def exec_module(self, module: ModuleType) -> None:
        module.__file__, source, _ = self._modules[module.__name__]
        exec(compile(source, module.__file__, "exec"), vars(module))


def _imported_from(folder: Path) -> Iterator[tuple[str, _Neighbour]]:
    """The Python modules that were found because `folder` was on the path."""
    present = {entry.name.removesuffix(".py") for entry in folder.iterdir()} - set(OUR_PACKAGES)
    for name, module in list(sys.modules.items()):
        if name.partition(".")[0] not in present:
            continue
        stem, file = folder.joinpath(*name.split(".")), getattr(module, "__file__", None)
        is_package = hasattr(module, "__path__")
        expected = stem / "__init__.py" if is_package else stem.with_suffix(".py")
        if file and Path(file).resolve() == expected.resolve():
            yield name, _Neighbour(file, expected.read_bytes(), is_package)
        elif not file and is_package and str(stem) in module.__path__:  # has no __init__.py
            yield name, _Neighbour(str(stem), b"", is_package)
