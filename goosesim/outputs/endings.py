"""Which endings of a file's name suit which format. One that names no format suits any."""

from enum import Enum
from pathlib import PurePath

from goose.scl.source import SUFFIXES
from goosesim.errors import InputError, Place

GZIP = ".gz"


class Format(Enum):
    """Its name in a message, and the endings that may hold it, with the usual one first."""

    JSON = "JSON", ".json", ".jsonl", ".ndjson", ".yaml", ".yml"  # JSON is valid YAML
    JSON_LINES = "JSON Lines", ".jsonl", ".ndjson", ".json"
    CSV = "CSV", ".csv"
    CAPTURE = "a capture", ".pcap", ".pcapng", ".cap"
    HTML = "an HTML page", ".html", ".htm"
    JUNIT = "JUnit XML", ".xml"
    YAML = "YAML", ".yaml", ".yml"
    SCL = "SCL", *SUFFIXES
    COMTRADE = "COMTRADE", ".cfg", ".dat"
    DOT = "Graphviz text", ".dot", ".gv"

    def __init__(self, words: str, *endings: str) -> None:
        self.words, self.endings = words, endings


_NEVER_WRITTEN = (
    *(".tsv", ".xls", ".xlsx", ".ods", ".parquet", ".sqlite", ".mat", ".toml", ".cff"),
    *(".pdf", ".doc", ".docx", ".odt", ".rtf", ".png", ".jpg", ".jpeg", ".gif", ".svg"),
    *(".zip", ".tar", ".tgz", ".7z", ".xz", ".bz2", ".zst", ".lz4", ".py"),
)
# COMTRADE's endings are used for much else.
_NAMED = {
    *_NEVER_WRITTEN,
    *(e for each in Format if each is not Format.COMTRADE for e in each.endings),
}


def ending_of(target: str | PurePath) -> str:
    """In lower case, and from before a last `.gz`."""
    return PurePath(str(target).lower().removesuffix(GZIP)).suffix


def check_ending(target: str | PurePath, contents: Format) -> None:
    """Raises InputError if the name promises another format."""
    ending = ending_of(target)
    if ending in _NAMED and ending not in contents.endings:
        cause = f"this output is {contents.words}, but {ending} names another format"
        raise InputError(f"{cause}: end it with {contents.endings[0]}", Place(str(target)))
