"""A Mod that the file sets to something other than `on` has its effect, published or not."""

from contextlib import suppress

from goose.errors import GooseError
from goosesim.loading.scl_import.data import Declarer, typed
from goosesim.loading.scl_import.devices import IedEntry
from goosesim.model.modes import MOD, named_mode


def declare_modes(declarer: Declarer, ied: IedEntry) -> None:
    """Of the nodes that the document has, and of their logical devices."""
    for device in ied.devices.values():
        used = [name for name, node in device.nodes.items() if node.data]
        for name in dict.fromkeys((*used, "LLN0")):
            source = device.sources.get(name)
            given = source.values.get(MOD) if source else None
            word = given.text.strip() if given else ""
            if source and named_mode(int(word) if word in set("2345") else word):
                resolver = ied.resolver(source)
                with suppress(GooseError):  # its type has no Mod, so the value belongs to nothing
                    leaf = typed(ied, resolver.find(MOD))
                    declarer.declare(ied, device.node(name), resolver, leaf, device.name)
