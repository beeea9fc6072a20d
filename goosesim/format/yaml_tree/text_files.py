"""Text files as people really save them."""

import codecs
from pathlib import Path

from goosesim.errors import InputError, Place
from goosesim.findings import Finding, Severity

MAX_FILE_SIZE = 16 * 2**20

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),  # before UTF-16, whose mark it starts with
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)


def read_text(path: Path, findings: list[Finding]) -> str:
    """The file's text. A guess at its encoding is added to `findings`."""
    place = Place(str(path))
    try:
        with path.open("rb") as file:
            raw = file.read(MAX_FILE_SIZE + 1)
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}", place) from None
    if len(raw) > MAX_FILE_SIZE:
        raise InputError(f"the file is larger than the limit of {MAX_FILE_SIZE >> 20} MiB", place)
    encoding = _marked_encoding(raw)
    try:
        return raw.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        place = Place(str(path), raw.count(b"\n", 0, error.start) + 1)
        if encoding:
            raise InputError(f"the text is not valid {encoding.upper()}", place) from None
    message = "The file is not UTF-8, and was read as Windows-1252"
    findings.append(Finding(Severity.INFO, "encoding", message, place))
    return raw.decode("cp1252", errors="replace")


def _marked_encoding(raw: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if raw.startswith(mark):
            return encoding
    # With no mark, UTF-16 still shows: YAML starts with an ASCII character.
    if len(raw) >= 2 and (raw[0] == 0) != (raw[1] == 0):
        return "utf-16-be" if raw[0] == 0 else "utf-16-le"
    return None
