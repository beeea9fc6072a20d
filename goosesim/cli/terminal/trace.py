"""The event stream as a timeline to read."""

from collections.abc import Callable

from rich.console import Console

from goosesim.results import Record
from goosesim.wording import exact_time, printable, show_value


def describe(event: Record) -> str:
    match event:
        case {"kind": "value", "ref": ref, "value": value}:
            return f"{ref} = {show_value(value)}"
        case {"kind": "receive", "ied": ied, "stream": stream, "st_num": st_num, "sq_num": sq_num}:
            return f"{ied} receives {stream} stNum {st_num} sqNum {sq_num}"
        case {"kind": "ignored", "node": node, "source": source, "value": value, "reason": reason}:
            return f"{node} ignores {source} = {show_value(value)}: {reason}"
        case {"kind": "lost", "ied": ied, "stream": stream}:
            return f"{ied} has lost {stream}"
        case {"kind": "restored", "ied": ied, "stream": stream}:
            return f"{ied} hears {stream} again"
        case {"kind": "unheard", "ied": ied, "stream": stream}:
            return f"{ied} has never heard {stream}"
        case {"kind": "refused", "ied": ied, "stream": stream, "reason": reason}:
            return f"{ied} refuses a frame of {stream}: {event.get('detail', reason)}"
        case {"kind": "fault", "fault": fault, "ied": ied, "stream": stream, "st_num": st_num}:
            counters = "" if st_num is None else f" stNum {st_num} sqNum {event['sq_num']}"
            return f"{fault} at {ied}: {stream}{counters}{_where(event)}"
        case {"kind": "fault_window", "fault": fault, "until_ns": until}:
            scope = "".join(f", {event[key]}" for key in ("ied", "stream") if event[key])
            end = f", until {exact_time(until)}" if until and until > event["t_ns"] else ""
            return f"{fault} begins{scope}{_where(event)}{end}"
        case {"kind": "fault_end", "fault": fault}:
            return f"{fault} ends" + "".join(f", {event[k]}" for k in ("ied", "stream") if event[k])
        case {"kind": "simulation_mode", "ied": ied, "on": on}:
            return f"{ied} {'enters' if on else 'leaves'} simulation mode"
        case {"kind": "failed", "name": name, "detail": detail}:
            return f"FAILED {name}: {detail}"
    fields = (f"{key}={value}" for key, value in event.items() if key not in ("t_ns", "kind"))
    return f"{event['kind']}: {' '.join(fields)}"


def _where(event: Record) -> str:
    link = " - ".join(event.get("link", ()))
    parts = {"link": link, "switch": event.get("switch"), "LAN": event.get("lan")}
    return "".join(f", {name} {part}" for name, part in parts.items() if part)


def trace_to(console: Console) -> Callable[[Record], None]:
    def show(event: Record) -> None:
        # `receive`, `lost` and `restored` already tell what the LGOS nodes do.
        if "/LGOS" not in event.get("ref", ""):
            line = printable(describe(event)).replace("\n", "\\n")
            console.file.write(f"{event['t_ns'] / 1e9:12.6f} s  {line}\n")

    return show
