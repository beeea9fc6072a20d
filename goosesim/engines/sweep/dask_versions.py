"""Dask's parts fail in many ways when their versions differ, and most look like a network fault."""

import asyncio
import platform
from typing import Any


def version_mismatch(dask: Any, address: str, seconds: float) -> str | None:
    """Names a scheduler or worker whose Dask or Python is not ours, if the scheduler answers."""

    async def ask() -> dict[str, Any]:
        # Not through a client, which is what may have failed to start.
        async with dask.rpc(address, timeout=seconds) as scheduler:
            answers = {f"the scheduler at {address}": await scheduler.versions()}
            workers = await scheduler.broadcast(msg={"op": "versions"}, on_error="ignore")
        return answers | {f"the worker at {name}": answer for name, answer in workers.items()}

    try:
        answers = asyncio.run(asyncio.wait_for(ask(), seconds))
        found = {who: _shown(answer["packages"]) for who, answer in answers.items()}
    except Exception:
        return None
    ours = _shown({"distributed": dask.__version__, "python": platform.python_version()})
    for who, theirs in found.items():
        if theirs != ours:
            return f"{who} has {theirs}, but this computer has {ours}. Install the same on all"
    return None


def _shown(packages: dict[str, str]) -> str:
    python = ".".join(packages["python"].split(".")[:2])
    return f"Dask {packages['distributed']} on Python {python}"
