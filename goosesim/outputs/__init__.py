"""Output files. An existing file is replaced only once its successor is complete."""

import contextlib
import gzip
import io
import json
import os
import stat
import sys
from collections.abc import Iterable
from pathlib import Path
from types import TracebackType
from typing import Any, BinaryIO, Self, cast

from goosesim.errors import InputError, Place
from goosesim.outputs.endings import GZIP, Format, check_ending

__all__ = ["STANDARD_OUTPUT", "Format", "Outputs", "Target", "write_json"]

STANDARD_OUTPUT = "-"

Target = str | Path


class Outputs:
    """A context in which to open a command's outputs. If it ends in an error, none is kept.

    `inputs` are the files that were read, which no output may replace.
    """

    def __init__(self, inputs: Iterable[Path] = ()) -> None:
        self._inputs = {path.resolve() for path in inputs}
        self._taken: set[Path | None] = set()
        self._streams: list[BinaryIO] = []  # written in place: standard output, pipes, devices
        self._drafts: list[tuple[BinaryIO, Path, Path]] = []

    def __enter__(self) -> Self:
        return self

    def __exit__(
        self, kind: type[BaseException] | None, error: BaseException | None, _: TracebackType | None
    ) -> None:
        try:
            if error is None:
                self.flush()
                for file, draft, path in self._drafts:
                    file.close()
                    draft.replace(path)
        finally:
            for file in (*self._streams, *(file for file, _, _ in self._drafts)):
                with contextlib.suppress(OSError):
                    file.flush() if file is getattr(sys.stdout, "buffer", None) else file.close()
            for _file, draft, _path in self._drafts:
                draft.unlink(missing_ok=True)

    def open(self, target: Target, contents: Format) -> BinaryIO:
        """Raises InputError if it cannot be written, or is named for other `contents`."""
        place = Place(str(target))
        path = None if str(target) == STANDARD_OUTPUT else Path(target).resolve()
        if path in self._inputs:
            raise InputError("an output cannot replace a file that is being read", place)
        if path in self._taken and path != Path(os.devnull):
            raise InputError("two outputs cannot go to the same place", place)
        check_ending(target, contents)
        self._taken.add(path)
        try:
            if path is None:
                self._streams.append(sys.stdout.buffer)
            elif Path(target).exists() and not Path(target).is_file():
                self._streams.append(Path(target).open("wb"))  # noqa: SIM115
            else:
                return self._draft(path)
        except OSError as error:
            raise InputError(f"cannot be written: {error.strerror}", place) from None
        return self._streams[-1]

    def discard(self, file: BinaryIO) -> None:
        """Leaves things as if `file` had not been opened."""
        for entry in [entry for entry in self._drafts if entry[0] is file]:
            self._drafts.remove(entry)
            file.close()
            entry[1].unlink()

    def discard_all(self) -> None:
        for file, _, _ in list(self._drafts):
            self.discard(file)

    def beside(self) -> "Outputs":
        """For files that are finished sooner. They replace neither our inputs nor our outputs."""
        others = Outputs(self._inputs)
        others._taken = set(self._taken)
        return others

    def flush(self) -> None:
        for file in (*self._streams, *(file for file, _, _ in self._drafts)):
            file.flush()

    def _draft(self, path: Path) -> BinaryIO:
        if path.exists():
            path.open("ab").close()  # a file that is write-protected stays so
        draft = path.with_name(f"{path.name[:200]}.{os.getpid()}.part")
        file: BinaryIO = draft.open("wb", buffering=1 << 18)
        if path.suffix.lower() == GZIP:
            file = _packing(file)
        self._drafts.append((file, draft, path))
        if path.exists():
            draft.chmod(stat.S_IMODE(path.stat().st_mode))
        return file


def _packing(file: BinaryIO) -> BinaryIO:
    """With no name or time in the header, so that the same run gives the same bytes."""
    packer = gzip.GzipFile("", "wb", compresslevel=6, fileobj=file, mtime=0)
    packer.myfileobj = cast(io.FileIO, file)  # so that it closes the file
    return io.BufferedWriter(cast(io.RawIOBase, packer), 1 << 18)


def write_json(file: BinaryIO, document: Any) -> None:
    file.write(json.dumps(document, indent=2).encode() + b"\n")
