"""A run's events as the rows of a message sequence."""

from goosesim.engines.simulation.event_log import Record
from goosesim.export.report.diagrams import Row
from goosesim.model.model import System
from goosesim.wording import rounded_times, show_value

_NEWS = {"lost": "has timed out", "unheard": "was never heard", "restored": "is heard again"}


def clock(ns: int) -> str:
    return f"{ns / 1e9:.6f} s"


def message_row(system: System, event: Record, limit_ns: int | None = None) -> Row:
    """`limit_ns` is the deadline of the expectation, if the event is its failure."""
    time, kind = clock(event["t_ns"]), event["kind"]
    if kind == "failed":
        return Row(time, f"Failed: {rounded_times(event['detail'], [limit_ns])}")
    if kind == "value":
        attribute = system.attributes.get(event["ref"])
        owner, value = (attribute and attribute.ied) or "plant", event["value"]
        shown = f"{value:.7g}" if isinstance(value, float) else show_value(value)
        return Row(time, f"{event['ref'].partition('/')[2]} = {shown}", owner)
    ied, stream = event.get("ied"), system.streams.get(event.get("stream") or "")
    if stream is None:
        return Row(time, str(event.get("fault", kind)), ied or "plant", trouble=True)
    block, publisher = event["stream"].rpartition("$")[2], stream.ied
    frame = f"{block} stNum {event.get('st_num')}, sqNum {event.get('sq_num')}"
    match kind:
        case "receive":
            return Row(time, frame, publisher, ied)
        case "fault":
            return Row(time, f"{frame}: {event['fault']}", publisher, ied, trouble=True)
        case "refused":
            return Row(time, f"{block} refused: {event['reason']}", publisher, ied, trouble=True)
        case "enable" | "disable":
            return Row(time, f"{block} is {kind}d", publisher, trouble=kind == "disable")
    text = f"{block} of {publisher} {_NEWS.get(kind, kind)}"
    return Row(time, text, ied or publisher, trouble=kind != "restored")
