"""A relay that sends a trip, and a bay with whatever nodes a test gives it."""

import json

from tests.support import write

TRIP, Q, T = (f"PROTLD0/PTRC1.Tr.{name}" for name in ("general", "q", "t"))
STREAM = "PROTLD0/LLN0$GO$gcb"
PROT_MOD, BAY_MOD = "PROTLD0/LLN0.Mod.stVal", "BAYLD0/LLN0.Mod.stVal"
POSITION, SEEN = "BAYLD0/XCBR1.Pos.stVal", "BAYLD0/GGIO1.Ind1.stVal"

PTRC = {"name": "PTRC1", "data": {"Tr.general": "BOOLEAN", "Tr.q": "Quality"}}
BREAKER = {"name": "XCBR1", "type": "breaker", "inputs": {"trip": TRIP}}
FOLLOWER = {"name": "GGIO1", "type": "follower", "inputs": {"in": TRIP}}


def sets(*steps):
    """A timeline with a step each 100 ms, from 100 ms. A step that is no `set` is a list of one."""
    return [
        {"at": f"{100 * number} ms", **(step[0] if isinstance(step, list) else {"set": step})}
        for number, step in enumerate(steps, 1)
    ]


def two_ieds(nodes, *steps, members=(TRIP, Q), ptrc=PTRC, prot=None, bay=None, **keys):
    sender = {
        "inst": "LD0",
        "nodes": [ptrc],
        "datasets": [{"name": "ds", "members": members}],
        "gse_controls": [{"name": "gcb", "dataset": "ds"}],
    }
    ieds = [
        {"name": "PROT", "ldevices": [sender], **(prot or {})},
        {"name": "BAY", "ldevices": [{"inst": "LD0", "nodes": nodes}], **(bay or {})},
    ]
    return write(json.dumps({"duration": "1 s", "ieds": ieds, "timeline": sets(*steps), **keys}))
