"""Finding a station's IEDs, streams and signals by what the user typed."""

import fnmatch
import re
from collections.abc import Container, Mapping
from functools import cached_property

from goosesim.results import Station

MOD, BEH = "/LLN0.Mod.stVal", "/LLN0.Beh.stVal"


class Directory:
    def __init__(self, station: Station) -> None:
        self.station = station
        self.streams_of: dict[str, list[str]] = {ied: [] for ied in station.ieds}
        self.mods_of: dict[str, list[str]] = {ied: [] for ied in station.ieds}
        for name, stream in station.streams.items():
            self.streams_of[stream.ied].append(name)
        for ref, signal in station.signals.items():
            if signal.ied and ref.endswith(MOD):
                self.mods_of[signal.ied].append(ref)

    def matching(self, pattern: str) -> list[str]:
        """The streams and signals that fit, whatever the case. A full name fits only itself."""
        if pattern in self.station.signals or pattern in self.station.streams:
            return [pattern]
        found = list(self._texts)
        for word in pattern.lower().split():
            found = _fitting(word, found, self._texts)
        return found

    @cached_property
    def _texts(self) -> dict[str, str]:
        streams, signals = self.station.streams.items(), self.station.signals.items()
        return {
            **{name: f"{name} {stream.ied}".lower() for name, stream in streams},
            **{ref: f"{ref} {s.ied or ''} {s.description}".lower() for ref, s in signals},
        }


def _fitting(word: str, names: list[str], texts: Mapping[str, str]) -> list[str]:
    """A plain word may be anywhere. So may a shell pattern, unless it fits some whole name."""
    if "*" not in word and "?" not in word:
        return [name for name in names if word in texts[name]]
    whole, part = (re.compile(fnmatch.translate(p), re.I).match for p in (word, f"*{word}*"))
    return list(filter(whole, names)) or list(filter(part, names))


def quality_of(ref: str, known: Container[str]) -> str | None:
    """The `q` of the innermost data object that holds a value, if it has one."""
    if ref.endswith((".q", ".t")):
        return None
    holder = ref.rpartition(".")[0]
    while "." in holder:
        if f"{holder}.q" in known:
            return f"{holder}.q"
        holder = holder.rpartition(".")[0]
    return None
