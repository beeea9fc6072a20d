"""A file's bytes as clean UTF-8, whatever it was saved as. It needs no XML library."""

import codecs
import re
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

from goose.scl.errors import SclError

SUFFIXES = (".scd", ".cid", ".icd", ".iid", ".sed", ".ssd", ".scl", ".xml")
MAX_FILE_SIZE = 2**30

_CHUNK = 2**20
_STARTS = (
    (codecs.BOM_UTF32_LE, "utf-32"),  # before UTF-16, whose mark it starts with
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
    (b"<\0\0\0", "utf-32-le"),
    (b"\0\0\0<", "utf-32-be"),
    (b"<\0", "utf-16-le"),
    (b"\0<", "utf-16-be"),
)
_EBCDIC_START = "<?xm".encode("cp037")
_DECLARED = re.compile(r"""\s*<\?xml[^>]*?encoding\s*=\s*["']([\w.:-]{1,40})["']""", re.ASCII)
# Tools that declare the first of each pair write the second, which extends it.
_SUPERSETS = {"gb2312": "gb18030", "gbk": "gb18030", "euc_kr": "cp949", "ascii": "utf-8"}
_ALIASES = {"windows-31j": "cp932", "windows-874": "cp874", "x-sjis": "cp932"}
_UNDECODED = re.compile("[\ud800-\udfff\ufffe\uffff]")
_CONTROLS = bytes(set(range(32)) - set(b"\t\n\r"))
_DECLARATION = re.compile(rb"(?:\xef\xbb\xbf)*(\s*)(<\?xml\s[^>]*>)?")
_PLAIN_DOCTYPE = rb"""<!DOCTYPE(?:[^\[>"']|"[^"]*"|'[^']*')*+>"""
_PROLOG = re.compile(rb"(?:\s|<\?.*?\?>|<!--.*?-->|" + _PLAIN_DOCTYPE + rb")*+", re.DOTALL)


def is_scl(path: Path) -> bool:
    """Whether the file is meant as SCL: by its name, or because it is XML."""
    if path.suffix.lower() in SUFFIXES:
        return True
    try:
        if not path.is_file():  # a look into a pipe would use up its start
            return False
        with path.open("rb") as file:
            head = file.read(4096)
    except OSError:
        return False
    start = head.decode(_encoding(head)[0], errors="replace")
    return bool(re.match(r"[\s\ufeff]*<[?!A-Za-z]", start))


class Source:
    """Iterate over it for the XML in pieces. `repairs` then has a sentence and a line for each."""

    def __init__(self, file: BinaryIO) -> None:
        self._file = file
        self.repairs: dict[str, int] = {}

    def __iter__(self) -> Iterator[bytes]:
        raw = self._file.read(_CHUNK)
        encoding, doubt = _encoding(raw)
        if doubt:
            self.repairs[doubt] = 1
        decoder = codecs.getincrementaldecoder(encoding)("surrogateescape")
        size, line, after_return = 0, 1, False
        while True:
            try:
                text = decoder.decode(raw, final=not raw)
            except UnicodeError:
                raise SclError(f"the text is not valid {encoding.upper()}") from None
            if after_return:
                text = text.removeprefix("\n")
            after_return = text.endswith("\r")
            piece = self._clean(text.replace("\r\n", "\n").replace("\r", "\n"), encoding, line)
            yield piece if size else _checked_start(piece)
            size, line = size + len(raw), line + piece.count(b"\n")
            if size > MAX_FILE_SIZE:
                raise SclError(f"the file is larger than the limit of {MAX_FILE_SIZE >> 30} GiB")
            if not raw:
                return
            raw = self._file.read(_CHUNK)

    def _clean(self, text: str, encoding: str, line: int) -> bytes:
        if not text.isascii() and (bad := _UNDECODED.search(text)):
            repair = f"Bytes that are not {encoding.upper()} were read as Windows-1252"
            self.repairs.setdefault(repair, line + text.count("\n", 0, bad.start()))
            text = _UNDECODED.sub(_as_windows_1252, text)
        return text.encode().translate(None, _CONTROLS)


def _as_windows_1252(escaped: re.Match[str]) -> str:
    return bytes([ord(escaped[0]) & 0xFF]).decode("cp1252", errors="replace")


def _encoding(head: bytes) -> tuple[str, str]:
    """The encoding to read with, and a sentence if that is not the one declared."""
    for start, encoding in _STARTS:
        if head.startswith(start):
            return encoding, ""
    family = "cp037" if head.startswith(_EBCDIC_START) else "latin-1"
    declared = _DECLARED.match(head[:1000].decode(family))
    if not declared:
        return "utf-8", ""
    try:
        name = codecs.lookup(_ALIASES.get(declared[1].lower(), declared[1])).name
        if head[: declared.end()].decode(name) == declared[0] and "escape" not in name:
            head[:8].decode(name, "surrogateescape")  # codecs that are no character sets refuse
            return _SUPERSETS.get(name, name), ""
    except (LookupError, ValueError):
        pass
    return "utf-8", f"The file cannot be read as {declared[1]}, which it declares. Read as UTF-8"


def _checked_start(piece: bytes) -> bytes:
    """Refuses a DTD before any parser sees it, and drops the declaration, which is now untrue."""
    opening = _DECLARATION.match(piece)
    assert opening
    piece = b"\n" * opening[0].count(b"\n") + piece[opening.end() :]
    prolog = _PROLOG.match(piece)
    assert prolog
    rest, line = piece[prolog.end() : prolog.end() + 200], prolog[0].count(b"\n") + 1
    if rest.startswith(b"<!DOCTYPE"):
        raise SclError("a DOCTYPE with entities or other declarations is refused: remove it", line)
    root = re.match(rb"<(?:[\w.-]+:)?([\w.-]+)", rest)
    if not root:
        raise SclError("this is not an SCL file: no <SCL> element starts it", line)
    if root[1] != b"SCL":
        raise SclError(f"this is XML, but not SCL: it starts with <{root[1].decode()}>", line)
    return piece
