"""Signals, streams, faults and verdicts in words, for a script and for the screen alike."""

from collections.abc import Mapping
from typing import Literal

from goosesim.results import StreamStatus, Value, Verdict
from goosesim.wording import counted, show_time, show_value

Outcome = Literal["passed", "failed", "open"]
UNKNOWN = "?"  # a real IED's signal, until a frame brings it


def value_text(value: Value | None) -> str:
    return UNKNOWN if value is None else show_value(value)


def signal_text(ref: str, value: Value | None, quality: Value | None, description: str) -> str:
    judged = "" if quality is None else f"  [{show_value(quality)}]"
    return f"{ref} = {value_text(value)}{judged}  {description}".rstrip()


def stream_text(status: StreamStatus) -> str:
    counters = "" if status.st_num is None else f"stNum {status.st_num}, sqNum {status.sq_num}, "
    losses = f", lost {counted(status.losses, 'time')}" if status.losses else ""
    return (
        f"{status.gocb_ref}: {status.health}, {counters}{counted(status.frames, 'frame')}{losses}"
    )


def fault_text(number: int, keys: Mapping[str, object]) -> str:
    rest = ", ".join(f"{key} {value}" for key, value in keys.items() if key != "kind")
    return f"Fault {number} is {keys['kind']}: {rest}".rstrip(": ")


def outcome_of(verdict: Verdict) -> Outcome:
    """What is not reached yet has not failed, and what was never put to the test has not passed."""
    if verdict.passed:
        return "passed" if verdict.exercised else "open"
    return "open" if verdict.t_ns is None else "failed"


def verdict_text(verdict: Verdict) -> str:
    detail = verdict.rounded_detail + " so far" * (outcome_of(verdict) == "open")
    if detail.startswith("the run ended before its deadline"):
        detail = "waiting for its deadline"
    detail = detail.replace("the run ended before the last deadline", "waiting for a deadline")
    times = verdict.response_ns
    if times and times["count"]:
        figures = (f"{key} {show_time(times[key] or 0)}" for key in ("min", "median", "p99", "max"))
        detail += f" ({', '.join(figures)})"
    return f"{verdict.name}: {detail}"
