"""What a verdict rests on, in sentences."""

from collections.abc import Iterator, Mapping, Sequence

from goosesim.engines.verification.advice import listed
from goosesim.engines.verification.channels import may_fail, restarts, stream_guarantee
from goosesim.engines.verification.frame_delays import frame_delays, why_unbounded
from goosesim.engines.verification.stream_guarantee import Guarantee
from goosesim.engines.verification.unconstrained import can_be_free
from goosesim.model.model import Node, Subscription, System
from plant import Span
from plant.units import format_duration


def assumptions(system: System, losses: int, left_out: Sequence[Node] = ()) -> list[str]:
    said = [
        "Every duration of every timer, every choice and every order of simultaneous events, "
        "for all time."
    ]
    bounded = [s for s in system.subscriptions if not why_unbounded(system, s)]
    guarantees = {s: stream_guarantee(system, s, losses) for s in bounded}
    if guarantees:
        soonest = min(guarantee.earliest for guarantee in guarantees.values())
        span = Span(soonest, max(guarantee.latest for guarantee in guarantees.values()))
        frames = f"{losses} frame{'s' * (losses > 1)}"
        lost = f"Each subscriber loses at most {frames} in a row" if losses else "No frame is lost"
        said.append(f"{lost}, so a state, or one that replaces it, arrives in {span}.")
        if any(g.sending.high or g.taking.high for g in guarantees.values()):
            said.append("That includes the IEDs' output and input delays, at every length.")
        outages = [g.longest_outage for g in guarantees.values() if g.longest_outage]
        if outages:
            said.append(
                f"Supervision can trip on {len(outages)} of {len(guarantees)} subscriptions, for "
                f"up to {format_duration(max(outages))}. A `grace` longer by that much prevents it."
            )
        else:
            said.append("That never outlasts timeAllowedtoLive and the grace after it.")
        said += _of_the_network(system, guarantees)
    verify = system.spec.verify
    if fallible := sum(may_fail(system, subscription) for subscription in guarantees):
        said.append(
            f"Any {verify.failures} of {fallible} subscriptions may fail for good, at any time."
        )
    if free := [ied for ied in verify.unconstrained if can_be_free(system, ied)]:
        said.append(f"Proofs first let these do anything at all: {', '.join(free)}.")
    if bound := [ied for ied in verify.unconstrained if ied not in free]:
        said.append(
            f"These are taken as they are, though `unconstrained`, since an Enum read from them "
            f"could be any number, or their readers heed quality or a mode: {', '.join(bound)}."
        )
    if left_out:
        names = listed([node.ref for node in left_out])
        said.append(f"These can influence no expectation, and are not proved to work: {names}.")
    if curves := [n.ref for n in system.nodes if n.machine.integrates() and n not in left_out]:
        said.append(
            "These are timed exactly while their input is steady, and between safe bounds once it "
            f"has changed, so a response may be faster than its bound: {listed(curves)}."
        )
    kinds = {fault.kind for fault in system.spec.faults}
    if "loss" in kinds:
        said.append("The scenario's own `loss` faults are not applied: --losses stands for them.")
    if "drop" in kinds:
        said.append("The scenario's own `drop` faults are tried in one run, and not explored.")
    if len(system.timeline) > 1:
        said.append("Timeline entries without `every` keep their order.")
    if not verify.deadlock:
        said.append("Deadlock is not checked.")
    return said


def _of_the_network(system: System, guarantees: Mapping[Subscription, Guarantee]) -> Iterator[str]:
    delays = [frame_delays(system, s, g.losses) for s, g in guarantees.items()]
    if not system.spec.network.is_plain_bus:
        longest = format_duration(max(each.network.high for each in delays))
        lans = " in either LAN" if system.spec.network.prp else ""
        yield (
            f"A frame takes at most {longest} through the switches{lans}, and no queue that it "
            "joins is full, even if all the traffic comes at once."
        )
    if any(each.faults for each in delays):
        yield "A `delay` or `jitter` fault may strike every frame in its window, or none."
    if late := [s.ied for s, guarantee in guarantees.items() if guarantee.regresses]:
        names = listed(list(dict.fromkeys(late)))
        yield f"These may take a late frame for a restart, and go back to an old state: {names}."
    restarted = [g for s, g in guarantees.items() if restarts(system, system.streams[s.stream].ied)]
    if restarted:
        longest = format_duration(max(guarantee.restart_believed for guarantee in restarted))
        yield f"After a publisher's restart, its frames may be refused for up to {longest}."
